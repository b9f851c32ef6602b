"""csplab's sweeper and launchers. Hydra takes plugins only from its namespace `hydra_plugins`."""

import contextlib
import functools
import sys
from abc import abstractmethod
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

from hydra.core.config_search_path import ConfigSearchPath
from hydra.core.plugins import Plugins
from hydra.core.utils import JobReturn, JobStatus
from hydra.plugins.launcher import Launcher
from hydra.plugins.search_path_plugin import SearchPathPlugin
from hydra.plugins.sweeper import Sweeper
from hydra.types import HydraContext, TaskFunction
from omegaconf import DictConfig, OmegaConf

from csplab.experiments.errors import JobError
from csplab.experiments.execution import batch, cluster, local, pool
from csplab.experiments.execution.monitor import Monitor
from csplab.experiments.execution.runner import RunnerSettings
from csplab.experiments.execution.runs import Run
from csplab.experiments.report import receipts
from csplab.experiments.sweep.command import current
from csplab.experiments.sweep.compiling import compile_runs
from csplab.experiments.sweep.composition import Composition
from csplab.experiments.sweep.plan import Plan
from csplab.experiments.sweep.tuning import goals_of, trial_value

if TYPE_CHECKING:
    from csplab.experiments.sweep.launch import Execute, Sweep


class UsersFolders(SearchPathPlugin):
    def manipulate_search_path(self, search_path: ConfigSearchPath) -> None:
        if command := current.get(None):
            if all(each.path != "pkg://csplab.conf" for each in search_path.get_path()):
                search_path.append("csplab", "pkg://csplab.conf")
            for folder in dict.fromkeys([*command.sources.folders, *command.sources.homes]):
                search_path.append("user", f"file://{folder}")


class _Plugin:
    def setup(
        self, *, hydra_context: HydraContext, task_function: TaskFunction, config: DictConfig
    ) -> None:
        self.context, self.task_function, self.composed = hydra_context, task_function, config
        self.command, self.loader = current.get(), hydra_context.config_loader
        self.overrides: Any = OmegaConf.to_container(config.hydra.overrides)  # not interpolated

    def plans(self) -> list[Plan]:
        arguments = [*self.overrides["hydra"], *self.overrides["task"]]
        return self.command.plans(self.loader, arguments, self.composed)


class GridSweeper(_Plugin, Sweeper):
    """Runs each preset's grid, after it has checked them all."""

    def __init__(self, **_: object) -> None:
        """`params` are read from each preset's own config, as axes of its grid."""

    def sweep(self, arguments: list[str]) -> None:
        command, steps = self.command, []
        for plan in self.plans():
            launcher: Any = Plugins.instance().instantiate_launcher(
                self.context, self.task_function, plan.composition.node
            )
            text = command.request(plan)
            asked = plan.output, plan.name, plan.manifest(), text, plan.index.imported
            summary = None if command.force else receipts.standing(*asked)
            if not summary:
                plan.check()
            steps.append((plan, summary, launcher, None if summary else launcher.connect(plan)))
        for plan, summary, launcher, execute in steps:
            if summary:
                command.save_multirun(plan, self.composed)
                command.say(
                    f"{len(plan.jobs)} of {len(plan.jobs)} cells are in the store, and are drawn."
                )
                command.show(plan, summary)
                continue
            sweep = launcher.open(plan, execute)
            command.save_multirun(plan, self.composed)
            sweep.run(list(plan.jobs.values()))
            sweep.finish()


