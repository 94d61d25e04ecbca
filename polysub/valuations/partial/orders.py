"""The orders in which a list may give the values of bundles."""

import math
from collections.abc import Iterable, Sequence
from itertools import combinations
from typing import Any

import numpy as np

from polysub.errors import InputError, shown, whole_number
from polysub.valuations.exact import listed
from polysub.valuations.table import MAX_GOODS, Integers, bundle_sizes, subset_sums

ORDERS = ("mask", "size", "size-colex")

# For a function that is given on a few levels, and so needs no table.
MAX_LEVEL_GOODS = 256
MAX_LEVEL_BUNDLES = 1 << MAX_GOODS


def mask_type(goods: int) -> np.dtype[Any]:
    """The array type for bit masks on so many goods."""
    return np.dtype(np.int64 if goods < 63 else object)


def order_of(bundles: Integers) -> Integers:
    """The order that sorts some bit masks. Python sorts its own integers several times as fast as NumPy."""
    if bundles.dtype != object:
        return np.argsort(bundles, kind="stable")
    return np.array(sorted(range(len(bundles)), key=bundles.tolist().__getitem__), np.intp)


def sizes_of(bundles: Integers) -> Integers:
    """|A|, for each bit mask."""
    if bundles.dtype == object:
        return np.fromiter(map(int.bit_count, bundles), np.int64, len(bundles))
    sizes: Integers = np.bitwise_count(bundles)
    return sizes


def checked_levels(levels: int | Iterable[int], goods: int = MAX_LEVEL_GOODS) -> tuple[int, ...]:
    """A caller's sizes of bundle. They must increase, since a list of values follows their order."""
    given = listed(levels, "the levels") if isinstance(levels, Iterable) else [levels]
    sizes = tuple(whole_number(size, "a level", 0, goods) for size in given)
    if not sizes or list(sizes) != sorted(set(sizes)):
        raise InputError(f"the levels must be one or more sizes in increasing order, not {shown(given)}")
    return sizes


def count_of_bundles(goods: int, levels: Sequence[int]) -> int:
    return sum(math.comb(goods, level) for level in levels)


def bundles_in_order(goods: int, order: str, levels: Sequence[int] | None = None) -> Integers:
    """The bit masks of all bundles, or of those whose size is in ``levels``, as a list gives them.

    >>> [bundles_in_order(4, order, [2]).tolist() for order in ("size", "size-colex")]
    [[3, 5, 9, 6, 10, 12], [3, 5, 6, 9, 10, 12]]
    """
    if levels is None:
        if order == "size":  # within a size, lexicographic order is the falling order of mirrored masks
            masks = subset_sums([1 << bit for bit in reversed(range(goods))], np.dtype(np.int64))[::-1]
        else:
            masks = np.arange(1 << goods)
        return masks if order == "mask" else masks[np.argsort(bundle_sizes(goods)[masks], kind="stable")]
    if (count := count_of_bundles(goods, levels)) > MAX_LEVEL_BUNDLES:
        raise InputError(f"these levels have {count:,} bundles, and the limit is {MAX_LEVEL_BUNDLES:,}")
    bits = [1 << bit for bit in range(goods)]
    parts = [np.fromiter(map(sum, combinations(bits, level)), mask_type(goods)) for level in levels]
    masks = np.concatenate(parts if order == "size" else list(map(np.sort, parts)))
    return np.sort(masks) if order == "mask" else masks


def bundles_of_list(
    length: int, order: str, goods: int | None = None, levels: Sequence[int] | None = None
) -> tuple[int, Integers]:
    """K, and the bundle of each entry of a list. By size, a whole table may leave out the empty bundle."""
    if order not in ORDERS:
        raise InputError(f"the order must be one of {', '.join(ORDERS)}, not {shown(order)}")
    if levels is not None:
        if goods is None:
            raise InputError("a list of the values on some levels needs the number of goods (--goods K)")
        if (count := count_of_bundles(goods, checked_levels(levels, goods))) != length:
            sizes = ", ".join(map(str, levels))
            raise InputError(
                f"{goods} goods have {count:,} bundles of size {sizes}, but there are {length:,} values"
            )
        return goods, bundles_in_order(goods, order, levels)
    found = (length + (order != "mask")).bit_length() - 1
    if not 1 <= found <= MAX_GOODS or length > 1 << found or goods not in (None, found):
        need = f"{goods} goods need 2^{goods}" if goods else f"K goods, up to {MAX_GOODS}, need 2^K"
        fewer = ", or one fewer without the empty bundle" * (order != "mask")
        raise InputError(f"{need} values{fewer}, but there are {length:,}")
    return found, bundles_in_order(found, order)[-length:]
