"""The kernel behind markets of substitutes (docs/proofs/markets.md). ``runtime.kernels`` runs it."""

from polysub.runtime.kernels import Cells


def best_chain(
    gains: Cells, target: Cells, price: Cells, new: int, distance: Cells, before: Cells, unseen: Cells
) -> int:
    """Find the best chain of trades for a new unit, by Dijkstra's method, and lower the prices to suit.

    ``gains`` has a row for each type in hand, and a last one that is not used here. A column is a trade, and
    leads to its ``target``: the type that is released, or past the types a way to keep the unit, which has
    price 0. The last column is always possible. The target that ends the chain is returned, and ``before``
    has the cell of ``gains`` that leads to each target.
    """
    width, types = len(target), len(gains) // len(target) - 1
    most = 0
    for column in range(width):
        most = max(most, gains[new * width + column] + price[target[column]])
    for node in range(len(price)):
        distance[node], unseen[node] = most + 1, True
    good, price[new], distance[new] = new, most, 0
    while good < types:
        unseen[good] = False
        row, reached = good * width, distance[good] + price[good]
        nearest, least = 0, most
        for column in range(width):
            node = target[column]
            if unseen[node]:
                through = reached - price[node] - gains[row + column]
                if through < distance[node]:  # on a tie the earlier trade stands, so no chain has a shortcut
                    distance[node], before[node] = through, row + column
                if distance[node] <= least:  # on a tie, end the chain
                    nearest, least = node, distance[node]
        good = nearest
    for node in range(types):
        if not unseen[node]:
            price[node] -= distance[good] - distance[node]
    return good
