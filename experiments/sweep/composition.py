"""Composes a preset through Hydra, and lays its scale and the command's settings over it."""

import copy
import functools
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from hydra import version
from hydra._internal.config_loader_impl import ConfigLoaderImpl
from hydra._internal.utils import create_config_search_path
from hydra.core.config_search_path import SearchPathQuery
from hydra.core.config_store import ConfigStore
from hydra.core.utils import setup_globals
from hydra.types import RunMode
from omegaconf import DictConfig, OmegaConf

from csplab.conf.schema import Config, Scale
from csplab.errors import InputError
from csplab.experiments.sweep.messages import blaming
from csplab.experiments.sweep.overrides import Setting
from csplab.experiments.sweep.presets import BUILT_IN, find_preset
from csplab.experiments.sweep.trees import Tree, checked, merged, plain, without_nulls
from csplab.experiments.sweep.yaml_files import find_yaml, read_yaml
from csplab.specs import look_up

_USUAL_SCALES = "tiny", "quick", "paper"


@dataclass(frozen=True)
class Composition:
    loader: ConfigLoaderImpl
    preset: Path
    folders: list[Path]  # the user's, which may hold choices for the groups
    selection: str  # the override that picks the preset
    files: dict[Path, Tree]  # all that have been read so far

    def hydra_config(self, overrides: Sequence[str]) -> DictConfig:
        arguments = [self.selection, *overrides]
        return self.loader.load_configuration("config", arguments, RunMode.MULTIRUN)

    def choices(self, group: str) -> list[str]:
        return self.loader.get_group_options(group)

    def choice(self, group: str, name: str) -> Tree | None:
        """A config of one of Hydra's groups."""
        if path := find_yaml(name, [folder / group for folder in (*self.folders, BUILT_IN)]):
            if path not in self.files:
                self.files[path] = read_yaml(path)
            return {**({} if group == "search" else {"name": name}), **plain(self.files[path])}
        if f"{name}.yaml" in ConfigStore.instance().repo.get(group, {}):
            return _stored(group, name)
        return None

    def resolved(self, value: Any, context: Tree) -> Any:
        """With OmegaConf's interpolations filled in."""
        if "${" not in repr(value):
            return value
        whole = OmegaConf.create({**context, "report": None, "_": {"_": value}})
        return plain(OmegaConf.to_container(whole["_"], resolve=True))["_"]


@functools.cache
def _stored(group: str, name: str) -> Tree:
    node = ConfigStore.instance().repo[group][f"{name}.yaml"].node
    return {k: None if v == "???" else v for k, v in plain(OmegaConf.to_container(node)).items()}


def _demand_listed(defaults: object) -> None:
    def is_entry(each: object) -> bool:
        return all(isinstance(key, str) for key in (each if isinstance(each, dict) else [each]))

    if not (isinstance(defaults, list) and all(map(is_entry, defaults))):
        raise InputError("write defaults as a list of names, such as [tall]")


def _register(path: Path, files: dict[Path, Tree], heirs: tuple[Path, ...] = ()) -> str:
    """Put a preset where Hydra finds it, with those beside it that it starts from."""
    files[path] = read_yaml(path)
    content = copy.deepcopy(files[path])
    defaults = content.pop("defaults", None) or []
    with blaming([path]):
        _demand_listed(defaults)
        checked({k: v for k, v in plain(content).items() if k != "hydra"}, Config, "config")
    family = (*heirs, path.resolve())
    for i, entry in enumerate(defaults):
        beside = find_yaml(entry, [path.parent]) if isinstance(entry, str) else None
        if beside and beside.resolve() not in family:
            defaults[i] = _register(beside, files, family)
    if "_self_" not in defaults:
        defaults.insert(sum(isinstance(each, str) for each in defaults), "_self_")
    name = f"_preset{len(heirs)}_{abs(hash(family))}"
    with blaming([path]):
        node = {"defaults": defaults, **without_nulls(content)}
        ConfigStore.instance().store(group="experiment", name=name, node=node, package="_global_")
    return name


def composition(preset: str, folders: Sequence[Path]) -> Composition:
    version.setbase("1.3")
    setup_globals()
    path = find_preset(preset, folders)
    home = path.absolute().parent
    home = home.parent if home.name == "experiment" else home
    own = [*(each.absolute() for each in folders), *([] if home == BUILT_IN else [home])]
    search_path = create_config_search_path("pkg://csplab.conf")
    for folder in own:
        search_path.prepend("user", f"file://{folder}", SearchPathQuery(provider="schema"))
    files: dict[Path, Tree] = {}
    selection = f"experiment={_register(path, files)}"
    return Composition(ConfigLoaderImpl(search_path), path, own, selection, files)


def _with_settings(tree: Tree, settings: Sequence[Setting]) -> Tree:
    for each in settings:
        nested = each.values[0]
        for word in reversed(each.key.split(".", 1 if each.key.startswith("grid.") else -1)):
            nested = {word: nested}
        tree = merged(tree, checked(plain(nested), Config, "config"))
    return tree


def scaled(composed: DictConfig, preset: Tree, settings: Sequence[Setting]) -> Tree:
    """The config of the sweep. What a preset says itself also beats the scales that it inherits."""
    tree = plain(OmegaConf.to_container(composed))
    sweeps = tree.pop("hydra")["sweeper"].get("params") or {}
    tree = _with_settings(merged({"grid": sweeps}, tree), settings)
    known = {"quick": None, **tree["scales"]} if tree["scales"] else dict.fromkeys(_USUAL_SCALES)
    scale = str(tree["scale"])
    tree = merged(tree, checked(look_up(scale, known, "scale"), Scale, "scale"))
    own = plain(preset)
    if own.pop("defaults", None):
        own_scale = checked((own.get("scales") or {}).get(scale), Scale, "scale")
        own.pop("hydra", None)
        tree = merged(merged(tree, checked(own, Config, "config")), own_scale)
    return _with_settings(tree, settings)
