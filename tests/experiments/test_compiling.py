"""Compilation before a sweep, shared among processes."""

import os
from dataclasses import dataclass
from pathlib import Path

import pytest

from csplab.experiments.sweep import compiling


@dataclass
class Logged:
    log: Path
    is_faulty: bool = False

    def compile(self):
        with self.log.open("a") as log:
            print(os.getpid(), file=log)
        if self.is_faulty:
            raise ValueError("faulty")

    def compilers(self):
        return [int(pid) for pid in self.log.read_text().split()]


@pytest.fixture
def choices(tmp_path, monkeypatch):
    monkeypatch.setattr(compiling.joblib, "cpu_count", lambda: 2)
    return [Logged(tmp_path / str(number)) for number in range(5)]


def test_with_a_warm_cache_no_process_is_started(choices):
    compiling.compile_all(choices)
    assert [each.compilers() for each in choices] == [[os.getpid()]] * 5


def test_with_a_cold_cache_the_first_goes_alone_and_children_share_the_rest(choices, monkeypatch):
    monkeypatch.setattr(compiling, "_LOADING", -1)
    compiling.compile_all(choices)
    first, *rest = (each.compilers() for each in choices)
    assert first == [os.getpid()]
    assert [pids[1:] for pids in rest] == [[os.getpid()]] * 4
    assert len({pids[0] for pids in rest} - {os.getpid()}) == 2


def test_a_fault_in_a_child_is_raised_by_the_parent(choices, monkeypatch):
    monkeypatch.setattr(compiling, "_LOADING", -1)
    choices[2].is_faulty = True
    with pytest.raises(ValueError, match="faulty"):
        compiling.compile_all(choices)
