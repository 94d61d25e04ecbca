"""The upper hull of a multi-unit valuation's graph, explored in exact integers and only where asked.

Listing the whole hull takes time at least in proportion to its facets, which can be a hundred times as many
as the bundles. Walking to the facet above one point takes a few steps of the dual simplex method.
"""

from collections.abc import Sequence
from fractions import Fraction
from operator import mul

import numpy as np

from polysub.errors import InputError
from polysub.valuations.box import Box, Entries, quantities_text
from polysub.valuations.exact import Exact, ratio
from polysub.valuations.multiunit.valuation import MultiUnitValuation, checked_multi_unit
from polysub.valuations.table import Integers, integer_type, magnitude

# The work grows with the square of the number of bundles.
MAX_HULL_ENTRIES = 10_000


def refuse_large_hull(box: Box, what: str) -> None:
    if box.size > MAX_HULL_ENTRIES:
        raise InputError(
            f"{what} is limited to boxes of {MAX_HULL_ENTRIES:,} bundles,"
            f" but units {quantities_text(box.units)} make {box.size:,}"
        )


class Hull:
    """A plane that rests on the points (x, height), and can be rolled over their upper hull.

    The points must include every vertex of the hull, with the empty bundle first. The plane always passes
    through n + 1 of them that span a simplex, the ``basis``, and no point is above it.
    """

    def __init__(self, points: Integers, heights: Integers) -> None:
        self._rows = np.column_stack([np.ones(len(points), dtype=np.int64), points])
        self._reach = [int(most) for most in self._rows.max(axis=0)]
        self._heights, self._bound = heights, magnitude(heights)
        types = points.shape[1]
        # Row r of the inverse, times (1, x), is ``_scale`` times the weight of basis[r] in x.
        self._inverse = [[1] + [-1] * types] + [
            [int(column == row) for column in range(types + 1)] for row in range(1, types + 1)
        ]
        self._scale, self.basis, self._resting = 1, [0] * (types + 1), [0] * (types + 1)
        # Tilt the plane along one axis at a time, until it rests on the points without the later types.
        for row in range(1, types + 1):
            self._pivot(row, np.where(points[:, row:].any(axis=1), 0, self._times(self._inverse[row])))

    @classmethod
    def of(cls, valuation: MultiUnitValuation) -> "Hull":
        """The hull of a valuation's numerators, on the bundles that may be vertices."""
        points = valuation.box.points()
        alone = best_pairs(valuation, points)[2]
        return cls(points[alone], valuation.values.numerators[alone])

    def touching(self) -> Integers:
        """The points on the plane."""
        found: Integers = self._rows[self.slacks()[0] == 0, 1:]
        return found

    def roll_to(self, total: Sequence[int], count: int = 1) -> Exact:
        """Rest the plane above the point ``total``/``count`` of the box. Return ``count`` times its height.

        Leaving and entering by the least index, which is Bland's rule, rules out cycling.
        """
        target = (count, *total)
        while behind := [row for row, line in enumerate(self._inverse) if _dot(line, target) < 0]:
            row = min(behind, key=self.basis.__getitem__)
            self._pivot(row, -self._times(self._inverse[row]))
        return ratio(_dot(self._plane(), target), self._scale)

    def slopes(self) -> list[Fraction]:
        """The prices at which the points on the plane are demanded."""
        return [Fraction(slope, self._scale) for slope in self._plane()[1:]]

    def slacks(self) -> tuple[Integers, int]:
        """How far each point is below the plane: numerators, and their denominator."""
        room = self._scale * (self._bound + 1)
        above = self._times(self._plane(), room)
        return above - self._heights.astype(above.dtype) * self._scale, self._scale

    def _plane(self) -> list[int]:
        return [_dot(self._resting, column) for column in zip(*self._inverse, strict=True)]

    def _times(self, line: Sequence[int], room: int = 0) -> Integers:
        """line·(1, x) for every point, in a type with so much ``room`` left."""
        kind = np.promote_types(integer_type(_dot(list(map(abs, line)), self._reach) + room), np.int64)
        product: Integers = self._rows @ np.array(line, dtype=kind)
        return product

    def _pivot(self, row: int, rates: Integers) -> None:
        """Replace basis[row] by the first point that the plane meets, as it nears each at its rate."""
        point = least_ratio(self.slacks()[0], rates)
        entering = self._rows[point].tolist()
        weights = [_dot(line, entering) for line in self._inverse]
        scale, sign = abs(weights[row]), 1 if weights[row] > 0 else -1
        pivot = [sign * entry for entry in self._inverse[row]]
        self._inverse = [
            [
                (scale * entry - weight * other) // self._scale
                for entry, other in zip(line, pivot, strict=True)
            ]
            for line, weight in zip(self._inverse, weights, strict=True)
        ]
        self._inverse[row], self._scale = pivot, scale
        self.basis[row], self._resting[row] = point, int(self._heights[point])


