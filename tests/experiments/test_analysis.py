"""Estimates, tests, claims and disagreements, on runs that are made up."""

import math

import pandas as pd
import pytest

from csplab.experiments.analysis import contest, statistics, tables
from csplab.experiments.analysis.agreement import disagreements
from csplab.experiments.analysis.claims import judged
from csplab.experiments.analysis.layout import Claim
from csplab.experiments.analysis.results import Results
from csplab.experiments.report.formats import as_csv
from tests.experiments.made_up import LIMIT, frame_of


def exact(values):
    return [(each, each) for each in values]


def study(runs, **options):
    return Results(frame_of(runs, **options))


def test_the_interval_of_a_median_is_the_tabulated_one():
    # Sign-test tables: ranks 6 and 16 of 21 observations, and 1 and 6 of 6.
    assert statistics.median(exact(range(21, 0, -1))) == statistics.Estimate(11, 11, 6, 16)
    assert statistics.median(exact(range(1, 7))) == statistics.Estimate(3.5, 3.5, 1, 6)
    assert math.isnan(statistics.median(exact(range(5))).low)


def test_the_intervals_of_a_mean_and_of_a_share_are_the_tabulated_ones():
    found = statistics.mean(exact([1, 2, 3, 4, 5]))
    assert (found.low, found.high) == pytest.approx(
        [3 + s * 2.776 * 0.5**0.5 for s in (-1, 1)], 1e-3
    )
    found = statistics.share(exact([1] * 81 + [0] * 182))  # Newcombe 1998, Table I
    assert (found.low, found.high) == pytest.approx((0.2553, 0.3662), abs=1e-4)


def test_paired_tests():
    # Of the 2^8 ways to sign eight ranks, one has all positive, and one all negative.
    found = statistics.compared(exact([2**i for i in range(1, 9)]), exact([1] * 8))
    assert (found.test, found.more, found.p) == ("Wilcoxon", 8, pytest.approx(2 / 256))
    assert found.ratio.value == pytest.approx(2**4.5)
    late = (LIMIT, math.inf)
    found = statistics.compared([late] * 6 + [(9, 9)], [(1, 1)] * 5 + [late, late])
    assert (found.test, found.less, found.more, found.p) == ("sign", 1, 5, pytest.approx(14 / 64))
    assert math.isnan(found.ratio.value)
    assert statistics.holm([0.04, 0.01, 0.03]) == pytest.approx([0.06, 0.03, 0.06])


def test_a_time_out_is_counted_and_never_averaged():
    results = study(
        {"a": {1: [1, 3, None], 2: [None], 3: "memory"}, "b": {1: [2, 2, 2], 2: [4], 3: [None]}}
    )
    rows = tables.summary(results).astype({"seconds": float})
    assert rows["seconds"].isna().tolist() == [True, True, True, False, False, True]
    assert rows["at_limit"].tolist() == [1, 1, 0, 0, 0, 1]
    entries = [tables.entry(cell, "seconds") for cell in results.cells[:4]]
    assert entries == ["1/3 at limit, median 3", "> 10", "out of memory", "2"]
    assert len(tables.runs(results)) == 10
    ranking = contest.ranking(results.cells).drop(columns="part").to_numpy().tolist()
    assert ranking == [
        ["b", 5, 4, 1, 0, 3, (2 + 2 + 2 + 4 + 20) / 5],
        ["a", 5, 2, 2, 1, 1, (1 + 3 + 20 + 20 + 20) / 5],
        ["virtual best", 5, 4, 1, 0, 4, (1 + 2 + 2 + 4 + 20) / 5],
    ]


RUNS = {
    "a": {1: [1, 1], 2: [2, 4], 3: [2, 2]},
    "b": {1: [2, 2], 2: [6, 6], 3: [None, None]},
    "c": {1: [3, 3], 2: [1, 1], 3: [None, 12]},
    "d": {1: [9, 9], 2: "crashed"},
}
PUBLISHED = {"algorithms": ["a", "b"], "seconds": {"p1": [1.01, None], "p2": [50, 50]}}


