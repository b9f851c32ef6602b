"""A solver's process: its end, its descendants, its output and its core."""

import os
import sys
import time

import psutil
import pytest

from csplab.experiments.errors import JobError
from tests.experiments.external.conftest import SAT, pair, v


def test_a_stopped_solver_may_print_its_best(run):
    script = f"trap 'echo \"{v('0 2')}\"; exit 143' TERM; sleep 60 & wait"
    record = run(v("0 1"), script, model=pair(optimise=True), limit=0.2, grace=0.3)
    assert (record["status"], record["objective"]) == ("sat", 2)


def test_stubborn_descendants_share_our_group_and_are_killed(run, tmp_path):
    """The parent dies of SIGTERM, and leaves a busy child that ignores it."""
    script = """(trap "" TERM; while :; do :; done) &
        echo $! $(cut -d" " -f5 /proc/$!/stat || ps -o pgid= $!) > "$HERE/child"; wait"""
    output = v("0 1") + "o 3\nv <instantiation> <list> diff_[] </list> <values> 1"
    record = run(output, script, model=pair(optimise=True), limit=0.4, grace=0)
    assert (record["status"], record["objective"]) == ("sat", 1)
    assert record["seconds"] == record["process_seconds"] > 0.03
    child, group = map(int, (tmp_path / "child").read_text().split())
    assert group == os.getpgrp()
    deadline = time.monotonic() + 5
    while psutil.pid_exists(child) and time.monotonic() < deadline:
        try:
            if psutil.Process(child).status() == psutil.STATUS_ZOMBIE:
                return
        except psutil.NoSuchProcess:
            return
        time.sleep(0.01)
    assert not psutil.pid_exists(child)


def test_a_flood_of_output(run):
    flood = "yes c | head -n 50000; head -c 5000000 /dev/urandom | tr -d '\\n' >&2"
    assert run(SAT, flood)["status"] == "sat"
    with pytest.raises(JobError) as failure:
        run("", flood)
    assert len(str(failure.value)) < 4000
    assert str(failure.value).replace("\n", "").isprintable()


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux pins and shows a process")
def test_a_pinned_process_has_one_core_and_a_peak_of_its_own(run):
    """The system's own figure would be at least the size of this process."""
    cores = os.sched_getaffinity(0)
    script = 'test $(nproc) = 1 || exit 1; x=$(head -c 8000000 /dev/zero | tr "\\0" a); sleep 0.1'
    assert 8 < run(SAT, script, is_pinned=True)["process_memory"] < 50
    assert os.sched_getaffinity(0) == cores
