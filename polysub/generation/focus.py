"""A head start for the sweeps of a large level.

A few low values drag a whole level down, a little in each sweep. Nearly all of that fall shows in the
conditions among the bundles within two swaps of them. So those are imposed until they rest, and then one
sweep of the level spreads the result. Every step is one of the paper's updates, so no result can change.
"""

from functools import cache
from itertools import combinations
from math import comb

import numpy as np

from polysub.generation import loops
from polysub.generation.loops import PLACES
from polysub.generation.work import NO_CHOICES, Sweeper, Work
from polysub.runtime.kernels import Cells, cells, integers_of
from polysub.valuations.bundles import members
from polysub.valuations.checks.loops import ANY_BUNDLE
from polysub.valuations.table import Integers

_SWEEPS_PER_GOOD = 8
_SHARES = 4  # a level is dealt into so many, and the low values of each are taken
_SHIFT = 32


class Focus:
    """The neighbourhoods of the low values among some ``bundles`` of one size."""

    def __init__(self, work: Work, bundles: Integers) -> None:
        self._work, self._bundles = work, bundles
        self._start = integers_of(work.v)[bundles]
        self._visited: set[int] = set()

    def settle(self) -> None:
        """Sweep around the low values, unless they are many or have all had their turn."""
        work, centres = self._work, self._centres()
        if centres <= self._visited:
            return
        self._visited |= centres
        tops = [centre ^ _changes(centre, work.goods, lost) for centre in centres for lost in (0, 1)]
        # Where T lacks two goods of a centre, only the triple of its three new goods stays within two swaps.
        outer = ((centre, _changes(centre, work.goods, 2)) for centre in centres)
        triples = [centre ^ changes | (changes & ~centre) << _SHIFT for centre, changes in outer]
        near = Sweeper(work, loops.sweep, [[np.concatenate(tops)]])
        far = Sweeper(work, _sweep_triples, [[np.concatenate(triples)]])
        for _ in range(_SWEEPS_PER_GOOD * work.goods):
            if not near.sweep(bytearray(), NO_CHOICES, *work.shape) + far.sweep():
                break

    def _centres(self) -> set[int]:
        """At first, where each good adds least. After a sweep, the values that have not fallen, if few."""
        work, bundles = self._work, self._bundles
        if self._visited:
            unmoved = bundles[integers_of(work.v)[bundles] == self._start]
            return set(unmoved.tolist()) if len(unmoved) <= 2 * work.goods else set()
        lowest = cells(np.zeros(_SHARES * PLACES, np.int64), work.compiled)
        work.run(_find_lowest, [bundles], lowest, threaded=False)
        return set(map(int, lowest)) - {0}


def _changes(centre: int, goods: int, lost: int) -> Integers:
    """Every way to drop so many goods of a bundle and to add one more than that, as the goods that change."""

    def subsets(bundle: int, size: int) -> Integers:
        bits = np.array([1 << good - 1 for good in members(bundle)], np.int64)
        return np.asarray(bits[_choices(len(bits), size)].sum(axis=1))

    changes = np.bitwise_or.outer(subsets(centre, lost), subsets((1 << goods) - 1 ^ centre, lost + 1))
    return np.asarray(changes.ravel())


@cache
def _choices(count: int, size: int) -> Integers:
    return np.array(list(combinations(range(count), size)), np.intp).reshape(comb(count, size), size)


def _find_lowest(v: Cells, floor: int, bundles: Cells, lowest: Cells) -> int:
    """For each share of the bundles and each good, find the first bundle to which that good adds least."""
    least = [0] * len(lowest)
    for position in range(len(bundles)):
        rest = top = bundles[position] & ANY_BUNDLE
        while rest:
            k = rest & -rest
            rest &= rest - 1
            added, place = v[top] - v[(top ^ k) & ANY_BUNDLE], position % _SHARES * PLACES + k % PLACES
            if added < least[place] or not lowest[place]:
                lowest[place], least[place] = top, added
    return 0


def _sweep_triples(v: Cells, floor: int, triples: Cells) -> int:
    """Impose S3 on single triples. Each is its largest bundle, with its three goods in the high bits."""
    lowered = 0
    for triple in triples:
        top, three = triple & ANY_BUNDLE, triple >> _SHIFT & ANY_BUNDLE
        i = three & -three
        j = (three ^ i) & -(three ^ i)
        k = three ^ i ^ j
        x, y, z = v[top ^ i] + v[top ^ j ^ k], v[top ^ j] + v[top ^ i ^ k], v[top ^ k] + v[top ^ i ^ j]
        excess = max(x, y, z) - max(min(x, y), min(max(x, y), z))
        if excess:
            below = top ^ (i if x > max(y, z) else j if y > z else k)
            if v[below] - excess < floor:
                return loops.OVERFLOW
            v[below] -= excess
            lowered += 1
    return lowered
