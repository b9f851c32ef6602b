"""Draws the witnesses that separate algorithms, and the order of strength.

`separated.loc[a, b]` is 1 if a network was found that a leaves alone and b prunes, 0 if none was
found, and NaN if none was sought.
"""

import itertools
import warnings
from typing import Any

import numpy as np
import pandas as pd
import seaborn
from matplotlib.axes import Axes
from matplotlib.font_manager import FontProperties
from matplotlib.patches import FancyArrowPatch, FancyBboxPatch, Patch, Rectangle
from matplotlib.path import Path
from matplotlib.textpath import text_to_path

from csplab.experiments.analysis.witnesses import Order, order_of
from csplab.experiments.figures.layers import ACROSS, Floats, levels_of, spread_across, untangled
from csplab.experiments.figures.text import SMALLEST_POINTS, em

_BLUE, _, _, _RED = seaborn.color_palette("colorblind", 4)
_INK, _PALE = "0.15", "#e1eef6"
_FOUND: dict[str, Any] = {"facecolor": _BLUE, "edgecolor": "white"}
_NONE_FOUND: dict[str, Any] = {"facecolor": "#f6dfb2", "edgecolor": "white"}
_NOT_RUN: dict[str, Any] = {
    "facecolor": "white",
    "edgecolor": "0.75",
    "hatch": "////",
    "linewidth": 0,
}
_FONT = 11.0  # points, as are the lengths of a diagram before it is fitted to its axes
_LINE, _PADDING, _DOWN = 13.0, 6.0, 15.0


def _points(axes: Axes) -> Floats:
    """Its width and height. Constrained layout has yet to run, and seldom makes them smaller."""
    return np.multiply(axes.bbox.size, 72 / axes.figure.dpi)


def draw_witnesses(axes: Axes, separated: pd.DataFrame, sizes: pd.DataFrame) -> None:
    """A row for the algorithm that leaves a witness alone, and a column for the one that prunes."""
    names, n = list(separated.index), len(separated)
    found, counts = (each.loc[names, names].to_numpy(float) for each in (separated, sizes))
    font = max(min(0.9 * em(), 0.7 * _points(axes)[1] / n), SMALLEST_POINTS)
    for a, b in itertools.permutations(range(n), 2):
        look = _NOT_RUN if np.isnan(found[a, b]) else _FOUND if found[a, b] else _NONE_FOUND
        axes.add_patch(Rectangle((b - 0.5, a - 0.5), 1, 1, **look))
        if look is _FOUND and not np.isnan(counts[a, b]):
            size = f"{counts[a, b]:.3g}"
            axes.text(b, a, size, color="white", size=font, ha="center", va="center_baseline")
    axes.set_xticks(range(n), names, size=font, rotation=55, ha="right", rotation_mode="anchor")
    axes.set_yticks(range(n), names, size=font)
    axes.set(xlim=(-0.5, n - 0.5), ylim=(n - 0.5, -0.5))
    axes.set(xlabel="Algorithm that prunes the network", ylabel="Algorithm that leaves it alone")
    axes.tick_params(length=0)
    axes.grid(False)
    keys = {"Witness (variables)": _FOUND, "None found": _NONE_FOUND, "Not run": _NOT_RUN}
    axes.legend(
        handles=[Patch(label=label, **look) for label, look in keys.items()],
        loc="lower center",
        bbox_to_anchor=(0.5, 1),
        ncols=3,
        frameon=False,
        handlelength=1,
        handletextpad=0.4,
        columnspacing=0.8,
        borderaxespad=0,
    )
    axes.set_title("Witnesses", pad=2 * em())


def _lines(names: list[str]) -> list[str]:
    """The text of a box."""
    across = max(2, round(len(names) ** 0.5))
    rows = (" ≈ ".join(names[i : i + across]) for i in range(0, len(names), across))
    return " ≈\n".join(rows).split("\n")


def _width(lines: list[str]) -> float:
    font = FontProperties(size=_FONT)
    lengths = (text_to_path.get_text_width_height_descent(line, font, False)[0] for line in lines)
    return max(lengths) + 2 * _PADDING


