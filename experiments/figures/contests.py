"""Cactus and scatter plots: the algorithms run by run."""

import functools
import itertools
from collections.abc import Sequence

import numpy as np
import seaborn
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from csplab.experiments.analysis.contest import VIRTUAL_BEST, Contest
from csplab.experiments.analysis.layout import Panel
from csplab.experiments.analysis.results import CellRuns
from csplab.experiments.figures.canvas import (
    CUT_SHORT,
    Canvas,
    Drawer,
    axis_label,
    make_room,
    set_scale,
)
from csplab.experiments.figures.looks import GREY, Look
from csplab.experiments.figures.text import label_text


def _draw_cactus(panel: Panel, contest: Contest, axes: Axes, canvas: Canvas) -> None:
    axes.set_title(label_text(panel.title, longest=120))
    curves = [(canvas.look(name), contest.finished(name, panel.y)) for name in contest.cells]
    if len(curves) > 1:
        curves.append((Look("", "black", "", ":"), contest.virtual_best(panel.y)))
        canvas.keys[VIRTUAL_BEST.capitalize()] = Line2D([], [], color="black", ls=":")
    for look, costs in curves:
        if len(ended := np.sort(costs[np.isfinite(costs)])):
            seaborn.lineplot(
                x=np.arange(1, len(ended) + 1),
                y=ended,
                estimator=None,
                color=look.colour,
                marker=look.marker,
                markevery=list(range(len(ended) - 1, -1, -max(len(costs) // 10, 1))),
                markeredgewidth=0,
                linestyle=look.line,
                ax=axes,
            )
    set_scale(axes, "y", [each for _, costs in curves for each in costs], is_log=True)
    size = len(curves[0][1])
    axes.axvline(size, color=GREY, lw=0.6)
    axes.locator_params("x", integer=True)
    label = axis_label(panel.y, itertools.chain(*contest.cells.values()))
    axes.set(xlim=(0, size * 1.03), ylabel=label)
    axes.set_xlabel(f"Runs that end within that, of {size:,}")


def cactus(panel: Panel, cells: Sequence[CellRuns]) -> list[Drawer]:
    contest = Contest.of(cells, panel.y)
    return [Drawer(functools.partial(_draw_cactus, panel, contest))] if contest.cells else []


def _draw_scatter(
    panel: Panel, contest: Contest, names: Sequence[str], axes: Axes, canvas: Canvas
) -> None:
    axes.set_title(label_text(panel.title, longest=120))
    costs = np.array([contest.finished(name, panel.y) for name in names])
    is_open, known = np.isinf(costs), costs[np.isfinite(costs)]
    both = ~is_open.any(axis=0)
    seaborn.scatterplot(
        x=costs[0, both], y=costs[1, both], color=GREY, alpha=0.7, linewidth=0, ax=axes
    )
    span = [known.min(), known.max()] if known.size else [1, 10]
    axes.plot(span, span, color=GREY, lw=0.6)
    for along, name in zip("xy", names, strict=True):
        set_scale(axes, along, list(known), is_log=True)
        label = axis_label(panel.y, contest.cells[name])
        axes.set(**{f"{along}label": f"{canvas.looks[name].label}: {label}"})
    axes.autoscale_view()
    if not both.all():
        for along in "xy":
            make_room(axes, along)
        strip = axes.transData.inverted().transform(axes.transAxes.transform((0.96, 0.96)))
        points = np.where(is_open, strip[:, None], costs)[:, ~both]
        (canvas.keys[CUT_SHORT],) = axes.plot(*points, "o", mec=GREY, mfc="none")


def scatter(panel: Panel, cells: Sequence[CellRuns]) -> list[Drawer]:
    """Of the two that the panel names, if the sweep has both."""
    by_base = {cell.algorithm.base: cell.algorithm.text for cell in cells}
    names = [by_base.get(each, each) for each in panel.of]
    contest = Contest.of([cell for cell in cells if cell.algorithm.text in names], panel.y)
    if len(contest.cells) != 2:
        names = (contest := Contest.of(cells, panel.y)).ranked(panel.y)[:2]
    drawer = Drawer(functools.partial(_draw_scatter, panel, contest, names))
    return [drawer] if len(names) == 2 else []
