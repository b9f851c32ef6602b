"""Direct writes to a store's file, held to what MLflow's client writes."""

import contextlib
import sqlite3

import pytest

from csplab.experiments.errors import JobError
from csplab.experiments.tracking.clients import store_errors
from csplab.experiments.tracking.database import RunData
from csplab.experiments.tracking.runs import Metric, RunTag, parameters_of, tags_of
from csplab.experiments.tracking.store import DATABASE, Store
from tests.experiments.conftest import with_store

pytestmark = pytest.mark.xdist_group("sweeps")
DATA = RunData(
    [Metric("seed/nodes", value, 7, step) for step, value in [(3, 9.0), (8, 0.1), (5, 2e60)]]
    + [Metric("nodes", -4.0, 7, 0)],
    parameters_of({"instance.n": 6, "algorithm.on": ""}),
    tags_of({"role": "replaced", "error": "it's 100% «wrong»\n"}),
)


@pytest.fixture
def opened(tmp_path, tmp_path_factory):
    with_store(folder := tmp_path / "é 100%25 #1?", tmp_path_factory)
    return Store.with_experiment(folder, "a b")


def rows(store, run_id):
    """All that any table holds about a run, with its id left out."""
    with contextlib.closing(sqlite3.connect(store.folder / DATABASE)) as database:
        return sorted(line.replace(run_id, "") for line in database.iterdump() if run_id in line)


def test_the_rows_are_those_of_the_client(opened):
    store, experiment = opened
    through_client = Store(store.folder)
    through_client._database = None
    found = []
    for each in store, through_client:
        run_id = each.begin_run(experiment, "ac n=6", {"role": "cell"}, 5)
        begun = rows(store, run_id)
        each.end_run(run_id, DATA, "FAILED", 7)
        found.append((begun, rows(store, run_id)))
    assert found[0] == found[1]
    assert list(map(len, found[0])) == [3, 12]


def test_an_end_that_fails_writes_nothing(opened):
    store, experiment = opened
    run_id = store.begin_run(experiment, "ac", {}, 5)
    before = rows(store, run_id)
    with pytest.raises(JobError, match="surrogates"), store_errors():
        store.end_run(run_id, DATA._replace(tags=[RunTag("error", "\udcff")]), "FINISHED", 7)
    assert rows(store, run_id) == before
    store.end_run(run_id, DATA, "FINISHED", 7)
    assert store.client.get_run(run_id).data.metrics == {"nodes": -4, "seed/nodes": 0.1}


def test_nothing_is_written_to_what_has_been_deleted(opened):
    store, experiment = opened
    store.client.delete_run(run_id := store.begin_run(experiment, "ac", {}, 5))
    with pytest.raises(JobError, match=f"run {run_id} has been deleted"), store_errors():
        store.end_run(run_id, DATA, "FINISHED", 7)
    store.client.delete_experiment(experiment)
    with pytest.raises(JobError, match=f"experiment {experiment} has been deleted"), store_errors():
        store.begin_run(experiment, "ac", {}, 5)
