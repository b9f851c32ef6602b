"""A study's tables and claims, as a terminal shows them."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from csplab.experiments.cli.output import print_table

if TYPE_CHECKING:
    from csplab.experiments.report.analysed import Analysed

_MOST_ROWS = 120  # of a table that is shown


def show_study(study: "Analysed", folder: Path) -> None:
    from csplab.experiments.report.formats import without_repeats

    for part, table in study.overviews.items():
        if len(table) <= _MOST_ROWS:
            click.echo(f"\n{part}" if part else "")
            print_table(list(table.columns), without_repeats(table))
    click.echo()
    for each in study.findings:
        click.echo(f"{each.verdict:10}  {each.claim}")
        if each.verdict in ("fails", "undecided"):
            click.echo(f"{'':10}  {each.evidence}")
    name = study.results.name
    click.echo("\n" * bool(study.findings) + f"Figure:    {folder / 'figures' / name}.png")
    click.echo(f"Table:     {folder / 'tables' / name}.csv")
