"""Random variables, and the numbers, terms, tests and sets that constraints take."""

import math
import operator

import csplab
from csplab.model.expressions import Call

FAR = 2**61
ORIGINS = [-2, -1, 1, 62, 2**31 - 2, 2**32 - 2, 2**53, 2**60 - 2, FAR - 5, 2 - FAR]
LARGE_NUMBERS = [63, 64, 2**15, 2**31, 2**32, 2**59, 2**60, FAR]
SLACKS = [40, 70, 130, 2**25, 2**29, 2**40, 2**59, 2 * FAR]
ORDERS = ["lt", "le", "ge", "gt"]
ARITHMETIC = [operator.add, operator.sub, operator.mul, operator.floordiv, operator.mod]


class Arguments:
    """Declares a model's variables, and then draws on them.

    A long or wide domain is confined by constraints to a few `candidates`, for brute force.
    """

    def __init__(self, model, rng, most_assignments):
        self.model, self.rng = model, rng
        self.origin = rng.choice(ORIGINS) if self.chance(0.3) else 0
        self.oddness = rng.choice([0, 0.15, 0.5])
        self.candidates, self.sets = {}, []
        for _ in range(rng.choice([1, 2]) if self.chance(0.15) else 0):
            self._declare_set()
        has_slack, most = self.chance(0.35), rng.choice([1, 2, 3, 4, 5, 6, 7, 8, 8, 8])
        for i in range(most):
            room = most_assignments // math.prod(map(len, self.candidates.values()))
            if room > 1 or not i:
                self._declare(f"x[{i}]", self._values()[: max(room, 1)], has_slack)
        self.variables = list(model.variables)

    def chance(self, probability):
        return self.rng.random() < probability

    def _values(self):
        rng, low = self.rng, self.origin if self.chance(0.8) else 0
        return rng.choice(
            [
                *[range(low, low + rng.randint(2, 5))] * 4,
                *[range(2)] * 2,
                range(low - 2, low + 2),
                sorted(rng.sample(range(low - 2, low + 6), rng.randint(2, 4))),
                sorted({self.number() for _ in range(4)}),
                [self.number()],
            ]
        )

    def _declare(self, name, values, has_slack):
        rng, low, high = self.rng, values[0], values[-1]
        self.candidates[name] = list(values)
        if not (has_slack and self.chance(0.4) and high - low < 8):
            self.model.variable(values, name)
            return
        slack = rng.choice(SLACKS)
        below, above = rng.choice([(slack, 0), (0, slack), (slack, slack)])
        x = self.model.variable(range(max(low - below, -FAR), min(high + above, FAR) + 1), name)
        tests = [x >= low, x <= high] + [x != v for v in range(low, high) if v not in values]
        self.model.add(map(csplab.Decomposed, tests) if self.chance(0.5) else tests)

    def _declare_set(self):
        universe = sorted({self.number() for _ in range(self.rng.randint(0, 3))})
        required = universe[: self.chance(0.2)]
        self.sets.append(self.model.set_variable(universe, f"s{len(self.sets)}", required))
        self.candidates |= {x.name: list(x.domain) for x in self.sets[-1].members.values()}

    def size(self, usual=4):
        """Of a list."""
        return self.rng.randint(0, 1) if self.chance(0.1) else self.rng.randint(2, usual)

    def factor(self):
        """A length, a weight or a count."""
        if self.chance(self.oddness / 8):
            return self.rng.choice(LARGE_NUMBERS) * self.rng.choice([1, 1, -1])
        return self.rng.randint(-2 if self.chance(self.oddness) else 0, 3)

    def number(self):
        """One that a variable is likely to take."""
        return self.origin + self.rng.randint(-1, 4) if self.chance(0.7) else self.factor()

    def numbers(self, count=None):
        return [self.number() for _ in range(self.size() if count is None else count)]

    def factors(self, count):
        return [self.factor() for _ in range(count)]

    def variable(self):
        return self.rng.choice(self.variables)

    def scope(self, count):
        """Different variables, as far as they go, and now and then a repeat."""
        listed = self.rng.sample(self.variables, min(count, len(self.variables)))
        listed += [self.variable() for _ in range(count - len(listed))]
        return [self.variable() if self.chance(self.oddness / 2) else x for x in listed]

    def terms(self, count=None):
        scope = self.scope(self.size(5) if count is None else count)
        return [self.term(1) if self.chance(self.oddness) else x for x in scope]

    def rows(self, count, length):
        terms = self.terms(count * length)
        return [terms[i * length : (i + 1) * length] for i in range(count)]

    def amount(self):
        return self.term(self.chance(self.oddness)) if self.chance(0.35) else self.factor()

    def amounts(self, count):
        return [self.amount() for _ in range(count)]

    def flags(self, count):
        """Terms that are mostly within 0 and 1."""
        plain = [x for x in self.variables if set(self.candidates[x.name]) <= {0, 1}]
        self.rng.shuffle(plain)
        return [
            plain.pop() if plain else self.test(0) if self.chance(0.8) else self.amount()
            for _ in range(count)
        ]

    def term(self, depth):
        if not depth or self.chance(0.2):
            return self.variable() if self.chance(0.8) else self.number()
        return self.expression(depth)

    def expression(self, depth):
        rng = self.rng

        def one():
            return self.term(depth - 1)

        def some(least=1):
            return [one() for _ in range(max(least, self.size()))]

        def call(names, operands):
            return Call(rng.choice(names.split()), operands)

        forms = [
            lambda: self.variable() + self.factor(),
            lambda: self.variable() - self.origin,
            lambda: rng.choice(ARITHMETIC)(*rng.sample([self.variable(), one()], 2)),
            lambda: call("add sub mul div mod dist", [one(), one()]),
            lambda: call("neg abs sqr", [one()]),
            lambda: call("add mul", some(2)),
            lambda: call("pow", [one(), self.amount()]),
            lambda: csplab.total(self.factor() * each for each in some(0)),
            lambda: csplab.total(a * b for a, b in zip(*[iter(self.flags(4))] * 2, strict=True)),
            lambda: rng.choice([csplab.minimum, csplab.maximum, csplab.n_values])(some()),
            lambda: csplab.count(some(0), self.numbers() if self.chance(0.6) else one()),
            lambda: csplab.if_then_else(self.test(depth - 1), one(), one()),
            lambda: csplab.element(some() if self.chance(0.7) else self.numbers(3), one()),
            lambda: csplab.element(self.rows(2, 2), one(), one()),
            lambda: self.test(depth - 1),
        ]
        return rng.choice(forms + [lambda: self.set().size()] * len(self.sets))()

    def test(self, depth):
        rng = self.rng

        def some(least):
            return [self.test(depth - 1) for _ in range(max(least, self.size(3)))]

        def compared(left, right):
            return Call(rng.choice([*ORDERS, "eq", "eq", "ne"]), [left, right])

        forms = [lambda: compared(self.term(depth), self.term(depth))] * 3 + [
            lambda: compared(self.term(depth), self.amount()),
            lambda: compared(self.variable(), self.number()),
            lambda: Call(rng.choice(["in", "notin"]), [self.term(depth), *self.numbers()]),
            lambda: self.variable().among(self.terms()),
            lambda: Call(rng.choice(["eq", "ne"]), self.terms(3)),
        ]
        if depth:
            forms += [
                lambda: rng.choice([csplab.all_of, csplab.any_of])(some(0)),
                lambda: Call(rng.choice(["xor", "iff", "or"]), some(2)),
                lambda: self.test(depth - 1).implies(self.test(depth - 1)),
                lambda: ~self.test(depth - 1),
                lambda: self.variable() == self.test(depth - 1),
            ]
        if self.sets:
            compare = getattr(operator, rng.choice([*ORDERS, "eq", "ne"]))
            forms += [
                lambda: self.set().has(self.term(depth)),
                lambda: self.set().isdisjoint(self.set()),
                lambda: compare(self.set(), self.set()),
            ] * 2
        return rng.choice(forms)()

    def set(self):
        if not self.sets:
            return self.model.set_variable([], f"empty{self.rng.getrandbits(30)}")
        first, second = self.rng.choices(self.sets, k=2)
        combine = self.rng.choice([operator.and_, operator.or_, operator.sub])
        other = second if self.chance(0.7) else set(self.numbers())
        return first if self.chance(0.6) else combine(first, other)
