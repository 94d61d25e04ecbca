"""The stored codes, expanded from their compact form. Seeded members depend on them, so they never change.

An entry has ``goods``, ``weight`` (null for a code of all the sizes 2..K−1) and ``size``. Its words are the
orbits of ``representatives`` under ``generators``, or the joins of the pairs of half-words in ``blocks``.
Only ``SpeckledFamily`` receives them, and it checks every code that it is given.
"""

import json
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from polysub.errors import InputError
from polysub.speckled.words import WORD, joined, relabelled
from polysub.valuations.table import Integers

FORMAT = "polysub.codes/1"
STORE = Path(__file__).with_name("codes.json")


def stored_code(goods: int, weight: int | None) -> Integers | None:
    """The stored code of one weight, or of all sizes. None where the group codes serve."""
    entry = _entries().get((goods, weight))
    if entry is None:
        return None
    if "blocks" in entry:
        halves = ((np.array(low, WORD), np.array(high, WORD)) for low, high in entry["blocks"])
        words = np.concatenate([joined(low, high, goods // 2) for low, high in halves])
    else:
        words = _orbits(np.array(entry["representatives"], WORD), entry["generators"], goods)
    if len(words) != entry["size"] or (weight is not None and (np.bitwise_count(words) != weight).any()):
        raise InputError(f"{STORE} is damaged: a code for {goods} goods is not of the stated size and weight")
    return words


@cache
def _entries() -> dict[tuple[int, int | None], Any]:
    document = json.loads(STORE.read_bytes())
    if document["format"] != FORMAT:
        raise InputError(f"{STORE} is not in the format {FORMAT}")
    return {(entry["goods"], entry["weight"]): entry for entry in document["codes"]}


def _orbits(representatives: Integers, generators: Sequence[Sequence[int]], goods: int) -> Integers:
    seen = np.zeros(1 << goods, dtype=bool)
    found = [representatives]
    seen[representatives] = True
    fresh = representatives
    while len(fresh):
        start = len(found)
        for generator in generators:
            images = relabelled(fresh, generator)
            found.append(images[~seen[images]])
            seen[images] = True
        fresh = np.concatenate(found[start:])
    return np.concatenate(found)
