"""The resident memory of this process, in MiB."""

import contextlib
import ctypes
import re
import resource
import sys
from collections.abc import Iterator
from pathlib import Path

_LIBC = ctypes.CDLL(None)
_earlier_peak = 0.0  # from before the system's own record was reset


def mebibytes(usage: resource.struct_rusage) -> float:
    return usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def peak_of(process: int | str) -> float:
    """Of a running process; 0 where the system does not tell."""
    with contextlib.suppress(OSError):
        if found := re.search(rb"VmHWM:\s*(\d+)", Path(f"/proc/{process}/status").read_bytes()):
            return int(found[1]) / 2**10
    return 0


def _high_water() -> float:
    return peak_of("self") or mebibytes(resource.getrusage(resource.RUSAGE_SELF))


def peak_memory() -> float:
    return max(_earlier_peak, _high_water())


def _reset_high_water() -> bool:
    """Whether the system's record could be reset to the present size. Only Linux can do that."""
    if hasattr(_LIBC, "malloc_trim"):
        _LIBC.malloc_trim(0)  # or later work would reuse what was freed, unseen
    with contextlib.suppress(OSError):
        return bool(Path("/proc/self/clear_refs").write_text("5"))
    return False


def forget_peak() -> None:
    """Let the next run in this process have a peak of its own."""
    global _earlier_peak
    _earlier_peak = 0.0
    _reset_high_water()


@contextlib.contextmanager
def memory_added() -> Iterator[dict[str, float]]:
    """Gives a dict that ends with `memory`, the rise during the block. Only Linux can tell."""
    global _earlier_peak
    _earlier_peak, found = peak_memory(), dict[str, float]()
    if not _reset_high_water():
        yield found
        return
    before = _high_water()
    yield found
    found["memory"] = max(_high_water() - before, 0.0)
