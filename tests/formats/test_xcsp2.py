import itertools

import pytest

import csplab
from tests.formats.brute_force import assert_same_solutions, solutions
from tests.formats.documents import old_document
from tests.formats.xcsp2_variants import AB, CASES, predicate, relation, use


@pytest.mark.parametrize("name", CASES)
def test_a_constraint_has_the_solutions_of_its_definition(read, rewritten, name):
    model = read(old_document(*CASES[name][:2]))
    expected = [each for each in itertools.product(range(3), repeat=3) if CASES[name][2](*each)]
    assert [tuple(each.values()) for each in solutions(model)] == expected
    assert_same_solutions(model, rewritten(model)[0])


@pytest.mark.parametrize("domain", ["-1 3..4", '<i>-1</i><interval min="3" max="4"/>'])
def test_domains(read, domain):
    assert read(old_document(domain=domain))["a"].domain == (-1, 3, 4)


def test_any_name_is_kept_for_display(read):
    names = "x.1 x_1 x-1 7 x[0]"
    model = read(old_document(use("global:allDifferent", f"[ {names} ]", names), names=names))
    assert len(model.constraints[0].scope) == 5
    shown = model.displayed({x.name: x.index for x in model.variables})
    assert shown == dict(zip(names.split(), range(5), strict=True))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (old_document(kind="WCSP"), "line 1: WCSP instances are not supported"),
        (old_document(kind="QCSP+"), "line 1: QCSP+ instances are not supported"),
        (old_document(definitions="<quantification/>"), "line 4: QCSP instances"),
        (old_document().replace("nbConstraints", "maximalCost"), "line 5: WCSP instances"),
        (old_document().replace("XCSP 2.1", "XCSP 1.1"), "line 1: the format 'XCSP 1.1'"),
        (old_document(AB, relation("1:0 1", "soft")), "line 4: the semantics 'soft'"),
        (
            old_document(AB, relation("0 1|2")),
            "line 4: expected a tuple of 2 whole numbers, not '2'",
        ),
        (old_document(use("R"), relation("")), "line 5: the relation R takes 2 variables, not 3"),
        (old_document(use("S")), "line 5: unknown relation or predicate 'S'"),
        (old_document(use("R", scope="a z")), "line 5: unknown variable 'z'"),
        (old_document(names="a a"), "line 3: the variable a is declared twice"),
        (old_document(domain=""), "line 2: a domain must have at least one value"),
        (old_document(use("R", "a b"), predicate("lt(X,Y)")), "line 5: the predicate takes 3"),
        (old_document(use("R", "a b c", "a b"), predicate("lt(X,Y)")), "line 5: the parameter 'c'"),
        (old_document(use("R", "a b c"), predicate("lt(X,Z)")), "line 4: unknown parameter 'Z'"),
        (old_document(use("R", "a b c"), predicate("nvalues(X)")), "line 4: unknown operator"),
        (old_document("", predicate("X Y lt", notation="postfix")), "line 4: <expression> needs"),
        (old_document(use("global:among")), "line 5: the global constraint 'among'"),
        (old_document(use("global:element", "a [b c")), "line 5: the parameters lack a closing ]"),
        (old_document(use("global:weightedSum", "[{1 a}] 3")), "line 5: weightedSum takes 3"),
        (old_document(use("global:weightedSum", "[{1}] <eq/> 3")), "line 5: expected {coef var}"),
        (old_document(use("global:cumulative", "[{a <nil/> <nil/> 1}] 1")), "line 5: expected a"),
    ],
    ids=lambda each: each if len(each) < 70 else "",
)
def test_what_is_wrong_or_unknown_is_refused_with_its_line(read, content, message):
    with pytest.raises(csplab.InputError) as caught:
        read(content)
    assert f"instance.xml, {message}" in str(caught.value)
