"""Reads YAML as people type it."""

import contextlib
import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import yaml
from omegaconf import OmegaConf
from omegaconf.errors import OmegaConfBaseException

from csplab.errors import InputError
from csplab.formats.decoding import text_of
from csplab.formats.files import blamed, read_bytes

SUFFIXES = ".yaml", ".yml"
MOST_VALUES, DEEPEST = 10**5, 30  # with each alias written out
_TAB_WIDTHS = 2, 4, 8


def yaml_files(folder: Path) -> list[Path]:
    with contextlib.suppress(OSError):
        found = (each for each in folder.iterdir() if each.suffix.lower() in SUFFIXES)
        return sorted(filter(os.path.isfile, found))
    return []


def find_yaml(name: str, folders: Sequence[Path]) -> Path | None:
    wanted = (folder / name for folder in folders if name)
    return next(
        (each for w in wanted for each in yaml_files(w.parent) if each.stem == w.name), None
    )


def read_yaml(path: Path) -> dict[str, Any]:
    data = read_bytes(path)
    with blamed(path):
        content = parse_yaml(text_of(data))
    if not isinstance(content, dict):
        raise InputError(f"{path} must hold keys with their values")
    return content


def parse_yaml(text: str) -> object:
    """YAML forbids most tabs. They count as spaces if their width makes no difference."""
    try:
        return _loaded(text)
    except InputError:
        if "\t" not in text:
            raise
    readings, faults = [], []
    for width in _TAB_WIDTHS:
        try:
            readings.append(_loaded(text.expandtabs(width)))
        except InputError as error:
            faults.append(error)
    if not readings:
        raise faults[0]
    if len({" ".join(repr(each).split()) for each in readings}) > 1:
        line = 1 + text.count("\n", 0, text.index("\t"))
        raise InputError(f"line {line}: the meaning depends on the width of a tab. Use only spaces")
    return readings[0]


def _loaded(text: str) -> object:
    try:
        if not _is_modest_mapping(text):
            return None
        return OmegaConf.to_container(OmegaConf.create(text))
    except OmegaConfBaseException as error:
        raise InputError(f"{error.full_key}: {str(error).splitlines()[0]}") from None
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        raise InputError(f"line {line}: this is not YAML: {error.problem}") from None
    except InputError:
        raise
    except (yaml.YAMLError, ValueError, TypeError, LookupError, AttributeError) as error:
        line = 1 + text.count("\n", 0, getattr(error, "position", 0))
        raise InputError(f"line {line}: this is not YAML: {str(error).splitlines()[0]}") from None


def _is_modest_mapping(text: str) -> bool:
    """A text that is too large is refused from the parser's events, before anything is built."""
    sizes: dict[str | None, tuple[int, int]] = {}  # by anchor: the values and the height
    opened: list[tuple[str | None, int]] = []  # each one's anchor, and the count before it
    deepest = [0]  # within each
    count, is_mapping = 0, False
    for event in yaml.parse(text, yaml.SafeLoader):
        fault, line = "", event.start_mark.line + 1 if event.start_mark else 1
        if isinstance(event, yaml.CollectionEndEvent):
            (anchor, before), reached = opened.pop(), deepest.pop()
            sizes[anchor] = count - before, reached - len(opened)
            deepest[-1] = max(deepest[-1], reached)
        elif isinstance(event, yaml.CollectionStartEvent):
            is_mapping |= not opened and isinstance(event, yaml.MappingStartEvent)
            opened.append((event.anchor, count))
            deepest.append(len(opened))
            count += 1
        elif isinstance(event, yaml.AliasEvent):
            values, height = sizes.get(event.anchor, (1, 0))
            count, deepest[-1] = count + values, max(deepest[-1], len(opened) + height)
            fault = "an alias is inside what it names" * (event.anchor in dict(opened))
        else:
            count += 1
        if count > MOST_VALUES:
            fault = f"with its aliases written out, there are more than {MOST_VALUES:,} values"
        if deepest[-1] > DEEPEST:
            fault = f"values are nested more than {DEEPEST} deep"
        if fault:
            raise InputError(f"line {line}: {fault}")
    return is_mapping
