"""Connects MLflow's client to a file or a server, and words what goes wrong."""

import contextlib
import os
import re
import tempfile
from collections.abc import Iterator
from pathlib import Path
from unittest import mock
from urllib.parse import quote

import mlflow
from mlflow.exceptions import MlflowException
from mlflow.tracking import MlflowClient
from sqlalchemy import URL

from csplab.errors import InputError
from csplab.experiments.errors import JobError, without_passwords
from csplab.experiments.tracking.tags import storable
from csplab.experiments.tracking.versions import FORMAT_TAG, check_known
from csplab.formats.files import write_bytes

_IMPATIENT = {"MLFLOW_HTTP_REQUEST_MAX_RETRIES": "0", "MLFLOW_HTTP_REQUEST_TIMEOUT": "15"}
_OTHER_SCHEMA = "out-of-date database schema|Can't locate revision|readonly database"
_READ_ONLY = {"mode": "ro", "uri": "true"}
_REFUSALS = {
    401: "answers 401 Unauthorized. Set MLFLOW_TRACKING_USERNAME and MLFLOW_TRACKING_PASSWORD, "
    "or MLFLOW_TRACKING_TOKEN",
    403: "answers 403 Forbidden. You lack a permission, or its --allowed-hosts lacks this name",
}


def _refusal(error: Exception) -> str | None:
    """What to say if the server has refused the user. A proxy's status is only in the text."""
    said = re.search(r"error code (\d{3})|\b(\d{3}) Client Error", str(error))
    codes = {"UNAUTHENTICATED": 401, "CUSTOMER_UNAUTHORIZED": 401, "PERMISSION_DENIED": 403}
    coded = codes.get(getattr(error, "error_code", ""), 0)
    return _REFUSALS.get(int(said[1] or said[2]) if said else coded)


def cause_of(error: Exception) -> str:
    text = without_passwords(str(error)).partition("\n")[0]
    if refusal := _refusal(error):
        return f"the server {refusal}"
    if lost := re.match(r"API request to (\w+://[^/]+)\S* failed with (timeout )?exception", text):
        return f"the server at {lost[1]} does not answer as it should"
    if isinstance(error, OSError) and error.strerror:
        return f"{error.strerror}: {error.filename}" if error.filename else error.strerror
    return re.sub(r"^\(sqlite3\.\w+\) ", "", text)[:300]


@contextlib.contextmanager
def store_errors(*others: type[Exception]) -> Iterator[None]:
    faults: tuple[type[Exception], ...] = MlflowException, *others
    try:
        yield
    except faults as error:
        raise JobError(f"the MLflow store failed: {cause_of(error)}") from None


def uri_of(database: Path, *, read_only: bool = False) -> str:
    try:
        escaped = quote(path := str(database.resolve()), safe="")
    except UnicodeEncodeError:
        shown = storable(database.resolve())
        raise InputError(f"cannot use {shown}: its path is not in this locale's encoding") from None
    if read_only:  # with slashes in this name, MLflow would make folders for it
        return str(URL.create("sqlite", database=f"file:{escaped}", query=_READ_ONLY))
    return str(URL.create("sqlite", database=path))


def file_client(database: Path) -> MlflowClient:
    """The file is first opened read-only, since MLflow would create or migrate it unasked."""
    if not os.path.isfile(database):
        raise InputError(f"{database.parent} has no {database.name}: `csplab run` makes one")
    # Only a writer can roll back the journal that a killed process has left.
    trial = uri_of(database, read_only=not os.path.exists(f"{database}-journal"))
    try:
        experiments = MlflowClient(trial).search_experiments(max_results=50_000)
    except Exception as error:  # of MLflow, SQLAlchemy or Alembic
        if re.search(_OTHER_SCHEMA, str(error)):
            raise InputError(
                f"{database} is no store, or is from another version of MLflow than this "
                f"{mlflow.__version__}. It is left as it is. For a newer one, upgrade csplab. "
                "For an older one, copy the file and run `mlflow db upgrade`"
            ) from None
        raise InputError(f"{database} is not a usable MLflow store: {cause_of(error)}") from None
    for each in experiments:
        check_known(each.tags.get(FORMAT_TAG, "1"), str(database))
    return MlflowClient(uri_of(database))


def server_client(address: str) -> MlflowClient:
    shown = without_passwords(address)
    if not re.match(r"https?://[^/]", address):
        raise InputError(f"the tracking URI must be like http://HOST:PORT, not {shown!r}")
    try:
        client = MlflowClient(address)
        with mock.patch.dict(os.environ, _IMPATIENT):
            client.search_experiments(max_results=1)
    except (MlflowException, ValueError) as error:
        if refusal := _refusal(error):
            raise InputError(f"the MLflow server at {shown} {refusal}") from None
        raise InputError(f"no MLflow server answers at {shown}") from None
    return client


def create_file(database: Path) -> None:
    """Build the schema elsewhere, so that an interruption leaves no half-made store."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        draft = Path(folder, database.name)
        try:
            MlflowClient(uri_of(draft)).search_experiments()
        except Exception as error:  # likewise
            raise InputError(f"cannot make a store in {folder}: {cause_of(error)}") from None
        write_bytes(database, draft.read_bytes())
