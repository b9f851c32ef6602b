"""Shows how many cells and runs have ended."""

import contextlib

from rich import progress
from rich.console import Console


class Progress:
    def __init__(self, console: Console) -> None:
        self.console, self.cells, self.runs = console, [0, 0], [0, 0]  # those ended, and all
        columns = (
            progress.TextColumn("Cells"),
            progress.BarColumn(),
            progress.TextColumn("{task.description}"),
            progress.TimeElapsedColumn(),
        )
        self.bar = progress.Progress(
            *columns, console=console, auto_refresh=console.is_terminal, refresh_per_second=2
        )
        self.task = self.bar.add_task("")

    def _show(self) -> None:
        text = "{}/{}  Runs {:,} of {:,}".format(*self.cells, *self.runs)
        self.bar.update(self.task, description=text, completed=self.runs[0], total=self.runs[1])

    def expect(self, cells: int, runs: int) -> None:
        self.cells[1] += cells
        self.runs[1] += runs
        self._show()

    def advance(self, cells: int) -> None:
        """One more run has ended, and with it so many cells."""
        tenths = 10 * self.runs[0] // self.runs[1]
        self.cells[0] += cells
        self.runs[0] += 1
        self._show()
        if not self.console.is_terminal and tenths < 10 * self.runs[0] // self.runs[1] < 10:
            with contextlib.suppress(OSError):  # the log may be on a disk that is full
                self.console.print(self.bar.get_renderable())  # a log shows no live bar
