"""Nurse rostering."""

from csplab.generators.options import Checks
from csplab.generators.wards import LONGEST_RUN, OFF, SHIFTS, Ward, draw_ward
from csplab.model.expressions import Expression, Term, Variable
from csplab.model.globals.cardinality import Cardinality
from csplab.model.globals.encodings.sequences import AmongSeq
from csplab.model.globals.slides import Slide
from csplab.model.model import Model

_PROPAGATION = {"slide": "gac", "decomposed": "decomposition"}
_OUTSIDE = -1  # the days around the period, which prolong no stretch


def _rests_twelve_hours(today: Variable, tomorrow: Variable) -> Expression:
    """Shifts last eight hours, so an earlier one than today's starts at most eight after it."""
    return (tomorrow == OFF) | (today <= tomorrow)


def _stretches(row: list[Variable], propagation: str, *, paired_rest: bool) -> Slide:
    """Rules 5 and 6."""

    def is_not_alone(yesterday: Term, today: Variable, tomorrow: Term) -> Expression:
        is_paired = (today == yesterday) | (today == tomorrow)
        return is_paired if paired_rest else is_paired | (today == OFF)

    breaks = Slide(row, rule=_rests_twelve_hours, propagation=propagation)
    return breaks & Slide([_OUTSIDE, *row, _OUTSIDE], rule=is_not_alone, propagation=propagation)


def _rostering(ward: Ward, propagation: str, *, paired_rest: bool) -> Model:
    model = Model()
    shift = [
        [model.variable(values, f"shift[{day}][{nurse}]") for nurse, values in enumerate(choices)]
        for day, choices in enumerate(ward.choices)
    ]
    for staff, needs in zip(shift, ward.demand, strict=True):
        model.add(Cardinality(staff, SHIFTS, [range(need, len(staff) + 1) for need in needs]))
    for nurse, workload in enumerate(ward.workloads):
        row = [staff[nurse] for staff in shift]
        days_off = range(len(row) - workload[-1], len(row) - workload[0] + 1)
        model.add(Cardinality(row, [OFF], [days_off]))
        if len(row) > LONGEST_RUN:
            model.add(AmongSeq(row, [OFF], width=LONGEST_RUN + 1, least=1))
        model.add(_stretches(row, propagation, paired_rest=paired_rest))
    model.presentation.layout = ward.roster
    return model


def nurse(
    *,
    nurses: int,
    days: int,
    model: str = "slide",
    demand: float = 0.75,
    unavailable: float = 0.35,
    leeway: float = 0.5,
    paired_rest: bool = True,
    seed: int = 0,
) -> Model:
    """A roster of day, evening and night shifts, on a random ward that has one.

    shift[d][n] is 0 if nurse n is off on day d, or else 1, 2 or 3. The six rules are those of
    Bessiere, Hebrard, Hnich, Kiziltan and Walsh 2006, §12.2. The `model` is `slide`, which keeps
    rules 5 and 6 together generalised arc consistent, or `decomposed`, which does so window by
    window. `demand`, `unavailable` and `leeway` say how tightly the ward fits a hidden roster.
    With `paired_rest`, rule 6 also forbids a single day off.

    >>> nurse(nurses=10, days=14)
    <Model: 140 variables, 44 constraints>
    """
    check = Checks("nurse")
    nurses, days = check.whole("nurses", nurses, 1), check.whole("days", days, 1)
    if days == 1:
        check.refuse("days must be at least 2, as a nurse keeps a shift for two days in a row")
    check.one_of("model", model, _PROPAGATION)
    shares = {"demand": demand, "unavailable": unavailable, "leeway": leeway}
    percentages = {option: check.share(option, share, 100) for option, share in shares.items()}
    paired_rest, seed = check.flag("paired_rest", paired_rest), check.seed(seed)
    check.room(30 * nurses * days, nurses=nurses, days=days)
    ward = draw_ward(nurses, days, seed, **percentages)
    return _rostering(ward, _PROPAGATION[model], paired_rest=paired_rest)
