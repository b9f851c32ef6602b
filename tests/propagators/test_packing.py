"""binPacking and knapsack."""

import operator

import pytest

import csplab
from csplab.posting import packing
from tests.propagators.harness import CHECKS, check
from tests.propagators.terms import Terms

pytestmark = pytest.mark.kernels


def bin_packing(form, least):
    def build(model, rng):
        terms = Terms(model, rng)
        count = 1 if form == "capacity" else rng.choice([0, 2, 2, 3])
        bounds = terms.several(count, range(least, 7), 0.8 if form == "loads" else 0.3)
        bins = terms.several(rng.choice([0, 2, 3, 4, 5]), range(max(least, -1), 3), 0.9)
        sizes = rng.choices(range(least, 5), k=len(bins))
        model.add(csplab.BinPacking(bins, sizes, **{form: bounds[0] if count == 1 else bounds}))

        def predicate(v):
            places, given = terms.values(bins, v), terms.values(bounds, v)
            pairs = [(j, given[0]) for j in places] if form == "capacity" else enumerate(given)
            return all(
                (operator.eq if form == "loads" else operator.le)(
                    sum(size for i, size in enumerate(sizes) if places[i] == j), bound
                )
                for j, bound in pairs
            )

        return predicate

    return build


@pytest.mark.parametrize("least", [0, -3])
@pytest.mark.parametrize("form", ["capacity", "limits", "loads"])
def test_bin_packing(form, least):
    check(bin_packing(form, least), CHECKS)


def test_bin_packing_with_too_many_bins_to_list(monkeypatch):
    monkeypatch.setattr(packing, "MOST_BINS", 1)
    check(bin_packing("capacity", -3), CHECKS)


def test_knapsack():
    def build(model, rng):
        terms = Terms(model, rng)
        capacity, profit = terms.several(2, range(-2, 6), 0.3)
        x = terms.several(rng.randint(0, 4), range(-1, 3), 0.9)
        weights, profits = (rng.choices(range(-1, 4), k=len(x)) for _ in range(2))
        model.add(csplab.Knapsack(x, weights, profits, capacity=capacity, profit=profit))

        def predicate(v):
            most, least, *copies = terms.values([capacity, profit, *x], v)
            weight, worth = (sum(map(operator.mul, copies, each)) for each in (weights, profits))
            return weight <= most and least <= worth

        return predicate

    check(build, CHECKS)


@pytest.mark.parametrize(
    ("places", "sizes", "loads", "places_left", "loads_left"),
    [
        pytest.param(
            [[0], [0, 1]], [3, 2], [(0, 9)] * 2, [[0], [0, 1]], [(3, 5), (0, 2)], id="sum"
        ),
        pytest.param(
            [[0, 1]] * 3, [2] * 3, [(0, 4), (0, 9)], [[0, 1]] * 3, [(0, 4), (2, 6)], id="coherence"
        ),
        pytest.param(
            [[0, 1, 2]], [3], [(0, 2), (0, 3), (0, 3)], [[1, 2]], [(0, 0), (0, 3), (0, 3)], id="out"
        ),
        pytest.param(
            [[0, 1, 9], [0, 1, 9]],
            [5, 1],
            [(2, 9), (0, 9)],
            [[0], [0, 1, 9]],
            [(5, 6), (0, 1)],
            id="in",
        ),
    ],
)
def test_shaws_rules(places, sizes, loads, places_left, loads_left):
    model = csplab.Model()
    bins = [model.variable(domain) for domain in places]
    model.add(
        csplab.BinPacking(bins, sizes, loads=[model.variable(range(a, b + 1)) for a, b in loads])
    )
    state = csplab.Propagation(model, "ac")
    assert state.propagate()
    expected = places_left + [list(range(a, b + 1)) for a, b in loads_left]
    assert list(map(list, state.domains.values())) == expected


def test_more_to_pack_than_there_is_room_fails_without_search():
    model = csplab.Model()
    model.add(csplab.BinPacking(model.array(31, range(10)), [1] * 31, capacity=3))
    assert not csplab.Propagation(model, "ac").propagate()


@pytest.mark.parametrize(
    ("constraint", "message"),
    [
        (lambda x: csplab.BinPacking(x, [1, 1]), "exactly one"),
        (lambda x: csplab.BinPacking(x, [1, 1], capacity=0, loads=[]), "exactly one"),
        (lambda x: csplab.BinPacking(x, [1], capacity=1), "equally long"),
        (lambda x: csplab.BinPacking(x, x, capacity=1), "whole number"),
        (lambda x: csplab.BinPacking(x, [2**61] * 2, capacity=1), "overflow"),
        (lambda x: csplab.Knapsack(x, [1], [1, 1], capacity=1, profit=1), "equally long"),
        (lambda x: csplab.Knapsack(x, [2**61] * 2, [1, 1], capacity=1, profit=1), "overflow"),
    ],
)
def test_bad_packings(constraint, message):
    model = csplab.Model()
    x = model.array(2, range(3))
    with pytest.raises(csplab.InputError, match=message):
        model.add(constraint(x)) or csplab.solve(model)


def test_huge_sizes_under_one_capacity_need_no_room_for_every_bin():
    model = csplab.Model()
    model.add(csplab.BinPacking(model.array(2, range(5)), [2**59] * 2, capacity=2**59))
    assert csplab.solve(model, count=True).solutions == 5 * 4
