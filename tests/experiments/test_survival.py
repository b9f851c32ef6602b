"""Sweeps whose jobs, or whose command, come to a bad end."""

import signal

import pytest

from tests.experiments.conftest import (
    ALL_FINISHED,
    from_scratch,
    plain_counters,
    statuses,
    stored,
    survivors,
    table,
    wait_for,
)


def test_a_sweep_that_is_killed_halfway_ends_as_an_unbroken_one(lab):
    lab.set_faults({7: "wait after 1"})
    lab.measured()
    command = lab.start("hydra.launcher.n_jobs=1")
    wait_for(lambda: lab.waiting() and lab.statuses() == ["FINISHED"] * 2 + ["RUNNING"], command)
    family = command.children(recursive=True)
    command.kill()
    command.communicate()
    assert not survivors(family)
    assert lab.measured() == [5, 5, 5, 6, 6, 6, 7, 7]

    lab.set_faults({})
    assert lab.to_run() == 5
    assert lab.run("hydra.launcher.n_jobs=2")[0] == 0
    assert lab.measured() == [7, 7, 8, 8, 8]
    (parent,), cells = stored(lab.output, "mine")
    assert (parent.info.status, statuses(cells)) == ("FINISHED", ALL_FINISHED)
    assert lab.counters() == plain_counters()


def test_each_way_to_fail_is_recorded_as_such_and_only_those_cells_run_again(lab):
    faults = {
        6: "raise",
        7: "crash",
        8: "kill",
        9: "kill the runner",
        10: "grow",
        11: "grow and free",
    }
    lab.set_faults(faults)
    sweep = "instance.n=range(5,13)", "memory_limit=300", "hydra.launcher.n_jobs=1"
    status, _, err = lab.run(*sweep)
    assert (status, "Traceback" in err) == (1, False)
    assert "faulty n=6: ZeroDivisionError: on purpose" in err
    assert "6 of 8 cells failed" in err
    rows = table(lab.output, "mine")
    outcomes = ["finished", "error", "crashed", "killed", "killed", "memory", "memory", "finished"]
    assert [row["outcome"] for row in rows] == outcomes
    assert [row["checks"] != "" for row in rows] == [each == "finished" for each in outcomes]
    assert float(rows[-1]["peak_memory"]) < 300 < float(rows[-2]["peak_memory"])
    (parent,), cells = stored(lab.output, "mine")
    assert parent.info.status == "FAILED"
    assert {run.data.tags["outcome"]: run.info.status for run in cells} == {
        "finished": "FINISHED",
        "killed": "KILLED",
        **dict.fromkeys(["error", "crashed", "memory"], "FAILED"),
    }

    lab.set_faults({5: "raise", 11: "grow and free", 12: "raise"})
    assert lab.run(*sweep, "memory_limit=3000")[0] == 0
    assert [run.info.status for run in stored(lab.output, "mine")[1]] == ["FINISHED"] * 8
    assert lab.counters() == plain_counters(range(5, 13))
    added = [float(row["memory"]) for row in table(lab.output, "mine/runs")]
    assert [250 < each < 270 for each in added] == [False] * 18 + [True] * 3 + [False] * 3


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupted_sweep_leaves_no_worker_and_no_running_run(lab, ending):
    lab.set_faults({6: "wait"})
    workers = 2 if ending == signal.SIGINT else 1  # which all take seeds of that cell
    command = lab.start(f"hydra.launcher.n_jobs={workers}", process=from_scratch)
    wait_for(lambda: len(lab.waiting()) == workers, command)
    family = command.children(recursive=True)
    command.send_signal(ending)
    assert "Traceback" not in command.communicate()[1]
    assert (command.returncode, survivors(family)) == (130, [])
    (parent,), cells = stored(lab.output, "mine")
    assert parent.info.status == "KILLED"
    assert [status for _, status in statuses(cells)] == ["FINISHED", "KILLED"]


def test_two_sweeps_share_a_store_and_its_cells(lab):
    lab.set_faults({5: "wait", 8: "wait"})
    lab.measured()
    first = lab.start("hydra.launcher.n_jobs=1")
    second = lab.start("hydra.launcher.n_jobs=1", "instance.n=7,8,5,6")
    wait_for(lambda: len(lab.waiting()) == 2, first, second)
    assert [run.info.status for run in stored(lab.output, "mine")[0]] == ["RUNNING"] * 2
    lab.set_faults({})
    assert [(each.communicate(), each.returncode)[1] for each in (first, second)] == [0, 0]
    parents, cells = stored(lab.output, "mine")
    assert [run.info.status for run in parents] == ["FINISHED"] * 2
    assert statuses(cells) == ALL_FINISHED
    assert lab.measured() == sorted([5, 6, 7, 8] * 3)


def test_a_wrong_closure_fails_the_sweep(lab):
    lab.set_faults({5: "prune"})
    status, _, err = lab.run(
        "algorithm=ac,faulty", "instance.n=5,6", "instance.tightness=0.1", "hydra/launcher=basic"
    )
    assert (status, stored(lab.output, "mine")[0][0].info.status) == (1, "FAILED")
    assert (
        "ALGORITHMS DISAGREE, so some result is wrong. On n=5, seed 0, ac leaves 20 values" in err
    )
