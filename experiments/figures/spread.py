"""Figures 1 to 4 of Schaus, Deville, Dupont and Régin 2006, from `studies.spread_figures`."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import seaborn
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import SubFigure
from matplotlib.ticker import MaxNLocator

from csplab.experiments.figures.text import em

Drawing = Mapping[str, Any]
_BLUE, _ORANGE, _GREEN, _RED = seaborn.color_palette("colorblind", 4)
_GREY, _INK = "0.7", "0.15"
_OPTIMUM = r"\mathrm{opt}(\Pi_1)"


def _bars(
    axes: Axes, domains: Sequence[Sequence[int]], shift: float = 0, width: float = 0.5, **look: Any
) -> None:
    """Each variable's domain as an upright bar."""
    low, high = np.transpose(domains)
    axes.use_sticky_edges = False
    axes.bar(np.arange(1, len(low) + 1) + shift, high - low, width, low, lw=0, **look)
    axes.set(xlabel="Variable", ylabel="Value", xlim=(0.2, len(low) + 0.8))
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    axes.xaxis.grid(False)


def _filtering(panel: SubFigure, drawing: Drawing) -> str:
    axes, shift = panel.subplots(), 0.18
    _bars(axes, drawing["domains"], -shift, 0.32, color=_GREY, label="Original")
    _bars(axes, drawing["after"], shift, 0.32, color=_BLUE, label="After propagation")
    places = np.arange(1, len(drawing["domains"]) + 1)
    axes.plot(
        places - shift,
        drawing["assignment"],
        "o",
        color=_INK,
        ms=2,
        label="Assignment of least $\\sigma$",
    )
    axes.set_xticks(places)
    axes.hlines(drawing["interval"], *axes.get_xlim(), color=_RED, lw=1, label="Ends of $I^q$")
    return f"propagation of SPREAD($X$, {drawing['mean']}, [0, {drawing['deviation']}])"


def _convexity(panel: SubFigure, drawing: Drawing) -> str:
    grid = panel.add_gridspec(2, 2, width_ratios=(1, 2))
    left, top = panel.add_subplot(grid[:, 0]), panel.add_subplot(grid[0, 1])
    bottom = panel.add_subplot(grid[1, 1], sharex=top)
    _bars(left, drawing["domains"], color=_GREY, label="Domain")
    top.plot(*np.transpose(drawing["optimum"]), color=_BLUE)
    top.plot(*drawing["minimum"], "o", color=_RED, label="Minimum")
    top.set_ylabel(f"${_OPTIMUM}$")
    top.tick_params(labelbottom=False)
    bottom.axhline(0, color=_INK, lw=0.6)
    bottom.add_collection(LineCollection(drawing["derivative"], color=_BLUE, capstyle="round"))
    bottom.set(xlabel=r"Sum $q = n\mu$", ylabel=rf"$\partial\,{_OPTIMUM}\,/\,\partial q$")
    for axes, label in (top, "Ends of each $V(I_k)$"), (bottom, ""):
        axes.grid(False)
        upright = axes.get_xaxis_transform()
        axes.vlines(
            drawing["breaks"], 0, 1, transform=upright, color=_GREY, lw=0.6, zorder=0, label=label
        )
    for number, gap in enumerate(drawing["gaps"]):
        left.axhspan(*gap, color=_ORANGE, alpha=0.3, lw=0, label="" if number else "Gap")
    # Neighbouring pieces meet, so that nothing shows, unless their intervals have a gap between.
    joins = np.reshape(drawing["derivative"], (-1, 2))[1:-1].reshape(-1, 2, 2)
    label = "Jump at a gap" if drawing["gaps"] else ""
    bottom.add_collection(LineCollection(list(joins), color=_ORANGE, ls=":", lw=2, label=label))
    panel.align_ylabels([top, bottom])
    return "the least variance as a function of the sum"


