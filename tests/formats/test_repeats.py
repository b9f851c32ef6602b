"""A template gives what its constraints give one by one, whatever arguments came before."""

import itertools

import pytest

from csplab.errors import InputError
from csplab.model.expressions import Call
from tests.formats.documents import document, element, grouped, old_document

DOMAINS = {"a": "0 1", "b": "0 1", "c": "0..3", "d": "0 3", "e": "-1..1", "big": str(2**61)}
VARIABLES = " ".join(f'<var id="{name}"> {values} </var>' for name, values in DOMAINS.items())


def nodes(term):
    if not isinstance(term, Call):
        return repr(term)
    return term.operator, term.bounds, term.depth, term.size, list(map(nodes, term.operands))


def described(model):
    return [
        (
            repr(each),
            repr(each.scope),
            getattr(each, "key", None),
            nodes(getattr(each, "test", None)),
            each.tabulate().tolist() if hasattr(each, "tabulate") else None,
        )
        for each in model.constraints
    ]


@pytest.mark.parametrize(
    "template",
    [
        element("intension", "gt(dist(%1,%0),add(%1,1))"),
        element("intension", "lt(add(%0,a),%1)"),
        element("intension", "in(%1,set(0,3))"),
        element("intension", "ne(add(%...),2)"),
        element("extension", list="%1 %0", supports="(0,1)(3,0)(1,1)"),
        element("extension", list="%0 %1 %0", conflicts="(0,1,0)(1,*,0)(1,0,1)"),
        element("extension", list="%1 a", supports="(0,1)(1,1)"),
    ],
)
def test_a_group_equals_its_members_alone(read, template):
    pairs = list(map(" ".join, itertools.product([*"abcde", "1", "2", "neg(e)"], repeat=2)))
    together = read(document(VARIABLES, grouped(template, *pairs)))
    alone = read(document(VARIABLES, " ".join(grouped(template, each) for each in pairs)))
    assert described(together) == described(alone)


def test_a_shared_predicate_equals_its_copies(read):
    def predicate(name):
        expression = element("expression", functional="gt(abs(sub(Y,X)),Z)")
        return element(
            f'predicate name="{name}"', element("parameters", "int X int Y int Z"), expression
        )

    triples = list(map(" ".join, itertools.product("abc12", repeat=3)))

    def model(names):
        constraints = [
            element(f'constraint scope="a b c" reference="{name}"', parameters=triple)
            for name, triple in zip(names, triples, strict=True)
        ]
        predicates = element("predicates", *map(predicate, set(names)))
        return read(old_document(" ".join(constraints), predicates))

    shared, copies = model(["P"] * len(triples)), model([f"P{i}" for i in range(len(triples))])
    assert described(shared) == described(copies)


@pytest.mark.parametrize(
    ("expression", "bad", "message"),
    [
        ("or(%0,%1)", "a c", "c is used as a condition"),
        ("lt(add(%0,%1),1)", "a big", r"add\(a,big\) could overflow"),
        ("lt(%0,%1)", "a b c", "the constraint has 2 parameters and 3 arguments"),
        ("lt(%0,%1)", "a z", "unknown variable 'z'"),
    ],
)
def test_later_arguments_are_checked_too(read, expression, bad, message):
    group = grouped(element("intension", expression), "a b", "b a", bad)
    with pytest.raises(InputError, match=f"line 6: {message}"):
        read(document(VARIABLES, group.replace("<args>", "\n<args>")))


def test_a_symbolic_variable_cannot_follow_an_integer_one(read):
    variables = VARIABLES + '<var id="s" type="symbolic"> red green </var>'
    with pytest.raises(InputError, match="s is symbolic"):
        read(document(variables, grouped(element("intension", "lt(%0,%1)"), "a b", "a s")))
