"""Measures runs through submitit, in arrays of SLURM tasks or in processes of this machine.

A task saves each outcome in the spool, where the command finds it. submitit only submits: it
needs SLURM's accounting to see a task end, and it would look for each task's files at each poll.
"""

import contextlib
import itertools
import math
import os
import shutil
import signal
import subprocess
import time
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import joblib
import psutil

from csplab.errors import InputError
from csplab.experiments.errors import JobError
from csplab.experiments.execution.monitor import Monitor
from csplab.experiments.execution.pool import Pool
from csplab.experiments.execution.runner import RunnerSettings
from csplab.experiments.execution.runs import Outcome, Run
from csplab.experiments.execution.spool import Spool
from csplab.experiments.processes import signal_all

_ENDED = "COMPLETED CANCELLED FAILED TIMEOUT NODE_FAIL OUT_OF_MEMORY BOOT_FAIL DEADLINE PREEMPTED"
_GENERAL = (
    "name timeout_min mem_gb nodes cpus_per_task gpus_per_node tasks_per_node stderr_to_stdout"
)
_UNLISTED = "gone"  # the state of a task that is no longer listed
_TIMED_OUT = "it timed out: its task reached hydra.launcher.timeout_min"
_SHARED_DISK_SECONDS = 60  # for which NFS may hide a new file


@dataclass
class _Task:
    shares: list[list[Run]]  # the runs of each of its processes
    retries: int  # how often it may still be submitted after a time-out
    job: Any = None
    ended_at: float = math.inf

    def runs(self) -> list[Run]:
        return [run for share in self.shares for run in share]


def _perform(shares: list[list[Run]], spool: Spool, settings: RunnerSettings) -> None:
    import submitit

    signal.signal(signal.SIGTERM, signal.SIG_DFL)  # submitit would go on to the next run
    own = shares[submitit.JobEnvironment().global_rank :: submitit.JobEnvironment().num_tasks]
    with contextlib.closing(Pool(settings)) as pool:
        for run in itertools.chain(*own):
            with spool.turn(run) as done_elsewhere:
                try:
                    spool.put(done_elsewhere or pool.perform(run))
                except submitit.core.utils.UncompletedJobError:  # `signal_delay_s` is left
                    spool.put(Outcome("killed", _TIMED_OUT).of(run))
                    return


