"""Constraints: by a test, by a list of tuples, or by a matrix. None changes once it is made."""

import abc
import array
import contextlib
import functools
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence, Sized
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from csplab.errors import InputError
from csplab.model.expressions import (
    Call,
    Term,
    Variable,
    brief,
    demand_list,
    demand_test,
    evaluate,
    flag,
    flattened,
    render,
    substitute,
    whole,
)
from csplab.model.vectorised import holds_on

ANY = -(2**63)  # stands for "*" in an array of tuples
MOST_ENTRIES = 2**27  # of a table: tuples times arity
_CELLS_AT_ONCE = 2**20
_MOST_HASHED = 2**12  # rows; more are scanned, because sets of them take too much memory


class Constraint(abc.ABC):
    scope: tuple[Variable, ...]  # each variable once

    @abc.abstractmethod
    def holds(self, values: Mapping[str, int]) -> bool:
        """The check of a solution, in plain Python; it shares nothing with the engine."""

    @abc.abstractmethod
    def over(self, narrowed: Mapping[Variable, Variable]) -> "Constraint":
        """The same constraint on other variables, whose domains are parts of these."""

    def parts(self) -> Sequence["Constraint"]:
        """The constraints that it stands for, which count as the model's own."""
        return [self]


class Relation(Constraint):
    """A constraint that the engine knows only by the tuples that it allows."""

    key: Hashable  # relations with equal keys and equal domains allow the same tuples

    @abc.abstractmethod
    def tabulate(self) -> NDArray[np.bool_]:
        """What is allowed, with an axis over the declared values of each variable of the scope."""

    def shape(self) -> tuple[int, ...]:
        return tuple([len(variable.domain) for variable in self.scope])


def domain_array(variable: Variable) -> NDArray[np.int64]:
    domain = variable.domain
    if isinstance(domain, range):
        return np.arange(domain.start, domain.stop, dtype=np.int64)
    return np.array(domain, np.int64)


def indexes_in(variable: Variable, values: NDArray[np.int64]) -> NDArray[np.int64]:
    """Where values lie in a domain, or -1."""
    if isinstance(variable.domain, range):
        low, high = variable.bounds
        return np.where((low <= values) & (values <= high), values - low, -1)
    domain = domain_array(variable)
    index = domain.searchsorted(values)
    return np.where(domain.take(index, mode="clip") == values, index, -1)


def positions_in(variable: Variable, narrowed: Variable) -> NDArray[np.intp]:
    """Where the values of a narrower variable lie in this one's domain."""
    return np.searchsorted(domain_array(variable), domain_array(narrowed))


