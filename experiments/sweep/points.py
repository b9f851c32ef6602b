"""Makes a cell of an instance, an algorithm and one value of each other axis."""

import dataclasses
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from csplab.conf.schema import Budgets, SearchConfig
from csplab.errors import InputError
from csplab.experiments.attachments import Attachment
from csplab.experiments.cells import Cell
from csplab.experiments.studies.base import Study
from csplab.experiments.sweep.algorithms import AlgorithmChoice, typed_algorithm
from csplab.experiments.sweep.composition import Composition
from csplab.experiments.sweep.instances import InstanceChoice, Instances
from csplab.experiments.sweep.trees import Tree, block_of, typed, without_nulls
from csplab.limits import check_limits
from csplab.specs import (
    arguments_for,
    convert_options,
    option_defaults,
    option_parameters,
    suggestion,
)

BUDGETS = [each.name for each in dataclasses.fields(Budgets)]


@dataclass(frozen=True)
class Point:
    """A cell, and how it came about."""

    cell: Cell
    memory_limit: float | None
    instance: InstanceChoice
    algorithm: AlgorithmChoice
    axes: Tree  # those that apply to it
    preset_axes: list[str]
    is_altered: bool


def _typed_options(name: str, function: Callable[..., Any], given: Tree) -> Tree:
    """With the function's defaults, types and order, so that equal cells look equal."""
    values = option_defaults(function) | convert_options(name, function, without_nulls(given))
    return {key: values[key] for key in option_parameters(function) if key in values}


@dataclass(frozen=True)
class Points:
    composition: Composition
    config: Tree
    study: type[Study]
    instances: Instances
    preset_axes: Mapping[str, object]
    attach: Callable[[Path], Attachment]

    def _search(self, name: object) -> Tree:
        if (chosen := self.composition.choice("search", str(name))) is None:
            hint = suggestion(str(name), self.composition.choices("search"))
            raise InputError(f"unknown search {name!r}. {hint}")
        return chosen

    def at(self, instance: InstanceChoice, algorithm: AlgorithmChoice, axes: Tree) -> Point:
        if instance.files and algorithm.instance:
            raise InputError(f"{algorithm.name} sets options, and {instance.name} is a file")
        tree = {key: self.config[key] for key in BUDGETS} | {
            "study": dict(self.config["study"]),
            "instance": {} if instance.files else instance.options | algorithm.instance,
            "algorithm": dict(algorithm.options),
            "search": block_of(self.config, "search") | algorithm.search,
        }
        is_altered = instance.is_incomplete
        for key, value in sorted(axes.items()):  # a choice comes before its options
            group, _, option = key.partition(".")
            if key in BUDGETS:
                tree[key] = value
                continue
            changes = {option: value} if option else self._search(value)
            is_new = any(str(tree[group].get(k)) != str(each) for k, each in changes.items())
            is_altered |= is_new and key not in self.preset_axes
            tree[group] |= changes
        tree = self.composition.resolved(tree, self.config | tree)
        budgets = self._budgets(tree)
        cell = self._cell(instance, tree, budgets)
        pinned = [key for key in axes if key in self.preset_axes]
        return Point(cell, budgets["memory_limit"], instance, algorithm, axes, pinned, is_altered)

    def _budgets(self, tree: Tree) -> Tree:
        budgets = typed(Budgets, {key: tree[key] for key in BUDGETS}, "config")
        if budgets["seeds"] < 1:
            raise InputError(f"seeds must be at least 1, not {budgets['seeds']}")
        if (most := budgets["memory_limit"]) is not None and not most > 0:
            raise InputError(f"memory_limit must be a positive number of MiB, not {most}")
        check_limits(budgets["time_limit"], budgets["check_limit"], budgets["node_limit"])
        return budgets

    def _cell(self, choice: InstanceChoice, tree: Tree, budgets: Tree) -> Cell:
        seeds, instance = min(budgets["seeds"], choice.most_seeds), choice.options
        files = {str(seed): self.attach(path) for seed, path in enumerate(choice.files[:seeds])}
        if given := tree["instance"]:
            generator = self.study.generators[name := given.pop("name")]
            instance = {"name": name, **_typed_options(name, generator, given)}
            found = self.instances.data_files(instance)
            files = {key: self.attach(path) for key, path in found.items() if path}
            seeds = seeds if "seed" in instance and not files else 1
        algorithm = typed_algorithm(tree["algorithm"]) if tree["algorithm"] else {}
        search = {}
        if "search" in self.study.groups:
            search = typed(SearchConfig, without_nulls(tree["search"]), "search")
            search = {"count": search["count"]} if "command" in algorithm else search
        kind = tree["study"].pop("kind")
        arguments_for(kind, self.study.__init__, without_nulls(tree["study"]))
        study = {"kind": kind, **_typed_options(kind, self.study.__init__, tree["study"])}
        limits = without_nulls({key: budgets[key] for key in self.study.limits})
        return Cell(study, instance, algorithm, search, seeds, limits, files)
