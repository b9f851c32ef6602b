"""Picks the engine that runs a sweep's jobs, as `scheduler` and Hydra's `hydra/launcher` say.

Hydra's launchers give the settings, but do not launch: they report nothing until all jobs end,
give up at the first that is killed, and cannot cancel.
"""

import contextlib
import functools
import os
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import joblib
from omegaconf import DictConfig, OmegaConf

from csplab.errors import InputError
from csplab.experiments.execution import batch, cluster, local
from csplab.experiments.execution.jobs import Job
from csplab.experiments.execution.ledger import Ledger
from csplab.experiments.sweep.trees import Tree, plain

Engine = Callable[[Sequence[Job], Ledger], None]
_KINDS = {
    "JoblibLauncher": "joblib",
    "BasicLauncher": "joblib",
    "LocalLauncher": "local",
    "SlurmLauncher": "slurm",
}


@dataclass(frozen=True)
class Launcher:
    kind: str
    settings: dict[str, Any]

    def is_on_this_machine(self) -> bool:
        return self.kind in ("joblib", "local")

    @contextlib.contextmanager
    def engine(self) -> Iterator[Engine]:
        """Entering refuses an engine that cannot be reached."""
        if self.kind == "dask":
            with cluster.connected(self.settings["address"]) as client:
                yield functools.partial(cluster.run_on_dask, client=client)
        elif self.kind == "joblib":
            yield functools.partial(local.run_here, workers=self.settings.get("n_jobs", 1))
        else:
            executor = batch.executor_for(self.kind, self.settings)
            at_once = joblib.cpu_count() if self.kind == "local" else None
            yield functools.partial(batch.run_in_batch, executor=executor, at_once=at_once)


def launcher_of(composed: DictConfig, config: Tree) -> Launcher:
    if not composed.hydra.sweeper._target_.endswith(".BasicSweeper"):
        raise InputError("only Hydra's basic sweeper is supported")
    output = os.path.abspath(os.path.expanduser(config["output"]))
    composed.name, composed.output = config["name"], output.replace("${", r"\${")
    settings = plain(OmegaConf.to_container(composed.hydra.launcher, resolve=True))
    kind = _KINDS.get(settings.pop("_target_").rpartition(".")[2])
    if kind is None:
        raise InputError("hydra/launcher can be joblib, basic, submitit_slurm or submitit_local")
    if config["scheduler"]:
        if kind != "joblib":
            raise InputError("give a scheduler or a submitit launcher, not both")
        return Launcher(
            "dask", {"address": config["scheduler"], "timeout": settings.get("timeout")}
        )
    if settings.get("n_jobs") == 0:
        raise InputError("hydra.launcher.n_jobs cannot be 0: -1 takes all cores")
    if kind == "joblib" and settings.get("batch_size", "auto") not in ("auto", "1"):
        raise InputError("hydra.launcher.batch_size cannot be set: each job has its own process")
    return Launcher(kind, settings)
