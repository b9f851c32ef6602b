"""What a run records about the code and the machine that made it."""

import contextlib
import functools
import importlib.metadata
import platform
import subprocess
from collections.abc import Iterable
from pathlib import Path

import psutil

import csplab
from csplab.experiments.fingerprints import exact_hash

_LIBRARIES = "numba", "llvmlite", "numpy", "scipy", "hydra-core", "joblib", "mlflow"


def _state(folder: Path, *status_options: str) -> tuple[str, str] | None:
    """The commit of the repository around a folder, and whether it has changes beyond that."""

    def git(*arguments: str) -> str:
        command = ["git", "-C", str(folder), *arguments]
        return subprocess.run(command, capture_output=True, text=True, check=True).stdout.strip()

    with contextlib.suppress(OSError, ValueError, subprocess.CalledProcessError):
        return git("rev-parse", "HEAD"), str(bool(git("status", "--porcelain", *status_options)))
    return None


def _git() -> dict[str, str]:
    checkout = Path(csplab.__file__).parents[1]
    state = _state(checkout) if (checkout / ".git").exists() else None
    return (
        {"mlflow.source.git.commit": state[0], "code.uncommitted_changes": state[1]}
        if state
        else {}
    )


def users_git(folders: Iterable[Path]) -> dict[str, str]:
    """Of the first folder that is in a repository. Untracked files do not count."""
    for folder in dict.fromkeys(folders):
        if state := _state(folder, "--untracked-files=no"):
            return {"commit": state[0], "uncommitted_changes": state[1]}
    return {}


@functools.cache
def code_tags() -> dict[str, str]:
    return {"code.version": csplab.__version__, "code.hash": exact_hash(), **_git()}


def _processor() -> str:
    with contextlib.suppress(OSError):
        for line in Path("/proc/cpuinfo").read_text().splitlines():
            if line.startswith("model name"):
                return line.partition(":")[2].strip()
    return platform.processor() or platform.machine()


@functools.cache
def environment_tags() -> dict[str, str]:
    return {
        "library.python": platform.python_version(),
        **{f"library.{name}": importlib.metadata.version(name) for name in _LIBRARIES},
        "machine.host": platform.node(),
        "machine.system": platform.platform(),
        "machine.processor": _processor(),
        "machine.cores": str(psutil.cpu_count()),
        "machine.memory_gib": f"{psutil.virtual_memory().total / 2**30:.1f}",
    }
