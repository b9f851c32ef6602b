"""Runs `csplab run` in a process of its own, which loads the plugins as they are now."""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from csplab.errors import InputError
from csplab.experiments.errors import JobError

ENDINGS_VARIABLE = "CSPLAB_ENDINGS"  # names a file, to which the command adds each sweep it ends
_PREFIX = "csplab: "


class Ending(NamedTuple):
    name: str
    output: str
    sweep: str
    tracking_uri: str


def run_command(
    words: Sequence[str], variables: Mapping[str, str] | None = None
) -> tuple[list[Ending], JobError | None]:
    """Gives the sweeps that have results, and what has failed. Progress goes to `sys.stderr`."""
    with tempfile.TemporaryDirectory() as folder:
        (endings := Path(folder, "endings")).touch()
        environment = {**os.environ, **(variables or {}), ENDINGS_VARIABLE: str(endings)}
        environment.pop("FORCE_COLOR", None)  # or a notebook would get each frame of the bar
        command, message = [sys.executable, "-P", "-m", "csplab", "run", *words], ""
        pipes = {"stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE}
        with subprocess.Popen(command, env=environment, errors="replace", **pipes) as process:  # type: ignore[call-overload]
            try:
                for line in process.stderr:
                    if message or (line.startswith(_PREFIX) and "warning: " not in line[:20]):
                        message += line
                    else:
                        sys.stderr.write(line)
            except BaseException:
                process.terminate()  # the sweep keeps its finished runs, as after Ctrl-C
                process.communicate()
                raise
        found = [Ending(*json.loads(each)) for each in endings.read_text("utf-8").splitlines()]
    message = (
        message.removeprefix(_PREFIX).strip() or f"the sweep ended with status {process.returncode}"
    )
    if process.returncode == 2:
        raise InputError(message)
    return found, JobError(message) if process.returncode else None
