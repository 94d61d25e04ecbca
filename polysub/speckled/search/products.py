"""Constant-weight codes by the partitioning construction (Brouwer, Shearer, Sloane and Smith, 1990).

Split the goods into two halves, and colour the words of each half so that every colour is a code. Joining
each word of the first half with the words of the same colour in the second gives a code. So does the union
of such codes whose weights in the first half are all even.
"""

from collections.abc import Sequence
from functools import partial
from random import Random

from polysub.speckled.search.colourings import Colouring, Painter, joined_size
from polysub.speckled.search.orbits import NOTHING, WordGraph
from polysub.speckled.search.tabu import tabu
from polysub.valuations.table import Integers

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
        pair[side] = max(pair[side], found, key=partial(joined_size, other))
    return pair


def _colouring(graph: WordGraph, worth: Sequence[int], attempts: int, rng: Random) -> Colouring:
    """The best of some attempts. Each imposes a random symmetry, and then polishes without it."""
    painter, best = Painter(graph, worth), NOTHING
    for _ in range(attempts):
        points = painter.paint([painter.rotation(rng)], NOTHING, tabu(_STEPS, rng))
        points = painter.paint([], points, tabu(_STEPS // 4, rng))
        if painter.weights[points].sum() > painter.weights[best].sum():
            best = points
    return painter.colouring(best)
