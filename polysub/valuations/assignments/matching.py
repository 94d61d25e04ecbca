"""A maximum weight matching in exact integers: the Hungarian method, by shortest augmenting paths.

SciPy's solver computes in floats, and networkx's general one takes minutes on hundreds of goods.
``best_matching`` solves a whole matrix. ``gain`` and ``take`` grow a matching good by good, for the kernels
of a market, which checks their result against the former.
"""

from typing import Any

import numpy as np

from polysub.runtime.compiling import helper
from polysub.runtime.kernels import Cells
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


# The state has five entries for each row: its surplus, its good counted from 1 (0 if it is free), and for the
# last search its distance, the row before it and whether it was reached. One more ends that search's path.
_SURPLUS, _GOOD, _DISTANCE, _BEFORE, _SEEN, CELLS_PER_ROW = range(6)


@helper
def gain(data: Any, state: Cells, good: int) -> Any:
    """What a good adds to the matching. ``data`` holds the weights, with those of one good side by side.

    The best path either ends in a free row, or drops a good. The surpluses rise to make it tight, which
    leaves them optimal whether or not it is taken, and shortens later searches.
    """
    weights, rows = data[0], len(state) // CELLS_PER_ROW
    most = 0
    for row in range(rows):
        most = max(most, weights[good * rows + row] - state[CELLS_PER_ROW * row + _SURPLUS])
    state[len(state) - 1] = _FREE
    if not most:
        return most
    for row in range(rows):
        state[CELLS_PER_ROW * row + _DISTANCE], state[CELLS_PER_ROW * row + _SEEN] = most, 0
    length, reached, last = most, most, _FREE  # the shortest way out so far is to drop the good itself
    while True:
        nearest, least = _FREE, length
        for row in range(rows):
            at = CELLS_PER_ROW * row
            if not state[at + _SEEN]:
                through = reached + state[at + _SURPLUS] - weights[good * rows + row]
                if through < state[at + _DISTANCE]:
                    state[at + _DISTANCE], state[at + _BEFORE] = through, last
                if state[at + _DISTANCE] < least + (nearest != _FREE and not state[at + _GOOD]):
                    nearest, least = row, state[at + _DISTANCE]
        if nearest == _FREE:
            break
        at, last = CELLS_PER_ROW * nearest, nearest
        good, reached = state[at + _GOOD] - 1, least
        if good != _FREE:
            state[at + _SEEN] = 1
            reached += weights[good * rows + nearest] - state[at + _SURPLUS]
        if reached < length:
            length, state[len(state) - 1] = reached, nearest
        if length == least:
            break
    for at in range(0, CELLS_PER_ROW * rows, CELLS_PER_ROW):
        if state[at + _SEEN]:
            state[at + _SURPLUS] += length - state[at + _DISTANCE]
    return most - length


@helper
def take(data: Any, state: Cells, good: int) -> Any:
    """Add a good to the matching, along the path that ``gain`` finds."""
    added = gain(data, state, good)
    row = state[len(state) - 1]
    while row != _FREE:
        before = state[CELLS_PER_ROW * row + _BEFORE]
        moved = good + 1 if before == _FREE else state[CELLS_PER_ROW * before + _GOOD]
        state[CELLS_PER_ROW * row + _GOOD], row = moved, before
    return added
