"""Reads curricula in the form of the .dat files of CSPLib's problem 30."""

import re
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple, TypeVar

from csplab.errors import InputError
from csplab.formats.files import blamed
from csplab.formats.plain_text import read_lines, whole_numbers
from csplab.generators.curricula import Curriculum
from csplab.model.expressions import brief

Item = TypeVar("Item")
_FIELDS = {
    "p": "the number of periods",
    "a": "the least load of a period",
    "b": "the greatest load of a period",
    "c": "the fewest courses in a period",
    "d": "the most courses in a period",
    "courses": "their names",
    "credit": "each course's credits",
    "prereq": "the prerequisites",
}
# Two of CSPLib's three files never close a comment, so such a one ends before the next field.
_COMMENT = r"/\*(?:(?!/\*).)*?\*/|/\*.*?(?=\n[ \t]*+\w++\s*+=|\Z)|(?://|%|(?<!\w)#)[^\n]*"
_START = re.compile(rf"(?im)^[ \t]*+({'|'.join(_FIELDS)})\s*+=|/\*|(#|%|//).*")  # or a remark
_MARKS = "=;{}[]<>"
_TOKEN = re.compile(
    rf"""(?P<skipped>[\s,]+|{_COMMENT})|"(?P<quoted>[^"\n]+)"|[\w.+-]+|.""", re.DOTALL
)


class _Token(NamedTuple):
    text: str  # empty at the end of the file
    line: int
    is_word: bool


def _tokens(text: str) -> Iterator[_Token]:
    """After any titles. Commas count as spaces, since the published files leave some out."""
    start = next((each.start() for each in _START.finditer(text) if not each[2]), 0)
    line = last = 1 + text.count("\n", 0, start)
    for match in _TOKEN.finditer(text, start):
        if not match["skipped"]:
            is_word = bool(match["quoted"] or re.match(r"\w", match[0]))
            yield _Token(match["quoted"] or match[0], last := line, is_word)
        line += match[0].count("\n")
    yield _Token("", last, False)


class _Parser:
    def __init__(self, text: str) -> None:
        self._tokens = _tokens(text)
        self._next = next(self._tokens)
        self._lines: dict[str, int] = {}  # where each field starts
        self._numbers: dict[str, int] = {}
        self._courses: list[_Token] = []
        self._credits: list[int] = []
        self._pairs: list[tuple[_Token, _Token]] = []

    def _fault(self, line: int, reason: object) -> InputError:
        return InputError(f"line {line}: {reason}")

    def _take(self, wanted: str, is_right: bool) -> _Token:
        token = self._next
        if not is_right:
            found = repr(brief(token.text)) if token.text else "the end of the file"
            raise self._fault(token.line, f"expected {wanted}, not {found}")
        self._next = next(self._tokens)
        return token

    def _mark(self, mark: str) -> None:
        self._take(repr(mark), self._next.text == mark)

    def _number(self) -> int:
        token = self._take("a whole number", self._next.text not in _MARKS)
        try:
            return whole_numbers([token.text])[0]
        except InputError as error:
            raise self._fault(token.line, error) from None

    def _course(self) -> _Token:
        return self._take("the name of a course", self._next.is_word)

    def _pair(self) -> tuple[_Token, _Token]:
        self._mark("<")
        pair = self._course(), self._course()
        self._mark(">")
        return pair

    def _list(self, brackets: str, item: Callable[[], Item]) -> list[Item]:
        self._mark(brackets[0])
        items = []
        while self._next.text not in (brackets[1], ";", ""):
            items.append(item())
        self._mark(brackets[1])
        return items

    def _field(self) -> None:
        name = self._next.text.lower()
        line = self._take(f"one of {', '.join(_FIELDS)}", name in _FIELDS).line
        if name in self._lines:
            raise self._fault(line, f"{name} was already given in line {self._lines[name]}")
        self._lines[name] = line
        self._mark("=")
        if name == "courses":
            self._courses = self._list("{}", self._course)
        elif name == "credit":
            self._credits = self._list("[]", self._number)
        elif name == "prereq":
            self._pairs = self._list("{}", self._pair)
        else:
            self._numbers[name] = self._number()
        self._mark(";")
        while self._next.text == ";":
            self._mark(";")

    def _credits_by_course(self) -> dict[str, int]:
        if len(self._credits) != len(self._courses):
            counts = f"{len(self._courses)} courses, but {len(self._credits)} credits"
            raise self._fault(self._lines["credit"], f"there are {counts}")
        credits: dict[str, int] = {}
        for course, amount in zip(self._courses, self._credits, strict=True):
            if course.text in credits:
                raise self._fault(course.line, f"the course {course.text} is listed twice")
            credits[course.text] = amount
        return credits

    def curriculum(self) -> Curriculum:
        while self._next.text:
            self._field()
        for name, meaning in _FIELDS.items():
            if name not in self._lines:
                raise self._fault(self._next.line, f"the file ends without {name}, {meaning}")
        periods, a, b, c, d = map(self._numbers.__getitem__, "pabcd")
        if not periods:
            raise self._fault(self._lines["p"], "there must be at least one period")
        if not self._courses:
            raise self._fault(self._lines["courses"], "there must be at least one course")
        credits = self._credits_by_course()
        for course in (each for pair in self._pairs for each in pair):
            if course.text not in credits:
                raise self._fault(course.line, f"{course.text} is not among the courses")
        pairs = dict.fromkeys((course.text, needed.text) for course, needed in self._pairs)
        return Curriculum(periods, (a, b), (c, d), credits, list(pairs))


def read_curriculum(path: Path) -> Curriculum:
    """Fields `name = value;` in any order. In `prereq`, <x, y> says that x needs y."""
    text = "\n".join(read_lines(path))
    with blamed(path):
        return _Parser(text).curriculum()