class Batch:
    def __init__(self, launcher: dict[str, Any], settings: RunnerSettings) -> None:
        """`launcher` has the keys of `hydra.launcher`. Those that are not ours go to submitit."""
        try:
            import submitit
        except ImportError:
            raise InputError("submitit needs csplab's extra `cluster`") from None
        options, self.settings = dict(launcher), settings
        self.is_local = (cluster := options.pop("cluster")) == "local"
        if not self.is_local and not shutil.which("sbatch"):
            raise InputError("submitit_slurm needs SLURM's sbatch, which is not on the PATH")
        self.processes = options["nodes"] * options["tasks_per_node"]  # of each task
        fit_here = max(joblib.cpu_count() // self.processes, 1)
        self.parallelism = options.get("array_parallelism") or fit_here
        self.max_queued = options.pop("max_queued", self.parallelism)
        self.max_array_size = options.pop("max_array_size", self.parallelism)
        self.poll_seconds = options.pop("poll_seconds", 0.5)
        self.retries = options.pop("max_num_timeout", 0)
        self.runs_per_task = options.pop("runs_per_task")
        self.clusters = options.get("additional_parameters", {}).get("clusters")
        folder = options.pop("submitit_folder")
        options = {key: value for key, value in options.items() if value is not None}
        try:
            if self.is_local:  # only the warning signal tells a local task of its time-out
                self.executor = submitit.LocalExecutor(folder)
                self.executor.update_parameters(**options, signal_delay_s=1)
            else:
                self.executor = submitit.AutoExecutor(folder, cluster)
                named = {k if k in _GENERAL.split() else f"slurm_{k}": options[k] for k in options}
                self.executor.update_parameters(**named)
        except (ValueError, TypeError, NameError) as error:
            raise InputError(f"hydra.launcher: {str(error).strip().splitlines()[0]}") from None

    def _tasks(self, runs: Sequence[Run]) -> list[_Task]:
        """A process takes one cell, or a part of one if there are too few to fill the cluster."""
        size = self.runs_per_task or math.ceil(len(runs) / self.parallelism / self.processes)
        cells = [list(same) for _, same in itertools.groupby(runs, lambda run: run.job)]
        shares = [cell[i : i + size] for cell in cells for i in range(0, len(cell), size)]
        starts = range(0, len(shares), self.processes)
        return [_Task(shares[i : i + self.processes], self.retries) for i in starts]

    def _slurm(self, *words: str) -> str:
        own = {key: value for key, value in os.environ.items() if not key.startswith("SQUEUE_")}
        command = [*words, *([f"--clusters={self.clusters}"] if self.clusters else [])]
        return subprocess.run(command, env=own, capture_output=True, text=True, check=True).stdout

    def _states(self, tasks: list[_Task]) -> dict[str, str] | None:
        """The state of each task by its id, from one call of squeue; None if that fails."""
        if self.is_local:
            return {each.job.job_id: "RUNNING" for each in tasks if not each.job.done()}
        with contextlib.suppress(OSError, subprocess.CalledProcessError):
            listed = self._slurm("squeue", "-ahr", "-tall", f"-u{os.getuid()}", "-o%i %T")
            return dict(line.partition(" ")[::2] for line in listed.splitlines())
        return None

    def _cancel(self, tasks: list[_Task]) -> None:
        if tasks and not self.is_local:
            with contextlib.suppress(OSError, subprocess.CalledProcessError):
                self._slurm("scancel", *{each.job.job_id.partition("_")[0] for each in tasks})
        for job in [each.job for each in tasks if self.is_local and not each.job.done()]:
            with contextlib.suppress(psutil.NoSuchProcess):  # submitit's way prints a traceback
                (controller := psutil.Process(int(job.job_id))).suspend()  # it starts no more
                signal_all([controller, *controller.children(recursive=True)], signal.SIGKILL)

    def _submit(self, waiting: list[_Task], out: list[_Task], spool: Spool) -> None:
        """SLURM limits the running tasks of one array only, so a later array just fills the gap."""
        while waiting:
            most = min(self.max_queued, self.parallelism) if out else self.max_queued
            if not (sent := waiting[: max(min(most - len(out), self.max_array_size), 0)]):
                return
            arguments = [(task.shares, spool, self.settings) for task in sent]
            jobs = self.executor.map_array(_perform, *zip(*arguments, strict=True))
            out += [replace(task, job=job) for task, job in zip(sent, jobs, strict=True)]
            del waiting[: len(sent)]

    def _settle(self, task: _Task, state: str, monitor: Monitor) -> list[_Task]:
        """Report the runs that an ended task has left, or give a task that tries them again."""
        found = {run.id: monitor.spool.find(run.id) for run in task.runs()}
        why = f"its task {task.job.job_id} ended without an answer, and is {state}"
        if state == "TIMEOUT" or any(
            each and each.message == _TIMED_OUT for each in found.values()
        ):
            why = _TIMED_OUT
            if task.retries:
                for run_id in found:
                    monitor.spool.remove(run_id)
                return [_Task(task.shares, task.retries - 1)]
        log = (task.job.stderr() or "").strip()
        if state in ("FAILED", _UNLISTED) and log and why != _TIMED_OUT:
            why += f". Its log ends: {log.splitlines()[-1]}"
        for run in task.runs():
            ending = Outcome("memory" if state == "OUT_OF_MEMORY" else "killed", why, log).of(run)
            own = found[run.id]
            is_own = own and (own.is_finished or state in ("COMPLETED", _UNLISTED))
            monitor.ended(run, own if own and is_own else ending)
        return []

    def _collect(self, task: _Task, saved: set[str], monitor: Monitor) -> None:
        """Report the task's new outcomes. A killed run waits, since its task's end tells why."""
        for share in task.shares:
            for run in [each for each in share if each.id in saved]:
                if (outcome := monitor.spool.find(run.id)) and outcome.status != "killed":
                    share.remove(run)
                    monitor.ended(run, outcome)

    def run(self, runs: Sequence[Run], monitor: Monitor) -> None:
        from submitit.core.utils import FailedJobError, FailedSubmissionError

        waiting, out, had_answer = self._tasks(runs), list[_Task](), True
        start = time.monotonic()
        try:
            while waiting or any(task.runs() for task in out):
                self._submit(waiting, out, monitor.spool)
                time.sleep(min(0.5 + (time.monotonic() - start) / 20, self.poll_seconds))
                states, saved, now = self._states(out), monitor.spool.ids(), time.monotonic()
                if had_answer and states is None:
                    monitor.remark("squeue fails, so a task that dies is not seen until it works.")
                had_answer = states is not None
                for task in list(out):
                    self._collect(task, saved, monitor)
                    state = "" if states is None else states.get(task.job.job_id, _UNLISTED)
                    for share in task.shares if state == "RUNNING" else []:
                        for run in share[:1]:
                            monitor.started(run)
                    if state not in (*_ENDED.split(), _UNLISTED):
                        continue
                    task.ended_at = min(task.ended_at, now)
                    is_late = state == "COMPLETED" and not all(
                        monitor.spool.find(r.id) for r in task.runs()
                    )
                    if not is_late or now > task.ended_at + _SHARED_DISK_SECONDS:
                        out.remove(task)
                        waiting += self._settle(task, state, monitor) if task.runs() else []
        except (FailedJobError, FailedSubmissionError) as error:
            raise JobError(f"the jobs were refused: {' '.join(str(error).split())}") from None
        finally:
            self._cancel([task for task in out if task.runs()])
