"""Colourings of words in which every colour is a code: the material of the partitioning construction."""

from collections.abc import Sequence
from random import Random

import numpy as np

from polysub.speckled.search.groups import order, random_element, symmetric
from polysub.speckled.search.orbits import WordGraph
from polysub.speckled.search.unions import Search, heavy_union
from polysub.valuations.table import Integers

# Disjoint codes, the largest first. Some words may have no colour.
Colouring = list[Integers]


def joined_size(first: Colouring, second: Colouring) -> int:
    """How many words the construction makes of two colourings."""
    return sum(len(a) * len(b) for a, b in zip(first, second, strict=False))


class Painter:
    """Searches for disjoint codes that maximise the sum of ``worth[c]`` times the size of code c.

    A point is a word with a colour, so that a colouring is an independent set of points.
    """

    def __init__(self, graph: WordGraph, worth: Sequence[int]) -> None:
        self._graph, self._count = graph, len(worth)
        self._word, self._colour = np.divmod(np.arange(len(graph.words) * len(worth)), len(worth))
        self.weights = np.array(worth)[self._colour]
        around = np.sort(graph.clashes(np.arange(len(graph.words))), axis=1)
        self._around = around[:, (around >= 0).any(axis=0)]

    def paint(self, images: Sequence[Integers], start: Integers, search: Search) -> Integers:
        """Points that the symmetries ``images`` keep, and that are worth no less than ``start``."""
        return heavy_union(images, self._clashes, self.weights, start, search)[0]

    def symmetry(self, words: Integers, period: int = 1, cycles: int = 0) -> Integers:
        """The image of each point, if the words go to ``words`` and the first colours turn in cycles."""
        colours, rotated = np.arange(self._count), period * cycles
        colours[:rotated] = np.roll(colours[:rotated].reshape(-1, period), 1, axis=1).ravel()
        images: Integers = words[self._word] * self._count + colours[self._colour]
        return images

    def rotation(self, rng: Random) -> Integers:
        """A random relabelling of the goods, which may also rotate the first colours."""
        permutation = random_element(symmetric(self._graph.goods), rng)
        period = order([permutation], 10**4)
        return self.symmetry(self._graph.images(permutation), period, rng.randint(0, self._count // period))

    def colouring(self, points: Integers) -> Colouring:
        words, colours = self._graph.words[self._word[points]], self._colour[points]
        return sorted(filter(len, (words[colours == c] for c in range(self._count))), key=len, reverse=True)

    def points(self, colouring: Colouring) -> Integers:
        codes = enumerate(colouring[: self._count])
        return np.concatenate([self._graph.points(code) * self._count + colour for colour, code in codes])

    def _clashes(self, points: Integers) -> Integers:
        count, word, colour = self._count, self._word[points], self._colour[points, None]
        same_word = word[:, None] * count + (colour + np.arange(1, count)) % count
        return np.hstack(
            [same_word, np.where(self._around[word] >= 0, self._around[word] * count + colour, -1)]
        )
