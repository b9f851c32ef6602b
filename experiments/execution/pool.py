"""Hands runs to runners, from any number of threads."""

import contextlib
import os
import socket
import subprocess
import sys
import threading
from multiprocessing.connection import Connection

from csplab.experiments.execution import runner
from csplab.experiments.execution.runner import RunnerSettings
from csplab.experiments.execution.runs import Outcome, Run

_ONE_THREAD = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], "1")
_GRACE_SECONDS = 2


class Stopped(Exception):
    """The sweep is ending, so the run has no outcome."""


class _Runner:
    def __init__(self, settings: RunnerSettings) -> None:
        self.settings, (self.socket, theirs) = settings, socket.socketpair()
        self.socket.setblocking(True)
        with theirs:
            theirs.setblocking(True)
            script = f"import {runner.__name__} as runner; runner.main()"
            self.process = subprocess.Popen(
                [sys.executable, "-P", "-c", script, str(theirs.fileno())],
                stdin=subprocess.DEVNULL,
                pass_fds=[theirs.fileno()],
                env=os.environ | _ONE_THREAD | settings.environment,
                start_new_session=True,  # Ctrl-C is for the sweep to handle
            )
        self.connection = Connection(os.dup(self.socket.fileno()))

    def perform(self, run: Run) -> tuple[bool, Outcome | None]:
        """Gives whether the runner accepted the run, and the outcome if the runner lived."""
        is_accepted = False
        with contextlib.suppress(EOFError, OSError):
            self.connection.send((run, self.settings))
            is_accepted = bool(self.connection.recv())
            return True, self.connection.recv()
        return is_accepted, None

    def hang_up(self) -> None:
        with contextlib.suppress(OSError):
            self.socket.shutdown(socket.SHUT_RDWR)

    def end(self) -> int:
        self.hang_up()
        with contextlib.suppress(subprocess.TimeoutExpired):
            self.process.wait(_GRACE_SECONDS)
        self.process.kill()
        self.socket.close()
        return self.process.wait()


class Pool:
    def __init__(self, settings: RunnerSettings) -> None:
        self._settings, self._idle, self._all = settings, list[_Runner](), list[_Runner]()
        self._lock, self._is_closed = threading.Lock(), False

    def _take(self) -> tuple[_Runner, bool]:
        """Gives a runner, and whether it is new."""
        with self._lock:
            if self._is_closed:
                raise Stopped
            if self._idle:
                return self._idle.pop(), False
            self._all.append(_Runner(self._settings))
            return self._all[-1], True

    def perform(self, run: Run) -> Outcome:
        while True:
            taken, is_new = self._take()
            is_accepted, outcome = taken.perform(run)
            if outcome:
                self._idle.append(taken)
                return outcome.of(run)
            exit_code = taken.end()
            if self._is_closed:
                raise Stopped
            if is_accepted or is_new:  # an old runner may have ended while idle
                return runner.death(exit_code).of(run)

    def close(self) -> None:
        """End all runners, and the runs that they are on."""
        with self._lock:
            self._is_closed = True
        for each in self._all:
            each.hang_up()
        for each in self._all:
            each.end()
