"""The subcommand that separates two algorithms."""

import re
from pathlib import Path

import click

import csplab
from csplab.experiments.cli.options import output_option, plugin_option
from csplab.experiments.cli.output import json_option, reporting


@click.command(
    epilog="Example: csplab separate maxrpc sac",
    short_help="Find a network that tells two algorithms apart.",
)
@click.argument("first", metavar="ALGORITHM")
@click.argument("second", metavar="ALGORITHM")
@click.option("--values", is_flag=True, help="The second must remove a value, not just pairs.")
@click.option(
    "--time-limit",
    type=float,
    metavar="S",
    default=60,
    show_default=True,
    help="Give up after this many seconds.",
)
@click.option("--seed", type=int, default=0, show_default=True, help="Of the random networks.")
@output_option("The network and its drawing go into its folder `separate`.")
@plugin_option
@json_option
def separate(
    first: str, second: str, values: bool, time_limit: float, seed: int, output: Path, as_json: bool
) -> None:
    """Find a small network that the first algorithm leaves alone and the second prunes."""
    model = csplab.separate(first, second, values=values, time_limit=time_limit, seed=seed)
    file = figure = None
    if model:
        from csplab.experiments.figures.microstructure import draw

        stem = re.sub(r"[^\w.=+-]", "_", f"{first}-vs-{second}")
        file, figure = (output / "separate" / f"{stem}{suffix}" for suffix in (".xml", ".png"))
        csplab.write(model, file)
        draw(model, {each: csplab.enforce(model, each) for each in (first, second)}, figure)
    if as_json:
        with reporting(as_json, []) as report:
            paths = {"file": file and str(file), "figure": figure and str(figure)}
            status = "found" if model else "limit"
            report({"first": first, "second": second, "status": status, **paths})
    elif model:
        click.echo(
            f"{first} leaves this network unchanged, and {second} prunes it: "
            f"{len(model.variables)} variables, {sum(len(x.domain) for x in model.variables)} "
            f"values, {len(model.constraints)} constraints.\n\n"
            f"Network: {file}\nFigure:  {figure}"
        )
    else:
        click.echo(
            f"Found none in {time_limit:g} s. One may still exist: "
            "try a longer --time-limit or another --seed."
        )
