"""Runs jobs through submitit, as arrays of SLURM jobs or as processes of this machine."""

import contextlib
import inspect
import shutil
import signal
import time
from collections.abc import Mapping, Sequence
from typing import Any

import psutil

from csplab.errors import InputError
from csplab.experiments.errors import JobError
from csplab.experiments.execution.jobs import Job, Outcome
from csplab.experiments.execution.ledger import Ledger
from csplab.experiments.execution.pool import Pool
from csplab.experiments.execution.spool import Spool
from csplab.experiments.processes import signal_all

_LARGEST_ARRAY = 1000  # SLURM's usual limit
_POLL_SECONDS = 0.5


def executor_for(cluster: str, settings: Mapping[str, Any]) -> Any:
    """`settings` are those of Hydra's submitit launcher."""
    import submitit

    if cluster == "slurm" and not shutil.which("sbatch"):
        raise InputError("submitit_slurm needs SLURM's sbatch, which is not on the PATH")
    options = dict(settings)
    folder, retries = options.pop("submitit_folder"), options.pop("max_num_timeout", 0)
    executor = submitit.AutoExecutor(folder, cluster, **{f"{cluster}_max_num_timeout": retries})
    general = {"stderr_to_stdout", *inspect.get_annotations(submitit.core.core.EquivalenceDict)}
    general.add("timeout_min")
    executor.update_parameters(
        **{key if key in general else f"{cluster}_{key}": value for key, value in options.items()}
    )
    return executor


def _perform(job: Job, spool: Spool) -> Outcome:
    with contextlib.closing(Pool()) as pool:
        outcome = pool.perform(job)
    if outcome.status == "finished":
        spool.put(job.key, outcome)  # the command may be gone by now
    return outcome


def _outcome(submitted: Any) -> Outcome:
    try:
        outcome: Outcome = submitted.result()
    except Exception as error:
        state = str(submitted.state)
        message = f"job {submitted.job_id} ended as {state}, without an answer"
        return Outcome("memory" if "MEMORY" in state else "killed", message, str(error))
    return outcome


def _cancel(submitted: Any, *, is_local: bool) -> None:
    """submitit would send a local job Ctrl-C, and that prints a traceback."""
    if not is_local:
        submitted.cancel(check=False)
    elif not submitted.done():
        with contextlib.suppress(psutil.NoSuchProcess):
            (controller := psutil.Process(int(submitted.job_id))).suspend()  # it starts no more
            signal_all([controller, *controller.children(recursive=True)], signal.SIGKILL)


def run_in_batch(jobs: Sequence[Job], ledger: Ledger, executor: Any, at_once: int | None) -> None:
    from submitit.core.utils import FailedJobError, FailedSubmissionError

    waiting, out = list(jobs), dict[Any, Job]()
    try:
        while waiting or out:
            room = at_once - len(out) if at_once else _LARGEST_ARRAY
            if sent := waiting[:room]:
                del waiting[:room]
                submitted = executor.map_array(_perform, sent, [ledger.spool] * len(sent))
                out |= dict(zip(submitted, sent, strict=True))
            time.sleep(_POLL_SECONDS)
            for each in [each for each in out if each.done()]:
                outcome = _outcome(each)
                ledger.record(out.pop(each), outcome)
    except (FailedJobError, FailedSubmissionError) as error:
        raise JobError(f"the jobs were refused: {' '.join(str(error).split())}") from None
    finally:
        for each in out:
            _cancel(each, is_local=at_once is not None)
