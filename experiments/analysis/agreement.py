"""Finds results that cannot all be right."""

import itertools
from collections import defaultdict
from collections.abc import Iterator, Sequence

from csplab.experiments.analysis.results import CellRuns
from csplab.experiments.cells import Record
from csplab.experiments.observations import observed

Answer = tuple[CellRuns, Record]


def _is_refuted(record: Record) -> bool:
    return record["status"] in ("unsat", "wipeout")


def _cost(record: Record) -> list[int]:
    return [record["sense"] * each for each in record.get("objectives", [record["objective"]])]


def _conflict(first: Answer, second: Answer) -> tuple[str, str] | None:
    """What each says, if the second contradicts the first."""
    (one, a), (other, b) = first, second
    if _is_refuted(a) and b.get("found"):
        return "refutes it", "finds a solution"
    if a["status"] == "optimal" and "objective" in a and "objective" in b and _cost(b) < _cost(a):
        return f"proves the optimum {a['objective']}", f"reaches {b['objective']}"
    if one.network != other.network:
        return None
    if a["solved"] and b.get("solutions", 0) > a.get("solutions", b.get("solutions", 0)):
        return f"counts {a['solutions']} solutions", f"counts {b['solutions']}"
    if one.closure is None or one.closure != other.closure:
        return None
    if a["solved"] and b["solved"] and a.get("left", b.get("left")) != b.get("left", a.get("left")):
        if a["values"] == b["values"] and a.get("tuples") == b.get("tuples"):
            return f"leaves {a['values']} values", "leaves as many, but others"
        left = [f"leaves {r['values']} values and {r.get('tuples', '?')} pairs" for r in (a, b)]
        return left[0], left[1]
    for metric in "t_all", "t_0":
        if (most := observed(a, metric, None)[1]) < (least := observed(b, metric, None)[0]):
            return f"has its {metric} at {most:.4f} or less", f"has it at {least:.4f} or more"
    return None


def _distinct(answers: Sequence[Answer]) -> list[Answer]:
    """One of each set that would conflict with the same others."""
    told = (
        "status",
        "solved",
        "found",
        "objective",
        "objectives",
        "solutions",
        "left",
        "t_all",
        "t_0",
    )
    found: dict[str, Answer] = {}
    for cell, record in answers:
        key = repr((cell.network, cell.closure, [record.get(each) for each in told]))
        found.setdefault(key, (cell, record))
    return list(found.values())


def disagreements(cells: Sequence[CellRuns]) -> Iterator[str]:
    """At most one for each seed of each instance."""
    answers = defaultdict(list)
    for cell in cells:
        for seed, record in zip(cell.seeds, cell.records, strict=False):
            answers[cell.problem, seed].append((cell, record))
    for (_, seed), same in answers.items():
        for first, second in itertools.permutations(_distinct(same), 2):
            if said := _conflict(first, second):
                one, other = first[0], second[0]
                where = one.instance.text + (f", seed {seed}" if len(one.seeds) > 1 else "")
                sides = f"{one.algorithm.text} {said[0]}, and {other.algorithm.text} {said[1]}"
                yield f"On {where}, {sides}."
                break
