"""Exceptionally hard instances: a small unsatisfiable core hidden in an easy 3-SAT formula."""

import functools
import itertools
import operator
from collections import Counter, defaultdict

import numpy as np
from numpy.typing import NDArray

from csplab.generators.options import Checks
from csplab.generators.sampling import Stream, even_sets
from csplab.model.matrices import Matrix
from csplab.model.model import Model

Clause = dict[int, bool]  # three Boolean variables, each with the value that satisfies the clause
_CORE_VARIABLES = 10
_CORE_CLAUSES = 40  # before it is made minimal
_MOST_CORE_USES = 10  # of one variable, so that it stands out from no other at 3.5 clauses each
_VALUES = range(1, 8)


def _even_clauses(count: int, uses: list[int], stream: Stream) -> list[Clause]:
    """Clauses with random signs, after which all variables occur about equally often."""
    return [
        {variable: stream.choice((False, True)) for variable in stream.shuffled(triple)}
        for triple in even_sets([3] * count, uses, stream)
    ]


def _uses(clauses: list[Clause], variables: int) -> list[int]:
    counts = Counter(itertools.chain(*clauses))
    return [counts[variable] for variable in range(variables)]


@functools.cache
def _assignments(variable: int, value: bool) -> int:
    """The assignments to the core's variables in which one has this value, as bits."""
    return sum(1 << each for each in range(2**_CORE_VARIABLES) if each >> variable & 1 == value)


def _is_satisfiable(clauses: list[Clause]) -> bool:
    models = -1
    for clause in clauses:
        models &= functools.reduce(operator.or_, itertools.starmap(_assignments, clause.items()))
    return models != 0


def _core(stream: Stream) -> list[Clause]:
    """An unsatisfiable formula that is satisfiable without any one of its clauses."""
    while True:
        core = _even_clauses(_CORE_CLAUSES, [0] * _CORE_VARIABLES, stream)
        if _is_satisfiable(core):
            continue
        for place in reversed(range(len(core))):
            if not _is_satisfiable(core[:place] + core[place + 1 :]):
                del core[place]
        if max(_uses(core, _CORE_VARIABLES)) <= _MOST_CORE_USES:
            return core


@functools.cache
def _agreement(shared: tuple[tuple[int, int, bool], ...]) -> NDArray[np.bool_]:
    """Two clauses' relation, given each common variable's places and whether its signs differ."""
    is_true = np.array(_VALUES) >> np.array([[2], [1], [0]]) & 1 == 1
    agrees = [(is_true[a, :, None] ^ is_true[b]) == differ for a, b, differ in shared]
    return np.asarray(np.all(agrees, axis=0))


def ehi(*, variables: int, clauses: int, seed: int = 0) -> Model:
    """Dual encoding of an easy random 3-SAT formula that hides a small unsatisfiable core.

    `variables` and `clauses` are the formula's. Each clause is a variable over 1..7, whose bits
    say which literals are true. Two clauses must agree on the Boolean variables that they share.

    >>> len(ehi(variables=85, clauses=297).variables)
    297
    """
    check = Checks("ehi")
    variables = check.whole("variables", variables, _CORE_VARIABLES)
    clauses, seed = check.whole("clauses", clauses, _CORE_CLAUSES), check.seed(seed)
    edges = min(clauses**2 // 2, 9 * clauses**2 // (2 * variables))
    check.room(variables + 2 * clauses + edges, variables=variables, clauses=clauses)

    formula = _core(Stream(seed, 0))
    formula += _even_clauses(clauses - len(formula), _uses(formula, variables), Stream(seed, 1))
    occurrences = defaultdict(list)
    for number, clause in enumerate(formula):
        for place, (variable, sign) in enumerate(clause.items()):
            occurrences[variable].append((number, place, sign))
    shared = defaultdict(list)
    for listed in occurrences.values():
        for (i, a, first_sign), (j, b, second_sign) in itertools.combinations(listed, 2):
            shared[i, j].append((a, b, first_sign != second_sign))

    model = Model()
    x = model.array(clauses, _VALUES, "clause")
    model.add(Matrix(x[i], x[j], _agreement(tuple(shared[i, j]))) for i, j in sorted(shared))
    return model
