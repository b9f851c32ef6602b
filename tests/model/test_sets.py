"""Set variables, against Python's own sets."""

import itertools
import pickle
import random

import numpy as np
import pytest

import csplab

UNIVERSES = [1, 2, 3, 4, 5, 6], [2, 3, 4, 5, 6, 8]


def subsets(universe, required=()):
    free = [v for v in universe if v not in required]
    chosen = (each for k in range(len(free) + 1) for each in itertools.combinations(free, k))
    return [frozenset([*each, *required]) for each in chosen]


def size(s):
    return len(s) if isinstance(s, frozenset | set) else s.size()


def has(s, v):
    return v in s if isinstance(s, frozenset) else s.has(v)


# Each is applied to set variables and to Python's sets. All are bounds consistent.
TESTS = {
    "equal": lambda s, t: s == t,
    "different": lambda s, t: s != t,
    "subset": lambda s, t: s <= t,
    "superset": lambda s, t: s >= t,
    "disjoint": lambda s, t: s.isdisjoint(t),
    "disjoint from an iterator": lambda s, t: s.isdisjoint(iter([2, 3])) & has(t, 8),
    "meet once at most": lambda s, t: size(s & t) <= 1,
    "meet twice": lambda s, t: size(s & t) == 2,
    "union": lambda s, t: size(s | t) == 5,
    "difference": lambda s, t: size(s - t) >= 3,
    "cover": lambda s, t: s | t == {1, 2, 3, 4, 8},
    "constant on the left": lambda s, t: {2, 3, 7} - s <= {7} | t,
    "constant on the right": lambda s, t: s & {1, 2, 9} != t - {3, 4, 5, 6},
    "constant compared": lambda s, t: frozenset({2, 3}) <= s & t,
    "member": lambda s, t: has(s & t, 3) | has(s, 99),
    "constant member": lambda s, t: has(s | {9}, 9) & has(t, 8),
}
STRICT = {
    "proper subset": lambda s, t: s < t,
    "proper superset": lambda s, t: s > t,
    "union above a variable": lambda s, t: s | t > t,
    "variable above a constant": lambda s, t: (s > {2}) & (s != t),
}


def two_sets(test):
    model = csplab.Model()
    s, t = map(model.set_variable, UNIVERSES, "ST")
    model.add(test(s, t))
    return model, s, t


def solutions(model, *sets):
    found = []
    csplab.solve(model, on_solution=found.append)
    return [tuple(s.value(each) for s in sets) for each in found]


@pytest.mark.parametrize("test", [*TESTS.values(), *STRICT.values()], ids=[*TESTS, *STRICT])
def test_the_meaning_is_pythons(test, tmp_path):
    model, s, t = two_sets(test)
    expected = [pair for pair in itertools.product(*map(subsets, UNIVERSES)) if test(*pair)]
    assert csplab.solve(model, count=True).solutions == len(expected) > 0
    csplab.write(model, tmp_path / "f.xml")
    again = csplab.read(tmp_path / "f.xml")
    for a, b in random.Random(0).sample(list(itertools.product(*map(subsets, UNIVERSES))), 200):
        values = {
            x.name: v in own for each, own in [(s, a), (t, b)] for v, x in each.members.items()
        }
        assert (not again.violations(values)) == test(a, b)


@pytest.mark.parametrize("test", TESTS.values(), ids=TESTS)
def test_propagation_reaches_the_bounds(test):
    pairs = [pair for pair in itertools.product(*map(subsets, UNIVERSES)) if test(*pair)]
    draw = random.Random(1)
    for _ in range(20):
        model, *sets = two_sets(test)
        left = pairs
        for side in draw.choices((0, 1), k=draw.randrange(9)):
            v, is_in = draw.choice(UNIVERSES[side]), draw.random() < 0.5
            model.add(sets[side].has(v) if is_in else ~sets[side].has(v))
            left = [pair for pair in left if (v in pair[side]) == is_in]
        domains = csplab.enforce(model).domains
        for side, s in enumerate(sets):
            for v, member in s.members.items():
                assert set(domains[member.name]) == {v in pair[side] for pair in left}


@pytest.mark.parametrize(
    "universe", [range(4), [2, 3, 6], [-3, -1, 2], [1, 10**9], [50], [], range(-1, 10)], ids=str
)
@pytest.mark.parametrize("is_in", [True, False])
def test_membership_of_a_variable(universe, is_in, tmp_path):
    model, values = csplab.Model(), [-3, -2, 1, 2, 3, 10**9]
    s, x = model.set_variable(universe, "S"), model.variable(values, "x")
    model.add(s.has(x) if is_in else ~s.has(x), x != 0, s.size() <= 2)
    expected = sum((v in a) == is_in for a in subsets(universe) if len(a) <= 2 for v in values)
    csplab.write(model, tmp_path / "f.xml")
    for each in model, csplab.read(tmp_path / "f.xml"):
        assert csplab.solve(each, count=True).solutions == expected


