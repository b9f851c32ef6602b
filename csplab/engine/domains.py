"""The current domains, over value indexes: index a is the variable's a-th declared value."""

from collections.abc import Iterator, Sequence

import numpy as np

from csplab.engine import bitsets, trace
from csplab.engine.native import (
    Indexes,
    Ints,
    Struct,
    Words,
    as_numpy,
    bit,
    bit_count,
    highest_bit,
    inlined,
    lowest_bit,
    members,
    part,
    virtual,
)
from csplab.engine.plans import DomainPlan
from csplab.engine.queue import Queue
from csplab.engine.trail import Trail

_HALF = 2**32 - 1


class Domains(Struct):
    """A domain is a bitset, or an interval that can lose values only at its ends.

    Every change is trailed, and puts its variable on the queue `changed`.
    """

    size: Ints
    start: Indexes  # where each bitset lies in `bits`; an interval has no words
    bits: Words
    low: Ints  # an interval's first index; for a bitset, see `margins`
    saved_at: Ints  # the depth at which each domain was last saved
    hint: Ints  # the index that a propagator would have search try first, or NONE; never restored
    trail: Trail
    changed: Queue

    def __init__(self, plan: DomainPlan) -> None:
        count = len(plan.size)
        self.size = plan.size.copy()
        self.start = plan.start
        self.bits = plan.bits.copy()
        self.low = np.zeros(count, np.int64)
        self.saved_at = np.zeros(count, np.int64)
        self.hint = np.full(count, bitsets.NONE, np.int64)
        self.trail = Trail(4 * count + len(plan.bits))
        self.changed = Queue(count)

    def bitset(self, x: int) -> Words:
        return self.within(self.bits, x)

    def within(self, words: Words, x: int) -> Words:
        """The bitset of x in any array that is laid out like `bits`."""
        return part(words, self.start[x], self.start[x + 1] - self.start[x])

    def is_interval(self, x: int) -> bool:
        return self.start[x] == self.start[x + 1]

    def values(self, x: int) -> Iterator[int]:
        """The indexes in a bitset domain, ascending."""
        return members(self.bitset(x))

    def contains(self, x: int, a: int) -> bool:
        """Whether a bitset domain has the index a."""
        return bitsets.contains(self.bitset(x), a)

    def has(self, x: int, a: int) -> bool:
        """The same for a domain of either form."""
        return 0 <= a - self.low[x] < self.size[x] if self.is_interval(x) else self.contains(x, a)

    def margins(self, x: int) -> tuple[int, int]:
        """How many words at the start and at the end of a bitset are known to be empty."""
        return self.low[x] & _HALF, self.low[x] >> 32

    def first(self, x: int) -> int:
        if self.is_interval(x):
            return self.low[x]
        return bitsets.first_from(self.bitset(x), 64 * self.margins(x)[0])

    def last(self, x: int) -> int:
        if self.is_interval(x):
            return self.low[x] + self.size[x] - 1
        return bitsets.last(part(self.bitset(x), 0, len(self.bitset(x)) - self.margins(x)[1]))

    def ends(self, x: int) -> tuple[int, int]:
        """The first and the last index of a domain that is not empty."""
        if self.is_interval(x):
            return self.low[x], self.low[x] + self.size[x] - 1
        bitset, (i, margin) = self.bitset(x), self.margins(x)
        j = len(bitset) - 1 - margin
        while not bitset[i]:
            i += 1
        while not bitset[j]:
            j -= 1
        return 64 * i + lowest_bit(bitset[i]), 64 * j + highest_bit(bitset[j])

    def copy_to(self, words: Words) -> None:
        bitsets.copy(part(words, 0, len(self.bits)), self.bits)

    def indexes(self, x: int) -> Sequence[int]:
        """A copy of a domain. For Python only."""
        if self.is_interval(x):
            return range(self.first(x), self.last(x) + 1)
        indexes: list[int] = bitsets.unpack(as_numpy(self.bitset(x))).tolist()
        return indexes

    def save(self, x: int) -> None:
        """Note that a domain is about to change."""
        trail = self.trail
        if self.saved_at[x] != trail.depth:
            for i in range(self.start[x], self.start[x + 1]):
                trail.put(self.bits[i])
            trail.put(self.low[x])
            trail.put(self.size[x])
            trail.put(self.saved_at[x])
            trail.put(x)
            self.saved_at[x] = trail.depth

    def changed_at_this_depth(self, x: int) -> bool:
        return self.saved_at[x] == self.trail.depth

    def undo_level(self) -> None:
        trail = self.trail
        while trail.level_has_items():
            x = trail.take()
            self.saved_at[x] = trail.take()
            self.size[x] = trail.take()
            self.low[x] = trail.take()
            for i in range(self.start[x + 1] - 1, self.start[x] - 1, -1):
                self.bits[i] = trail.take()
        trail.close_level()

    def discard(self, x: int, i: int, mask: int) -> None:
        """Remove from word i of a bitset domain some indexes that it has."""
        self.changed.add(x)
        self.discard_quietly(x, i, mask)

    def discard_quietly(self, x: int, i: int, mask: int) -> None:
        """The same, for a caller that queues the variable itself."""
        trace.discard(x, i, mask)
        self.save(x)
        self.bits[self.start[x] + i] &= ~mask
        self.size[x] -= bit_count(mask)

    def can_lose(self, x: int, a: int) -> bool:
        """False for an index inside an interval."""
        return not (self.is_interval(x) and 0 < a - self.low[x] < self.size[x] - 1)

    def remove(self, x: int, a: int) -> None:
        """Remove an index that the domain has; of an interval, the first or the last."""
        if not self.is_interval(x):
            self.discard(x, a >> 6, bit(a))
            return
        if not self.can_lose(x, a):
            raise ValueError("an interval domain can lose only its first or last value")
        self.narrow(x, self.low[x] + (a == self.low[x]), self.size[x] - 1)

    def narrow(self, x: int, low: int, size: int) -> None:
        """Shrink an interval."""
        trace.narrow(x, low, size)
        self.changed.add(x)
        self.save(x)
        self.low[x], self.size[x] = low, size

    def keep_only(self, x: int, kept: Words) -> None:
        """Intersect a bitset domain with another bitset, which may leave nothing."""
        bitset = self.bitset(x)
        for i in range(len(bitset)):
            if bitset[i] & ~kept[i]:
                self.discard(x, i, bitset[i] & ~kept[i])

    @virtual
    def keep_between(self, x: int, first: int, last: int) -> None:
        """Remove the indexes below `first` and above `last`, which may leave none."""
        self.keep_between_inlined(x, first, last)

    def keep_between_inlined(self, x: int, first: int, last: int) -> None:
        if self.is_interval(x):
            low = max(first, self.low[x])
            size = max(0, min(last + 1, self.low[x] + self.size[x]) - low)
            if size < self.size[x]:
                self.narrow(x, low, size)
        elif len(self.bitset(x)) <= 2:
            for i in range(len(self.bitset(x))):
                self.trim(x, i, first, last)
        else:
            self.trim_ends(x, first, last)

    def trim(self, x: int, i: int, first: int, last: int) -> None:
        """The same for word i of a bitset."""
        outside = self.bitset(x)[i] & ~(_from(first - 64 * i) & ~_from(last + 1 - 64 * i))
        if outside:
            self.discard(x, i, outside)

    @virtual
    def trim_ends(self, x: int, first: int, last: int) -> None:
        bitset, size, (i, margin) = self.bitset(x), self.size[x], self.margins(x)
        end = len(bitset) - margin
        lower, upper = min(max(i, first >> 6), end), max(min(end - 1, last >> 6), -1)
        while i < end:
            self.trim(x, i, first, last)
            i = max(i + 1, upper) if i >= lower else i + 1  # the words between stay whole
        if self.size[x] < size:
            self.low[x] = lower | (len(bitset) - 1 - upper) << 32

    def assign(self, x: int, a: int) -> None:
        self.keep_between(x, a, a)


@inlined
def _from(position: int) -> int:
    """The word with all bits from a position up."""
    return 0 if position > 63 else -1 << max(position, 0)
