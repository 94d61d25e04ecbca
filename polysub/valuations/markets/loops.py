"""The kernels behind markets of substitutes (docs/proofs/markets.md). ``runtime.kernels`` runs them.

Goods are counted from 0. The two that ask a buyer are written once, for any family's ``Marginals``.
"""

from collections.abc import Callable
from functools import cache
from typing import Any

from polysub.runtime.kernels import Cells
from polysub.valuations.compact.marginals import Step


@cache
def exchanges_for(gain: Step, take: Step) -> Callable[..., None]:
    """The kernel that lists a family's exchanges."""

    def exchanges(data: Any, state: Cells, held: Cells, others: Cells, table: Cells) -> None:
        """Fill ``Part.exchanges``, given the ``others``: the goods outside the bundle that can add to it."""
        width, whole = len(table) // (len(held) + 1), 0
        for released in range(len(held), -1, -1):
            for cell in range(len(state)):
                state[cell] = 0
            kept = 0
            for n in range(len(held)):
                if n != released:
                    kept += take(data, state, held[n])
            if released == len(held):
                whole = kept
            for cell in range(released * width, (released + 1) * width):
                table[cell] = kept - whole
            for n in range(len(others)):
                table[released * width + others[n]] += gain(data, state, others[n])

    return _named(exchanges, gain)


@cache
def greedy_for(gain: Step, take: Step) -> Callable[..., tuple[int, bool]]:
    """The kernel that finds a family's greedy demand."""

    def greedy(
        data: Any, state: Cells, held: Cells, asks: Cells, surplus: Cells, unsold: Cells, chosen: Cells
    ) -> tuple[int, bool]:
        """Add the good of the greatest surplus, the first on a tie. List the unsold ones, and count them.

        ``surplus`` starts as an upper bound, and 0 for a held good. By submodularity it stays one, so it is
        brought up to date only where it might be the greatest. The work ends when no unsold good can follow.
        The second result says that no good at all is worth adding.
        """
        for n in range(len(held)):
            take(data, state, held[n])
        count, content = 0, True
        while True:
            best, most, wanted = 0, 0, False
            for good in range(len(asks)):
                if surplus[good] > most:
                    surplus[good] = gain(data, state, good) - asks[good]
                    if surplus[good] > most:
                        best, most = good, surplus[good]
                wanted |= (surplus[good] > 0) & unsold[good]
            content &= not most
            if not wanted:
                return count, content
            take(data, state, best)
            surplus[best] = 0
            if unsold[best]:
                chosen[count] = best
                count += 1

    return _named(greedy, gain)


def _named(kernel: Callable[..., Any], gain: Step) -> Callable[..., Any]:
    """The cache on disk keeps one version under each name, so each family's kernel needs its own."""
    kernel.__name__ = kernel.__qualname__ = f"{kernel.__name__}_{gain.__module__.rpartition('.')[2]}"
    return kernel


def best_chain(gains: Cells, price: Cells, new: int, distance: Cells, before: Cells, unseen: Cells) -> int:
    """Find the best chain of trades for a new good, by Dijkstra's method, and lower the prices to suit.

    ``gains`` has a row for each good in hand. Its columns are the goods that may be released for it, and then
    the ways to keep it, which have price 0. The last of those gains 0. The column that ends the chain is
    returned, and ``before`` leads back from there to the new good.
    """
    width, goods = len(price), len(gains) // len(price)
    most = 0
    for column in range(width):
        most = max(most, gains[new * width + column] + price[column])
    for column in range(width):
        distance[column], unseen[column] = most + 1, True
    good, price[new], distance[new] = new, most, 0
    while good < goods:
        unseen[good] = False
        row, reached = good * width, distance[good] + price[good]
        nearest, least = 0, most
        for column in range(width):
            if unseen[column]:
                through = reached - price[column] - gains[row + column]
                if (
                    through < distance[column]
                ):  # on a tie the earlier trade stands, so no chain has a shortcut
                    distance[column], before[column] = through, good
                if distance[column] <= least:  # on a tie, end the chain
                    nearest, least = column, distance[column]
        good = nearest
    for column in range(goods):
        if not unseen[column]:
            price[column] -= distance[good] - distance[column]
    return good
