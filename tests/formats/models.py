"""Small random models of every kind, with awkward terms."""

import itertools
import random

import csplab
from csplab.model.expressions import Call

ORDERS = "lt", "le", "ge", "gt"


class Maker:
    """Half of its models are tame: each term is a new variable, and each number is positive."""

    def __init__(self, seed):
        self.random, self.model = random.Random(seed), csplab.Model()
        self.is_tame = seed % 2 == 0
        self.n = self.random.randint(2 if self.is_tame else 1, 3)

    def one_of(self, *choices):
        return self.random.choice(choices)

    def number(self):
        return self.random.randint(1, 3) if self.is_tame else self.random.randint(-1, 3)

    def numbers(self, n=None):
        return [self.number() for _ in range(self.n if n is None else n)]

    def variable(self):
        known = self.model.variables
        if known and (len(known) > 5 or (not self.is_tame and self.random.random() < 0.25)):
            return self.random.choice(known)
        if self.is_tame:
            return self.model.variable(self.one_of(range(3), range(3), range(2), range(1, 3)))
        return self.model.variable(self.random.sample(range(-1, 4), self.one_of(1, 2, 3, 3)))

    def term(self):
        if self.is_tame or self.random.random() < 0.6:
            return self.variable()
        return self.one_of(
            self.number,
            lambda: self.variable() + self.number(),
            lambda: abs(self.variable()) // abs(self.variable()),
            lambda: self.variable() < self.variable(),
            lambda: csplab.element([self.number(), self.term()], self.variable()),
            lambda: csplab.n_values(self.variable(), self.variable()),
        )()

    def terms(self, n=None):
        return [self.term() for _ in range(self.n if n is None else n)]

    def amount(self):
        return self.one_of(self.number, self.term)()

    def amounts(self, n=None):
        return self.one_of(self.numbers, self.terms)(n)

    def values(self):
        return self.random.sample(range(4), self.random.randint(int(self.is_tame), 3))

    def flag(self):
        return self.one_of(False, True)

    def start(self):
        return self.one_of(0, 0, 1)

    def test(self, function):
        return self.one_of(
            lambda: Call(self.one_of(*ORDERS, "eq", "eq", "ne"), [function, self.amount()]),
            lambda: Call(self.one_of(*ORDERS, "eq"), [self.amount(), function]),
            lambda: Call(self.one_of("in", "notin"), [function, *self.values()]),
            lambda: (function >= 1) & (function <= 2),
            lambda: (function < 1) | (function > 2),
            lambda: ~(function == self.amount()),
        )()

    def function(self, kind=None):
        return FUNCTIONS[kind or self.one_of(*FUNCTIONS)](self)

    def tuples(self):
        entries = [0, 1, 2, 3, "*"]
        return [self.random.choices(entries, k=self.n) for _ in range(self.random.randint(0, 5))]

    def transitions(self):
        every = list(itertools.product("abc", range(3), "abc"))
        return self.random.sample(every, self.random.randint(3, 12))

    def diagram(self):
        arcs = [("r", v, (1, self.one_of(0, 1))) for v in self.random.choices(range(3), k=3)]
        for level in range(1, self.n):
            nodes = dict.fromkeys(target for _, _, target in arcs if target[0] == level)
            arcs += [(a, v, (level + 1, self.one_of(0, 1))) for a in nodes for v in self.values()]
        return arcs

    def occurrences(self, n):
        def span():
            return range(self.one_of(0, 1), self.one_of(1, 2, 5), self.one_of(1, 1, 1, 2))

        mixed = [self.one_of(span, span, self.number)() for _ in range(n)]
        return self.one_of(mixed, self.random.choices(range(2), k=n), None) or self.terms(n)


