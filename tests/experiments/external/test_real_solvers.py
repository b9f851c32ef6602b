"""The configs that come with csplab, and csplab itself as an external solver."""

import shutil

import pytest

import csplab
from csplab.experiments.external.locating import NotInstalled
from csplab.experiments.external.solvers import Solver
from csplab.generators.queens import queens
from tests.experiments.conftest import CSPLAB
from tests.experiments.external.conftest import pair, ready, shipped


def test_cp_sat_runs_under_the_python_that_is_named(tmp_path, monkeypatch):
    solver = shipped("cp-sat")
    monkeypatch.setenv("CSPLAB_ORTOOLS", shutil.which("false"))
    with pytest.raises(NotInstalled, match="has no OR-Tools"):
        solver.files()
    (python := tmp_path / "python").write_text(
        "#!/bin/sh\ncase $1 in -c) echo $0;; *cp_sat.py) echo =====UNSATISFIABLE=====; "
        "echo % OR-Tools 9.1;; esac"
    )
    python.chmod(0o755)
    monkeypatch.setenv("CSPLAB_ORTOOLS", str(python))
    record = solver.run(pair(), None, time_limit=None)
    assert (record["status"], record["version"]) == ("unsat", "9.1")


def test_ace_reaches_the_closure_of_sac_past_a_lucky_solution():
    solver, model = ready("ace", options="-p=SAC3"), queens(n=4)
    record = solver.run(model, None, time_limit=60, only_filter=True)
    assert record["values"] == csplab.enforce(model, "sac").values == 8
    assert record["load_seconds"] > 0
    assert record["version"][0].isdigit()


def test_csplab_is_such_a_solver():
    solver = Solver.of({"name": "own", "command": [CSPLAB, "solve", "{instance}", "--competition"]})
    record = solver.run(pair(optimise=True), None, time_limit=None, count=False)
    assert (record["status"], record["objective"]) == ("optimal", 3)


@pytest.mark.parametrize("name", ["ace", "choco"])
def test_the_ready_configs(name):
    solver = ready(name)
    best = solver.run(pair(optimise=True), None, time_limit=60, count=False)
    assert (best["status"], best["objective"]) == ("optimal", 3)
    assert best["seconds"] != best["process_seconds"]
    counted = solver.run(pair(), None, time_limit=None, count=True)
    assert (counted["solutions"], counted["complete"]) == (3, True)
