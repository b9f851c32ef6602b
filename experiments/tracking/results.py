"""Reads back sweeps and their cells."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, replace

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


def _context(place: Place, axes: Collection[str]) -> str:
    free = {*axes, "memory_limit"}
    fixed = [
        each
        for each in place.settings.items()
        if free.isdisjoint([each[0], each[0].partition(".")[0]])
    ]
    return repr((place.part, sorted(fixed), "instance.file" in place.settings and place.network))


def _mean_the_same(first: Place, second: Place) -> bool:
    """Whether an algorithm's name stands for the same definition in both."""
    keys = (first.settings.keys() | second.settings.keys()) - {*first.axes, *second.axes}
    own = [key for key in keys if key.startswith("algorithm.")]
    return first.algorithm_code == second.algorithm_code and all(
        first.settings.get(key) == second.settings.get(key) for key in own
    )


def accumulated(
    latest: Manifest, earlier: Iterable[Manifest], is_done: Callable[[Place], bool]
) -> Manifest:
    """With the finished cells of earlier sweeps that differ only along `report.accumulate`."""
    if not (axes := latest.report.get("accumulate")):
        return latest
    places, keys = list(latest.places), {(each.part, each.key) for each in latest.places}
    contexts, meanings = {_context(each, axes) for each in places}, {p.algorithm: p for p in places}
    for each in (
        p for manifest in earlier if manifest.code == latest.code for p in manifest.places
    ):
        is_new = is_done(each) and (each.part, each.key) not in keys
        is_wanted = is_new and _context(each, axes) in contexts
        if is_wanted and _mean_the_same(meanings.setdefault(each.algorithm, each), each):
            places.append(each)
            keys.add((each.part, each.key))
    if len(places) > len(latest.places):
        numeric = [
            key for key in axes if all(type(p.settings.get(key)) in (int, float) for p in places)
        ]
        places.sort(key=lambda place: [place.settings[key] for key in numeric])
    return replace(latest, places=places)
