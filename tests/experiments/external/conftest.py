"""Shell scripts stand in for solvers, as they start in a millisecond."""

import pytest
import yaml

import csplab
from csplab.experiments.external import process
from csplab.experiments.external.locating import NotInstalled
from csplab.experiments.external.solvers import Solver
from tests.test_project import ROOT

TIMED = {"patterns": {"seconds": r"^c time (\S+)", "nodes": r"^c nodes (\S+)"}}


def pair(*, optimise=False):
    """Its array is renamed in XCSP3, where `diff` is an operator."""
    model = csplab.Model()
    x, y = model.array(2, range(3), "diff")
    model.add(x < y)
    if optimise:
        model.maximize(x + y)
    return model


def v(values, names="diff_[]", attributes=""):
    content = f"<list> {names} </list> <values> {values} </values>"
    return f"v <instantiation{attributes}> {content} </instantiation>\n"


SAT, BEST = "s SATISFIABLE\n" + v("0 1"), "s OPTIMUM FOUND\n" + v("1 2")


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Runs a solver that prints `output` and then does `script`, named by a relative path."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(process, "LAST_WORDS", 0.3)

    def run(output, script="", *, model=None, source=None, limit=None, count=False, **fields):
        how = {key: fields.pop(key, False) for key in ("only_filter", "is_pinned")}
        (tmp_path / "output").write_bytes(output.encode(errors="surrogateescape"))
        (tmp_path / "fake.sh").write_text(f'HERE=$(dirname "$0"); cat "$HERE/output"\n{script}')
        config = {"name": "fake", "command": ["sh", "fake.sh", "{instance}"], "with_count": []}
        solver = Solver.of(config | fields)
        return solver.run(model or pair(), source, time_limit=limit, count=count, **how)

    return run


def shipped(name, **fields):
    config = yaml.safe_load((ROOT / "conf/algorithm" / f"{name}.yaml").read_text())
    return Solver.of(config | fields)


def ready(name, **fields):
    """The test is skipped unless the solver is installed."""
    solver = shipped(name, **fields)
    try:
        solver.files()
    except NotInstalled as error:
        pytest.skip(str(error))
    return solver
