"""Composes a preset through Hydra, and lays its scale and the command's settings over it."""

import contextlib
import dataclasses
import functools
import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from hydra import errors, version
from hydra._internal.config_loader_impl import ConfigLoaderImpl
from hydra._internal.utils import create_config_search_path
from hydra.core.config_search_path import SearchPathQuery
from hydra.core.config_store import ConfigStore
from hydra.core.utils import setup_globals
from hydra.types import RunMode
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import ConfigAttributeError, OmegaConfBaseException

from csplab.conf.schema import Config, Scale
from csplab.errors import InputError
from csplab.experiments.sweep.overrides import Setting
from csplab.experiments.sweep.presets import BUILT_IN, find_preset
from csplab.experiments.sweep.yaml_files import find_yaml, read_yaml
from csplab.specs import guess, look_up, suggestion

Tree = dict[str, Any]
_USUAL_SCALES = "tiny", "quick", "paper"


@contextlib.contextmanager
def plain_errors() -> Iterator[None]:
    """Hydra's messages run to many lines, and some advise a `+` that would only hide a typo."""
    try:
        yield
    except errors.MissingConfigException as error:
        group, _, name = (error.missing_cfg_file or "").rpartition("/")
        hint = suggestion(name, error.options or [])
        if name in ("submitit_slurm", "submitit_local"):
            hint = "It needs csplab's extra `cluster`"
        raise InputError(f"unknown {group or 'config'} {name!r}. {hint}") from None
    except errors.OverrideParseException as error:
        raise InputError(f"cannot read the override {error.override!r}: write key=value") from None
    except InputError:
        raise
    except (errors.HydraException, OmegaConfBaseException, ValueError) as error:
        causes = [error, *([error.__cause__] if error.__cause__ else [])]
        lines = [str(cause).strip().partition("\n")[0].rstrip(".") for cause in causes]
        key = getattr(error, "full_key", None)
        message = ": ".join([key, *lines] if key else lines)
        raise InputError(f"{message}. {_meant(causes[-1])}".rstrip(". ")) from None


def _meant(error: BaseException) -> str:
    """For a key that one of Hydra's own configs lacks."""
    node = getattr(error, "parent_node", None)
    if isinstance(error, ConfigAttributeError) and isinstance(node, DictConfig):
        return guess(str(error.key), map(str, node))
    return ""


def plain(value: Any) -> Any:
    """With keys as text. YAML reads the key `on` as true."""
    if isinstance(value, Mapping):
        return {"on" if key is True else str(key): plain(each) for key, each in value.items()}
    return [plain(each) for each in value] if isinstance(value, list) else value


def merged(under: Tree, over: Tree) -> Tree:
    both = {
        key: merged(under[key], value)
        for key, value in over.items()
        if isinstance(value, dict) and isinstance(under.get(key), dict)
    }
    return under | over | both


def without_nulls(tree: Tree) -> Tree:
    """A null restores an option's default, or removes a choice or a part."""
    return {key: value for key, value in tree.items() if value is not None}


def block_of(config: Tree, group: str) -> Tree:
    if not isinstance(block := config[group] or {}, dict):
        raise InputError(f"{group} must hold keys with their values; name choices in the grid")
    return block


def checked(tree: object, schema: type, what: str) -> Tree:
    """Some of a schema's keys, each a mapping, a list or neither as the schema has it."""
    if not isinstance(tree := tree or {}, dict):
        raise InputError(f"{what} must hold keys with their values, not {tree!r}")
    usual = dataclasses.asdict(schema())
    for key, value in tree.items():
        kind = type(look_up(key, usual, f"{what} key"))
        if kind in (dict, list) and not isinstance(value or kind(), kind):
            wanted = "a list" if kind is list else "keys with their values"
            raise InputError(f"{key} must hold {wanted}, not {value!r}")
    return {
        k: type(usual[k])() if v is None and usual[k] in ({}, []) else v for k, v in tree.items()
    }


@functools.lru_cache(maxsize=256)
def _typed(schema: type, items: str) -> Tree:
    return plain(OmegaConf.to_container(OmegaConf.merge(schema, OmegaConf.create(items))))  # type: ignore[no-any-return]


def typed(schema: type, given: Tree, what: str) -> Tree:
    """All of a schema's values, in its types."""
    return dict(_typed(schema, json.dumps(checked(given, schema, what))))


@dataclass(frozen=True)
class Composition:
    loader: ConfigLoaderImpl
    preset: Path
    folders: list[Path]  # the user's, which may hold choices for the groups
    selection: str  # the override that picks the preset

    def hydra_config(self, overrides: Sequence[str]) -> DictConfig:
        arguments = [self.selection, *overrides]
        return self.loader.load_configuration("config", arguments, RunMode.MULTIRUN)

    def choices(self, group: str) -> list[str]:
        return self.loader.get_group_options(group)

    def choice(self, group: str, name: str) -> Tree | None:
        """A config of one of Hydra's groups."""
        if path := find_yaml(name, [folder / group for folder in (*self.folders, BUILT_IN)]):
            return {**({} if group == "search" else {"name": name}), **plain(read_yaml(path))}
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


def _register(path: Path, heirs: tuple[Path, ...] = ()) -> str:
    """Put a preset where Hydra finds it, with those beside it that it starts from."""
    content = read_yaml(path)
    defaults = content.pop("defaults", None) or []
    if not isinstance(defaults, list):
        raise InputError(f"{path}: write defaults as a list, such as [tall]")
    checked({k: v for k, v in plain(content).items() if k != "hydra"}, Config, f"{path}: config")
    family = (*heirs, path.resolve())
    for i, entry in enumerate(defaults):
        beside = find_yaml(entry, [path.parent]) if isinstance(entry, str) else None
        if beside and beside.resolve() not in family:
            defaults[i] = _register(beside, family)
    if "_self_" not in defaults:
        defaults.insert(sum(isinstance(each, str) for each in defaults), "_self_")
    name = f"_preset{len(heirs)}_{abs(hash(family))}"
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
    selection = f"experiment={_register(path)}"
    return Composition(ConfigLoaderImpl(search_path), path, own, selection)


def _with_settings(tree: Tree, settings: Sequence[Setting]) -> Tree:
    for each in settings:
        nested = each.values[0]
        for word in reversed(each.key.split(".", 1 if each.key.startswith("grid.") else -1)):
            nested = {word: nested}
        tree = merged(tree, checked(plain(nested), Config, "config"))
    return tree


def scaled(composed: DictConfig, preset: Path, settings: Sequence[Setting]) -> Tree:
    """The config of the sweep. What a preset says itself also beats the scales that it inherits."""
    tree = plain(OmegaConf.to_container(composed))
    sweeps = tree.pop("hydra")["sweeper"].get("params") or {}
    tree = _with_settings(merged({"grid": sweeps}, tree), settings)
    known = {"quick": None, **tree["scales"]} if tree["scales"] else dict.fromkeys(_USUAL_SCALES)
    scale = str(tree["scale"])
    tree = merged(tree, checked(look_up(scale, known, "scale"), Scale, "scale"))
    own = plain(read_yaml(preset))
    if own.pop("defaults", None):
        own_scale = checked((own.get("scales") or {}).get(scale), Scale, "scale")
        own.pop("hydra", None)
        tree = merged(merged(tree, checked(own, Config, "config")), own_scale)
    return _with_settings(tree, settings)
