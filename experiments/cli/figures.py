"""The subcommand that redraws studies."""

from collections.abc import Sequence
from pathlib import Path

import click

from csplab.errors import InputError
from csplab.experiments.cli.options import store_option
from csplab.experiments.cli.overview import show_study
from csplab.experiments.errors import JobError
from csplab.specs import look_up


@click.command(short_help="Redraw figures and tables from the store.")
@click.argument("names", metavar="[NAME]...", nargs=-1)
@store_option
@click.option("--tracking-uri", metavar="URI", default="", help="Read from this MLflow server.")
def figures(names: Sequence[str], output: Path, tracking_uri: str) -> None:
    """Redraw figures, tables and the report from MLflow, solving nothing.

    NAME is that of a study that has run. By default all are drawn.
    """
    from csplab.experiments.report.receipts import REPORT
    from csplab.experiments.tracking.clients import store_errors
    from csplab.experiments.tracking.store import Store

    store = Store(output, tracking_uri)
    with store_errors():
        known = store.experiments()
        chosen = {name: look_up(name, known, "experiment") for name in names} or known

        from csplab.experiments.report.export import export, write_report

        drawn = {name: export(store, name, experiment) for name, experiment in chosen.items()}
        studies = {name: each and each.summary for name, each in drawn.items()}
        write_report(store)
    for name, study in studies.items():
        if study:
            show_study(study, store.folder)
        elif not names:
            click.echo(f"{name} has no finished cell to draw.", err=True)
    click.echo(f"Report:    {store.folder / REPORT}")
    if names and (empty := [name for name, study in studies.items() if not study]):
        raise InputError(f"there is no finished cell to draw for {', '.join(empty)}")
    for name, study in studies.items():
        if study and study.disagreements:
            raise JobError(f"in {name}, ALGORITHMS DISAGREE. {study.disagreements[0]}")