@pytest.mark.parametrize(
    ("check", "verdict"),
    [
        ('seconds["a"] < seconds["b"]', "holds"),
        ('2 * seconds["a"] <= seconds["b"]', "holds"),
        ('seconds["b"] / seconds["a"] < 6', "undecided"),
        ('seconds["b"] / seconds["a"] < 4', "fails"),
        ('seconds["a"] < seconds["b", "c"]', "fails"),
        ('most(seconds["a"] < seconds["c"])', "holds"),
        ('most(seconds["b"] < seconds["c"])', "undecided"),
        ('some(seconds["a"] > 2.5) and not some(seconds["a"] > 3)', "holds"),
        ('seconds["a"] < seconds["d"]', "undecided"),
        ('seconds["a"] < seconds["e"]', "not tested"),
        ('seconds["a"] < seconds["b", "e"]', "not tested"),
        ('seconds["a"] > 0 and nodes["a"] > 0', "not tested"),
        ('total(seconds["a"]) == 6 and mean(seconds["a"]) == 2', "holds"),
        ('total(seconds["a"]) == 4 or total(seconds["d"]) < 0', "holds"),  # where both were run
        ('near(geomean(seconds["a"]), 1.817, 0.001)', "holds"),
        ('least(seconds["b"]) == 2 and greatest(seconds["b"]) >= 10', "holds"),
        ('min(seconds["a", "b", "c"]) <= 2 <= max(seconds)', "holds"),
        ('abs(seconds["a"] - 2) <= 1', "holds"),
        ('peak(seconds["a"], instance.n) == 2 and peak(seconds["b"], instance.n) == 3', "holds"),
        ('crossing(seconds["a"], 2.5, instance.n) == 1.75', "holds"),
        ('trend(seconds["b"], instance.n) > 0.99', "holds"),
        ('crossing(seconds["a"], 99, instance.n) == 2', "undecided"),
        ('seconds["a", "b"] < seconds["a", "b", "c"]', "not tested"),
        ('min(seconds["b", "e"]) < seconds["a"]', "not tested"),
        ('near(trend(seconds["a"], instance.n), 0.5, 1e-9)', "holds"),
        ("near(seconds, paper.seconds, 0.02)", "holds"),  # p2 is a stand-in
        ("near(seconds, paper.seconds, 0.001)", "fails"),
        ('solved["a"] == 1 and solved["b"] == 1', "fails"),
    ],
)
def test_a_claim_is_judged_on_what_is_known(check, verdict):
    results = study(RUNS, stand_ins=[2], published=PUBLISHED)
    assert judged(results, Claim(says="", check=check)).verdict == verdict


def test_a_claim_has_a_scope_and_names_its_counterexample():
    results, check = study(RUNS), 'seconds["a"] < seconds["c"]'
    assert judged(results, Claim(check=check)).evidence == (
        "True in 2 of 3 comparisons. False: on p2, 3 for a < 1 for c."
    )
    for scope in {"instances": ["p1", "p3"]}, {"where": "instance.n != 2"}:
        assert judged(results, Claim(check=check, **scope)).verdict == "holds"
    for scope in {"part": ["other"]}, {"scale": "paper"}:
        assert judged(results, Claim(check=check, **scope)).verdict == "not tested"


def test_the_faster_of_two_is_taken_seed_by_seed():
    """The least times are 1 and 4, whereas the least mean is 5."""
    results = study({"a": {1: [1, 9]}, "b": {1: [8, 4]}, "c": {1: [1, 1]}})
    for by_seed, ratio in (True, 2), (False, 5):
        check = f'near(geomean(min(seconds["a", "b"]) / seconds["c"]), {ratio}, 1e-9)'
        assert judged(results, Claim(check=check, by_seed=by_seed)).verdict == "holds"


