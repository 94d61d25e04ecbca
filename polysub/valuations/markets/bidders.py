"""Any substitute buyer as a market sees it: in integers, answering for all its exchanges at once.

Goods are counted from 0, bundles are arrays of goods, and every amount is multiplied by one denominator.
"""

from collections.abc import Sequence
from functools import cached_property
from typing import Any, Protocol

import numpy as np

from polysub.runtime.kernels import Cells, cells, integers_of, runner, worth_compiling
from polysub.valuations.assignments.matching import best_matching
from polysub.valuations.assignments.matrices import Assignment
from polysub.valuations.compact.assumed import AssumedSubstitute
from polysub.valuations.compact.base import Compact
from polysub.valuations.compact.bids import Bids
from polysub.valuations.compact.marginals import Marginals, by_values
from polysub.valuations.exact import Exact
from polysub.valuations.markets.loops import exchanges_for, greedy_for
from polysub.valuations.table import Integers, magnitude
from polysub.valuations.valuation import Buyer, Valuation, checked_buyer

NOTHING = np.zeros(0, dtype=np.intp)


def known(thing: object) -> Valuation | Compact:
    """A caller's buyer. One of the caller's own making is assumed to be a substitute."""
    if isinstance(thing, Valuation | Compact):
        return thing
    buyer: Buyer = checked_buyer(thing)
    return AssumedSubstitute(lambda bundle: buyer(sorted(bundle)), buyer.goods)


def denominator_of(buyer: Valuation | Compact) -> int:
    """A denominator that serves for all of a buyer's values, if that can be known."""
    return buyer.values.denominator if isinstance(buyer, Valuation) else buyer._denominator


class Part(Protocol):
    """One that trades on its own: a buyer, or a row of a weight matrix."""

    def exchanges(self, held: Integers) -> Integers:
        """v(B − r + g) − v(B), with a row for each r in B and a column for each good g outside it.

        The last row releases nothing, and the last column takes nothing. A part that can hold no more leaves
        the last row out. The columns of B itself mean nothing. The array is the caller's to change.
        """


class Row:
    """A row of a weight matrix, which holds at most one good."""

    def __init__(self, weights: Integers) -> None:
        self._weights = weights  # and a last one of 0, for no good

    def exchanges(self, held: Integers) -> Integers:
        return (self._weights - (self._weights[held[0]] if len(held) else 0))[None]


class Bidder:
    """A substitute buyer. Its arrays hold machine integers if ``compiled``, and else Python's numbers."""

    def __init__(self, buyer: Valuation | Compact, denominator: int, marginals: Marginals, compiled: bool):
        self.buyer, self.denominator, self._marginals = buyer, denominator, marginals
        self.compiled = compiled and marginals.bound is not None
        self._kind = np.dtype(np.int64 if self.compiled else object)

    @cached_property
    def _data(self) -> tuple[Any, ...]:
        if self._marginals.bound is None:
            return self._marginals.data
        return tuple(cells(np.array(part, self._kind), self.compiled) for part in self._marginals.data)

    def _zeros(self, length: int) -> Cells:
        return np.zeros(length, np.int64) if self.compiled else [0] * length

    @cached_property
    def singles(self) -> Integers:
        """v({g}) for each good, which is the most that it adds to any bundle."""
        return self.exchanges(NOTHING)[0, :-1]

    def parts(self) -> Sequence[Part]:
        """Those who trade for this buyer."""
        return [self]

    def exchanges(self, held: Integers) -> Integers:
        """See ``Part``."""
        buyer, marginals, compiled = self.buyer, self._marginals, self.compiled
        matters = np.full(buyer.goods, not isinstance(buyer, Bids))
        if isinstance(buyer, Bids):
            matters[[good - 1 for good in buyer.own_goods]] = True
        matters[held] = False
        held, others = cells(held, compiled), cells(np.flatnonzero(matters), compiled)
        table = self._zeros((len(held) + 1) * (buyer.goods + 1))
        run = runner(exchanges_for(marginals.gain, marginals.take), compiled)
        run(self._data, self._zeros(marginals.cells), held, others, table)
        return integers_of(table).reshape(len(held) + 1, -1)

    def demands(self, held: Integers, value: Exact, prices: Integers) -> bool:
        """The exchange condition: no addition, removal or swap gains on a bundle worth ``value``."""
        return bool(exchange_payoffs(self.exchanges(held), held, prices).max() <= 0)

    def bid(self, asks: Integers, held: Integers, unsold: Integers) -> tuple[list[int], bool]:
        """The ``unsold`` goods that the greedy rule adds to a bundle, and whether it surely adds no good."""
        asks = asks.astype(self._kind, copy=False)
        surplus = self.singles - asks
        surplus[held] = 0
        if not (surplus[unsold] > 0).any():
            return [], not (surplus > 0).any()
        marginals, compiled, chosen = self._marginals, self.compiled, self._zeros(len(asks))
        given = (cells(each, compiled) for each in (held, asks, surplus, unsold))
        run = runner(greedy_for(marginals.gain, marginals.take), compiled)
        count, content = run(self._data, self._zeros(marginals.cells), *given, chosen)
        return list(map(int, chosen[:count])), content


