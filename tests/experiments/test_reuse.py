"""A run is measured once, and again whenever its result could differ."""

import json
import os
import shutil
import subprocess
import sys

import pytest

from tests.experiments.conftest import plain_counters, stored, table, wait_for
from tests.test_project import FOLDERS, ROOT

SEARCHES = """
study: {kind: search}
instance: {name: pigeons}
search: {variable_order: lex, restarts: none}
grid: {algorithm: [faulty], instance.n: [3, 7]}
report: {table: [nodes]}
"""
LATE_IMPORT = """
import importlib
from csplab.custom import Ac3, register

@register("late")
class Late(Ac3):
    def __init__(self, network):
        super().__init__(network)
        for a in range(importlib.import_module("hel" + "per").REMOVED):
            if len(network.domains.size):
                network.domains.remove(0, a)
"""
OWN_SOLVER = """
study: {kind: search}
instance: {name: pigeons}
grid: {instance.n: [4, 5, 6]}
algorithms:
  own: {command: [sh, solver.sh, "{instance}"], patterns: {nodes: '^c nodes ([0-9]+)'}}
report: {table: [nodes]}
"""


def write_solver(folder, nodes, first=":"):
    (folder / "new").write_text(f"{first}\necho c nodes {nodes}\necho s UNSATISFIABLE\n")
    (folder / "new").replace(folder / "solver.sh")


def test_more_seeds_run_only_the_new_ones_and_fewer_run_nothing(lab):
    lab.measured()
    for words, new, seeds in [
        (["seeds=3"], 3, [0, 1, 2]),
        (["seeds=5"], 2, [0, 1, 2, 3, 4]),
        (["seeds=2"], 0, [0, 1]),
        (["seeds=3", "instance.seed=3"], 1, [3, 4, 5]),
    ]:
        assert lab.to_run("instance.n=5", *words) == new
        assert lab.run("instance.n=5", *words)[0] == 0
        assert lab.measured() == [5] * new
        rows = table(lab.output, "mine/runs")
        assert [row["checks"] for row in rows] == [plain_counters([5], 6)[s][2] for s in seeds]


def test_another_limit_redoes_only_the_runs_that_it_could_change(lab):
    """Three pigeons need a few nodes, and seven need over a thousand."""
    (lab.folder / "mine.yaml").write_text(SEARCHES)
    lab.measured()
    for limit, measured, at_limit in [
        ("node_limit=50", {3, 7}, ["0", "1"]),
        ("node_limit=60", {7}, ["0", "1"]),
        ("node_limit=null", {7}, ["0", "0"]),
        ("time_limit=1000", set(), ["0", "0"]),
        ("node_limit=50", set(), ["0", "1"]),
        ("node_limit=40", {7}, ["0", "1"]),
    ]:
        assert lab.run(limit)[0] == 0
        assert set(lab.measured()) == measured, limit
        assert [row["at_limit"] for row in table(lab.output, "mine")] == at_limit, limit


def test_one_cells_seeds_spread_over_the_workers(lab):
    lab.set_faults({5: "wait"})
    command = lab.start("instance.n=5", "hydra.launcher.n_jobs=3")
    wait_for(lambda: len(lab.waiting()) == 3, command)
    lab.set_faults({})
    assert (command.communicate(), command.returncode)[1] == 0
    assert lab.counters() == plain_counters([5])
    assert len(stored(lab.output, "mine")[1]) == 1


def test_a_killed_cell_keeps_its_finished_seeds(lab):
    lab.set_faults({5: "kill after 2"})
    lab.measured()
    assert lab.run("instance.n=5", "hydra/launcher=basic")[0] == 1
    lab.set_faults({})
    lab.measured()
    assert lab.run("instance.n=5")[0] == 0
    assert (lab.measured(), lab.counters()) == ([5], plain_counters([5]))


def test_an_edit_to_a_module_that_a_plugin_imports_late(lab):
    (lab.folder / "late.py").write_text(LATE_IMPORT)
    sweep = "--plugin", "late.py", "algorithm=ac,late", "instance.n=5", "instance.tightness=0"
    for helper, due, values in [
        ("REMOVED = 1", 6, 19),
        ("REMOVED = 1  # of the first variable", 0, 19),
        ("REMOVED = 1 + 1", 3, 18),
        ("REMOVED = 1", 0, 19),
    ]:
        (lab.folder / "helper.py").write_text(helper)
        assert lab.to_run(*sweep) == due, helper
        status, _, err = lab.run(*sweep)
        assert status == 0, err
        rows = table(lab.output, "mine/runs")
        assert [int(row["values"]) for row in rows] == [20] * 3 + [values] * 3, helper


