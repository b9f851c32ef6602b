"""Interprets a check on a study's cells."""

import ast
import functools
import itertools
import zlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from csplab.errors import InputError
from csplab.experiments.analysis import intervals
from csplab.experiments.analysis.intervals import Array, Interval
from csplab.experiments.analysis.layout import Scope
from csplab.experiments.analysis.results import CellRuns, Results, grouped
from csplab.experiments.analysis.syntax import parsed
from csplab.experiments.analysis.witnesses import witnessed
from csplab.experiments.places import Settings, short

_ARITHMETIC = {ast.Add: np.add, ast.Sub: np.subtract, ast.Mult: np.multiply, ast.Div: np.divide}
_COMPARISONS: dict[type, tuple[str, Callable[[Interval, Interval], Interval]]] = {
    ast.Lt: ("<", intervals.less),
    ast.LtE: ("≤", intervals.at_most),
    ast.Gt: (">", lambda a, b: intervals.less(b, a)),
    ast.GtE: ("≥", lambda a, b: intervals.at_most(b, a)),
    ast.Eq: ("=", intervals.equal),
    ast.NotEq: ("≠", lambda a, b: intervals.negation(intervals.equal(a, b))),
}
_SUMMARIES: dict[str, Callable[[Array], object]] = {
    "mean": np.mean,
    "geomean": lambda values: np.exp(np.log(values).mean()),
    "total": np.sum,
    "least": np.min,
    "greatest": np.max,
    "most": lambda truths: truths.mean() > 0.5,
    "some": np.max,
}


@dataclass(frozen=True)
class Row:
    """An instance, with one setting of the algorithms' axes."""

    name: str
    cells: dict[str, CellRuns]  # by the name of the algorithm's choice, and by its full name
    settings: Settings  # of the instance's axes and the algorithms'
    seed: int | None = None  # if it stands for one alone


@dataclass(frozen=True)
class Compared:
    left: Interval
    sign: str
    right: Interval
    truth: Interval
    places: Sequence[str]  # what each row is about


def rows_of(cells: Sequence[CellRuns]) -> list[Row]:
    """An algorithm without an axis stands in the row of each of its values."""
    rows = []
    for (_, name), same in grouped(cells, lambda c: (c.part, c.instance.text)).items():
        by_setting = grouped(same, lambda cell: frozenset(cell.algorithm.settings))
        for setting in [a for a in by_setting if not any(a < b for b in by_setting)]:
            own = [cell for other, some in by_setting.items() if other <= setting for cell in some]
            named = {c.algorithm.text: c for c in same} | {c.algorithm.base: c for c in own}
            words = [f"{short(key)}={value}" for key, value in sorted(setting, key=str)]
            rows.append(
                Row(" ".join([name, *words]), named, (*same[0].instance.settings, *setting))
            )
    return rows


def seed_by_seed(rows: Sequence[Row]) -> list[Row]:
    """For the seeds that all of a row's algorithms have."""
    return [
        replace(row, name=f"{row.name}, seed {seed}", seed=seed)
        for row in rows
        for seed in sorted(set.intersection(*(set(cell.seeds) for cell in row.cells.values())))
    ]


def _number(value: object) -> float:
    if isinstance(value, str):
        return zlib.crc32(value.encode())  # text can only be equal or not
    return float(value) if isinstance(value, int | float) else np.nan


