"""The search for many compatible sparse tables that are independent modulo the trivial directions."""

from collections.abc import Sequence
from functools import reduce
from operator import xor
from random import Random

import numpy as np

from polysub.dimension.family import Support, TableFamily, table_family
from polysub.valuations.table import Integers
from scripts.search.annealing import Graph, Schedule, annealing
from scripts.search.pool import conflicts, sparse_tables

_MOST_CONFLICTS = 4


def search_tables(
    goods: int, start: Sequence[Support], schedule: Schedule, runs: int, rng: Random
) -> TableFamily:
    """The best of some runs from ``start``. They leave out the tables that conflict with much of it."""
    tables = sparse_tables(goods)
    around = conflicts(goods, tables, start, _MOST_CONFLICTS)
    pool = [table for table, others in zip(tables, around, strict=True) if len(others) <= _MOST_CONFLICTS]
    pool += [(bundle,) for bundle in range(1, (1 << goods) - 1)]
    rows = list(conflicts(goods, pool, pool, len(pool)))
    graph = Graph(np.cumsum([0, *map(len, rows)]), np.concatenate(rows), np.ones(len(pool), np.int32))
    position = {table: n for n, table in enumerate(pool)}
    first = np.array([position[table] for table in start], np.int32)
    search = annealing(schedule, rng, _fingerprints(goods, pool, rng))
    found = ([pool[n] for n in np.flatnonzero(search(graph, first))] for _ in range(runs))
    return max((table_family(goods, chosen) for chosen in found), key=lambda each: each.dimension)


def _fingerprints(goods: int, pool: Sequence[Support], rng: Random) -> Integers:
    """A random linear map mod 2 to 63 bits, which is 0 on the trivial directions.

    Counting tables and not their rank would mislead the search. Dependence arises among the smallest bundles
    and among the largest, so the other tables get 0, which exempts them. The exact rank has the last word.
    """
    bits = np.array([rng.getrandbits(63) for _ in range(1 << goods)], np.int64)
    bundles = np.arange(1 << goods)
    for size in range(2, goods + 1):
        bits[(1 << size) - 1] ^= np.bitwise_xor.reduce(bits[np.bitwise_count(bundles) == size])
    for good in range(goods):
        bits[1 << good] ^= np.bitwise_xor.reduce(bits[bundles >> good & 1 == 1])
    reach, values = 3 if goods <= 9 else 2, bits.tolist()
    return np.array(
        [
            reduce(xor, (values[bundle] for bundle in table))
            * any(not reach < bundle.bit_count() < goods - reach for bundle in table)
            for table in pool
        ],
        np.int64,
    )
