"""The exchange axiom between two levels, relation by relation: quick where the bundles are few."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from polysub.errors import InputError
from polysub.runtime.progress import Progress
from polysub.valuations.table import Integers, integer_type

# Terms in the relations between two levels. One on big integers counts as a hundred.
MAX_TERMS = 10**11
MAX_NEIGHBOURS = 1 << 26
MAX_CELLS = 1 << 28
_BIG_TERM = 100
_BLOCK = 1 << 16


@dataclass(frozen=True)
class Cost:
    """What the relations between two levels need."""

    neighbours: int
    terms: int
    cells: int

    @classmethod
    def bounds(
        cls, goods: int, lower: int, upper: int, counts: tuple[int, int], big: bool
    ) -> tuple["Cost", "Cost"]:
        """The least and the most, from the numbers of bundles alone."""
        neighbours = counts[0] * lower, counts[1] * (goods - upper)
        sizes, widths = (lower - 1, upper + 1), (min(goods - lower + 1, counts[0]), min(upper + 1, counts[1]))
        most = [min(n, math.comb(goods, size)) for n, size in zip(neighbours, sizes, strict=True)]
        least = [-(-n // width) for n, width in zip(neighbours, widths, strict=True)]
        # A side's centres times its width is at least its neighbours, and either side may be the narrow one.
        weight = _BIG_TERM if big else 1
        fewest = min(neighbours[0] * least[1], neighbours[1] * least[0]) * weight
        return (
            cls(sum(neighbours), fewest, min(least) * goods),
            cls(sum(neighbours), math.prod(most) * min(widths) * weight, max(most) * goods),
        )

    @property
    def excess(self) -> str | None:
        """The first limit that it passes, in words."""
        limits = {"neighbours of bundles": MAX_NEIGHBOURS, "terms": MAX_TERMS, "values in a table": MAX_CELLS}
        needs = zip(limits.items(), (self.neighbours, self.terms, self.cells), strict=True)
        return next(
            (f"{n:,} {what}, where the limit is {most:,}" for (what, most), n in needs if n > most), None
        )


@dataclass(frozen=True)
class _Stars:
    """The sets one good away from a level, as ``centres``, and the feasible bundles around each.

    Entry n says that changing ``bits[n]`` in ``centres[owners[n]]`` gives a bundle of height ``heights[n]``.
    """

    centres: Integers
    owners: Integers
    bits: Integers
    heights: Integers

    @classmethod
    def of(cls, bundles: Integers, heights: Integers, goods: int, adding: bool) -> "_Stars":
        found = [np.flatnonzero((bundles >> bit & 1 == 0) == adding) for bit in range(goods)]
        near = np.concatenate([bundles[own] ^ 1 << bit for bit, own in enumerate(found)])
        centres, owners = np.unique(near, return_inverse=True)
        bits = np.repeat(np.arange(goods, dtype=np.int16), list(map(len, found)))
        return cls(centres, owners, bits, heights[np.concatenate(found)])

    @property
    def width(self) -> int:
        return int(np.bincount(self.owners).max())

    def by_good(self, goods: int, absent: int) -> Integers:
        """The heights, with a row for each good and a column for each centre."""
        matrix = np.full((goods, len(self.centres)), absent, dtype=self.heights.dtype)
        matrix[self.bits, self.owners] = self.heights
        return matrix

    def packed(self, absent: int) -> tuple[Integers, Integers]:
        """The bits and the heights, each with a row for each centre, padded to ``width``."""
        order = np.argsort(self.owners, kind="stable")
        rows = self.owners[order]
        columns = np.arange(len(rows)) - np.searchsorted(rows, rows)
        bits = np.zeros((len(self.centres), self.width), dtype=np.int16)
        heights = np.full(bits.shape, absent, dtype=self.heights.dtype)
        bits[rows, columns], heights[rows, columns] = self.bits[order], self.heights[order]
        return bits, heights


def relation_failures(
    low: tuple[Integers, Integers], high: tuple[Integers, Integers], goods: int, progress: Progress
) -> Iterator[tuple[int, int, int]]:
    """Bundles X and Y of two levels, given as bundles and heights, and a good i that cannot leave X.

    For each I one smaller than the lower level and J one larger than the upper, the largest of the finite
    v(I + i) + v(J − i) must be tied. If it is not, then i cannot leave I + i for J − i.
    """
    absent = -max(int(low[1].max()), int(high[1].max())) - 1  # makes any sum negative
    kind = integer_type(-2 * absent)
    small = _Stars.of(low[0], low[1].astype(kind), goods, adding=False)
    large = _Stars.of(high[0], high[1].astype(kind), goods, adding=True)
    narrow, wide = (small, large) if small.width < large.width else (large, small)
    terms = len(narrow.centres) * narrow.width * len(wide.centres) * (_BIG_TERM if kind.hasobject else 1)
    if excess := Cost(0, terms, len(wide.centres) * goods).excess:
        raise InputError(f"the exchange test needs {excess}")
    matrix, (bits, own) = wide.by_good(goods, absent), narrow.packed(absent)
    step = max(1, _BLOCK // len(wide.centres))
    for start in range(0, len(bits), step):
        if not start // step % 256:
            progress("relations", start, len(bits))
        block = slice(start, start + step)
        for row, column in _untied(matrix, bits[block], own[block])[:1].tolist():
            row += start
            bit = int(bits[row, np.argmax(matrix[bits[row], column] + own[row])])
            ends = sorted((int(narrow.centres[row]), int(wide.centres[column])), key=int.bit_count)
            yield ends[0] ^ 1 << bit, ends[1] ^ 1 << bit, bit + 1


def _untied(matrix: Integers, bits: Integers, own: Integers) -> Integers:
    """The pairs of centres, as a row of ``bits`` and a column of ``matrix``, whose best sum stands alone."""
    best = np.full((len(bits), matrix.shape[1]), -1, dtype=matrix.dtype)
    second = best.copy()
    for n in range(bits.shape[1]):
        sums = matrix[bits[:, n]]
        sums += own[:, n, None]
        np.maximum(second, np.minimum(best, sums), out=second)
        np.maximum(best, sums, out=best)
    alone = best > second
    return np.argwhere(alone) if alone.any() else np.empty((0, 2), dtype=np.int64)
