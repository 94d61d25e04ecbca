"""XOR bids, from CATS or SATS: a listing while a table is possible, and ``Bids`` beyond that."""

from collections.abc import Sequence

import numpy as np

from polysub.errors import InputError
from polysub.formats.reading.listing import Deferred, Listing, Values
from polysub.formats.reading.numbers import Place, scaled
from polysub.formats.reading.options import Options
from polysub.valuations.compact.base import MAX_COMPACT_GOODS
from polysub.valuations.compact.bids import Bids
from polysub.valuations.exact import number_text, ratio
from polysub.valuations.table import MAX_GOODS

# A table is quicker to test than the bids until it has about this many entries for each.
_ENTRIES_PER_BID = 1 << 12


def refuse_many_goods_in_bids(goods: int) -> None:
    if goods > MAX_COMPACT_GOODS:
        raise InputError(
            f"there are {goods:,} goods, and the limit is {MAX_GOODS} for a table, and {MAX_COMPACT_GOODS:,}"
            " for bids"
        )


def bids_listing(
    goods: int,
    names: tuple[str, ...] | None,
    bundles: Sequence[Sequence[int]],
    prices: Sequence[object],
    place: Place,
    options: Options,
) -> Listing | Deferred:
    """One bidder's bids, whose goods are numbered from 0."""
    for n, bundle in enumerate(bundles):
        if len(set(bundle)) < len(bundle):
            raise InputError(f"{place(n)}: the bid holds a good twice")
    bundles, values = bundles or [()], scaled(prices or [0], place)
    spared = (
        options.only_to_test and all(bundles) and 1 << min(goods, MAX_GOODS) > _ENTRIES_PER_BID * len(bundles)
    )
    if goods <= MAX_GOODS and not spared:
        masks = np.array([sum(1 << good for good in bundle) for bundle in bundles], dtype=np.int64)
        return Listing(goods, names, Values(values), place, masks, "bids")

    def build() -> Bids:
        adjusted = options.adjusted(values)
        numbers = [ratio(price, adjusted.denominator) for price in adjusted.numerators.tolist()]
        empty, n = max([(0, 0), *((numbers[n], n) for n, bundle in enumerate(bundles) if not bundle)])
        if empty and not options.normalize:
            raise InputError(f"{place(n)}: the empty bundle must be worth 0, not {number_text(empty)}")
        pairs = zip(bundles, numbers, strict=True)
        bids = [([good + 1 for good in bundle], number - empty) for bundle, number in pairs if bundle]
        return Bids(goods, bids, options.names_for(goods, names))

    return Deferred(build, "bids")
