"""Measures runs on this machine. Each of joblib's threads waits on one runner."""

from collections.abc import Sequence

import joblib

from csplab.experiments.execution.monitor import Monitor
from csplab.experiments.execution.pool import Pool
from csplab.experiments.execution.runs import Run


def run_here(runs: Sequence[Run], monitor: Monitor, pool: Pool, **joblib_options: object) -> None:
    def attend(run: Run) -> None:
        with monitor.spool.turn(run) as done_elsewhere:
            if not done_elsewhere:
                monitor.started(run)
            monitor.ended(run, done_elsewhere or pool.perform(run))

    parallel = joblib.Parallel(backend="threading", batch_size=1, **joblib_options)
    parallel(joblib.delayed(attend)(run) for run in runs)
