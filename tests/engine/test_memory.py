"""What would not fit is refused before it is allocated."""

import itertools

import pytest

import csplab
from csplab.engine.memory import demand_memory

pytestmark = pytest.mark.kernels


def test_a_table_that_cannot_fit_is_refused():
    with pytest.raises(csplab.InputError, match=r"this table needs 1,048,576\.0 GiB"):
        demand_memory(2**50, "this table")


@pytest.mark.heavy
@pytest.mark.parametrize(
    ("name", "n", "d", "edges", "table"),
    [
        ("ac4", 9, 2000, 36, "AC4's lists"),
        ("maxrpcen1", 150, 100, 11175, "the algorithm's state"),
        ("sac2:ac=ac3", 600, 600, 599, "a subproblem for each of 360,000 values"),
        ("sac-sds", 600, 600, 599, "a subproblem for each of 360,000 values"),
        ("sac-opt", 60, 100, 1770, "copy of AC2001 for each of 6,000 values"),
        ("scpc2001", 60, 100, 1770, "last witness"),
        ("spc", 5000, 2, 4999, "between any two of 5,000 variables"),
        ("spc8", 900, 2, 899, "triangles"),
    ],
)
def test_tables_that_would_not_fit_are_refused(monkeypatch, name, n, d, edges, table):
    monkeypatch.setattr("csplab.engine.memory._allowances", lambda: [2**29])
    model = csplab.Model()
    x = model.array(n, range(d))
    model.add(a != b for a, b in itertools.islice(itertools.combinations(x, 2), edges))
    with pytest.raises(csplab.InputError, match=f"{table}.* GiB of memory, and 0.5 GiB is free"):
        csplab.enforce(model, name)
