"""Takes outcomes from the threads that run jobs, and keeps them when the store fails."""

import contextlib
import threading
from collections.abc import Iterator
from pathlib import Path

from csplab.experiments.errors import JobError
from csplab.experiments.execution.jobs import Job, Outcome
from csplab.experiments.execution.pool import Stopped
from csplab.experiments.sweep.cell_log import CellLog
from csplab.experiments.sweep.progress import Progress, say
from csplab.experiments.tracking.clients import store_errors
from csplab.experiments.tracking.store import lock_in


class StoreLedger:
    """After a fault the store is left alone until the last job ends, and the spool stands in."""

    def __init__(self, log: CellLog, progress: Progress) -> None:
        self.log, self.spool, self.progress = log, log.spool, progress
        self.failures: list[str] = []
        self._fault: JobError | None = None
        self._held: list[tuple[Job, Outcome, Path | None]] = []  # with the folder that keeps it
        self._reserve = self.spool.reserve()
        self._lock, self._is_closed = threading.RLock(), False

    def close(self) -> None:
        with self._lock:
            self._is_closed = True
            self._free_reserve()

    def _free_reserve(self) -> None:
        if self._reserve:
            self._reserve.close()
        self._reserve = None

    def remark(self, text: str) -> None:
        say(self.progress.console, text)

    @contextlib.contextmanager
    def _noting_faults(self) -> Iterator[None]:
        try:
            with store_errors(OSError):
                yield
        except JobError as error:
            with self._lock:
                if not self._fault:
                    self.remark(f"Warning: {error}. The sweep goes on, and tries again at its end.")
                self._fault = error

    @contextlib.contextmanager
    def turn(self, job: Job) -> Iterator[bool]:
        is_due, lock = True, None
        with contextlib.ExitStack() as locks:
            with self._noting_faults():
                name = f"{self.log.sweep.experiment}-{job.key}"
                lock = locks.enter_context(lock_in(self.log.store.folder, name))
            with self._lock, self._noting_faults():
                if self._is_closed:
                    raise Stopped
                is_due = bool(self._fault) or self.log.begin(job)
                if not is_due:
                    self.progress.advance()
            yield is_due
            if lock:
                with contextlib.suppress(OSError):
                    Path(lock.lock_file).unlink()  # whoever waits finds the job in the store

    def record(self, job: Job, outcome: Outcome) -> None:
        is_stored = False
        try:
            with self._lock, self._noting_faults():
                if self._is_closed:
                    raise Stopped
                if not self._fault:
                    self.log.end(job, outcome)
                    is_stored = True
        finally:
            if not is_stored:
                self._hold(job, outcome)
        with self._lock:
            if outcome.status != "finished":
                self.failures.append(f"{self.log.name(job)}: {outcome.message}")
                self.remark(f"Failed: {self.failures[-1]}")
            self.progress.advance()

    def _hold(self, job: Job, outcome: Outcome) -> None:
        with self._lock:
            is_finished = outcome.status == "finished"
            folder = self.spool.put(job.key, outcome) if is_finished else None
            if is_full := is_finished and folder is None:
                self._free_reserve()
                folder = self.spool.put(job.key, outcome)
            self._held.append((job, outcome, folder))
            if is_full and self._fault:
                raise self._failure(f"{self._fault}, and no disk has room to go on")

    def catch_up(self) -> None:
        """Write what has been held to the store, which may work again."""
        try:
            with store_errors(OSError):
                while self._held:
                    job, outcome, _ = self._held[0]
                    self.log.end(job, outcome)
                    del self._held[0]
        except JobError as error:
            raise self._failure(str(error)) from None

    def _failure(self, cause: str) -> JobError:
        finished = [folder for _, outcome, folder in self._held if outcome.status == "finished"]
        kept = [str(folder) for folder in finished if folder]
        sentences = [cause]
        if kept:
            folders = " and ".join(dict.fromkeys(kept))
            sentences += [f"The results of {len(kept)} more finished cells are kept in {folders}"]
        if lost := len(finished) - len(kept):
            sentences += [f"No folder could take {lost} finished cells, which will run again"]
        same = "the same command" + " without --force" * self.log.is_forced
        return JobError(". ".join([*sentences, f"Once that is mended, {same} goes on from here"]))