class Intension(Relation):
    """A test that must be true."""

    def __init__(self, test: Term) -> None:
        demand_test(test)
        positions: dict[Variable, int] = {}
        self.test = test
        self.key = render(test, lambda x: f"%{positions.setdefault(x, len(positions))}")
        self.scope = tuple(positions)

    def holds(self, values: Mapping[str, int]) -> bool:
        return evaluate(self.test, values) == 1

    def tabulate(self) -> NDArray[np.bool_]:
        if not self.scope:
            return holds_on(self.test, {})
        first, *others = np.ix_(*map(domain_array, self.scope))
        allowed = np.empty(self.shape(), np.bool_)
        step = max(1, _CELLS_AT_ONCE * len(allowed) // allowed.size)
        for row in range(0, len(allowed), step):
            grids = dict(zip(self.scope, [first[row : row + step], *others], strict=True))
            allowed[row : row + step] = holds_on(self.test, grids)
        return allowed

    def over(self, narrowed: Mapping[Variable, Variable]) -> Constraint:
        return Intension(substitute(self.test, narrowed))

    def moved_to(self, scope: tuple[Variable, ...]) -> "Intension":
        """The same test on different variables that have the same bounds, in order."""
        if not isinstance(self.test, Call):
            return Intension(scope[0] if scope else self.test)
        moved = Intension.__new__(Intension)
        moved.test = self.test.renamed(dict(zip(self.scope, scope, strict=True)))
        moved.key, moved.scope = self.key, scope
        return moved

    def __repr__(self) -> str:
        return repr(self.test)


def demand_few_entries(entries: int) -> None:
    if entries > MOST_ENTRIES:
        raise InputError(f"a table may have at most {MOST_ENTRIES:,} entries: tuples times arity")


class Tuples:
    """The rows of a table, which many constraints may share."""

    def __init__(self, rows: NDArray[np.int64]) -> None:
        self.data = rows.tobytes()
        self.rows: NDArray[np.int64] = np.frombuffer(self.data, np.int64).reshape(rows.shape)

    @classmethod
    def of(cls, tuples: Iterable[Sequence[int | str]], arity: int) -> "Tuples":
        demand_list(tuples, "a table takes a list of tuples")
        if isinstance(tuples, Sized):
            demand_few_entries(len(tuples) * arity)
        entries, count = array.array("q"), 0
        for row in tuples:
            if not hasattr(row, "__iter__") or not hasattr(row, "__len__") or len(row) != arity:
                found = brief(repr(row))
                raise InputError(f"a table on {arity} variables cannot have the tuple {found}")
            count += 1
            demand_few_entries(count * arity)
            entries.fromlist(
                [ANY if isinstance(value, str) and value == "*" else whole(value) for value in row]
            )
        return cls(np.frombuffer(entries, np.int64).reshape(count, arity))

    @functools.cached_property
    def _plain_and_starred(self) -> tuple[set[tuple[int, ...]], list[list[int]]]:
        rows: list[list[int]] = self.rows.tolist()
        return {tuple(row) for row in rows}, [row for row in rows if ANY in row]

    def match(self, values: tuple[int, ...]) -> bool:
        if len(self.rows) > _MOST_HASHED:
            rows = self.rows
            for i, value in enumerate(values):
                rows = rows[(rows[:, i] == value) | (rows[:, i] == ANY)]
            return len(rows) > 0
        plain, starred = self._plain_and_starred
        return values in plain or any(
            all(entry in (ANY, value) for entry, value in zip(row, values, strict=True))
            for row in starred
        )


def demand_variables(variables: Iterable[Variable]) -> tuple[Variable, ...]:
    if type(variables) in (list, tuple) and set(map(type, variables)) == {Variable}:
        return tuple(variables)
    listed = tuple(flattened(variables)) if isinstance(variables, Iterable) else ()
    if not listed or not all(isinstance(variable, Variable) for variable in listed):
        raise InputError(f"a scope is a list of one or more variables, not {brief(variables)}")
    return listed


def scope_and_axes(listed: Sequence[Variable]) -> tuple[tuple[Variable, ...], tuple[int, ...]]:
    """Each variable once, and where each listed one lies among those."""
    if len(set(listed)) == len(listed):
        return tuple(listed), tuple(range(len(listed)))
    places: dict[Variable, int] = {}
    axes = tuple(places.setdefault(variable, len(places)) for variable in listed)
    return tuple(places), axes


class Table(Relation):
    """The tuples that are allowed or, with `conflicts=True`, forbidden. "*" matches any value.

    A tuple may have values outside the domains, and a variable may be listed twice.
    """

    def __init__(
        self,
        variables: Iterable[Variable],
        tuples: Iterable[Sequence[int | Literal["*"]]] | Tuples,
        *,
        conflicts: bool = False,
    ) -> None:
        self.variables = demand_variables(variables)
        self.tuples = (
            tuples if isinstance(tuples, Tuples) else Tuples.of(tuples, len(self.variables))
        )
        self.conflicts = flag("conflicts", conflicts)
        self.scope, self._axes = scope_and_axes(self.variables)
        self.key = self.tuples.data, self._axes, self.conflicts

    def holds(self, values: Mapping[str, int]) -> bool:
        return self.tuples.match(tuple(values[x.name] for x in self.variables)) != self.conflicts

    def indexes(self) -> NDArray[np.int64]:
        """The rows within the domains, as value indexes over the scope; -1 matches any value."""
        rows = self.tuples.rows
        listed = np.empty(rows.shape, np.int64)
        for place, variable in enumerate(self.variables):
            listed[:, place] = indexes_in(variable, rows[:, place])
        listed = listed.compress(((listed >= 0) | (rows == ANY)).all(axis=1), axis=0)
        if len(self.scope) == len(self.variables):
            return listed
        indexes = np.full((len(listed), len(self.scope)), -1)
        for axis, column in zip(self._axes, listed.T, strict=True):
            indexes[:, axis] = np.maximum(indexes[:, axis], column)
        agrees = (listed < 0) | (listed == indexes[:, self._axes])
        return indexes.compress(agrees.all(axis=1), axis=0)

    def _plain_cells(self, shape: tuple[int, ...]) -> NDArray[np.intp] | None:
        """The rows' places in the flat grid, if the domains are ranges and every row is in them."""
        lows = [x.bounds[0] for x in self.scope if isinstance(x.domain, range)]
        if len(lows) != len(self.variables):
            return None
        try:
            return np.asarray(np.ravel_multi_index(tuple((self.tuples.rows - lows).T), shape))
        except ValueError:  # a star, or a value outside its domain
            return None

    def tabulate(self) -> NDArray[np.bool_]:
        listed = np.zeros(self.shape(), np.bool_)
        if (cells := self._plain_cells(listed.shape)) is not None:
            listed.put(cells, True)
            return ~listed if self.conflicts else listed
        indexes = self.indexes()
        if indexes.min(initial=0) < 0:
            starred = (indexes < 0).any(axis=1)
            for row in indexes[starred]:
                listed[tuple(slice(None) if index < 0 else index for index in row)] = True
            indexes = indexes[~starred]
        listed[tuple(indexes.T)] = True
        return ~listed if self.conflicts else listed

    def over(self, narrowed: Mapping[Variable, Variable]) -> Constraint:
        return Table([narrowed[x] for x in self.variables], self.tuples, conflicts=self.conflicts)

    def moved_to(self, scope: tuple[Variable, ...]) -> "Table":
        """The same table on as many different variables, in order."""
        moved = Table.__new__(Table)
        is_plain = len(scope) == len(self.variables)
        moved.variables = scope if is_plain else tuple(scope[axis] for axis in self._axes)
        moved.tuples, moved.conflicts = self.tuples, self.conflicts
        moved.scope, moved._axes, moved.key = scope, self._axes, self.key
        return moved

    def __repr__(self) -> str:
        return f"the table on {', '.join(variable.name for variable in self.variables)}"


def _flags(matrix: ArrayLike) -> NDArray[np.bool_]:
    if type(matrix) is np.ndarray and matrix.dtype.kind == "b":
        return matrix
    with contextlib.suppress(ValueError):  # rows of different lengths
        entries = np.asarray(list(matrix) if isinstance(matrix, Iterator) else matrix)
        if entries.dtype == object:
            entries = np.asarray(entries.tolist())
        if entries.dtype == np.bool_ or (
            entries.dtype.kind in "iuf" and np.isin(entries, (0, 1)).all()
        ):
            return entries.astype(np.bool_, copy=False)
    raise InputError("a matrix must be a rectangle of booleans, or of 0 and 1")


class Matrix(Relation):
    """A binary constraint whose entry [i, j] allows x's i-th value with y's j-th, ascending."""

    def __init__(self, x: Variable, y: Variable, allowed: ArrayLike) -> None:
        if not (isinstance(x, Variable) and isinstance(y, Variable)):
            raise InputError(f"a matrix is on two variables, not {brief(x)} and {brief(y)}")
        self.scope, entries = (x, y), _flags(allowed)
        if x is y:
            raise InputError(f"a matrix needs two different variables, not {x.name} twice")
        if entries.shape != (len(x.domain), len(y.domain)):
            raise InputError(f"{self} must have the shape {self.shape()}, not {entries.shape}")
        self.key = data = entries.tobytes()
        self._allowed = np.ndarray(entries.shape, np.bool_, data)

    def holds(self, values: Mapping[str, int]) -> bool:
        return bool(self._allowed[tuple(x.domain.index(values[x.name]) for x in self.scope)])

    def tabulate(self) -> NDArray[np.bool_]:
        return self._allowed

    def over(self, narrowed: Mapping[Variable, Variable]) -> Constraint:
        x, y = self.scope
        kept = np.ix_(positions_in(x, narrowed[x]), positions_in(y, narrowed[y]))
        return Matrix(narrowed[x], narrowed[y], self._allowed[kept])

    def __repr__(self) -> str:
        return f"the matrix on {self.scope[0].name}, {self.scope[1].name}"
