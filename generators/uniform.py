"""What models B and D share: a uniform graph with an exact number of constraints."""

import math

from csplab.generators.options import Checks
from csplab.generators.relations import Scope, matrix_bytes, scopes_of
from csplab.generators.sampling import Stream, random_edges
from csplab.model.model import Model


def uniform_scopes(
    check: Checks, n: int, d: int, density: float, seed: int, connected: bool
) -> tuple[Model, list[Scope]]:
    """A model with its variables, and the pairs of them to constrain."""
    n, seed = check.whole("n", n, 1), check.seed(seed)
    edges = check.share("density", density, math.comb(n, 2))
    if check.flag("connected", connected) and edges < n - 1:
        check.refuse(
            f"connecting {n} variables takes {n - 1} constraints, "
            f"and density {density} gives {edges}"
        )
    check.room(n + edges, matrix_bytes(edges, d), n=n, d=d, density=density)
    model = Model()
    graph = random_edges(n, edges, Stream(seed, 0), connected=connected)
    return model, scopes_of(model.array(n, range(d)), graph)
