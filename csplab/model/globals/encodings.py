"""Global constraints as slides with counters (Bessiere, Hebrard, Hnich, Kiziltan and Walsh 2006).

`accepts` is the definition of each, and shares nothing with its encoding.
"""

import itertools
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from csplab.errors import InputError
from csplab.model.constraints import Constraint, Intension
from csplab.model.expressions import Call, Term, Variable, as_term, bounds_of, brief, flag, whole
from csplab.model.functions import all_of, any_of, count, if_then_else, maximum, minimum, total
from csplab.model.globals import comparison
from csplab.model.globals.base import (
    Decomposed,
    Global,
    ValueOf,
    demand_same_length,
    numbers_of,
    rows_of,
    terms_of,
)
from csplab.model.globals.cardinality import Cardinality
from csplab.model.globals.slides import Chain, Encoded, SlideOr, Workshop
from csplab.model.globals.windows import demand_window, sequence_of, slid
from csplab.model.sets import SetExpression


def _looked_up(x: Term, table: Mapping[int, int], default: int) -> Term:
    return total(default, (Call("eq", [x, v]) * (entry - default) for v, entry in table.items()))


def _items_of(what: str, given: Any) -> tuple[tuple[int, Any], ...]:
    if not isinstance(given, Mapping):
        raise InputError(f"{what} takes a dict with values as its keys, not {brief(given)}")
    return tuple((whole(value), entry) for value, entry in given.items())


def _set_of(given: object) -> SetExpression:
    if not isinstance(given, SetExpression):
        raise InputError(f"expected a set variable, not {brief(given)}")
    return given


class AmongSeq(Encoded, Global):
    """Of any `width` consecutive terms, from `least` to `most` take one of the values."""

    name = "amongSeq"

    def __init__(
        self,
        terms: Any,
        values: Any,
        *,
        width: int,
        least: int = 0,
        most: int | None = None,
        propagation: str = "gac",
    ) -> None:
        self.terms, self.values, self.width = terms_of(terms), numbers_of(values), whole(width)
        self.least, self.most = whole(least), self.width if most is None else whole(most)
        demand_window(self.width, len(self.terms))
        if self.least > min(self.most, self.width) or self.most < 0:
            raise InputError(f"no window of {width} has at least {least} and at most {self.most}")
        self.choose(propagation)
        if self.least <= 0 or self.most >= self.width:  # monotone, so Theorem 3 gives GAC
            self.choose("decomposition")

    def accepts(self, value: ValueOf) -> bool:
        flags = [value(x) in self.values for x in self.terms]
        starts = range(len(flags) - self.width + 1)
        return all(self.least <= sum(flags[i : i + self.width]) <= self.most for i in starts)

    def _bounded(self, taken: Term) -> Sequence[Term]:
        lower = [taken >= self.least] * (self.least > 0)
        return lower + [taken <= self.most] * (self.most < self.width)

    def encoding(self, make: Workshop) -> Chain:
        flags = make.variables(x.among(self.values) for x in make.variables(self.terms))
        return slid(lambda *window: self._bounded(total(window)), flags, width=self.width)

    def decomposition(self, make: Workshop) -> Iterable[Constraint]:
        def rule(*window: Term) -> Iterable[Constraint]:
            return map(Decomposed, self._bounded(count(window, self.values)))

        terms = make.variables(self.terms)
        if len(set(terms)) < len(terms):  # a count would not reach GAC on its window
            return super().decomposition(make)
        return slid(rule, terms, width=self.width)


