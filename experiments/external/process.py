"""Runs a program until a deadline, and passes on its lines as they come.

It stays in the caller's process group, so whatever ends that group ends it too.
"""

import contextlib
import math
import os
import selectors
import signal
import subprocess
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import IO

import psutil

from csplab.experiments.errors import JobError
from csplab.experiments.external.cores import own_core
from csplab.experiments.memory import mebibytes, peak_memory, peak_of
from csplab.experiments.processes import signal_all

LAST_WORDS = 3.0  # seconds from SIGTERM to SIGKILL
_LONGEST_LINE = 2**27  # bytes; the rest is dropped
_PIECE = 2**20
_TICK = 0.02
_SLACK = 8  # MiB by which the system's counts of one size may differ
_CENSUS = 0.5  # seconds between searches for descendants

OnLine = Callable[[str], None]


@dataclass(frozen=True)
class Ending:
    code: int  # the exit status, or minus a signal
    was_stopped: bool  # at the deadline
    cpu_seconds: float  # with the descendants'
    wall_seconds: float
    memory: float  # its peak in MiB, with the descendants'; 0 if it ended unseen


class _Pipes:
    def __init__(self, readers: dict[IO[bytes] | None, OnLine]) -> None:
        self.selector = selectors.DefaultSelector()
        for pipe, on_line in readers.items():
            assert pipe
            self.selector.register(pipe, selectors.EVENT_READ, (on_line, bytearray()))

    def read(self, timeout: float) -> bool:
        """Whether anything came."""
        ready = self.selector.select(timeout)
        for key, _ in ready:
            on_line, pending = key.data
            if not (piece := os.read(key.fd, _PIECE)):
                self.selector.unregister(key.fileobj)
            whole, newline, rest = (piece or b"\n").rpartition(b"\n")
            if newline:
                for line in (pending + whole).decode(errors="replace").split("\n"):
                    on_line(line)
                pending.clear()
            pending += rest[: _LONGEST_LINE - len(pending)]
        return bool(ready)

    def are_open(self) -> bool:
        return bool(self.selector.get_map())


class _Family:
    """A process and its descendants, which are remembered because their parents may die first."""

    def __init__(self, head: subprocess.Popen[bytes]) -> None:
        self.head, self.members = head, {psutil.Process(head.pid)}
        self.cpu_seconds, self.next_census = 0.0, 0.0
        self.memory, self.born = 0.0, time.monotonic()

    def weigh(self) -> None:
        self.memory = max(self.memory, sum(peak_of(each.pid) for each in self.members))

    def census(self) -> None:
        seconds = 0.0
        for member in list(self.members):
            with contextlib.suppress(psutil.Error):
                self.members.update(member.children(recursive=True))
        self.members = {each for each in self.members if each.is_running()}
        for member in self.members:
            with contextlib.suppress(psutil.Error):
                seconds += sum(member.cpu_times()[:4])  # its own, and its dead children's
        self.cpu_seconds = max(self.cpu_seconds, seconds)
        self.next_census = time.monotonic() + _CENSUS

    def send(self, number: int) -> None:
        self.census()
        signal_all(self.members, number)

    def has_ended(self, *, wait: bool = False) -> bool:
        if self.head.returncode is None:
            pid, status, usage = os.wait4(self.head.pid, 0 if wait else os.WNOHANG)
            if pid:
                self.head.returncode = os.waitstatus_to_exitcode(status)
                self.cpu_seconds = max(self.cpu_seconds, usage.ru_utime + usage.ru_stime)
                # The system's exact figure starts from the size of the parent.
                if mebibytes(usage) > peak_memory() + _SLACK:
                    self.memory = max(self.memory, mebibytes(usage))
        return self.head.returncode is not None


def _follow(family: _Family, pipes: _Pipes, deadline: float) -> bool:
    """Whether it had to be stopped."""
    while not family.has_ended():
        if time.monotonic() >= deadline:
            family.send(signal.SIGTERM)
            end = time.monotonic() + LAST_WORDS
            while time.monotonic() < end and (pipes.are_open() or not family.has_ended()):
                pipes.read(_TICK)
            return True
        if time.monotonic() >= family.next_census:
            family.census()
        family.weigh()
        pipes.read(min(_TICK, (time.monotonic() - family.born) / 10))  # a short run is seen too
    return False


def execute(
    words: Sequence[str],
    folder: Path,
    seconds: float | None,
    on_output: OnLine,
    on_error: OnLine,
    *,
    is_pinned: bool = False,
) -> Ending:
    with own_core() if is_pinned else contextlib.nullcontext(lambda: None) as leave_core:
        start, pipe = time.monotonic(), subprocess.PIPE
        try:
            head = subprocess.Popen(
                words, cwd=folder, stdin=subprocess.DEVNULL, stdout=pipe, stderr=pipe
            )
        except OSError as error:
            raise JobError(f"cannot start {words[0]}: {error.strerror}") from None
        leave_core()
        family, pipes = _Family(head), _Pipes({head.stdout: on_output, head.stderr: on_error})
        deadline = math.inf if seconds is None else start + seconds
        with head, pipes.selector:
            try:
                was_stopped = _follow(family, pipes, deadline)
            finally:
                family.send(signal.SIGKILL)
                family.has_ended(wait=True)
            end = time.monotonic()
            while pipes.read(0) and time.monotonic() < end + LAST_WORDS:  # an orphan may write on
                pass
    return Ending(head.returncode, was_stopped, family.cpu_seconds, end - start, family.memory)