def _mean_pruning(panel: SubFigure, drawing: Drawing) -> str:
    axes, limit = panel.subplots(), drawing["deviation"]
    (least, most), (low, high) = drawing["range"], drawing["means"]
    axes.plot(*np.transpose(drawing["curve"]), color=_BLUE, lw=2, label=r"Least $\sigma$ for $\mu$")
    axes.axvline(limit, color=_RED, label=rf"$\sigma^{{\max}} = {limit:g}$")
    for span, label in ((least, low), "Means removed"), ((high, most), None):
        axes.axhspan(*span, color=_GREY, alpha=0.3, lw=0, label=label)
    left, _ = axes.set_xlim(axes.get_xlim())
    for number, mean, rise in (1, low, 9), (2, high, -11):
        axes.plot([left, limit], [mean, mean], "--o", color=_INK, lw=1, markevery=[1])
        axes.annotate(
            rf"$\mu_{number} = {mean:.2f}$",
            (limit, mean),
            (10, rise),
            textcoords="offset points",
            va="center",
        )
    axes.set(xlabel=r"Standard deviation $\sigma$", ylabel=r"Mean $\mu$", ylim=(least, most))
    return r"propagation from $X$ and $\sigma$ to $\mu$"


def _comparison(axes: Axes, domain: Sequence[int], example: Drawing) -> None:
    """A column for each extreme: the domain, the distance, and the range of the mean."""
    places, name = np.arange(2), f"x_{{{example['variable'] + 1}}}"
    low, high = np.transpose(example["means"])
    axes.use_sticky_edges = False
    axes.bar(places - 0.3, domain[1] - domain[0], 0.12, domain[0], color=_ORANGE, lw=0)
    axes.bar(places + 0.3, high - low, 0.12, low, color=_GREEN, lw=0, label=r"Range of $\mu$")
    axes.plot(places - 0.3, domain, "o", color=_INK, ms=3)
    columns = zip(domain, example["reached"], example["distances"], "≤≥", strict=True)
    for place, (value, mean, distance, sign) in enumerate(columns):
        starts = place + np.array([-0.3, 0.1])
        axes.hlines([value, mean], starts, starts + np.array([0.4, 0.2]), _INK, ":", lw=1)
        arrow = {"arrowstyle": "<->", "color": _INK, "shrinkA": 0, "shrinkB": 0}
        axes.annotate("", (place + 0.1, value), (place + 0.1, mean), arrowprops=arrow)
        text = f"{sign} {distance:.1f}"
        axes.text(
            place + 0.04,
            (value + mean) / 2,
            text,
            rotation=90,
            size="small",
            ha="right",
            va="center",
        )
    axes.set_xticks(places, [rf"${name}^{{\min}}$", rf"${name}^{{\max}}$"])
    axes.set(xlabel=f"Value given to ${name}$", ylabel="Value", xlim=(-0.55, 1.55), ymargin=0.05)
    axes.set_title(r"Distance to $\mu$")
    axes.xaxis.grid(False)


def _extrema(panel: SubFigure, drawing: Drawing) -> str:
    left, right = panel.subplots(1, 2, width_ratios=(1, 2.5))
    domains, chosen = drawing["domains"], drawing["example"]["variable"]
    _comparison(left, domains[chosen], drawing["example"])
    _bars(right, domains, color=_GREY, label="Domain")
    low, high = domains[chosen]
    label = f"Domain of $x_{{{chosen + 1}}}$"
    right.bar(chosen + 1, high - low, 0.5, low, color=_ORANGE, lw=0, label=label)
    right.plot(
        range(1, len(domains) + 1),
        np.array(drawing["extremes"], float),
        ls="",
        marker=r"$\oplus$",
        ms=0.6 * em(),
        mew=0.3,
        color=_BLUE,
        label="Deduced extremum",
    )
    bound, optimum = r"\overline{\mathrm{opt}}(\Pi_2)", r"\mathrm{opt}(\Pi_2)"
    right.set_title(f"${bound}$ = {drawing['bound']:,.1f}\n${optimum}$ = {drawing['optimum']:,.1f}")
    right.set(xlim=(-0.5, len(domains) + 1.5), ylabel="")
    return "extrema that maximise the variance"


_FIGURES = {1: _filtering, 2: _convexity, 3: _mean_pruning, 4: _extrema}


def draw(panel: SubFigure, figure: int, drawing: Drawing) -> None:
    """Into an empty panel, under constrained layout."""
    title = _FIGURES[figure](panel, drawing)
    is_narrow = panel.bbox.width * 72 / panel.dpi < 40 * em()
    panel.suptitle(f"Figure {figure}:{chr(10) if is_narrow else ' '}{title}", fontsize=em())
    panel.legend(
        loc="outside lower center",
        ncols=2 if is_narrow else 5,
        frameon=False,
        columnspacing=1,
        handlelength=1.4,
        handletextpad=0.5,
    )