def test_a_solver_that_is_rebuilt_during_a_sweep(lab):
    (lab.folder / "mine.yaml").write_text(OWN_SOLVER)
    runs, go_on = lab.folder / "runs", lab.folder / "go-on"
    second_waits = f"echo >> {runs}; [ $(wc -l < {runs}) = 2 ] && until [ -e {go_on} ]; do :; done"
    write_solver(lab.folder, 111, second_waits)
    command = lab.start("hydra/launcher=basic")
    wait_for(lambda: runs.exists() and runs.read_text() == "\n\n", command)
    write_solver(lab.folder, 999)
    go_on.touch()
    err = command.communicate()[1]
    assert (command.returncode, "2 of 3 cells failed" in err) == (1, True)
    assert "the solver own has changed since the sweep began" in err
    assert [row["nodes"] for row in table(lab.output, "mine")] == ["111.0", "", ""]
    assert lab.to_run() == 3
    write_solver(lab.folder, 111, second_waits)
    assert lab.to_run() == 2


def test_a_solver_that_differs_on_a_worker(lab, monkeypatch):
    """The workers find another program by the same name than the command does."""
    (lab.folder / "mine.yaml").write_text(OWN_SOLVER.replace("sh, solver.sh", "solver.sh"))
    paths = []
    for nodes in 111, 999:
        (folder := lab.folder / f"bin-{nodes}").mkdir()
        write_solver(folder, nodes, "#!/bin/sh")
        (folder / "solver.sh").chmod(0o755)
        paths.append(f"{folder}{os.pathsep}{os.environ['PATH']}")
    monkeypatch.setenv("PATH", paths[0])
    status, _, err = lab.run(f"+hydra.job.env_set.PATH='{paths[1]}'")
    assert (status, "3 of 3 cells failed" in err, "or differs on" in err) == (1, True, True)


def test_only_an_edit_to_code_that_a_run_uses_redoes_it(lab, tmp_path):
    """The commands run in a copy of csplab, laid out as when it is installed."""
    site, ignore = tmp_path / "site", shutil.ignore_patterns("__pycache__")
    shutil.copytree(ROOT / "csplab", site / "csplab", ignore=ignore)
    for name in set(FOLDERS) - {"csplab"}:
        shutil.copytree(ROOT / name, site / "csplab" / name, ignore=ignore)
    (lab.folder / "mine.yaml").write_text(OWN_SOLVER)
    write_solver(lab.folder, 1)
    environment = os.environ | {"PYTHONPATH": str(site), "NUMBA_DISABLE_JIT": "1"}
    environment["CSPLAB_CACHE"] = str(tmp_path / "cache")

    def run(*words):
        sweep = "experiment=mine", "instance.n=4", "algorithm=ac3,sac,own", *words
        command = [sys.executable, "-m", "csplab", "run", *sweep]
        return subprocess.check_output(command, cwd=lab.folder, env=environment, text=True)

    def due_after(edits):
        before = {(path := site / "csplab" / name): path.read_text() for name in edits}
        for (path, text), addition in zip(before.items(), edits.values(), strict=True):
            path.write_text(text + addition)
        *cells, _ = map(json.loads, run("--dry-run", "--json").splitlines())
        for path, text in before.items():
            path.write_text(text)
        return [each["cell"].split()[0] for each in cells if each["to_run"]]

    run()
    comment, statement = "\n# A comment.\n", "\nEDITED = True\n"
    pigeons = "generators/pigeons.py"
    harmless = dict.fromkeys(["engine/domains.py", pigeons], comment)
    harmless |= dict.fromkeys(
        ["generators/quasigroups.py", "experiments/report/page.py"], statement
    )
    assert due_after(harmless) == []
    assert due_after({"consistency/singleton/sac.py": statement}) == ["sac"]
    assert due_after({"engine/domains.py": statement}) == ["ac3", "sac"]
    assert due_after({pigeons: statement}) == ["ac3", "sac", "own"]


@pytest.mark.parametrize("damage", ["figures/mine.png", "tables/mine.csv", "report.html"])
def test_a_sweep_with_nothing_to_run_mends_its_files(lab, damage):
    assert lab.run("instance.n=5")[0] == 0
    assert "are drawn" in lab.run("instance.n=5")[2]
    (lab.output / damage).unlink()
    lab.measured()
    assert lab.run("instance.n=5")[0] == 0
    assert ((lab.output / damage).exists(), lab.measured()) == (True, [])
