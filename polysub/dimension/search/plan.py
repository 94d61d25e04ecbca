"""Which search is run for each K, and for how long."""

from random import Random

from polysub.dimension.search.annealing import Schedule
from polysub.dimension.search.codes import largest, plain_codes, polished, symmetric_codes
from polysub.dimension.search.partitions import partitioned_code
from polysub.dimension.search.tables import search_tables
from polysub.dimension.stored import Entry, listed_entry, partitioned_entry, specks_of
from polysub.geometry.cell import MOST_GOODS_LOCATED
from polysub.speckled.search.orbits import WordGraph
from polysub.valuations.table import Integers

# By K: the orders of the groups, the attempts under them, and the attempts with no symmetry.
_ATTEMPTS = {
    11: ((2, 8), 240, 0),
    12: ((2, 12), 0, 100),
    13: ((4, 24), 400, 0),
    14: ((8, 64), 500, 0),
    15: ((12, 128), 300, 0),
}
# By K: the size of the second part in the partitioning construction, the best in short trials.
_SECOND_PART = {15: 8} | dict.fromkeys(range(16, 20), 10) | dict.fromkeys(range(20, 25), 12)
_EFFORT = 4000


def search_entry(goods: int, seed: int) -> Entry:
    """The best polyhedron found for 3 to 24 goods. Each K has its own stream, so it can be searched alone."""
    return {"goods": goods, "seed": seed} | _search(goods, seed, Random(f"{seed} {goods}"))


def _search(goods: int, seed: int, rng: Random) -> Entry:
    if goods > max(_ATTEMPTS):
        return _partitioned(goods, seed)
    if goods > MOST_GOODS_LOCATED:  # tables would add one or two, and only a cell certificate covers them
        code = polished(WordGraph(goods, range(2, goods)), _codes(goods, seed, rng), rng)
        return listed_entry(goods, code.tolist())
    if goods in _ATTEMPTS:
        codes, schedule = largest(_codes(goods, seed, rng), 8), Schedule(30_000 << goods, 58, 85)
        found = [search_tables(goods, [(b,) for b in code.tolist()], schedule, 2, rng) for code in codes]
    else:
        found = [search_tables(goods, [], Schedule(2000 * 3**goods, 40, 90), 8, rng)]
    best = max(found, key=lambda family: family.dimension)
    return listed_entry(goods, best.specks, best.tables)


def _codes(goods: int, seed: int, rng: Random) -> list[Integers]:
    orders, symmetric, plain = _ATTEMPTS[goods]
    codes = symmetric_codes(goods, orders, symmetric, rng) + plain_codes(goods, plain, rng)
    return [*codes, specks_of(_partitioned(goods, seed))] if goods in _SECOND_PART else codes


def _partitioned(goods: int, seed: int) -> Entry:
    second = _SECOND_PART[goods]
    return partitioned_entry(goods, second, partitioned_code(goods, second, _EFFORT, seed))
