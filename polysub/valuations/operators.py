"""New valuations from old (section 2 of the paper). Each of these turns substitutes into a substitute."""

import math
from collections.abc import Sequence
from functools import reduce

import numpy as np

from polysub.errors import InputError, whole_number
from polysub.runtime.kernels import WORD_BOUND, Cells, scan
from polysub.valuations.bundles import BundleLike, as_bundle, members
from polysub.valuations.checks.loops import ANY_BUNDLE
from polysub.valuations.table import Table, bundle_sizes, integer_type, maximise_over_subsets, subset_sums
from polysub.valuations.valuation import Buyer, Valuation, as_valuation, same_goods

# Aggregation tries all 3^K splits.
MAX_AGGREGATE_GOODS = 20
MAX_AGGREGATE_GOODS_BIG = 17


def aggregate(*valuations: Buyer) -> Valuation:
    """The max convolution v_1 * ... * v_n: what a bundle is worth when split among the buyers at best.

    It takes 3^K steps per buyer, and is limited to 20 goods (17 when the values need big integers).

    >>> aggregate(Valuation.from_values([0, 5, 1, 5]), Valuation.from_values([0, 2, 3, 3])).values
    (0, 5, 3, 8)
    """
    buyers, names = same_goods(valuations)
    if len(buyers) > 1:  # before any buyer's table is made, and then before any two are joined
        refuse_large_aggregate(buyers[0].goods)
    tables = [as_valuation(buyer).values for buyer in buyers]
    if len(buyers) > 1:
        refuse_large_aggregate(buyers[0].goods, max(table.bound for table in tables))
    return Valuation(reduce(convolve, tables), names)


def refuse_large_aggregate(goods: int, bound: int = 0) -> None:
    """Refuse to aggregate on so many goods, where the sums reach ``bound``."""
    limit = MAX_AGGREGATE_GOODS if bound <= WORD_BOUND else MAX_AGGREGATE_GOODS_BIG
    if goods > limit:
        reason = "" if bound <= WORD_BOUND else " when the values need more than 60 bits"
        raise InputError(
            f"aggregation tries 3^K splits, and is limited to {limit} goods{reason}, not {goods}"
        )


def convolve(first: Table, second: Table) -> Table:
    """The max convolution of two tables of one length."""
    goods = len(first).bit_length() - 1
    denominator = math.lcm(first.denominator, second.denominator)
    bound = first.bound_over(denominator) + second.bound_over(denominator)
    refuse_large_aggregate(goods, bound)
    both = np.concatenate([first.over(denominator, bound), second.over(denominator, bound)])
    best = scan(_best_splits, both, bound, 3**goods, bundles=len(first))
    return Table(np.concatenate([np.array(part, dtype=integer_type(bound)) for part in best]), denominator)


def _best_splits(both: Cells, start: int, stop: int) -> list[int]:
    """A kernel: ``both`` is the first table followed by the second."""
    second = len(both) >> 1
    values = []
    for bundle in range(start, stop):
        best = both[bundle] + both[second]
        part = bundle
        while part:
            best = max(best, both[(bundle ^ part) & ANY_BUNDLE] + both[(second | part) & ANY_BUNDLE])
            part = (part - 1) & bundle
        values.append(best)
    return values


def satiate(valuation: Buyer, level: int) -> Valuation:
    """The L-satiation: a bundle is worth as much as its best subset of at most L = ``level`` goods.

    >>> satiate(Valuation.from_values([0, 5, 7, 9]), 1).values
    (0, 5, 7, 7)
    """
    valuation = as_valuation(valuation)
    level = whole_number(level, "the level", 0, valuation.goods)
    values = np.where(bundle_sizes(valuation.goods) <= level, valuation.values.numerators, 0)
    maximise_over_subsets(values)
    return Valuation(Table(values, valuation.values.denominator), valuation.names)


def restrict(valuation: Buyer, bundle: BundleLike) -> Valuation:
    """The valuation on the goods of ``bundle`` alone. They keep their order and are numbered afresh.

    >>> restrict(Valuation.from_values([0, 5, 7, 9]), [2]).values
    (0, 7)
    """
    valuation = as_valuation(valuation)
    kept = as_bundle(bundle, valuation.goods, valuation.names)
    return _minor(valuation, members(kept), 0)


def condition(valuation: Buyer, bundle: BundleLike) -> Valuation:
    """v(A ∪ B) − v(B) on the goods outside B = ``bundle``. They keep their order and are numbered afresh.

    >>> condition(Valuation.from_values([0, 5, 7, 9]), [2]).values
    (0, 2)
    """
    valuation = as_valuation(valuation)
    held = as_bundle(bundle, valuation.goods, valuation.names)
    return _minor(valuation, members(len(valuation.values) - 1 - held), held)


def _minor(valuation: Valuation, kept: Sequence[int], held: int) -> Valuation:
    if not kept:
        raise InputError("that leaves no goods, and a valuation needs at least one")
    table, names = valuation.values, valuation.names
    bundles = subset_sums([1 << good - 1 for good in kept], np.dtype(np.int32)) | held
    values = table.numerators[bundles].astype(integer_type(2 * table.bound))
    return Valuation(
        Table(values - values[0], table.denominator), names and tuple(names[n - 1] for n in kept)
    )
