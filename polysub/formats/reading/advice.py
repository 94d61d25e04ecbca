"""What the reader says when a listing is not a whole table, or does not state its order.

An option that changes the meaning of a file is named only with the condition under which it is right, and
not at all where the data shows that it would give a false answer.
"""

import math
import re
from difflib import SequenceMatcher
from functools import cache
from itertools import combinations

import numpy as np

from polysub.errors import InputError, shown
from polysub.formats.reading.decision import note, some
from polysub.formats.reading.listing import Listing
from polysub.formats.reading.numbers import BLANK
from polysub.valuations.partial.orders import bundles_in_order, sizes_of
from polysub.valuations.partial.valuation import infinite_under
from polysub.valuations.table import Integers, halves

_FILL = (
    "list what is missing. Only if the rows are XOR bids is --fill right: it fills gaps by free disposal,"
    " with the best value listed inside each"
)
_FEW_GOODS = 8
_ASSUMED = ("list", "bare list", "row numbers")


def note_assumed_order(listing: Listing, table: Integers | None) -> None:
    """Say that bit masks were assumed, and more strongly if only another order is nondecreasing."""
    if listing.source not in _ASSUMED:
        return
    additive = "; if there is one value per good, give --additive" * (listing.source == "bare list")
    if listing.goods < 3:  # the orders agree
        if additive and listing.goods == 2:
            note(f"the list is read as {{}}, {{1}}, {{2}}, {{1,2}}, which --order mask confirms{additive}")
        return
    rows = listing.source == "row numbers"
    subject = "the row numbers are read as bit masks" if rows else "the list is read by bit mask"
    taken = f"{subject} (1, 2, 12, 3, 13, ...), since the file does not state its order"
    if table is not None and not _is_nondecreasing(table, "mask"):
        for order in ("size", "size-colex"):
            if _is_nondecreasing(table, order):
                note(
                    f"THE ORDER IS PROBABLY WRONG: {taken}, but only by size (1, 2, 3, ..., 12, 13, ...) are"
                    f" the values nondecreasing: give --order {order} for that, or --order mask to confirm"
                )
                return
    note(f"{taken}; if it goes by size (1, 2, 3, ..., 12, 13, ...), give --order size{additive}")


def _is_nondecreasing(values: Integers, order: str) -> bool:
    goods = len(values).bit_length() - 1
    if goods <= _FEW_GOODS:
        smaller, larger = _steps(goods, order)
        return bool((values[smaller] <= values[larger]).all())
    table = values
    if order != "mask":
        table = np.empty_like(values)
        table[bundles_in_order(goods, order)] = values
    pairs = (halves(table, bit) for bit in range(goods))
    return all((without <= with_good).all() for without, with_good in pairs)


@cache
def _steps(goods: int, order: str) -> tuple[Integers, Integers]:
    """The places in a list of A and of A + i, for all A and i. A file may hold very many short lists."""
    places = np.argsort(bundles_in_order(goods, order))
    smaller, larger = zip(*(halves(places, bit) for bit in range(goods)), strict=True)
    return np.concatenate(smaller, axis=None), np.concatenate(larger, axis=None)


def no_number(listing: Listing, n: int, must_be_finite: bool) -> InputError:
    mark, cure = listing.values.marks[n], ""
    if (convention := infinite_under(mark)) and not must_be_finite and listing.source != "bids":
        if listing.levels:
            cure = f"; it marks no basis under --convention {convention}, not {listing.convention or 'max'}"
        elif convention == "max":
            cure = "; if it marks an infeasible bundle, test the table with check --without-monotonicity"
        else:
            cure = "; an infeasible bundle is -inf, except under --levels with --convention min"
    fault = BLANK if mark == "" else f"{shown(mark)} is not a number"
    return InputError(f"{listing.values.place(n)}: {fault}{cure}")


