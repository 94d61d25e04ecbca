"""Rows of quantities, from a sheet or from SATS's XOR-Q, on their way to ``multi_unit``."""

import math
from functools import partial

from polysub.formats.reading.listing import Deferred
from polysub.formats.reading.multi_unit import from_counts
from polysub.formats.reading.numbers import Place, Scaled
from polysub.formats.reading.options import Options
from polysub.valuations.table import Integers, magnitude

MULTI_UNIT = "a multi-unit valuation"


def quantities_listing(
    counts: Integers,
    units: tuple[int, ...],
    names: tuple[str, ...] | None,
    values: Scaled,
    place: Place,
    options: Options,
    xor: bool = False,
) -> Deferred:
    """One bidder's rows, on the box ``units`` that the file's bidders share."""
    if names and options.names and set(names) == set(options.names):
        order = list(map(names.index, options.names))
        counts, units, names = counts[:, order], tuple(units[n] for n in order), options.names
    size = math.prod(max(most, 1) + 1 for most in units) * (
        magnitude(values.numerators).bit_length() // 64 + 1
    )
    return Deferred(
        partial(from_counts, counts, names, values, place, options, units=units, xor=xor), MULTI_UNIT, size
    )
