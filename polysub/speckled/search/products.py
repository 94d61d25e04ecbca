"""Constant-weight codes by the partitioning construction (Brouwer, Shearer, Sloane and Smith, 1990).

Split the goods into two halves, and colour the words of each half so that every colour is a code. Joining
each word of the first half with the words of the same colour in the second gives a code. So does the union
of such codes whose weights in the first half are all even.
"""

from collections.abc import Sequence
from functools import partial
from random import Random

import numpy as np

from polysub.speckled.search.groups import order, random_element, symmetric
from polysub.speckled.search.orbits import NOTHING, WordGraph
from polysub.speckled.search.tabu import heavy_union
from polysub.valuations.table import Integers

# Disjoint codes of one weight, the largest first.
Colouring = list[Integers]

_STEPS = 200_000


def product_blocks(half: int, weight: int, rounds: int, rng: Random) -> list[tuple[Integers, Integers]]:
    """A code of even weight on 2·``half`` goods, as pairs of codes to be joined."""
    blocks: list[tuple[Integers, Integers]] = []
    for lighter in range(0, weight // 2 + 1, 2):
        first, second = _colouring_pair(half, (lighter, weight - lighter), rounds, rng)
        blocks += zip(first, second, strict=False)
        if 2 * lighter < weight:
            blocks += zip(second, first, strict=False)
    return blocks


def _colouring_pair(goods: int, weights: tuple[int, int], rounds: int, rng: Random) -> list[Colouring]:
    """Colour the two halves in turn, each time for the best fit with the other."""
    graphs = [WordGraph(goods, [weight]) for weight in weights]
    pair = [_colouring(graph, range(2 * goods, goods + 1, -1), 20, rng) for graph in graphs]
    for side in (1, 0) * rounds:
        other = pair[1 - side]
        found = _colouring(graphs[side], [len(code) for code in other], 60 if weights[0] > 2 else 10, rng)
        pair[side] = max(pair[side], found, key=partial(_size, other))
    return pair


def _size(first: Colouring, second: Colouring) -> int:
    """How many words the construction makes of two colourings."""
    return sum(len(a) * len(b) for a, b in zip(first, second, strict=False))


def _colouring(graph: WordGraph, worth: Sequence[int], attempts: int, rng: Random) -> Colouring:
    """Disjoint codes that maximise the sum of ``worth[c]`` times the size of code c.

    A point is a word with a colour. Each attempt imposes a random symmetry, which may also rotate the first
    colours, and then polishes without it.
    """
    count = len(worth)
    word_of, colour_of = np.divmod(np.arange(len(graph.words) * count), count)
    weights = np.array(worth)[colour_of]
    around = np.sort(graph.clashes(np.arange(len(graph.words))), axis=1)
    around = around[:, (around >= 0).any(axis=0)]

    def clashes(points: Integers) -> Integers:
        word, colour = word_of[points], colour_of[points, None]
        same_word = word[:, None] * count + (colour + np.arange(1, count)) % count
        return np.hstack([same_word, np.where(around[word] >= 0, around[word] * count + colour, -1)])

    best = NOTHING
    for _ in range(attempts):
        permutation = random_element(symmetric(graph.goods), rng)
        period = order([permutation], 10**4)
        colours = np.arange(count)
        rotated = period * rng.randint(0, count // period)
        colours[:rotated] = np.roll(colours[:rotated].reshape(-1, period), 1, axis=1).ravel()
        image = graph.images(permutation)[word_of] * count + colours[colour_of]
        points, _ = heavy_union([image], clashes, weights, NOTHING, _STEPS, rng)
        points, _ = heavy_union([], clashes, weights, points, _STEPS // 4, rng)
        if weights[points].sum() > weights[best].sum():
            best = points
    codes = [graph.words[word_of[best[colour_of[best] == colour]]] for colour in range(count)]
    return sorted(filter(len, codes), key=len, reverse=True)
