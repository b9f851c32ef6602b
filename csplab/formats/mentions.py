"""Keeps the variables that a file lists among those that a count of solutions ranges over."""

from collections.abc import Iterable

from csplab.model.constraints import Constraint, Intension
from csplab.model.expressions import Expression, variables_in


def mentioning(listed: Iterable[object], constraints: list[Constraint]) -> list[Constraint]:
    """Add a constraint that always holds for each listed variable that the others pass over."""
    used = {x for constraint in constraints for x in constraint.scope}
    others = [each for each in listed if isinstance(each, Expression) and each not in used]
    if not others:
        return constraints
    return constraints + [
        Intension(x >= x.domain[0]) for x in variables_in(*others) if x not in used
    ]
