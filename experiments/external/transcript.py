"""Reads the output of the XCSP3 competitions, a line at a time and in bounded memory."""

import collections
import re

COMPLETE = r"^d COMPLETE EXPLORATION"
SOLUTIONS = r"^d FOUND SOLUTIONS\s+([0-9,]+)"
OUT_OF_MEMORY = r"MemoryError|std::bad_alloc|MemoryExhausted|Too small maximum heap"
STATUSES = {
    "SATISFIABLE": "sat",
    "UNSATISFIABLE": "unsat",
    "OPTIMUM FOUND": "optimal",
    "UNKNOWN": "unknown",
}
_COLOUR = re.compile(r"\x1b\[[0-9;]*[A-Za-z]")
_KEPT_LINES, _KEPT_WIDTH = 10_000, 1000
_SHOWN_LINES, _SHOWN_WIDTH = 15, 200
_LONGEST_SOLUTION = 2**27  # characters


def uncoloured(text: str) -> str:
    return _COLOUR.sub("", text)


class Transcript:
    def __init__(self) -> None:
        self.verdicts: set[str] = set()  # of the `s` lines
        self.bound: str | None = None  # the first word of the last `o` line
        self.instantiation: str | None = None  # the last whole one in the `v` lines
        self._pieces: list[str] = []
        self._length = 0
        self._lines = collections.deque[str](maxlen=_KEPT_LINES)

    def add(self, line: str) -> None:
        """A line of standard output."""
        line = uncoloured(line).rstrip()
        self.remark(line)
        if line[1:2] not in (" ", "\t"):
            return
        kind, rest = line[0], line[2:].lstrip()
        if kind == "v":
            self._add_values(rest)
        elif kind == "o":
            self.bound = rest.split(maxsplit=1)[0]
        elif kind == "s" and len(self.verdicts) <= len(STATUSES):
            self.verdicts.add(" ".join(rest[:_SHOWN_WIDTH].split()))

    def _add_values(self, text: str) -> None:
        if "<instantiation" in text or self._length > _LONGEST_SOLUTION:
            self._pieces, self._length = [], 0
        self._pieces.append(text)
        self._length += len(text)
        if "</instantiation>" in text:
            self.instantiation = " ".join(self._pieces)

    def remark(self, line: str) -> None:
        """A line that only patterns and messages see."""
        if line:
            self._lines.append(uncoloured(line[:_KEPT_WIDTH]))

    def find(self, pattern: str) -> str | None:
        """The last match in the last lines, or its group. ^ and $ match at each line."""
        found = re.findall(pattern, "\n".join(self._lines), re.MULTILINE)
        return found[-1] if found else None

    def number(self, pattern: str) -> float | None:
        """Commas separate thousands. A whole number stays exact."""
        if (text := self.find(pattern)) is None:
            return None
        if not re.fullmatch(r"[0-9]+(,[0-9]{3})*(\.[0-9]*)?([eE][+-]?[0-9]{1,2})?", text):
            raise ValueError(f"printed {text!r} where {pattern!r} expects a number")
        digits = text.replace(",", "")
        return int(digits) if digits.isdigit() else float(digits)

    def tail(self) -> str:
        """The last lines, without Java's stack frames, and the first, where a complaint may be."""
        lines = [line[:_SHOWN_WIDTH] for line in self._lines if not line.startswith("\tat ")]
        if len(lines) > _SHOWN_LINES + 2:
            lines[2:-_SHOWN_LINES] = ["..."]
        printable = ("".join(c if c.isprintable() else " " for c in line) for line in lines)
        return "\n".join(f"  {line}" for line in printable)
