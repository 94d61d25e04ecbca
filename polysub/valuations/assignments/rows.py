"""A weight matrix in a market. Its rows trade one by one, which spares a matching for every exchange."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from polysub.valuations.assignments.matching import best_matching
from polysub.valuations.bidders import Bidder, Part
from polysub.valuations.exact import Exact
from polysub.valuations.table import Integers


class Row(Part):
    """A row, which holds at most one good."""

    def __init__(self, weights: Integers) -> None:
        self._weights = weights  # and a last one of 0, for no good

    def exchanges(self, held: Integers, counts: Integers) -> Integers:
        return (self._weights - (self._weights[held[0]] if len(held) else 0))[None]


class MatrixBidder(Bidder):
    """An ``Assignment``."""

    @cached_property
    def _weights(self) -> Integers:
        weights: Integers = np.array(self.marginals.data[0], self.kind).reshape(self.box.types, -1).T
        return np.ascontiguousarray(np.concatenate([weights, np.zeros((len(weights), 1), self.kind)], axis=1))

    @cached_property
    def singles(self) -> Integers:
        return np.asarray(self._weights[:, :-1].max(axis=0))

    def parts(self) -> Sequence[Part]:
        return list(map(Row, self._weights))

    def demands(self, held: Integers, counts: Integers, value: Exact, prices: Sequence[Integers]) -> bool:
        """One matching, on the weights less the prices, answers for every exchange and every other bundle."""
        for each in prices:
            surplus = np.maximum(self._weights[:, :-1] - each, 0)
            payoff, best = value - sum(each[held].tolist()), sum(surplus.max(axis=1).tolist())
            if payoff != best:  # the rows cannot all have their favourites
                surplus = surplus[:, surplus.any(axis=0)]
                best = sum(surplus.item(pair) for pair in best_matching(surplus))
            if each.min() < 0 or payoff != best:
                return False
        return True
