import pytest
from hypothesis import given
from hypothesis import strategies as st

import csplab
from tests.formats.brute_force import assert_same_solutions
from tests.formats.documents import document, element
from tests.formats.models import KINDS, random_model
from tests.formats.variants import DOCUMENTS, VARIABLES
from tests.networks import families


@pytest.mark.parametrize("kind", KINDS)
def test_a_random_model_keeps_its_solutions(rewritten, kind):
    for seed in range(30):
        model = random_model(kind, seed)
        assert_same_solutions(model, rewritten(model)[0])


@pytest.mark.parametrize(
    "build",
    [
        lambda x, y: (x // y == 1) | (x % y > 0),
        lambda x, y: ~(x ** (y - 1) == 1),
        lambda x, y: ~(x // (y // x) >= 0),
        lambda x, y: csplab.if_then_else(y == 0, 2, x // y) != 1,
        lambda x, y: (csplab.element([3, 4], 2) == x) | (y == 1),
        lambda x, y: csplab.Decomposed(csplab.total(x, -1 * x, y, 2) <= y + 2),
        lambda x, y: csplab.Decomposed(csplab.count([x // y, y], 1) == 1),
        lambda x, y: csplab.AllDifferent([1, 1]),
        lambda x, y: csplab.AllDifferent([x // y]),
    ],
)
def test_undefined_and_constant_terms_keep_their_meaning(rewritten, build):
    model = csplab.Model()
    model.add(build(*model.array(2, range(-2, 3))))
    assert_same_solutions(model, rewritten(model)[0])


@pytest.mark.parametrize(
    ("name", "are_kept"),
    [
        ("intension-symbols", True),
        ("table-symbols", True),
        ("table-one-symbol", True),
        ("allDifferent-symbols", True),
        ("table-mixed", False),
        ("count-symbols", False),
    ],
)
def test_symbols_are_kept_where_solvers_take_them(read, rewritten, name, are_kept):
    assert ("off-white" in rewritten(read(DOCUMENTS[name]))[1]) == are_kept


def test_symbols_that_ace_would_misnumber_are_written_as_numbers(rewritten):
    model = csplab.Model()
    model.add(model.symbolic_variable(["red"]) != model.symbolic_variable(["red", "blue"]))
    assert "red" not in rewritten(model)[1]


def test_ids_that_xcsp3_forbids_are_changed(rewritten):
    model = csplab.Model()
    for name in ("diff[0]", "diff_", "_x", "aux"):
        model.add(model.variable(range(2), name) > 0)
    model.add(csplab.AllEqual([model["aux"], 1]))
    names = [x.name for x in rewritten(model)[0].variables]
    assert names == ["diff__[0]", "diff_", "v_x", "aux", "aux_[0]"]


@pytest.mark.parametrize("size", [3, 10**6])
def test_conflicts_are_written_without_stars(rewritten, size):
    model = csplab.Model()
    model.add(csplab.Table(model.array(3, range(size)), [(0, "*", 1)], conflicts=True))
    copy, text = rewritten(model)
    assert "*" not in text
    for values, is_allowed in (((0, 2, 1), False), ((0, 2, 0), True), ((1, 0, 1), True)):
        solution = {f"x[{i}]": value for i, value in enumerate(values)}
        assert (not copy.violations(solution)) == is_allowed


def test_a_shared_table_is_written_once(read, rewritten):
    table = element("extension", list="%0 %1", supports="(0,1)(1,2)")
    slide = element("slide", element("list", "x[] a b"), table)
    assert rewritten(read(document(VARIABLES, slide)))[1].count("<supports>") == 1


def test_a_predicate_that_is_too_large_is_refused(tmp_path):
    model = csplab.Model()
    model.add(csplab.Predicate(model.array(4, range(100)), max))
    with pytest.raises(csplab.InputError, match="only as a table, and its 100,000,000 tuples"):
        csplab.write(model, tmp_path / "a.xml")
    assert not list(tmp_path.iterdir())


def described(model):
    constraints = [
        ([x.name for x in each.scope], each.tabulate().tolist()) for each in model.constraints
    ]
    return {x.name: x.domain for x in model.variables}, constraints


@given(families(), st.integers(0, 32), st.sampled_from(["", ".gz", ".bz2", ".xz", ".lzma"]))
def test_what_is_written_reads_back(tmp_path_factory, family, step, suffix):
    model, path = family.at(step).model(), tmp_path_factory.mktemp("out") / f"a.xml{suffix}"
    csplab.write(model, path)
    assert path.read_bytes().startswith(b"<instance") == (not suffix)
    assert described(csplab.read(path)) == described(model)


def test_arrays_expressions_stars_and_matrices_are_written(tmp_path):
    model = csplab.Model()
    a, b = model.variable([-1, 4], "m[0][2]"), model.variable(range(3), "m[1][0]")
    model.add(abs(a - b) != 2, csplab.Table([a, b], [("*", 1)], conflicts=True))
    model.add(csplab.Matrix(b, a, [[1, 0], [0, 0], [0, 1]]), csplab.Table([a], [("*",)]))
    csplab.write(model, tmp_path / "a.xml")
    assert described(csplab.read(tmp_path / "a.xml")) == described(model)
