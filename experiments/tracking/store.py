"""Opens and creates the store: an SQLite file in an outputs folder, or an MLflow server."""

import contextlib
import os
import re
import sqlite3
import tempfile
import time
from collections.abc import Iterator, Mapping
from pathlib import Path
from unittest import mock
from urllib.parse import quote

from filelock import FileLock
from mlflow.entities import Run
from mlflow.exceptions import MlflowException
from mlflow.tracking import MlflowClient

from csplab.errors import InputError
from csplab.experiments.errors import JobError
from csplab.experiments.tracking.database import Brief, Database, RunData
from csplab.formats.files import write_bytes

DATABASE = "mlflow.db"
KIND_TAG = "csplab.kind"  # on an experiment: what its runs are
SWEEPS = "sweeps"
SEARCHES = "searches"  # the experiment and the kind of the runs of `csplab solve`; it has no figure
_IMPATIENT = {"MLFLOW_HTTP_REQUEST_MAX_RETRIES": "0", "MLFLOW_HTTP_REQUEST_TIMEOUT": "15"}


def without_passwords(text: str) -> str:
    return re.sub(r"://[^/@\s]*@", "://", text)


def _uri(database: Path) -> str:
    return f"sqlite:///{quote(database.resolve().as_posix(), safe='/:')}"


def _connected(database: Path) -> contextlib.closing[sqlite3.Connection]:
    return contextlib.closing(sqlite3.connect(database, timeout=60))


def _demand_store(database: Path) -> None:
    """MLflow would create a missing file, and retry a damaged one for minutes."""
    if not os.path.isfile(database):
        raise InputError(f"{database.parent} has no {DATABASE}: `csplab run` makes one")
    try:
        with _connected(database) as connection:
            connection.execute("SELECT 1 FROM experiments")
    except sqlite3.Error as error:
        raise InputError(f"{database} is not a usable MLflow store: {error}") from None


def _server(address: str) -> MlflowClient:
    shown = without_passwords(address)
    if not re.match(r"https?://[^/]", address):
        raise InputError(f"the tracking URI must be like http://HOST:PORT, not {shown!r}")
    try:
        client = MlflowClient(address)
        with mock.patch.dict(os.environ, _IMPATIENT):
            client.search_experiments(max_results=1)
    except (MlflowException, ValueError):
        raise InputError(f"no MLflow server answers at {shown}") from None
    return client


@contextlib.contextmanager
def store_errors() -> Iterator[None]:
    try:
        yield
    except (MlflowException, sqlite3.Error) as error:
        cause = without_passwords(str(error)).partition("\n")[0][:300]
        raise JobError(f"the MLflow store failed: {cause}") from None


class Store:
    def __init__(self, folder: Path, server: str = "") -> None:
        """With a server, the folder is only for what is drawn."""
        self.folder, self.is_local = folder.resolve(), not server
        self._database: Database | None = None
        if server:
            self.uri, self.client = server, _server(server)
            return
        _demand_store(folder / DATABASE)
        self.uri = _uri(folder / DATABASE)
        try:
            self.client = MlflowClient(self.uri)
        except MlflowException as error:
            raise InputError(f"cannot open {folder / DATABASE}: {error.message}") from None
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
                    _create(folder / DATABASE)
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
        with contextlib.suppress(sqlite3.Error), _connected(self.folder / DATABASE) as database:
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
            if found.tags.get(KIND_TAG) != kind:
                raise InputError(f"the store's experiment {name!r} holds other runs: set name=")
            return str(found.experiment_id)
        if found is not None:  # a deleted experiment keeps its name reserved
            self.client.restore_experiment(found.experiment_id)
            self.client.rename_experiment(found.experiment_id, f"{name} (deleted {time.time_ns()})")
            self.client.delete_experiment(found.experiment_id)
        artifacts = f"{self._artifacts()}/{quote(name)}" if self.is_local else None
        # The second tag makes the dashboard open on the table of runs.
        tags = {KIND_TAG: kind, "mlflow.experimentKind": "custom_model_development"}
        try:
            return self.client.create_experiment(name, artifacts, tags)
        except MlflowException as error:
            if error.error_code != "RESOURCE_ALREADY_EXISTS":
                raise
            return self._experiment(name, kind)  # another machine was quicker

    def experiments(self) -> dict[str, str]:
        """The id of each experiment of csplab's sweeps, by name."""
        condition = f"tags.`{KIND_TAG}` = '{SWEEPS}'"
        found = self.client.search_experiments(max_results=50_000, filter_string=condition)
        return {each.name: each.experiment_id for each in sorted(found, key=lambda each: each.name)}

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


def _create(database: Path) -> None:
    """Build the schema elsewhere, so that an interruption leaves no half-made store."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        draft = Path(folder, DATABASE)
        MlflowClient(_uri(draft)).search_experiments()
        write_bytes(database, draft.read_bytes())
