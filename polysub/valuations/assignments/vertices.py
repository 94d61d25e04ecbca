"""The prices that a substitute valuation's demand pins down, and a walk through all of them.

They are the vertices of {(p, u): u + p·A ≥ v(A) for all A}. Each row of a would-be matrix takes one *option*:
a good, or nothing. A *group* of options is a bit mask, with bit K for nothing. Its *rank* is the most that a
demanded bundle takes from it, where a bundle of L goods takes nothing K − L times.
See docs/proofs/assignments.md.
"""

from collections.abc import Iterator
from functools import cache, cached_property
from typing import TypeAlias

import numpy as np

from polysub.valuations.table import Integers, bundle_sizes, halves, integer_type, subset_sums
from polysub.valuations.valuation import Valuation

# Numerators over the valuation's denominator.
Prices: TypeAlias = tuple[int, ...]

_sizes = cache(bundle_sizes)


class Vertex:
    """One vertex, and the matroid of its demanded bundles."""

    def __init__(self, values: Integers, prices: Prices) -> None:
        self.prices, self.goods = prices, len(prices)
        payoffs = values - subset_sums(prices, values.dtype)
        self.loss: Integers = payoffs.max() - payoffs

    @cached_property
    def rank(self) -> Integers:
        """The rank of every group."""
        demanded, sizes = self.loss == 0, _sizes(self.goods)
        inside = np.concatenate([demanded, demanded[::-1]])  # a demanded bundle, or the complement of one
        for bit in range(self.goods):
            without, with_good = halves(inside, bit)
            without |= with_good
        most = inside * np.concatenate([sizes, sizes])
        for bit in range(self.goods):
            without, with_good = halves(most, bit)
            np.maximum(with_good, without, out=with_good)
        taken, left = np.split(most, 2)
        return np.concatenate([taken, sizes + left[::-1]])

    @cached_property
    def shunning(self) -> dict[int, int]:
        """β on the cyclic flats, from the largest down: how many rows shun just that flat."""
        kept = np.ones(len(self.rank), bool)
        for bit in range(self.goods + 1):
            (without, with_option), (lower, upper) = halves(self.rank, bit), halves(kept, bit)
            rises = with_option > without
            lower &= rises
            if bit < self.goods:  # nothing is never in short supply
                upper &= ~rises
        found: dict[int, int] = {}
        for flat in np.flatnonzero(kept)[::-1].tolist():
            above = sum(rows for larger, rows in found.items() if larger & flat == flat)
            found[flat] = self._corank(flat) - above
        return found

    def _corank(self, group: int) -> int:
        return self.goods - int(self.rank[group])

    def neighbours(self) -> Iterator[Prices]:
        """The far end of each bounded edge. Along an edge one group of options gets cheaper."""
        corank = {flat: self._corank(flat) for flat in self.shunning}
        everything = max(corank)
        for flat in corank.keys() - {0, everything}:
            # A facet of the demand set is a cyclic flat with a connected restriction and contraction.
            if not any(
                corank[part] + corank[rest] == corank[flat] + (self.goods if part < flat else 0)
                for part in corank
                if part not in (0, flat, everything) and part & flat in (part, flat)
                if (rest := flat ^ part if part < flat else everything ^ part | flat) in corank
            ):
                yield self._end_of(flat)

    def _end_of(self, group: int) -> Prices:
        """By the exchange property, a bundle that takes just one more from the group catches up first."""
        sizes = _sizes(self.goods)
        taken = sizes[np.arange(len(sizes)) & group]
        nothing = group >> self.goods
        gain = (taken + (self.goods - sizes) if nothing else taken) - self.rank[group]
        step = int(self.loss[gain == 1].min())
        return tuple(price + step * (nothing - (group >> bit & 1)) for bit, price in enumerate(self.prices))


def walk(valuation: Valuation) -> Iterator[Vertex]:
    """Every vertex of a nondecreasing substitute valuation, once, from the prices v({k}) outwards."""
    table, goods = valuation.values, valuation.goods
    values = table.numerators.astype(integer_type(2 * (goods + 1) * table.bound))  # 0 ≤ p ≤ the bound
    found = [tuple(int(values[1 << bit]) for bit in range(goods))]
    seen = set(found)
    for prices in found:
        yield (vertex := Vertex(values, prices))
        new = sorted(set(vertex.neighbours()) - seen)
        seen.update(new)
        found += new
