"""The paper's wording of weak substitutes, which asks more than ``weak`` does where several bundles tie.

In a weak substitute, only a demanded bundle that is no vertex of the upper hull can break the wording. So the
search visits the facets that hold such a bundle. docs/proofs/weak-substitutes.md has the proofs.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import count

import numpy as np

from polysub.runtime import cdd_backend
from polysub.valuations.box import Quantities, quantities_text
from polysub.valuations.bundles import good_text
from polysub.valuations.exact import Exact, exact, over_common_denominator, ratio
from polysub.valuations.multiunit.hull import Hull, least_ratio
from polysub.valuations.multiunit.valuation import MultiUnitValuation
from polysub.valuations.table import Integers, integer_type, magnitude

Slopes = list[Fraction]


@dataclass(frozen=True)
class DemandTie:
    """Prices p ≤ q, one per type, that break the paper's wording of weak substitutes.

    ``bundle`` is among those demanded at p. Only the price of the type ``raised``, numbered from 1, is higher
    at q. Yet every bundle demanded at q has fewer units of some other type.
    """

    p: tuple[Exact, ...]
    q: tuple[Exact, ...]
    bundle: Quantities
    raised: int

    def describe(self, names: tuple[str, ...] | None = None) -> str:
        """What happens to the demand."""
        raised = good_text(self.raised, names) if names else f"type {self.raised}"
        return (
            f"{quantities_text(self.bundle)} is demanded at prices p, and after {raised} gets dearer"
            " no bundle demanded at q keeps its units of the other types"
        )

    def holds_for(self, valuation: MultiUnitValuation) -> bool:
        """Recheck it from the values alone, without the search that found it."""
        box = valuation.box
        if not len(self.p) == len(self.q) == box.types:
            return False
        moves = {k: q - p for k, (p, q) in enumerate(zip(self.p, self.q, strict=True), 1) if p != q}
        before, after = (map(box.quantities, valuation.demanded(each)) for each in (self.p, self.q))
        return (
            list(moves) == [self.raised]
            and moves[self.raised] > 0
            and self.bundle in before
            and all(any(x[k] < n for k, n in enumerate(self.bundle) if k + 1 != self.raised) for x in after)
        )


def demand_tie(valuation: MultiUnitValuation, nondecreasing: bool) -> DemandTie | None:
    """For a weak substitute, the evidence against the paper's wording, or None.

    For a nondecreasing valuation no price is negative.
    """
    found = next(_Facets(valuation).failures(), None)
    if found is None:
        return None
    slopes, bundle, i = found
    prices = (slope / valuation.values.denominator for slope in slopes)
    p = tuple(exact(max(price, 0) if nondecreasing else price) for price in prices)
    # Every rise that is small enough serves, so take the first of the grids 1, 1/10, 1/100, … that does.
    rises = (ratio(math.floor(p[i] * 10**places) + 1, 10**places) for places in count())
    ties = (DemandTie(p, (*p[:i], price, *p[i + 1 :]), bundle, i + 1) for price in rises)
    return next(tie for tie in ties if tie.holds_for(valuation))


class _Facets:
    """The facets of the upper hull. Their own facets are *sides*, each a row (b, a) with b + a·x ≥ 0."""

    def __init__(self, valuation: MultiUnitValuation) -> None:
        self._points, self._heights = valuation.box.points(), valuation.values.numerators
        self._units, self._bound = valuation.units, magnitude(self._heights)
        self._rows = np.column_stack([np.ones(len(self._points), np.int64), self._points])
        self._hull = Hull.of(valuation)
        self._cleared: dict[bytes, Integers] = {}  # by a facet's shape, the sides that hold a non-vertex

    def failures(self) -> Iterator[tuple[Slopes, Quantities, int]]:
        """Prices, a bundle demanded at them, and a type whose price cannot rise without breaking the wording.

        The facets that hold one bundle are connected through the sides that hold it.
        """
        hull, seen = self._hull, np.zeros(len(self._points), np.bool_)
        visited = set()
        for start, point in enumerate(self._points.tolist()):
            if seen[start] or hull.roll_to(point) != int(self._heights[start]):
                continue
            facet = hull.touching()
            if ((point == facet.min(axis=0)) | (point == facet.max(axis=0))).all():
                continue  # a corner of the box around a facet is a vertex
            waiting = [hull.slopes()]
            while waiting:
                slopes = waiting.pop()
                if tuple(slopes) in visited:
                    continue
                visited.add(tuple(slopes))
                slacks, scale = self._slacks(slopes)
                facet, seen = self._points[slacks == 0], seen | (slacks == 0)
                shape = facet - facet[0]
                if (key := shape.tobytes()) not in self._cleared:
                    sides, off = _sides(shape)
                    inner = _non_vertices(off)
                    for x, i, kept in _stranded(shape, off, inner):
                        tilt = _moved(sides[kept].sum(axis=0), facet[0])
                        reach = self._reach(slacks, scale, tilt)
                        step = Fraction(1) if reach is None else reach / 2
                        yield _tilted(slopes, step, tilt), tuple(facet[x].tolist()), i
                    self._cleared[key] = sides[~off[inner].all(axis=0)]
                for side in (_moved(side, facet[0]) for side in self._cleared[key]):
                    if (reach := self._reach(slacks, scale, side)) is not None:
                        waiting.append(_tilted(slopes, reach, side))

    def _times(self, row: list[int], room: int = 0) -> Integers:
        """row·(1, x) for every bundle x, in a type with so much ``room`` left."""
        bound = room + sum(abs(entry) * most for entry, most in zip(row, (1, *self._units), strict=True))
        product: Integers = self._rows @ np.array(row, np.promote_types(integer_type(bound), np.int64))
        return product

    def _slacks(self, slopes: Slopes) -> tuple[Integers, int]:
        """How far each bundle's payoff is below the best: numerators, and their denominator."""
        whole, scale = over_common_denominator(slopes)
        dearest = sum(abs(price) * most for price, most in zip(whole, self._units, strict=True))
        costs = self._times([0, *whole], dearest + 2 * scale * (self._bound + 1))
        losses = costs - self._heights.astype(costs.dtype) * scale
        return losses - losses.min(), scale

    def _reach(self, slacks: Integers, scale: int, tilt: list[int]) -> Fraction | None:
        """How far the plane can tilt until it meets another bundle, or None if it never does."""
        gains = -self._times(tilt)
        if not (gains > 0).any():
            return None
        rival = least_ratio(slacks, gains)
        return Fraction(int(slacks[rival]), scale * int(gains[rival]))


