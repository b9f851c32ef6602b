"""With any one argument replaced by something careless, a call works or raises InputError."""

import contextlib
import copy
import functools
import itertools
import random
from fractions import Fraction

import numpy as np
import pytest

import csplab
from csplab import sliding
from tests.fuzz.constraints import MAKERS
from tests.fuzz.models import noting
from tests.propagators.harness import SEEDS, may_fall_back

pytestmark = may_fall_back
ARCS = [[0, 0, 0], [0, 1, 1], [1, 0, 0]]
STRANGERS_TRIED = max(1, SEEDS // 20)  # in each place
PATH = csplab.Graph(3, [(0, 1), (1, 2)])


def scene():
    model = csplab.Model()
    x, s = list(model.array(3, range(3))), model.set_variable([0], "s")
    return model, x, s


def call(function, *arguments, **options):
    return function, dict(enumerate(arguments)) | options


def constraints(x, s):
    a, b, c = x
    return [
        call(csplab.AllDifferent, x, excepting=[0], propagation="bounds"),
        call(csplab.AllDifferentLists, [[a, b], [b, c]], excepting=[[0, 0]]),
        call(csplab.AllEqual, x),
        call(csplab.BinPacking, x, [1, 2, 1], capacity=2),
        call(csplab.BinPacking, x, [1, 2, 1], limits=[2, 1]),
        call(csplab.BinPacking, x, [1, 2, 1], loads=[2, 1]),
        call(csplab.Cardinality, x, [0, 1], [1, range(2)], closed=False),
        call(csplab.Channel, [a, b], [b, c], first_start=0, second_start=0),
        call(csplab.Circuit, x, size=2, start=0),
        call(csplab.Cumulative, x, [1, 2, 1], [1, 1, 2], 2),
        call(csplab.Decomposed, a < b),
        call(csplab.Isomorphism, x, PATH, PATH, propagation="ill"),
        call(csplab.Knapsack, x, [1, 2, 1], [2, 1, 1], capacity=3, profit=2),
        call(csplab.Lex, [[a, b], [b, c]], "lt"),
        call(csplab.Matrix, a, b, [[0, 1, 1], [1, 0, 0], [1, 1, 0]]),
        call(csplab.Mdd, [a, b], [[0, 1, 1], [1, 2, 2]]),
        call(csplab.NoOverlap, x, [1, 0, 2], zero_ignored=True),
        call(csplab.Ordered, x, "le", [1, 0]),
        call(csplab.Precedence, x, [1, 0], covered=True),
        call(
            csplab.PrecedenceGraph, x, [[0, 1], [1, 0]], [[2, 1]], kept=2, rules="all", without=[]
        ),
        call(lambda scope: csplab.Predicate(scope, lambda *values: sum(values) % 2), [a, b]),
        call(csplab.Regular, x, ARCS, 0, [1]),
        call(csplab.Slide, x, rule=lambda u, v: u != v, width=2, step=1, circular=True),
        call(csplab.Slide, x, predicate=lambda u, v: u != v, propagation="gac"),
        call(csplab.Slide, x, table=[[0, 1], [1, 0]]),
        call(csplab.SlideOr, x, conflicts=[[0, 1], [1, 0]]),
        call(csplab.Spread, x, 1, (0, 1), total=3, squares=5, scaled_variance=6),
        call(csplab.Table, [a, b], [[0, 1], [1, 2]], conflicts=True),
        call(sliding.AmongSeq, x, [1], width=2, least=1, most=1),
        call(sliding.CardPath, x, count=1, rule=lambda u, v: u < v),
        call(sliding.Contiguity, x),
        call(sliding.Domain, a, [b, c], [0, 2]),
        call(sliding.Element, [a, 1], b, c),
        call(sliding.Gsc, x, [1], width=2, most=1, occurs={0: 1}),
        call(sliding.Lex, [[a, b], [b, c]], "lt"),
        call(sliding.LinkSetToBooleans, s, [a], [0]),
        call(sliding.NotAllEqual, x),
        call(sliding.Precedence, x, [1, 0], covered=True),
        call(sliding.Regular, [a], ARCS, 0, [1], states=[b, c]),
        call(sliding.SetPrecedence, [s], [0, 1]),
        call(sliding.SoftRegular, [a, b], ARCS, 0, [1], distance=c),
        call(
            sliding.Stretch, x, shortest={0: 2}, longest={1: 1}, patterns=[[0, 1]], circular=False
        ),
    ]


def expressions(x, s):
    a, b, c = x
    return [
        *(call(each, x, 1) for each in (csplab.total, csplab.minimum, csplab.n_values)),
        call(csplab.any_of, [a < b, b < c]),
        call(csplab.count, x, [0, 1]),
        call(csplab.element, [[a, 1], [2, 0]], b, c),
        call(csplab.if_then_else, a < b, c, 1),
        call(a.among, [0, 2]),
        call((a < b).implies, b < c),
        *(call(each, 2) for each in (a.__add__, a.__rmul__, a.__pow__, a.__rpow__, a.__lt__)),
        call(s.has, a),
        *(call(each, [0, 1]) for each in (s.isdisjoint, s.__lt__, s.__gt__, s.__eq__)),
    ]


def declarations(model, x):
    return [
        call(model.variable, [0, 2], "y"),
        call(model.array, [1, 2], [0, 1], "y"),
        call(model.set_variable, [0, 2], "y", [0]),
        call(model.set_array, 1, [0, 2], "y"),
        call(model.symbolic_variable, ["red", "green"], "y"),
        call(model.add, [x[0] < x[1]]),
        call(model.minimize, x[0], 1),
    ]


def runs(model, x):
    solution = dict.fromkeys((each.name for each in model.variables), 0)
    limits = {"time_limit": 60, "check_limit": 100, "node_limit": 100}
    options = {"strategy": csplab.Strategy(), "count": True, "on_solution": id} | limits
    state = functools.partial(csplab.Propagation, model)

    def search(**options):
        csplab.solve(model, strategy=csplab.Strategy(**options))

    return [
        call(csplab.solve, model, maintain="ac3", preprocess="ac3", **options),
        call(csplab.enforce, model, "ac3", trace=id, **limits),
        call(search, **vars(csplab.Strategy(value_order="random"))),
        call(csplab.Propagation, model, "ac"),
        call(lambda *given: state().assign(*given), x[0], 1),
        call(lambda *given: state().remove(*given), "x[0]", 1),
        call(lambda limit: state().propagate(time_limit=limit), 60),
        call(functools.partial(csplab.write, path="model.xml"), model),
        call(model.violations, solution),
        call(model.describe, solution),
        call(model.symbol, "red"),
        call(csplab.Graph, 2, [[0, 1]], directed=True, vertex_labels=[0, 1], edge_labels=[0]),
    ]


def strangers(x, s):
    other = csplab.Model().variable(range(3), "x[0]")
    return [
        *[None, True, -1, 0, 2**61, -(2**61), 2**64, 1.0, 0.5, float("nan"), Fraction(1, 2)],
        *[np.int8(1), np.uint64(1), np.float32(1), np.bool_(True), "", "1", "no", b"\1"],
        *[[], [[]], [None], [1, [1]], {1}, {1: 1}, range(2), object(), lambda *_: 1],
        *[np.array([]), np.arange(2), np.ones(2), np.ones((2, 2), int), iter([1]), iter([[1]])],
        *[x[0], x[0] + 1, x[0] == 1, x, csplab.Array(x), other, s, csplab.AllEqual(x)],
    ]


def places(value):
    """The paths to a value, to its first item, to the first of that, and so on."""
    yield ()
    if isinstance(value, list | tuple | dict) and value:
        key = next(iter(value)) if isinstance(value, dict) else 0
        yield from ((key, *rest) for rest in places(value[key]))


def replaced(value, place, new):
    if not place:
        return new
    made = list(value) if isinstance(value, tuple) else copy.copy(value)
    made[place[0]] = replaced(value[place[0]], place[1:], new)
    return type(value)(made)


def invoke(function, given):
    options = {key: each for key, each in given.items() if isinstance(key, str)}
    return function(*(each for key, each in given.items() if key not in options), **options)


def calls(model, x, s):
    return [*constraints(x, s), *expressions(x, s), *declarations(model, x), *runs(model, x)]


def solutions(model, made):
    """With what a call made added to the model. They are held to brute force."""
    if isinstance(made, csplab.Expression):
        model.add(made == 1)
    elif isinstance(made, tuple(MAKERS)):
        model.add(made)
    model.add(csplab.Decomposed(x == x) for x in model.variables)
    names, found = [x.name for x in model.variables], []
    csplab.solve(model, count=True, on_solution=lambda each: found.append(tuple(each.values())))
    assignments = itertools.product(*(x.domain for x in model.variables))
    expected = [v for v in assignments if not model.violations(dict(zip(names, v, strict=True)))]
    assert sorted(found) == expected
    return expected


@pytest.mark.parametrize("number", range(len(calls(*scene()))))
def test_a_careless_argument_works_or_is_refused(number, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    model, x, s = scene()
    rng, usual, count = random.Random(number), calls(model, x, s)[number][1], len(strangers(x, s))
    for place in [(key, *rest) for key in usual for rest in places(usual[key])]:
        for chosen in rng.sample(range(count), min(count, STRANGERS_TRIED)):
            model, x, s = scene()
            function, given = calls(model, x, s)[number]
            given = replaced(given, place, strangers(x, s)[chosen])
            with noting(function, given), contextlib.suppress(csplab.InputError):
                solutions(model, invoke(function, given))
                csplab.write(model, "model.xml")


def with_numpy_numbers(value):
    if isinstance(value, list | tuple):
        return type(value)(map(with_numpy_numbers, value))
    return {int: np.uint8, bool: np.bool_}.get(type(value), lambda same: same)(value)


FORMS = {
    "NumPy numbers": with_numpy_numbers,
    "iterators": lambda value: iter(value) if isinstance(value, list) else value,
    "arrays": lambda value: np.array(value, object) if isinstance(value, list) else value,
}


@pytest.mark.parametrize("form", FORMS)
def test_the_form_of_an_argument_does_not_matter(form):
    def outcome(number, convert):
        model, x, s = scene()
        function, given = [*constraints(x, s), *expressions(x, s), *declarations(model, x)][number]
        with noting(function, given):
            return solutions(model, invoke(function, {k: convert(v) for k, v in given.items()}))

    model, x, s = scene()
    for number in range(len(calls(model, x, s)) - len(runs(model, x))):
        assert outcome(number, FORMS[form]) == outcome(number, lambda same: same)
