"""The best way to share a box of units among multi-unit buyers."""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import TypeAlias

import numpy as np

from polysub.errors import InputError, shown
from polysub.valuations.box import Box, quantities_text
from polysub.valuations.exact import Exact
from polysub.valuations.multiunit.strong import is_strong_substitute
from polysub.valuations.multiunit.valuation import MultiUnitValuation, checked_multi_unit
from polysub.valuations.table import Integers, refuse_if_huge

# Adding a buyer to an aggregate takes a step for each pair of a bundle and a part of it.
MAX_PAIRS = 10**9

# A buyer takes a unit of one type, and releases a unit of another or none. Types are counted from 0.
_Trade: TypeAlias = tuple[int, int, int | None]


def on_the_same_box(valuations: Iterable[MultiUnitValuation]) -> tuple[MultiUnitValuation, ...]:
    """One or more valuations, refused unless they agree on the units. Each takes the names, if any do."""
    if not isinstance(valuations, Iterable):
        raise InputError(f"expected a list of valuations, not one {type(valuations).__name__}")
    buyers = list(map(checked_multi_unit, valuations))
    if not buyers:
        raise InputError("at least one valuation is needed")
    named, names = next(((n, v.names) for n, v in enumerate(buyers, 1) if v.names), (1, None))
    for number, other in enumerate(buyers, 1):
        if other.units != buyers[0].units:
            raise InputError(
                f"the units differ: valuation 1 has {quantities_text(buyers[0].units)}"
                f" and valuation {number} has {quantities_text(other.units)}"
            )
    for number, other in enumerate(buyers, 1):
        if other.names not in (None, names):
            raise InputError(
                f"the types differ: they are {shown(names)} in valuation {named}"
                f" and {shown(other.names)} in valuation {number}"
            )
    return tuple(MultiUnitValuation(buyer.units, buyer.values, names) for buyer in buyers)


def optimal_bundles(buyers: Sequence[MultiUnitValuation]) -> list[int]:
    """Each buyer's bundle, by its index, in an allocation of the greatest welfare.

    A unit stays unsold only if some valuation is not nondecreasing.
    """
    denominator = 1
    for buyer in buyers:
        denominator = math.lcm(denominator, buyer.values.denominator)
        refuse_if_huge(denominator, 1)
    refuse_if_huge(max(buyer.values.bound_over(denominator) for buyer in buyers), 1)
    if all(map(is_strong_substitute, buyers)):
        return _by_augmenting_paths(buyers)
    return _by_aggregation(buyers, denominator)


def _by_augmenting_paths(buyers: Sequence[MultiUnitValuation]) -> list[int]:
    """Bring in the units one by one. For strong substitutes, a shortest best chain keeps the optimum."""
    box, held = buyers[0].box, [0] * len(buyers)
    for new, units in enumerate(box.units):
        for _ in range(units):
            for buyer, taken, released in _best_chain(buyers, held, new):
                held[buyer] += box.strides[taken] - (0 if released is None else box.strides[released])
    return held


def _best_chain(buyers: Sequence[MultiUnitValuation], held: list[int], new: int) -> tuple[_Trade, ...]:
    """Bellman–Ford over the type in hand, in rounds, so that of equal chains the shortest is kept."""
    best: dict[int | None, tuple[Exact, tuple[_Trade, ...]]] = {new: (0, ())}
    improved = dict(best)
    while improved:
        frontier, improved = improved, {}
        for taken, (gain, chain) in frontier.items():
            for trade, extra in () if taken is None else _trades(buyers, held, taken):
                released = trade[2]
                if released not in best or gain + extra > best[released][0]:
                    best[released] = improved[released] = (gain + extra, (*chain, trade))
    return best[None][1]


def _trades(
    buyers: Sequence[MultiUnitValuation], held: list[int], taken: int
) -> Iterator[tuple[_Trade, Exact]]:
    box = buyers[0].box
    for buyer, (valuation, bundle) in enumerate(zip(buyers, held, strict=True)):
        counts, v, more = box.quantities(bundle), valuation.values, bundle + box.strides[taken]
        if counts[taken] < box.units[taken]:
            yield (buyer, taken, None), v[more] - v[bundle]
            for k, stride in enumerate(box.strides):
                if counts[k] and k != taken:
                    yield (buyer, taken, k), v[more - stride] - v[bundle]


def _by_aggregation(buyers: Sequence[MultiUnitValuation], denominator: int) -> list[int]:
    """Hand out bundles from the last buyer to the first, each against the aggregate of those before."""
    box = buyers[0].box
    pairs = math.prod(math.comb(n + 2, 2) for n in box.units)
    if len(buyers) > 2 and pairs > MAX_PAIRS:
        raise InputError(
            f"not every buyer is a strong substitute, and for three or more such buyers a box is limited to"
            f" {MAX_PAIRS:,} pairs of a bundle and a part of it, but units {quantities_text(box.units)}"
            f" make {pairs:,}"
        )
    room = sum(buyer.values.bound_over(denominator) for buyer in buyers)
    tables = [buyer.values.over(denominator, room) for buyer in buyers]
    before = [np.zeros_like(tables[0]), tables[0].copy()]
    box.maximise_below(before[1])  # the first buyer may leave units unsold
    for table in tables[1:-1]:
        before.append(_aggregate(box, before[-1], table))
    left, held = box.size - 1, []
    for table, rest in reversed(list(zip(tables, before, strict=False))):
        # The largest parts come first, so that a tie leaves nothing unsold.
        parts = box.grid(np.arange(box.size))[tuple(slice(n + 1) for n in box.quantities(left))].T.ravel()[
            ::-1
        ]
        held.append(int(parts[(table[parts] + rest[left - parts]).argmax()]))
        left -= held[-1]
    return held[::-1]


def _aggregate(box: Box, others: Integers, own: Integers) -> Integers:
    """The best of own(y) + others(x − y), for every x. ``others`` is nondecreasing."""
    total, useful = others.copy(), np.ones(box.size, dtype=bool)
    for axis in range(box.types):  # a part that is worth no more than a smaller one never does better
        values, flags = (box.grid(each).swapaxes(0, axis) for each in (own, useful))
        flags[1:] &= values[1:] > values[:-1]
    for part in np.flatnonzero(useful).tolist():
        counts = box.quantities(part)
        rests = tuple(slice(n + 1 - count) for n, count in zip(box.units, counts, strict=True))
        wholes = box.grid(total)[tuple(slice(count, None) for count in counts)]
        np.maximum(wholes, box.grid(others)[rests] + own[part], out=wholes)
    return total
