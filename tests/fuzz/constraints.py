"""For each public class of constraint, a function that makes a random one from `Arguments`."""

import itertools
import math
from fractions import Fraction

import csplab
from csplab import sliding
from csplab.model.globals.activities import FURTHER_RULES, PAPER_RULES
from csplab.model.globals.encoded import Encoded
from tests.fuzz.arguments import ORDERS

MAKERS = {}
MOST_CALLS = 2000  # of a Python predicate, to keep the tests quick


def makes(*classes):
    def register(make):
        MAKERS.update(dict.fromkeys(classes, make))
        return make

    return register


class Unsuitable(Exception):
    """These variables do not suit the constraint: draw again."""


def _listable(variables):
    if math.prod(len(x.domain) for x in set(variables)) > MOST_CALLS:
        raise Unsuitable
    return variables


def _tuples(given, arity, candidates):
    stars = given.rng.choice([0, 0, 0.2])

    def entry(place):
        if given.chance(stars):
            return "*"
        return given.rng.choice(candidates(place)) if given.chance(0.9) else given.number()

    return [list(map(entry, range(arity))) for _ in range(given.size(min(3**arity, 40)))]


def _arbitrary_function(given):
    salt, odds = given.rng.getrandbits(30), given.rng.randint(2, 4)
    return lambda *values: hash((salt, *values)) // 7 % odds


def _encoding_options(given, cls):
    if not issubclass(cls, Encoded):
        return {}
    return {"propagation": given.rng.choice(["gac", "gac", "decomposition"])}


def _occurrences(given, count):
    def some_range():
        return range(given.rng.randint(-1, 2), given.rng.randint(1, 5), given.rng.choice([1, 1, 2]))

    return [some_range() if given.chance(0.5) else given.amount() for _ in range(count)]


@makes(csplab.Expression)
def _test(given, _):
    return given.test(given.rng.randint(0, 2))


@makes(csplab.Decomposed)
def _decomposed(given, cls):
    return cls(given.test(given.rng.randint(1, 3)))


@makes(csplab.Table)
def _table(given, cls):
    scope = given.scope(max(1, given.size()))
    rows = _tuples(given, len(scope), lambda place: given.candidates[scope[place].name])
    return cls(scope, rows, conflicts=given.chance(0.5))


@makes(csplab.Matrix)
def _matrix(given, cls):
    x, y = _listable(given.scope(2))
    if x is y:
        raise Unsuitable
    return cls(x, y, [[given.chance(0.75) for _ in y.domain] for _ in x.domain])


@makes(csplab.Predicate)
def _predicate(given, cls):
    return cls(_listable(given.scope(max(1, given.size()))), _arbitrary_function(given))


@makes(csplab.AllDifferent)
def _all_different(given, cls):
    return cls(
        given.terms(),
        excepting=given.numbers(given.rng.choice([0, 0, 1, 2])),
        propagation=given.rng.choice(["gac", "bounds", "clique"]),
    )


@makes(csplab.AllDifferentLists)
def _all_different_lists(given, cls):
    length = given.size(2)
    excepting = [given.numbers(length) for _ in range(given.rng.choice([0, 0, 1, 3]))]
    return cls(given.rows(given.size(3), length), excepting=excepting)


@makes(csplab.AllEqual, sliding.NotAllEqual)
def _on_terms(given, cls):
    return cls(given.terms(given.size(3)), **_encoding_options(given, cls))


@makes(sliding.Contiguity)
def _contiguity(given, cls):
    return cls(given.flags(given.size(5)), **_encoding_options(given, cls))


@makes(csplab.Ordered)
def _ordered(given, cls):
    terms = given.terms()
    lengths = given.amounts(len(terms[1:])) if given.chance(0.5) else None
    return cls(terms, given.rng.choice(ORDERS), lengths)


@makes(csplab.Lex, sliding.Lex)
def _lex(given, cls):
    rows = given.rows(given.size(3), given.size(3))
    return cls(rows, given.rng.choice(ORDERS), **_encoding_options(given, cls))


@makes(csplab.Precedence, sliding.Precedence)
def _precedence(given, cls):
    options = _encoding_options(given, cls) | {"covered": given.chance(0.3)}
    if given.chance(0.3):
        return cls(_listable(given.scope(given.size())), **options)
    return cls(given.terms(), list(dict.fromkeys(given.numbers())), **options)


@makes(csplab.Cardinality)
def _cardinality(given, cls):
    values = [given.term(1) if given.chance(given.oddness) else v for v in given.numbers()]
    return cls(given.terms(), values, _occurrences(given, len(values)), closed=given.chance(0.3))


