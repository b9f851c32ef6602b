"""The subcommand that runs a study."""

import contextlib
import shlex
import shutil
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import click

from csplab.experiments.cli.options import DEFAULT_OUTPUT, plugin_option
from csplab.experiments.cli.output import print_table
from csplab.experiments.cli.overview import show_study

if TYPE_CHECKING:
    from csplab.experiments.sweep.plan import Plan


def _dashboard_command(output: Path) -> str:
    """As the user can type it, also when the environment is not activated."""
    found = shutil.which("csplab")
    is_on_path = found is not None and Path(found).resolve() == Path(sys.argv[0]).resolve()
    options = [] if output == DEFAULT_OUTPUT else ["--output", str(output)]
    return shlex.join(["csplab" if is_on_path else sys.argv[0], "ui", *options])


_RUN_HELP = """\b
The usual overrides:
  algorithm=ac,sac1:ac=ac6      algorithms, with their options
  instance=queens:n=8           generators, files or folders
  instance.density=0.2,0.6      an option; likewise algorithm.KEY and search.KEY
  seeds=20                      how many instances of each kind
  time_limit=60                 for each run; also node_limit and check_limit
  memory_limit=2000             MiB, for each job
  name=mine                     a figure and tables of its own
  hydra.launcher.n_jobs=2       workers; by default one for each core
  scheduler=tcp://HOST:8786     run on Dask
  tracking_uri=http://HOST:PORT log to an MLflow server

\b
Examples:
  csplab run experiment=tall algorithm=ac,sac instance.density=0.2,0.6
  csplab run experiment=compare instance=my-folder algorithm=ac,maxrpc
"""


@click.command(epilog=_RUN_HELP, short_help="Run a study in parallel, log it and draw it.")
@click.option(
    "-m",
    "--multirun",
    is_flag=True,
    expose_value=False,
    help="As in Hydra; every run is a multirun.",
)
@click.argument(
    "overrides", metavar="experiment=NAME [scale=quick|paper] [output=DIR] [OVERRIDE]...", nargs=-1
)
@click.option("--dry-run", is_flag=True, help="List the cells and which are done; run nothing.")
@click.option("--force", is_flag=True, help="Run the cells that are in the store again, too.")
@click.option(
    "--config-dir",
    "-cd",
    "folders",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    metavar="DIR",
    multiple=True,
    help="A folder with configs of your own, in experiment/, algorithm/, instance/ or search/.",
)
@plugin_option
def run(overrides: Sequence[str], dry_run: bool, force: bool, folders: Sequence[Path]) -> None:
    """Run a study as a parallel sweep, log it to MLflow and draw it.

    NAME is a preset, as `csplab list experiments` shows them, or a YAML file of your own. An
    OVERRIDE is in Hydra's grammar, and one with several values replaces or adds an axis of the
    grid. Cells that are in the store are not run again, so the same command takes up a sweep that
    was cut short.
    """
    from rich.console import Console

    from csplab.experiments.sweep.plan import plan

    console = Console(stderr=True)
    with console.status("Checking the sweep") if console.is_terminal else contextlib.nullcontext():
        sweep = plan(overrides, folders)
    for remark in sweep.manifest.about["remarks"]:
        click.echo(remark, err=True)
    if dry_run:
        _list_cells(sweep, force=force)
        return

    from csplab.experiments.sweep.launch import launch
    from csplab.experiments.tracking.clients import without_passwords

    options = [word for each in folders for word in ("--config-dir", str(each))]
    ending = launch(
        sweep, shlex.join(["csplab", "run", *options, *overrides]), console, force=force
    )
    if ending.study:
        show_study(ending.study, sweep.output.resolve())
        click.echo(f"Report:    {sweep.output.resolve() / 'report.html'}")
    else:
        click.echo("No cell finished, so nothing is drawn, and earlier files stay.", err=True)
    server = without_passwords(sweep.config["tracking_uri"])
    click.echo(f"Dashboard: {server or _dashboard_command(sweep.output)}")
    if ending.failure:
        raise ending.failure


def _list_cells(sweep: "Plan", *, force: bool) -> None:
    from csplab.experiments.sweep.launch import dry_run

    cells = dry_run(sweep)
    print_table(["cell", "runs", "state"], cells)
    due = [runs for _, runs, state in cells if force or state != "done"]
    click.echo(f"\nWould run {len(due)} of {len(cells)} cells, with {sum(due):,} runs.")
