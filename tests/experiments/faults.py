"""A plugin whose algorithm is AC3, but for what the file `fault-N` says on N variables.

`wait after 2` lets two runs pass first. Each run adds its N to the file `started`, if any.
"""

import ctypes
import os
import signal
import time
from pathlib import Path

from csplab.custom import Ac3, register


@register("faulty", closure="ac")
class Faulty(Ac3):
    def __init__(self, network):
        super().__init__(network)
        n, log = len(network.domains.size), Path("started")
        order = Path(f"fault-{n}")
        fault, _, spared = (order.read_text() if order.exists() else "").partition(" after ")
        if n and log.exists():
            if spared and log.read_text().split().count(str(n)) < int(spared):
                fault = ""
            with log.open("a") as file:
                print(n, file=file)
        if fault == "raise":
            raise ZeroDivisionError("on purpose")
        if fault == "crash":
            ctypes.string_at(0)
        if fault == "kill":
            os.kill(os.getpid(), signal.SIGKILL)
        if fault == "kill the runner":
            os.kill(os.getppid(), signal.SIGKILL)
        if fault in ("grow", "grow and free"):
            self.ballast = b"x" * 2**28
        if fault == "grow and free":
            del self.ballast
        if fault == "prune":
            network.domains.remove(0, 0)
        if fault == "wait":
            Path(f"waiting-{os.getpid()}").touch()
        while fault in ("wait", "grow", "kill the runner") and order.exists():
            time.sleep(0.05)