def best_pairs(valuation: MultiUnitValuation, points: Integers) -> tuple[Integers, Integers, Integers]:
    """The two ends of each pair that may be an edge, and for each bundle whether it may be a vertex.

    Of the pairs with one sum, an edge has the most value, and any pair that ties with it lies between its
    ends. So does a vertex, paired with itself. Pairs are met from the outside in.
    """
    doubled = Box(tuple(2 * n for n in valuation.units))
    code, bound = points @ np.array(doubled.strides), 2 * valuation.values.bound + 1
    v = valuation.values.numerators.astype(integer_type(bound))
    best = np.full(doubled.size, -bound, dtype=v.dtype)
    first, second = np.full((2, doubled.size), -1)  # the lower ends of the first two best pairs
    for x in range(len(v)):
        sums, worth = code[x:] + code[x], v[x:] + v[x]
        so_far = best[sums]
        tied = sums[worth == so_far]
        second[tied[second[tied] < 0]] = x
        better = worth > so_far
        sums = sums[better]
        best[sums], first[sums], second[sums] = worth[better], x, -1
    upper = np.searchsorted(code, np.arange(doubled.size) - code[first])
    on_line = (second < 0) | parallel(points[second] - points[first], points[upper] - points[first])
    return first[on_line], upper[on_line], first[2 * code] == np.arange(len(v))


def parallel(one: Integers, other: Integers) -> Integers:
    """Row by row, whether two vectors lie on one line: equality in Cauchy–Schwarz. It stays below 2^63."""
    same: Integers = (one * other).sum(axis=-1) ** 2 == (one**2).sum(axis=-1) * (other**2).sum(axis=-1)
    return same


def least_ratio(above: Integers, below: Integers) -> int:
    """The first index with the least above/below, among those where ``below`` is positive."""
    found = np.flatnonzero(below > 0)
    floors = above[found] // below[found]
    found = found[floors == floors.min()]
    rests = above[found] % below[found]
    if len(found) == 1 or not rests.all():
        return int(found[rests.argmin()])
    return int(min(found, key=lambda index: Fraction(int(above[index]), int(below[index]))))


def _dot(one: Sequence[int], other: Sequence[int]) -> int:
    return int(sum(map(mul, one, other)))


def concave_envelope(valuation: MultiUnitValuation) -> MultiUnitValuation:
    """The least concave function that is nowhere below a valuation, on the same bundles.

    It has the same indirect utility, and every bundle is demanded at some prices.

    >>> concave_envelope(MultiUnitValuation.from_values([2], [0, 0, 3])).values
    (0, Fraction(3, 2), 3)
    """
    box, table = checked_multi_unit(valuation).box, valuation.values
    refuse_large_hull(box, "the concave envelope")
    hull = Hull.of(valuation)
    heights = [Fraction(hull.roll_to(point), table.denominator) for point in box.points().tolist()]
    return MultiUnitValuation(box.units, Entries.of(heights), valuation.names)
