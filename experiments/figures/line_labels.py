"""Puts each line's label at its right end, moved up or down as little as keeps the labels apart."""

from collections.abc import Sequence

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.font_manager import FontProperties
from scipy.optimize import isotonic_regression

from csplab.experiments.figures.looks import Look

LINE = 1.2  # the height that a label needs, in units of the font's size
_GAP = 0.07  # between the axes and the labels, as a share of the axes' width


def label_lines(axes: Axes, ends: Sequence[tuple[Look, float, float]]) -> None:
    """Each end has its line's look, and its place as shares of the axes' width and height."""
    if not (ends := sorted(ends, key=lambda end: -round(end[2], 6))[::-1]):
        return
    font = FontProperties(size=matplotlib.rcParams["legend.fontsize"]).get_size_in_points()
    # Constrained layout has yet to run, and seldom makes the axes lower.
    step = min(LINE * font / (axes.bbox.height * 72 / axes.figure.dpi), 1 / len(ends))
    stack = step * np.arange(len(ends))
    lowest = isotonic_regression(np.array([y for *_, y in ends]) - stack).x
    heights = np.clip(lowest, step / 2, 1 - step / 2 - stack[-1]) + stack
    for (look, x, y), height in zip(ends, heights, strict=True):
        axes.annotate(
            look.label,
            (x, y),
            (1 + _GAP, height),
            xycoords="axes fraction",
            color=look.colour,
            size=font,
            va="center_baseline",
            arrowprops={
                "arrowstyle": "-",
                "color": look.colour,
                "lw": 0.05 * font,
                "relpos": (0, 0.5),
                "shrinkA": 0,
                "shrinkB": 0.4 * font,
                "patchA": None,
            },
        )
