"""Codes as unions of orbits of a permutation group: the graph of the orbits, handed to a local search."""

from collections.abc import Callable, Collection, Sequence
from itertools import combinations

import numpy as np

from polysub.runtime.compiling import compiled
from polysub.speckled.words import WORD, relabelled
from polysub.valuations.table import Integers
from scripts.search.annealing import Graph, Search

# The points that clash with each of the given points, a row each, padded with -1.
Clashes = Callable[[Integers], Integers]

NOTHING = np.empty(0, dtype=WORD)


class WordGraph:
    """The words of some weights, numbered in increasing order, with an edge for every clash."""

    def __init__(self, goods: int, weights: Collection[int]) -> None:
        everything = np.arange(1 << goods, dtype=WORD)
        self.goods, self.mirrored = goods, all(goods - weight in weights for weight in weights)
        self.words = everything[np.isin(np.bitwise_count(everything), list(weights))]
        self._number = np.full(1 << goods, -1, dtype=WORD)
        self._number[self.words] = np.arange(len(self.words))
        bits = [1 << n for n in range(goods)]
        self._moves = np.array(bits + [a | b for a, b in combinations(bits, 2)], dtype=WORD)

    def points(self, words: Integers) -> Integers:
        return self._number[words]

    def images(self, permutation: bytes, complement: bool = False) -> Integers:
        """Complementing keeps clashes too. It needs a ``mirrored`` graph, which holds every complement."""
        return self.points(relabelled(self.words, permutation) ^ complement * ((1 << self.goods) - 1))

    def clashes(self, points: Integers) -> Integers:
        words = self.words[points, None]
        clashing = (np.bitwise_count(self._moves) == 1) | (np.bitwise_count(words & self._moves) == 1)
        return np.where(clashing, self._number[words ^ self._moves], -1)


def heavy_union(
    images: Sequence[Integers], clashes: Clashes, weights: Integers, start: Integers, search: Search
) -> Integers:
    """Points of large total weight with no clash.

    ``images`` holds each generator's image of every point. The search starts from the points in ``start``,
    which must be a union of orbits with no clash, and never returns a lighter set.
    """
    orbit_of, least = compiled(_orbits)(np.array(images, dtype=np.int32).reshape(len(images), len(weights)))
    around = clashes(least)
    around = np.where(around >= 0, orbit_of[around], -1)
    usable = np.flatnonzero((around != np.arange(len(least))[:, None]).all(axis=1))
    if not len(usable):
        return usable
    vertex_of = np.full(len(least) + 1, -1, dtype=np.int32)  # the spare entry keeps the padding at -1
    vertex_of[usable] = np.arange(len(usable))
    around = np.sort(vertex_of[around[usable]], axis=1)
    edges = np.diff(around, axis=1, prepend=-1) > 0
    offsets = np.concatenate([[0], np.cumsum(edges.sum(axis=1))])
    totals = np.bincount(orbit_of, weights)[usable].astype(np.int32)
    chosen = usable[search(Graph(offsets, around[edges], totals), np.unique(vertex_of[orbit_of[start]]))]
    return np.flatnonzero(np.isin(orbit_of, chosen, kind="table"))


def _orbits(images: Integers) -> tuple[Integers, Integers]:
    orbit_of = np.full(images.shape[1], -1, dtype=np.int32)
    least, queue = np.empty_like(orbit_of), np.empty_like(orbit_of)
    count = 0
    for point in range(len(orbit_of)):
        if orbit_of[point] < 0:
            orbit_of[point], least[count], queue[0] = count, point, point
            head, tail = 0, 1
            while head < tail:
                for generator in range(len(images)):
                    image = images[generator, queue[head]]
                    if orbit_of[image] < 0:
                        orbit_of[image], queue[tail] = count, image
                        tail += 1
                head += 1
            count += 1
    return orbit_of, least[:count]
