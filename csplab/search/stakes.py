"""The terms of an objective that is a weighted sum."""

import numpy as np
from numpy.typing import NDArray

from csplab.engine.native import as_numpy
from csplab.engine.network import Network
from csplab.propagators.linear import Linear
from csplab.search.goal import Goal


def stakes_in(network: Network, goal: Goal) -> NDArray[np.float64]:
    """By how much each variable's greatest value is worse for the goal than its least.

    All are 0 unless the goal's variable is in exactly one linear equation.
    """
    agenda, stakes = network.agenda, np.zeros(len(network.domains.size))
    watchers = range(agenda.start[goal.variable], agenda.start[goal.variable + 1])
    sums = [agenda.propagators[agenda.watchers[i]] for i in watchers]
    equations = [each for each in sums if isinstance(each, Linear) and each.is_equation()]
    if len(equations) == 1 and (equation := equations[0]).truth != goal.variable:
        terms, store = as_numpy(equation.scope)[:-1], equation.store
        stakes[terms] = as_numpy(equation.coefficients)
        stakes *= stakes[goal.variable] * (1 if goal.is_maximised else -1)
        stakes *= as_numpy(store.highest) - as_numpy(store.lowest)
        stakes[goal.variable] = 0
    return stakes