class Interpreter:
    def __init__(self, results: Results, rows: Sequence[Row], name: str = "") -> None:
        self.results, self.rows, self.name = results, rows, name
        self.comparisons: list[Compared] = []  # all that it has made
        self._summaries = 0

    def truth(self, check: str) -> Interval:
        try:
            with np.errstate(all="ignore"):
                return self._value(parsed(check))
        except ValueError:
            raise InputError(f"the check {check!r} pairs lists of different lengths") from None

    def _metric(self, node: ast.expr, names: Sequence[str] | None) -> Interval:
        everything = (cell.algorithm.base for row in self.rows for cell in row.cells.values())
        names = names or list(dict.fromkeys(everything))

        def ends(cell: CellRuns | None, seed: int | None) -> tuple[float, float]:
            if cell is None:
                return np.nan, np.nan
            if isinstance(node, ast.Name):
                estimate = cell.estimate(node.id)
                is_usual = cell.records or cell.part in self.results.parts_with(node.id)
                bounds = estimate.least, estimate.most
                if seed is not None:
                    bounds = cell.bounds(node.id)[cell.seeds.index(seed)]
                return bounds if is_usual else (np.nan, np.nan)
            assert isinstance(node, ast.Attribute)
            value = np.nan if cell.is_stand_in else self.results.published(cell, node.attr)
            return value, value

        word = "for" if isinstance(node, ast.Name) else "published for"
        found = np.array(
            [[ends(row.cells.get(name), row.seed) for name in names] for row in self.rows], float
        )
        return Interval(found[..., 0], found[..., 1], tuple(f"{word} {each}" for each in names))

    def _setting(self, key: str) -> Interval:
        def of(row: Row) -> float:
            own = [cell for name, cell in row.cells.items() if name == cell.algorithm.base]
            return _number(next((c.settings[key] for c in own if key in c.settings), None))

        return Interval.of([[of(row)] for row in self.rows])

    def _noted(self, left: Interval, sign: str, right: Interval, truth: Interval) -> Interval:
        places = [row.name for row in self.rows]
        if len(truth.least) != len(places) or (len(places) == 1 and self._summaries):
            places = [self.name]
        self.comparisons.append(Compared(left, sign, right, truth, places))
        return truth

    def _value(self, node: ast.expr) -> Interval:
        match node:
            case ast.Constant(value):
                return Interval.of(_number(value))
            case ast.Name() | ast.Attribute(ast.Name("paper")):
                return self._metric(node, None)
            case ast.Attribute():
                return self._setting(ast.unparse(node))
            case ast.Subscript(metric, names):
                given = ast.literal_eval(names)
                return self._metric(metric, [given] if isinstance(given, str) else given)
            case ast.BinOp(left, sign, right):
                operation = _ARITHMETIC[type(sign)]
                found = intervals.combined(operation, self._value(left), self._value(right))
                return replace(found, names=tuple(f"from {n.split()[-1]}" for n in found.names))
            case ast.UnaryOp(ast.Not(), operand):
                return intervals.negation(self._value(operand))
            case ast.UnaryOp(_, operand):
                return -self._value(operand)
            case ast.BoolOp(word, operands):
                joined = intervals.both if isinstance(word, ast.And) else intervals.either
                return functools.reduce(joined, map(self._value, operands))
            case ast.Compare(first, signs, others):
                truths, sides = [], itertools.pairwise(map(self._value, [first, *others]))
                for (a, b), each in zip(sides, signs, strict=True):
                    text, test = _COMPARISONS[type(each)]
                    truths.append(self._noted(a, text, b, test(a, b)))
                return functools.reduce(intervals.both, truths)
        assert isinstance(node, ast.Call)
        name = ast.unparse(node.func)
        if name in ("stronger", "incomparable"):
            return self._order(name, list(map(ast.literal_eval, node.args)))
        return self._call(name, *map(self._value, node.args))

    def _call(self, name: str, x: Interval, *others: Interval) -> Interval:
        if name == "abs":
            return abs(x)
        if name in ("min", "max"):
            pick: Any = np.fmin if name == "min" else np.fmax
            picked = [a.each_end(lambda v: pick.reduce(v, 1, keepdims=True)) for a in (x, *others)]
            found = functools.reduce(functools.partial(intervals.combined, pick), picked)
            return Interval(found.least, found.most)
        if name == "near":
            gap = abs(intervals.combined(np.subtract, x, others[0]))
            allowed = intervals.combined(np.multiply, abs(others[0]), others[1])
            return self._noted(x, "≈", others[0], intervals.at_most(gap, allowed))
        self._summaries += name not in ("most", "some")
        if name in _SUMMARIES:
            return intervals.over_rows(_SUMMARIES[name], x)
        if name == "crossing":
            level = float(others[0].least[0, 0])
            return intervals.along(functools.partial(intervals.crossing, level), x, others[1])
        return intervals.along(intervals.peak if name == "peak" else intervals.trend, x, others[0])

    def _order(self, relation: str, names: Sequence[str]) -> Interval:
        """That no witness was found is evidence, and no proof."""
        separated = witnessed([c for row in self.rows for c in row.cells.values()], "separated")
        truths, nothing = [], np.empty((0, 0))
        for a, b in itertools.pairwise(names):
            (_, down), (up, _) = separated.reindex(index=[a, b], columns=[a, b]).to_numpy(float)
            must, may = (up * (1 - down), 1 - down) if relation == "stronger" else (up * down, 1)
            truths.append(Interval.of(must, np.nan if np.isnan(must) else may))
            left, right = (Interval(nothing, nothing, (name,)) for name in (a, b))
            sign = "is stronger than" if relation == "stronger" else "is incomparable with"
            self.comparisons.append(Compared(left, sign, right, truths[-1], [""]))
        return functools.reduce(intervals.both, truths)


def rows_in(results: Results, scope: Scope) -> list[Row]:
    rows = rows_of([each for each in results.cells if scope.covers(each.part, each.instance.base)])
    if not (scope.where and rows):
        return rows
    must = Interpreter(results, rows).truth(scope.where).least
    is_met = (must == 1).any(axis=1) & ~(must == 0).any(axis=1)
    return list(itertools.compress(rows, np.broadcast_to(is_met, len(rows))))


def cells_in(results: Results, scope: Scope) -> list[CellRuns]:
    kept = {
        c for row in rows_in(results, scope) for n, c in row.cells.items() if n == c.algorithm.base
    }
    return [cell for cell in results.cells if cell in kept]
