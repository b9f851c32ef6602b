"""The output of the XCSP3 competitions: s, o and v lines."""

from collections.abc import Mapping

import click

from csplab.experiments.external.transcript import STATUSES
from csplab.formats.xcsp3.solutions import instantiation
from csplab.model.expressions import flattened
from csplab.model.model import Model
from csplab.results import SolveResult

_VERDICTS = {status: verdict for verdict, status in STATUSES.items()}


def print_improvement(model: Model, solution: Mapping[str, int]) -> None:
    if model.objective:
        click.echo(f"o {' '.join(map(str, flattened(model.objective.value(solution))))}")


def print_verdict(model: Model, result: SolveResult, *, with_count: bool) -> None:
    click.echo(f"s {_VERDICTS[result.status]}")
    if result.solution is not None:
        text = instantiation(model, result.solution, is_optimal=result.status == "optimal")
        click.echo("\n".join(f"v {line}" for line in text.splitlines()))
    if with_count:
        click.echo(f"d FOUND SOLUTIONS {result.solutions}")
        click.echo(f"d {'COMPLETE' if result.complete else 'INCOMPLETE'} EXPLORATION")
