"""A metric against an option, with a line for each algorithm."""

import functools
import math
from collections.abc import Sequence

import numpy as np
import seaborn
from matplotlib.axes import Axes
from matplotlib.figure import SubFigure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from csplab.experiments.analysis.layout import Panel
from csplab.experiments.analysis.results import Shown, grouped, having
from csplab.experiments.analysis.statistics import Estimate
from csplab.experiments.figures.canvas import Canvas, Drawer, axis_label, set_scale
from csplab.experiments.figures.style import GREY, Look, literal
from csplab.experiments.metrics import METRICS
from csplab.experiments.places import short, with_options

_AXES = {
    "density": "Density (share of all possible edges)",
    "tightness": "Tightness (share of value pairs forbidden)",
    "threshold": "Threshold, T",
}


def series_of(cell: Shown, x: str) -> str:
    """The algorithm, without the option that the axis shows."""
    return with_options(cell.algorithm.base, [e for e in cell.algorithm.settings if e[0] != x])


def _facets(cells: Sequence[Shown], x: str) -> dict[str, list[Shown]]:
    """One for each setting of the other axes, and for each instance where x cannot part them."""

    def others(cell: Shown) -> str:
        return " ".join(f"{short(key)}={each}" for key, each in cell.instance.settings if key != x)

    def named(cell: Shown) -> str:
        return f"{cell.instance.base} {others(cell)}{' (stand-in)' * cell.place.is_stand_in}"

    plain = grouped(cells, others)
    points = {(others(cell), series_of(cell, x), cell.place.settings.get(x)) for cell in cells}
    is_swept = any(key == x for cell in cells for key, _ in cell.instance.settings)
    is_split = len(points) < len(cells) or (is_swept and len({c.instance.base for c in cells}) > 1)
    return grouped(cells, named) if is_split else plain


def _subject(cells: Sequence[Shown], x: str) -> str:
    """The instance that a panel is about, if it is one."""
    if len({cell.instance.base for cell in cells}) > 1:
        return ""
    settings, first = cells[0].place.settings, cells[0]
    if first.instance.base != settings.get("instance.name"):
        return first.instance.base + " (stand-in)" * first.place.is_stand_in
    sizes = [
        f"{short(key)} = {value}"
        for key, value in settings.items()
        if key.startswith("instance.") and key not in (x, "instance.seed")
        if type(value) in (int, float) and value
    ]
    return ", ".join(
        [first.instance.base, *sizes, *[f"{len(first.seeds)} seeds"] * (len(first.seeds) > 1)]
    )


def _draw_bounds(axes: Axes, x: np.ndarray, found: Sequence[Estimate], look: Look) -> bool:
    """Estimates that a limit leaves between two values. It gives whether there are any."""
    least, most = np.array([(each.least, each.most) for each in found], float).T
    if not (is_open := (least < most) & np.isfinite(most)).any():
        return False
    ends = least[is_open], most[is_open]
    axes.errorbar(
        x[is_open],
        ends[0],
        [0 * ends[0], ends[1] - ends[0]],
        fmt="none",
        color=look.colour,
        capsize=4,
        lw=1.2,
    )
    slant = "///" if look.line == "-" else "\\" * 3
    hatched = {"facecolor": "none", "edgecolor": (*look.colour, 0.5), "hatch": slant, "lw": 0}
    axes.fill_between(x, least, np.where(np.isfinite(most), most, np.nan), **hatched)  # type: ignore[arg-type]
    return True


def _draw_series(
    axes: Axes, canvas: Canvas, look: Look, x: np.ndarray, found: Sequence[Estimate]
) -> None:
    values = np.array([each.value for each in found], float)
    values[np.isinf(values)] = np.nan
    if not np.isnan(values).all():
        seaborn.lineplot(
            x=x,
            y=values,
            units=np.isnan(values).cumsum(),  # no line crosses a gap
            estimator=None,
            color=look.colour,
            marker=look.marker,
            markersize=6 if len(x) < 40 else 2,
            markeredgewidth=0,
            linestyle=look.line,
            ax=axes,
        )
    if _draw_bounds(axes, x, found, look):
        canvas.keys["Bounds, where the budget ended"] = Patch(fc="none", ec=GREY, hatch="///", lw=0)


