"""Finds the `report` that a preset has now, for runs that are already in the store."""

import contextlib
import os
from collections.abc import Collection
from pathlib import Path
from typing import Any

import click

from csplab.experiments.recipes import Recipe
from csplab.experiments.sweep import presets
from csplab.experiments.sweep.yaml_files import SUFFIXES
from csplab.experiments.tracking.results import StoredSweep
from csplab.formats.decoding import text_of
from csplab.formats.files import read_bytes

Report = dict[str, Any]


def _composed(overrides: list[str], *places: Any) -> dict[str, Any]:
    from csplab.experiments.cli.hydra_app import Application

    with Application(overrides, *places) as application:
        return application.compositions()[0].config


def report_in(name: str, studies: Collection[str]) -> tuple[str, Report | None]:
    """A study's name, with the report of the preset if `name` is a preset's file."""
    if name in studies or not name.lower().endswith(SUFFIXES):
        return name, None
    config = _composed([f"experiment={name}"])
    return config["name"], config["report"]


def _is_edited(recipe: Recipe) -> bool:
    """A preset that is no longer there has not been edited."""
    assert recipe.origin
    paths = {
        name: Path(each) if Path(each).suffix else presets.BUILT_IN / f"experiment/{each}.yaml"
        for name, each in recipe.origin.paths.items()
    }
    if not all(map(os.path.isfile, paths.values())):
        return False
    return any(text_of(read_bytes(path)) != recipe.files[name] for name, path in paths.items())


def edited_report(folder: Path, sweep: StoredSweep) -> Report | None:
    """The report under the sweep's own overrides, if it is no longer the stored one."""
    if not (sweep.manifest and sweep.recipe and (origin := sweep.recipe.origin)):
        return None
    is_there = os.path.isdir(directory := folder / origin.directory)
    with contextlib.chdir(directory if is_there else "."):
        if not _is_edited(sweep.recipe):
            return None
        places = list(map(Path, origin.folders)), origin.config_path, origin.config_name
        report: Report = _composed(origin.overrides, *places)["report"]
    if report == sweep.manifest.report:
        return None
    click.echo(f"Taking up the edited report of {sweep.recipe.config['name']}.", err=True)
    return report
