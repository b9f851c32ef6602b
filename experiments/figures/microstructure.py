"""The microstructure of a small network, before and after filtering."""

import io
import math
from collections.abc import Mapping
from pathlib import Path

import numpy as np
import seaborn
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from numpy.typing import NDArray

from csplab.experiments.figures import style, text
from csplab.experiments.places import label_of
from csplab.formats.files import write_bytes
from csplab.harness.checks import plain
from csplab.harness.plain import PlainNetwork
from csplab.model.model import Model
from csplab.results import FilterResult

_PANELS_ACROSS = 3
_KEPT, _GONE, _BOX = "#0173b2", "#d55e00", "#e8e8e8"
_LINES = {
    "Allowed pair": (_KEPT, "-", 1.0),
    "Pair removed": (_GONE, "--", 1.3),
    "Pair of a removed value": ("#bbbbbb", ":", 1.0),
    "Pair forbidden by a new constraint": ("#cc78bc", "-.", 1.0),
}
Places = dict[tuple[int, int], NDArray[np.float64]]


def _layout(model: Model) -> tuple[Places, float]:
    """Values a unit apart along the sides of a polygon, and the polygon's radius."""
    count, widest = len(model.variables), max(len(x.domain) for x in model.variables)
    radius = max(2.0, (widest + 1.5) / (2 * math.tan(math.pi / max(count, 3))))
    places = {}
    for x in model.variables:
        angle = math.pi / 2 - 2 * math.pi * x.index / count
        outward = np.array([math.cos(angle), math.sin(angle)])
        for i, a in enumerate(x.domain):
            along = (i - (len(x.domain) - 1) / 2) * np.array([outward[1], -outward[0]])
            places[x.index, a] = radius * outward + along
    return places, radius


def _curve(start: NDArray[np.float64], end: NDArray[np.float64]) -> NDArray[np.float64]:
    """Bent toward the centre, so that it does not run over the other values of its variables."""
    t = np.linspace(0, 1, 24)[:, None]
    bent: NDArray[np.float64] = (1 - t) ** 2 * start + t**2 * end
    return bent + 0.65 * t * (1 - t) * (start + end)


def _segments(
    before: PlainNetwork, after: PlainNetwork, places: Places
) -> dict[str, list[NDArray[np.float64]]]:
    allowed, removed, orphaned, added = _LINES
    segments: dict[str, list[NDArray[np.float64]]] = {kind: [] for kind in _LINES}
    own = before.pairs()
    for i, j in sorted({*own, *after.pairs()}):
        for a, b in sorted(before.between(i, j)):
            remains = a in after.domains[i] and b in after.domains[j]
            is_allowed = after.allows(i, a, j, b)
            if (i, j) in own:
                kind = orphaned if not remains else allowed if is_allowed else removed
            elif remains and not is_allowed:
                kind = added
            else:
                continue
            segments[kind].append(_curve(places[i, a], places[j, b]))
    return segments


def _draw_panel(axes: Axes, model: Model, before: PlainNetwork, after: PlainNetwork) -> set[str]:
    """Gives the kinds of line that it drew."""
    places, radius = _layout(model)
    reach = max(float(np.abs(place).max()) for place in places.values()) + 1.7
    unit = 190 / reach  # in points
    segments = _segments(before, after, places)
    for kind, (colour, dashes, width) in _LINES.items():
        axes.add_collection(LineCollection(segments[kind], colors=colour, ls=dashes, lw=width))
    for x in model.variables:
        ends = np.array([places[x.index, x.domain[0]], places[x.index, x.domain[-1]]])
        axes.plot(
            *ends.T, "o-", color=_BOX, lw=unit, ms=unit, mew=0, solid_capstyle="round", zorder=0
        )
        across, up = ends.mean(axis=0) * (1 + 1.15 / radius)
        axes.text(across, up, x.name, ha="center", va="center", fontsize=min(14, 0.7 * unit))
        for a in x.domain:
            (across, up), is_kept = places[x.index, a], a in after.domains[x.index]
            face, edge, ink = ("white", _KEPT, "black") if is_kept else (_GONE, _GONE, "white")
            axes.plot(
                across, up, "o" if is_kept else "s", ms=0.65 * unit, mfc=face, mec=edge, mew=1
            )
            size = min(13, 0.4 * unit, 0.9 * unit / len(str(a)))
            axes.text(
                across, up, str(a), ha="center", va="center_baseline", fontsize=size, color=ink
            )
    axes.set(xlim=(-reach, reach), ylim=(-reach, reach), aspect="equal")
    axes.set_axis_off()
    return {kind for kind, lines in segments.items() if lines}


def _outcome(result: FilterResult, before: PlainNetwork, after: PlainNetwork) -> str:
    if result.status == "wipeout":
        return "wipe-out"
    within = PlainNetwork(after.domains, before.relations.items())
    pairs = sum(len(allowed - after.between(*edge)) for edge, allowed in within.pairs().items())
    counts = [(result.removed, "value"), *([(pairs, "pair")] if pairs else [])]
    removed = " and ".join(f"{count} {noun}{'s' * (count != 1)}" for count, noun in counts)
    return f"{removed} removed{' at the limit' * (result.status == 'limit')}"


def figure(model: Model, results: Mapping[str, FilterResult]) -> Figure:
    """A panel for the network as declared, and one for each algorithm's result."""
    before = plain(model)
    before.domains = [set(x.domain) for x in model.variables]
    panels = {"Before": before}
    for name, result in results.items():
        after = (
            plain(result.model) if result.model else PlainNetwork([()] * len(before.domains), [])
        )
        panels[f"After {label_of(name)}: {_outcome(result, before, after)}"] = after
    down = math.ceil(len(panels) / _PANELS_ACROSS)
    across = math.ceil(len(panels) / down)
    drawing, kinds = Figure(figsize=(5.6 * across, 5.9 * down + 0.4), layout="constrained"), set()
    for number, (title, after) in enumerate(panels.items(), 1):
        kinds |= _draw_panel(
            drawing.add_subplot(down, across, number, title=title), model, before, after
        )
    keys = [
        Line2D([], [], color=colour, ls=dashes, label=kind)
        for kind, (colour, dashes, _) in _LINES.items()
        if kind in kinds
    ]
    keys.append(Line2D([], [], color=_GONE, marker="s", ls="", label="Value removed"))
    title = "Only variables that share a constraint are joined"
    drawing.legend(handles=keys, loc="outside lower center", ncols=3, title=title, frameon=False)
    text.finish(drawing)
    return drawing


def draw(model: Model, results: Mapping[str, FilterResult], path: Path) -> None:
    image = io.BytesIO()
    with style.theme(), seaborn.plotting_context("notebook"):
        figure(model, results).savefig(
            image, format=path.suffix[1:].lower(), dpi=130, bbox_inches="tight"
        )
    write_bytes(path, image.getvalue())
