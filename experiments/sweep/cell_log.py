"""Gives each of a sweep's jobs one run in the store."""

from collections.abc import Mapping

from csplab.experiments.execution.jobs import Job, Outcome
from csplab.experiments.execution.spool import Spool
from csplab.experiments.places import Manifest, names_of
from csplab.experiments.provenance import code_tags
from csplab.experiments.tracking import results, runs, tags
from csplab.experiments.tracking.results import StoredCell
from csplab.experiments.tracking.sweeps import SweepRun


def cell_tags(manifest: Manifest) -> dict[str, dict[str, str]]:
    """By job: what a person filters the dashboard by."""
    found: dict[str, dict[str, str]] = {}
    for place, (instance, algorithm) in zip(
        manifest.places, names_of(manifest.places), strict=True
    ):
        own = {"algorithm": algorithm.text, "instance": instance.text, "part": place.part}
        found.setdefault(place.key, own | {"code.algorithm_hash": place.algorithm_code})
    return found


def cell_name(own: dict[str, str]) -> str:
    return " ".join(filter(None, [own["algorithm"], own["instance"]]))


class CellLog:
    def __init__(self, sweep: SweepRun, manifest: Manifest, *, is_forced: bool) -> None:
        self.sweep, self.store, self.is_forced = sweep, sweep.store, is_forced
        self.spool = Spool.of(self.store.folder)
        self._tags = cell_tags(manifest)
        self._begun: dict[str, str] = {}

    def name(self, job: Job) -> str:
        return cell_name(self._tags[job.key])

    def _earlier(self, job: Job) -> list[StoredCell]:
        return results.cells(self.store, self.sweep.experiment, job.key)[job.key]

    def _open(self, job: Job, earlier: list[StoredCell], started: int | None) -> None:
        """Give the job a run in place of its failed ones."""
        given = self._tags[job.key] | code_tags()
        given |= {tags.PARENT: self.sweep.run_id, tags.KEY: job.key}
        self._begun[job.key] = runs.begin_cell(
            self.store, self.sweep.experiment, self.name(job), given, started
        )
        for each in earlier:
            if each.outcome not in ("finished", "running"):
                self.store.client.delete_run(each.run_id)

    def begin(self, job: Job, started: int | None = None) -> bool:
        """False if another sweep has done the job."""
        earlier = self._earlier(job)
        if not self.is_forced and any(each.is_done_within(job.memory_limit) for each in earlier):
            return False
        self._open(job, earlier, started)
        return True

    def end(self, job: Job, outcome: Outcome) -> None:
        if job.key in self._begun or self.begin(job, outcome.started):
            runs.end_cell(self.store, self._begun[job.key], job, outcome)
            del self._begun[job.key]
        self.spool.remove(job.key)

    def take_up(self, jobs: Mapping[str, Job]) -> None:
        """Move what earlier commands have left in the spool to the store."""
        for key, outcome in self.spool.waiting(jobs):
            earlier = self._earlier(jobs[key])
            if any(each.records and each.accepted == str(outcome.started) for each in earlier):
                self.spool.remove(key)
            else:
                self._open(jobs[key], earlier, outcome.started)
                self.end(jobs[key], outcome)
