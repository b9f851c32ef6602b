"""A study as it is shown: each cell with its names, its runs and its estimates."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TypeVar

from csplab.experiments.analysis import statistics
from csplab.experiments.analysis.layout import Layout, Panel, layout_of
from csplab.experiments.analysis.statistics import Bounds, Estimate
from csplab.experiments.cells import Record
from csplab.experiments.metrics import METRICS
from csplab.experiments.observations import NOTHING, PENALTIES, observed
from csplab.experiments.places import Manifest, Name, Place, label_of, names_of
from csplab.experiments.tracking.results import StoredCell, counting

Key = TypeVar("Key")
_FEWEST_SEEDS = 5
_USUAL_TABLES = {
    "filter": ["seconds", "removed"],
    "search": ["seconds", "nodes"],
    "tall": ["t_all", "t_0"],
    "labelling": ["seconds", "labels"],
    "separation": ["separated"],
}


@dataclass(eq=False)
class Shown:
    """A cell."""

    place: Place
    instance: Name
    algorithm: Name
    stored: StoredCell | None
    _bounds: dict[str, list[Bounds]] = field(default_factory=dict, repr=False)

    @property
    def outcome(self) -> str:
        return self.stored.outcome if self.stored else "not run"

    @property
    def is_attempted(self) -> bool:
        return self.outcome not in ("not run", "running")

    @property
    def label(self) -> str:
        return self.label_for(self.algorithm.text)

    def label_for(self, name: str) -> str:
        """`name` is its algorithm's, with some or all of the options."""
        return label_of(name, self.place.label)

    @property
    def seeds(self) -> range:
        first = self.place.settings.get("instance.seed", 0)
        return range(first, first + self.place.settings["seeds"])

    @property
    def records(self) -> list[Record]:
        return self.stored.records if self.stored else []

    @property
    def cut_short(self) -> int:
        return sum(not record["solved"] for record in self.records)

    def _without_runs(self, metric: str) -> Bounds:
        limit = self.place.settings.get("time_limit")
        if self.is_attempted and metric in ("solved", *PENALTIES):
            return observed({"solved": 0, "seconds": 0}, metric, limit)
        if METRICS[metric].estimate != "mean":
            return 0, 1
        return (-math.inf if metric == "objective" else 0), math.inf

    def bounds(self, metric: str) -> list[Bounds]:
        """For each seed."""
        if metric not in self._bounds:
            if metric == "peak_memory" and self.stored and (peak := self.stored.peak_memory):
                found = [(peak, peak if self.records else math.inf)] * len(self.seeds)
            elif self.records:
                limit = self.place.settings.get("time_limit")
                found = [observed(record, metric, limit) for record in self.records]
                if METRICS[metric].is_cost and not all(math.isnan(least) for least, _ in found):
                    # A solver that was stopped may not have said what it spent.
                    found = [(0, math.inf) if math.isnan(each[0]) else each for each in found]
            else:
                found = [self._without_runs(metric)] * len(self.seeds)
            self._bounds[metric] = found
        return self._bounds[metric]

    def has(self, metric: str) -> bool:
        return bool(self.records) and not all(math.isnan(each[0]) for each in self.bounds(metric))

    def estimate(self, metric: str) -> Estimate:
        known = [each for each in self.bounds(metric) if not math.isnan(each[0])]
        if not known or (metric in PENALTIES and len(known) < len(self.seeds)):
            return Estimate(*NOTHING)
        estimate: Estimate = getattr(statistics, METRICS[metric].estimate)(known)
        if metric == "peak_memory":  # one figure for the job
            return Estimate(estimate.least, estimate.most)
        return replace(estimate, low=0) if estimate.low < 0 <= min(known)[0] else estimate

    def shown(self, metric: str) -> Estimate:
        """Without an interval from so few seeds that it would dwarf the estimate."""
        found = self.estimate(metric) if self.records else Estimate(0, math.inf)
        return found if len(self.seeds) >= _FEWEST_SEEDS else Estimate(found.least, found.most)


def grouped(cells: Iterable[Shown], key: Callable[[Shown], Key]) -> dict[Key, list[Shown]]:
    groups = defaultdict(list)
    for cell in cells:
        groups[key(cell)].append(cell)
    return dict(groups)


def having(cells: Sequence[Shown], metric: str) -> list[Shown]:
    """Those with the metric, and those of their parts that would have it, had they not failed."""
    parts = {cell.place.part for cell in cells if cell.has(metric)}
    return [c for c in cells if c.has(metric) or (not c.records and c.place.part in parts)]


class Results:
    def __init__(
        self, name: str, manifest: Manifest, stored: Mapping[str, Sequence[StoredCell]]
    ) -> None:
        self.name, self.about, places = name, manifest.about, manifest.places
        self.cells = [
            Shown(
                each, *names, counting(stored.get(each.key, []), each.settings.get("memory_limit"))
            )
            for each, names in zip(places, names_of(places), strict=True)
        ]
        self.layout = self._completed(layout_of(manifest.report))
        self._parts: dict[str, set[str]] = {}
        self._published = {each: self.layout.published_rows(each) for each in METRICS}

    def _completed(self, layout: Layout) -> Layout:
        """With what a preset leaves out."""
        kinds = dict.fromkeys(cell.place.settings["study.kind"] for cell in self.cells)
        usual = [metric for kind in kinds for metric in _USUAL_TABLES.get(kind, [])]
        table = layout.table or list(dict.fromkeys(usual))
        if not any(cell.has(metric) for cell in self.cells for metric in table):
            table = [*table, "solved"]
        return replace(layout, table=table, figure=layout.figure or self._usual_panels(table))

    def _usual_panels(self, table: Sequence[str]) -> list[Panel]:
        kinds = {cell.place.settings["study.kind"] for cell in self.cells}
        panels = [Panel(plot="spread"), Panel(plot="witnesses"), Panel(plot="hierarchy")]
        swept = (key for cell in self.cells for key, _ in cell.instance.settings)
        x = next((key for key in swept if key.startswith("instance.")), "")
        for y in table if kinds - {"separation", "spread"} else []:
            log = "y" * METRICS[y].is_cost
            panels.append(Panel(plot="lines" if x else "dots", x=x, y=y, log=log))
        return panels

    def parts_with(self, metric: str) -> set[str]:
        if metric not in self._parts:
            self._parts[metric] = {cell.place.part for cell in having(self.cells, metric)}
        return self._parts[metric]

    def published(self, cell: Shown, metric: str) -> float:
        """The paper's number for a cell's instance, or for the one that it stands in for."""
        if cell.place.is_altered:
            return math.nan
        rows, instance = self._published[metric], cell.instance
        row = rows.get(instance.text, {} if instance.settings else rows.get(instance.base, {}))
        return row.get(cell.algorithm.text, math.nan)
