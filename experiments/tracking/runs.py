"""Writes a cell to the store, as a child of its sweep's run."""

import math
import statistics
from collections.abc import Mapping

from mlflow.entities import Metric, Param, RunTag

from csplab.experiments.execution.jobs import Job, Outcome, milliseconds
from csplab.experiments.metrics import METRICS
from csplab.experiments.observations import observed
from csplab.experiments.tracking import tags
from csplab.experiments.tracking.database import RunData
from csplab.experiments.tracking.store import Store

_STATUSES = {"finished": "FINISHED", "killed": "KILLED"}


def parameters_of(values: Mapping[str, object]) -> list[Param]:
    return [Param(key, tags.storable(value)[: tags.LONGEST_TEXT]) for key, value in values.items()]


def tags_of(values: Mapping[str, str]) -> list[RunTag]:
    return [
        RunTag(key, tags.storable(value)[-tags.LONGEST_TEXT :])
        for key, value in values.items()
        if value
    ]


def _metrics(job: Job, outcome: Outcome) -> list[Metric]:
    """For the dashboard. What a limit cut short is no value, and leaves its cell no mean."""
    found = [] if outcome.peak_memory is None else [("peak_memory", outcome.peak_memory, 0)]
    limit, seeds = job.cell.limits.get("time_limit"), job.cell.seed_values()
    for name, metric in METRICS.items():
        bounds = [observed(record, name, limit) for record in outcome.records]
        exact = {
            s: b[0]
            for s, b in zip(seeds, bounds, strict=False)
            if b[0] == b[1] and math.isfinite(b[0])
        }
        if len(seeds) > 1:
            found += [(f"seed/{name}", value, seed) for seed, value in exact.items()]
        if len(exact) == len(seeds):
            centre = statistics.median if metric.estimate == "median" else statistics.fmean
            found.append((name, centre(exact.values()), 0))
    return [Metric(key, float(value), outcome.ended, step) for key, value, step in found]


def begin_cell(
    store: Store, experiment: str, name: str, given: Mapping[str, str], started: int | None
) -> str:
    own = {key: tags.storable(value)[: tags.LONGEST_TEXT] for key, value in given.items() if value}
    own[tags.ROLE] = "cell"
    return store.begin_run(experiment, tags.storable(name)[:250], own, started or milliseconds())


def end_cell(store: Store, run_id: str, job: Job, outcome: Outcome) -> None:
    statuses = sorted({str(record["status"]) for record in outcome.records})
    own = {tags.OUTCOME: outcome.status, "answers": ", ".join(statuses)}
    own[tags.ACCEPTED] = str(outcome.started)
    own |= {tags.ERROR: outcome.message[: tags.LONGEST_TEXT], "traceback": outcome.traceback}
    own |= outcome.environment | (tags.packed(outcome.records) if outcome.records else {})
    data = RunData(_metrics(job, outcome), parameters_of(job.cell.settings()), tags_of(own))
    store.end_run(run_id, data, _STATUSES.get(outcome.status, "FAILED"), outcome.ended)
