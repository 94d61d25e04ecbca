"""Valuated matroids and their flags, by the exchange axiom. docs/guide/valuations.md has the definitions."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import groupby, pairwise

import numpy as np

from polysub.errors import InputError
from polysub.runtime.progress import Progress
from polysub.valuations.partial.concavity import concavity_failure
from polysub.valuations.partial.exchange import ExchangeVerdict, failing_exchange
from polysub.valuations.partial.orders import count_of_bundles
from polysub.valuations.partial.valuation import PartialValuation, as_partial, heights_of, part_of
from polysub.valuations.table import MAX_GOODS, Integers, integer_type
from polysub.valuations.valuation import Valuation

# Terms in the relations between two levels. One on big integers counts as a hundred.
MAX_TERMS = 10**11
_BIG_TERM = 100
_MAX_ENTRIES = 1 << 26
_BLOCK = 1 << 16

_Failure = tuple[int, int, int]  # the bundles X and Y, and the good i


def check_flag(
    function: PartialValuation | Valuation,
    levels: int | Iterable[int] | None = None,
    *,
    progress: Progress | None = None,
) -> ExchangeVerdict:
    """Test whether each level is a valuated matroid, and each is a quotient of the next.

    ``levels`` picks the sizes, which by default are all that have a feasible bundle. For one level on which
    every bundle is feasible, this is the paper's F4.

    >>> plucker = [4, 7, 6, 6, 5, 3]
    >>> bool(check_flag(PartialValuation.from_values(plucker, 4, levels=2)))
    True
    >>> check_flag(PartialValuation.from_values(plucker, 4, levels=2, convention="min")).exchange.gap
    5
    """
    flag = as_partial(function).on_levels(levels)
    found = next(_failures(flag, progress), None)
    return ExchangeVerdict(found and failing_exchange(flag, *found, alone=False))


def _failures(flag: PartialValuation, progress: Progress | None) -> Iterator[_Failure]:
    runs = [[level for _, level in run] for _, run in groupby(enumerate(flag.levels), lambda p: p[1] - p[0])]
    for run in runs:
        part = flag.on_levels(run)
        if _table_is_quicker(part, run):
            if not (suspect := _failure_on_table(part)):
                continue
            # The bundles between two that fail are few as a rule, and hold a failure of the flag's own axiom.
            common, either = suspect[0] & suspect[1], suspect[0] | suspect[1]
            between = (part.bundles & common == common) & (part.bundles | either == either)
            yield from _failures_on_run(part_of(part, between), progress)
        yield from _failures_on_run(part, progress)
    for below, above in pairwise(runs):
        yield from _failures_between(flag, below[-1], above[0], progress)


def _table_is_quicker(part: PartialValuation, run: list[int]) -> bool:
    largest = min(len(part.bundles), max(count_of_bundles(part.goods, [level]) for level in run))
    return part.goods <= MAX_GOODS and len(run) * largest**2 > 64 << part.goods


def _failure_on_table(part: PartialValuation) -> _Failure | None:
    """With a steeply concave function of the size added, M♮-concavity implies the axiom of a flag."""
    heights, sizes = heights_of(part), part.sizes.astype(np.int64) - part.levels[0]
    steep = int(heights.max()) + 1
    kind = integer_type(steep * (part.goods**2 + 1))
    bend = (sizes.max() ** 2 - sizes**2).astype(kind) * steep
    return concavity_failure(part.goods, part.bundles, heights.astype(kind) + bend)


def _failures_on_run(part: PartialValuation, progress: Progress | None) -> Iterator[_Failure]:
    for lower, upper in [*zip(part.levels, part.levels, strict=True), *pairwise(part.levels)]:
        yield from _failures_between(part, lower, upper, progress)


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


def _failures_between(
    flag: PartialValuation, lower: int, upper: int, progress: Progress | None
) -> Iterator[_Failure]:
    """For each I one smaller than ``lower`` and J one larger than ``upper``, the largest of the finite
    v(I + i) + v(J − i) must be tied. If it is not, then i cannot leave I + i for J − i.
    """
    goods, low, high = flag.goods, flag.sizes == lower, flag.sizes == upper
    if lower == 0 or upper == goods:
        return
    title = f"level {lower}" if lower == upper else f"levels {lower} and {upper}"
    entries = int(low.sum()) * lower + int(high.sum()) * (goods - upper)
    _refuse_past(entries, _MAX_ENTRIES, f"neighbours of the bundles of {title}")
    heights = heights_of(flag)
    absent = -int(heights.max()) - 1  # makes any sum negative
    heights = heights.astype(integer_type(-2 * absent))
    small = _Stars.of(flag.bundles[low], heights[low], goods, adding=False)
    large = _Stars.of(flag.bundles[high], heights[high], goods, adding=True)
    narrow, wide = (small, large) if small.width < large.width else (large, small)
    terms = len(narrow.centres) * narrow.width * len(wide.centres)
    _refuse_past(terms, MAX_TERMS // (_BIG_TERM if heights.dtype == object else 1), f"terms for {title}")
    _refuse_past(len(wide.centres) * goods, 4 * _MAX_ENTRIES, f"values near {title}")
    matrix, (bits, own) = wide.by_good(goods, absent), narrow.packed(absent)
    step = max(1, _BLOCK // len(wide.centres))
    for start in range(0, len(bits), step):
        if progress and not start // step % 256:
            progress(title, start, len(bits))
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


def _refuse_past(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise InputError(f"the exchange test needs {count:,} {what}, and the limit is {limit:,}")
