"""Gives each point of a grid its job, under a key of its config, its files and the code."""

import functools
import json
from collections.abc import Collection, Sequence

from csplab.engine.native.cache import digest
from csplab.errors import InputError
from csplab.experiments.attachments import Attachment
from csplab.experiments.cells import FILE
from csplab.experiments.execution.jobs import Job
from csplab.experiments.external.locating import NotInstalled
from csplab.experiments.places import Place
from csplab.experiments.provenance import code_hash, modelling_hash, plugin_imports
from csplab.experiments.studies.registry import study_of
from csplab.experiments.sweep.points import Point
from csplab.plugins import plugin_files


def _hash(*things: object) -> str:
    return digest([json.dumps(things, sort_keys=True, default=str).encode()])


class Placing:
    def __init__(self, timeout: float | None) -> None:
        self.attach = functools.cache(Attachment.of)
        self.timeout, self.remarks = timeout, dict[str, None]()
        self.places: dict[str, Place] = {}
        self.jobs: dict[str, Job] = {}
        self._codes: dict[str, str | None] = {}

    def remark(self, text: str) -> None:
        self.remarks[text] = None

    def _algorithm_code(self, point: Point) -> str | None:
        """A hash of what it runs beside csplab; None for an optional solver that is not there."""
        study = study_of(cell := point.cell)
        try:
            files = study.programs(cell)
        except NotInstalled as error:
            if not point.algorithm.is_optional:
                raise
            self.remark(f"{point.algorithm.name} is left out: {error}")
            return None
        if own := [path for choice in study.choices(cell) for path in choice.outside_files()]:
            files += [*own, *plugin_imports()]
        return _hash([self.attach(path).hash for path in files]) if files else ""

    def _job(self, point: Point, algorithm_code: str) -> Job:
        """Where a file lies is no part of the key, nor is the memory limit."""
        cell = point.cell
        contents = {key: (file.path.name, file.hash) for key, file in cell.files.items()}
        settings = cell.settings() | {f"instance.{key}": None for key in (FILE, *contents)}
        code = modelling_hash() if cell.is_external() else code_hash()
        key = _hash(settings, contents, code, algorithm_code)
        if key not in self.jobs:
            study_of(cell).check(cell)
            plugins = tuple(map(self.attach, plugin_files()))
            self.jobs[key] = Job(key, cell, code_hash(), plugins, point.memory_limit, self.timeout)
        elif self.jobs[key].memory_limit != point.memory_limit:
            raise InputError("memory_limit cannot be an axis: each cell has its peak_memory")
        return self.jobs[key]

    def _add(
        self, part: str, point: Point, algorithm_code: str, modelling: Collection[str]
    ) -> None:
        cell, key = point.cell, self._job(point, algorithm_code).key
        network = cell.instance | {"seed": None} | {k: file.hash for k, file in cell.files.items()}
        others = {"memory_limit": point.memory_limit, "search": point.axes.get("search")}
        settings = cell.settings() | {k: v for k, v in others.items() if v is not None}
        place = Place(
            key=key,
            part=part,
            instance=point.instance.name,
            algorithm=point.algorithm.name,
            label=point.algorithm.label,
            settings=settings | {key: None for key in point.axes if key not in settings},
            axes=list(point.axes),
            preset_axes=point.preset_axes,
            is_stand_in=point.instance.is_stand_in,
            is_altered=point.is_altered,
            problem=_hash(network | dict.fromkeys(modelling)),
            network=_hash(network),
            closure=study_of(cell).closure(cell),
            algorithm_code=algorithm_code,
        )
        self.places.setdefault(repr((part, place.instance, place.algorithm, key, others)), place)

    def add(self, part: str, points: Sequence[Point]) -> None:
        """The options that only algorithms give to generators change the model, not the problem."""
        modelling = {key for each in points for key in each.algorithm.instance}
        modelling -= {key.removeprefix("instance.") for each in points for key in each.axes}
        for point in points:
            if (method := point.cell.method()) not in self._codes:
                self._codes[method] = self._algorithm_code(point)
            if (code := self._codes[method]) is not None:
                self._add(part, point, code, modelling)
