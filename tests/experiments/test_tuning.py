"""Hydra's Optuna sweeper on csplab's launcher."""

import statistics

import pytest
import yaml

import csplab
from csplab.generators import model_b
from tests.experiments.conftest import stored, table

PRESET = """
study: {kind: filter}
instance: {name: model-b, n: 8, d: 5, density: 0.6, tightness: 0.36}
seeds: 2
grid: {algorithm: [ac, psac]}
report: {table: [checks]}
"""
INTERVAL = "algorithm.threshold=interval(0.5,1)"
OPTUNA = "hydra/sweeper=optuna", "hydra.sweeper.sampler.seed=1", "hydra.sweep.dir=tuned"


def mean_checks(threshold):
    models = (model_b(n=8, d=5, density=0.6, tightness=0.36, seed=seed) for seed in range(2))
    spec = f"psac:threshold={threshold}"
    return statistics.fmean(csplab.enforce(each, spec).checks for each in models)


@pytest.mark.parametrize(("direction", "best"), [("minimize", min), ("maximize", max)])
def test_trials_are_tracked_runs_and_the_best_is_found(lab, direction, best):
    (lab.folder / "mine.yaml").write_text(PRESET)
    search = "hydra.sweeper.n_trials=6", f"hydra.sweeper.direction={direction}", "tune=checks"
    status, out, err = lab.run(*OPTUNA, INTERVAL, *search)
    assert status == 0, err
    (parent,), cells = stored(lab.output, "mine")
    assert {run.data.tags["mlflow.parentRunId"] for run in cells} == {parent.info.run_id}
    assert {run.info.status for run in (parent, *cells)} == {"FINISHED"}
    trials = {
        float(run.data.params["algorithm.threshold"]): run.data.metrics["checks"]
        for run in cells
        if run.data.params["algorithm.name"] == "psac"
    }
    assert (len(trials), len(cells), len(table(lab.output, "mine"))) == (6, 7, 7)
    assert trials == {threshold: mean_checks(threshold) for threshold in trials}
    assert len(set(trials.values())) > 1
    found = yaml.safe_load((lab.folder / "tuned/optimization_results.yaml").read_text())
    assert found["best_value"] == best(trials.values())
    assert mean_checks(*found["best_params"].values()) == found["best_value"]
    assert f"best_value: {found['best_value']}" in out

    assert lab.run(*OPTUNA, INTERVAL, *search)[0] == 0  # the same seed gives the same trials
    assert len(stored(lab.output, "mine")[1]) == 7


def test_seconds_can_be_tuned(lab):
    (lab.folder / "mine.yaml").write_text(PRESET)
    status, out, err = lab.run(*OPTUNA, INTERVAL, "hydra.sweeper.n_trials=2", "tune=seconds")
    assert (status, "algorithm.threshold: 0." in out) == (0, True), err


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ([INTERVAL], "needs hydra/sweeper=optuna and tune=METRIC"),
        ([INTERVAL, "tune=seconds"], "need each other"),
        ([INTERVAL, *OPTUNA], "need each other"),
        ([INTERVAL, *OPTUNA, "tune=secnds"], "Did you mean 'seconds'?"),
        (["algorithm.threshold=interval(0.5,2)", *OPTUNA, "tune=seconds"], "threshold"),
        (["algorithm.treshold=interval(0.5,1)", *OPTUNA, "tune=seconds"], "'threshold'?"),
    ],
)
def test_a_mistake_is_refused_before_the_first_trial(cli, tmp_path, words, message):
    (tmp_path / "mine.yaml").write_text(PRESET)
    status, _, err = cli("run", "experiment=mine", *words)
    assert (status, message in err, (tmp_path / "outputs").exists()) == (2, True, False), err
