"""Codes by the partitioning construction (Brouwer, Shearer, Sloane and Smith, 1990; Etzion, 1991).

Split the goods into a first and a second part. Colour words of the first part, and the words of one weight
w of the second, so that every colour is a code, and join the words of equal colour. Two joined words that
clash differ by at most 1 in w. So the codes for all w of one parity unite to a code.
"""

from collections.abc import Sequence
from functools import cache
from random import Random

import numpy as np

from polysub.speckled.words import joined
from polysub.valuations.table import Integers
from scripts.search.annealing import Schedule, Search, annealing
from scripts.search.groups import order, random_element, random_subgroup, symmetric
from scripts.search.orbits import NOTHING, WordGraph, heavy_union

# The shape of a typical good colouring. It stands in for the other part's until the two are matched.
_WORTH = (40, 40, 39, 38, 36, 34, 31, 26, 18, 12, 6, 3, 2, 1, 1)
_FITTINGS = 8

# Disjoint codes, the largest first. Some words may have no colour.
Colouring = list[Integers]
Pair = tuple[Colouring, Colouring]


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
        return heavy_union(images, self._clashes, self.weights, start, search)

    def symmetry(self, words: Integers, period: int = 1, cycles: int = 0) -> Integers:
        """The image of each point, if the words go to ``words`` and the first colours turn in cycles."""
        colours, rotated = np.arange(self._count), period * cycles
        colours[:rotated] = np.roll(colours[:rotated].reshape(-1, period), 1, axis=1).ravel()
        images: Integers = words[self._word] * self._count + colours[self._colour]
        return images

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


class Palette:
    """A stock of colourings of the words of one weight, or of all the words where ``weight`` is None."""

    def __init__(self, goods: int, weight: int | None, effort: int, rng: Random) -> None:
        """``effort`` is the number of sweeps in an attempt, and a hundred times the number of attempts."""
        self._graph = WordGraph(goods, range(goods + 1) if weight is None else [weight])
        self._colours = goods + (weight is None)
        self._effort = effort
        painter = Painter(self._graph, _WORTH[: self._colours])
        visits = effort * len(painter.weights)
        self.stock: list[Colouring] = []
        for attempt in range(1 + effort // 100):
            images = self._symmetries(painter, rng) if attempt % 16 else []
            schedule = Schedule(visits // 8 if images else 4 * visits, 42, 120)
            points = painter.paint(images, NOTHING, annealing(schedule, rng))
            points = painter.paint([], points, annealing(Schedule(visits // 8, 80, 300), rng))
            self.stock.append(painter.colouring(points))

    def _symmetries(self, painter: Painter, rng: Random) -> list[Integers]:
        """A relabelling that may rotate colours, or now and then a small group that keeps each colour."""
        ambient = symmetric(self._graph.goods)

        def words(permutation: bytes) -> Integers:
            return self._graph.images(permutation, self._graph.mirrored and rng.randrange(3) == 0)

        if rng.randrange(4) == 0:
            return [painter.symmetry(words(each)) for each in random_subgroup(ambient, 2, 12, rng) or ()]
        permutation = random_element(ambient, rng)
        period = order([permutation], 10**4)
        return [painter.symmetry(words(permutation), period, rng.randint(0, self._colours // period))]

    def fitted(self, colouring: Colouring, other: Colouring, rng: Random) -> Colouring:
        """The colouring, annealed again for the sizes of the codes that it is joined with."""
        painter = Painter(self._graph, [len(code) for code in other])
        schedule = Schedule(self._effort * len(painter.weights), rng.randrange(60, 90), 250)
        return painter.colouring(painter.paint([], painter.points(colouring), annealing(schedule, rng)))


def partitioned_code(goods: int, second: int, effort: int, seed: int) -> list[Pair]:
    """A pair of colourings for each w = 0, 2, … up to half of ``second``, the even size of the second part.

    The complements of the second colourings serve for the larger w.
    """
    rng, first = Random(f"{seed} {goods} {second}"), _palette(goods - second, None, effort, seed)
    weights = range(0, second // 2 + 1, 2)
    return [_best_pair((first, _palette(second, weight, effort, seed)), rng) for weight in weights]


def partitioned_level(half: int, weight: int, effort: int, seed: int) -> Integers:
    """A code of one even weight on 2·``half`` goods. Each pair of colourings serves in both orders."""
    rng, blocks = Random(f"{seed} {half} level {weight}"), []
    for lighter in range(0, weight // 2 + 1, 2):
        first, second = (_palette(half, each, effort, seed) for each in (lighter, weight - lighter))
        for low, high in zip(*_best_pair((first, second), rng), strict=False):
            blocks += [joined(low, high, half), joined(high, low, half)][: 1 + (2 * lighter < weight)]
    return np.concatenate(blocks)


@cache
def _palette(goods: int, weight: int | None, effort: int, seed: int) -> Palette:
    """Several K share it. It has a stream of its own, so that each can also be searched alone."""
    return Palette(goods, weight, effort, Random(f"{seed} palette {goods} {weight}"))


def _best_pair(palettes: tuple[Palette, Palette], rng: Random) -> Pair:
    """The two colourings that join to most words, each then fitted to the other in turn."""
    pairs = ((first, second) for first in palettes[0].stock for second in palettes[1].stock)
    pair = list(max(pairs, key=lambda pair: joined_size(*pair)))
    for side in (0, 1) * _FITTINGS:
        pair[side] = palettes[side].fitted(pair[side], pair[1 - side], rng)
    return pair[0], pair[1]
