"""Lists, wherever they stand: of values that do not name their bundles, of bases, and of bids."""

import re
from collections.abc import Sequence
from math import comb
from typing import Any

import numpy as np

from polysub.errors import InputError, shown
from polysub.formats.reading.decision import explain, note
from polysub.formats.reading.listing import Listing, Source
from polysub.formats.reading.numbers import Place, Scaled, Values, read_values
from polysub.formats.reading.options import Hints
from polysub.valuations.box import Box
from polysub.valuations.compact.base import MAX_COMPACT_GOODS
from polysub.valuations.multiunit.valuation import refuse_wrong_length
from polysub.valuations.partial.orders import bundles_of_list, sizes_of
from polysub.valuations.table import MAX_GOODS, Integers, goods_for_length

REVLEX = re.compile(r"[01]*\*[01*]*")
_LIST = "a list's values"


def list_listing(values: Values, hints: Hints, source: Source = "bare list") -> Listing:
    """The hints say what the list holds. By default it is every bundle's value, by bit mask."""
    length, bundles = len(values), None
    if hints.units and source != "stated":
        refuse_wrong_length(Box(hints.units), length)
        explain("a list's values", "those in the box, with the first type fastest", "--units")
        return Listing(len(hints.units), hints.names, values, units=hints.units)
    if hints.per_good:
        goods, source = length, "stated"
        explain("a list's values", "one for each good", hints.per_good)
    elif source != "stated" and (hints.order or hints.levels):
        (goods, bundles), source = in_order(length, hints), "stated"
        if not hints.levels and bundles is not None and bundles[0] and values.text(0) == "0":
            note("the first 0 is read as good 1's value; if it is the empty bundle's, a value is missing")
    else:
        try:
            goods = goods_for_length(length)
        except InputError as error:
            advice = what_fits(length) if source != "stated" and length < 1 << MAX_GOODS else ""
            raise InputError(f"{error}{advice}") from None
        explain(_LIST, "every bundle's, by bit mask", "the format" if source == "stated" else "the default")
    if hints.goods not in (None, goods):
        raise InputError(f"there are {hints.goods} goods but {length:,} values, which are for {goods:,}")
    return Listing(goods, hints.names, values, bundles, source, **hints.matroid)


def in_order(length: int, hints: Hints) -> tuple[int, Integers | None]:
    """K, and the bundle of each place in a list, or None for all in order. The empty one may be left out."""
    order = hints.order or "size"
    explain(_LIST, f"the bundles', in the order {order}", "--order" if hints.order else "--levels")
    if order == "mask" and not hints.levels:
        goods = bundles_of_list(length, "size", hints.goods)[0] if length % 2 else goods_for_length(length)
        return goods, np.arange(1, 1 << goods) if length % 2 else None
    goods, bundles = bundles_of_list(length, order, hints.goods, hints.levels)
    if not hints.order and any(1 < n < goods - 1 for n in hints.levels or ()):  # else the orders agree
        note(
            "the list is read in lexicographic order within a size (12, 13, 14, 23, ...); if it runs 12, 13,"
            " 23, 14, ..., give --order size-colex"
        )
    return goods, bundles


def what_fits(length: int) -> str:
    """The options under which a list of this length can be read."""
    cures = []
    if length > 2 and 1 in (length.bit_count(), (length + 1).bit_count()):
        whose = "every bundle's" if length.bit_count() == 1 else "every nonempty bundle's"
        cures.append(f"{whose}, give --order mask (1, 2, 12, 3, ...) or --order size (1, 2, 3, 12, ...)")
    pairs = ((n, r) for n in range(4, 257) for r in range(2, 13) if 2 * r <= n and comb(n, r) == length)
    if not cures and (pair := next(pairs, None)):
        cures.append(f"those of the bundles of {pair[1]} goods, give --levels {pair[1]} --goods {pair[0]}")
    cures.append("one for each good, give --additive" + " or --unit-demand" * (not cures))
    return f". If the {length:,} values of a list are " + "; if they are ".join(cures)


def bases_listing(goods: int, bases: Integers, place: Place, hints: Hints) -> Listing:
    sizes = sizes_of(bases)
    if len(others := np.flatnonzero(~np.isin(sizes, levels := hints.levels or (int(sizes[0]),)))):
        rule = f"--levels is {','.join(map(str, levels))}" if hints.levels else f"{place(0)} has {sizes[0]}"
        raise InputError(f"{place(int(others[0]))}: the basis has size {sizes[others[0]]}, but {rule}")
    values = Values(Scaled(np.zeros(len(bases), dtype=np.int8)), place)
    return Listing(goods, hints.names, values, bases, "bases", levels=levels, convention=hints.convention)


def revlex_listing(marks: str, place: str, hints: Hints) -> Listing:
    """A matroid as polymake writes it: for each bundle in colex order, * if it is a basis."""
    if not REVLEX.fullmatch(marks):
        raise InputError(f"{place}: {shown(marks)} is not a string of * and 0, with some *")
    if not (hints.levels and hints.goods):
        raise InputError(f"{place}: give the rank and the elements of this matroid with --levels and --goods")
    explain("a string of * and 0", "a matroid, with * for a basis, in the order size-colex", "the format")
    goods, bundles = bundles_of_list(len(marks), "size-colex", hints.goods, hints.levels)
    hints = hints.stating(order="size-colex")
    return bases_listing(goods, bundles[[mark != "0" for mark in marks]], lambda n: place, hints)


def refuse_many_goods_in_bids(goods: int) -> None:
    if goods > MAX_COMPACT_GOODS:
        limits = f"{MAX_GOODS} for a table, and {MAX_COMPACT_GOODS:,} for bids"
        raise InputError(f"there are {goods:,} goods, and the limit is {limits}")


def bids_listing(
    goods: int, names: tuple[str, ...] | None, bids: Sequence[Sequence[int]], prices: list[Any], place: Place
) -> Listing:
    """One bidder's XOR bids, whose goods are numbered from 0."""
    for n, bid in enumerate(bids):
        if len(set(bid)) < len(bid):
            raise InputError(f"{place(n)}: the bid holds a good twice")
    return Listing(goods, names, read_values(prices or [0], place), source="bids", bids=bids or [()])
