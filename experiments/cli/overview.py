"""A study's tables and claims, as a terminal shows them."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from csplab.experiments.cli.output import print_table

if TYPE_CHECKING:
    from csplab.experiments.report.receipts import Summary

_MOST_ROWS = 120  # of a table that is shown


def show_study(study: "Summary", folder: Path) -> None:
    for part, (headings, *rows) in study.tables.items():
        if len(rows) <= _MOST_ROWS:
            click.echo(f"\n{part}" if part else "")
            print_table(headings, rows)
    click.echo()
    for verdict, claim, evidence in study.findings:
        click.echo(f"{verdict:10}  {claim}")
        if verdict in ("fails", "undecided"):
            click.echo(f"{'':10}  {evidence}")
    name = study.name
    click.echo("\n" * bool(study.findings) + f"Figure:    {folder / 'figures' / name}.png")
    click.echo(f"Table:     {folder / 'tables' / name}.csv")
