"""From a ``Listing`` to a valuation: the step that all formats share."""

from dataclasses import replace

import numpy as np

from polysub.errors import InputError
from polysub.formats.kinds import AnyValuation, Incomplete
from polysub.formats.reading import advice
from polysub.formats.reading.listing import Deferred, Listing, Values, feasible
from polysub.formats.reading.options import Options, note
from polysub.valuations import Valuation
from polysub.valuations.bundles import bundle_text, good_text
from polysub.valuations.compact.laminar import Laminar
from polysub.valuations.exact import number_text, ratio
from polysub.valuations.partial.orders import bundles_in_order, count_of_bundles, sizes_of
from polysub.valuations.partial.valuation import PartialValuation
from polysub.valuations.table import (
    MAX_GOODS,
    Integers,
    Table,
    integer_type,
    linear_table,
    magnitude,
    maximise_over_subsets,
    refuse_if_huge,
)


def size_of(listing: Listing | Deferred, options: Options) -> int:
    """How many values the valuation will hold. A big integer counts by its length in machine words."""
    if isinstance(listing, Deferred):
        return listing.size
    tabled = listing.goods <= MAX_GOODS and not options.levels and not options.sparse
    return listing.words * (1 << listing.goods if tabled else len(listing.values))


def valuation_of(listing: Listing | Deferred, options: Options) -> AnyValuation:
    """Scale, round, fill and normalise, in that order and as far as the options ask."""
    _refuse_options_that_do_not_apply(listing, options)
    if isinstance(listing, Deferred):
        return listing.build()
    if listing.names or options.goods or options.scale != 1 or options.round is not None:
        values = Values(options.adjusted(listing.values.numbers), listing.values.infeasible)
        listing = replace(listing, values=values, names=options.names_for(listing.goods, listing.names))
    values = listing.values
    if options.bases and listing.bundles is not None:
        options = replace(
            options, sparse=True, levels=options.levels or (int(listing.bundles[0]).bit_count(),)
        )
    if options.additive:
        return _additive(listing)
    if options.levels or values.infeasible or (options.sparse and _has_gaps(listing)):
        return _partial(listing, options)
    numbers = values.numbers
    refuse_if_huge(max(magnitude(numbers.numerators), numbers.denominator), 1 << listing.goods)
    if listing.bundles is None:
        table = numbers.numerators
    elif listing.source == "bids":
        table = _best_bids(listing, listing.bundles)
    else:
        table = _listed_values(listing, listing.bundles, options)
    if empty := int(table[0]):
        shift = number_text(ratio(empty, numbers.denominator))
        if not options.normalize:
            if not options.infeasible:
                raise advice.nonzero_empty_bundle(listing, shift)
            note(f"the empty bundle's value, {shift}, is subtracted from all, which keeps M♮-concavity")
        table = table.astype(integer_type(2 * magnitude(table))) - empty
    advice.note_assumed_order(listing, table)
    return Valuation(Table(table, numbers.denominator), listing.names)


def incomplete_of(listing: Listing | Deferred, options: Options) -> Incomplete:
    if isinstance(listing, Deferred):
        raise InputError(f"the file holds {listing.what}, in which no value is unknown")
    numbers = options.adjusted(listing.values.numbers)
    bundles = np.arange(len(listing.values)) if listing.bundles is None else listing.bundles
    entries = _distinct(listing, bundles)
    kept = entries[feasible(listing.values)[entries]]
    known = {int(bundles[n]): ratio(int(numbers.numerators[n]), numbers.denominator) for n in kept}
    if not options.levels and known.setdefault(0, 0):
        raise advice.nonzero_empty_bundle(listing, number_text(known[0]))
    advice.note_assumed_order(listing, None)
    names = options.names_for(listing.goods, listing.names)
    return Incomplete(listing.goods, names, None, options.levels, options.convention, known)


def _refuse_options_that_do_not_apply(listing: Listing | Deferred, options: Options) -> None:
    source = listing.what if isinstance(listing, Deferred) else listing.source
    if source == "option":
        return
    if source == "bundles":
        if options.order:
            note("--order is not used, since the file names its bundles")
        return
    holds = "states that its values go by bit mask" if source == "masks" else f"holds {source}"
    # Masks in a column can list some bundles only. A whole table cannot.
    some = isinstance(listing, Listing) and listing.bundles is not None and source != "bids"
    whole = isinstance(listing, Listing) and source != "bids"
    asked = {
        f"--order {options.order}": options.order not in (None, "mask"),
        "--additive": options.additive and not some,
        "--levels": options.levels and not some,
        "--sparse": options.sparse and not whole,
    }
    for option, given in asked.items():
        if given:
            raise InputError(f"{option} does not apply: the file {holds}")


def _best_bids(listing: Listing, bundles: Integers) -> Integers:
    prices = listing.values.numbers.numerators
    table = np.zeros(1 << listing.goods, dtype=prices.dtype)
    np.maximum.at(table, bundles, prices)
    maximise_over_subsets(table)
    return table


