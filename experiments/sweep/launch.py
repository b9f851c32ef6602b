"""Runs what a planned sweep still lacks, and draws it."""

import contextlib
from dataclasses import dataclass
from typing import TYPE_CHECKING

from rich.console import Console

from csplab.experiments.errors import JobError
from csplab.experiments.execution.jobs import Job
from csplab.experiments.studies.registry import study_of
from csplab.experiments.sweep.cell_log import CellLog, cell_name, cell_tags
from csplab.experiments.sweep.compiling import compile_all
from csplab.experiments.sweep.launchers import Engine
from csplab.experiments.sweep.ledger import StoreLedger
from csplab.experiments.sweep.plan import Plan
from csplab.experiments.sweep.progress import Progress, say
from csplab.experiments.tracking import results
from csplab.experiments.tracking.clients import store_errors
from csplab.experiments.tracking.store import DATABASE, Store
from csplab.experiments.tracking.sweeps import SweepRun

if TYPE_CHECKING:
    from csplab.experiments.report.analysed import Analysed


@dataclass(frozen=True)
class Ending:
    study: "Analysed | None"
    failure: JobError | None


def _states(plan: Plan, store: Store | None, experiment: str | None) -> dict[str, str]:
    """By job: `done`, `missing`, or how it failed."""
    stored = results.cells(store, experiment) if store and experiment else {}
    states = {}
    for key, job in plan.jobs.items():
        run = results.counting(stored.get(key, []), job.memory_limit)
        states[key] = "missing" if run is None else run.outcome.replace("finished", "done")
    return states


@store_errors()
def dry_run(plan: Plan) -> list[tuple[str, int, str]]:
    """Each job's name, number of runs and state. Nothing is written."""
    server = plan.config["tracking_uri"]
    store = Store(plan.output, server) if server or (plan.output / DATABASE).exists() else None
    states = _states(plan, store, store.experiments().get(plan.name) if store else None)
    names = cell_tags(plan.manifest)
    return [(cell_name(names[key]), job.cell.seeds, states[key]) for key, job in plan.jobs.items()]


def _compile(jobs: list[Job]) -> None:
    cells = {job.cell.method(): job.cell for job in jobs}.values()
    compile_all([choice for cell in cells for choice in study_of(cell).choices(cell)])


def _run_jobs(
    plan: Plan, sweep: SweepRun, engine: Engine, console: Console, force: bool
) -> list[str]:
    """It gives the failures."""
    log = CellLog(sweep, plan.manifest, is_forced=force)
    log.take_up(plan.jobs)
    states = _states(plan, sweep.store, sweep.experiment)
    due = {key: job for key, job in plan.jobs.items() if force or states[key] != "done"}
    if len(due) < len(plan.jobs):
        say(console, f"{len(plan.jobs) - len(due)} of {len(plan.jobs)} cells are in the store.")
    if not due:
        return []
    if plan.launcher.is_on_this_machine():
        _compile(list(due.values()))
    progress = Progress(len(due), console)
    ledger = StoreLedger(log, progress)
    with progress.bar, contextlib.closing(ledger):
        engine(list(due.values()), ledger)
        ledger.catch_up()
    return ledger.failures


def _failure(failures: list[str], cells: int, study: "Analysed | None") -> JobError | None:
    faults = []
    if study and (found := study.disagreements):
        more = f" The report lists {len(found) - 1} more." if found[1:] else ""
        faults.append(f"ALGORITHMS DISAGREE, so some result is wrong. {found[0]}{more}")
    if failures:
        faults.append(
            f"{len(failures)} of {cells} cells failed, and the same command tries them again. "
            f"The first was {failures[0]}"
        )
    return JobError(" ".join(" ".join(faults).split())) if faults else None


def launch(plan: Plan, command: str, console: Console, *, force: bool = False) -> Ending:
    with plan.launcher.engine() as engine, store_errors():
        sweep = SweepRun(
            *Store.with_experiment(plan.output, plan.name, plan.config["tracking_uri"])
        )
        with sweep.running(plan.name, plan.manifest, command, is_new=force):
            failures = _run_jobs(plan, sweep, engine, console, force)
            # Drawing takes seconds to import, which the first job need not wait for.
            from csplab.experiments.report.export import export, write_report

            study = export(sweep.store, plan.name, sweep.experiment, sweep.run_id)
            failure = _failure(failures, len(plan.jobs), study)
            sweep.status = "FAILED" if failure else "FINISHED"
        if study:
            write_report(sweep.store)
    return Ending(study, failure)