def _start(given):
    return given.origin if given.chance(0.8) else given.number()


@makes(csplab.Channel)
def _channel(given, cls):
    length, form = given.size(3), given.rng.randrange(3)
    if form == 0:
        return cls(given.terms(), first_start=_start(given))
    if form == 1:
        return cls(given.flags(length), given.term(1), first_start=_start(given))
    terms = given.terms(2 * length + given.chance(0.4))
    starts = {"first_start": _start(given), "second_start": _start(given)}
    return cls(terms[:length], terms[length:], **starts)


@makes(csplab.Circuit)
def _circuit(given, cls):
    size = given.amount() if given.chance(0.4) else None
    return cls(given.terms(), size=size, start=_start(given))


def _automaton(given):
    """Its transitions, its start and its final states."""
    states = range(given.rng.randint(1, 3))
    arcs = [
        (given.rng.choice(states), given.number(), given.rng.choice(states))
        for _ in range(given.size(16))
    ]
    return arcs, 0, [q for q in range(4) if given.chance(0.6)]


@makes(csplab.Regular)
def _regular(given, cls):
    return cls(given.terms(), *_automaton(given))


@makes(sliding.Regular)
def _regular_with_states(given, cls):
    length = given.size(3)
    terms = given.terms(2 * length + 1)
    options = _encoding_options(given, cls)
    return cls(terms[:length], *_automaton(given), states=terms[length:], **options)


@makes(sliding.SoftRegular)
def _soft_regular(given, cls):
    options = _encoding_options(given, cls)
    return cls(given.terms(), *_automaton(given), distance=given.amount(), **options)


@makes(csplab.Mdd)
def _mdd(given, cls):
    terms, layer, arcs = given.terms(), [(0, 0)], []
    for depth in range(1, len(terms) + given.rng.choice([1] * 8 + [0, 2])):
        made = [(p, v, (depth, given.rng.randrange(2))) for p in layer for v in given.numbers()]
        arcs, layer = arcs + made, sorted({q for _, _, q in made})
    return cls(terms, arcs)


@makes(csplab.NoOverlap)
def _no_overlap(given, cls):
    count, axes = given.size(), given.rng.choice([1, 1, 1, 2, 2, 3])
    lengths = [given.amounts(axes) for _ in range(count)]
    return cls(given.rows(count, axes), lengths, zero_ignored=given.chance(0.6))


@makes(csplab.Cumulative)
def _cumulative(given, cls):
    count = given.size(5)
    return cls(given.terms(count), given.amounts(count), given.amounts(count), given.amount())


@makes(csplab.BinPacking)
def _bin_packing(given, cls):
    bins, kind = given.terms(), given.rng.choice(["capacity", "limits", "loads"])
    amounts = given.amount() if kind == "capacity" else given.amounts(given.size(3))
    return cls(bins, given.factors(len(bins)), **{kind: amounts})


@makes(csplab.Knapsack)
def _knapsack(given, cls):
    terms = given.terms()
    weights, profits = given.factors(len(terms)), given.factors(len(terms))
    return cls(terms, weights, profits, capacity=given.term(1), profit=given.amount())


@makes(csplab.Spread)
def _spread(given, cls):
    rng = given.rng

    def limits(low):
        ends = sorted(low + Fraction(rng.randint(0, 12), rng.randint(3, 6)) for _ in range(2))
        ends = [rng.choice([end, end, float(end), None, given.variable()]) for end in ends]
        return rng.choice([None, None, tuple(ends), (None, ends[1]), (ends[0], None), ends[0]])

    names = [name for name in ("total", "squares", "scaled_variance") if given.chance(0.2)]
    return cls(
        given.terms(max(1, given.size(5))),
        limits(given.origin),
        limits(0),
        propagation=rng.choice(["real", "integer"]),
        **{name: given.term(1) for name in names},
    )


@makes(csplab.PrecedenceGraph)
def _precedence_graph(given, cls):
    count, rules = given.size(6), sorted(PAPER_RULES | FURTHER_RULES)
    pairs = list(itertools.product(range(count), repeat=2))
    arcs = [(a, b) for a, b in pairs if given.chance(0.03 if a == b else 0.35)]
    return cls(
        given.flags(count),
        [(*arc, *given.flags(given.chance(0.15))) for arc in arcs],
        [pair for pair in pairs if given.chance(0.05)],
        kept=given.amount() if given.chance(0.6) else None,
        without=given.rng.sample(rules, given.rng.choice([0, 0, 1, 3, 8])),
    )


