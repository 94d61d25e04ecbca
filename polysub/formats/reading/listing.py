"""From the bundles and values that a file lists to a ``Valuation``: the step that all readers share."""

from dataclasses import dataclass, replace

import numpy as np

from polysub.errors import InputError, shown
from polysub.formats.reading.numbers import Place, Scaled
from polysub.formats.reading.options import Options
from polysub.valuations import Valuation
from polysub.valuations.bundles import bundle_text
from polysub.valuations.exact import number_text, ratio
from polysub.valuations.table import (
    Integers,
    Table,
    integer_type,
    magnitude,
    maximise_over_subsets,
    refuse_if_huge,
)
from polysub.valuations.valuation import checked_names

_MISSING_SHOWN = 5


@dataclass(frozen=True)
class Listing:
    """One bidder's entries, as a file gives them."""

    goods: int
    names: tuple[str, ...] | None
    values: Scaled
    place: Place
    bundles: Integers | None = None  # None for all 2^K, in order
    xor: bool = False  # bids, not values: a bundle is worth the best bid inside it
    label: str = ""  # which of the file's valuations this is, for a message

    @property
    def words(self) -> int:
        """The length of the longest numerator, in machine words."""
        return magnitude(self.values.numerators).bit_length() // 64 + 1


def valuation_of(listing: Listing, options: Options) -> Valuation:
    """Scale, round, fill and normalise, in that order and as far as the options ask."""
    if options.goods not in (None, listing.goods):
        raise InputError(f"--goods gives {options.goods} goods, but the file has {listing.goods}")
    if options.names and listing.names not in (None, options.names):
        raise InputError(f"the file names its goods {', '.join(listing.names or ())}, and --goods differs")
    values = options.adjusted(listing.values)
    refuse_if_huge(max(magnitude(values.numerators), values.denominator), 1 << listing.goods)
    listing = replace(
        listing, values=values, names=checked_names(options.names or listing.names, listing.goods)
    )
    if listing.bundles is None:
        table = values.numerators
    elif listing.xor:
        table = _best_bids(listing, listing.bundles)
    else:
        table = _listed_values(listing, listing.bundles, options.fill)
    if empty := int(table[0]):
        if not options.normalize:
            entry = 0 if listing.bundles is None else int(np.argmin(listing.bundles))
            raise InputError(
                f"{listing.place(entry)}: the empty bundle must be worth 0, not {_text(empty, values)};"
                " --normalize subtracts that from every value"
            )
        table = table.astype(integer_type(2 * magnitude(table))) - empty
    return Valuation(Table(table, values.denominator), listing.names)


def _best_bids(listing: Listing, bundles: Integers) -> Integers:
    table = np.zeros(1 << listing.goods, dtype=listing.values.numerators.dtype)
    np.maximum.at(table, bundles, listing.values.numerators)
    maximise_over_subsets(table)
    return table


def _listed_values(listing: Listing, bundles: Integers, fill: bool) -> Integers:
    values = listing.values.numerators
    # Unlisted bundles start below every value, so that they never win a maximum.
    table = np.full(1 << listing.goods, min(values.min(), 0), dtype=values.dtype)
    table[0] = 0
    table[bundles] = values
    if (differs := table[bundles] != values).any():
        raise _conflict(listing, bundles, int(bundles[np.argmax(differs)]))
    listed = np.zeros(len(table), dtype=bool)
    listed[bundles] = listed[0] = True
    if listed.all():
        return table
    if not fill:
        raise _gaps(listing, bundles, np.flatnonzero(~listed))
    maximise_over_subsets(table)
    table[bundles] = values
    return table


def _conflict(listing: Listing, bundles: Integers, bundle: int) -> InputError:
    values, entries = listing.values.numerators, np.flatnonzero(bundles == bundle)
    pair = entries[0], entries[np.argmax(values[entries] != values[entries[0]])]
    first, second = (f"{_text(int(values[n]), listing.values)} ({listing.place(int(n))})" for n in pair)
    return InputError(f"bundle {bundle_text(bundle, listing.names)} is worth both {first} and {second}")


def _gaps(listing: Listing, bundles: Integers, missing: Integers) -> InputError:
    named = ", ".join(bundle_text(int(bundle), listing.names) for bundle in missing[:_MISSING_SHOWN])
    more = f" and {len(missing) - _MISSING_SHOWN:,} more" if len(missing) > _MISSING_SHOWN else ""
    subject = f"bundles {named}{more} have" if len(missing) > 1 else f"bundle {named} has"
    last = int(np.argmax(bundles))
    # A misspelt name makes a further good, and shows up as gaps.
    goods = f" (the goods are {', '.join(map(shown, listing.names))})" if listing.names else ""
    return InputError(
        f"{subject} no value, though {listing.place(last)} lists"
        f" {bundle_text(int(bundles[last]), listing.names)}{goods}; --fill fills gaps by free"
        " disposal, with the best value listed inside each"
    )


def _text(numerator: int, values: Scaled) -> str:
    return number_text(ratio(numerator, values.denominator))
