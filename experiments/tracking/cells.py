"""Writes a cell to the store, as a child of its sweep's run."""

import math
import statistics

from mlflow.entities import Metric
from mlflow.tracking import MlflowClient

from csplab.experiments.execution.runs import Job, Outcome
from csplab.experiments.metrics import METRICS
from csplab.experiments.observations import observed
from csplab.experiments.tracking import tags

_STATUSES = {"finished": "FINISHED", "killed": "KILLED"}


def metrics_of(job: Job) -> list[tuple[str, float, int]]:
    """Names, values and steps. What a limit cut short is no value, and leaves its cell no mean."""
    known, limit = job.known(), job.cell.limits.get("time_limit")
    peaks = [each.peak_memory for each in known.values() if each.peak_memory is not None]
    found = [("peak_memory", max(peaks), 0)] if peaks else []
    records = {seed: each.record for seed, each in known.items() if each.is_finished}
    for name, metric in METRICS.items():
        bounds = {seed: observed(record, name, limit) for seed, record in records.items()}
        exact = {s: low for s, (low, high) in bounds.items() if low == high and math.isfinite(low)}
        if job.cell.seeds > 1:
            found += [(f"seed/{name}", value, seed) for seed, value in exact.items()]
        if len(exact) == job.cell.seeds:
            centre = statistics.median if metric.estimate == "median" else statistics.fmean
            found.append((name, centre(exact.values()), 0))
    return found


def result_tags(job: Job) -> dict[str, str]:
    """The records are JSON, because metrics lose digits and have no place for a status."""
    known, ending = job.known(), job.failure() or Outcome("finished")
    answers = sorted({str(each.record["status"]) for each in known.values() if each.is_finished})
    found = {tags.OUTCOME: ending.status, "answers": ", ".join(answers)}
    found |= {tags.ERROR: ending.message[: tags.LONGEST_TEXT], "traceback": ending.traceback}
    machines = [each.environment for each in known.values() if each.environment]
    for key in machines[0] if machines else ():  # a cell's seeds may run on several machines
        values = {value for each in machines for value in each.get(key, "").split(" | ")}
        found[key] = " | ".join(sorted(values))
    runs = {
        seed: {k: v for k, v in vars(each).items() if v and k not in ("environment", "traceback")}
        for seed, each in known.items()
    }
    pieces = tags.json_pieces(runs, tags.LONGEST_TEXT)
    return found | {f"{tags.RUNS}{number}": piece for number, piece in enumerate(pieces)}


def end_cell(client: MlflowClient, run_id: str, job: Job, late: dict[str, str], ended: int) -> None:
    """The status comes after the data, so a run that is FINISHED is whole."""
    metrics = [Metric(key, float(value), ended, step) for key, value, step in metrics_of(job)]
    client.log_batch(run_id, metrics, tags.parameters_of(job.cell.settings()), tags.tags_of(late))
    status = (job.failure() or Outcome("finished")).status
    client.set_terminated(run_id, _STATUSES.get(status, "FAILED"), ended)
