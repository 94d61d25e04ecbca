"""Weak substitutes, from a substitute valuation on lots of units (docs/proofs/weak-substitutes.md)."""

from collections.abc import Sequence
from itertools import count, pairwise
from typing import TypeAlias

import numpy as np

from polysub.generation.randomness import uniform_integers
from polysub.valuations.box import Box, Entries
from polysub.valuations.table import Table, subset_sums

# A type, counted from 0, and how many of its units the lot holds.
Lot: TypeAlias = tuple[int, int]

# The valuation on the lots is a table, so their number is kept to this, or to one per type.
_MOST_LOTS = 16


def draw_lots(key: str, box: Box) -> list[Lot]:
    """Pack all the units of each type into lots, and again until they differ in size, where they can."""
    packings = (_packing(f"{key}/lots/{attempt}", box) for attempt in count())
    if max(box.units) == 1 or box.types == 1 or _most_each(box) == 1:
        return next(lots for lots in packings if max(size for _, size in lots) >= min(max(box.units), 2))
    return next(lots for lots in packings if len({size for _, size in lots}) > 1)


def _most_each(box: Box) -> int:
    """The most lots that a type may have."""
    allowed = (n for n in range(_MOST_LOTS, 1, -1) if sum(min(n, units) for units in box.units) <= _MOST_LOTS)
    return next(allowed, 1)


def _packing(key: str, box: Box) -> list[Lot]:
    """Cut each type's row of units at random places. Cuts that coincide, or fall at an end, make no lot."""
    lots = []
    for k, units in enumerate(box.units):
        cuts = uniform_integers(f"{key}/{k}", units, min(units, _most_each(box)) - 1).tolist()
        lots += [(k, high - low) for low, high in pairwise(sorted({0, *cuts, units}))]
    return lots


def best_fit(box: Box, lots: Sequence[Lot], on_lots: Table) -> Entries:
    """For every bundle, the best value among the sets of lots that fit in it. No value may be negative."""
    bundles = subset_sums([size * box.strides[k] for k, size in lots], np.dtype(np.int32))
    values = np.zeros(box.size, dtype=on_lots.numerators.dtype)
    np.maximum.at(values, bundles, on_lots.numerators)
    box.maximise_below(values)
    return Entries(values, on_lots.denominator)
