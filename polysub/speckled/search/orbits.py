"""Codes as unions of orbits of a permutation group."""

from collections.abc import Collection
from dataclasses import dataclass
from itertools import combinations
from random import Random

import numpy as np

from polysub.speckled.search.groups import Group, random_subgroup
from polysub.speckled.search.tabu import tabu
from polysub.speckled.search.unions import heavy_union
from polysub.speckled.words import WORD, relabelled
from polysub.valuations.table import Integers

NOTHING = np.empty(0, dtype=WORD)


class WordGraph:
    """The words of some weights, numbered in increasing order, with an edge for every clash."""

    def __init__(self, goods: int, weights: Collection[int]) -> None:
        everything = np.arange(1 << goods, dtype=WORD)
        self.goods = goods
        self.words = everything[np.isin(np.bitwise_count(everything), list(weights))]
        self._number = np.full(1 << goods, -1, dtype=WORD)
        self._number[self.words] = np.arange(len(self.words))
        bits = [1 << n for n in range(goods)]
        self._moves = np.array(bits + [a | b for a, b in combinations(bits, 2)], dtype=WORD)

    def points(self, words: Integers) -> Integers:
        return self._number[words]

    def images(self, permutation: bytes, complement: bool = False) -> Integers:
        """Complementing keeps clashes too. It needs weights that are symmetric about K/2."""
        return self.points(relabelled(self.words, permutation) ^ complement * ((1 << self.goods) - 1))

    def clashes(self, points: Integers) -> Integers:
        words = self.words[points, None]
        clashing = (np.bitwise_count(self._moves) == 1) | (np.bitwise_count(words & self._moves) == 1)
        return np.where(clashing, self._number[words ^ self._moves], -1)


@dataclass(frozen=True)
class OrbitCode:
    group: Group
    points: Integers
    representatives: Integers


def invariant_code(graph: WordGraph, group: Group, start: Integers, steps: int, rng: Random) -> OrbitCode:
    """A large code that ``group`` maps to itself."""
    images = [graph.images(generator) for generator in group]
    points, least = heavy_union(images, graph.clashes, np.ones_like(graph.words), start, tabu(steps, rng))
    return OrbitCode(group, points, graph.words[least])


def search_orbits(
    graph: WordGraph, ambient: Group, orders: tuple[int, int], attempts: int, steps: int, rng: Random
) -> OrbitCode:
    """The best code under random subgroups of ``ambient``. One attempt in four refines the best so far."""
    best = OrbitCode([], NOTHING, NOTHING)
    for attempt in range(attempts):
        refining = attempt % 4 == 3 and bool(best.group)
        if group := random_subgroup(best.group if refining else ambient, *orders, rng):
            found = invariant_code(graph, group, best.points if refining else NOTHING, steps, rng)
            if len(found.points) > len(best.points):
                best = found
    return best
