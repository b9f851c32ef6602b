"""Gives a timed process a core that no other run of csplab on this machine has."""

import contextlib
import fcntl
import os
import time
from collections.abc import Callable, Iterator

_RETRY_SECONDS = 0.05


def _lock(core: int, held: contextlib.ExitStack) -> bool:
    """The core's folder in /sys is one file for all users and all jobs, unlike one in /tmp."""
    try:
        descriptor = os.open(f"/sys/devices/system/cpu/cpu{core}", os.O_RDONLY)
    except OSError:  # a sandbox may hide /sys
        descriptor = os.open(f"/tmp/csplab-core-{core}", os.O_RDONLY | os.O_CREAT, 0o444)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        os.close(descriptor)
        return False
    held.callback(os.close, descriptor)
    return True


@contextlib.contextmanager
def own_core() -> Iterator[Callable[[], None]]:
    """Wait for a free core, and move this thread there. Only Linux can do that.

    A process that the thread starts stays on the core. The function that is given moves the thread
    back, while the core remains reserved until the block ends.
    """
    if not hasattr(os, "sched_setaffinity"):
        yield lambda: None
        return
    allowed = os.sched_getaffinity(0)
    with contextlib.ExitStack() as held:
        last_first = sorted(allowed, reverse=True)
        while (core := next((each for each in last_first if _lock(each, held)), None)) is None:
            time.sleep(_RETRY_SECONDS)
        held.callback(os.sched_setaffinity, 0, allowed)
        os.sched_setaffinity(0, {core})
        yield lambda: os.sched_setaffinity(0, allowed)
