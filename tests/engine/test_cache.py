"""The compile cache, seen from fresh processes."""

import os
import subprocess
import sys

import pytest

import csplab
from csplab.engine.native import cache

BASE = """
from csplab.engine.native import Struct
from csplab.helper import helper

class Base(Struct):
    def step(self):
        return {} * helper()
"""
HELPER = """
from csplab.engine.native import inlined
from csplab.constants import FACTOR

@inlined
def helper():
    return FACTOR
"""
DERIVED = """
import logging
from csplab.engine.native import virtual
from csplab.base import Base

logging.basicConfig(level=logging.INFO)

class Derived(Base):
    @virtual
    def answer(self) -> int:
        return self.step()
"""


def run(folder, cache="cache"):
    """The kernel's answer, and whether it had to be compiled."""
    environment = os.environ | {"CSPLAB_CACHE": str(folder / cache), "PYTHONDONTWRITEBYTECODE": "1"}
    as_built_in = "import csplab; csplab.__path__.append('.'); from csplab import derived"
    command = [sys.executable, "-c", f"{as_built_in}; print(derived.Derived().answer())"]
    done = subprocess.run(
        command, cwd=folder, env=environment, capture_output=True, text=True, check=True
    )
    return int(done.stdout), "Compiling" in done.stderr


def test_the_cache_follows_edits_and_survives_damage(tmp_path):
    (tmp_path / "base.py").write_text(BASE.format(1))
    (tmp_path / "derived.py").write_text(DERIVED)
    (tmp_path / "helper.py").write_text(HELPER)
    (tmp_path / "constants.py").write_text("FACTOR = 1")
    assert run(tmp_path) == (1, True)
    (tmp_path / "unrelated.py").write_text("FACTOR = 5")
    assert run(tmp_path) == (1, False)

    (tmp_path / "base.py").write_text(BASE.format(2))  # a callee in another file
    assert run(tmp_path) == (2, True)

    (tmp_path / "constants.py").write_text("FACTOR = 3")  # three imports away
    assert run(tmp_path) == (6, True)

    for entry in (tmp_path / "cache").glob("*/*"):
        entry.write_bytes(entry.read_bytes()[:-9])
    assert run(tmp_path) == (6, True)
    for entry in (tmp_path / "cache").glob("*/*"):
        entry.unlink()
        entry.mkdir()
    assert run(tmp_path) == (6, True)
    assert not list((tmp_path / "cache").glob("*/tmp*"))
    assert run(tmp_path, cache="base.py/not-a-folder") == (6, True)


def test_a_whole_file_under_another_name_is_not_run(tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "FOLDER", tmp_path)
    payload = b"no kernel, so loading it would raise"
    cache._path("second").write_bytes(cache._checksum("first", payload) + payload)
    assert cache.load("second") is None


@pytest.mark.parametrize(
    ("statement", "follows"),
    [
        ("from csplab.package.used import A", True),
        ("from csplab.package.used import *", True),
        ("from csplab.package import used as other", True),
        ("from csplab.package import (  # (two)\n    first,\n    used,\n)", True),
        ("from csplab.package import first, \\\n    used", True),
        ("import os, csplab.package.used", True),
        ("from . import used", True),
        ("from ..package.used import A", True),
        ("def late():\n    from .used import A", True),
        ("from csplab.package import first", False),
        ("# import csplab.package.used", False),
    ],
)
def test_a_key_covers_each_form_of_import(tmp_path, monkeypatch, statement, follows):
    monkeypatch.setattr(csplab, "__path__", [str(tmp_path)])
    package = tmp_path / "package"
    package.mkdir()
    (package / "user.py").write_text(statement)
    keys = set()
    for value in 1, 2:
        (package / "used.py").write_text(f"import csplab.package.user\nA = {value}")
        keys.add(cache.sources("csplab.package.user"))
        cache.sources.cache_clear()
        cache._scan.cache_clear()
    assert len(keys) == 1 + follows
