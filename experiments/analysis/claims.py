"""Judges a paper's claims by the runs."""

import ast
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from csplab.errors import InputError
from csplab.experiments.analysis.checks import Compared, Interpreter, Row, rows_in, seed_by_seed
from csplab.experiments.analysis.intervals import Interval
from csplab.experiments.analysis.layout import Claim
from csplab.experiments.analysis.numbers import between
from csplab.experiments.analysis.results import CellRuns, Results, by_machine
from csplab.experiments.analysis.syntax import algorithms_in, calls, parsed
from csplab.experiments.places import short

VERDICTS = "holds", "fails", "undecided", "not tested"
HOLDS, FAILS, UNDECIDED, NOT_TESTED = range(4)
_WORST_FIRST = FAILS, UNDECIDED, HOLDS, NOT_TESTED


@dataclass(frozen=True)
class Finding:
    claim: str
    verdict: str
    evidence: str
    check: str


def _verdicts(truth: Interval) -> np.ndarray:
    """For each entry, its place in VERDICTS."""
    return np.select(
        [np.isnan(truth.least), truth.most == 0, truth.least > 0],
        [NOT_TESTED, FAILS, HOLDS],
        UNDECIDED,
    )


def _side(side: Interval, row: int, column: int) -> str:
    name = side.names[min(column, len(side.names) - 1)] if side.names else ""
    if not side.least.size:
        return name
    at = min(row, len(side.least) - 1), min(column, side.least.shape[1] - 1)
    value = between(side.least[at], side.most[at])
    value = f"({value})" if " " in value else value
    return f"{value} {name}".strip()


def _example(comparisons: Sequence[Compared], wanted: int) -> str:
    for each in comparisons:
        for row, column in np.argwhere(_verdicts(each.truth) == wanted)[:1]:
            where = f"on {each.places[row]}, " if each.places[row] else ""
            sides = _side(each.left, row, column), _side(each.right, row, column)
            return f"{where}{sides[0]} {each.sign} {sides[1]}"
    return ""


def _evidence(comparisons: Sequence[Compared], verdict: int, rows: Sequence[Row]) -> str:
    codes = [code for each in comparisons for code in _verdicts(each.truth).flat]
    true, _, undecided = (counts := [codes.count(each) for each in range(3)])
    sentences = []
    if sum(counts) > 1:
        left_open = f", and open in {undecided}" if undecided else ""
        sentences.append(f"True in {true} of {sum(counts)} comparisons{left_open}.")
    if example := _example(comparisons, verdict):
        sentences.append(f"{('For example', 'False', 'Open')[verdict]}: {example}.")
    if stand_ins := sum(_first(row).is_stand_in for row in rows):
        some = "" if stand_ins == len(rows) else f" for {stand_ins} of {len(rows)} instances"
        sentences.append(f"Judged on stand-ins{some}.")
    return " ".join(sentences)


def _first(row: Row) -> CellRuns:
    return next(iter(row.cells.values()))


def _curves(rows: list[Row], tree: ast.expr) -> dict[str, list[Row]]:
    """A peak, a crossing or a trend along one axis is found for each setting of the others."""
    along = {ast.unparse(each.args[-1]) for each in calls(tree, "peak", "crossing", "trend")}
    curves = defaultdict(list)
    for row in rows if along else []:
        is_swept = any(key in along for key, _ in row.settings)
        others = [f"{short(key)}={value}" for key, value in row.settings if key not in along]
        words = [_first(row).part, _first(row).instance.base * is_swept, *sorted(others)]
        curves[" ".join(filter(None, words))].append(row)
    return curves if len(curves) > 1 else {"": rows}


def _rivals(results: Results, rows: Sequence[Row], tree: ast.expr) -> set[str]:
    """The best of all the algorithms is that of all the preset's, whichever the command ran."""
    if not any(isinstance(x, ast.Name) for each in calls(tree, "min", "max") for x in each.args):
        return set()
    by_part = results.about.get("algorithms", {})
    return {name for row in rows for name in by_part.get(_first(row).part, [])}


def _verdict(results: Results, claim: Claim) -> tuple[int, str]:
    if claim.scale not in ("", results.about.get("scale")):
        return NOT_TESTED, f"It is about the budgets of scale={claim.scale}."
    tree, rows = parsed(claim.check), rows_in(results, claim)
    named = algorithms_in(tree)
    run = {name for row in rows for name in row.cells}
    # A sum over instances must be over the same ones for each algorithm.
    rows = [row for row in rows if named & run <= row.cells.keys()]
    rows = seed_by_seed(rows) if claim.by_seed else rows
    found, comparisons = {NOT_TESTED}, []
    for name, curve in _curves(rows, tree).items() if rows else []:
        interpreter = Interpreter(results, curve, name)
        found.update(_verdicts(interpreter.truth(claim.check)).flat)
        comparisons += interpreter.comparisons
    verdict = next(each for each in _WORST_FIRST if each in found)
    if verdict == NOT_TESTED:
        return verdict, "This sweep lacks the runs that it is about."
    evidence = _evidence(comparisons, verdict, [] if "paper." in claim.check else rows)
    lacking = (named | _rivals(results, rows, tree)) - run
    if lacking and (verdict == HOLDS or calls(tree, "min", "max", "most", "some")):
        return NOT_TESTED, f"Not run: {', '.join(sorted(lacking))}. {evidence}"
    return verdict, evidence


def _verdict_by_machine(results: Results, claim: Claim) -> tuple[int, str]:
    """A claim about times is judged on each machine's runs apart. The worst verdict stands."""
    trees = parsed(claim.check), parsed(claim.where or "1")
    names = [node.id for tree in trees for node in ast.walk(tree) if isinstance(node, ast.Name)]
    found = {
        machine: _verdict(results.only(cells) if machine else results, claim)
        for machine, cells in by_machine(results.cells, *names).items()
    }
    machine = min(found, key=lambda each: _WORST_FIRST.index(found[each][0]))
    verdict, evidence = found[machine]
    return (
        verdict,
        f"Times are judged by machine. On {machine}: {evidence}" if machine else evidence,
    )


def judged(results: Results, claim: Claim) -> Finding:
    shown = claim.check + (f", where {claim.where}" if claim.where else "")
    shown += f", on {', '.join(claim.instances)}" if claim.instances else ""
    shown += ", seed by seed" * claim.by_seed
    try:
        verdict, evidence = _verdict_by_machine(results, claim)
    except InputError as error:  # it must not cost the rest of the report
        verdict, evidence = NOT_TESTED, f"It cannot be judged: {error}."
    return Finding(claim.says, VERDICTS[verdict], evidence, shown)
