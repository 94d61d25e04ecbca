"""Weak substitutes: no edge of the upper hull may move two types the same way.

Most pairs of bundles are ruled out as edges by another pair with the same sum, and most of the others by the
``hull`` above their midpoint. cdd settles the rest. docs/proofs/weak-substitutes.md has the proofs.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from itertools import count

import numpy as np

from polysub.runtime import cdd_backend
from polysub.valuations.box import Quantities, quantities_text
from polysub.valuations.bundles import good_text
from polysub.valuations.exact import Exact, exact, over_common_denominator, ratio
from polysub.valuations.multiunit.hull import Hull, best_pairs, least_ratio, parallel, refuse_large_hull
from polysub.valuations.multiunit.valuation import MultiUnitValuation
from polysub.valuations.table import Integers


@dataclass(frozen=True)
class DemandFall:
    """Prices p ≤ q, one per type, that break the definition of weak substitutes.

    The only bundle demanded at p is ``at_p``, and the only one at q is ``at_q``. Only the price of the type
    ``raised`` differs, yet the demand for the type ``fallen`` is less at q. Types are numbered from 1.
    """

    p: tuple[Exact, ...]
    q: tuple[Exact, ...]
    at_p: Quantities
    at_q: Quantities
    raised: int
    fallen: int

    def describe(self, names: tuple[str, ...] | None = None) -> str:
        """What happens to the demand."""
        raised, fallen = (good_text(k, names) if names else f"type {k}" for k in (self.raised, self.fallen))
        return (
            f"only {quantities_text(self.at_p)} is demanded at prices p, and only"
            f" {quantities_text(self.at_q)} at q, so a dearer {raised} lowers the demand for {fallen}"
        )


def demand_fall(valuation: MultiUnitValuation, nondecreasing: bool) -> DemandFall | None:
    """The evidence against weak substitutes, or None. For a nondecreasing valuation no price is negative."""
    refuse_large_hull(valuation.box, "the test for weak substitutes")
    prices = next(_complementary_edges(valuation), None)
    return None if prices is None else _across_edge(valuation, prices, nondecreasing)


def _complementary_edges(valuation: MultiUnitValuation) -> Iterator[list[Fraction]]:
    """For each edge whose direction has two entries of one sign, prices at which just it is demanded."""
    table, points = valuation.values, valuation.box.points()
    lower, upper, alone = best_pairs(valuation, points)
    steps = points[upper] - points[lower]
    suspect = alone[lower] & alone[upper] & (((steps > 0).sum(axis=1) > 1) | ((steps < 0).sum(axis=1) > 1))
    if not suspect.any():
        return
    lower, upper = (np.cumsum(alone)[ends[suspect]] - 1 for ends in (lower, upper))
    points, heights = points[alone], table.numerators[alone]
    hull = Hull(points, heights)

    @cache
    def may_be_vertex(end: int) -> bool:
        hull.roll_to(points[end].tolist())
        return end in hull.basis  # a vertex is no mixture of other points on the plane

    for x, y in zip(lower.tolist(), upper.tolist(), strict=True):
        if (
            may_be_vertex(x)
            and may_be_vertex(y)
            and hull.roll_to((points[x] + points[y]).tolist(), 2) == int(heights[x]) + int(heights[y])
            and (prices := _exposing_prices(hull, points - points[x], y))
        ):
            yield [price / table.denominator for price in prices]


def _exposing_prices(hull: Hull, offsets: Integers, end: int) -> list[Fraction] | None:
    """If the facet under the plane has an edge from offset 0 towards ``end``, prices that demand just it.

    cdd looks for a tilt c of the plane that is 0 along that line, and negative on the rest of the facet.
    """
    slacks, scale = hull.slacks()
    line, facet = offsets[end], offsets[slacks == 0]
    rows = [(0, *(-offset).tolist(), -1) for offset in facet[~parallel(facet, line)]]
    rows += [(0, *line.tolist(), 0), (0, *(-line).tolist(), 0), (1, *[0] * len(line), -1)]
    margin, solution = cdd_backend.maximize([0] * len(line) + [1], rows)
    if not margin:
        return None
    tilt = over_common_denominator(solution[:-1])[0]
    gains = offsets @ np.array(tilt, dtype=object)
    step = Fraction(1)
    if (gains > 0).any():  # go half of the way to the first bundle that would overtake the edge
        rival = least_ratio(slacks, gains)
        step = Fraction(int(slacks[rival]), 2 * scale * gains[rival])
    return [slope - step * entry for slope, entry in zip(hull.slopes(), tilt, strict=True)]


def _across_edge(valuation: MultiUnitValuation, prices: list[Fraction], nondecreasing: bool) -> DemandFall:
    """Prices on either side of an edge, rounded to the first of the grids 1, 1/10, 1/100, … that serves.

    Every grid that is fine enough does, since near ``prices`` only the ends of the edge are demanded.
    """
    box, demanded = valuation.box, valuation.demanded(prices)
    ends = demanded[0], demanded[-1]
    step = [b - a for a, b in zip(*map(box.quantities, ends), strict=True)]
    sign = 1 if sum(entry > 0 for entry in step) > 1 else -1
    i, j = [k for k, entry in enumerate(step) if sign * entry > 0][:2]
    gain = valuation.values[ends[1]] - valuation.values[ends[0]]
    for places in count():
        grid = 10**places
        near = [ratio(round(price * grid), grid) for price in prices]
        if nondecreasing:  # a price ≤ 0 may be raised to a tiny one, and these break every tie
            near = [
                ratio(stride, grid**2) if price <= 0 else rounded
                for price, rounded, stride in zip(prices, near, box.strides, strict=True)
            ]
        tie = Fraction(gain - sum(step[k] * near[k] for k in range(box.types) if k != i), step[i])
        p, q = (
            (*near[:i], exact(Fraction(price, grid)), *near[i + 1 :])
            for price in (math.ceil(tie * grid) - 1, math.floor(tie * grid) + 1)
        )
        before, after = valuation.demanded(p), valuation.demanded(q)
        at_p, at_q = box.quantities(before[0]), box.quantities(after[0])
        if len(before) == len(after) == 1 and at_q[j] < at_p[j] and not (nondecreasing and p[i] < 0):
            break
    return DemandFall(p, q, at_p, at_q, i + 1, j + 1)