class Gsc(AmongSeq):
    """`AmongSeq`, and each key of `occurs` is taken that often: a number, a range or a term."""

    name = "gsc"

    def __init__(
        self,
        terms: Any,
        values: Any,
        *,
        width: int,
        least: int = 0,
        most: int | None = None,
        occurs: Mapping[int, "Term | range"],
        propagation: str = "gac",
    ) -> None:
        super().__init__(
            terms, values, width=width, least=least, most=most, propagation=propagation
        )
        items = _items_of("occurs", occurs)
        counting = Cardinality(self.terms, [v for v, _ in items], [n for _, n in items])
        self.counted, self.occurs = counting.values, counting.occurs

    def beside(self) -> Sequence[Cardinality]:
        return [Cardinality(self.terms, self.counted, self.occurs)]

    def accepts(self, value: ValueOf) -> bool:
        return super().accepts(value) and self.beside()[0].accepts(value)


class Lex(Encoded, comparison.Lex):
    """`csplab.Lex`, with a counter that says whether two rows are ordered yet."""

    def __init__(self, rows: Any, operator: str = "le", *, propagation: str = "gac") -> None:
        super().__init__(rows, operator)
        self.choose(propagation)

    def beside(self) -> Sequence[Constraint]:
        pairs = itertools.pairwise(self.rows if len(self.rows) > 2 else ())
        return [Lex(pair, self.operator, propagation=self.propagation) for pair in pairs]

    def encoding(self, make: Workshop) -> Chain:
        def rule(x: Variable, y: Variable, before: Term, after: Variable) -> Term:
            return (after == before | (x < y)) & (before | (x <= y))

        if len(self.rows) != 2:
            return []
        first, second = map(make.variables, self.rows[:: 1 if self.operator[0] == "l" else -1])
        ordered: list[Term] = [0, *make.counters(len(first), range(2))]
        strictly = [Intension(ordered[-1])] * (self.operator in ("lt", "gt"))
        return [*slid(rule, first, second, ordered, width=(1, 1, 2)), *strictly]


class SetPrecedence(Lex):
    """Of any two of `values`, the earlier is in the first set that has just one of them."""

    name = "setPrecedence"

    def __init__(self, sets: Any, values: Any = None, *, propagation: str = "gac") -> None:
        listed = list(map(_set_of, sequence_of(sets)))
        universe = sorted({v for each in listed for v in each.members})
        ordered = universe if values is None else numbers_of(values)
        if len(set(ordered)) < len(ordered):
            raise InputError(f"the values of a precedence must differ: {brief(ordered)}")
        rows = [[each.members.get(v, 0) for each in listed] for v in ordered]
        super().__init__(rows, "ge", propagation=propagation)


class Precedence(Encoded, comparison.Precedence):
    """`csplab.Precedence`, with a counter of the values that have been met."""

    def __init__(
        self, terms: Any, values: Any = None, *, covered: bool = False, propagation: str = "gac"
    ) -> None:
        super().__init__(terms, values, covered=covered)
        self.choose(propagation)

    def encoding(self, make: Workshop) -> Chain:
        reached, beyond = self.values[: len(self.terms)], self.values[len(self.terms) :]
        ranks = {v: rank for rank, v in enumerate(reached, 1)}

        def rule(x: Variable, before: Term, after: Variable) -> Term:
            rank = _looked_up(x, ranks, 0)
            if beyond:  # too few terms precede these; a range of them is all the larger values
                is_beyond = x >= beyond[0] if isinstance(beyond, range) else x.among(beyond)
                rank += is_beyond * (len(ranks) + 2)
            return (after == maximum(before, rank)) & (after <= before + 1)

        met: list[Term] = [0, *make.counters(len(self.terms), range(len(ranks) + 1))]
        covering = [Intension(Call("eq", [met[-1], len(self.values)]))] * self.covered
        return [*slid(rule, make.variables(self.terms), met, width=(1, 2)), *covering]


class _OnTerms(Encoded, Global):
    def __init__(self, terms: Any, *, propagation: str = "gac") -> None:
        self.terms = terms_of(terms)
        self.choose(propagation)


