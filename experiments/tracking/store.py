"""Opens and creates the store: an SQLite file in an outputs folder, or an MLflow server."""

import contextlib
import sqlite3
import time
import warnings
from collections.abc import Iterator, Mapping
from pathlib import Path
from urllib.parse import quote

from filelock import FileLock
from mlflow.entities import Experiment, Run
from mlflow.exceptions import MlflowException

from csplab.errors import InputError
from csplab.experiments.tracking import clients
from csplab.experiments.tracking.database import Brief, Database, RunData
from csplab.experiments.tracking.versions import FORMAT, FORMAT_TAG, demand_known

DATABASE = "mlflow.db"
KIND_TAG = "csplab.kind"  # on an experiment: what its runs are
SWEEPS = "sweeps"
SEARCHES = "searches"  # the experiment and the kind of the runs of `csplab solve`; it has no figure


def _demand_known(experiment: Experiment) -> None:
    version = experiment.tags.get(FORMAT_TAG, str(FORMAT))
    demand_known(version, f"the store's experiment {experiment.name!r}")


class Store:
    def __init__(self, folder: Path, server: str = "") -> None:
        """With a server, the folder is only for what is drawn."""
        self.folder, self.is_local = folder.resolve(), not server
        self._database: Database | None = None
        if server:
            self.uri, self.client = server, clients.server_client(server)
            return
        self.uri = clients.uri_of(folder / DATABASE)
        self.client = clients.file_client(folder / DATABASE)
        self._database = Database(folder / DATABASE)

    @classmethod
    def with_experiment(
        cls, folder: Path, name: str, server: str = "", kind: str = SWEEPS
    ) -> tuple["Store", str]:
        """The store and an experiment's id, each created if need be. Processes take turns."""
        remote = cls(folder, server) if server else None
        try:
            with lock_in(folder, "store"):
                if not remote and not (folder / DATABASE).exists():
                    clients.create_file(folder / DATABASE)
                store = remote or cls(folder)
                store.bring_artifacts_along()
                return store, store._experiment(name, kind)
        except OSError as error:
            raise InputError(f"cannot use {folder} for output: {error.strerror}") from None

    def _artifacts(self) -> str:
        return (self.folder / "artifacts").as_uri()

    def bring_artifacts_along(self) -> None:
        """MLflow keeps absolute paths, which in a moved or copied folder point to the old one."""
        if not self.is_local:
            return
        own = "experiment_id IN (SELECT experiment_id FROM experiment_tags WHERE key = ?)"
        file = self.folder / DATABASE
        with contextlib.suppress(sqlite3.Error), clients.connected(file) as database:
            query = f"SELECT experiment_id, artifact_location FROM experiments WHERE {own}"
            for number, old in database.execute(query, [KIND_TAG]).fetchall():
                if (new := f"{self._artifacts()}/{old.rpartition('/')[2]}") != old:
                    where = "WHERE experiment_id = :number"
                    with database:
                        for change in (
                            "experiments SET artifact_location = :new",
                            "runs SET artifact_uri = :new || '/' || run_uuid || '/artifacts'",
                        ):
                            database.execute(
                                f"UPDATE {change} {where}", {"new": new, "number": number}
                            )

    def _experiment(self, name: str, kind: str) -> str:
        found = self.client.get_experiment_by_name(name)
        if found is not None and found.lifecycle_stage == "active":
            _demand_known(found)
            if found.tags.get(KIND_TAG) != kind:
                raise InputError(f"the store's experiment {name!r} holds other runs: set name=")
            return str(found.experiment_id)
        if found is not None:  # a deleted experiment keeps its name reserved
            self.client.restore_experiment(found.experiment_id)
            self.client.rename_experiment(found.experiment_id, f"{name} (deleted {time.time_ns()})")
            self.client.delete_experiment(found.experiment_id)
        artifacts = f"{self._artifacts()}/{quote(name)}" if self.is_local else None
        tags = {KIND_TAG: kind, FORMAT_TAG: str(FORMAT)}
        tags["mlflow.experimentKind"] = "custom_model_development"  # it opens on the table of runs
        try:
            return self.client.create_experiment(name, artifacts, tags)
        except MlflowException as error:
            if error.error_code != "RESOURCE_ALREADY_EXISTS":
                raise
            return self._experiment(name, kind)  # another machine was quicker

    def experiments(self) -> dict[str, str]:
        """The id of each experiment of csplab's sweeps, by name.

        A server may be shared with users of a newer csplab, whose experiments are left out.
        """
        condition = f"tags.`{KIND_TAG}` = '{SWEEPS}'"
        found = self.client.search_experiments(max_results=50_000, filter_string=condition)
        known = {}
        for each in sorted(found, key=lambda each: each.name):
            try:
                _demand_known(each)
                known[each.name] = each.experiment_id
            except InputError as error:
                warnings.warn(str(error), stacklevel=1)
        return known

    def runs(self, experiment: str, condition: str = "") -> Iterator[Run]:
        """All runs that meet a condition, the newest first."""
        token = None
        while True:
            page = self.client.search_runs([experiment], condition, page_token=token)
            yield from page
            if not (token := page.token):
                return

    def briefs(self, experiment: str, tag: str, value: str, metric: str) -> Iterator[Brief]:
        """Of the runs with a tag's value, the newest first."""
        if self._database:
            return self._database.briefs(experiment, tag, value, metric)
        return (
            Brief(run.info.run_id, run.info.status, run.data.tags, run.data.metrics.get(metric))
            for run in self.runs(experiment, f"tags.{tag} = '{value}'")
        )

    def begin_run(self, experiment: str, name: str, tags: Mapping[str, str], started: int) -> str:
        if self._database:
            return self._database.begin_run(experiment, name, tags, started)
        return str(self.client.create_run(experiment, started, dict(tags), name).info.run_id)

    def end_run(self, run_id: str, data: RunData, status: str, ended: int) -> None:
        """The status comes with the data or after it, so a run that is FINISHED is whole."""
        if self._database:
            self._database.end_run(run_id, data, status, ended)
        else:
            self.client.log_batch(run_id, data.metrics, data.parameters, data.tags)
            self.client.set_terminated(run_id, status, ended)


def lock_in(folder: Path, name: str) -> FileLock:
    """The system frees it when its process dies."""
    (folder / ".locks").mkdir(parents=True, exist_ok=True)
    return FileLock(folder / ".locks" / name, thread_local=False)
