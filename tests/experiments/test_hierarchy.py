"""The order of strength that follows from witnesses, and its drawings."""

import itertools

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from matplotlib.patches import FancyArrowPatch, FancyBboxPatch

from csplab.experiments.analysis.witnesses import order_of
from csplab.experiments.figures import hierarchy


def findings(*rows):
    """Of algorithms a, b and so on: 1 for a witness, 0 for none, and a dot for not run."""
    names = list("abcdefghijklmnop"[: len(rows)])
    cells = [[np.nan if cell == "." else float(cell) for cell in row] for row in rows]
    return pd.DataFrame(cells, names, names)


def divisibility(numbers):
    """A number is at least as strong as its divisors."""
    cells = [[np.nan if a == b else float(a % b > 0) for b in numbers] for a in numbers]
    names = list(map(str, numbers))
    return pd.DataFrame(cells, names, names)


@pytest.mark.parametrize(
    ("rows", "boxes", "arrows", "doubtful"),
    [
        (["."], "a", "", ""),
        ([".1", "0."], "a b", "ba", ""),
        ([".1", "1."], "a b", "", ""),
        ([".1", ".."], "a b", "", ""),
        ([".0", ".."], "a b", "", ""),
        ([".01", "0.1", "00."], "ab c", "ca", ""),
        ([".01", "0.0", "00."], "ab c", "ca", ""),  # b seems equal to two that are separated
        ([".01", "1.0", "11."], "a b c", "ab bc", "ab bc"),  # not transitive
        ([".01", "1.0", "01."], "a b c", "ab bc", "ab bc"),  # a cycle
    ],
)
def test_small_orders(rows, boxes, arrows, doubtful):
    separated = findings(*rows)
    order = order_of(separated)
    assert ["".join(box) for box in order.boxes] == boxes.split()
    for edges, expected in (order.arrows, arrows), (order.doubtful, doubtful):
        assert {order.boxes[a][0] + order.boxes[b][0] for a, b in edges} == set(expected.split())
    hierarchy.draw_hierarchy(axes := Figure().subplots(), separated)
    assert len(axes.patches) == len(order.boxes) + len(order.arrows)
    assert ("Dashed" in axes.get_xlabel()) == bool(doubtful)


def test_the_arrows_of_a_true_order_are_its_transitive_reduction():
    numbers = range(1, 17)
    order = order_of(divisibility(numbers))
    graph = nx.DiGraph((a - 1, b - 1) for a in numbers for b in range(1, a) if a % b == 0)
    assert set(order.arrows) == set(nx.transitive_reduction(graph).edges)
    assert not order.doubtful


def drawn(separated):
    """The extent of each box, and the path of each arrow without its head."""
    figure = Figure(figsize=(7, 4.6), layout="constrained")
    hierarchy.draw_hierarchy(axes := figure.subplots(), separated)
    figure.draw_without_rendering()
    boxes = [each.get_window_extent() for each in axes.patches if type(each) is FancyBboxPatch]
    for box, text in zip(boxes, axes.texts, strict=True):
        assert box.count_contains(text.get_window_extent().corners()) == 4
        assert axes.bbox.count_contains(box.corners()) == 4
    arrows = [each for each in axes.patches if type(each) is FancyArrowPatch]
    for arrow in arrows:
        arrow.set_arrowstyle("-")
    return boxes, [axes.transData.transform_path(arrow.get_path()) for arrow in arrows]


@pytest.mark.parametrize("missed", [0, 0.1])
def test_arrows_run_downwards_and_meet_no_box(missed):
    separated = divisibility([1, 2, 3, 4, 5, 6, 8, 12, 16, 18, 24, 36, 48, 240])
    separated *= np.random.default_rng(0).random(separated.shape) >= missed
    boxes, paths = drawn(separated)
    assert not any(a.overlaps(b) for a, b in itertools.combinations(boxes, 2))
    for (high, low), path in zip(order_of(separated).arrows, paths, strict=True):
        assert boxes[high].padded(1).contains(*path.vertices[0])
        assert boxes[low].padded(1).contains(*path.vertices[-1])
        assert boxes[high].y0 > boxes[low].y1
        line = type(path)(path.to_polygons(closed_only=False)[0])
        assert not any(line.intersects_bbox(box.padded(-1), filled=False) for box in boxes)


def test_a_planar_order_is_drawn_without_crossings():
    _, paths = drawn(divisibility([9, 4, 6, 2, 3, 18, 1, 12, 36]))
    for a, b in itertools.combinations(paths, 2):
        assert not a.intersects_path(b, filled=False)


def test_the_matrix_has_a_row_for_the_algorithm_that_leaves_the_witness_alone():
    separated, sizes = findings(".1.", "0.1", "00."), findings(".4.", "..7", "...")
    hierarchy.draw_witnesses(axes := Figure().subplots(), separated, sizes.iloc[::-1, ::-1])
    assert {text.get_position(): text.get_text() for text in axes.texts} == {
        (1, 0): "4",
        (2, 1): "7",
    }
    assert "leaves" in axes.get_ylabel()
    legend = axes.get_legend()
    keys = {key.get_facecolor(): key.get_label()[:4] for key in legend.legend_handles}
    cells = [keys[cell.get_facecolor()] for cell in axes.patches]
    assert cells == ["Witn", "Not ", "None", "Witn", "None", "None"]
