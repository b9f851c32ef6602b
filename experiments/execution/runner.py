"""A process that has csplab loaded, and forks a child for each job that it is sent.

A child starts in milliseconds, has a peak of memory of its own, and can die alone. Each process
ends when the one that started it does, however that happens.
"""

import contextlib
import gc
import os
import signal
import sys
import tempfile
import threading
import time
import traceback
from multiprocessing.connection import Connection, Pipe, wait
from typing import NoReturn

import psutil

from csplab import plugins
from csplab.engine.supervisor import limit_cpu_time
from csplab.errors import InputError, NotEnoughMemory
from csplab.experiments.errors import JobError
from csplab.experiments.execution.jobs import Job, Outcome, milliseconds
from csplab.experiments.memory import mebibytes, peak_memory
from csplab.experiments.provenance import code_hash, environment_tags
from csplab.experiments.studies.registry import study_of

_POLL_SECONDS = 0.05
_IDLE_SECONDS = 60


def death(exit_code: int) -> Outcome:
    """Of a process that ended without an answer."""
    if exit_code >= 0:
        return Outcome("crashed", f"its process ended with status {exit_code}")
    was_sent = -exit_code in (signal.SIGKILL, signal.SIGTERM, signal.SIGINT, signal.SIGHUP)
    cause = f"its process ended by signal {-exit_code} ({signal.strsignal(-exit_code)})"
    return Outcome("killed" if was_sent else "crashed", cause)


def _failure(error: BaseException) -> Outcome:
    if isinstance(error, MemoryError | NotEnoughMemory):
        return Outcome("memory", str(error) or "out of memory")
    kind = "" if isinstance(error, InputError | JobError) else f"{type(error).__name__}: "
    return Outcome("error", f"{kind}{error}", traceback.format_exc())


def _end_with_runner(runner: Connection) -> None:
    wait([runner])  # it sends nothing, so this is its end
    os.killpg(0, signal.SIGKILL)


def _work(job: Job, runner: Connection, scratch: str) -> NoReturn:
    try:
        os.setpgid(0, 0)
        threading.Thread(target=_end_with_runner, args=[runner], daemon=True).start()
        tempfile.tempdir = scratch
        try:
            study = study_of(job.cell)
            study.warm_up(job.cell)  # again: a fork's first writes to its pages are slow
            outcome = Outcome("finished", records=list(study.measure(job.cell)))
        except BaseException as error:
            outcome = _failure(error)
        outcome.peak_memory = peak_memory()
        sys.stdout.flush()
        runner.send(outcome)
    finally:
        os._exit(0)


class _Child:
    def __init__(self, job: Job, sweep: Connection, scratch: str) -> None:
        self.job, self.sweep, self.peak = job, sweep, 0.0
        self.has_programs = job.cell.is_external() or job.cell.study.get("alone")
        self.connection, other_end = Pipe()
        if not (pid := os.fork()):
            sweep.close()
            self.connection.close()
            _work(job, other_end, scratch)
        other_end.close()
        self.process = psutil.Process(pid)

    def _resident(self) -> float:
        total = 0
        with contextlib.suppress(psutil.Error):
            programs = self.process.children(recursive=True) if self.has_programs else []
            for process in self.process, *programs:
                total += process.memory_info().rss
        return total / 2**20

    def _has_passed_its_limit(self) -> bool:
        return self.job.memory_limit is not None and self.peak > self.job.memory_limit

    def _watch(self) -> Outcome | None:
        start, timeout = time.monotonic(), self.job.timeout
        while not (ready := wait([self.connection, self.sweep], _POLL_SECONDS)):
            self.peak = max(self.peak, self._resident())
            if self._has_passed_its_limit():
                return None
            if timeout is not None and time.monotonic() - start > timeout:
                return Outcome("killed", "it ran past hydra.launcher.timeout")
        if self.sweep in ready:
            raise EOFError
        with contextlib.suppress(EOFError, OSError):
            answer: Outcome = self.connection.recv()
            return answer
        return None

    def outcome(self) -> Outcome:
        try:
            outcome = self._watch()
        finally:
            for kill in os.kill, os.killpg:  # its group may not exist yet
                with contextlib.suppress(OSError):
                    kill(self.process.pid, signal.SIGKILL)
            _, status, usage = os.wait4(self.process.pid, 0)
            self.connection.close()
        outcome = outcome or death(os.waitstatus_to_exitcode(status))
        self.peak = max(self.peak, mebibytes(usage), outcome.peak_memory or 0)
        if self._has_passed_its_limit():
            outcome = Outcome("memory", f"it passed its limit of {self.job.memory_limit:g} MiB")
        outcome.peak_memory = self.peak
        return outcome


class _Server:
    def __init__(self, sweep: Connection, folder: str) -> None:
        self.sweep, self.prepared = sweep, set[str]()
        tempfile.tempdir = folder

    def _prepare(self, job: Job) -> None:
        if job.code != code_hash():
            raise JobError("the worker's csplab differs from the one that planned the sweep")
        if not self.prepared:
            os.environ[plugins.VARIABLE] = os.pathsep.join(str(p.here()) for p in job.plugins)
        cell = job.cell
        if cell.method() not in self.prepared:
            study_of(cell).warm_up(cell)
            self.prepared.add(cell.method())
            gc.freeze()  # or a child's collector would copy every page

    def _perform(self, job: Job) -> Outcome:
        try:
            self._prepare(job)
        except Exception as error:
            return _failure(error)
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
            return _Child(job, self.sweep, scratch).outcome()

    def serve(self) -> None:
        while self.sweep.poll(_IDLE_SECONDS):
            job, started = self.sweep.recv(), milliseconds()
            self.sweep.send("accepted")
            outcome = self._perform(job)
            outcome.started, outcome.ended = started, milliseconds()
            outcome.environment = environment_tags()
            self.sweep.send(outcome)


def main() -> None:
    gc.set_threshold(20_000)
    limit_cpu_time()
    folder = tempfile.TemporaryDirectory(prefix="csplab-", ignore_cleanup_errors=True)
    with folder, contextlib.suppress(EOFError, ConnectionError):
        _Server(Connection(int(sys.argv[1])), folder.name).serve()
    os._exit(0)
