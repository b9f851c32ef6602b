"""Gives each algorithm a colour and a marker, for figures and for the dashboard."""

import zlib
from collections.abc import Iterable

from csplab.consistency.registry import ALGORITHMS

# The clearest of seaborn's colour-blind palette, and then darker ones, mostly Paul Tol's.
_COLOURS = """#0173b2 #de8f05 #029e73 #d55e00 #cc78bc #56b4e9 #262626 #6b3e10 #332288 #882255
#999933 #737373 #117733""".split()  # noqa: SIM905
_MARKERS = "os^DvX<>P*dphH"  # more than the colours, so that the pairs do not repeat
_PLAIN_MARKERS = 9  # the others look much like these, so they are used last


def _rank(name: str) -> int:
    if name in ALGORITHMS:
        return list(ALGORITHMS).index(name)
    return len(ALGORITHMS) + zlib.crc32(name.encode(errors="replace")) % 100


def colours_and_markers(names: Iterable[str]) -> dict[str, tuple[str, str]]:
    """An algorithm gives up its usual ones only where another of the study has them."""
    found, colours, markers = {}, [0] * len(_COLOURS), [0] * len(_MARKERS)
    for name in sorted(dict.fromkeys(names), key=_rank):
        picks = []
        for uses, usual in (colours, len(_COLOURS)), (markers, _PLAIN_MARKERS):
            picks.append(min([_rank(name) % usual, *range(len(uses))], key=uses.__getitem__))
            uses[picks[-1]] += 1
        found[name] = _COLOURS[picks[0]], _MARKERS[picks[1]]
    return found
