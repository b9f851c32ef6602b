"""Finds a command's configs, and puts the user's presets where Hydra finds them too."""

import copy
import importlib.resources
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from hydra.core.config_store import ConfigStore

from csplab.conf.schema import Config
from csplab.errors import InputError
from csplab.experiments.sweep.messages import blaming
from csplab.experiments.sweep.presets import BUILT_IN, find_preset
from csplab.experiments.sweep.trees import Tree, checked, plain, without_nulls
from csplab.experiments.sweep.yaml_files import find_yaml, read_yaml


def folder_at(location: str) -> Path:
    """The folder that an entry of Hydra's search path names."""
    if not location.startswith("pkg://"):
        return Path(location.removeprefix("file://")).absolute()
    try:
        return Path(str(importlib.resources.files(location[6:].replace("/", "."))))
    except (ImportError, ValueError):
        raise InputError(f"there is no package for {location}") from None


def home_of(preset: Path) -> list[Path]:
    """The folder of a user's preset, which may also hold choices for the groups."""
    folder = preset.absolute().parent
    folder = folder.parent if folder.name == "experiment" else folder
    return [] if folder == BUILT_IN else [folder]


def _check_listed(defaults: object) -> None:
    def is_entry(each: object) -> bool:
        return all(isinstance(key, str) for key in (each if isinstance(each, dict) else [each]))

    if not (isinstance(defaults, list) and all(map(is_entry, defaults))):
        raise InputError("write defaults as a list of names, such as [tall]")


@dataclass
class Sources:
    folders: list[Path]  # the user's
    config_name: str = "config"
    primary: Path | None = None  # the file of that name, if it is the user's
    homes: list[Path] = field(default_factory=list)  # of the presets
    files: dict[Path, Tree] = field(default_factory=dict)  # all that have been read so far
    _presets: dict[str, Path] = field(default_factory=dict)  # by Hydra's name for each

    def read(self, path: Path) -> Tree:
        if path not in self.files:
            self.files[path] = read_yaml(path)
        return self.files[path]

    def preset(self, name: str) -> tuple[Path, str]:
        """A preset's file, and Hydra's name for it."""
        path = self._presets.get(name) or find_preset(name, self.folders)
        if path.parent == BUILT_IN / "experiment":
            return path, path.stem
        known = [alias for alias, each in self._presets.items() if each == path]
        return path, known[0] if known else self._register(path, [])

    def _register(self, path: Path, heirs: Sequence[Path]) -> str:
        """Hydra could read the file itself only with a header, in UTF-8 and without tabs."""
        content = copy.deepcopy(self.read(path))
        defaults, family = content.pop("defaults", None) or [], [*heirs, path.resolve()]
        with blaming([path]):
            _check_listed(defaults)
            checked({k: v for k, v in plain(content).items() if k != "hydra"}, Config, "config")
        for i, entry in enumerate(defaults):
            beside = find_yaml(entry, [path.parent]) if isinstance(entry, str) else None
            if beside and beside.resolve() not in family:
                defaults[i] = self._register(beside, family)
        if "_self_" not in defaults:
            defaults.insert(sum(isinstance(each, str) for each in defaults), "_self_")
        # The name is one that no command gives and no file has, as a file would take precedence.
        alias = f"{path.stem.encode('ascii', 'ignore').decode()}-file{len(self._presets) + 1}"
        self._presets[alias := "".join(filter(lambda c: c.isalnum() or c in "_-", alias))] = path
        with blaming([path]):
            node = {"defaults": defaults, **without_nulls(content)}
            ConfigStore.instance().store(alias, node, "experiment", "_global_", str(path))
        return alias
