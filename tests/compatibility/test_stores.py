"""A store of each format version opens whole, and gives the tables that it gave when it was new."""

import csv
import lzma
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from csplab.experiments import plots, results
from csplab.experiments.tracking.versions import FORMAT
from tests.experiments import conftest

cli, shared_runner, _pool = conftest.cli, conftest.shared_runner, conftest._pool
pytestmark = pytest.mark.parametrize("version", range(1, FORMAT + 1))


@pytest.fixture
def saved(version, tmp_path):
    folder = Path(__file__).with_name(f"format-{version}")
    (tmp_path / "outputs").mkdir()
    content = lzma.decompress((folder / "mlflow.db.xz").read_bytes())
    (tmp_path / "outputs/mlflow.db").write_bytes(content)
    return folder


def rows(path):
    return list(csv.DictReader(path.read_text("utf-8").splitlines()))


def query(folder, text):
    with closing(sqlite3.connect(folder / "mlflow.db")) as database:
        return set(database.execute(text))


def test_it_is_redrawn(saved, version, cli, tmp_path):
    outputs = tmp_path / "outputs"
    versions = "SELECT value FROM experiment_tags WHERE key = 'csplab.format'"
    assert query(outputs, versions) == {(str(version),)}
    status, _, err = cli("figures")
    assert status == 0, err
    tables = sorted(path.relative_to(saved) for path in saved.rglob("*.csv"))
    assert len(tables) > 3
    for path in tables:  # which may gain columns
        before, now = rows(saved / path), rows(outputs / path)
        assert [{key: row[key] for key in before[0]} for row in now] == before, path
    pictures = {path.name for path in (outputs / "figures").iterdir()}
    assert pictures >= {f"{a}.{b}" for a in ("tall", "domino", "compare") for b in ("png", "pdf")}

    axes = plots.figure(results("tall", outputs)).axes[0]
    drawn = {(round(x, 6), round(y, 6)) for line in axes.lines for x, y in line.get_xydata()}
    known = [row for row in rows(saved / "tables/tall.csv") if row["t_all"]]
    points = {(round(float(row["density"]), 6), round(float(row["t_all"]), 6)) for row in known}
    assert len(known) == 6
    assert points <= drawn


@pytest.mark.usefixtures("saved", "shared_runner")
def test_it_takes_new_runs_and_keeps_the_old(cli, tmp_path):
    kept = """SELECT run_uuid, status, lifecycle_stage, key, value FROM runs JOIN (
        SELECT run_uuid, key, value FROM tags
        WHERE key LIKE '%csplab.data.%' OR key LIKE 'csplab.runs.%'
        UNION SELECT run_uuid, key, value FROM metrics) USING (run_uuid)
        WHERE run_uuid NOT IN (SELECT run_uuid FROM tags WHERE key = 'role' AND value = 'algorithm')
    """  # an algorithm's run is only a copy for the charts
    before = query(tmp_path / "outputs", kept)
    assert cli("run", *conftest.SMALL, "algorithm=rpc", "instance.density=0.5")[0] == 0
    assert cli("solve", "queens:n=4", "--output", "outputs")[0] == 0
    assert before < query(tmp_path / "outputs", kept)
    versions = "SELECT name, value FROM experiments JOIN experiment_tags USING (experiment_id)"
    assert ("tall", str(FORMAT)) in query(
        tmp_path / "outputs", f"{versions} WHERE key = 'csplab.format'"
    )


def test_its_export_is_imported(saved, version, cli, tmp_path):
    """Format 1 had no exports, so one is made from its store."""
    if not (file := saved / "export.zip").exists():
        assert (version, cli("export", "domino", "-o", file := tmp_path / "x.zip")[0]) == (1, 0)
    assert cli("import", file, "--output", "other")[0] == 0
    before, now = rows(saved / "tables/domino.csv"), rows(tmp_path / "other/tables/domino.csv")
    assert [{key: row[key] for key in before[0]} for row in now] == before
