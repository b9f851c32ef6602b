"""SLIDE, its algebra and its encodings (Bessiere, Hebrard, Hnich, Kiziltan and Walsh 2006)."""

import itertools
import random
import warnings
from collections import Counter

import pytest

import csplab
from csplab import FallbackWarning, InputError, Slide, sliding
from csplab.posting import unfolding
from tests.formats.brute_force import assert_same_solutions
from tests.propagators.arguments import Mixed, Plain, cases
from tests.propagators.harness import CHECKS, GAC, SEEDS, check, may_fall_back
from tests.propagators.sliding_cases import CASES, windows


def decomposed(build):
    return lambda model, rng: build(Plain(model, rng), rng, propagation="decomposition")


@may_fall_back  # where the harness makes every range an interval
@pytest.mark.parametrize(("build", "strength"), cases(CASES))
def test_against_the_definition(build, strength):
    check(build, strength, seeds=SEEDS // (4 if strength == GAC else 10))


@pytest.mark.parametrize("name", CASES)
def test_the_decomposition_has_the_same_solutions(name):
    check(decomposed(CASES[name][0]), CHECKS, seeds=SEEDS // 10)


@pytest.mark.parametrize("name", ["regular", "lex", "precedence", "contiguity", "domain", "link"])
def test_the_decomposition_is_gac_where_windows_share_one_variable(name):
    check(decomposed(CASES[name][0]), GAC, seeds=SEEDS // 8)


@may_fall_back
@pytest.mark.parametrize("name", ["slide", "conjunction", "cardPath", "soft regular"])
def test_a_fallback_keeps_the_solutions(name, monkeypatch):
    monkeypatch.setattr(unfolding, "MOST_IN_A_LAYER", 12)
    check(lambda model, rng: CASES[name][0](Plain(model, rng), rng), CHECKS, seeds=SEEDS // 4)


@may_fall_back
@pytest.mark.parametrize("name", CASES)
def test_written_and_filtered_models_keep_the_solutions(name, tmp_path):
    for seed in range(SEEDS // 10):
        model, rng = csplab.Model(), random.Random(seed)
        CASES[name][0]((Mixed if seed % 2 else Plain)(model, rng), rng)
        csplab.write(model, tmp_path / "f.xml")
        assert_same_solutions(model, csplab.read(tmp_path / "f.xml"))
        filtered = csplab.enforce(model, "ac").model
        count = csplab.solve(filtered, count=True).solutions if filtered else 0
        assert count == csplab.solve(model, count=True).solutions


def two_of_three(**options):
    """The example of §3, with a as 1 and b as 0."""
    model = csplab.Model()
    x = [model.variable([1] if i == 1 else [0, 1], f"X{i}") for i in range(1, 6)]
    return model, x, Slide(x, rule=lambda a, b, c: a + b + c == 2, **options)


@pytest.mark.kernels
@pytest.mark.parametrize("algorithm", ["ac", "ac3", "ac2001", "maxrpc"])
def test_slide_sets_x4_where_the_decomposition_prunes_nothing(algorithm, tmp_path):
    def left(constraint, model):
        model.add(constraint)
        return [list(each) for each in csplab.enforce(model, algorithm).domains.values()]

    pruned = [[1], [0, 1], [0, 1], [1], [0, 1]]
    model, _, slide = two_of_three(propagation="decomposition")
    assert left(slide, model) == [[1], *[[0, 1]] * 4]
    model, x, _ = two_of_three()
    assert left(sliding.AmongSeq(x, [1], width=3, least=2, most=2), model) == pruned
    model, _, slide = two_of_three()
    assert left(slide, model) == pruned
    csplab.write(model, tmp_path / "f.xml")
    assert "<list> X1 X2 X3 X4 X5 </list>" in (tmp_path / "f.xml").read_text()
    assert left([], csplab.read(tmp_path / "f.xml")) == pruned


@pytest.mark.parametrize(
    ("sets", "holds"), [([{1, 2, 3}, {4, 5, 6}, {1, 4, 5}], True), ([{1, 2, 3}, {1, 3, 4}], False)]
)
def test_the_examples_of_set_precedence(sets, holds):
    model = csplab.Model()
    variables = model.set_array(len(sets), range(1, 7), "S")
    model.add(
        sliding.SetPrecedence(variables), [x == s for x, s in zip(variables, sets, strict=True)]
    )
    assert (csplab.enforce(model, "ac").status == "consistent") == holds


def test_the_states_of_regular_can_be_counted():
    """§4: 7 of 9 shifts are worked, three in a row at most, and that as seldom as can be."""
    model = csplab.Model()
    works, run = model.array(9, range(2), "works"), model.array(10, range(4), "run")
    transitions = [(q, 0, 0) for q in range(4)] + [(q, 1, q + 1) for q in range(3)]
    model.add(sliding.Regular(works, transitions, 0, range(4), states=run), works.sum() >= 7)
    model.minimize(csplab.count(run, 3))
    assert csplab.solve(model).objective == 1  # two breaks leave three runs, and 7 > 2 + 2 + 2


def test_a_long_slide_needs_no_backtrack():
    model = csplab.Model()
    x = model.array(300, range(4))
    slide = Slide(x, rule=lambda *window: csplab.AllDifferent(window), width=4, circular=True)
    model.add(slide)
    result = csplab.solve(model, count=True)
    assert (result.solutions, result.nodes) == (24, 23)  # a period of four, in any order


@pytest.mark.parametrize("seed", range(SEEDS // 8))
def test_windows_that_repeat_are_told_from_those_that_nearly_do(seed):
    """Against a count by transfer matrices, where a few domains break the period."""
    rng, model = random.Random(seed), csplab.Model()
    x = [model.variable(rng.choice([*[range(3)] * 6, range(1, 4), (0, 2)])) for _ in range(14)]
    allowed = {t for t in itertools.product(range(4), repeat=3) if rng.random() < 0.55}
    model.add(Slide(x, table=sorted(allowed)))
    ways = Counter(itertools.product(x[0].domain, x[1].domain))
    for each in x[2:]:
        before, ways = ways, Counter()
        for (a, b), c in itertools.product(before, each.domain):
            ways[b, c] += before[a, b] * ((a, b, c) in allowed)
    assert csplab.solve(model, count=True).solutions == ways.total()


@pytest.mark.parametrize("starred", [(), (5, 17)])
def test_a_sparse_table_of_any_arity_is_not_too_large(starred):
    word = [int(digit) for digit in "314159265358979323846264338327"]
    model = csplab.Model()
    x = model.array(len(word), range(10))
    rows = windows(word, 12)
    for i in starred:  # the next window still asks for this digit
        rows[i] = (*rows[i][:-1], "*")
    model.add(Slide(x, table=rows))
    with warnings.catch_warnings(action="error"):
        assert list(csplab.enforce(model, "ac").domains.values()) == [(v,) for v in word]


@pytest.mark.parametrize(
    ("values", "options", "message"),
    [
        (range(40), {"width": 5}, "more than 1,048,576 assignments, so it is .* its decomposition"),
        (range(10**6), {"width": 3}, "a range of more than 4,096 values"),
        (range(20), {"width": 3, "circular": True}, "in two parts"),
    ],
)
def test_a_large_window_falls_back_and_says_so(values, options, message):
    model = csplab.Model()
    for row in model.array((3, 8), values):
        model.add(Slide(row, rule=lambda *window: sum(window) >= 7, **options))
    expected = rf"^slide on x\[0\]\[0\].*{message}.* \(2 more"
    with pytest.warns(FallbackWarning, match=expected) as told:
        assert csplab.solve(model).status == "sat"
    assert len(told) == 1


@pytest.mark.parametrize(
    ("values", "length", "options"),
    [
        (range(5000), 3, {"rule": lambda a, b, c: a == 1000 * b + 7 * c}),
        (range(10**7), 2, {"rule": lambda a, b: (a == 2 * b) & (a < 20)}),
        (range(8), 13, {"conflicts": [(0, v, *"*****") for v in range(8)], "step": 6}),
    ],
)
def test_windows_that_share_one_variable_also_say_when_they_lose_gac(values, length, options):
    model = csplab.Model()
    model.add(Slide(model.array(length, values), **options))
    with pytest.warns(FallbackWarning):
        csplab.enforce(model)


@may_fall_back
def test_a_large_table_is_reified_without_a_search_for_supports(tmp_path):
    model = csplab.Model()
    x = model.array(9, range(12))
    model.add(csplab.SlideOr(x, table=[(11,) * 8]))
    csplab.write(model, tmp_path / "f.xml")
    for each in model, csplab.read(tmp_path / "f.xml"):
        assert csplab.solve(each, count=True).solutions == 12 + 12 - 1


@pytest.mark.parametrize(
    ("bounds", "left"),
    [({"most": 1}, (0, 2)), ({"least": 1, "most": 1}, (0, 2)), ({"least": 2}, (1,))],
)
def test_among_seq_counts_a_repeated_variable_twice(bounds, left):
    model = csplab.Model()
    x, y = model.array(2, range(3))
    model.add(sliding.AmongSeq([x, x, y], [1], width=3, **bounds))
    assert csplab.enforce(model).domains[x.name] == left


def test_a_predicate_on_sets_is_tabulated_once_and_takes_constant_sets():
    model, calls = csplab.Model(), []

    def adds_one(a, b):
        calls.append((a, b))
        return a < b and len(b - a) == 1

    model.add(Slide([set(), *model.set_array(4, range(4), "S")], predicate=adds_one))
    csplab.enforce(model)
    assert len(calls) == 2**4 + 2**8
    assert csplab.solve(model, count=True).solutions == 24


def test_counters_and_results_may_be_wide():
    model = csplab.Model()
    x, (index, result, count) = model.array(3, [2, 5]), model.array(3, range(-(10**9), 10**9), "w")
    model.add(sliding.Element(x, index, result), sliding.CardPath(x, count=count, table=[(2, 5)]))
    with warnings.catch_warnings(action="error"):
        domains = csplab.enforce(model, "ac").domains
    assert [domains[each.name] for each in (index, result, count)] == [
        range(3),
        range(2, 6),
        range(2),
    ]


def test_a_slide_of_binary_constraints_is_part_of_the_binary_network():
    results = []
    for propagation in "gac", "decomposition":
        model = csplab.Model()
        x = model.array(5, range(2))
        model.add(Slide(x, table=[(0, 1), (1, 0)], circular=True, propagation=propagation))
        results.append(csplab.enforce(model, "ac"))
    assert (results[0].status, results[1].tuples) == ("wipeout", 10)


@pytest.mark.parametrize(("kind", "join"), [(Slide, all), (csplab.SlideOr, any)])
def test_a_precedence_graph_slides_like_any_constraint(kind, join):
    def rule(a, b, c):
        return csplab.PrecedenceGraph([a, b, 1], [(0, 1), (1, 0, c)], [(1, 0)])

    def holds(a, b, c):
        return not (a and b and c) and b <= a

    model = csplab.Model()
    model.add(kind(model.array(4, range(2)), rule=rule))
    words = itertools.product(range(2), repeat=4)
    expected = sum(join([holds(*word[:3]), holds(*word[1:])]) for word in words)
    assert csplab.solve(model, count=True).solutions == expected


def different(a, b):
    return a != b


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda x: Slide(x[:1], rule=different), "a window of 2 is longer than its sequence of 1"),
        (lambda x: Slide(x[:1], rule=different, circular=True), "longer than its sequence"),
        (lambda x: sliding.AmongSeq(x, [1], width=5), "a window of 5 is longer"),
        (lambda x: sliding.AmongSeq(x, [1], width=2, least=3), "no window of 2 has at least 3"),
        (lambda x: Slide(x), "exactly one of rule=, predicate=, table=, conflicts="),
        (lambda x: Slide(rule=different), "at least one sequence"),
        (lambda x: Slide(different, x, rule=different), "a sequence is a list"),
        (lambda x: Slide([x, x], rule=different), "a flat list"),
        (lambda x: Slide(x, x[:3], rule=different), "equally many windows, not 4 and 3"),
        (lambda x: Slide(x, rule=lambda *window: 1), "give width="),
        (lambda x: Slide(x, predicate=different, width=3), "takes 2 arguments, but a window has 3"),
        (lambda x: Slide(x, rule=different, step=0), "step of a slide must be at least 1"),
        (lambda x: Slide(x, rule=different, width=(1, 1)), "1 sequences take one width"),
        (lambda x: Slide(x, rule=lambda a, b: a < b or b == 0), "given as predicate="),
        (lambda x: Slide(x, rule=lambda a, b: (a, b) in {(0, 1)}), "given as predicate="),
        (lambda x: Slide(x, rule=lambda a, b: None), "must give tests or constraints"),
        (lambda x: Slide(x, rule=lambda a, b: a + b), "used as a condition"),
        (lambda x: Slide(x, table=[(0, 1), (1,)]), "cannot have the tuple"),
        (lambda x: Slide(x, rule=different) & (x[0] == 1), "& joins two slides"),
        (lambda x: ~Slide(x, rule=different) | Slide(x, rule=different), "only to another"),
        (lambda x: Slide(x, table=[0, 1]), "a list of tuples"),
        (lambda x: Slide(x, rule=different, propagation="ac"), "one of gac, decomposition"),
        (lambda x: sliding.Stretch(x, shortest={1: 3}, longest={1: 2}), "no stretch of 1"),
        (lambda x: sliding.Stretch(x, longest=2), "longest takes a dict"),
        (lambda x: sliding.Regular(x, [], 0, [0], states=x), "4 terms take 5 states"),
        (lambda x: sliding.SetPrecedence(x), "expected a set variable"),
    ],
)
def test_bad_arguments_are_named(build, message):
    with pytest.raises(InputError, match=message):
        build(csplab.Model().array(4, range(2)))
