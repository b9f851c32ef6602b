"""Shows how many cells have ended, and each failure as it happens."""

import contextlib

from rich import progress
from rich.console import Console


class Progress:
    def __init__(self, total: int, console: Console) -> None:
        self.total, self.ended, self.console = total, 0, console
        self.bar = progress.Progress(
            progress.TextColumn("Cells"),
            progress.BarColumn(),
            progress.MofNCompleteColumn(),
            progress.TimeElapsedColumn(),
            console=console,
            refresh_per_second=2,
        )
        self.task = self.bar.add_task("", total=total)

    def advance(self) -> None:
        tenths = 10 * self.ended // self.total
        self.ended += 1
        self.bar.update(self.task, completed=self.ended)
        if not self.console.is_terminal and tenths < 10 * self.ended // self.total < 10:
            with contextlib.suppress(OSError):  # the log may be on a disk that is full
                self.console.print(self.bar.get_renderable())  # a log shows no live bar


def say(console: Console, text: str) -> None:
    with contextlib.suppress(OSError):
        console.print(text, markup=False, emoji=False, highlight=False, soft_wrap=True)
