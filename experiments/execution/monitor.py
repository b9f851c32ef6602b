"""What the code that dispatches runs needs from the sweep that it works for."""

from typing import Protocol

from csplab.experiments.execution.runs import Outcome, Run
from csplab.experiments.execution.spool import Spool


class Monitor(Protocol):
    spool: Spool

    def started(self, run: Run) -> None: ...

    def ended(self, run: Run, outcome: Outcome) -> None: ...

    def remark(self, text: str) -> None: ...
