"""Reads back an experiment's sweeps and cells, in the store's present format or an earlier one."""

import contextlib
import json
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from mlflow.entities import Run

from csplab.experiments.cells import Record
from csplab.experiments.execution.runs import Outcome
from csplab.experiments.places import Manifest, Place
from csplab.experiments.tracking import tags
from csplab.experiments.tracking.store import Store


@dataclass(frozen=True)
class StoredCell:
    run_id: str
    outcome: str  # `finished` if all its runs did, or else how the first failed, or `running`
    message: str
    records: list[Record]  # one for each seed, or none unless it finished
    peak_memory: float | None
    runs: dict[int, Outcome] = field(default_factory=dict)  # by seed; format 1 has none

    def is_done_within(self, memory_limit: float | None) -> bool:
        fits = memory_limit is None or (self.peak_memory or 0) <= memory_limit
        return self.outcome == "finished" and fits


@dataclass(frozen=True)
class StoredSweep:
    run_id: str
    status: str
    started: int  # milliseconds
    tags: Mapping[str, str]
    manifest: Manifest | None
    version: int  # of its manifest, which grows while a sweeper adds trials


def _sweep(run: Run) -> StoredSweep:
    inputs = run.inputs.dataset_inputs if run.inputs else []
    pieces = {each.dataset.name: each.dataset.profile or "" for each in inputs}
    version = sum(name.startswith("grid-") and name.endswith(".0") for name in pieces)
    data = tags.from_pieces(pieces, f"grid-{version}.")
    data = data or tags.from_pieces(run.data.tags, tags.FORMAT_1_DATA)
    manifest = data and Manifest(**data | {"places": [Place(**each) for each in data["places"]]})
    info = run.info
    return StoredSweep(info.run_id, info.status, info.start_time, run.data.tags, manifest, version)


def _cell(run: Run) -> StoredCell:
    known, peak = run.data.tags, run.data.metrics.get("peak_memory")
    environment = {k: v for k, v in known.items() if k.startswith(("library.", "machine."))}
    listed = tags.from_pieces(known, tags.RUNS) or {}
    runs = {int(seed): Outcome(**each, environment=environment) for seed, each in listed.items()}
    records = [each.record for each in runs.values()] or tags.from_pieces(known, tags.FORMAT_1_DATA)
    if run.info.status == "FINISHED" and records:
        return StoredCell(run.info.run_id, "finished", "", records, peak, runs)
    outcome = known.get(tags.OUTCOME, "finished")
    if outcome == "finished":  # its end was not recorded, or a tag has been deleted
        outcome = "running" if run.info.status == "RUNNING" else "killed"
    return StoredCell(run.info.run_id, outcome, known.get(tags.ERROR, ""), [], peak, runs)


class Contents:
    """All that an experiment holds, the newest first."""

    def __init__(self, store: Store, experiment: str) -> None:
        self.sweeps: list[StoredSweep] = []
        self.cells: dict[str, list[StoredCell]] = defaultdict(list)  # by key
        self.running: dict[str, list[str]] = defaultdict(list)  # the ids of cells, by parent
        for run in store.runs(experiment):
            known = run.data.tags
            if tags.PARENT in known or known.get(tags.ROLE) == "cell":
                self.cells[known.get(tags.KEY, "")].append(_cell(run))
                if run.info.status == "RUNNING":
                    self.running[known.get(tags.PARENT, "")].append(run.info.run_id)
            elif (sweep := _sweep(run)).manifest or known.get(tags.ROLE) == "sweep":
                self.sweeps.append(sweep)
        for path in store.folder.glob(".spool/*.json"):  # cells that format 1 has left waiting
            with contextlib.suppress(OSError, ValueError, LookupError, TypeError):
                left = json.loads(path.read_bytes())
                cell = StoredCell("", "finished", "", left["records"], left["peak_memory"])
                self.cells[path.stem].insert(0, cell)

    def valid_for(self, manifest: Manifest) -> dict[str, list[StoredCell]]:
        """The cells without those whose plugins loaded other files than the sweep's did."""

        def is_valid(cell: StoredCell) -> bool:
            loaded = (item for run in cell.runs.values() for item in run.imports.items())
            return all(manifest.imports.get(name, version) == version for name, version in loaded)

        return {key: list(filter(is_valid, cells)) for key, cells in self.cells.items()}


def counting(runs: Iterable[StoredCell], memory_limit: float | None) -> StoredCell | None:
    """The newest of a cell's MLflow runs that finished, or else the newest that did not."""
    runs = list(runs)
    done = (each for each in runs if each.is_done_within(memory_limit))
    return next(done, None) or next((each for each in runs if each.outcome != "finished"), None)
