"""Runs the command in a process of its own, forked from one that has its libraries loaded.

Importing those takes most of a short sweep's time. csplab itself is imported afresh.
"""

import importlib
import multiprocessing
import os
import sys

import psutil

_CONTEXT = multiprocessing.get_context("forkserver")
_CONTEXT.set_forkserver_preload(
    [
        "hydra",
        "matplotlib.backends.backend_pdf",
        "mlflow.store.tracking.sqlalchemy_store",
        "scipy.stats",
        "seaborn",
    ]
)


def _become(command, folder, environment, pipes):
    os.environ.clear()
    os.environ.update(environment)
    os.chdir(folder)
    for number, pipe in enumerate(pipes, 1):
        os.dup2(pipe.fileno(), number)
        pipe.close()
    sys.stdout, sys.stderr = (os.fdopen(number, "w", closefd=False) for number in (1, 2))
    sys.argv = command
    importlib.import_module("csplab.experiments.cli.main").main()


class Forked(psutil.Process):
    """With the members of Popen that the tests use. The output must fit in a pipe."""

    def __init__(self, command, cwd, env):
        importlib.import_module("csplab.experiments.tracking")  # it keeps MLflow from calling out
        self._pipes, theirs = zip(*[_CONTEXT.Pipe(duplex=False) for _ in range(2)], strict=True)
        self._child = _CONTEXT.Process(target=_become, args=(command, cwd, env, theirs))
        self._child.start()
        for pipe in theirs:
            pipe.close()
        super().__init__(self._child.pid)

    def poll(self):
        return self._child.exitcode

    returncode = property(poll)

    def communicate(self):
        texts = []
        for pipe in self._pipes:
            with open(pipe.fileno(), encoding="utf-8", closefd=False) as stream:
                texts.append(stream.read())
        self._child.join()
        return tuple(texts)
