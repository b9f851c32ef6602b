"""Composed random networks, with the proportions of the solver competitions' files."""

from csplab.generators.options import Checks
from csplab.generators.relations import forbid_exactly, matrix_bytes, scopes_of
from csplab.generators.sampling import Stream, random_edges
from csplab.model.model import Model

_VALUES = 10
_MAIN_EDGES_PER_VARIABLE = 8
_MAIN_CONFLICTS = 15
_SATELLITE_SIZE = 8
_SATELLITE_EDGES = 22
_LINK_CONFLICTS = 5


def composed(
    *, n: int, satellites: int, links: int, satellite_tightness: float, seed: int = 0
) -> Model:
    """A loose random network with small, tight satellites linked to it.

    The main part has n variables. Each satellite has 8, and `links` loose constraints to the main
    part. All domains are 0..9.

    >>> composed(n=25, satellites=10, links=20, satellite_tightness=0.5)
    <Model: 105 variables, 620 constraints>
    """
    check = Checks("composed")
    n, seed = check.whole("n", n, 2 * _MAIN_EDGES_PER_VARIABLE + 1), check.seed(seed)
    satellites = check.whole("satellites", satellites, 0)
    links = check.whole("links", links, 0, n * _SATELLITE_SIZE)
    conflicts = check.share("satellite_tightness", satellite_tightness, _VALUES**2)
    main_edges = _MAIN_EDGES_PER_VARIABLE * n
    edges = main_edges + satellites * (_SATELLITE_EDGES + links)
    variables = n + satellites * _SATELLITE_SIZE
    check.room(
        variables + edges, matrix_bytes(edges, _VALUES), n=n, satellites=satellites, links=links
    )

    model, graphs, pairs = Model(), Stream(seed, 0), Stream(seed, 1)
    main = model.array(n, range(_VALUES), "main")
    graph = random_edges(n, main_edges, graphs, connected=False)
    model.add(forbid_exactly(scopes_of(main, graph), _MAIN_CONFLICTS, pairs))
    for number in range(satellites):
        satellite = model.array(_SATELLITE_SIZE, range(_VALUES), f"satellite[{number}]")
        graph = random_edges(_SATELLITE_SIZE, _SATELLITE_EDGES, graphs, connected=False)
        model.add(forbid_exactly(scopes_of(satellite, graph), conflicts, pairs))
        chosen = sorted(graphs.sample(n * _SATELLITE_SIZE, links))
        ends = (divmod(link, _SATELLITE_SIZE) for link in chosen)
        scopes = [(main[i], satellite[j]) for i, j in ends]
        model.add(forbid_exactly(scopes, _LINK_CONFLICTS, pairs))
    return model
