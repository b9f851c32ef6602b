"""Sweeps on a real SLURM."""

import signal
import time

import psutil
import pytest

from tests.experiments.conftest import (
    ALL_FINISHED,
    PRESET,
    from_scratch,
    plain_counters,
    statuses,
    stored,
    survivors,
    table,
    wait_for,
)
from tests.experiments.slurm import running_slurm

pytestmark = pytest.mark.xdist_group("slurm")
SLURM = "hydra/launcher=submitit_slurm"
WHOLE_CELLS = SLURM, "hydra.launcher.runs_per_task=3"


@pytest.fixture(scope="module")
def _daemons():
    with running_slurm() as slurm:
        yield slurm


@pytest.fixture
def slurm(_daemons, monkeypatch):
    for name, value in _daemons.variables.items():
        monkeypatch.setenv(name, value)
    yield _daemons
    _daemons.clear()


def test_a_preset_chooses_slurm_and_its_options(lab, slurm):
    choice = "defaults: [{override /hydra/launcher: submitit_slurm}]"
    options = "hydra: {launcher: {partition: night, timeout_min: 7}}"
    (lab.folder / "mine.yaml").write_text(f"{choice}\n{options}{PRESET}")
    status, _, err = lab.run("instance.n=5")
    assert status == 0, err
    assert slurm.tasks("%P %l") == ["night 7:00"] * 3  # a lone cell's seeds are spread
    assert lab.counters() == plain_counters([5])


def test_arrays_and_the_queue_are_bounded(lab, slurm):
    """This SLURM refuses an array of more than four tasks."""
    sweep = SLURM, "instance.n=5,6"
    status, _, err = lab.run(*sweep)
    assert (status, "the jobs were refused" in err, "Traceback" in err) == (1, True, False)

    lab.set_faults({5: "wait"})
    command = lab.start(*sweep, "hydra.launcher.max_array_size=2", "hydra.launcher.max_queued=3")
    wait_for(lambda: len(lab.waiting()) == 3, command)
    polls = len(slurm.calls("squeue"))
    wait_for(lambda: len(slurm.calls("squeue")) > polls + 1, command)
    assert slurm.tasks() == ["RUNNING"] * 3
    lab.set_faults({})
    assert (command.communicate(), command.returncode)[1] == 0
    arrays = slurm.tasks("%F")
    assert (len(arrays), max(map(arrays.count, arrays))) == (6, 2)
    assert lab.counters() == plain_counters([5, 6])


def test_a_dead_task_is_seen_and_a_suspended_one_is_awaited(lab, slurm):
    lab.set_faults({5: "wait after 1", 6: "wait", 7: "wait"})
    lab.measured()
    start, command = time.monotonic(), lab.start(*WHOLE_CELLS)
    wait_for(lambda: len(lab.waiting()) == 3, command)
    (array,) = set(slurm.tasks("%F"))
    slurm("scancel", "--signal=KILL", f"{array}_0")
    slurm("scontrol", "suspend", f"{array}_1")
    assert slurm.tasks("%K", "SUSPENDED") == ["1"]
    polls = len(slurm.calls("squeue"))
    wait_for(lambda: len(slurm.calls("squeue")) > polls + 2, command)
    slurm("scontrol", "resume", f"{array}_1")
    lab.set_faults({})
    err = command.communicate()[1]
    assert (command.returncode, "1 of 4 cells failed" in err) == (1, True)
    assert f"its task {array}_0 ended without an answer" in err
    assert [row["outcome"] for row in table(lab.output, "mine")] == ["killed", *["finished"] * 3]
    assert len(slurm.calls("squeue")) <= 2 * (time.monotonic() - start) + 2
    assert slurm.calls("sacct") == []

    lab.measured()
    assert lab.run()[0] == 0
    assert lab.measured() == [5, 5]  # the dead task's first seed was kept
    assert lab.counters() == plain_counters()


def test_a_task_has_all_its_time_and_its_end_is_called_a_time_out(lab, slurm):
    lab.set_faults({5: "wait after 2"})
    lab.measured()
    status, _, err = lab.run(*WHOLE_CELLS, "instance.n=5", "hydra.launcher.timeout_min=1")
    assert (status, "it timed out: its task reached hydra.launcher.timeout_min" in err) == (1, True)
    wait_for(lambda: slurm.tasks() == ["TIMEOUT"])
    assert lab.to_run("instance.n=5") == 1


def test_each_process_of_a_task_has_runs_of_its_own(lab, slurm):
    lab.measured()
    status, _, err = lab.run(*WHOLE_CELLS, "hydra.launcher.tasks_per_node=2")
    assert status == 0, err
    assert slurm.tasks("%C") == ["2", "2"]
    assert lab.measured() == sorted([5, 6, 7, 8] * 3)
    assert statuses(stored(lab.output, "mine")[1]) == ALL_FINISHED
    assert lab.counters() == plain_counters()


def test_ctrl_c_cancels_the_tasks(lab, slurm):
    lab.set_faults({5: "wait"})
    command = lab.start(*WHOLE_CELLS, "instance.n=5", process=from_scratch)
    measuring = list(map(psutil.Process, wait_for(lab.waiting, command)))
    command.send_signal(signal.SIGINT)
    assert "Traceback" not in command.communicate()[1]
    assert (command.returncode, survivors(measuring)) == (130, [])
    wait_for(lambda: slurm.tasks() == ["CANCELLED"])


def test_tasks_that_outlive_the_command_are_taken_up(lab, slurm):
    lab.set_faults({5: "wait", 6: "wait"})
    sweep = *WHOLE_CELLS, "instance.n=5,6"
    command = lab.start(*sweep)
    wait_for(lambda: len(lab.waiting()) == 2, command)
    command.kill()
    lab.set_faults({})
    wait_for(lambda: slurm.tasks() == ["COMPLETED"] * 2)
    assert lab.run(*sweep)[0] == 0
    assert len(slurm.calls("sbatch")) == 1
    assert lab.counters() == plain_counters([5, 6])
