"""Random networks of tables of any arity."""

import math

import numpy as np

from csplab.generators.options import Checks
from csplab.generators.sampling import Stream
from csplab.model.model import Model
from csplab.model.operators import LARGEST
from csplab.model.tables import Table, Tuples

MOST_ARITY = 32


def random_tables(*, r: int, n: int, d: int, e: int, tightness: float, seed: int = 0) -> Model:
    """Random network of e tables, each on r of n variables.

    The scopes are different sets. Each table forbids round(tightness · d^r) tuples over 0..d-1,
    and lists those or the others, whichever are fewer.

    >>> random_tables(r=6, n=20, d=6, e=32, tightness=0.55)
    <Model: 20 variables, 32 constraints>
    """
    check = Checks("random-tables")
    r, d = check.whole("r", r, 1, MOST_ARITY), check.whole("d", d, 1)
    n, seed = check.whole("n", n, r), check.seed(seed)
    e = check.whole("e", e, 0, min(math.comb(n, r), LARGEST))
    if d**r > LARGEST:
        check.refuse(f"d = {d} and r = {r} give more than 2^61 tuples")
    forbidden = check.share("tightness", tightness, d**r)
    listed = min(forbidden, d**r - forbidden)
    check.room(n + e, (e + 4) * listed * r * 8 if e else 0, r=r, n=n, d=d, e=e)

    model, graph, tuples = Model(), Stream(seed, 0), Stream(seed, 1)
    x = model.array(n, range(d))
    scopes: set[tuple[int, ...]] = set()
    while len(scopes) < e:
        scopes.add(tuple(sorted(graph.sample(n, r))))
    for scope in sorted(scopes):
        numbers = np.sort(np.array(tuples.sample(d**r, listed), np.int64))
        rows = Tuples(np.column_stack(np.unravel_index(numbers, (d,) * r)))
        model.add(Table([x[i] for i in scope], rows, conflicts=listed < d**r - forbidden))
    return model
