"""What ``scripts/search/lower_bounds.py`` found, in the compact form of docs/proofs/lower-bounds.md.

Nothing here is trusted: what is expanded goes to ``table_family`` or ``SpeckledFamily``, which check it.
"""

import json
from collections.abc import Iterable, Sequence
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from polysub.errors import InputError
from polysub.speckled.words import WORD, joined
from polysub.valuations.table import Integers

FORMAT = "polysub.lower-bounds/1"
STORE = Path(__file__).with_name("lower-bounds.json")

Entry = dict[str, Any]

_COLOURS = "0123456789abcdefghijklmnopqrstuvwxyz"
_NO_COLOUR = "."


@cache
def stored_entries() -> dict[int, Entry]:
    """The entries, by their number of goods."""
    document = json.loads(STORE.read_bytes())
    if document["format"] != FORMAT:
        raise InputError(f"{STORE} is not in the format {FORMAT}")
    return {entry["goods"]: entry for entry in document["bounds"]}


def listed_entry(goods: int, specks: Iterable[int], tables: Iterable[Sequence[int]] = ()) -> Entry:
    gaps = np.diff(np.array(sorted(specks), WORD), prepend=0)
    return {"goods": goods, "gaps": gaps.tolist(), "tables": [list(table) for table in tables]}


def partitioned_entry(goods: int, second: int, pairs: Iterable[Sequence[Sequence[Integers]]]) -> Entry:
    """``pairs`` has the colourings of the two parts for the weights 0, 2, … of the second."""

    def text(colouring: Sequence[Integers], words: Integers) -> str:
        colour = {word: _COLOURS[n] for n, code in enumerate(colouring) for word in code.tolist()}
        return "".join(colour.get(word, _NO_COLOUR) for word in words.tolist())

    colourings = [
        list(map(text, pair, _coloured_words(goods, second, 2 * n))) for n, pair in enumerate(pairs)
    ]
    return {"goods": goods, "second": second, "colourings": colourings}


def specks_of(entry: Entry) -> Integers:
    """The words of an entry's code that have 2 to K − 1 goods."""
    if "gaps" in entry:
        return np.cumsum(entry["gaps"], dtype=WORD)
    goods, second, blocks = entry["goods"], entry["second"], []
    for n, texts in enumerate(entry["colourings"]):
        low, high = _coloured_words(goods, second, 2 * n)
        low_colours, high_colours = (np.array(list(text)) for text in texts)
        for flip in {0, (1 << second) - 1} if 4 * n < second else {0}:
            blocks += [
                joined(low[low_colours == colour], high[high_colours == colour] ^ flip, goods - second)
                for colour in set(texts[0]) - {_NO_COLOUR}
            ]
    words = np.sort(np.concatenate(blocks))
    specks: Integers = words[(np.bitwise_count(words) >= 2) & (np.bitwise_count(words) < goods)]
    return specks


def _coloured_words(goods: int, second: int, weight: int) -> tuple[Integers, Integers]:
    low, high = (np.arange(1 << part, dtype=WORD) for part in (goods - second, second))
    return low, high[np.bitwise_count(high) == weight]
