"""What a run records about the code and the machine that made it."""

import contextlib
import functools
import importlib.metadata
import platform
import subprocess
from pathlib import Path

import psutil

import csplab
from csplab.experiments.fingerprints import exact_hash

_LIBRARIES = "numba", "llvmlite", "numpy", "scipy", "hydra-core", "joblib", "mlflow"


def _git() -> dict[str, str]:
    checkout = Path(csplab.__file__).parents[1]

    def git(*arguments: str) -> str:
        command = ["git", "-C", str(checkout), *arguments]
        return subprocess.run(command, capture_output=True, text=True, check=True).stdout.strip()

    if (checkout / ".git").exists():
        with contextlib.suppress(OSError, subprocess.CalledProcessError):
            return {
                "mlflow.source.git.commit": git("rev-parse", "HEAD"),
                "code.uncommitted_changes": str(bool(git("status", "--porcelain"))),
            }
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
