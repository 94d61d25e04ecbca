"""The sparse tables that the search draws on, and which of them conflict.

The shapes are those that the largest known cells of six to ten goods need. Each has S3.
"""

from collections.abc import Iterator, Sequence
from itertools import chain, combinations

import numpy as np

from polysub.dimension.family import Support
from polysub.runtime.compiling import compiled
from polysub.valuations.table import Integers

# Beyond this many goods fans conflict with nearly everything, and trials with them gained nothing.
_MOST_GOODS_WITH_FANS = 9


def sparse_tables(goods: int) -> list[Support]:
    """The caps and the fans, with their complements. A speck is not among them."""
    bits = [1 << n for n in range(goods)]
    shapes = [_cap(top, 1) for size in range(2, goods) for top in combinations(bits, size)]
    if goods > 3:
        shapes += [_cap(top, 2) for top in combinations(bits, 3)]
    if 3 < goods <= _MOST_GOODS_WITH_FANS:
        for size, depth in ((2, 1), (3, 1), (3, 2)):
            for top in combinations(bits, size):
                shapes += [_cap(top, depth) | {good | bit for bit in bits} for good in top]
    full = (1 << goods) - 1
    return sorted({tuple(sorted(b ^ flip for b in shape)) for shape in shapes for flip in (0, full)})


def _cap(top: Sequence[int], depth: int) -> set[int]:
    """A bundle, given by the bits of its goods, and its subsets with up to ``depth`` goods fewer."""
    return {sum(part) for size in range(len(top) - depth, len(top) + 1) for part in combinations(top, size)}


def conflicts(
    goods: int, tables: Sequence[Support], others: Sequence[Support], most: int
) -> Iterator[Integers]:
    """For each of ``tables``, the positions of the ``others`` that conflict with it, in increasing order.

    A list stops once it is longer than ``most``.
    """
    bundles = np.fromiter(chain.from_iterable(others), np.int32)
    owners = np.repeat(np.arange(len(others), dtype=np.int32), list(map(len, others)))
    owners = owners[np.argsort(bundles, kind="stable")]
    offsets = np.concatenate([[0], np.cumsum(np.bincount(bundles, minlength=1 << goods))])
    trios = np.array(list(combinations([1 << n for n in range(goods)], 3)), np.int32).reshape(-1, 3)
    lowered, balance = np.zeros(1 << goods, np.int8), np.zeros(len(others), np.int8)
    seen, found = np.zeros(len(others), np.bool_), np.empty(len(others), np.int32)
    for table in tables:
        support = np.array(table, np.int32)
        lowered[support] = 1
        count = compiled(_conflicts)(support, lowered, trios, offsets, owners, balance, seen, found, most)
        lowered[support], seen[found[:count]] = 0, False
        yield np.sort(found[:count])


def _conflicts(
    support: Integers,
    lowered: Integers,
    trios: Integers,
    offsets: Integers,
    owners: Integers,
    balance: Integers,
    seen: Integers,
    found: Integers,
    most: int,
) -> int:
    """Where the table lowers one term of a triple, a compatible table must keep the other two equal."""
    count = 0
    for bundle in support:
        for trio in range(len(trios)):
            i, j, k = trios[trio, 0], trios[trio, 1], trios[trio, 2]
            base = bundle & ~(i | j | k)
            for _ in range(3):
                i, j, k = j, k, i
                if bundle not in (base | i | j, base | k):
                    continue
                kept = (base | i | k, base | j, base | j | k, base | i)
                if lowered[base | i | j] + lowered[base | k] <= lowered[kept[0]] + lowered[kept[1]]:
                    continue
                for n in range(4):
                    for place in range(offsets[kept[n]], offsets[kept[n] + 1]):
                        balance[owners[place]] += 1 if n < 2 else -1
                for n in range(4):
                    for place in range(offsets[kept[n]], offsets[kept[n] + 1]):
                        owner = owners[place]
                        if balance[owner] and not seen[owner]:
                            seen[owner], found[count] = True, owner
                            count += 1
                        balance[owner] = 0
                if count > most:
                    return count
    return count
