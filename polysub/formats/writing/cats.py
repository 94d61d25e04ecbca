"""Writing valuations as the XOR bids of a CATS file."""

import json
import math
from collections.abc import Iterable, Sequence
from typing import BinaryIO

import numpy as np

from polysub.errors import InputError, shown
from polysub.formats.reading.layouts.cats import FORMAT
from polysub.valuations import Valuation
from polysub.valuations.bundles import bundle_text, mask_of, members
from polysub.valuations.compact.bids import Bids
from polysub.valuations.exact import Exact, decimal_text
from polysub.valuations.table import halves

_LONGEST_COMMENT = 900  # CATS's own parser fails on a comment of more than 1,000 bytes


def write_cats(market: Iterable[Valuation | Bids], stream: BinaryIO, bidders: Sequence[str | None]) -> None:
    """Write bidders on the same goods. Of a table, each bid that free disposal implies is left out."""
    valuations = list(market)  # the header counts the bids
    goods, names = valuations[0].goods, valuations[0].names
    bids = [_bids(valuation, number) for number, valuation in enumerate(valuations, 1)]
    _refuse_fractions([value for own in bids for _, value in own if value.denominator > 1])
    header = [
        f"%% {FORMAT}: XOR bids, with one dummy good for each bidder",
        *(_comments("names", names) if names else []),
        *(_comments("bidders", bidders) if bidders else []),
        f"\ngoods {goods}\nbids {sum(map(len, bids))}\ndummy {len(valuations)}\n\n",
    ]
    stream.write("\n".join(header).encode())
    number = 0
    for dummy, own in enumerate(bids, goods):
        for bundle, value in own:
            items = "\t".join(str(good - 1) for good in members(bundle))
            stream.write(f"{number}\t{decimal_text(value)}\t{items}\t{dummy}\t#\n".encode())
            number += 1


def _comments(word: str, names: Sequence[str | None]) -> list[str]:
    """A long list goes on in further comments, whose word has a plus."""
    text = json.dumps(names)  # in ASCII, so a character is a byte
    if len(text) > _LONGEST_COMMENT:  # an editor may trim a space that ends a line
        text = json.dumps(names, separators=(",", ":")).replace(" ", "\\u0020")
    starts = range(0, len(text), _LONGEST_COMMENT)
    return [f"% {word}{'+' * bool(start)} " + text[start : start + _LONGEST_COMMENT] for start in starts]


def _bids(valuation: Valuation | Bids, number: int) -> list[tuple[int, Exact]]:
    if isinstance(valuation, Bids):
        bids = [(mask_of(bundle), value) for bundle, value in valuation.bids if bundle]
    else:
        bids = [(bundle, valuation.values[bundle]) for bundle in _needed_bids(valuation, number)]
    return bids or [(1, 0)]  # a bidder with no bid would vanish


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
    bundles: list[int] = np.flatnonzero(needed)[1:].tolist()
    return bundles


def _refuse_fractions(values: list[Exact]) -> None:
    for value in values:
        if decimal_text(value) is None:
            common = math.lcm(*{other.denominator for other in values})
            raise InputError(
                f"CATS prices are decimals, and {shown(str(value))} has no exact one. Multiplying by"
                f" {shown(common)}, with polysub convert --multiply, makes them whole and keeps the verdict"
            )