def _listed_values(listing: Listing, bundles: Integers, options: Options) -> Integers:
    values = listing.values.numbers.numerators
    # Unlisted bundles start below every value, so that they never win a maximum.
    table = np.full(1 << listing.goods, min(values.min(), 0), dtype=values.dtype)
    table[0] = 0
    table[bundles] = values
    if (table[bundles] != values).any():
        _distinct(listing, bundles)
    listed = np.zeros(len(table), dtype=bool)
    listed[bundles] = listed[0] = True
    if listed.all():
        return table
    if not options.fill:
        raise advice.gaps(listing, bundles, np.flatnonzero(~listed), options)
    advice.note_doubtful_filling(listing, bundles)
    maximise_over_subsets(table)
    table[bundles] = values
    return table


def _distinct(listing: Listing, bundles: Integers) -> Integers:
    """The first entry for each bundle, in order of bit mask. A bundle may be repeated only with its value."""
    _, firsts, inverse = np.unique(bundles, return_index=True, return_inverse=True)
    values, finite, first = listing.values.numbers.numerators, feasible(listing.values), firsts[inverse]
    if (differs := (values != values[first]) | (finite != finite[first])).any():
        n = int(np.argmax(differs))
        both = " and ".join(f"{listing.values.text(m)} ({listing.place(m)})" for m in (int(first[n]), n))
        raise InputError(f"bundle {bundle_text(int(bundles[n]), listing.names)} is worth both {both}")
    return firsts


def _of_sizes(listing: Listing, bundles: Integers, sizes: tuple[int, ...], rule: str) -> Integers:
    """``_distinct``, for a file that must hold bundles of these sizes only. It may also list v(∅) = 0."""
    entries = _distinct(listing, bundles)
    if 0 not in sizes and not bundles[entries[0]] and listing.values.text(int(entries[0])) == "0":
        entries = entries[1:]
    if len(others := entries[~np.isin(sizes_of(bundles[entries]), sizes)]):
        n = int(others.min())
        bundle = bundle_text(int(bundles[n]), listing.names)
        raise InputError(
            f"{listing.place(n)}: bundle {bundle} has size {int(bundles[n]).bit_count()}, but {rule}"
        )
    return entries


def _additive(listing: Listing) -> AnyValuation:
    numerators, denominator = listing.values.numbers.numerators, listing.values.numbers.denominator
    if listing.bundles is not None:
        entries = _of_sizes(listing, listing.bundles, (1,), "--additive takes single goods")
        if unlisted := (1 << listing.goods) - 1 - sum(listing.bundles[entries].tolist()):
            good = good_text((unlisted & -unlisted).bit_length(), listing.names)
            raise InputError(f"good {good} has no value: list it, with 0 if it is worth nothing")
        numerators = numerators[entries]
    weights = [ratio(numerator, denominator) for numerator in numerators.tolist()]
    if listing.goods > MAX_GOODS:
        if min(weights) < 0:
            n = int(np.argmin(listing.values.numbers.numerators))
            raise InputError(f"{listing.place(n)}: a value may be negative only on up to {MAX_GOODS} goods")
        return Laminar([], [], weights=weights, names=listing.names)
    return Valuation(linear_table(weights), listing.names)


def _has_gaps(listing: Listing) -> bool:
    return listing.bundles is not None and len(np.unique(listing.bundles)) < 1 << listing.goods


def _partial(listing: Listing, options: Options) -> PartialValuation:
    goods, numbers, levels = listing.goods, listing.values.numbers, options.levels
    if options.fill:
        raise InputError("--fill does not apply to a table with infeasible bundles")
    bundles = np.arange(len(listing.values)) if listing.bundles is None else listing.bundles
    if levels:
        entries = _of_sizes(listing, bundles, levels, f"--levels is {','.join(map(str, levels))}")
    else:
        entries = _distinct(listing, bundles)
    listed, kept = bundles[entries], entries[feasible(listing.values)[entries]]
    masks, numerators = bundles[kept], numbers.numerators[kept]
    if options.sparse and not levels and listed[0]:
        note("the empty bundle is not listed, and so is infeasible too; if it is worth 0, list it")
    if not options.sparse:
        if not levels and listed[0]:  # as in any table, the empty bundle may be left out
            listed, masks, numerators = (np.insert(array, 0, 0) for array in (listed, masks, numerators))
        if len(listed) < (count_of_bundles(goods, levels) if levels else 1 << goods):
            missing = np.setdiff1d(bundles_in_order(goods, "mask", levels), listed, assume_unique=True)
            raise advice.gaps(listing, bundles, missing, options)
    advice.note_assumed_order(listing, None)
    found = PartialValuation(goods, masks, numerators, numbers.denominator, listing.names, options.convention)
    return found.on_levels(levels)
