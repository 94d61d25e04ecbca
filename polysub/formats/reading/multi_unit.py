"""Multi-unit valuations: the ``polysub.multi-unit/1`` file, and rows of quantities from any other."""

from collections.abc import Callable
from typing import Any

import numpy as np

from polysub.errors import InputError, shown
from polysub.formats.reading.numbers import Place, Scaled, scaled
from polysub.formats.reading.options import Options
from polysub.valuations.box import Box, Entries, quantities_text
from polysub.valuations.bundles import good_text
from polysub.valuations.exact import exact, number_text, ratio
from polysub.valuations.multiunit import MultiUnitValuation
from polysub.valuations.multiunit.valuation import checked_type_names, refuse_wrong_length
from polysub.valuations.table import Integers, integer_type, magnitude, refuse_if_huge

FORMAT = "polysub.multi-unit/1"

_MISSING_SHOWN = 5


def from_document(document: dict[str, Any], options: Options) -> MultiUnitValuation:
    """The valuation in a JSON object, whose decimals are still text."""
    if document.get("format", FORMAT) != FORMAT:
        raise InputError(f"the format is {shown(document['format'])}, and this version reads {FORMAT}")
    for key in ("units", "values"):
        if not isinstance(document.get(key), list):
            raise InputError(f'a multi-unit valuation needs a list under "{key}"')
    try:
        box = Box.of([exact(n) if isinstance(n, str) else n for n in document["units"]])
    except InputError as error:
        raise InputError(f'"units": {error}') from None
    names = _names(document.get("names"), box, options)
    refuse_wrong_length(box, len(document["values"]))

    def place(n: int) -> str:
        return f"values[{n}], for quantities {quantities_text(box.quantities(n))}"

    values = options.adjusted(scaled(document["values"], place))
    return _valuation(box, values, names, lambda: place(0), options)


def from_counts(
    counts: Integers,
    names: tuple[str, ...] | None,
    values: Scaled,
    place: Place,
    options: Options,
    *,
    units: tuple[int, ...] | None = None,
    xor: bool = False,
) -> MultiUnitValuation:
    """One bidder's valuation, from a row of ``counts`` for each of its values.

    The box is ``units``, or the least that holds every row. Under ``xor`` the rows are bids, and a bundle is
    worth the best bid inside it.
    """
    if len(negative := np.argwhere(counts < 0)):
        row, k = negative[0].tolist()
        kind = good_text(k + 1, names) if names else f"type {k + 1}"
        raise InputError(f"{place(row)}: the quantity of {kind} is {counts[row, k]}, which is negative")
    try:
        box = Box.of([max(int(n), 1) for n in units or counts.max(axis=0)])
    except InputError as error:
        row = int(counts.max(axis=1).argmax())
        raise InputError(f"{error}; {place(row)} lists {quantities_text(counts[row])}") from None
    names = _names(names, box, options)
    values = options.adjusted(values)
    refuse_if_huge(max(magnitude(values.numerators), values.denominator), box.size)
    bundles = counts.astype(np.int64) @ np.array(box.strides)
    if xor:
        table = np.zeros(box.size, dtype=values.numerators.dtype)
        np.maximum.at(table, bundles, values.numerators)
        box.maximise_below(table)
    else:
        table = _listed_values(box, bundles, values, place, names, options.fill)
    table_values = Scaled(table, values.denominator)
    return _valuation(box, table_values, names, lambda: place(int(bundles.argmin())), options)


def _names(names: object, box: Box, options: Options) -> tuple[str, ...] | None:
    checked = checked_type_names(names, box)
    if options.goods not in (None, box.types):
        raise InputError(f"--goods gives {options.goods} types, but the file has {box.types}")
    if options.names and checked not in (None, options.names):
        raise InputError(f"the file names its types {', '.join(checked or ())}, and --goods differs")
    return options.names or checked


def _listed_values(
    box: Box, bundles: Integers, values: Scaled, place: Place, names: tuple[str, ...] | None, fill: bool
) -> Integers:
    numbers = values.numerators
    # Unlisted bundles start below every value, so that they never win a maximum.
    table = np.full(box.size, min(numbers.min(), 0), dtype=numbers.dtype)
    table[0] = 0
    table[bundles] = numbers
    if (differs := table[bundles] != numbers).any():
        row = int(differs.argmax())
        rows = sorted((row, int(((bundles == bundles[row]) & ~differs).argmax())))
        both = (f"{number_text(ratio(int(numbers[n]), values.denominator))} ({place(n)})" for n in rows)
        bundle = quantities_text(box.quantities(int(bundles[row])))
        raise InputError(f"quantities {bundle} are worth both {' and '.join(both)}")
    unlisted = np.ones(box.size, dtype=bool)
    unlisted[bundles] = unlisted[0] = False
    if len(missing := np.flatnonzero(unlisted)):
        if not fill:
            raise _gaps(box, missing, names)
        box.maximise_below(table)
        table[bundles] = numbers
    return table


def _gaps(box: Box, missing: Integers, names: tuple[str, ...] | None) -> InputError:
    named = ", ".join(quantities_text(box.quantities(int(n))) for n in missing[:_MISSING_SHOWN])
    more = f" and {len(missing) - _MISSING_SHOWN:,} more" if len(missing) > _MISSING_SHOWN else ""
    of = f" of {', '.join(map(shown, names))}" if names else ""
    return InputError(
        f"quantities {named}{more} have no value, though the quantities{of} go up to"
        f" {quantities_text(box.units)}; list what is missing. Only if the rows are XOR bids is --fill"
        " right: it gives each gap the best value listed inside it"
    )


def _valuation(
    box: Box, values: Scaled, names: tuple[str, ...] | None, empty_place: Callable[[], str], options: Options
) -> MultiUnitValuation:
    table = values.numerators
    if empty := int(table[0]):
        if not options.normalize:
            raise InputError(
                f"{empty_place()}: the empty bundle must be worth 0, not"
                f" {number_text(ratio(empty, values.denominator))};"
                " --normalize subtracts that from every value"
            )
        table = table.astype(integer_type(2 * magnitude(table))) - empty
    return MultiUnitValuation(box.units, Entries(table, values.denominator), names)