def _layout(order: Order, texts: list[list[str]]) -> tuple[Floats, list[Floats]]:
    """Each box's centre and size, as (x, y, width, height) with y downwards, and each arrow's path.

    An arrow has a node of its own in each layer that it passes, and slants only between layers,
    so it meets no box.
    """
    n = len(texts)
    levels, routes = levels_of(n, order.arrows), []
    for high, low in order.arrows:
        passed = range(levels[high] + 1, levels[low])
        routes.append([high, *range(len(levels), len(levels) + len(passed)), low])
        levels.extend(passed)
    links = [link for route in routes for link in itertools.pairwise(route)]
    layers = untangled(levels, links)
    widths = [*map(_width, texts), *[0.0] * (len(levels) - n)]
    x = spread_across(layers, links, widths)
    tallest = [max((len(texts[node]) for node in row if node < n), default=1) for row in layers]
    heights = _LINE * np.array(tallest) + _PADDING
    drop = _DOWN * np.clip(8 / len(layers), 1, 2.5)  # few layers leave room for longer arrows
    bottom = np.cumsum(heights + drop)[levels]
    top = bottom - heights[levels]

    def port(node: int, other: int) -> float:
        """A link meets a box on the side of its other end, so that the heads stay apart."""
        return float(x[node] + 0.42 * widths[node] * np.tanh((x[other] - x[node]) / 90))

    paths = [
        np.vstack(
            [[(port(a, b), bottom[a]), (port(b, a), top[b])] for a, b in itertools.pairwise(route)]
        )
        for route in routes
    ]
    return np.column_stack([x, (top + bottom) / 2, widths, bottom - top])[:n], paths


def _smoothed(points: Floats) -> Path:
    """The line through the points with its corners rounded, by less than the room beside a box."""
    vertices = [points[0]]
    for before, corner, after in zip(points, points[1:], points[2:], strict=False):
        start, end = (
            corner + (to - corner) * min(0.5, ACROSS / 2 / np.hypot(*(to - corner)))
            for to in (before, after)
        )
        vertices += [start, corner, end]
    bends = [Path.LINETO, Path.CURVE3, Path.CURVE3] * (len(points) - 2)
    return Path(np.array([*vertices, points[-1]]), [Path.MOVETO, *bends, Path.LINETO])


def _corners(boxes: Floats, paths: list[Floats]) -> Floats:
    return np.vstack([boxes[:, :2] - boxes[:, 2:] / 2, boxes[:, :2] + boxes[:, 2:] / 2, *paths])


def size_of(separated: pd.DataFrame) -> tuple[float, float]:
    """The width and the height of the diagram's panel, in units of the font's size."""
    order = order_of(separated)
    corners = _corners(*_layout(order, [_lines(names) for names in order.boxes]))
    width, height = np.ptp(corners, axis=0) / _FONT
    return max(width + 2, 21), height + 7


def draw_hierarchy(axes: Axes, separated: pd.DataFrame) -> None:
    """The Hasse diagram, with the strongest at the top."""
    order = order_of(separated)
    texts = [_lines(names) for names in order.boxes]
    boxes, paths = _layout(order, texts)
    corners = _corners(boxes, paths)
    middle = (corners.min(axis=0) + corners.max(axis=0)) / 2
    extent, space = np.ptp(corners, axis=0) + _PADDING, _points(axes)
    if axes.figure.axes == [axes]:  # without ticks, the axes will fill nearly all of their panel
        space = np.multiply(axes.figure.bbox.size, 72 / axes.figure.dpi) - [8, 6.5 * em()]
    scale = min(em() / _FONT, *(space / extent))
    if _FONT * scale < 0.9 * SMALLEST_POINTS:
        warnings.warn("the order of strength needs a wider figure", stacklevel=1)
    (left, top), (right, bottom) = middle - space / scale / 2, middle + space / scale / 2
    for lines, (x, y, width, height) in zip(texts, boxes, strict=True):
        corner, shape = (x - width / 2, y - height / 2), "round,pad=0,rounding_size=4"
        axes.add_patch(FancyBboxPatch(corner, width, height, shape, fc=_PALE, ec=_BLUE, lw=0.7))
        axes.text(x, y, "\n".join(lines), size=_FONT * scale, ha="center", va="center")
    for arrow, path in zip(order.arrows, paths, strict=True):
        colour, dashes = (_RED, "--") if arrow in order.doubtful else (_INK, "-")
        axes.add_patch(
            FancyArrowPatch(
                path=_smoothed(path),
                arrowstyle="-|>",
                mutation_scale=9 * scale,
                color=colour,
                ls=dashes,
                lw=0.9 * scale,
            )
        )
    notes = ["An arrow points to a weaker algorithm; ≈ joins those with no witness either way."]
    if order.doubtful:
        notes.append("Dashed: in conflict with other findings, so a witness was missed.")
    if separated.isna().to_numpy().sum() > len(separated):
        notes.append("Some pairs were not run, so arrows may be missing.")
    axes.set_xlabel("\n".join(notes))
    axes.set(xlim=(left, right), ylim=(bottom, top), xticks=[], yticks=[], frame_on=False)
    axes.set_title("Order of strength")