def _moved(side: Integers, origin: Integers) -> list[int]:
    """A side of a shape, as that of the facet which starts at ``origin``."""
    return [int(side[0] - side[1:] @ origin.astype(object)), *side[1:].tolist()]


def _tilted(slopes: Slopes, step: Fraction, tilt: list[int]) -> Slopes:
    return [slope + step * entry for slope, entry in zip(slopes, tilt[1:], strict=True)]


def _sides(shape: Integers) -> tuple[Integers, Integers]:
    """A facet's sides, by cdd, and for each bundle and side whether the bundle lies off it."""
    points = set(map(tuple, shape.tolist()))

    def is_midway(x: Quantities) -> bool:
        return any({(*x[:k], n + d, *x[k + 1 :]) for d in (-1, 1)} <= points for k, n in enumerate(x))

    rows = [(0, 1, *x) for x in sorted(points) if not is_midway(x)]
    rays = cdd_backend.generators(rows, shape.shape[1] + 1).rays
    sides = np.array([over_common_denominator(ray)[0] for ray in rays], object)
    return sides, sides[:, 0] + shape @ sides[:, 1:].T != 0


def _non_vertices(off: Integers) -> Integers:
    """For each bundle of a facet, whether another lies on every side that it lies on."""
    kinds, kind_of, counts = np.unique(off, axis=0, return_inverse=True, return_counts=True)
    inner: Integers = (counts @ ~(kinds @ ~kinds.T) > 1)[kind_of.ravel()]
    return inner


def _stranded(shape: Integers, off: Integers, inner: Integers) -> Iterator[tuple[int, int, Integers]]:
    """Each bundle x and type i, with the sides that cut out a face in which x cannot give up units of i.

    Such a face has a vertex with less of i than x, but no bundle that also keeps x's other units. The least
    face through x and a vertex lies on just the sides that hold both.
    """
    for x in np.flatnonzero(inner).tolist():
        fewer, through = shape < shape[x], ~off[x]
        steps = fewer.sum(axis=1) == 1
        for i in range(shape.shape[1]):
            faces = ~off[fewer[:, i] & ~inner] & through
            served = (~(off[steps & fewer[:, i]] @ faces.T)).any(axis=0)
            if not served.all():
                yield x, i, min(faces[~served], key=np.sum)
