"""Connects MLflow's client to a file or a server, and words what goes wrong."""

import contextlib
import os
import re
import sqlite3
import tempfile
from collections.abc import Iterator
from pathlib import Path
from unittest import mock
from urllib.parse import quote

import mlflow
from mlflow.exceptions import MlflowException
from mlflow.tracking import MlflowClient

from csplab.errors import InputError
from csplab.experiments.errors import JobError
from csplab.experiments.tracking.tags import storable
from csplab.experiments.tracking.versions import FORMAT_TAG, demand_known
from csplab.formats.files import write_bytes

_IMPATIENT = {"MLFLOW_HTTP_REQUEST_MAX_RETRIES": "0", "MLFLOW_HTTP_REQUEST_TIMEOUT": "15"}
_OTHER_SCHEMA = "out-of-date database schema|Can't locate revision"


def without_passwords(text: str) -> str:
    return re.sub(r"://[^/@\s]*@", "://", text)


def _cause(error: Exception) -> str:
    text = without_passwords(str(error)).partition("\n")[0]
    if lost := re.match(r"API request to (\w+://[^/]+)\S* failed with (timeout )?exception", text):
        return f"the server at {lost[1]} does not answer as it should"
    if isinstance(error, OSError) and error.strerror:
        return f"{error.strerror}: {error.filename}" if error.filename else error.strerror
    return re.sub(r"^\(sqlite3\.\w+\) ", "", text)[:300]


@contextlib.contextmanager
def store_errors(*others: type[Exception]) -> Iterator[None]:
    faults: tuple[type[Exception], ...] = MlflowException, sqlite3.Error, *others
    try:
        yield
    except faults as error:
        raise JobError(f"the MLflow store failed: {_cause(error)}") from None


def uri_of(database: Path) -> str:
    try:
        return f"sqlite:///{quote(database.resolve().as_posix(), safe='/:')}"
    except UnicodeEncodeError:
        shown = storable(database.resolve())
        raise InputError(f"cannot use {shown}: its path is not in this locale's encoding") from None


def connected(database: Path) -> contextlib.closing[sqlite3.Connection]:
    return contextlib.closing(sqlite3.connect(database, timeout=60))


def _demand_store(database: Path) -> None:
    """MLflow would create a missing file, retry a damaged one for minutes, and migrate some."""
    if not os.path.isfile(database):
        raise InputError(f"{database.parent} has no {database.name}: `csplab run` makes one")
    try:
        with connected(database) as connection:
            query = "SELECT DISTINCT value FROM experiment_tags WHERE key = ?"
            versions = connection.execute(query, [FORMAT_TAG]).fetchall()
    except sqlite3.Error as error:
        raise InputError(f"{database} is not a usable MLflow store: {error}") from None
    for (version,) in versions:
        demand_known(str(version), str(database))


def file_client(database: Path) -> MlflowClient:
    _demand_store(database)
    try:
        return MlflowClient(uri_of(database))
    except Exception as error:  # of MLflow, SQLAlchemy or Alembic
        if re.search(_OTHER_SCHEMA, str(error)):
            raise InputError(
                f"{database} was written by another version of MLflow than this "
                f"{mlflow.__version__}, and is left as it is. For a newer one, upgrade csplab. "
                "For an older one, copy the file and run `mlflow db upgrade`"
            ) from None
        raise InputError(f"cannot open {database}: {_cause(error)}") from None


def server_client(address: str) -> MlflowClient:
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


def create_file(database: Path) -> None:
    """Build the schema elsewhere, so that an interruption leaves no half-made store."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        draft = Path(folder, database.name)
        try:
            MlflowClient(uri_of(draft)).search_experiments()
        except Exception as error:  # likewise
            raise InputError(f"cannot make a store in {folder}: {_cause(error)}") from None
        write_bytes(database, draft.read_bytes())
