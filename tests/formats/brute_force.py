"""The solutions of small models, by trying every assignment."""

from csplab.model.expressions import variables_in


def mentioned(model):
    aimed = variables_in(*model.objective.terms) if model.objective else ()
    members = [x for x in model.variables if x.name in model.presentation.owners]
    constrained = [x for c in model.constraints for x in c.scope]
    return sorted({*aimed, *members, *constrained}, key=lambda x: x.index)


def closing_order(model):
    """Those that complete a scope come first, so that few partial assignments go untested."""
    order, left = [], {x.index: x for x in mentioned(model)}
    while left:
        unassigned = ({y.index for y in c.scope} & left.keys() for c in model.constraints)
        nearest = min(filter(None, unassigned), key=len, default=left)
        order.append(left.pop(min(nearest)))
    return order


def solutions(model):
    """Over the variables that it mentions. A constraint is tested once its scope is assigned."""
    order = closing_order(model)
    places = {x.index: place for place, x in enumerate(order)}
    found = [{}] if all(c.holds({}) for c in model.constraints if not c.scope) else []
    for place, x in enumerate(order):
        due = [
            c
            for c in model.constraints
            if max((places[y.index] for y in c.scope), default=-1) == place
        ]
        extended = ({**known, x.name: value} for known in found for value in x.domain)
        found = [each for each in extended if all(c.holds(each) for c in due)]
    names = [x.name for x in mentioned(model)]
    rows = sorted([each[name] for name in names] for each in found)
    found = [dict(zip(names, row, strict=True)) for row in rows]
    return [
        each for each in found if not model.objective or model.objective.value(each) is not None
    ]


def assert_same_solutions(model, copy):
    """Also, the model's variables determine any further ones of the copy."""
    names = [x.name for x in mentioned(model)]
    keeps_symbols = bool(copy.presentation.symbolic)

    def listed(each):
        for solution in solutions(each):
            shown = each.displayed(solution) if keeps_symbols else solution
            yield [shown[name] for name in names], each.objective and each.objective.value(solution)

    assert sorted(listed(copy)) == sorted(listed(model))
    if model.objective and copy.objective:
        assert copy.objective.is_maximised == model.objective.is_maximised
