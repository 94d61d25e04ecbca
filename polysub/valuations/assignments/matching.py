"""A maximum weight matching in exact integers: the Hungarian method, by shortest augmenting paths.

SciPy's solver computes in floats, and networkx's general one takes minutes on hundreds of goods.
"""

import numpy as np

from polysub.valuations.table import Integers, integer_type, magnitude

_FREE = -1


def best_matching(weights: Integers) -> list[tuple[int, int]]:
    """The (row, column) pairs of a heaviest matching, for a matrix with no negative entry."""
    if not weights.size:
        return []
    rows, columns = weights.shape
    if rows > columns:
        return sorted((row, column) for column, row in best_matching(weights.T))
    # A free column has price 0, so surpluses and prices stay between 0 and the largest weight.
    weights = weights.astype(integer_type(4 * magnitude(weights) + 4))
    surplus, price = weights.max(axis=1), np.zeros(columns, dtype=weights.dtype)
    owner = np.full(columns, _FREE)
    for row in range(rows):
        _augment(weights, row, surplus, price, owner)
    return sorted((row, column) for column, row in enumerate(owner.tolist()) if row != _FREE)


def _augment(weights: Integers, start: int, surplus: Integers, price: Integers, owner: Integers) -> None:
    """Match one more row, keeping surplus + price ≥ weight everywhere, with equality on the matching."""
    distance = surplus[start] + price - weights[start]
    previous = np.full(len(price), _FREE)
    unseen = np.ones(len(price), dtype=bool)
    while True:
        nearest = np.flatnonzero(unseen & (distance == distance[unseen].min()))
        column = nearest[owner[nearest].argmin()]  # a free column ends the search soonest
        row = owner[column]
        if row == _FREE:
            break
        unseen[column] = False
        through = distance[column] + surplus[row] + price - weights[row]
        shorter = through < distance
        distance[shorter], previous[shorter] = through[shorter], column
    rise = distance[column] - distance[~unseen]
    price[~unseen] += rise
    surplus[owner[~unseen]] -= rise
    surplus[start] -= distance[column]
    while column != _FREE:
        before = previous[column]
        owner[column] = start if before == _FREE else owner[before]
        column = before
