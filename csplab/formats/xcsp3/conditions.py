"""Conditions such as `(le,x)` and `(in,2..5)`."""

from dataclasses import dataclass

from csplab.model.expressions import Call, Term

COMPARISONS = "lt", "le", "ge", "gt", "eq", "ne"


@dataclass(frozen=True, eq=False)
class Condition:
    operator: str
    operand: "Term | range | list[Term]"  # the last two for in and notin

    def test(self, term: Term) -> Call:
        operand = self.operand
        if isinstance(operand, list):
            return Call(self.operator, [term, *operand])
        if not isinstance(operand, range):
            return Call(self.operator, [term, operand])
        if self.operator == "in":
            return Call("ge", [term, operand[0]]) & Call("le", [term, operand[-1]])
        return Call("lt", [term, operand[0]]) | Call("gt", [term, operand[-1]])

    def terms(self) -> list[Term]:
        if isinstance(self.operand, range):
            return []
        return self.operand if isinstance(self.operand, list) else [self.operand]

    def bound(self, inclusive: str) -> "Term | None":
        """k, if the condition says `(le,k)` or `(ge,k)`, whichever is asked for."""
        strict, step = ("lt", -1) if inclusive == "le" else ("gt", 1)
        if isinstance(self.operand, range | list) or self.operator not in (inclusive, strict):
            return None
        return self.operand + step if self.operator == strict else self.operand
