"""What a run records about the code and the machine that made it."""

import contextlib
import functools
import importlib.metadata
import platform
import subprocess
import sys
from pathlib import Path

import psutil

import csplab
import csplab.experiments
import csplab.generators
from csplab.engine.native.cache import digest
from csplab.plugins import plugin_files

_LIBRARIES = "numba", "llvmlite", "numpy", "scipy", "hydra-core", "joblib", "mlflow"
_MEASURING = "cells.py", "studies/*.py", "external/*.py"
_MODELLING = "model/**/*.py", "formats/**/*.py", "posting/conditions.py", "specs.py"


def _hash_with(files: list[Path]) -> str:
    """Of some of the library, with the generators and the code that measures."""
    files = files + sorted(Path(csplab.generators.__path__[0]).rglob("*.py"))
    for pattern in _MEASURING:
        files += sorted(Path(csplab.experiments.__path__[0]).glob(pattern))
    return digest(path.read_bytes().replace(b"\r\n", b"\n") for path in files)


@functools.cache
def modelling_hash() -> str:
    """Identifies the code that decides an external solver's results: not csplab's own solver."""
    library = Path(csplab.__file__).parent
    return _hash_with([path for each in _MODELLING for path in sorted(library.glob(each))])


@functools.cache
def code_hash() -> str:
    """Identifies the code that decides results, however it was installed."""
    library = Path(csplab.__file__).parent
    elsewhere = {library / name for name in ("conf", "experiments", "generators")}
    files = [path for path in sorted(library.rglob("*.py")) if elsewhere.isdisjoint(path.parents)]
    return _hash_with(files)


def plugin_imports() -> list[Path]:
    """The modules that lie beside the plugins and that have been imported."""
    folders = {path.parent for path in plugin_files()}
    found = set()
    for name, module in list(sys.modules.items()) if folders else []:
        if (file := getattr(module, "__dict__", {}).get("__file__")) and name[:6] != "csplab":
            depth = name.count(".") + (Path(file).stem == "__init__")
            if folders.intersection(Path(file).parents[depth : depth + 1]):
                found.add(Path(file))
    return sorted(found)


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
    return {"code.version": csplab.__version__, "code.hash": code_hash(), **_git()}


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
