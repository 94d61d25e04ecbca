"""The optimum among buyers who are not all substitutes, by tables on the whole supply.

Each buyer's table is net of the reserve, so a unit left unsold counts as 0. Past the buyer's own box, further
units add nothing.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import accumulate

import numpy as np

from polysub.errors import InputError
from polysub.markets.limits import for_want_of_substitutes
from polysub.valuations.box import MAX_ENTRIES, Box, Entries
from polysub.valuations.exact import Exact, ratio
from polysub.valuations.operators import convolve, refuse_large_aggregate
from polysub.valuations.table import Integers, Table

# Adding a buyer to an aggregate takes a step for each pair of a bundle and a part of it.
MAX_PAIRS = 10**9
_INDEX = np.dtype(np.int32)


def refuse_large_supply(supply: Box, boxes: Sequence[Box], bound: int = 0) -> None:
    """Refuse buyers on these ``boxes``, with values up to ``bound``, whose optimum is past the limits."""
    if supply.size > MAX_ENTRIES:
        raise InputError(
            f"the optimum then needs a table of the whole supply, which is limited to {MAX_ENTRIES:,}"
            f" bundles, but {supply.description} make {supply.size:,}"
        )
    if len(boxes) <= 2:
        return
    if max(supply.units) == 1:
        refuse_large_aggregate(sum(supply.units), bound)
        return
    largest = map(max, zip(*(box.units for box in boxes), strict=True))
    pairs = math.prod(
        sum(range(max(n - m, 0) + 1, n + 2)) for n, m in zip(supply.units, largest, strict=True)
    )
    if pairs > MAX_PAIRS:
        raise InputError(
            f"for three or more such buyers the supply is limited to {MAX_PAIRS:,} pairs of a bundle and a"
            f" part of it, but {supply.description} make {pairs:,}"
        )


class Aggregation:
    """Buyers with these ``tables`` on their own ``boxes``, who share a ``supply``."""

    def __init__(self, supply: Box, boxes: Sequence[Box], tables: Sequence[Table]) -> None:
        self._supply, self._boxes = supply, boxes
        self._tables = [
            table
            if box.units == supply.units
            else Entries(table.numerators[self._cut(box)], table.denominator)
            for box, table in zip(boxes, tables, strict=True)
        ]

    def _cut(self, box: Box) -> Integers:
        """For each bundle of the supply, the index in a buyer's box of as much of it as fits."""
        types = zip(self._supply.units, box.units, box.strides, strict=True)
        return box.sums((np.minimum(np.arange(n + 1), own) * stride for n, own, stride in types), _INDEX)

    def allocate(self) -> list[int]:
        """Hand out bundles from the last buyer to the first, each against the aggregate of those before."""
        supply, tables = self._supply, self._tables
        before = [None, *accumulate(tables[1:-1], self._joined, initial=self._disposing(tables[0]))]
        left, held = supply.size - 1, []
        for table, rest, box in reversed(list(zip(tables, before, self._boxes, strict=False))):
            most = map(min, supply.quantities(left), box.units)
            # The largest parts come first, so that a tie leaves nothing unsold.
            steps = (np.arange(n, -1, -1) * stride for n, stride in zip(most, supply.strides, strict=True))
            parts = supply.sums(steps, _INDEX)
            part = int(parts[_total(table, parts, rest, left - parts)[0].argmax()])
            held.append(box.index(supply.quantities(part)))
            left -= part
        return held[::-1]

    def optima_without(self, buyers: Sequence[int]) -> Iterator[Exact]:
        """The optimum without each of these in turn: the best split between those before it and after."""
        tables = list(map(self._disposing, self._tables))
        after = list(self._aggregates(tables[::-1], [len(tables) - 1 - n for n in reversed(buyers)]))
        for first, second in zip(self._aggregates(tables, buyers), reversed(after), strict=True):
            if first and second:
                sums, denominator = _total(first, slice(None), second, slice(None, None, -1))
                yield ratio(int(sums.max()), denominator)
            else:
                yield side[-1] if (side := first or second) else 0

    def _aggregates(self, tables: Sequence[Table], ends: Sequence[int]) -> Iterator[Table | None]:
        """The aggregate of the first so many tables, for each of the increasing ``ends``."""
        together, done = None, 0
        for end in ends:
            for table in tables[done:end]:
                together = self._joined(together, table) if together else table
            done = end
            yield together

    def _disposing(self, table: Table) -> Table:
        """The same buyer, if it may leave units unsold."""
        values = table.numerators.copy()
        self._supply.maximise_below(values)
        return Entries(values, table.denominator)

    def _joined(self, others: Table, own: Table) -> Table:
        """The best of own(y) + others(x − y), for every x. ``others`` is nondecreasing."""
        box = self._supply
        if max(box.units) == 1:  # the parts are many and small, which takes a compiled loop
            with for_want_of_substitutes():
                return convolve(others, own)
        return joined_by_slices(box, others, own)


def joined_by_slices(box: Box, others: Table, own: Table) -> Table:
    """``convolve`` on any box, with a step of NumPy for each part."""
    denominator = math.lcm(others.denominator, own.denominator)
    room = others.bound_over(denominator) + own.bound_over(denominator)
    rest, mine = (table.over(denominator, room) for table in (others, own))
    total, useful = rest.copy(), np.ones(box.size, dtype=bool)
    for axis in range(box.types):  # a part that is worth no more than a smaller one never does better
        values, flags = (box.grid(each).swapaxes(0, axis) for each in (mine, useful))
        flags[1:] &= values[1:] > values[:-1]
    for part in np.flatnonzero(useful).tolist():
        counts = box.quantities(part)
        rests = tuple(slice(n + 1 - count) for n, count in zip(box.units, counts, strict=True))
        wholes = box.grid(total)[tuple(slice(count, None) for count in counts)]
        np.maximum(wholes, box.grid(rest)[rests] + mine[part], out=wholes)
    return Entries(total, denominator)


def _total(
    one: Table, here: Integers | slice, other: Table | None, there: Integers | slice
) -> tuple[Integers, int]:
    """Entries of one table plus those of another, as numerators and their denominator."""
    if other is None:
        return one.numerators[here], one.denominator
    denominator = math.lcm(one.denominator, other.denominator)
    room = one.bound_over(denominator) + other.bound_over(denominator)
    return one.over(denominator, room)[here] + other.over(denominator, room)[there], denominator
