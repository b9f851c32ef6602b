"""Reads car sequencing problems in CSPLib's format."""

import re
from collections import deque
from collections.abc import Sequence
from pathlib import Path

from csplab.errors import InputError
from csplab.formats.plain_text import problem_span, read_lines, whole_numbers, words_of
from csplab.generators.car_orders import USUAL_STATIONS, CarClass, Orders, Station

_HEADING = re.compile(r"\s*#+\s*problem\s+([^\s(,:]*\d[^\s(,:]*)", re.IGNORECASE)


def _is_title(words: Sequence[str]) -> bool:
    """Three words that start with a number are more likely the sizes, mistyped."""
    is_numeric = all(word.lstrip("+-").isdecimal() for word in words)
    return not is_numeric and not (words[0].isdecimal() and len(words) == 3)


class _Rows:
    """The lines of a problem that hold data, which start after any titles."""

    def __init__(self, lines: Sequence[str], span: range) -> None:
        numbered = ((i + 1, words_of(lines[i])) for i in span)
        self.left = deque((number, words) for number, words in numbered if words)
        self.line = span.start + 1  # the one to blame
        while self.left and _is_title(self.left[0][1]):
            self.line = self.left.popleft()[0]

    def take(self, count: int, what: str) -> list[int]:
        if not self.left:
            raise InputError(f"the problem ends before {what}")
        self.line, words = self.left.popleft()
        numbers = whole_numbers(words)
        if len(numbers) != count:
            raise InputError(f"expected {count} numbers for {what}, not {len(numbers)}")
        return numbers


def read_orders(path: Path, problem: str) -> Orders:
    """The numbers of cars, options and classes; each station's most cars; each station's width;
    and for each class its number, its demand, and a 0 or 1 for each option.

    `# Problem NAME` starts one of several problems.
    """
    lines = read_lines(path)
    rows = _Rows(lines, problem_span(path, lines, problem, _HEADING, "# Problem"))
    try:
        return _orders(rows)
    except InputError as error:
        raise InputError(f"{path}, line {rows.line}: {error}") from None


def _orders(rows: _Rows) -> Orders:
    cars, options, count = sizes = rows.take(3, "the counts of cars, options and classes")
    if not all(sizes):
        raise InputError("the counts of cars, options and classes must each be at least 1")
    first_line, orders = rows.line, Orders(_stations(rows, options), {})
    for place in range(count):
        what = f"class {place + 1} of {count} (its number, its demand and {options} options)"
        number, demand, *needs = rows.take(options + 2, what)
        if number in orders.classes:
            raise InputError(f"a second class has the number {number}")
        if max(needs) > 1:
            raise InputError(f"an option is 0 or 1, not {max(needs)}")
        orders.classes[number] = CarClass(demand, tuple(needs))
    if rows.left:
        rows.line = rows.left[0][0]
        raise InputError(f"there is more than the {count} classes that line {first_line} declares")
    if orders.cars != cars:
        rows.line = first_line
        raise InputError(f"there are {cars} cars, but the classes' demands add up to {orders.cars}")
    return orders


def _stations(rows: _Rows, options: int) -> Sequence[Station]:
    """Some problems in CSPLib's file go straight on to the classes, and mean the usual five."""
    if options == len(USUAL_STATIONS) and rows.left and len(rows.left[0][1]) == options + 2:
        return USUAL_STATIONS
    limits = rows.take(options, "the most cars with each option in a block")
    stations = list(map(Station, limits, rows.take(options, "the size of each option's block")))
    for most, width in stations:
        if width < max(most, 1):
            raise InputError(f"a block's size must be at least {max(most, 1)}, not {width}")
    return stations
