"""Turns a command's arguments into jobs, and checks every one before any starts."""

import os
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from csplab.conf.schema import Grid
from csplab.errors import InputError
from csplab.experiments.analysis.layout import layout_of
from csplab.experiments.execution.jobs import Job
from csplab.experiments.places import Manifest, names_of
from csplab.experiments.provenance import code_hash
from csplab.experiments.sweep import presets
from csplab.experiments.sweep.composition import Composition, composition, scaled
from csplab.experiments.sweep.grid import Expansion, is_axis
from csplab.experiments.sweep.launchers import Launcher, launcher_of
from csplab.experiments.sweep.messages import blaming, plain_errors
from csplab.experiments.sweep.overrides import Setting, is_hydras_own, read_override
from csplab.experiments.sweep.placing import Placing
from csplab.experiments.sweep.trees import Tree, checked, merged, without_nulls
from csplab.specs import guess, look_up

_NAME = re.compile(r"\w[\w.-]{0,99}")  # it becomes the name of files


@dataclass(frozen=True)
class Plan:
    name: str
    config: Tree
    manifest: Manifest
    jobs: dict[str, Job]  # by key
    launcher: Launcher

    @property
    def output(self) -> Path:
        return Path(os.path.expanduser(self.config["output"]))


def _parts(config: Tree) -> dict[str, Tree]:
    parts = without_nulls(config["parts"])
    if wanted := config["part"]:
        parts = {wanted: look_up(wanted, parts, "part")}
    found = {name: merged(config, checked(each, Grid, "part")) for name, each in parts.items()}
    return found or {"": config}


def _placed(
    source: Composition, config: Tree, axes: Sequence[Setting], placing: Placing
) -> dict[str, list[str]]:
    """It gives the preset's own algorithms, by part."""
    parts = {part: Expansion(source, own, axes, placing) for part, own in _parts(config).items()}
    points = {part: expansion.expanded() for part, expansion in parts.items()}
    applied = {key for expansion in parts.values() for key in expansion.applied}
    for part, expansion in parts.items():
        expansion.demand_applied(applied)
        placing.add(part, points[part])
    if not placing.jobs:
        raise InputError(". ".join(["the sweep has no cells", *placing.remarks]))
    places = list(placing.places.values())
    names = Counter(
        (p.part, a.text, b.text) for p, (a, b) in zip(places, names_of(places), strict=True)
    )
    (_, instance, algorithm), times = names.most_common(1)[0]
    if times > 1:
        raise InputError(f"two different cells would both be called {algorithm} on {instance}")
    return {part: expansion.own_algorithms() for part, expansion in parts.items()}


def _preset_named(arguments: Sequence[str]) -> str:
    if bare := next((each for each in arguments if each in presets.names()), None):
        raise InputError(f"write {bare!r} as experiment={bare}")
    given = [read_override(each) for each in arguments if not re.search(r"=glob\(", each)]
    named = [each for each in given if each.key == "experiment"]
    if not named:
        meant = "".join(guess(each.key, ["experiment"]) for each in given[:1])
        listed = ", ".join(presets.names())
        raise InputError(f"name a preset with experiment=NAME. {meant}Choose from: {listed}")
    _demand_single(named[-1])
    if not isinstance(name := named[-1].values[0], str):
        raise InputError(f"experiment={name}: give a name, or a YAML file")
    return name


def _demand_single(setting: Setting) -> None:
    if len(setting.values) != 1:
        raise InputError(f"a sweep has one {setting.key}: run one command for each")


def plan(arguments: Sequence[str], folders: Sequence[Path] = ()) -> Plan:
    """`folders` hold configs of the user's own."""
    with plain_errors():
        source = composition(_preset_named(arguments), folders)
        hydras = [each for each in arguments if is_hydras_own(each)]
        given = [read_override(each, source.loader) for each in arguments if each not in hydras]
        axes = [each for each in given if is_axis(each.key)]
        settings = [each for each in given if not is_axis(each.key) and each.key != "experiment"]
        for setting in settings:
            _demand_single(setting)
    with blaming(source.files, has_overrides=bool(hydras or axes or settings)):
        composed = source.hydra_config(hydras)
        config = scaled(composed, source.files[source.preset], settings)
        name = str(config["name"] or re.sub(r"[^\w.-]", "_", source.preset.stem))
        if not _NAME.fullmatch(name):
            raise InputError(f"the name {name!r} may have only letters, digits and . _ -")
        if not config["output"]:
            raise InputError("output= needs a folder")
        launcher = launcher_of(composed, config | {"name": name})
        layout_of(config["report"])
        placing = Placing(launcher.settings.get("timeout"))
        algorithms = _placed(source, config, axes, placing)
    if launcher.settings.get("n_jobs") == -1 and any(
        job.cell.study.get("alone") for job in placing.jobs.values()
    ):  # such runs are all pinned to the same core
        launcher = Launcher(launcher.kind, launcher.settings | {"n_jobs": 1})
    about = {key: config[key] for key in ("summary", "source", "notes", "scale")}
    about |= {"remarks": list(placing.remarks), "algorithms": algorithms}
    manifest = Manifest(code_hash(), list(placing.places.values()), about, config["report"])
    return Plan(name, config, manifest, placing.jobs, launcher)