class _Launcher(_Plugin, Launcher):
    """Reports each run as it ends, and goes on after one that dies. Hydra's own do neither."""

    _trials: "Sweep | None" = None

    @abstractmethod
    def engine(self, plan: Plan) -> contextlib.AbstractContextManager["Execute"]:
        """Entering it refuses an engine that cannot be reached."""

    def connect(self, plan: Plan) -> "Execute":
        return self.command.cleanups.enter_context(self.engine(plan))

    def open(self, plan: Plan, execute: "Execute") -> "Sweep":
        # MLflow takes seconds to import, which a sweep with nothing to do need not wait for.
        from csplab.experiments.sweep.callbacks import JobCallbacks
        from csplab.experiments.sweep.launch import Sweep

        return Sweep(
            plan, execute, JobCallbacks(plan, self.context, self.task_function), self.command
        )

    def _open_for_trials(self) -> "Sweep":
        """The ends of each interval are checked before the first trial."""
        (whole,) = self.plans()
        whole.check()
        goals_of(whole)
        sweep = self.open(Plan(whole.composition, whole.index), self.connect(whole))
        self.command.save_multirun(whole, self.composed)
        self.composed.hydra.sweep.dir = str(whole.composition.sweep_folder).replace("${", r"\${")
        self.command.unfinished.append(sweep.finish)
        return sweep

    def launch(
        self, job_overrides: Sequence[Sequence[str]], initial_job_idx: int
    ) -> Sequence[JobReturn]:
        """Measure a batch of another sweeper's trials. All its trials make one tracked sweep."""
        self._trials = self._trials or self._open_for_trials()
        plan, hydras, trials = self._trials.plan, self.overrides["hydra"], []
        for overrides in job_overrides:
            trial = Composition(
                self.command.sources, self.loader, [*hydras, *overrides], self.composed
            )
            plan.check(jobs := plan.add(trial, is_trial=True))
            trials.append((list(overrides), jobs, {each.key for each in trial.axes}))
        self._trials.run(list(dict.fromkeys(job for _, jobs, _ in trials for job in jobs)))
        returns = []
        for overrides, jobs, keys in trials:
            # A cell that has none of the options in the trial is a baseline, and does not count.
            uses = [len(keys & {each.partition("=")[0] for each in job.overrides}) for job in jobs]
            jobs = [job for job, used in zip(jobs, uses, strict=True) if used == max(uses)]
            returns.append(result := JobReturn(overrides, status=JobStatus.COMPLETED))
            try:
                values = [trial_value(jobs, name, is_maximised=up) for name, up in goals_of(plan)]
                result.return_value = values if values[1:] else values[0]
            except JobError as error:
                result.status, result.return_value = JobStatus.FAILED, error
        return returns


class JoblibLauncher(_Launcher):
    """Runs on this machine's cores, or on Dask if the config has a `scheduler`."""

    def __init__(
        self, n_jobs: int, timeout: float | None, verbose: int, pre_dispatch: str, **_: object
    ) -> None:
        self.n_jobs, self.timeout = n_jobs, timeout
        self.options = {"verbose": verbose, "pre_dispatch": pre_dispatch}

    @contextlib.contextmanager
    def engine(self, plan: Plan) -> Iterator["Execute"]:
        settings = RunnerSettings(self.task_function, self.timeout, plan.environment)
        if plan.config["scheduler"]:
            most = self.n_jobs if self.n_jobs > 0 else sys.maxsize
            with cluster.connected(plan.config["scheduler"]) as client:
                yield functools.partial(
                    cluster.run_on_dask, client=client, settings=settings, most=most
                )
            return
        # Runs that are timed alone would disturb each other through the caches and the memory.
        is_alone = any(job.cell.study.get("alone") for job in plan.jobs.values())
        workers = 1 if is_alone and self.n_jobs == -1 else self.n_jobs

        def execute(runs: Sequence[Run], monitor: Monitor) -> None:
            compile_runs(runs)
            try:
                local.run_here(runs, monitor, runners, n_jobs=workers, **self.options)
            except BaseException:
                runners.close()  # before the sweep stores what it has
                raise

        with contextlib.closing(pool.Pool(settings)) as runners:
            yield execute


class SubmititLauncher(_Launcher):
    """Runs on SLURM, or with `cluster` set to `local` in processes of this machine."""

    def __init__(self, **settings: Any) -> None:
        self.settings: Any = OmegaConf.to_container(OmegaConf.create(settings), resolve=True)

    @contextlib.contextmanager
    def engine(self, plan: Plan) -> Iterator["Execute"]:
        runner = RunnerSettings(self.task_function, None, plan.environment)
        tasks = batch.Batch(self.settings, runner)

        def execute(runs: Sequence[Run], monitor: Monitor) -> None:
            compile_runs(runs if tasks.is_local else [])
            tasks.run(runs, monitor)

        yield execute
