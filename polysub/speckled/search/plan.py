"""Which codes are searched for, under which groups, and for how long."""

from collections.abc import Callable, Iterator
from random import Random
from typing import Any

from polysub.speckled.group_codes import constantin_rao, graham_sloane
from polysub.speckled.search.groups import Group, affine, projective, symmetric
from polysub.speckled.search.orbits import WordGraph, search_orbits
from polysub.speckled.search.products import product_blocks

Entry = dict[str, Any]


def search_codes(seed: int, wanted: Callable[[int], bool]) -> Iterator[Entry]:
    """An entry for each code found that beats the group codes, on each number of goods that is wanted."""
    for goods in filter(wanted, range(4, 17)):
        orders = (1, 4) if goods <= 8 else (2, 24) if goods <= 12 else (12, 200)
        ambient = affine(4) if goods == 16 else symmetric(goods)
        yield from _orbit_entry(seed, goods, None, ambient, orders, 600 if goods > 8 else 100)
        for weight in range(3, goods // 2 + 1):
            if weight % 2 == 0 or goods % 2:  # for odd K, the complements have even weight
                attempts = 1500 if goods == 16 else 150
                yield from _orbit_entry(seed, goods, weight, ambient, orders, attempts)
    if wanted(24):
        for weight in (6, 8, 12):
            yield from _orbit_entry(seed, 24, weight, projective(23), (6072, 6072), 3)
        for weight, rounds in ((4, 1), (10, 4)):
            blocks = product_blocks(12, weight, rounds, Random(f"{seed} 24 {weight}"))
            yield {
                "goods": 24,
                "weight": weight,
                "size": sum(len(low) * len(high) for low, high in blocks),
                "blocks": [[low.tolist(), high.tolist()] for low, high in blocks],
            }


def _orbit_entry(
    seed: int, goods: int, weight: int | None, ambient: Group, orders: tuple[int, int], attempts: int
) -> Iterator[Entry]:
    """A code of one weight, or of all the sizes 2..K−1 where ``weight`` is None."""
    graph = WordGraph(goods, range(2, goods) if weight is None else [weight])
    rng = Random(f"{seed} {goods} {weight}")  # a stream each, so that one K can be searched alone
    found = search_orbits(graph, ambient, orders, attempts, 20_000 if weight is None else 5_000, rng)
    if len(found.points) > len(constantin_rao(goods) if weight is None else graham_sloane(goods, weight)):
        yield {
            "goods": goods,
            "weight": weight,
            "size": len(found.points),
            "generators": [list(generator) for generator in found.group],
            "representatives": found.representatives.tolist(),
        }