def nonzero_empty_bundle(listing: Listing, value: str, entry: int = 0) -> InputError:
    entry = entry if listing.bundles is None else int(np.argmin(listing.bundles))
    fault = f"{listing.values.place(entry)}: the empty bundle must be worth 0, not {value}"
    if listing.source in ("list", "bare list"):
        fault += ". If the list has one value per good, give --additive. Only if it begins with that bundle"
    return InputError(f"{fault}{',' if '--additive' in fault else ';'} --normalize subtracts it from all")


def gaps(listing: Listing, bundles: Integers, missing: Integers, may_be_infeasible: bool) -> InputError:
    named = some(list(map(listing.text, missing[:5])), 5, len(missing))
    one = "bundles {} have" if len(missing) > 1 else "bundle {} has"
    subject = ("quantities {} have" if listing.units else one).format(named)
    last = int(np.argmax(bundles))
    # A misspelt name makes a further good, and shows up as gaps.
    goods = f" (the goods are {', '.join(map(shown, listing.names))})" if listing.names else ""
    largest = f"{listing.values.place(last)} lists {listing.text(bundles[last])}{goods}"
    return InputError(f"{subject} no value, though {largest}; {_cure(listing, bundles, may_be_infeasible)}")


def _cure(listing: Listing, bundles: Integers, may_be_infeasible: bool) -> str:
    if listing.units:
        return _FILL
    if misspelt := _misspelt(listing, bundles):
        return misspelt
    if may_be_infeasible:
        return "if every bundle that is not listed is infeasible, give --sparse"
    sizes, whole = _levels(listing, bundles)
    if sizes == [1]:
        other = "a list, --order" if listing.goods in (8, 16) else "units, --bundles counts"
        other = "the best of them, --unit-demand" if listing.names else other
        return f"only single goods are listed: for their sum give --additive, and for {other}"
    levels = f"give --levels {','.join(map(str, sizes))}"
    if whole and sizes and listing.goods not in sizes:
        return f"the file has only bundles of some sizes: for a valuated matroid or a flag of them, {levels}"
    if len(sizes) == 1 and sizes[0] < listing.goods:
        return (
            f"all its bundles have one size: if they are the bases of a valuated matroid, {levels} --sparse,"
            " and only if they are XOR bids, --fill"
        )
    return _FILL


def note_doubtful_filling(listing: Listing, bundles: Integers) -> None:
    if listing.units:
        return
    sizes, whole = _levels(listing, bundles)
    if whole and sizes and sizes[0] > 1 and sizes[-1] < listing.goods:
        note(
            f"--fill makes every bundle of fewer than {sizes[0]} goods worth 0; to test a valuated matroid or"
            f" a flag of them, give --levels {','.join(map(str, sizes))} instead"
        )
    if misspelt := _misspelt(listing, bundles):
        note(misspelt)


def _levels(listing: Listing, bundles: Integers) -> tuple[list[int], bool]:
    """The sizes of the nonempty bundles listed, and whether every bundle of these sizes is."""
    counts = np.bincount(sizes_of(np.unique(bundles))).tolist()
    sizes = [size for size, count in enumerate(counts) if size and count]
    return sizes, all(counts[size] == math.comb(listing.goods, size) for size in sizes)


def _misspelt(listing: Listing, bundles: Integers) -> str | None:
    """Two like names that never meet in a bundle, of which one never stands alone."""
    for (i, one), (j, other) in combinations(enumerate(listing.names or ()), 2):
        letters = [re.sub(r"\d", "", name.casefold())[:60] for name in (one, other)]
        if letters[0] != letters[1] and SequenceMatcher(None, letters[0], letters[1]).ratio() >= 0.75:
            both = 1 << i | 1 << j
            alone = (bundles == 1 << i).any() and (bundles == 1 << j).any()
            if not alone and not (bundles & both == both).any():
                return f"{shown(one)} and {shown(other)} are read as two goods: is one of them misspelt?"
    return None
