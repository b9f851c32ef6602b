"""The travelling salesman problem."""

import math
from collections.abc import Sequence

import numpy as np

from csplab.generators.options import Checks
from csplab.generators.sampling import Stream
from csplab.model.expressions import Variable
from csplab.model.functions import element, total
from csplab.model.globals.base import Decomposed
from csplab.model.globals.graphs import Circuit
from csplab.model.model import Model
from csplab.model.tables import Table, Tuples

MOST_SIDE = 10**6


def distances(cities: int, side: int, seed: int) -> list[list[int]]:
    """Between uniform points of a square grid, rounded to the nearest whole number."""
    points = Stream(seed, 0).below(side + 1, 2 * cities).reshape(cities, 2).tolist()
    return [
        [(math.isqrt(4 * ((x - u) ** 2 + (y - v) ** 2)) + 1) // 2 for u, v in points]
        for x, y in points
    ]


def tsp(
    *, cities: int, side: int = 100, model: str = "circuit", bound: int = 0, seed: int = 0
) -> Model:
    """The shortest round trip through random points of a square.

    From city i the trip goes to next[i], which is leg[i] away. A `bound` asks instead for a trip
    that is no longer. The model `tables` has the form of the competition's tsp-20 files: the legs
    add up to exactly the bound, and nothing forbids subtours.

    >>> tsp(cities=10)
    <Model: 20 variables, 11 constraints>
    """
    check = Checks("tsp")
    cities, side = check.whole("cities", cities, 2), check.whole("side", side, 1, MOST_SIDE)
    check.one_of("model", model, ("circuit", "tables"))
    has_tables = model == "tables"
    bound = check.whole("bound", bound, int(has_tables), 2 * side * cities)
    check.room(cities**2, 48 * bound**2 * has_tables, cities=cities, bound=bound)
    table = distances(cities, side, check.seed(seed))

    trip = Model()
    others = [[j for j in range(cities) if j != i] for i in range(cities)]
    successor = [trip.variable(each, f"next[{i}]") for i, each in enumerate(others)]
    leg = [trip.variable([table[i][j] for j in each], f"leg[{i}]") for i, each in enumerate(others)]
    if has_tables:
        _add_tables(trip, successor, leg, table, bound)
        return trip
    trip.add(Circuit(successor))
    trip.add(leg[i] == element(table[i], successor[i]) for i in range(cities))
    if bound:
        trip.add(Decomposed(total(leg) <= bound))
    else:
        trip.minimize(total(leg))
    return trip


def _add_tables(
    trip: Model,
    successor: Sequence[Variable],
    leg: Sequence[Variable],
    table: Sequence[Sequence[int]],
    bound: int,
) -> None:
    """so_far[i] is the sum of leg[0] to leg[i + 1]."""
    cities = len(successor)
    equal = Tuples.of([(j, j) for j in range(cities)], 2)
    for i, x in enumerate(successor):
        trip.add(Table([x, leg[i]], [(j, table[i][j]) for j in x.domain]))
        trip.add(Table([x, y], equal, conflicts=True) for y in successor[i + 1 :])
    first, result = np.triu_indices(bound + 1)
    addition = Tuples(np.column_stack([first, result - first, result]).astype(np.int64))
    before = leg[0]
    for i in range(cities - 1):
        after = trip.variable(range(bound + 1) if i < cities - 2 else [bound], f"so_far[{i}]")
        trip.add(Table([before, leg[i + 1], after], addition))
        before = after
