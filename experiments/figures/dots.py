"""A metric for each instance, with a dot for each algorithm."""

import functools
import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import seaborn
from matplotlib.axes import Axes
from matplotlib.figure import SubFigure
from matplotlib.lines import Line2D

from csplab.experiments.analysis.layout import Panel
from csplab.experiments.analysis.results import Shown, grouped, having
from csplab.experiments.analysis.statistics import Estimate
from csplab.experiments.figures.canvas import Canvas, Drawer, axis_label, set_scale
from csplab.experiments.figures.style import GREY, literal

_MOST_NAMED = 30  # with more instances, each algorithm gets one row of dots


def _row(cell: Shown) -> tuple[str, str]:
    return cell.place.part, cell.instance.text


def _ratio(cell: Shown, base: Shown | None, metric: str) -> Estimate:
    """Of the means; open if either is."""
    own = cell.estimate(metric)
    under = base.estimate(metric).value if base else math.nan
    if math.isnan(own.value) or not 0 < under < math.inf:
        return Estimate(0, math.inf) if base and under != 0 else Estimate(math.nan, math.nan)
    return Estimate(own.value / under, own.value / under)


def _ring_the_proved(
    axes: Axes, rows: Iterable[Sequence[Shown]], heights: Sequence[Iterable[float]], canvas: Canvas
) -> None:
    points = [
        (cell.estimate("objective").value, y)
        for cells, ys in zip(rows, heights, strict=True)
        for cell, y in zip(cells, ys, strict=True)
        if not cell.cut_short
    ]
    if points:
        ring: Any = {"marker": "o", "ms": 12, "mec": GREY, "mfc": "none", "ls": "none"}
        (canvas.keys["Proved optimal"],) = axes.plot(*zip(*points, strict=True), **ring)


def _draw(panel: Panel, cells: Sequence[Shown], canvas: Canvas, into: SubFigure) -> None:
    axes, rows = into.add_subplot(title=literal(panel.title, 64)), grouped(cells, _row)
    by_algorithm = grouped(cells, lambda cell: cell.algorithm.text)
    bases = {_row(c): c for c in cells if panel.relative_to in (c.algorithm.base, c.algorithm.text)}
    heights, is_named = {row: i for i, row in enumerate(rows)}, len(rows) <= _MOST_NAMED
    series = []
    for number, (name, own) in enumerate(by_algorithm.items()):
        found = [_ratio(c, bases.get(_row(c)), panel.y) if bases else c.shown(panel.y) for c in own]
        y = np.array([heights[_row(cell)] for cell in own], float)
        if is_named:
            y += 0.7 * ((number + 0.5) / len(by_algorithm) - 0.5)
        else:
            y = number + 0.7 * (y / len(rows) - 0.5)
        values = np.array([each.value for each in found], float)
        series.append((canvas.look(name, has_line=False), y, values, found))
    for look, y, values, _ in series:
        if (shown := np.isfinite(values)).any():
            size = 56 if len(rows) < 15 else 38 if is_named else 10
            marks = {"color": look.colour, "marker": look.marker, "s": size, "linewidth": 0}
            seaborn.scatterplot(x=values[shown], y=y[shown], zorder=3, ax=axes, **marks)  # type: ignore[arg-type]
    set_scale(axes, "x", [v for _, _, values, _ in series for v in values], is_log=bool(panel.log))
    axes.autoscale_view()
    left, right = axes.get_xlim()
    if bases:  # so that a trifle does not fill the panel
        axes.set_xlim(min(left, 0.95), max(right, 1.05))
    elif axes.get_xscale() != "linear":
        axes.set_xlim(left, right)  # an interval may reach far below the data
    if panel.y == "objective" and not bases:
        _ring_the_proved(axes, by_algorithm.values(), [y for _, y, *_ in series], canvas)
    for look, y, _, found in series if is_named else []:
        for height, each in zip(y, found, strict=True):
            low, high = (
                (each.low, each.high) if each.least == each.most else (each.least, each.most)
            )
            if low < high < math.inf:
                axes.hlines(height, max(low, axes.get_xlim()[0]), high, color=look.colour, lw=1.2)
                meaning = "95% interval" if each.least == each.most else "Bounds, at a limit"
                canvas.keys.setdefault(meaning, Line2D([], [], color=GREY, lw=1.2))
    names = [literal(text) for _, text in rows] if is_named else [look.label for look, *_ in series]
    axes.set_yticks(range(len(names)), names, fontsize=10 if len(names) < 18 else 8)
    axes.set_ylim(len(names) - 0.5, -0.5)
    axes.grid(False, axis="y")
    for stripe in range(0, len(names), 2):
        axes.axhspan(stripe - 0.5, stripe + 0.5, color="0.965", lw=0, zorder=0)
    label = axis_label(panel.y, cells)
    if bases:
        axes.axvline(1, color=GREY, lw=1)
        label = (
            f"{label.partition(' (')[0]}, relative to {literal(next(iter(bases.values())).label)}"
        )
    axes.set(xlabel=label, ylabel="" if is_named else f"Each of {len(rows):,} instances")
    is_open = [(look, y[[math.isinf(e.most) for e in found]]) for look, y, _, found in series]
    canvas.mark_cut_short(axes, "x", is_open)  # type: ignore[arg-type]


def dots(panel: Panel, cells: Sequence[Shown], canvas: Canvas) -> list[Drawer]:
    cells = [cell for cell in having(cells, panel.y) if cell.is_attempted]
    return [functools.partial(_draw, panel, cells, canvas)] if cells else []
