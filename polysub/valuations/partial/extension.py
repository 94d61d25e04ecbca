"""From a finite valuated matroid, or a flag of them, to a valuation in S_K."""

from collections.abc import Iterable
from itertools import pairwise

import numpy as np

from polysub.errors import InputError
from polysub.valuations.checks.substitutes import check, is_substitute
from polysub.valuations.partial.flags import check_flag
from polysub.valuations.partial.orders import count_of_bundles
from polysub.valuations.partial.valuation import PartialValuation, as_partial
from polysub.valuations.table import (
    MAX_GOODS,
    Integers,
    Table,
    bundle_sizes,
    integer_type,
    magnitude,
    maximise_over_subsets,
    refuse_if_huge,
)
from polysub.valuations.valuation import Buyer, Valuation

# Sizes between two given ones are found by a search.
MAX_GOODS_WITH_GAPS = 12
_MOST_SWEEPS = 200
# The search lowers a value to no less than the least value, less the range, and does so this often at most.
_MOST_LOWERINGS = _MOST_SWEEPS << MAX_GOODS_WITH_GAPS + 1


def extend_flag(function: PartialValuation | Buyer, levels: int | Iterable[int] | None = None) -> Valuation:
    """A valuation in S_K that equals a finite flag on each of its levels, up to a constant for each level.

    Under the min convention it equals the negated flag. A bundle above the top level takes the value of its
    best subset there, and one below the lowest that of its best superset. Then the constants make the whole
    submodular and nondecreasing. The result is checked. It is one extension among many.

    >>> extend_flag(PartialValuation.from_values([4, 7, 6, 6, 5, 3], 4, levels=2)).values[:4]
    (0, 19, 18, 24)
    """
    flag = as_partial(function).on_levels(levels)
    _refuse_what_has_no_extension(flag)
    table = _all_levels(flag)
    for kind, pairs in (("submodularity", True), ("monotonicity", False)):
        failures = check(Valuation(Table(table))).violations
        gap = int(next((failure.gap for failure in failures if failure.kind == kind), 0))
        wide = integer_type(magnitude(table) + gap * flag.goods**2)
        sizes = bundle_sizes(flag.goods).astype(np.int16)
        table = table.astype(wide) + (sizes * (1 - sizes) // 2 if pairs else sizes).astype(wide) * gap
    valuation = Valuation(Table(table, flag.denominator), flag.names)
    if not is_substitute(valuation):
        raise AssertionError("the extension of a flag is not a substitute valuation")
    return valuation


def _refuse_what_has_no_extension(flag: PartialValuation) -> None:
    if flag.goods > MAX_GOODS:
        raise InputError(f"a valuation in S_K is a table, for up to {MAX_GOODS} goods, not {flag.goods}")
    if missing := count_of_bundles(flag.goods, flag.levels) - len(flag.bundles):
        raise InputError(
            f"only finite levels extend to a valuation in S_K, and these have {missing:,} infeasible"
            f" bundle{'s' * (missing > 1)}"
        )
    if flag.goods > MAX_GOODS_WITH_GAPS and flag.levels[-1] - flag.levels[0] >= len(flag.levels):
        raise InputError(
            f"levels that are not adjacent are extended on up to {MAX_GOODS_WITH_GAPS} goods,"
            f" not {flag.goods}"
        )
    refuse_if_huge(magnitude(flag.numerators), 1 << flag.goods)
    if exchange := check_flag(flag).exchange:
        what = "a valuated matroid" if len(flag.levels) == 1 else "a valuated flag"
        raise InputError(
            f"not {what} under {flag.convention}, so no valuation in S_K extends it:"
            f" {exchange.describe(flag.names)}"
        )


def _all_levels(flag: PartialValuation) -> Integers:
    """A table that has the flag's values and satisfies S3."""
    goods, levels = flag.goods, flag.levels
    gaps = [(low, high) for low, high in pairwise(levels) if high > low + 1]
    bound = magnitude(flag.numerators)
    table = np.zeros(1 << goods, dtype=object if gaps else integer_type(bound))
    table[flag.bundles] = flag.numerators if flag.convention == "max" else -flag.numerators
    for low, high in gaps:
        for level in range(low + 1, high):
            _fill_between(table, level, high)
    _fill_above(table, levels[-1], goods)
    _fill_above(table[::-1], goods - levels[0], goods)  # reversing a table complements its bundles
    table[0] = 0  # no condition of S3 involves the empty bundle
    return table


def _fill_above(table: Integers, level: int, top: int) -> None:
    """Give each bundle of a size from ``level`` to ``top`` the value of its best subset on the level."""
    sizes = bundle_sizes(len(table).bit_length() - 1)
    best = table.copy()
    best[sizes != level] = table[sizes == level].min()
    maximise_over_subsets(best)
    np.copyto(table, best, where=(level < sizes) & (sizes <= top))


def _fill_between(table: Integers, level: int, high: int) -> None:
    """Find a level that has the one below it as a quotient, and is a quotient of level ``high``.

    Both conditions ask for ties among terms that each hold one unknown, so the solutions are closed under
    maxima. Lowering each unknown whose term stands alone leads to the greatest solution below the start.
    """
    goods = len(table).bit_length() - 1
    _fill_above(table, level - 1, level)
    floor = 8 * (magnitude(table) + 1) * _MOST_LOWERINGS
    work = table.astype(integer_type(2 * floor))
    for _ in range(_MOST_SWEEPS):
        from_above = _lower(work, level, high, -floor)
        if not (_lower(work[::-1], goods - level, goods - level + 1, -floor) or from_above):
            table[:] = work
            return
    raise InputError(
        f"the levels form a valuated flag, but the search found no level {level} to put between them; that"
        " does not show that there is none"
    )


def _lower(table: Integers, level: int, high: int, absent: int) -> bool:
    """One sweep over the relations between two levels, lowering values on the first. True if any moved."""
    goods = len(table).bit_length() - 1
    sizes, bits = bundle_sizes(goods), 1 << np.arange(goods)
    tops = np.flatnonzero(sizes == high + 1)[:, None]
    if not len(tops):
        return False
    upper = table[tops ^ bits]
    upper[tops & bits == 0] = absent
    moved = False
    for base in np.flatnonzero(sizes == level - 1):
        outside = base & bits == 0
        bundles = base | bits[outside]
        terms = upper[:, outside] + table[bundles]
        second, best = np.sort(terms, axis=1)[:, -2:].T
        if (best > second).any():
            drops = np.zeros(len(bundles), dtype=table.dtype)
            np.maximum.at(drops, terms.argmax(axis=1), best - second)
            table[bundles] -= drops
            moved = True
    return moved
