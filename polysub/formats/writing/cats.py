"""Writing valuations as the XOR bids of a CATS file."""

import json
import math
from collections.abc import Iterable
from typing import BinaryIO

import numpy as np

from polysub.errors import InputError, shown
from polysub.formats.reading.cats import (
    FORMAT,
)
from polysub.valuations import Valuation
from polysub.valuations.bundles import bundle_text, members
from polysub.valuations.exact import decimal_text
from polysub.valuations.table import halves


def write_cats(market: Iterable[Valuation], stream: BinaryIO) -> None:
    """Write valuations of the same goods as XOR bids, leaving out each bid that free disposal implies."""
    valuations = list(market)  # the header counts the bids
    goods, names = valuations[0].goods, valuations[0].names
    bids = [_needed_bids(valuation, number) for number, valuation in enumerate(valuations, 1)]
    _refuse_fractions(valuations)
    header = [
        f"%% {FORMAT}: XOR bids, with one dummy good for each bidder",
        *([f"% names {json.dumps(names)}"] if names else []),
        f"\ngoods {goods}\nbids {sum(map(len, bids))}\ndummy {len(valuations)}\n\n",
    ]
    stream.write("\n".join(header).encode())
    number = 0
    for dummy, (valuation, bundles) in enumerate(zip(valuations, bids, strict=True), goods):
        for bundle in bundles:
            items = "\t".join(str(good - 1) for good in members(bundle))
            stream.write(
                f"{number}\t{decimal_text(valuation.values[bundle])}\t{items}\t{dummy}\t#\n".encode()
            )
            number += 1


def _needed_bids(valuation: Valuation, number: int) -> list[int]:
    values = valuation.values.numerators
    needed = np.ones(len(values), dtype=bool)
    for bit in range(valuation.goods):
        without, added = halves(values, bit)
        if (falls := added < without).any():
            high, low = divmod(int(np.argmax(falls)), 1 << bit)
            small = high << (bit + 1) | low
            raise InputError(
                f"XOR bids cannot express valuation {number}, in which"
                f" {bundle_text(small | 1 << bit, valuation.names)} is worth less than"
                f" {bundle_text(small, valuation.names)}"
            )
        halves(needed, bit)[1][...] &= added > without
    return np.flatnonzero(needed)[1:].tolist() or [1]  # a bidder with no bid would vanish


def _refuse_fractions(valuations: list[Valuation]) -> None:
    tables = [valuation.values for valuation in valuations]
    for value in (value for table in tables if table.denominator > 1 for value in table):
        if decimal_text(value) is None:
            common = math.lcm(*(table.denominator for table in tables))
            raise InputError(
                f"CATS prices are decimals, and {shown(str(value))} has no exact one. Multiplying by"
                f" {shown(common)}, with polysub convert --scale, makes them whole and keeps the verdict"
            )
