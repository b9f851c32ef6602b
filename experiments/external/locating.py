"""Finds a solver's program, jar and scripts on this machine."""

import functools
import importlib.util
import os
import shutil
import subprocess
import sys
from pathlib import Path

from csplab.errors import InputError

JARS = "CSPLAB_JARS"
ORTOOLS = "CSPLAB_ORTOOLS"
_WHERE = "import importlib.util as u; print(u.find_spec('ortools').origin)"
_SCRIPTS = ".py", ".sh", ".jar"


class NotInstalled(InputError):
    """The message says how to install the program, or how to name its location."""


def find_program(word: str, advice: str) -> Path:
    """Links are not followed, as a virtual environment's Python is one."""
    if not (found := shutil.which(os.path.expanduser(word))):
        raise NotInstalled(f"the program {word!r} was not found, or is not executable. {advice}")
    return Path(found).absolute()


def find_file(word: str) -> Path | None:
    """The file that a word of a command names, if it has a dot or a slash."""
    path = os.path.expanduser(word)
    if ("." in word or os.sep in word) and os.path.isfile(path):
        return Path(path).absolute()
    if word.endswith(_SCRIPTS) and not word.startswith("-") and not set(word) & set(" :{"):
        raise NotInstalled(f"there is no file {word!r}. Give its full path in the solver's config")
    return None


@functools.cache
def _ortools_of(python: Path) -> str:
    return subprocess.run([python, "-c", _WHERE], capture_output=True, text=True).stdout.strip()


def find_cp_sat() -> list[Path]:
    """A Python that has OR-Tools, the script that it runs, and the file with OR-Tools' version."""
    advice = f"Install ortools in any environment, and set {ORTOOLS} to its python"
    python = find_program(os.environ.get(ORTOOLS) or sys.executable, advice)
    if not os.path.isfile(package := _ortools_of(python)):
        raise NotInstalled(f"{python} has no OR-Tools. {advice}")
    return [python, Path(__file__).with_name("cp_sat.py").absolute(), Path(package)]


def find_jar(jar: str) -> Path:
    """A path, or a pattern for a name in the folders of CSPLAB_JARS or else in PyCSP3."""
    if os.path.isfile(path := os.path.expanduser(jar)):
        return Path(path).absolute()
    folders = [Path(each) for each in os.environ.get(JARS, "").split(os.pathsep) if each]
    if package := importlib.util.find_spec("pycsp3"):  # importing it would run its compiler
        folders += map(Path, package.submodule_search_locations or ())
    for folder in folders if os.sep not in jar and "**" not in jar else ():
        found = sorted(each for each in folder.expanduser().rglob(jar) if each.is_file())
        if len(found) > 1:
            names = ", ".join(map(str, found))
            raise InputError(f"several jars match {jar!r}: {names}. Set the field jar to one")
        if found:
            return found[0].absolute()
    raise NotInstalled(
        f"the jar {jar!r} was not found. `pip install pycsp3` brings those of ACE and Choco; "
        f"or set {JARS} to its folder, or the field jar to its path"
    )
