"""Reads and writes cells' runs in a store's SQLite file, as the rows that MLflow would.

MLflow's client is many times slower: it makes an object of each row, and commits each kind apart.
"""

import contextlib
import json
import sqlite3
import threading
import uuid
import weakref
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from mlflow.entities import Metric, Param, RunTag

_BRIEFS = """
SELECT run.run_uuid, run.status,
    (SELECT json_group_object(key, value) FROM tags WHERE run_uuid = run.run_uuid),
    (SELECT value FROM latest_metrics WHERE run_uuid = run.run_uuid AND key = ?)
FROM tags AS own CROSS JOIN runs AS run USING (run_uuid)
WHERE own.key = ? AND own.value = ? AND run.experiment_id = ? AND run.lifecycle_stage = 'active'
ORDER BY run.start_time DESC, run.run_uuid
"""
_BEGIN = """
INSERT INTO runs (run_uuid, name, start_time, artifact_uri, experiment_id, status, lifecycle_stage,
    user_id, source_type, source_name, source_version, entry_point_name)
SELECT :run, :name, :started, artifact_location || '/' || :run || '/artifacts', experiment_id,
    'RUNNING', 'active', 'unknown', 'UNKNOWN', '', '', ''
FROM experiments WHERE experiment_id = :experiment AND lifecycle_stage = 'active'
"""
_END = "UPDATE runs SET status = ?, end_time = ? WHERE run_uuid = ? AND lifecycle_stage = 'active'"
_TEXT = "INSERT OR REPLACE INTO {} (run_uuid, key, value) VALUES (?, ?, ?)"
_METRIC = "INSERT INTO {} (run_uuid, key, value, timestamp, step, is_nan) VALUES (?, ?, ?, ?, ?, 0)"


class Brief(NamedTuple):
    run_id: str
    status: str
    tags: dict[str, str]
    metric: float | None


class RunData(NamedTuple):
    metrics: Sequence[Metric]  # finite, and at most one for a key and a step
    parameters: Sequence[Param]
    tags: Sequence[RunTag]


class Database:
    """It stays connected, since SQLite parses the whole schema for each connection."""

    def __init__(self, path: Path) -> None:
        self._connection = sqlite3.connect(path, timeout=60, check_same_thread=False)
        self._lock = threading.Lock()
        weakref.finalize(self, self._connection.close)

    @contextlib.contextmanager
    def _transaction(self) -> Iterator[sqlite3.Connection]:
        try:
            with self._lock, self._connection:
                yield self._connection
        except (OverflowError, UnicodeError) as error:
            raise sqlite3.DataError(error) from error

    def briefs(self, experiment: str, tag: str, value: str, metric: str) -> Iterator[Brief]:
        with self._transaction() as sql:
            rows = sql.execute(_BRIEFS, [metric, tag, value, int(experiment)]).fetchall()
        return (Brief(row[0], row[1], json.loads(row[2]), row[3]) for row in rows)

    def begin_run(self, experiment: str, name: str, tags: Mapping[str, str], started: int) -> str:
        run_id, named = uuid.uuid4().hex, {**tags, "mlflow.runName": name}
        row = {"run": run_id, "name": name, "started": started, "experiment": int(experiment)}
        with self._transaction() as sql:
            if not sql.execute(_BEGIN, row).rowcount:
                raise sqlite3.IntegrityError(f"experiment {experiment} has been deleted")
            sql.executemany(_TEXT.format("tags"), [(run_id, *each) for each in named.items()])
        return run_id

    def end_run(self, run_id: str, data: RunData, status: str, ended: int) -> None:
        history = [(run_id, m.key, m.value, m.timestamp, m.step) for m in data.metrics]
        latest = {row[1]: row for row in sorted(history, key=lambda row: row[-1])}
        with self._transaction() as sql:
            if not sql.execute(_END, [status, ended, run_id]).rowcount:
                raise sqlite3.IntegrityError(f"run {run_id} has been deleted")
            sql.executemany(_METRIC.format("metrics"), history)
            sql.executemany(_METRIC.format("latest_metrics"), latest.values())
            for table, texts in ("params", data.parameters), ("tags", data.tags):
                sql.executemany(_TEXT.format(table), [(run_id, t.key, t.value) for t in texts])
