"""Hydra's own settings as csplab has them, and the configs of csplab's sweeper and launchers.

They take the names of Hydra's usual ones, such as `hydra/launcher=joblib`, and their keys.
"""

from dataclasses import dataclass, field
from typing import Any

from hydra.conf import HydraConf, JobConf, SweepDir
from hydra.core.config_store import ConfigStore

PLUGINS = "hydra_plugins.csplab_sweeps"


@dataclass
class SweeperConf:
    _target_: str = f"{PLUGINS}.GridSweeper"
    params: dict[str, str] | None = None  # axes, as in `grid`
    max_batch_size: int | None = None


@dataclass
class JoblibConf:
    _target_: str = f"{PLUGINS}.JoblibLauncher"
    n_jobs: int = -1  # as in joblib, -1 is one worker for each core
    timeout: float | None = None  # seconds after which a run is killed
    verbose: int = 0
    pre_dispatch: str = "2*n_jobs"
    backend: str | None = None
    prefer: str = "processes"
    require: str | None = None
    batch_size: str = "auto"
    temp_folder: str | None = None
    max_nbytes: str | None = None
    mmap_mode: str = "r"


@dataclass
class LocalConf:
    _target_: str = f"{PLUGINS}.SubmititLauncher"
    cluster: str = "local"
    submitit_folder: str = "${hydra.sweep.dir}/.submitit/%j"
    timeout_min: int = 60
    cpus_per_task: int | None = None
    gpus_per_node: int | None = None
    tasks_per_node: int = 1
    mem_gb: float | None = None
    nodes: int = 1
    name: str = "${hydra.job.name}"
    stderr_to_stdout: bool = False
    runs_per_task: int | None = None  # by default a cell's, or fewer if workers would be idle


@dataclass
class SlurmConf(LocalConf):
    """Any other option of submitit can be added with `+`."""

    cluster: str = "slurm"
    partition: str | None = None
    qos: str | None = None
    comment: str | None = None
    constraint: str | None = None
    exclude: str | None = None
    gres: str | None = None
    cpus_per_gpu: int | None = None
    gpus_per_task: int | None = None
    mem_per_gpu: str | None = None
    mem_per_cpu: str | None = None
    account: str | None = None
    signal_delay_s: int = 0  # a run is saved as it ends, so a task needs no warning
    max_num_timeout: int = 0
    additional_parameters: dict[str, Any] = field(default_factory=dict)
    setup: list[str] | None = None
    array_parallelism: int = 256  # tasks that run at once
    max_array_size: int = 1000  # SLURM's usual limit
    max_queued: int = 1000  # tasks that are pending or running
    poll_seconds: float = 30


# A config may also name one of the usual classes as its `_target_`.
_CORE, _SUBMITIT = "hydra._internal.core_plugins", "hydra_plugins.hydra_submitit_launcher"
REPLACEMENTS: dict[str, Any] = {
    f"{_CORE}.basic_sweeper.BasicSweeper": SweeperConf(),
    f"{_CORE}.basic_launcher.BasicLauncher": JoblibConf(n_jobs=1),
    "hydra_plugins.hydra_joblib_launcher.joblib_launcher.JoblibLauncher": JoblibConf(),
    f"{_SUBMITIT}.submitit_launcher.LocalLauncher": LocalConf(),
    f"{_SUBMITIT}.submitit_launcher.SlurmLauncher": SlurmConf(),
}
JOB_FOLDER = "${hydra.job.num}"


def register() -> None:
    """Call it after Hydra has found its plugins, whose configs these replace."""
    groups = {"launcher": "joblib", "sweeper": "basic", "hydra_help": "default", "env": "default"}
    groups |= {"hydra_logging": "none", "job_logging": "none"}
    nodes = {
        "config": HydraConf(
            defaults=[*({key: value} for key, value in groups.items()), {"callbacks": None}],
            sweep=SweepDir("${output}/sweeps/${now:%Y-%m-%d_%H-%M-%S_%f}", JOB_FOLDER),
            output_subdir=None,
            job=JobConf(name="${name}"),
        ),
        "sweeper/basic": SweeperConf,
        "launcher/basic": JoblibConf(n_jobs=1),
        "launcher/joblib": JoblibConf,
        "launcher/submitit_local": LocalConf,
        "launcher/submitit_slurm": SlurmConf,
    }
    for path, node in nodes.items():
        group, _, name = f"hydra/{path}".rpartition("/")
        ConfigStore.instance().store(name, node, group, provider="csplab")
