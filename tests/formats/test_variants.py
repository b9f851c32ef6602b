"""Each variant is read as its definition says, and is written with the same solutions."""

import inspect
import itertools

import pytest

from csplab.formats.xcsp3.solutions import instantiation
from tests.formats.brute_force import assert_same_solutions, solutions
from tests.formats.documents import document, element
from tests.formats.variants import ARRAYS, CONSTRAINTS, DOCUMENTS, DOMAINS, OBJECTIVES, VARIABLES


def defined(definition):
    cells = {name: ARRAYS.get(name, name) for name in inspect.signature(definition).parameters}
    names = [cell for each in cells.values() for cell in each]
    for values in itertools.product(*(DOMAINS.get(name, range(3)) for name in names)):
        known = dict(zip(names, values, strict=True))
        given = [tuple(map(known.get, c)) if n in ARRAYS else known[n] for n, c in cells.items()]
        if definition(*given):
            yield known


def as_set(assignments):
    return {frozenset(each.items()) for each in assignments}


@pytest.mark.parametrize("name", CONSTRAINTS)
def test_a_constraint_has_the_solutions_of_its_definition(read, name):
    model, expected = read(DOCUMENTS[name]), as_set(defined(CONSTRAINTS[name][1]))
    assert as_set(map(model.displayed, solutions(model))) == expected
    assert expected or name == "table-empty"


@pytest.mark.parametrize("name", OBJECTIVES)
def test_an_objective_has_the_value_of_its_definition(read, name):
    (text, definition), objective = OBJECTIVES[name], read(DOCUMENTS[f"objective-{name}"]).objective
    assert objective.is_maximised == text.startswith("<maximize")
    for a, n in itertools.product(DOMAINS["a"], DOMAINS["n"]):
        assert objective.value({"a": a, "n": n}) == definition(a, n)


@pytest.mark.parametrize("name", DOCUMENTS)
def test_a_written_copy_has_the_same_solutions(read, rewritten, name):
    model = read(DOCUMENTS[name])
    assert_same_solutions(model, rewritten(model)[0])


@pytest.mark.parametrize(
    "name",
    [
        "regular",
        "mdd",
        "allDifferent",
        "allEqual",
        "ordered",
        "lex",
        "precedence",
        "sum-lt",
        "count",
        "nValues",
        "cardinality",
        "minimum",
        "maximum",
        "element",
        "channel",
        "circuit",
        "noOverlap",
        "cumulative",
        "binPacking",
        "knapsack",
    ],
)
def test_a_constraint_is_written_as_its_own_element(read, rewritten, name):
    assert f"<{name.partition('-')[0]}>" in rewritten(read(DOCUMENTS[name]))[1]


def test_annotations_are_passed_over(read):
    annotations = element("annotations", decision="a", valHeuristic=element("static", "a"))
    assert len(solutions(read(document(VARIABLES, CONSTRAINTS["sum-lt"][0], annotations)))) == 3


def test_an_instantiation_names_each_variable_and_gives_the_cost(read):
    variables = (
        '<array id="h" size="[3]"> <domain for="h[0] h[2]"> -1..2 </domain> </array>'
        '<var id="s" type="symbolic"> on off </var>'
    )
    model = read(
        document(variables, "", element("objectives", element('minimize type="lex"', "h[]")))
    )
    solution = {"s": model.symbol("off"), "h[0]": -1, "h[2]": 2}
    content = "<list> h[0] h[2] s </list> <values> -1 2 off </values> </instantiation>"
    for is_optimal, kind in ((True, "optimum"), (False, "solution")):
        found = instantiation(model, solution, is_optimal=is_optimal)
        assert found == f'<instantiation type="{kind}" cost="-1 2"> {content}'
    found = instantiation(read(document(variables)), solution, is_optimal=False)
    assert found == f'<instantiation type="solution"> {content}'
