"""Which propagators still tie a variable to another."""

import numpy as np

from csplab.engine.agenda import Agenda
from csplab.engine.native import Flags, Indexes, Ints, Struct, as_numpy, virtual


class Involvement(Struct):
    """A propagator is active while two of its variables are unfixed.

    `update` compares the domains with what it last saw, so backtracking has nothing to restore.
    """

    agenda: Agenda
    start: Ints  # where each propagator's variables lie in `members`, without repeats
    members: Indexes
    is_open: Flags  # whether each variable is unfixed
    unfixed: Ints  # how many of each propagator's are
    active: Ints  # how many of each variable's propagators are

    def __init__(self, agenda: Agenda) -> None:
        watchers, count = as_numpy(agenda.watchers), len(agenda.domains.size)
        owners = np.arange(count, dtype=np.int32).repeat(np.diff(as_numpy(agenda.start)))
        order = np.argsort(watchers, kind="stable")
        self.agenda, self.members = agenda, owners[order]
        self.start = np.searchsorted(watchers[order], np.arange(len(agenda.propagators) + 1))
        self.is_open, self.active = np.zeros(count, np.bool_), np.zeros(count, np.int64)
        self.unfixed = np.zeros(len(agenda.propagators), np.int64)

    @virtual
    def update(self) -> None:
        agenda, size = self.agenda, self.agenda.domains.size
        for x in range(len(size)):
            if self.is_open[x] != (size[x] > 1):
                self.is_open[x], step = size[x] > 1, 1 if size[x] > 1 else -1
                for i in range(agenda.start[x], agenda.start[x + 1]):
                    number = agenda.watchers[i]
                    self.unfixed[number] += step
                    if self.unfixed[number] == 1 + (step > 0):
                        for j in range(self.start[number], self.start[number + 1]):
                            self.active[self.members[j]] += step

    def weight(self, x: int) -> int:
        """Of the variable's active propagators."""
        agenda, total = self.agenda, 0
        for i in range(agenda.start[x], agenda.start[x + 1]):
            number = agenda.watchers[i]
            total += agenda.propagators[number].weight * (self.unfixed[number] > 1)
        return total