def test_membership_prunes_the_variable_and_the_set():
    model = csplab.Model()
    s, x = model.set_variable(range(10, 40), "S"), model.variable(range(50), "x")
    y = model.variable([5, 20, 21], "y")
    model.add(s.has(x), s <= {12, 20, 33}, s.has(y))
    domains = csplab.enforce(model).domains
    assert (domains["x"], domains["y"], domains["S[20]"]) == ((12, 20, 33), (20,), (1,))


def test_a_count_ranges_over_the_whole_of_every_set():
    model = csplab.Model()
    s, t = model.set_variable(range(4), required=[1]), model.set_variable([7])
    model.add(s.has(0))
    expected = set(itertools.product(subsets(range(4), [0, 1]), subsets([7])))
    for each in model, csplab.enforce(model).model:
        found = solutions(each, s, t)
        assert (set(found), len(found)) == (expected, 8)


def test_a_solution_shows_sets_and_keeps_members():
    model = csplab.Model()
    model.variable([4], "x")
    s = model.set_variable([3, 1, 2, 5], "S")
    t = model.set_array(2, [-1, 4], "T")
    model.set_variable([], "none")
    model.add(s == [1, 2, 3], t[0] == {-1}, t[1] == set())
    result = csplab.solve(model)
    members = {"S[1]": 1, "S[2]": 1, "S[3]": 1, "S[5]": 0}
    by_place = {"T[0][0]": 1, "T[0][1]": 0, "T[1][0]": 0, "T[1][1]": 0}
    assert result.solution == model.displayed(result.solution) == {"x": 4} | members | by_place
    for each in model, pickle.loads(pickle.dumps(csplab.enforce(model))).model:
        assert each.describe(result.solution) == "x=4 S={1,2,3} T[0]={-1} T[1]={} none={}"


def test_arrays_of_sets_broadcast():
    model = csplab.Model()
    sets = model.set_array((2, 2), range(2))
    model.add(sets[0] <= sets[1], sets[0, 0] != sets[0, 1])
    pairs = [(a, b) for a, b in itertools.product(subsets(range(2)), repeat=2) if a <= b]
    expected = {(a, c, b, d) for (a, b), (c, d) in itertools.product(pairs, repeat=2) if a != c}
    assert set(solutions(model, *sets.flat)) == expected


def test_a_set_is_a_group():
    """Three elements cannot be pairwise unlike, which only a singleton test finds."""
    model = csplab.Model()
    s, _ = (model.set_variable(range(3), name) for name in "ST")
    model.add(s.has(u) != s.has(v) for u, v in itertools.combinations(range(3), 2))
    assert csplab.enforce(model, "sac:on=S").status == "wipeout"
    assert csplab.enforce(model, "sac:on=T").status == "consistent"


@pytest.mark.parametrize(
    ("misuse", "message"),
    [
        (lambda m, s, x: 3 in s, r"write S.has\(3\)"),
        (lambda m, s, x: len(s), r"write S.size\(\)"),
        (lambda m, s, x: bool(s & {1}), r"<set \(S & \{1\}\)> has no truth value"),
        (lambda m, s, x: x == s, "expected a whole number, not <set S>"),
        (lambda m, s, x: s == x, "expected a set of whole numbers, not x"),
        (lambda m, s, x: s <= 3, "expected a set of whole numbers, not 3"),
        (lambda m, s, x: s.has(s), "expected a whole number, not <set S>"),
        (lambda m, s, x: csplab.AllDifferent([s, s]), "expected a whole number, not <set S>"),
        (lambda m, s, x: csplab.element(np.array([s, s]), x), "not <set S>"),
        (lambda m, s, x: m.minimize(s), "expected a whole number, not <set S>"),
        (lambda m, s, x: m.add(s), "<set S> is not a constraint"),
        (lambda m, s, x: csplab.Model().add(s.size() == 1), "belongs to another model"),
        (lambda m, s, x: m.variable([1], "S"), "S is declared twice"),
        (lambda m, s, x: m.set_variable([1], "x"), "x is declared twice"),
        (lambda m, s, x: m.set_variable([1], "T", [2]), "T requires 2, which is not in its"),
        (lambda m, s, x: m.set_variable(5), "expected a set of whole numbers, not 5"),
        (lambda m, s, x: m.set_variable(range(10**30)), "at most 1,048,576 elements"),
        (lambda m, s, x: m.set_variable([1], "a b"), "not a valid name"),
    ],
)
def test_misuse_is_explained(misuse, message):
    model = csplab.Model()
    s, x = model.set_variable(range(3), "S"), model.variable(range(2), "x")
    with pytest.raises((csplab.InputError, TypeError), match=message):
        misuse(model, s, x)
    assert len(model.variables) == 4


def test_a_written_model_counts_the_members_that_no_constraint_mentions(tmp_path):
    model = csplab.Model()
    s, t = model.set_variable([-3, 0, 10**9], "S"), model.set_variable([0, 5], "T")
    model.add(s.size() == 2, s.isdisjoint(t))
    csplab.write(model, tmp_path / "f.xml")
    for each in model, csplab.read(tmp_path / "f.xml"):
        assert csplab.solve(each, count=True).solutions == 4 + 2 + 2
    assert "and(" not in (tmp_path / "f.xml").read_text()  # with a constant, ACE would fail
