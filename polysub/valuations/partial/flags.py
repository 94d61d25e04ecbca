"""Valuated matroids and their flags, by the exchange axiom. docs/proofs/exchange.md has the methods."""

from collections.abc import Iterable, Iterator
from itertools import chain, groupby, pairwise

import numpy as np

from polysub.errors import InputError
from polysub.runtime.progress import Progress, silent
from polysub.valuations.partial.concavity import concavity_failure
from polysub.valuations.partial.exchange import ExchangeVerdict, failing_exchange
from polysub.valuations.partial.links import quotient_failures, size_of, suspects
from polysub.valuations.partial.orders import count_of_bundles
from polysub.valuations.partial.relations import Cost, relation_failures
from polysub.valuations.partial.valuation import PartialValuation, as_partial, heights_of, part_of
from polysub.valuations.table import MAX_GOODS, Integers, integer_type, magnitude
from polysub.valuations.valuation import Buyer

# The entries that the test of links holds at once, which take up to 24 bytes each.
MAX_ENTRIES = 1 << 27

_Failure = tuple[int, int, int]  # the bundles X and Y, and the good i


def check_flag(
    function: PartialValuation | Buyer,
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
    found = next(_failures(flag, progress or silent), None)
    return ExchangeVerdict(found and failing_exchange(flag, *found, alone=False))


def _failures(flag: PartialValuation, progress: Progress) -> Iterator[_Failure]:
    """Every level comes before the quotients that involve it. What is past a limit is refused first."""
    runs = [[level for _, level in run] for _, run in groupby(enumerate(flag.levels), lambda p: p[1] - p[0])]
    parts = [flag.on_levels(run) for run in runs]
    gaps = [(below[-1], above[0]) for below, above in pairwise(runs)]
    quick = list(map(_table_is_quicker, parts, runs))
    for pair in chain(*(_pairs(part) for part, table in zip(parts, quick, strict=True) if not table), gaps):
        _by_links(flag, *pair)
    for part, table in zip(parts, quick, strict=True):
        if table:
            if not (suspect := _failure_on_table(part)):
                continue
            between = _between(part, *suspect[:2])
            yield from _failures_of(between, _pairs(between), progress)
        yield from _failures_of(part, _pairs(part), progress)
    yield from _failures_of(flag, gaps, progress)


def _between(part: PartialValuation, x: int, y: int) -> PartialValuation:
    """The bundles between two that fail are few as a rule, and hold a failure of the flag's own axiom."""
    return part_of(part, (part.bundles & (x & y) == x & y) & (part.bundles | (x | y) == x | y))


def _pairs(run: PartialValuation) -> list[tuple[int, int]]:
    return [*zip(run.levels, run.levels, strict=True), *pairwise(run.levels)]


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


def _by_links(flag: PartialValuation, lower: int, upper: int) -> bool:
    """Whether a level, or a pair of them, is better tested by links than by relations, if by either."""
    if lower == 0 or upper == flag.goods:
        return False
    counts = int((flag.sizes == lower).sum()), int((flag.sizes == upper).sum())
    least, most = Cost.bounds(flag.goods, lower, upper, counts, magnitude(flag.numerators) >> 61 > 0)
    size = size_of(flag.goods, lower, upper, counts)
    if size <= MAX_ENTRIES:  # times in nanoseconds, roughly
        return bool(most.excess) or most.terms + 100 * most.neighbours + 5 * most.cells > 100 * size + 10**8
    if least.excess:
        title = f"level {lower}" if lower == upper else f"levels {lower} and {upper}"
        raise InputError(
            f"the exchange test of {title} needs either up to {size:,} entries, where the limit is"
            f" {MAX_ENTRIES:,}, or at least {least.excess}"
        )
    return False


def _failures_of(
    flag: PartialValuation, pairs: list[tuple[int, int]], progress: Progress
) -> Iterator[_Failure]:
    for lower, upper in pairs:
        if lower == 0 or upper == flag.goods:
            continue
        low, high = _level(flag, lower), _level(flag, upper)
        if not _by_links(flag, lower, upper):
            yield from relation_failures(low, high, flag.goods, progress)
        elif lower < upper:
            yield from quotient_failures(low, high, flag.goods, progress)
        else:
            for x, y in suspects(*low, flag.goods, progress):
                few = _level(_between(flag, x, y), lower)
                yield from relation_failures(few, few, flag.goods, progress)
                raise AssertionError("a link fails, but no exchange near it does")


def _level(flag: PartialValuation, level: int) -> tuple[Integers, Integers]:
    return flag.bundles[kept := flag.sizes == level], heights_of(flag)[kept]
