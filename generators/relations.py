"""Constraints that several families post."""

import itertools
from collections.abc import Callable, Iterable, Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from csplab.generators.options import Checks
from csplab.generators.sampling import Stream
from csplab.model.expressions import Expression, Variable
from csplab.model.globals.comparison import AllDifferent
from csplab.model.matrices import Matrix

Scope = tuple[Variable, Variable]
CERTAIN = 2**62  # a chance is a whole number of parts in so many
_PAIRS_AT_ONCE = 2**15  # their keys fit in the processor's cache


def all_different(variables: Iterable[Variable]) -> Iterator[Expression]:
    return (x != y for x, y in itertools.combinations(variables, 2))


def different_by(check: Checks, distinct: str, variables: Sequence[Variable]) -> AllDifferent:
    """An allDifferent that is propagated as the option `distinct` says."""
    check.one_of("distinct", distinct, ("gac", "bounds", "clique"))
    check.room(2 * len(variables) ** 2 if distinct == "clique" else 0, variables=len(variables))
    return AllDifferent(variables, propagation=distinct)


def scopes_of(array: Iterable[Variable], edges: Iterable[tuple[int, int]]) -> list[Scope]:
    x = list(array)
    return [(x[i], x[j]) for i, j in edges]


def matrix_bytes(constraints: int, d: int) -> int:
    """The memory that random constraints take, with the working space to draw one."""
    return (constraints + 32) * d * d if constraints else 0


def _matrices(
    scopes: Sequence[Scope], draw: Callable[[Sequence[Scope], int], NDArray[np.bool_]]
) -> Iterator[Matrix]:
    """`draw` gives the allowed pairs of a batch of scopes, whose domains all have d values."""
    d = len(scopes[0][0].domain) if scopes else 1
    step = max(1, _PAIRS_AT_ONCE // (d * d))
    for first in range(0, len(scopes), step):
        batch = scopes[first : first + step]
        for (x, y), allowed in zip(batch, draw(batch, d).reshape(-1, d, d), strict=True):
            yield Matrix(x, y, allowed)


def forbid_exactly(
    scopes: Sequence[Scope], forbidden: int, stream: Stream, solution: Sequence[int] = ()
) -> Iterator[Matrix]:
    """Constraints that each forbid the first pairs of a random order.

    The pair that a `solution` uses comes last. It has a value index for each variable of the model.
    """

    def draw(batch: Sequence[Scope], d: int) -> NDArray[np.bool_]:
        keys = stream.keys(len(batch), d * d)
        if forbidden == d * d:
            return np.zeros(keys.shape, np.bool_)
        if solution:
            spared = [solution[x.index] * d + solution[y.index] for x, y in batch]
            keys[np.arange(len(batch)), spared] = np.iinfo(np.uint64).max
        return keys >= np.partition(keys, forbidden, axis=1)[:, [forbidden]]

    return _matrices(scopes, draw)


def forbid_by_chance(scopes: Sequence[Scope], chance: int, stream: Stream) -> Iterator[Matrix]:
    """Constraints that forbid each pair independently, with probability chance / CERTAIN."""
    return _matrices(scopes, lambda batch, d: stream.below(CERTAIN, len(batch) * d * d) >= chance)