class Contiguity(_OnTerms):
    """Each term is 0 or 1, and the ones are consecutive."""

    name = "contiguity"

    def accepts(self, value: ValueOf) -> bool:
        runs = [v for v, _ in itertools.groupby(map(value, self.terms))]
        return set(runs) <= {0, 1} and runs.count(1) <= 1

    def encoding(self, make: Workshop) -> Chain:
        def rule(x: Variable, before: Term, after: Variable) -> Term:
            return (after == before + (x != before % 2)) & x.among((0, 1))

        changes: list[Term] = [0, *make.counters(len(self.terms), range(3))]
        return slid(rule, [make.clamped(x, 0, 1) for x in self.terms], changes, width=(1, 2))


class NotAllEqual(_OnTerms):
    """Some two terms differ: SLIDEOR of ≠."""

    name = "notAllEqual"

    def accepts(self, value: ValueOf) -> bool:
        return len(set(map(value, self.terms))) > 1

    def encoding(self, make: Workshop) -> Chain:
        terms = list(dict.fromkeys(make.variables(self.terms)))
        if len(terms) < 2:
            return [Intension(0)]
        return SlideOr(terms, rule=lambda x, y: x != y).encoding(make)


class Stretch(Encoded, Global):
    """A stretch is a longest run of one value. It has at least `shortest[value]` terms and at most
    `longest[value]`, where those are given, and each two in a row are a pair in `patterns`.

    If `circular`, the sequence repeats, so a constant one is a single stretch without end.
    """

    name = "stretch"

    def __init__(
        self,
        terms: Any,
        *,
        shortest: Mapping[int, int] | None = None,
        longest: Mapping[int, int] | None = None,
        patterns: Iterable[tuple[int, int]] | None = None,
        circular: bool = False,
        propagation: str = "gac",
    ) -> None:
        self.terms, self.circular = terms_of(terms), flag("circular", circular)
        self.shortest, self.longest = (
            tuple((v, whole(n)) for v, n in _items_of(what, {} if given is None else given))
            for what, given in (("shortest", shortest), ("longest", longest))
        )
        for v, most in self.longest:
            if most < (least := max(1, dict(self.shortest).get(v, 1))):
                raise InputError(f"no stretch of {v} has at least {least} terms and at most {most}")
        self.patterns = None if patterns is None else tuple(map(numbers_of, rows_of(patterns)))
        if self.patterns and len(self.patterns[0]) != 2:
            raise InputError(f"a pattern is a pair of values, not {self.patterns[0]}")
        self.choose(propagation)

    def accepts(self, value: ValueOf) -> bool:
        shortest, longest = dict(self.shortest), dict(self.longest)
        runs = [(v, len(list(run))) for v, run in itertools.groupby(map(value, self.terms))]
        if self.circular and len(runs) == 1:
            return runs[0][0] not in longest
        if self.circular and runs and runs[0][0] == runs[-1][0]:
            runs[0] = runs[0][0], runs[0][1] + runs.pop()[1]
        order = [v for v, _ in runs + runs[: self.circular]]
        return all(shortest.get(v, 1) <= n <= longest.get(v, n) for v, n in runs) and (
            self.patterns is None or set(itertools.pairwise(order)) <= set(self.patterns)
        )

    def encoding(self, make: Workshop) -> Chain:
        """A counter is the length of the stretch so far. Without a longest, it stops growing."""
        if not (terms := make.variables(self.terms)):
            return []
        shortest = {v: min(max(n, 1), len(terms) + 1) for v, n in self.shortest}
        tops = shortest | {v: min(n, len(terms)) for v, n in self.longest}
        bounded = [v for v, _ in self.longest]

        def is_long_enough(x: Variable, length: Term) -> Term:
            return _looked_up(x, shortest, 1) <= length

        def rule(x: Variable, y: Variable, before: Term, after: Variable) -> Term:
            top = _looked_up(y, tops, 1)
            grown = minimum(before + 1, top + y.among(bounded))
            may_change = is_long_enough(x, before) & self._may_follow(x, y)
            return all_of(
                after == if_then_else(x == y, grown, 1), after <= top, (x == y) | may_change
            )

        domain = range(1, max(tops.values(), default=1) + 1)
        first = make.counter(domain) if self.circular else 1
        lengths = [first, *make.counters(len(terms) - 1, domain)]
        ending = [] if self.circular else [Intension(is_long_enough(terms[-1], lengths[-1]))]
        return [*slid(rule, terms, lengths, width=2, circular=self.circular), *ending]

    def _may_follow(self, x: Variable, y: Variable) -> Term:
        if self.patterns is None:
            return 1
        firsts = itertools.groupby(sorted(self.patterns), lambda pair: pair[0])
        return any_of((x == v) & y.among(w for _, w in pairs) for v, pairs in firsts)


