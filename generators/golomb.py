"""Golomb rulers."""

import itertools
import math

from csplab.generators.options import Checks
from csplab.generators.relations import different_by
from csplab.model.domains import MOST_LISTED_VALUES
from csplab.model.globals.base import Decomposed
from csplab.model.model import Model

MOST_MARKS = 200


def greedy_length(marks: int) -> int:
    """Of the ruler that puts each tick at the first place that repeats no distance."""
    ticks, distances, place = [0], set[int](), 0
    while len(ticks) < marks:
        place += 1
        if distances.isdisjoint(place - tick for tick in reversed(ticks)):
            distances.update(place - tick for tick in ticks)
            ticks.append(place)
    return place


def golomb(
    *,
    marks: int,
    model: str = "tick-diff",
    distinct: str = "bounds",
    length: int = 0,
    optimise: bool = True,
    implied: bool = False,
    break_symmetry: bool = False,
) -> Model:
    """The shortest ruler on which all distances between marks differ.

    diff[i][j] is tick[j] - tick[i]: by bounds in the model `tick-diff` of Lecoutre and Prosser
    2006, and as a predicate in the model `ternary`. Both range up to `length`, which is by default
    that of a greedy ruler.

    >>> golomb(marks=5)
    <Model: 15 variables, 21 constraints>
    """
    check = Checks("golomb")
    marks = check.whole("marks", marks, 2, MOST_MARKS)
    check.one_of("model", model, ("tick-diff", "ternary"))
    length = check.whole("length", length, 0, MOST_LISTED_VALUES - 1) or greedy_length(marks)
    pairs = list(itertools.combinations(range(marks), 2))

    ruler, is_ternary = Model(), model == "ternary"
    tick = ruler.array(marks, range(length + 1), "tick")
    distances = range(1 if is_ternary else 0, length + 1)
    diff = {(i, j): ruler.variable(distances, f"diff[{i}][{j}]") for i, j in pairs}
    ruler.add(tick[i] < tick[j] for i, j in pairs)
    ruler.add(different_by(check, distinct, list(diff.values())))
    for (i, j), each in diff.items():
        ruler.add(
            tick[j] == tick[i] + each if is_ternary else Decomposed(each == tick[j] - tick[i])
        )
    if check.flag("implied", implied):  # k different gaps add up to at least 1 + ... + k
        for (i, j), each in diff.items():
            ruler.add(each >= math.comb(j - i + 1, 2))
            ruler.add(Decomposed(each + math.comb(marks - (j - i), 2) <= tick[-1]))
    if check.flag("break_symmetry", break_symmetry):
        ruler.add(tick[0] == 0, [diff[0, 1] < diff[pairs[-1]]] if marks > 2 else [])
    if check.flag("optimise", optimise):
        ruler.minimize(tick[-1])
    return ruler
