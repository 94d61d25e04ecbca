"""Z-channel codes of middle length: many short runs, and long runs from the best of them.

A good code has a regular pattern, which a run either falls into or misses. A symmetry makes that likelier
and then stands in the way, so the long runs go on without it.
"""

from collections.abc import Sequence
from random import Random

import numpy as np

from polysub.dimension.search.annealing import Schedule, annealing
from polysub.speckled.search.groups import random_subgroup, symmetric
from polysub.speckled.search.orbits import NOTHING, WordGraph
from polysub.speckled.search.unions import heavy_union
from polysub.valuations.table import Integers


def symmetric_codes(goods: int, orders: tuple[int, int], attempts: int, rng: Random) -> list[Integers]:
    """Codes of the sizes 1 to K − 1 under random groups. A generator may also take complements."""
    graph, found = WordGraph(goods, range(1, goods)), []
    search = annealing(Schedule(600 << goods, 40, 70), rng)
    for _ in range(attempts):
        if group := random_subgroup(symmetric(goods), *orders, rng):
            images = [graph.images(generator, rng.randrange(3) == 0) for generator in group]
            found.append(heavy_union(images, graph.clashes, np.ones_like(graph.words), NOTHING, search)[0])
    return [graph.words[points] for points in found]


def plain_codes(goods: int, attempts: int, rng: Random) -> list[Integers]:
    """Codes with no symmetry, from runs at the strictness where patterns form."""
    graph = WordGraph(goods, range(1, goods))
    return [_annealed(graph, NOTHING, Schedule(25_000 << goods, 61, 66), rng) for _ in range(attempts)]


def largest(codes: Sequence[Integers], share: int) -> list[Integers]:
    """The largest codes, about one in ``share``."""
    return sorted(codes, key=len, reverse=True)[: 1 + len(codes) // share]


def polished(graph: WordGraph, codes: Sequence[Integers], rng: Random) -> Integers:
    """The code that wins two rounds of longer runs in ``graph``."""
    for share, sweeps in ((8, 2000), (6, 30_000)):
        schedule = Schedule(sweeps << graph.goods, 60, 80)
        codes = [_annealed(graph, code, schedule, rng) for code in largest(codes, share)]
    return max(codes, key=len)


def _annealed(graph: WordGraph, code: Integers, schedule: Schedule, rng: Random) -> Integers:
    start = graph.points(np.intersect1d(code, graph.words))
    points, _ = heavy_union([], graph.clashes, np.ones_like(graph.words), start, annealing(schedule, rng))
    words: Integers = graph.words[points]
    return words
