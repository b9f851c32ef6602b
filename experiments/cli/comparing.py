"""The subcommands that list a study's sweeps and compare two of them."""

import json
import time
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import click

from csplab.errors import InputError
from csplab.experiments.cli.options import server_option, store_option
from csplab.experiments.cli.output import json_option, print_table

if TYPE_CHECKING:
    from csplab.experiments.analysis.results import Results
    from csplab.experiments.tracking.results import StoredSweep

_MOST_CHANGES = 8


@click.command(short_help="List a study's sweeps.")
@click.argument("name")
@store_option
@server_option
def sweeps(name: str, output: Path, tracking_uri: str) -> None:
    """List the sweeps of the study NAME, with the ids that other commands take."""
    from csplab.experiments import api

    table = api.sweeps(name, output, tracking_uri=tracking_uri)
    table["sweep"], table["commit"] = table["sweep"].str[:8], table["commit"].str[:8]
    table["started"] = [each.strftime("%Y-%m-%d %H:%M UTC") for each in table["started"]]
    shown = [key for key in table.columns if any(table[key])]
    print_table(shown, table[shown].astype(object).to_numpy().tolist())


def _headline(sweep: "StoredSweep") -> str:
    started = time.strftime("%Y-%m-%d %H:%M UTC", time.gmtime(sweep.started / 1000))
    words = sweep.id[:8], started, sweep.tags.get("note"), sweep.tags.get("command")
    return "  ".join(filter(None, words))


def _changes(before: "StoredSweep", after: "StoredSweep") -> Iterator[str]:
    """The settings, the files and the versions in which two sweeps differ."""
    for key in dict.fromkeys([*before.params, *after.params]):
        old, new = (each.params.get(key, "none") for each in (before, after))
        if old != new and key != "cells":
            yield f"{key} ({old[:40]} → {new[:40]})"
    if before.recipe and after.recipe:
        olds, news = before.recipe.files, after.recipe.files
        yield from (Path(key).name for key in olds | news if olds.get(key) != news.get(key))
    if before.manifest and after.manifest and before.manifest.code != after.manifest.code:
        yield "csplab's code"
    shared = (key for key in before.tags if key.startswith("library.") and key in after.tags)
    yield from (key for key in shared if before.tags[key] != after.tags[key])


def _pairing(before: "Results", after: "Results") -> Iterator[str]:
    from csplab.experiments.analysis import differences

    pairs = differences.paired_runs(before, after)
    comparable = [pair for pair in pairs if all(map(differences.is_repeatable, pair))]
    changed = sum(any(differences.changed_counters(*pair)) for pair in comparable)
    old, new = (len(differences.finished_runs(each)) - len(pairs) for each in (before, after))
    yield f"{len(pairs):,} runs are paired; {old:,} are only before, and {new:,} only after."
    yield f"Counters differ in {changed:,} of the {len(comparable):,} pairs that no time limit cut."
    if apart := sum(a.record["machine"] != b.record["machine"] for a, b in pairs):
        yield f"{apart:,} pairs are from different machines, so their times are not compared."


@click.command(short_help="Compare two sweeps of a study.")
@click.argument("name")
@click.argument("ids", metavar="[SWEEP SWEEP]", nargs=-1)
@store_option
@server_option
@json_option
def diff(name: str, ids: Sequence[str], output: Path, tracking_uri: str, as_json: bool) -> None:
    """Set two sweeps of the study NAME side by side, with paired tests.

    The sweeps are by default the last two. `csplab sweeps NAME` lists their ids.
    """
    if len(ids) not in (0, 2) or "all" in ids:
        raise InputError("give the ids of two sweeps, or none for the last two")
    from csplab.experiments.analysis import differences, frames, numbers
    from csplab.experiments.analysis.results import Results
    from csplab.experiments.api import read_study
    from csplab.experiments.report.formats import readable

    study = read_study(name, output, tracking_uri)
    chosen = [frames.chosen_sweeps(name, study, each)[0] for each in ids]
    if len(chosen := chosen or frames.chosen_sweeps(name, study, "all")[-2:]) < 2:
        raise InputError(f"{name} has only one sweep with results, so there is nothing to compare")
    before, after = (Results(frames.read_frame(name, study, each.id)) for each in chosen)
    table = differences.differences(before, after, differences.usual_metrics(after))
    if as_json:
        for row in json.loads(table.to_json(orient="records", double_precision=15)):
            click.echo(json.dumps(row))
        return
    click.echo(f"before   {_headline(chosen[0])}\nafter    {_headline(chosen[1])}")
    changes = list(_changes(*chosen))
    more = f", and {len(changes) - _MOST_CHANGES} more" if changes[_MOST_CHANGES:] else ""
    click.echo(
        f"changed  {', '.join(changes[:_MOST_CHANGES]) or 'nothing that is recorded'}{more}\n"
    )
    if not table.empty:
        ends = zip(table.pop("low"), table.pop("high"), strict=True)
        table.insert(10, "95%", [numbers.between(*each) for each in ends])
        shown = readable(table, before.labels | after.labels)
        print_table(list(shown.columns), shown.to_numpy().tolist())
        click.echo("\nThe ratio is the geometric mean of after ÷ before.")
    click.echo("\n".join(_pairing(before, after)))
