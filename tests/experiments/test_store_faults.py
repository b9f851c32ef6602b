"""Sweeps whose store cannot be written, or comes from another version."""

import resource
import shutil
import sqlite3
from contextlib import closing

import psutil
import pytest

from csplab.experiments.execution.runs import Outcome
from csplab.experiments.execution.spool import Spool
from tests.experiments.conftest import (
    ALL_FINISHED,
    plain_counters,
    statuses,
    stored,
    wait_for,
    with_store,
)

TINY = "experiment=tall", "scale=tiny"
needs_prlimit = pytest.mark.skipif(not hasattr(psutil.Process, "rlimit"), reason="Linux only")


def leave_room(command, size):
    """As on a full disk, the command's writes fail beyond this size of a file."""
    command.rlimit(resource.RLIMIT_FSIZE, (size, resource.RLIM_INFINITY))


@needs_prlimit
def test_a_store_that_recovers_gets_what_it_missed(lab):
    lab.set_faults({6: "wait", 8: "wait"})
    command = lab.start("hydra.launcher.n_jobs=1")
    wait_for(lab.waiting, command)
    leave_room(command, 4096)
    (lab.folder / "fault-6").unlink()
    wait_for(lambda: len(lab.waiting()) == 2, command)
    assert len(list(lab.output.glob(".spool/mine/*.json"))) >= 6
    leave_room(command, resource.RLIM_INFINITY)
    lab.set_faults({})
    err = command.communicate()[1]
    assert (command.returncode, "Traceback" in err) == (0, False)
    assert err.count("The sweep goes on") == 1
    assert statuses(stored(lab.output, "mine")[1]) == ALL_FINISHED
    assert lab.counters() == plain_counters()
    assert not list(lab.output.glob(".spool/**/*.json"))


@needs_prlimit
def test_a_folder_that_takes_nothing_costs_no_result(lab, monkeypatch):
    monkeypatch.setenv("CSPLAB_CACHE", str(spare := lab.folder / "cache"))
    (lab.output / ".spool").write_text("in the folder's way")
    lab.set_faults({6: "wait"})
    command = lab.start("hydra.launcher.n_jobs=1")
    wait_for(lambda: lab.waiting() and lab.statuses() == ["FINISHED", "RUNNING"], command)
    leave_room(command, 4096)
    lab.set_faults({})
    err = command.communicate()[1]
    assert (command.returncode, "Traceback" in err) == (1, False)
    assert f"9 more finished runs are kept in {spare}" in err

    lab.set_faults(dict.fromkeys([5, 6, 7, 8], "raise"))  # were they run again
    assert lab.run()[0] == 0
    (parent,), cells = stored(lab.output, "mine")
    assert (parent.info.status, statuses(cells)) == ("FINISHED", ALL_FINISHED)
    assert lab.counters() == plain_counters()
    assert not list(spare.glob("spool/**/*.json"))


@needs_prlimit
def test_a_sweep_stops_when_nothing_can_be_kept(lab):
    lab.set_faults({6: "wait", 7: "wait", 8: "wait"})
    command = lab.start("hydra.launcher.n_jobs=1")
    wait_for(lambda: lab.waiting() and lab.statuses() == ["FINISHED", "RUNNING"], command)
    leave_room(command, 0)
    (lab.folder / "fault-6").unlink()
    err = command.communicate()[1]
    assert (command.returncode, "Traceback" in err, len(lab.waiting())) == (1, False, 1)
    assert "no disk has room to go on. No folder could take 1 finished runs" in err
    assert statuses(stored(lab.output, "mine")[1])[0] == ALL_FINISHED[0]


def test_the_spool_skips_a_damaged_file(tmp_path):
    spool = Spool((tmp_path,))
    whole, cut = (Outcome("finished", record={"checks": 3}, id=each) for each in ("whole", "cut"))
    assert [spool.put(whole), spool.put(cut)] == [tmp_path] * 2
    (tmp_path / "cut.json").write_bytes((tmp_path / "cut.json").read_bytes()[:-5])
    assert spool.waiting() == [whole]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (
            "INSERT INTO experiment_tags VALUES ('csplab.format', '3', 0)",
            "has format version 3, from a newer csplab",
        ),
        ("UPDATE alembic_version SET version_num = 'future'", "another version of MLflow"),
        (
            "UPDATE alembic_version SET version_num = 'future'; DROP TABLE inputs",
            "another version of MLflow",
        ),
        ("DROP TABLE experiment_tags", "is not a usable MLflow store"),
    ],
)
def test_a_store_of_another_version_is_left_alone(cli, tmp_path, tmp_path_factory, change, message):
    with_store(folder := tmp_path / "outputs", tmp_path_factory)
    with closing(sqlite3.connect(folder / "mlflow.db")) as database:
        database.executescript(change)
    before = (folder / "mlflow.db").read_bytes()
    for command in (
        ["run", *TINY],
        ["run", *TINY, "--dry-run"],
        ["figures"],
        ["ui"],
        ["solve", "pigeons:n=3", "--output", folder],
    ):
        status, out, err = cli(*command)
        assert (status, out, message in err) == (2, "", True), err
    assert (folder / "mlflow.db").read_bytes() == before
    shutil.rmtree(folder / ".locks")
    assert [each.name for each in folder.iterdir()] == ["mlflow.db"]
