"""Sums, counts, extrema, products and element, each posted by its structure."""

import operator

import pytest

import csplab
from csplab import Decomposed
from tests.propagators.harness import BOUNDS, CHECKS, GAC, check, variables

pytestmark = pytest.mark.kernels
ORDERS = operator.lt, operator.le, operator.ge, operator.gt


def linear(relations, coefficients, reified=False):
    def build(model, rng):
        x = variables(model, rng, rng.randint(1, 4), range(-2, 3))
        c, k, relation = (
            rng.choices(coefficients, k=len(x)),
            rng.randint(-4, 4),
            rng.choice(relations),
        )
        truth = model.variable((0, 1) if reified else [1], "b")
        test = relation(csplab.total(a * b for a, b in zip(c, x, strict=True)), k)
        model.add(Decomposed(test == truth if reified else test))
        return lambda v: (
            relation(sum(a * v[b.name] for a, b in zip(c, x, strict=True)), k) == v["b"]
        )

    return build


def equality(model, rng):
    x, y = variables(model, rng, 2, range(-2, 4))
    truth, k = model.variable((0, 1), "b"), rng.randint(-2, 2)
    relation = rng.choice([operator.eq, operator.ne])
    model.add(Decomposed(relation(x, y + k) == truth))
    return lambda v: relation(v[x.name], v[y.name] + k) == v["b"]


def among(model, rng):
    *x, n = variables(model, rng, 5, range(4))
    values, relation = rng.sample(range(5), rng.randint(0, 3)), rng.choice([*ORDERS, operator.eq])
    model.add(Decomposed(relation(csplab.count(x, values), n)))
    return lambda v: relation(sum(v[each.name] in values for each in x), v[n.name])


def extremum(model, rng):
    *x, result = variables(model, rng, 4, range(-2, 4))
    ours, plain = rng.choice([(csplab.minimum, min), (csplab.maximum, max)])
    model.add(Decomposed(ours(x) == result))
    return lambda v: plain(v[each.name] for each in x) == v[result.name]


def element(model, rng):
    *x, index, result = variables(model, rng, 5, range(-1, 4))
    items = [rng.choice([each, each, rng.randint(0, 3)]) for each in x]
    model.add(Decomposed(csplab.element(items, index) == result))
    return lambda v: any(
        v[index.name] == i and v.get(str(item), item) == v[result.name]
        for i, item in enumerate(items)
    )


def matrix_element(model, rng):
    cells = csplab.Array(variables(model, rng, 4, range(2))).reshape(2, 2)
    row, column, result = variables(model, rng, 3, range(3), "y")
    model.add(Decomposed(cells[row, column] == result))
    return lambda v: (
        max(v[row.name], v[column.name]) < 2
        and v[cells[v[row.name], v[column.name]].name] == v[result.name]
    )


def repeated_element(model, rng):
    x = variables(model, rng, 4, range(4))
    index, result = rng.choices(x, k=2)
    model.add(Decomposed(csplab.element(x, index) == result))
    return lambda v: v[x[v[index.name]].name] == v[result.name]


def product(model, rng):
    x, y, z = variables(model, rng, 3, range(-4, 6))
    y = rng.choice([x, y, y])
    model.add(Decomposed(x * y == z))
    return lambda v: v[x.name] * v[y.name] == v[z.name]


def triple(model, rng):
    x, signs = variables(model, rng, 3, range(-3, 5)), rng.choices((-1, 1), k=3)
    model.add(Decomposed(csplab.Array(x) @ signs == (k := rng.randint(-4, 4))))
    return lambda v: sum(map(operator.mul, v.values(), signs)) == k


def not_all_equal(model, rng):
    x = variables(model, rng, rng.randint(1, 4), range(3))
    count = csplab.n_values(x + rng.sample(x, rng.randint(0, 1)))
    model.add(Decomposed(rng.choice([count > 1, count >= 2, count != 1])))
    return lambda v: len(set(v.values())) > 1


CASES = {
    "inequality": (linear(ORDERS, range(-3, 4)), GAC),
    "not equal": (linear([operator.ne], range(-3, 4)), GAC),
    "unit equation": (linear([operator.eq], (-1, 1)), BOUNDS),
    "unit equation on three": (triple, BOUNDS),
    "not all equal": (not_all_equal, GAC),
    "equation": (linear([operator.eq], range(-3, 4)), CHECKS),
    "reified inequality": (linear(ORDERS, range(-3, 4), reified=True), GAC),
    "reified equation": (linear([operator.eq, operator.ne], range(-3, 4), reified=True), CHECKS),
    "equality": (equality, GAC),
    "count": (among, GAC),
    "extremum": (extremum, BOUNDS),
    "element": (element, GAC),
    "matrix element": (matrix_element, GAC),
    "repeated element": (repeated_element, CHECKS),
    "product": (product, CHECKS),
}


@pytest.mark.parametrize("order", [1, -1])
def test_more_than_one_value_is_known_to_other_constraints(order):
    model = csplab.Model()
    count, k = csplab.n_values(model.array(4, range(3))), model.variable(range(1, 4), "k")
    model.add(map(Decomposed, [count != 1, count == k][::order]))
    assert csplab.enforce(model).domains["k"] == (2, 3)


@pytest.mark.parametrize("name", CASES)
def test_against_the_plain_predicate(name):
    check(*CASES[name])


@pytest.mark.parametrize("width", [70, 200, 2**59])
@pytest.mark.parametrize("start", [-(2**59), 5])
def test_an_equation_on_three_wide_ranges_far_from_zero(start, width):
    model = csplab.Model()
    x, y = model.array(2, range(start, start + width))
    z = model.variable(range(2 * start - width, 2 * start + 4), "z")
    model.add(Decomposed(x + y == z + 1))
    ends = {name: (left[0], left[-1]) for name, left in csplab.enforce(model).domains.items()}
    assert ends[x.name] == ends[y.name] == (start, start + 4)
    assert ends["z"] == (2 * start - 1, 2 * start + 3)


def test_an_equation_on_three_whose_widths_add_up_to_more_than_a_word():
    model = csplab.Model()
    x, y = model.array(2, range(-(2**60), 2**60 + 1))
    z = model.variable(range(-(2**61), 2**61 + 1), "z")
    model.add(Decomposed(x + y == z))
    assert list(csplab.enforce(model).domains.values()) == [x.domain, y.domain, z.domain]
