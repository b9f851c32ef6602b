"""Signals for processes that may have ended already."""

import contextlib
from collections.abc import Iterable

import psutil


def signal_all(processes: Iterable[psutil.Process], number: int) -> None:
    for process in processes:
        with contextlib.suppress(psutil.Error):
            process.send_signal(number)