@makes(csplab.Isomorphism)
def _isomorphism(given, cls):
    order, directed = given.size(5), given.chance(0.4)
    pairs = itertools.combinations_with_replacement(range(order), 2)
    edges = [given.rng.sample(pair, 2) for pair in pairs if given.chance(0.3)]
    colours = [given.chance(0.2) for _ in range(order)] if given.chance(0.3) else None
    labels = [given.chance(0.3) for _ in edges] if given.chance(0.3) else None

    def renumbered(image):
        return csplab.Graph(
            order + (colours is None and given.chance(0.02)),
            [(image[u], image[v]) for u, v in edges],
            directed=directed ^ given.chance(0.05),
            vertex_labels=colours and [colours[image.index(v)] for v in range(order)],
            edge_labels=labels,
        )

    graphs = [renumbered(given.rng.sample(range(order), order)) for _ in range(2)]
    propagation = given.rng.choice(["ill", "labels", "edges"])
    return cls(given.terms(graphs[0].order), *graphs, propagation=propagation)


def _window_rule(given, width):
    """One of the four ways to state the constraint on a window."""
    rng, outsider, factor = given.rng, given.term(0), given.factor()
    rules = [
        lambda *window: csplab.total(window) != outsider,
        lambda *window: csplab.maximum(window) != window[0] + factor,
        lambda *window: csplab.total(window[1:]) // window[0] <= factor,
        lambda *window: csplab.AllDifferent(window),
        lambda *window: [csplab.Ordered(window[1:]), csplab.n_values(window) != factor],
    ]
    kind = rng.choice(["rule", "rule", "predicate", "table", "conflicts"])
    if kind in ("table", "conflicts"):
        return {kind: _tuples(given, width, lambda _: given.numbers(1))}
    return {kind: rng.choice(rules) if kind == "rule" else _arbitrary_function(given)}


@makes(csplab.Slide, csplab.SlideOr, sliding.CardPath)
def _slide(given, cls):
    rng, length = given.rng, max(1, given.size(5))
    options = _encoding_options(given, cls)

    def one(**more):
        sequences = given.rows(rng.choice([1, 1, 1, 2]), length)
        width = rng.randint(1, min(length, 3 // len(sequences)))
        slide = cls(
            *sequences,
            width=width,
            step=rng.choice([1, 1, 1, 2, 3]),
            circular=given.chance(0.3),
            **_window_rule(given, width * len(sequences)) | options | more,
        )
        _listable(slide.scope)
        return slide

    if cls is sliding.CardPath:
        return one(count=given.amount())
    slide = one()
    if given.chance(0.2):
        slide = slide & one() if cls is csplab.Slide else slide | one()
    return ~slide if given.chance(0.2) else slide


@makes(sliding.AmongSeq, sliding.Gsc)
def _among_sequence(given, cls):
    terms, options = given.terms(max(1, given.size(6))), _encoding_options(given, cls)
    width = given.rng.randint(1, len(terms))
    least, most = sorted(given.rng.choices(range(width + 1), k=2))
    if cls is sliding.Gsc:
        options["occurs"] = dict(zip(given.numbers(2), _occurrences(given, 2), strict=True))
    return cls(terms, given.numbers(), width=width, least=least, most=most, **options)


@makes(sliding.Stretch)
def _stretch(given, cls):
    shortest = {v: given.factor() for v in given.numbers()}
    return cls(
        given.terms(),
        shortest=shortest,
        longest={v: max(1, shortest.get(v, 1), given.factor()) for v in given.numbers()},
        patterns=[given.numbers(2) for _ in range(given.size(20))] if given.chance(0.4) else None,
        circular=given.chance(0.4),
        **_encoding_options(given, cls),
    )


@makes(sliding.Element)
def _element(given, cls):
    index, result, *terms = given.terms(2 + max(1, given.size()))
    return cls(terms, index, result, **_encoding_options(given, cls))


@makes(sliding.Domain, sliding.LinkSetToBooleans)
def _link(given, cls):
    values = given.numbers()
    linked = given.term(1) if cls is sliding.Domain else given.set()
    return cls(linked, given.flags(len(values)), values, **_encoding_options(given, cls))


@makes(sliding.SetPrecedence)
def _set_precedence(given, cls):
    sets = [given.set() for _ in range(given.size(3))]
    values = list(dict.fromkeys(given.numbers())) if given.chance(0.5) else None
    return cls(sets, values, **_encoding_options(given, cls))
