import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import csplab
from csplab.model.tables import ENTRIES
from tests.networks import lecture

entries = st.sampled_from(["*", -9, -1, 0, 2, 3, 9])


@given(st.lists(st.integers(0, 1), min_size=1, max_size=3), st.booleans(), st.data())
def test_a_table_allows_what_its_rows_say(positions, conflicts, data):
    model = csplab.Model()
    x = [model.variable([-1, 2, 3]), model.variable(range(3))]
    rows = data.draw(st.lists(st.tuples(*[entries] * len(positions)), max_size=6))
    table = csplab.Table([x[i] for i in positions], rows, conflicts=conflicts)
    expected = []
    for values in itertools.product(*(each.domain for each in table.scope)):
        point = {each.name: value for each, value in zip(table.scope, values, strict=True)}
        wanted = [point[x[i].name] for i in positions]
        listed = any(all(a in ("*", b) for a, b in zip(row, wanted, strict=True)) for row in rows)
        expected.append(listed != conflicts)
        assert table.holds(point) == expected[-1]
    assert table.tabulate().ravel().tolist() == expected


def test_a_table_takes_a_numpy_array():
    model = csplab.Model()
    model.add(csplab.Table(model.array(2, np.arange(3)), np.array([[0, 1], [2, 2]])))
    assert csplab.enforce(model).domains == {"x[0]": (0, 2), "x[1]": (1, 2)}


@pytest.mark.parametrize("build", [csplab.Table, lambda x, rows: csplab.Slide(x, table=rows)])
def test_an_endless_table_is_refused(monkeypatch, build):
    monkeypatch.setattr("csplab.model.tables.ENTRIES", ENTRIES._replace(most=6))
    model = csplab.Model()
    scope = model.array(2, range(3))
    model.add(build(scope, iter([(0, 1), (1, 1), (2, 0)])))
    assert csplab.solve(model, count=True).solutions == 3
    with pytest.raises(csplab.InputError, match="at most 6 entries"):
        build(scope, itertools.repeat((0, 1)))


def test_nested_generators_are_read_as_they_come():
    model = csplab.Model()
    x = model.array((2, 2), range(2))
    model.add(csplab.total((x[i, j] for j in range(2)) for i in range(2)) == 1)
    assert csplab.solve(model, count=True).solutions == 4


def test_a_matrix_is_indexed_by_position_and_copied():
    model, allowed = csplab.Model(), np.array([[False, False, True], [False, False, False]])
    model.add(csplab.Matrix(model.variable([7, -4], "a"), model.variable([1, 5, 9], "b"), allowed))
    allowed[:] = True
    assert csplab.enforce(model).domains == {"a": (-4,), "b": (9,)}
    assert model.violations({"a": 7, "b": 9}) == ["the matrix on a, b does not hold"]


def test_the_checker_names_each_fault():
    model = lecture()
    assert model.violations({"x": 1, "y": 2, "z": 3}) == []
    assert model.violations({"x": 4, "y": 3, "z": 3}) == [
        "le(x,y) does not hold",
        "ne(y,z) does not hold",
    ]
    assert model.violations({"x": 0, "y": 2}) == [
        f"{name} has no value in its domain" for name in "xz"
    ]


def test_a_model_can_grow_between_runs_and_is_not_changed_by_them():
    model = lecture()
    assert csplab.enforce(model, "scdc").values == 8
    model.add(model["y"] < 2)
    assert csplab.enforce(model).values == 3
    assert list(model["y"].domain) == [1, 2, 3, 4]


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda m: m.variable([]), "at least one value"),
        (lambda m: m.variable(5), "a range or a list"),
        (lambda m: m.variable([0.5]), "whole number"),
        (lambda m: m.variable(range(2**62 + 1)), "too large"),
        (lambda m: m.variable(range(0, 2**40, 2)), "has gaps .* at most 16,777,216 values"),
        (lambda m: m.variable([1], "x"), "declared twice"),
        (lambda m: m.variable([1], "a b"), "not a valid name"),
        (lambda m: m.array(-1, [1]), "cannot have -1"),
        (lambda m: m.add(m["x"] > 1, True), "not a constraint"),
        (lambda m: m.add(lecture()["x"] > 1), "another model"),
        (lambda m: csplab.Table([m["x"], m["y"]], [(1, 2, 3)]), "cannot have the tuple"),
        (lambda m: csplab.Table(m["x"], [(1,)]), "a list of one or more"),
        (lambda m: csplab.Matrix(m["x"], m["z"], [["0"]] * 4), "rectangle of booleans"),
        (lambda m: csplab.Matrix(m["x"], m["z"], [[1, 0], [1]]), "rectangle of booleans"),
        (lambda m: csplab.solve(m, maintain=None), "expected a name"),
        (lambda m: csplab.Table([], []), "one or more variables"),
        (lambda m: csplab.Matrix(m["x"], m["z"], [[1, 1]]), r"shape \(4, 1\)"),
        (lambda m: csplab.Matrix([m["x"]], m["z"], [[1]] * 4), "on two variables"),
        (lambda m: csplab.Table([m["x"]], None), "a list of tuples"),
        (lambda m: csplab.Table([m["x"]], np.broadcast_to(1, (2**31, 1))), "at most 134,217,728"),
        (lambda m: csplab.Table([m["x"]], [], conflicts=None), "conflicts must be True or False"),
        (lambda m: csplab.Precedence([m["x"]], covered="no"), "covered must be True or False"),
        (lambda m: csplab.Cardinality([], [], [], closed="no"), "closed must be True or False"),
        (lambda m: csplab.Slide([1], table=[[1]], circular="no"), "must be True or False"),
        (lambda m: csplab.sliding.Stretch([], circular="no"), "must be True or False"),
        (lambda m: csplab.solve(m, count="no"), "count must be True or False"),
        (lambda m: csplab.AllDifferent({0: m["x"], 1: m["y"]}), "not a dict"),
        (lambda m: csplab.total({0: m["x"], 1: m["y"]}), "not a dict"),
        (lambda m: csplab.Lex({(0, 0): m["x"], (0, 1): m["y"]}), "not a dict"),
        (lambda m: csplab.NoOverlap([m["x"], m["y"]], {0: 2, 1: 3}), "not a dict"),
        (lambda m: csplab.Cardinality([m["x"]], [1], {1: 0}), "not a dict"),
        (lambda m: csplab.Slide({0: m["x"]}, table=[[1]]), "not a dict"),
        (
            lambda m: csplab.AllDifferent([], propagation="bound"),
            r"'bound'\. Did you mean 'bounds'",
        ),
        (lambda m: csplab.element([np.ones((2, 2)), [1, 2]], 0, 0), "the same shape"),
        (lambda m: m["x"].among(3), "a list of values"),
        (lambda m: m.array(2, [1], None), "not a valid name"),
        (lambda m: m.violations(None), "a solution is a dict"),
        (lambda m: m.describe(csplab.solve(m)), "a solution is a dict"),
        (lambda m: csplab.solve("f.xml"), "expected a Model"),
        (lambda m: csplab.write("f.xml", m), "expected a Model"),
        (lambda m: csplab.solve(m, strategy="dom"), "takes a csplab.Strategy"),
        (lambda m: csplab.solve(m, on_solution=[]), "takes a function"),
        (lambda m: csplab.enforce(m, trace=True), "takes a function"),
    ],
)
def test_a_mistake_is_refused_and_changes_nothing(mistake, message):
    model = lecture()
    with pytest.raises(csplab.InputError, match=message):
        mistake(model)
    assert (len(model.variables), len(model.constraints)) == (3, 2)