class Element(Encoded, Global):
    """terms[index] is `result`, counting from 0."""

    name = "element"

    def __init__(self, terms: Any, index: Term, result: Term, *, propagation: str = "gac") -> None:
        self.terms, self.index, self.result = terms_of(terms), as_term(index), as_term(result)
        if not self.terms:
            raise InputError("an element needs at least one term")
        self.choose(propagation)

    def accepts(self, value: ValueOf) -> bool:
        place = value(self.index)
        return 0 <= place < len(self.terms) and value(self.terms[place]) == value(self.result)

    def encoding(self, make: Workshop) -> Chain:
        """One counter runs down from the index, and the other picks up the term at its zero."""

        def rule(x: Term, left: Variable, rest: Variable, held: Term, kept: Variable) -> Term:
            return (rest == maximum(left - 1, -1)) & (kept == if_then_else(left == 0, x, held))

        length, ends = len(self.terms), [end for x in self.terms for end in bounds_of(x)]
        low, high = min(ends), max(ends)
        ahead = [make.clamped(self.index, 0, length - 1), *make.counters(length, range(-1, length))]
        picked: list[Term] = [low, *make.counters(length, range(low, high + 1))]
        terms = [x if isinstance(x, int) else make.variable(x) for x in self.terms]
        return [
            Intension((ahead[0] >= 0) & (ahead[0] < length)),
            *slid(rule, terms, ahead, picked, width=(1, 2, 2)),
            Intension(make.clamped(self.result, low, high) == picked[-1]),
        ]


class Domain(Encoded, Global):
    """The term is one of `values`, by default 0, 1 and so on. flags[i] says if it is values[i]."""

    name = "domain"

    def __init__(
        self, term: Term, flags: Any, values: Any = None, *, propagation: str = "gac"
    ) -> None:
        self.term, self.flags = as_term(term), terms_of(flags)
        self.values = numbers_of(range(len(self.flags)) if values is None else values)
        demand_same_length("the flags and the values", self.flags, self.values)
        self.choose(propagation)

    def accepts(self, value: ValueOf) -> bool:
        wanted = [int(v == value(self.term)) for v in self.values]
        return any(wanted) and list(map(value, self.flags)) == wanted

    def encoding(self, make: Workshop) -> Chain:
        x = make.clamped(self.term, min(self.values, default=0), max(self.values, default=0))
        links = slid(lambda flag, v: flag == (x == v), make.variables(self.flags), self.values)
        return [Intension(x.among(self.values)), *links]


class LinkSetToBooleans(Encoded, Global):
    """flags[i] says if the set has values[i]. These default to the elements that it may have."""

    name = "linkSetToBooleans"

    def __init__(
        self, linked: SetExpression, flags: Any, values: Any = None, *, propagation: str = "gac"
    ) -> None:
        members, self.flags = _set_of(linked).members, terms_of(flags)
        listed = numbers_of(members.keys() if values is None else values)
        self.members = tuple(members.get(v, 0) for v in listed)
        demand_same_length("the flags and the values", self.flags, self.members)
        self.choose(propagation)

    def accepts(self, value: ValueOf) -> bool:
        return list(map(value, self.flags)) == list(map(value, self.members))

    def encoding(self, make: Workshop) -> Chain:
        return slid(lambda flag, member: flag == member, make.variables(self.flags), self.members)