FUNCTIONS = {
    "sum": lambda m: csplab.total(
        Call("mul", each) for each in zip(m.terms(), m.amounts(), strict=True)
    ),
    "count": lambda m: csplab.count(m.terms(), m.amounts(m.one_of(1, 2))),
    "nValues": lambda m: csplab.n_values(m.terms()),
    "minimum": lambda m: csplab.minimum(m.terms()),
    "maximum": lambda m: csplab.maximum(m.terms()),
    "element": lambda m: csplab.element(m.amounts(), m.term()),
    "matrix": lambda m: csplab.element([m.amounts(2), m.numbers(2)], m.variable(), m.variable()),
}
CONSTRAINTS = {
    **{kind: lambda m, f=kind: csplab.Decomposed(m.test(m.function(f))) for kind in FUNCTIONS},
    "intension": lambda m: m.test(m.function()),
    "table": lambda m: csplab.Table(
        [m.variable() for _ in range(m.n)], m.tuples(), conflicts=m.flag()
    ),
    "predicate": lambda m: csplab.Predicate(
        [m.variable() for _ in range(m.n)], lambda *values: sum(values) % 3
    ),
    "allDifferent": lambda m: csplab.AllDifferent(m.terms(), excepting=m.one_of([], m.values())),
    "allDifferentLists": lambda m: csplab.AllDifferentLists(
        [m.terms(2) for _ in range(m.n)], excepting=m.one_of([], [(1, 1)], [(0, 1), (1, 0)])
    ),
    "allEqual": lambda m: csplab.AllEqual(m.terms()),
    "ordered": lambda m: csplab.Ordered(
        m.terms(), m.one_of(*ORDERS), m.amounts(m.n - 1) if m.flag() else None
    ),
    "lex": lambda m: csplab.Lex([m.terms() for _ in range(5 - max(m.n, 2))], m.one_of(*ORDERS)),
    "precedence": lambda m: csplab.Precedence(m.terms(m.n + 1), m.values(), covered=m.flag()),
    "cardinality": lambda m: csplab.Cardinality(
        m.terms(),
        m.one_of(m.terms, lambda n: [0, 1], m.numbers)(2),
        m.occurrences(2),
        closed=m.flag(),
    ),
    "involution": lambda m: csplab.Channel(m.terms(), first_start=m.start()),
    "channel": lambda m: csplab.Channel(
        m.terms(), m.terms(m.one_of(m.n, 3)), first_start=m.start(), second_start=m.start()
    ),
    "indicator": lambda m: csplab.Channel(m.terms(), m.term(), first_start=m.start()),
    "circuit": lambda m: csplab.Circuit(
        m.terms(m.n + 1), size=m.amount() if m.flag() else None, start=m.start()
    ),
    "regular": lambda m: csplab.Regular(m.terms(), m.transitions(), "a", ["a", "c"]),
    "mdd": lambda m: csplab.Mdd(m.terms(), m.diagram()),
    "noOverlap": lambda m: csplab.NoOverlap(m.terms(), m.amounts(), zero_ignored=m.flag()),
    "boxes": lambda m: csplab.NoOverlap(
        [m.terms(), m.terms()], [m.amounts(), m.numbers()], zero_ignored=m.flag()
    ),
    "cumulative": lambda m: csplab.Cumulative(m.terms(), m.amounts(), m.amounts(), m.amount() + 1),
    "capacity": lambda m: csplab.BinPacking(m.terms(), m.numbers(), capacity=m.amount()),
    "limits": lambda m: csplab.BinPacking(m.terms(), m.numbers(), limits=m.amounts(m.one_of(2, 3))),
    "loads": lambda m: csplab.BinPacking(m.terms(), m.numbers(), loads=m.amounts(m.one_of(2, 3))),
    "knapsack": lambda m: csplab.Knapsack(
        m.terms(), m.numbers(), m.numbers(), capacity=m.amount() + 2, profit=m.amount()
    ),
}
KINDS = [*CONSTRAINTS, "objective"]


def random_model(kind, seed):
    maker = Maker(seed)
    if kind == "objective":
        maker.model.add(maker.variable() != maker.variable() + 1)
        maker.one_of(maker.model.minimize, maker.model.maximize)(maker.function())
    else:
        maker.model.add(CONSTRAINTS[kind](maker))
    return maker.model
