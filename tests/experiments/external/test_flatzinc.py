"""The translation for Gecode and CP-SAT, against brute force with the model's own checker."""

import itertools
import os
import random

import pytest

import csplab
from csplab.experiments.external.flatzinc import flatzinc
from csplab.generators.golomb import golomb
from csplab.generators.job_shop import job_shop
from csplab.model.expressions import Call
from csplab.model.globals.base import Decomposed
from csplab.model.globals.cardinality import Cardinality
from csplab.model.globals.comparison import AllDifferent, AllEqual, Lex, Ordered
from csplab.model.globals.graphs import Circuit
from csplab.model.globals.scheduling import Cumulative, NoOverlap
from csplab.model.matrices import Matrix
from csplab.model.operators import OPERATORS
from csplab.model.tables import Table
from csplab.search.strategy import Strategy
from tests.experiments.external.conftest import ready

SEEDS = int(os.environ.get("CSPLAB_SEEDS", "2"))
TESTS = [name for name, each in OPERATORS.items() if each.bounds is None]
ORDERS = "lt", "le", "ge", "gt"


class Maker:
    """Constraints on three new variables."""

    def __init__(self, model, seed):
        self.random = random.Random(seed)
        self.x = [model.variable(self.random.sample(range(-2, 4), 4)) for _ in range(3)]

    def term(self, depth=1):
        if self.random.random() < 0.4 * depth:
            return self.call(self.random.choice(list(OPERATORS)), depth - 1)
        return self.random.choice([*self.x, *self.x, self.random.randint(-1, 2)])

    def terms(self, size):
        return [self.term() for _ in range(size)]

    def condition(self, depth):
        test = self.call(self.random.choice(TESTS if depth > 0 else ORDERS), depth - 1)
        return test if self.random.random() < 0.8 else Call("element", [self.x[0], test, 1])

    def call(self, name, depth):
        meaning = OPERATORS[name]
        size = self.random.randint(meaning.least, min(meaning.most, 3))
        make = self.condition if meaning.is_logical else self.term
        operands = [make(depth) for _ in range(size)]
        if name == "if":
            operands[0] = self.condition(depth)
        if name == "pow":
            operands[1] = self.random.randint(1, 3)
        return Call(name, operands)

    def constraint(self, kind):
        pick, x = self.random.choice, self.x
        if kind in OPERATORS:
            call = self.call(kind, 1)
            test = call if kind in TESTS else Call(pick(["eq", "le"]), [call, pick(x)])
            return Decomposed(pick([test, ~test]))
        rows = [[pick([-1, 0, 1, 2, 3, 3, pick([0, "*"])]) for _ in x] for _ in range(9)]
        sizes = [pick([1, 1, 2]) for _ in x]
        return {
            "supports": lambda: Table(self.random.choices(x, k=3), rows),
            "conflicts": lambda: Table(x, rows, conflicts=True),
            "matrix": lambda: Matrix(*x[:2], [self.random.choices([0, 1], k=4) for _ in range(4)]),
            "different": lambda: AllDifferent(
                self.terms(3), propagation=pick(["gac", "bounds", "clique"])
            ),
            "excepting": lambda: AllDifferent(self.terms(3), excepting=[0, 1]),
            "equal": lambda: AllEqual(self.terms(2)),
            "ordered": lambda: Ordered(self.terms(3), pick(ORDERS), pick([None, self.terms(2)])),
            "lex": lambda: Lex([self.terms(2), self.terms(2)], pick(ORDERS)),
            "cardinality": lambda: Cardinality(
                x, self.terms(2), [range(1, 3), self.term()], closed=pick([False, True])
            ),
            "tasks": lambda: NoOverlap(x, sizes),
            "boxes": lambda: NoOverlap(
                [self.terms(2), x[:2]], [self.terms(2), sizes[:2]], zero_ignored=pick([False, True])
            ),
            "cumulative": lambda: Cumulative(x, sizes, [pick([0, 1, 2]) for _ in x], self.term()),
        }[kind]()


KINDS = [*OPERATORS, "supports", "conflicts", "matrix", "different", "excepting", "equal"]
KINDS += ["ordered", "lex", "cardinality", "tasks", "boxes", "cumulative"]


def solutions(constraint):
    scope = constraint.scope
    rows = itertools.product(*(x.domain for x in scope))
    named = (dict(zip((x.name for x in scope), row, strict=True)) for row in rows)
    return list(filter(constraint.holds, named))


@pytest.mark.parametrize("kind", KINDS)
def test_gecode_counts_as_brute_force_does(kind):
    gecode = ready("gecode")
    for seed in range(SEEDS):
        model = csplab.Model()
        model.add(constraint := Maker(model, f"{kind}{seed}").constraint(kind))
        record = gecode.run(model, None, time_limit=None, count=True)
        assert record["solutions"] == len(solutions(constraint)), (seed, constraint)


@pytest.mark.parametrize("name", ["gecode", "cp-sat"])
def test_the_optimum_of_all_kinds_at_once(name):
    """The parts share no variable, so the optimum is the sum of theirs."""
    solver = ready(name)
    for seed in range(SEEDS // 2):
        model, costs, best = csplab.Model(), [], 0
        for kind in KINDS if name == "cp-sat" else random.Random(seed).sample(KINDS, 3):
            maker = Maker(model, f"{kind}{seed}")
            if found := solutions(constraint := maker.constraint(kind)):
                weights = {x: maker.random.choice([-3, -1, 2]) for x in constraint.scope}
                model.add(constraint)
                costs += [weight * x for x, weight in weights.items()]
                best += max(sum(w * each[x.name] for x, w in weights.items()) for each in found)
        model.maximize(sum(costs))
        record = solver.run(model, None, time_limit=60)
        assert (record["status"], record["objective"]) == ("optimal", best), seed


def test_gecode_searches_the_tree_that_csplab_does():
    model, gecode = golomb(marks=7), ready("gecode", variable_choice="input_order")
    order = {"variable_order": "lex", "value_order": "min", "restarts": "none"}
    ours = csplab.solve(model, strategy=Strategy(branch_on="tick", solution_saving=False, **order))
    theirs = gecode.run(model, None, time_limit=60)
    assert theirs["objective"] == ours.objective == 25
    assert theirs["backtracks"] == pytest.approx(ours.backtracks, rel=0.01)


def test_a_job_shop_keeps_its_natural_model():
    lines = flatzinc(job_shop(jobs=4, machines=3)).splitlines()
    names = [line.split()[1].partition("(")[0] for line in lines if line.startswith("constraint")]
    assert names == ["int_lin_le"] * 12 + ["gecode_schedule_unary"] * 3
    assert lines[-1] == "solve minimize x12;"


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (Circuit, "circuit on .* as FlatZinc: it has no translation"),
        (lambda x: x[0] ** x[1] == 1, "exponent"),
        (lambda x: x[0] * 2**40 > x[1], "beyond 32 bits"),
        (lambda x: Cumulative(x, x, x, 2), "must be numbers"),
    ],
)
def test_the_rest_is_refused(make, message):
    model = csplab.Model()
    model.add(make(model.array(3, range(3))))
    with pytest.raises(csplab.InputError, match=message):
        flatzinc(model)
