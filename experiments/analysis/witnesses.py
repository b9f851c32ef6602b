"""The witnesses of a separation study, as a matrix, and the order that follows."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from csplab.experiments.analysis.results import CellRuns
from csplab.experiments.cells import Cell

Edge = tuple[int, int]


def _spec(cell: CellRuns) -> str:
    return Cell({}, {}, cell.options("algorithm")).algorithm_spec()


def witnessed(cells: Sequence[CellRuns], metric: str) -> pd.DataFrame:
    """A row for the algorithm that leaves a network alone, a column for the one that prunes it.

    Over several seeds, it has whether any separates them, or the smallest witness.
    """
    own = [cell for cell in cells if "study.other" in cell.settings]
    names = {_spec(cell): cell.algorithm.text for cell in own}
    names = {(other := cell.settings["study.other"]): other for cell in own} | names
    order = list(dict.fromkeys(names.values()))
    matrix = pd.DataFrame(np.nan, order, order)
    for cell in own:
        if values := [record[metric] for record in cell.records if metric in record]:
            column = names[cell.settings["study.other"]]
            matrix.at[cell.algorithm.text, column] = (max if metric == "separated" else min)(values)
    return matrix


class Order(NamedTuple):
    boxes: list[list[str]]
    arrows: list[Edge]  # from the stronger box to the weaker
    doubtful: set[Edge]  # those that, joined to another finding, contradict a witness


def order_of(separated: pd.DataFrame) -> Order:
    """A witness is a proof and its absence is not, so two separated names never share a box.

    A pair that was not run shows nothing, and an arrow that would close a cycle is left out.
    """
    names = list(separated.index)
    found = separated.loc[names, names].to_numpy(float)
    groups: list[list[int]] = []
    for a in range(len(names)):
        alike = (g for g in groups if (found[a, g] == 0).all() and (found[g, a] == 0).all())
        if group := next(alike, None):
            group.append(a)
        else:
            groups.append([a])
    witness, missing = (
        np.array([[(found[np.ix_(g, h)] == outcome).any() for h in groups] for g in groups])
        for outcome in (1, 0)
    )
    covers = missing & ~witness  # the row seems at least as strong as the column
    reach = np.eye(len(groups), dtype=bool)
    for high, low in np.argwhere(covers & witness.T):
        if not reach[low, high]:
            reach |= np.outer(reach[:, high], reach[low])
    above = reach & ~np.eye(len(groups), dtype=bool)
    arrows = [(high, low) for high, low in np.argwhere(above & ~(above @ above)).tolist()]
    covers |= above
    contradicted = witness @ covers.T | covers.T @ witness
    boxes = [[str(names[a]) for a in group] for group in groups]
    return Order(boxes, arrows, {arrow for arrow in arrows if contradicted[arrow]})
