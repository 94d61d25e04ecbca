"""From listings to buyers: multiply, round, fill and normalise, in that order and as the options ask."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, TypeVar

import numpy as np

from polysub.errors import InputError
from polysub.formats.kinds import MAX_VALUES, Incomplete, refuse_many_values
from polysub.formats.reading import advice
from polysub.formats.reading.decision import Doubt, note
from polysub.formats.reading.layouts.titles import is_quoted
from polysub.formats.reading.limits import refuse_many_goods
from polysub.formats.reading.listing import Entry, Listing
from polysub.formats.reading.numbers import is_unknown, scaled
from polysub.formats.reading.options import Finish
from polysub.valuations import Assignment, Valuation, table
from polysub.valuations.box import Box, Entries, quantities_text
from polysub.valuations.bundles import good_text
from polysub.valuations.compact.base import MAX_COMPACT_GOODS, Compact
from polysub.valuations.compact.bids import Bids
from polysub.valuations.compact.laminar import Laminar
from polysub.valuations.exact import Exact, number_text, ratio
from polysub.valuations.multiunit import MultiUnitValuation
from polysub.valuations.partial.orders import bundles_in_order, count_of_bundles, sizes_of
from polysub.valuations.partial.valuation import PartialValuation, infinite_under
from polysub.valuations.table import MAX_GOODS, Integers, Table, magnitude, refuse_if_huge
from polysub.valuations.valuation import checked_names

_T = TypeVar("_T")
_ENTRIES_PER_BID = 1 << 12  # a table is quicker to test than the bids until it has about this many for each
_QUICK = 1 << 20  # values


@dataclass(frozen=True)
class Market:
    buyers: list[Any]
    names: list[str | None] = field(compare=False)


def market_of(entries: list[Entry], finish: Finish) -> Market:
    """All are loaded before any is built, so that a market past the limit is refused before it takes room."""
    if not entries:
        raise InputError("the file holds no valuation")
    matrix = finish.per_good == "--weights"
    names: list[str | None] = [None] if matrix else _bidders([entry.name for entry in entries])
    if (finish.bidder or 0) > len(names):
        raise Doubt(f"--bidder is {finish.bidder}, but the file's last valuation is number {len(names)}")
    if finish.bidder and not matrix:
        entries, names = [entries[finish.bidder - 1]], [names[finish.bidder - 1]]
    several, listings, size, as_tables = len(names) > 1, [], 0, 0
    for entry in entries:
        listings.append(listing := _labelled(entry.load, entry, several))
        size, as_tables = size + _size(listing, finish, False), as_tables + _size(listing, finish, True)
        refuse_many_values(size, len(names) if len(listings) > 1 and not finish.single else 1)
    expand = finish.purpose == "tables" and (as_tables <= MAX_VALUES or not several)
    # A fault may be the reason that there seem to be several valuations, so small ones are built to see.
    wanted = not (finish.single and several and as_tables > _QUICK)
    builds = (partial(_buyer, listing, finish, expand) for listing in listings if wanted)
    buyers = [_labelled(build, entry, several) for build, entry in zip(builds, entries, strict=False)]
    if finish.single and several:
        raise Doubt(f"the file holds {len(names):,} valuations: pick one with --bidder, counting from 1")
    if matrix and len(buyers) > 1:
        if len({row.names for row in buyers}) > 1:
            raise InputError("the rows of the weight matrix name different goods")
        scaled([weight for row in buyers for weight in row.weights[0]], str)  # for the limit on digits
        buyers = [Assignment([weights for row in buyers for weights in row.weights], names=buyers[0].names)]
    return Market(buyers, names)


def _bidders(names: list[str | None]) -> list[str | None]:
    """Numbers that just count the bidders are no names. Single quotes keep a name as it is."""
    if any(all(name in (None, str(n)) for n, name in enumerate(names, first)) for first in (0, 1)):
        return [None] * len(names)
    mixed = not all(name and name.isdigit() for name in names)
    names = [None if mixed and name == str(n) else name for n, name in enumerate(names, 1)]
    return [name[1:-1] if name and is_quoted(name) else name or None for name in names]


def _labelled(step: Callable[[], _T], entry: Entry, several: bool) -> _T:
    try:
        return step()
    except InputError as error:
        label, alone = f"{entry.label}: " * bool(entry.label), " (--bidder N reads one valuation alone)"
        raise type(error)(f"{label}{error}{alone * (several and type(error) is not Doubt)}") from None


def _size(listing: Listing | Compact, finish: Finish, expand: bool) -> int:
    """How many values the buyer will hold. A big integer counts by its length in machine words."""
    if isinstance(listing, Compact):
        return 0
    numerators = listing.values.numbers.numerators
    words = magnitude(numerators).bit_length() // 64 + 1 if numerators.dtype == object else 1
    if listing.units:
        return words * math.prod(max(most, 1) + 1 for most in listing.units)
    if finish.per_good:
        whole = finish.per_good == "--additive" and (expand or numerators.min() < 0)
    else:
        whole = not (listing.levels or finish.gaps in ("sparse", "unknown") or _stays_bids(listing, finish))
    return words * (1 << listing.goods if whole and listing.goods <= MAX_GOODS else len(numerators))


def _stays_bids(listing: Listing, finish: Finish) -> bool:
    if not listing.bids or listing.goods > MAX_GOODS:
        return bool(listing.bids)
    few = 1 << listing.goods > _ENTRIES_PER_BID * len(listing.bids)
    return finish.purpose == "test" and few and all(listing.bids)


def _buyer(listing: Listing | Compact, finish: Finish, expand: bool) -> Any:
    if finish.goods not in (None, listing.goods):
        raise InputError(f"--goods gives {finish.goods} goods, but the file has {listing.goods}")
    if finish.units not in (None, getattr(listing, "units", None)):
        raise InputError("the file's values are not those in the box of --units")
    if finish.names and listing.names not in (None, finish.names):
        raise InputError(f"the file names its goods {', '.join(listing.names or ())}, and --goods differs")
    whole = isinstance(listing, Compact) or finish.per_good or listing.source == "bids"
    if finish.gaps == "unknown" and whole:
        raise InputError("the file gives every bundle a value, so there is nothing to complete")
    if isinstance(listing, Compact):
        if finish.multiply != 1 or finish.round is not None:
            raise InputError("--multiply and --round do not apply to a compact buyer, but to convert --table")
        return listing
    if listing.convention == "min" and not listing.levels:
        raise InputError("the convention min needs --levels")
    if finish.multiply != 1 or finish.round is not None:
        numbers = listing.values.numbers.times(finish.multiply)
        numbers = numbers if finish.round is None else numbers.rounded(finish.round)
        listing = replace(listing, values=replace(listing.values, numbers=numbers))
    if finish.names or (listing.names and not finish.per_good):
        listing = replace(listing, names=checked_names(finish.names or listing.names, listing.goods))
    sparse, numbers = finish.gaps == "sparse" or listing.source == "bases", listing.values.numbers
    finite = bool(finish.per_good or listing.units or finish.gaps == "unknown")
    infinite = (finish.infeasible or listing.levels or sparse) and listing.source != "bids" and not finite
    for n, mark in listing.values.marks.items():
        allowed = infinite and infinite_under(mark) == (listing.convention or "max")
        if not allowed and not (finish.gaps == "unknown" and is_unknown(mark)):
            raise advice.no_number(listing, n, finite)
    refuse_if_huge(max(magnitude(numbers.numerators), numbers.denominator), len(listing.values))
    if finish.per_good:
        return _of_single_goods(listing, finish.per_good, expand)
    if _stays_bids(listing, finish):
        return _bids(listing, finish.normalize)
    listing = _indexed(listing)
    if finish.gaps == "unknown":
        return _incomplete(listing, finish.normalize)
    gaps = sparse and listing.bundles is not None and len(set(listing.bundles.tolist())) < 1 << listing.goods
    if listing.levels or listing.values.marks or gaps:
        return _partial(listing, sparse, finish.gaps == "fill")
    return _whole(listing, finish)


def _indexed(listing: Listing) -> Listing:
    """With a bit mask for each bid, and a place in the box for each row of quantities."""
    if listing.bids:
        return replace(listing, bundles=np.array([sum(1 << good for good in bid) for bid in listing.bids]))
    if not listing.units or (counts := listing.bundles) is None:
        return listing
    try:
        Box.of([max(most, 1) for most in listing.units])
    except InputError as error:
        r = int(counts.max(axis=1).argmax())
        raise InputError(f"{error}; {listing.values.place(r)} lists {quantities_text(counts[r])}") from None
    return replace(listing, bundles=counts.astype(np.int64) @ np.array(Box(listing.units).strides))


def _whole(listing: Listing, finish: Finish) -> Valuation | MultiUnitValuation:
    box = Box(listing.units or (1,) * listing.goods)
    numbers, bundles = listing.values.numbers, listing.bundles
    refuse_if_huge(max(magnitude(values := numbers.numerators), numbers.denominator), box.size)
    fill = box.maximise_below if listing.units else table.maximise_over_subsets
    if bundles is not None and listing.source == "bids":
        np.maximum.at(values := np.zeros(box.size, dtype=values.dtype), bundles, numbers.numerators)
        fill(values)
    elif bundles is not None:
        # Unlisted bundles start below every value, so that they never win a maximum.
        values = np.full(box.size, min(values.min(), 0), dtype=values.dtype)
        values[0], values[bundles] = 0, numbers.numerators
        if (values[bundles] != numbers.numerators).any():
            _distinct(listing)
        unlisted = np.ones(box.size, dtype=bool)
        unlisted[bundles] = unlisted[0] = False
        if unlisted.any():
            if finish.gaps != "fill":
                raise advice.gaps(listing, bundles, np.flatnonzero(unlisted), finish.infeasible)
            advice.note_doubtful_filling(listing, bundles)
            fill(values)
            values[bundles] = numbers.numerators
    if empty := int(values[0]):
        shift = number_text(ratio(empty, numbers.denominator))
        if not finish.normalize:
            if listing.units or not finish.infeasible:
                raise advice.nonzero_empty_bundle(listing, shift)
            note(f"the empty bundle's value, {shift}, is subtracted from all, which keeps M♮-concavity")
        values = values.astype(table.integer_type(2 * magnitude(values))) - empty
    if not listing.units:
        advice.note_assumed_order(listing, values)
        return Valuation(Table(values, numbers.denominator), listing.names)
    units = tuple(max(most, 1) for most in listing.units)  # a type that is never listed has a worthless unit
    values = np.broadcast_to(box.grid(values), [most + 1 for most in units]).T.ravel()
    return MultiUnitValuation(units, Entries(values, numbers.denominator), listing.names)


def _distinct(
    listing: Listing, sizes: Sequence[int] | None = None, rule: str = ""
) -> tuple[Integers, Integers]:
    """The bundles in increasing order, and the first entry of each. One may be repeated only with its value.

    With ``sizes``, all must have one of those, except for v(∅) = 0, which is dropped.
    """
    values = listing.values
    given = np.arange(len(values)) if listing.bundles is None else listing.bundles
    bundles, entries, inverse = np.unique(given, return_index=True, return_inverse=True)
    for n in np.flatnonzero(entries[inverse] != np.arange(len(given))).tolist():
        if values.text(first := int(entries[inverse[n]])) != values.text(n):
            both = " and ".join(f"{values.text(m)} ({values.place(m)})" for m in (first, n))
            verb = ("bundle {} is", "quantities {} are")[bool(listing.units)].format(listing.text(given[n]))
            raise InputError(f"{verb} worth both {both}")
    if sizes and 0 not in sizes and not bundles[0] and values.text(int(entries[0])) == "0":
        bundles, entries = bundles[1:], entries[1:]
    if sizes and len(others := entries[~np.isin(sizes_of(bundles), sizes)]):
        bundle, rule = int(given[others.min()]), rule or f"the levels are {','.join(map(str, sizes))}"
        place = values.place(int(others.min()))
        raise InputError(f"{place}: bundle {listing.text(bundle)} has size {bundle.bit_count()}, but {rule}")
    return bundles, entries


def _numbers(listing: Listing, entries: Integers | slice = slice(None)) -> list[Exact]:
    numbers = listing.values.numbers
    numerators: list[Any] = numbers.numerators[entries].tolist()
    return numerators if numbers.denominator == 1 else [ratio(n, numbers.denominator) for n in numerators]


def _of_single_goods(listing: Listing, option: str, expand: bool) -> Valuation | Compact:
    refuse_many_goods(listing.goods, MAX_COMPACT_GOODS)
    weights = _numbers(listing)
    if listing.bundles is not None:
        bundles, entries = _distinct(listing, (1,), f"{option} takes single goods")
        if unlisted := (1 << listing.goods) - 1 - sum(bundles.tolist()):
            good = good_text((unlisted & -unlisted).bit_length(), listing.names)
            raise InputError(f"good {good} has no value: list it, with 0 if it is worth nothing")
        weights = _numbers(listing, entries)
    if option == "--additive" and listing.goods <= MAX_GOODS and (expand or min(weights) < 0):
        return Valuation(table.linear_table(weights), listing.names)
    if min(weights) < 0:
        place = listing.values.place(int(np.argmin(listing.values.numbers.numerators)))
        raise InputError(f"{place}: a value may be negative only on up to {MAX_GOODS} goods, if additive")
    if option == "--additive":
        return Laminar([], [], weights=weights, names=listing.names)
    return Assignment([weights], names=listing.names)


def _bids(listing: Listing, normalize: bool) -> Bids:
    pairs = list(zip(listing.bids, _numbers(listing), strict=True))
    empty, n = max([(0, 0), *((price, n) for n, (bid, price) in enumerate(pairs) if not bid)])
    if empty and not normalize:
        raise advice.nonzero_empty_bundle(listing, number_text(empty), n)
    bids = [([good + 1 for good in bid], price - empty) for bid, price in pairs if bid]
    return Bids(listing.goods, bids, listing.names)


def _incomplete(listing: Listing, normalize: bool) -> Incomplete:
    bundles, entries = _distinct(listing, listing.levels)
    kept = ~np.isin(entries, list(listing.values.marks))
    known = dict(zip(bundles[kept].tolist(), _numbers(listing, entries[kept]), strict=True))
    if not listing.levels and (empty := known.setdefault(0, 0)):
        if not normalize:
            raise advice.nonzero_empty_bundle(listing, number_text(empty))
        known = {bundle: value - empty for bundle, value in known.items()}
    if listing.units and not min(listing.units):
        raise InputError(f"no row has a unit of {good_text(listing.units.index(0) + 1, listing.names)}")
    advice.note_assumed_order(listing, None)
    convention = listing.convention or "max"
    return Incomplete(listing.goods, listing.names, listing.units, listing.levels, convention, known)


def _partial(listing: Listing, sparse: bool, fill: bool) -> PartialValuation:
    goods, numbers, levels = listing.goods, listing.values.numbers, listing.levels
    if fill:
        raise InputError("--fill does not apply to a table with infeasible bundles")
    listed, entries = _distinct(listing, levels)
    kept = ~np.isin(entries, list(listing.values.marks))
    masks, numerators = listed[kept], numbers.numerators[entries[kept]]
    if not levels and listed[0]:
        if sparse:
            note("the empty bundle is not listed, and so is infeasible too; if it is worth 0, list it")
        else:  # as in any table, it may be left out
            listed, masks, numerators = (np.insert(array, 0, 0) for array in (listed, masks, numerators))
    if not sparse and len(listed) < (count_of_bundles(goods, levels) if levels else 1 << goods):
        missing = np.setdiff1d(bundles_in_order(goods, "mask", levels), listed, assume_unique=True)
        raise advice.gaps(listing, listed if listing.bundles is None else listing.bundles, missing, True)
    advice.note_assumed_order(listing, None)
    convention = listing.convention or "max"
    found = PartialValuation(goods, masks, numerators, numbers.denominator, listing.names, convention)
    return found.on_levels(levels)
