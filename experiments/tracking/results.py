"""Reads back sweeps and their cells."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from csplab.experiments.cells import Record
from csplab.experiments.places import Manifest, Place
from csplab.experiments.tracking import tags
from csplab.experiments.tracking.database import Brief
from csplab.experiments.tracking.store import Store


@dataclass(frozen=True)
class StoredCell:
    run_id: str
    outcome: str  # a job's status, or `running`
    message: str
    records: list[Record]
    peak_memory: float | None
    accepted: str = ""  # when its worker got it, which tells two runs of a job apart

    def is_done_within(self, memory_limit: float | None) -> bool:
        fits = memory_limit is None or (self.peak_memory or 0) <= memory_limit
        return self.outcome == "finished" and fits


@dataclass(frozen=True)
class StoredSweep:
    run_id: str
    status: str
    started: int  # milliseconds
    tags: Mapping[str, str]

    def manifest(self) -> Manifest | None:
        if (data := tags.unpacked(self.tags)) is None:
            return None
        return Manifest(**data | {"places": [Place(**each) for each in data["places"]]})


def sweeps(store: Store, experiment: str) -> list[StoredSweep]:
    """The newest first."""
    found = store.runs(experiment, f"tags.{tags.ROLE} = 'sweep'")
    return [
        StoredSweep(r.info.run_id, r.info.status, r.info.start_time, r.data.tags) for r in found
    ]


def _cell(run: Brief) -> StoredCell:
    known, status = run.tags, run.status
    data = tags.unpacked(known) if status == "FINISHED" else None
    outcome = known.get(tags.OUTCOME)
    if outcome is None or (outcome == "finished" and data is None):  # its end was not recorded
        outcome = "running" if status == "RUNNING" else "killed"
    message, accepted = known.get(tags.ERROR, ""), known.get(tags.ACCEPTED, "")
    return StoredCell(run.run_id, outcome, message, data or [], run.metric, accepted)


def cells(store: Store, experiment: str, key: str = "") -> dict[str, list[StoredCell]]:
    """The runs of each job, or of one, the newest first."""
    found = defaultdict(list)
    tag, value = (tags.KEY, key) if key else (tags.ROLE, "cell")
    for run in store.briefs(experiment, tag, value, "peak_memory"):
        found[run.tags[tags.KEY]].append(_cell(run))
    return found


def counting(runs: Iterable[StoredCell], memory_limit: float | None) -> StoredCell | None:
    """The newest run that did the job, or else the newest that did not."""
    runs = list(runs)
    done = (each for each in runs if each.is_done_within(memory_limit))
    return next(done, None) or next((each for each in runs if each.outcome != "finished"), None)
