"""Random choices that a seed fixes for good.

NumPy keeps only its raw bit streams the same across versions, so everything is built on those.
"""

import heapq
import math
from collections.abc import Iterable, Sequence
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

Item = TypeVar("Item")
DRAWS_BEFORE_A_TREE = 100
_MIXING = 5


class Stream:
    """One of the independent streams of a seed."""

    def __init__(self, seed: int, number: int) -> None:
        self._bits = np.random.PCG64(np.random.SeedSequence([number, seed]))

    def below(self, bound: int, count: int) -> NDArray[np.int64]:
        """Numbers from 0 to bound - 1. The bias is under bound / 2^64."""
        raw = self._bits.random_raw(count)
        if bound.bit_count() == 1:  # the same remainder, without a division
            raw &= np.uint64(bound - 1)
        else:
            raw %= np.uint64(bound)
        return raw.view(np.int64)

    def choice(self, items: Sequence[Item]) -> Item:
        return items[self._bits.random_raw() % len(items)]

    def shuffled(self, items: Iterable[Item]) -> list[Item]:
        order = list(items)
        for last in range(len(order) - 1, 0, -1):
            other = self.choice(range(last + 1))
            order[last], order[other] = order[other], order[last]
        return order

    def keys(self, rows: int, length: int) -> NDArray[np.uint64]:
        """Rows of keys that put their positions in a random order. No row has two equal keys."""
        raw = self._bits.random_raw((rows, length))
        raw &= np.uint64(2**64 - 2 ** length.bit_length())
        raw |= np.arange(length, dtype=np.uint64)
        return raw

    def permutation(self, length: int) -> NDArray[np.int64]:
        return np.argsort(self.keys(1, length)[0])

    def sample(self, bound: int, count: int) -> list[int]:
        """Distinct numbers from 0 to bound - 1, in random order."""
        if 2 * count > bound:
            chosen: list[int] = self.permutation(bound)[:count].tolist()
            return chosen
        distinct: dict[int, None] = {}
        while len(distinct) < count:
            distinct.update(dict.fromkeys(self.below(bound, count - len(distinct)).tolist()))
        return list(distinct)


def numbered_pair(number: int) -> tuple[int, int]:
    """Pairs are numbered (0, 1), (0, 2), (1, 2), (0, 3) and so on."""
    high = (1 + math.isqrt(1 + 8 * number)) // 2
    return number - math.comb(high, 2), high


def random_arcs(vertices: int, count: int, stream: Stream) -> list[tuple[int, int]]:
    """Distinct ordered pairs of distinct vertices, in lexicographic order."""
    drawn = sorted(stream.sample(vertices * (vertices - 1), count))
    return [(a, b + (b >= a)) for a, b in (divmod(each, vertices - 1) for each in drawn)]


def is_connected(vertices: int, edges: list[tuple[int, int]] | NDArray[np.int64]) -> bool:
    from scipy.sparse import coo_array, csgraph  # slow to import, and seldom needed

    ends = np.array(edges, np.int64).reshape(-1, 2).T
    graph = coo_array((np.ones(len(edges)), (ends[0], ends[1])), shape=(vertices, vertices))
    return csgraph.connected_components(graph, directed=False)[0] == 1


def random_tree(vertices: int, stream: Stream) -> list[tuple[int, int]]:
    """A uniform spanning tree, decoded from a random Prüfer sequence."""
    code = stream.below(vertices, vertices - 2).tolist()
    uses = np.bincount(code, minlength=vertices).tolist()
    leaves = [vertex for vertex in range(vertices) if not uses[vertex]]
    edges = []
    for vertex in code:
        leaf = heapq.heappop(leaves)
        edges.append((min(leaf, vertex), max(leaf, vertex)))
        uses[vertex] -= 1
        if not uses[vertex]:
            heapq.heappush(leaves, vertex)
    return [*edges, (leaves[0], leaves[1])]


def random_edges(
    vertices: int, edges: int, stream: Stream, *, connected: bool
) -> list[tuple[int, int]]:
    """A uniform graph with exactly so many edges, in lexicographic order.

    A connected one is drawn again and again. Where that keeps failing, it is a uniform spanning
    tree plus random edges, which favours the graphs that have many spanning trees.
    """
    for _ in range(DRAWS_BEFORE_A_TREE):
        drawn = list(map(numbered_pair, stream.sample(math.comb(vertices, 2), edges)))
        if not connected or is_connected(vertices, drawn):
            return sorted(drawn)
    return sorted(list(dict.fromkeys(random_tree(vertices, stream) + drawn))[:edges])


def even_sets(sizes: Sequence[int], uses: Sequence[int], stream: Stream) -> list[list[int]]:
    """Random ascending sets of the given sizes, which use the items as evenly as can be.

    Item i counts as used uses[i] times already. The sets are filled with the least used items,
    then mixed by trades: two sets pool what they do not share and deal it out again. That chain
    tends to the uniform distribution over the sets with these sizes and item counts.
    """
    items = range(len(uses))
    queue = sorted(zip(uses, stream.shuffled(items), items, strict=True))
    sets = []
    for size in sizes:
        taken = [heapq.heappop(queue) for _ in range(size)]
        sets.append({item for _, _, item in taken})
        for count, rank, item in taken:
            heapq.heappush(queue, (count + 1, rank, item))
    for _ in range(_MIXING * len(sets) * len(sets).bit_length()):
        first, second = stream.choice(sets), stream.choice(sets)
        pool, kept = stream.shuffled(sorted(first ^ second)), len(first - second)
        first &= second
        second &= first
        first.update(pool[:kept])
        second.update(pool[kept:])
    return [sorted(each) for each in sets]
