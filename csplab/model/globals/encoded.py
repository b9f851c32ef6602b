"""What the constraints that are propagated as slides share."""

import abc
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, TypeAlias

from csplab.model.constraints import Constraint
from csplab.model.expressions import Call, Term, Variable, bounds_of
from csplab.model.functions import maximum, minimum, total
from csplab.model.globals.base import Global, one_of, terms_of

Chain: TypeAlias = list[Constraint]  # in the order of the windows; propagated as a whole


@dataclass(frozen=True)
class Workshop:
    """Makes the variables that an encoding adds."""

    counter: Callable[[range], Variable]  # one that only its own chain mentions
    variable: Callable[[Term], Variable]  # one that equals a term

    def counters(self, count: int, domain: range) -> list[Variable]:
        return [self.counter(domain) for _ in range(count)]

    def variables(self, terms: Iterable[Term]) -> list[Variable]:
        return list(map(self.variable, terms))

    def clamped(self, term: Term, low: int, high: int) -> Variable:
        """The same within some bounds. A term that can lie far outside stops just beyond them."""
        least, most = bounds_of(term)
        is_near = most - least <= max(high - low + 2, 2**10)
        return self.variable(term if is_near else minimum(maximum(term, low - 1), high + 1))


class Encoded(Constraint):
    """A constraint that is propagated as a slide."""

    name: ClassVar[str]
    propagation: str

    def choose(self, propagation: str) -> None:
        self.propagation = one_of("propagation", propagation, ("gac", "decomposition"))

    @abc.abstractmethod
    def encoding(self, make: Workshop) -> Chain: ...

    def decomposition(self, make: Workshop) -> Iterable[Constraint]:
        """The windows one by one. Here the terms must determine the counters."""
        return self.encoding(make)

    def beside(self) -> Sequence[Constraint]:
        """The parts that are constraints of their own."""
        return ()

    def pieces(self) -> Sequence["Encoded"]:
        """Smaller slides that say the same, for when this one is too large."""
        return ()


def looked_up(x: Term, table: Mapping[int, int], default: int) -> Term:
    """`table.get(x, default)`, as a term."""
    return total(default, (Call("eq", [x, v]) * (entry - default) for v, entry in table.items()))


class OnTerms(Encoded, Global):
    """One that takes only a list of terms."""

    def __init__(self, terms: Any, *, propagation: str = "gac") -> None:
        self.terms = terms_of(terms)
        self.choose(propagation)