def test_instances_are_chosen_by_a_peers_time_and_a_time_out_counts_as_the_limit():
    peer = {1: [0.5], 2: "error", 3: [None], 4: [2], 5: [3]}
    results = study({"peer": peer, "own": {1: [1], 2: [1], 3: [4], 4: [None], 5: "error"}})
    check = f'total(par1["peer"]) == {LIMIT + 5} and total(par1["own"]) == {2 * LIMIT + 4}'
    assert judged(results, Claim(check=check, where='seconds["peer"] > 1')).verdict == "holds"


def test_what_has_not_run_cannot_make_a_claim_hold():
    results = study({"a": {1: [1], 2: "running"}, "b": {1: [2], 2: [2]}})
    assert judged(results, Claim(check='seconds["a"] < seconds["b"]')).verdict == "undecided"
    results, fastest = study({"a": {1: [1]}}), Claim(check='seconds["a"] <= min(seconds)')
    results.about["algorithms"] = {"": ["a", "b"]}
    assert judged(results, fastest).evidence.startswith("Not run: b.")


def test_time_outs_leave_a_trend_open_and_a_missing_count_no_mean():
    results = study({"a": {1: [1], 2: [2], 3: [None], 4: [None]}})
    checks = [f'trend(seconds["a"], instance.n) > {each}' for each in (0.79, 0.99)]
    assert [judged(results, Claim(check=each)).verdict for each in checks] == ["holds", "undecided"]
    (cell,) = study({"a": {1: [{"nodes": 5}, None]}}).cells
    assert math.isnan(cell.estimate("nodes").value)


def best(objective, status="optimal", sense=1):
    return {"status": status, "found": 1, "objective": objective, "sense": sense}


LEFT = {"status": "consistent", "values": 5, "left": "x"}


@pytest.mark.parametrize(
    ("first", "second", "closure", "conflicts"),
    [
        ({"status": "unsat"}, {"found": 1}, None, True),
        ({"status": "wipeout"}, {"found": 1}, None, True),
        ({"status": "unsat"}, None, None, False),
        (best(5), best(6), None, True),
        (best(5), best(4, "sat"), None, True),
        (best(5), best(6, "sat"), None, False),
        (best(5, sense=-1), best(6, "sat", -1), None, True),
        ({"solutions": 3}, {"solutions": 4, "solved": 0}, None, True),
        ({"solutions": 3}, {"solutions": 2, "solved": 0}, None, False),
        (LEFT, LEFT | {"left": "y"}, "ac", True),
        (LEFT, LEFT | {"left": "y"}, None, False),
        (LEFT, LEFT | {"left": "y", "solved": 0}, "ac", False),
        ({"t_all": 0.5}, {"t_all": [0.6, 0.7]}, "nic", True),
        ({"t_all": 0.5}, {"t_all": [0.4, 0.7]}, "nic", False),
    ],
)
def test_disagreements(first, second, closure, conflicts):
    for a, b in (first, second), (second, first):
        results = study({"a": {1: [a]}, "b": {1: [b]}}, closure=closure)
        assert len(list(disagreements(results.cells))) == conflicts


def test_a_count_that_was_cut_short_hides_no_disagreement():
    counts = [{"solutions": 5, "solved": 0}, {"solutions": 5}, {"solutions": 7}]
    results = study({name: {1: [each]} for name, each in zip("abc", counts, strict=True)})
    assert list(disagreements(results.cells)) == ["On p1, b counts 5 solutions, and c counts 7."]


def test_a_spreadsheet_finds_no_formula_in_a_name():
    names = ["=1+1", "+a", "-a", "@a", " =a", "a;=b", "plain"]
    lines = as_csv(pd.DataFrame({"name": names, "value": -1})).decode().splitlines()
    assert lines[1:] == [*(f"'{each},-1" for each in names[:5]), '"a;=b",-1', "plain,-1"]
