"""Each algorithm's label, colour, marker and kind of line."""

import itertools
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from csplab.experiments.palette import colours_and_markers

_LINES = "-", (0, (5, 1.5)), (0, (5, 1.2, 1, 1.2)), (0, (2, 1))
GREY = "#595959"


@dataclass(frozen=True)
class Look:
    label: str
    colour: str
    marker: str
    line: Any


def looks(labels: Mapping[str, str]) -> dict[str, Look]:
    """By algorithm."""
    given = colours_and_markers(labels)
    lines = dict(zip(given, itertools.cycle(_LINES)))
    return {name: Look(label, *given[name], lines[name]) for name, label in labels.items()}