class MatrixBidder(Bidder):
    """An ``Assignment``. Its rows trade one by one, which spares a matching for every exchange."""

    @cached_property
    def _weights(self) -> Integers:
        weights = np.array(self._marginals.data[0], self._kind).reshape(self.buyer.goods, -1).T
        return np.ascontiguousarray(
            np.concatenate([weights, np.zeros((len(weights), 1), self._kind)], axis=1)
        )

    @cached_property
    def singles(self) -> Integers:
        return np.asarray(self._weights[:, :-1].max(axis=0))

    def parts(self) -> Sequence[Part]:
        return list(map(Row, self._weights))

    def demands(self, held: Integers, value: Exact, prices: Integers) -> bool:
        """One matching, on the weights less the prices, answers for every exchange and every other bundle."""
        surplus = np.maximum(self._weights[:, :-1] - prices, 0)
        surplus = surplus[:, surplus.any(axis=0)]
        best = sum(surplus.item(pair) for pair in best_matching(surplus))
        payoff = value * self.denominator - sum(prices[held].tolist())
        return bool(prices.min() >= 0 and payoff == best)


def exchange_payoffs(exchanges: Integers, held: Integers, prices: Integers) -> Integers:
    """What each of a buyer's ``exchanges`` adds to its payoff. Those that are not possible count as −1."""
    payoffs = exchanges - np.append(prices, 0) + np.append(prices[held], 0)[:, None]
    payoffs[:, held] = -1
    return np.asarray(payoffs)


def bidders_of(
    buyers: Sequence[Valuation | Compact], denominator: int, steps: int, bound: int = 0
) -> list[Bidder]:
    """Bidders for a job of about so many ``steps``, at prices whose size is at most ``bound``."""
    marginals = [_marginals(buyer, denominator) for buyer in buyers]
    bounds = [each.bound for each in marginals if each.bound is not None]
    compiled = bool(bounds) and worth_compiling(max(bound, *bounds), steps)
    return [
        (MatrixBidder if isinstance(buyer, Assignment) else Bidder)(buyer, denominator, each, compiled)
        for buyer, each in zip(buyers, marginals, strict=True)
    ]


def _marginals(buyer: Valuation | Compact, denominator: int) -> Marginals:
    if isinstance(buyer, Compact):
        return buyer._marginals(denominator)
    return by_values(buyer.values.numerators.item, denominator // buyer.values.denominator)


def most_worth(bidders: Sequence[Bidder]) -> int:
    """A whole number that no single good's value exceeds."""
    return int(max(magnitude(bidder.singles) for bidder in bidders)) + 1