def _draw_intervals(
    axes: Axes, canvas: Canvas, look: Look, x: np.ndarray, found: Sequence[Estimate]
) -> None:
    exact = [(e.low, e.high) if e.least == e.most else (np.nan, np.nan) for e in found]
    low, high = np.array(exact, float).T
    if (low < high).any():
        low = np.maximum(low, axes.get_ylim()[0])
        if len(x) > 1:
            axes.fill_between(
                x, low, high, color=look.colour, alpha=min(0.18, 1 / len(canvas.shown)), lw=0
            )
        else:
            axes.vlines(x, low, high, color=look.colour)
        canvas.keys["95% interval"] = Patch(fc=GREY, alpha=0.25, lw=0)


def _draw(
    panel: Panel, facet: str, cells: Sequence[Shown], canvas: Canvas, into: SubFigure
) -> None:
    axes = into.add_subplot()
    words = [panel.title, facet or _subject(cells, panel.x)]
    axes.set_title(literal(": ".join(filter(None, words)), 80), size="medium")
    given = list(
        dict.fromkeys(c.place.settings[panel.x] for c in cells if panel.x in c.place.settings)
    )
    is_numeric = all(type(each) in (int, float) for each in given)
    places = {each: each if is_numeric else number for number, each in enumerate(given)}
    series = []
    for name, own in grouped(cells, lambda cell: series_of(cell, panel.x)).items():
        if panel.x not in own[0].place.settings:  # a baseline, the same everywhere
            points = [(each, own[0]) for each in (min(places.values()), max(places.values()))]
        else:
            points = [(places[cell.place.settings[panel.x]], cell) for cell in own]
        points.sort(key=lambda point: point[0])
        x = np.array([point[0] for point in points], float)
        series.append((canvas.look(name), x, [cell.shown(panel.y) for _, cell in points]))
    for each in series:
        _draw_series(axes, canvas, *each)
    values = [e.value for _, _, found in series for e in found]
    set_scale(axes, "y", values, is_log="y" in panel.log)
    set_scale(axes, "x", list(places.values()), is_log="x" in panel.log and is_numeric)
    axes.update_datalim([(each, 0) for each in places.values()], updatey=False)
    axes.autoscale_view()
    if axes.get_yscale() != "linear":
        axes.set_ylim(axes.get_ylim())  # an interval may reach far below the data
    for each in series:
        _draw_intervals(axes, canvas, *each)
    marks = {
        cell.estimate(panel.mark).value for cell in cells if panel.mark and cell.has(panel.mark)
    }
    for mark in marks:
        axes.axvline(mark, color=GREY, ls=":")
        canvas.keys[METRICS[panel.mark].label] = Line2D([], [], color=GREY, ls=":")
    if not is_numeric:
        axes.set_xticks(range(len(given)), [literal(str(each), 16) for each in given])
    elif all(type(each) is int for each in given) and "x" not in panel.log:
        axes.locator_params("x", integer=True)
    option = short(panel.x)
    axes.set(xlabel=_AXES.get(option, literal(option)), ylabel=axis_label(panel.y, cells))
    cut_short = [(look, x[[math.isinf(e.most) for e in found]]) for look, x, found in series]
    canvas.mark_cut_short(axes, "y", cut_short)  # type: ignore[arg-type]


def lines(panel: Panel, cells: Sequence[Shown], canvas: Canvas) -> list[Drawer]:
    cells = [cell for cell in having(cells, panel.y) if cell.is_attempted]
    if panel.x.startswith("instance."):
        cells = [cell for cell in cells if panel.x in cell.place.settings]
    return [
        functools.partial(_draw, panel, name, own, canvas)
        for name, own in _facets(cells, panel.x).items()
        if any(panel.x in cell.place.settings for cell in own)
    ]
