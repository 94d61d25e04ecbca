"""The optimum of a market of substitutes, kept with Walrasian prices while the goods come in one by one.

A new good starts a chain of trades. Someone takes it and releases another, which someone else takes, until
the good in hand is kept or discarded. docs/proofs/markets.md proves that the best chain keeps the optimum.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from polysub.errors import InputError
from polysub.runtime.kernels import runner, worth_compiling
from polysub.runtime.progress import Progress
from polysub.valuations.compact.assumed import AssumedSubstitute
from polysub.valuations.markets.bidders import Bidder, exchange_payoffs, most_worth
from polysub.valuations.markets.loops import best_chain
from polysub.valuations.table import Integers, refuse_if_huge

_ABSENT = -1


class Chains:
    """An optimal allocation among ``bidders``, with what every trade from it would gain."""

    def __init__(self, bidders: Sequence[Bidder], steps: int, progress: Progress) -> None:
        self._bidders = bidders
        self._parts = [(part, number) for number, bidder in enumerate(bidders) for part in bidder.parts()]
        self._assumed = [isinstance(bidder.buyer, AssumedSubstitute) for bidder in bidders]
        self._goods = goods = bidders[0].buyer.goods
        # Gains lie within this of 0, and prices between 0 and this, so no chain takes a barred trade.
        self._most = most_worth(bidders)
        self._barred = -4 * self._most
        self._discard = len(self._parts)
        width = goods + self._discard + 1
        refuse_if_huge(self._most >> 64, goods * width)
        self._compiled = not any(self._assumed) and worth_compiling(2 * self._most, steps)
        kind = np.dtype(np.int64 if self._compiled else object)
        self._gains = np.full((goods, width), self._barred, kind)
        self._gains[:, -1] = 0
        self._prices = np.zeros(width, kind)
        self._scratch = np.zeros(width, kind), np.zeros(width, np.intp), np.zeros(width, bool)
        self._holders = np.full(goods, _ABSENT)
        for part in range(self._discard):
            self._refresh(part)
        for good in range(goods):
            self._bring(good)
            progress("goods allocated", good + 1, goods)

    def bundles(self) -> list[Integers]:
        """Each buyer's goods. Those that add to nobody's value go to the first."""
        buyers = np.array([*(number for _, number in self._parts), 0])[self._holders]
        return [np.flatnonzero(buyers == number) for number in range(len(self._bidders))]

    def least_prices(self) -> Integers:
        """The least prices at which no trade gains: longest paths, by the method of Bellman and Ford."""
        goods = self._goods
        prices = self._gains[:, goods:].max(axis=1)
        raised = np.arange(goods)
        while len(raised):
            offers = (self._gains[:, raised] + prices[raised]).max(axis=1)
            raised = np.flatnonzero(offers > prices)
            prices[raised] = offers[raised]
        # So far the rows of one matrix bid against each other. A buyer does not raise its own goods' prices.
        owners = np.array([*(number for _, number in self._parts), _ABSENT])
        owners = np.concatenate([owners[self._holders], owners])
        offers = np.concatenate([prices, self._prices[goods:]])
        for good in np.flatnonzero(prices).tolist():
            prices[good] = (self._gains[good] + offers)[owners != owners[good]].max()
        return np.asarray(prices)

    def contribution(self, buyer: int) -> Any:
        """By how much the optimum falls when a buyer leaves, and its goods come in afresh."""
        holders, prices = self._holders.copy(), self._prices.copy()
        changed = {part for part, (_, number) in enumerate(self._parts) if number == buyer}
        freed = np.flatnonzero(np.isin(holders, list(changed)))
        if not len(freed):
            return 0
        bidder = self._bidders[buyer]
        loss = bidder.buyer((freed + 1).tolist()) * bidder.denominator
        self._holders[freed], self._prices[freed] = _ABSENT, 0
        self._gains[:, [*freed, *(self._goods + part for part in changed)]] = self._barred
        for good in freed.tolist():
            changed |= self._bring(good)
            loss -= self._prices.item(good)  # a new good's price is what it adds to the optimum
        self._holders, self._prices = holders, prices
        for part in changed:
            self._refresh(part)
        return loss

    def _bring(self, new: int) -> set[int]:
        """Bring in a good, and return the parts that traded."""
        goods, holders, before = self._goods, self._holders, self._scratch[1]
        column = runner(best_chain, self._compiled)(
            self._gains.reshape(-1), self._prices, new, *self._scratch
        )
        taker, traders = column - goods, set()
        if taker == self._discard:
            self._gains[:, before[column]] = self._barred
        while column != new:
            column = before[column]
            traders.add(int(taker))
            holders[column], taker = taker, holders[column]
        traders.discard(self._discard)
        for part in traders:
            self._refresh(part)
        return traders

    def _refresh(self, part: int) -> None:
        """Ask a part for the exchanges of its bundle."""
        trader, buyer = self._parts[part]
        held = np.flatnonzero(self._holders == part)
        exchanges = trader.exchanges(held)
        if self._assumed[buyer]:
            self._refuse_if_refuted(buyer, held, exchanges)
        gains = exchanges[:, :-1].astype(self._gains.dtype, copy=False)
        gains[:, held] = self._barred
        self._gains[:, held] = gains[: len(held)].T
        self._gains[:, self._goods + part] = gains[-1] if len(gains) > len(held) else self._barred

    def _refuse_if_refuted(self, buyer: int, held: Integers, exchanges: Integers) -> None:
        """The search relies on these facts about a substitute, and might not end without them."""
        present = np.append(self._holders != _ABSENT, True)
        payoffs = exchange_payoffs(exchanges, held, self._prices[: self._goods])[:, present]
        if payoffs.max() > 0 or abs(exchanges).max() > self._most or exchanges[-1].min() < 0:
            raise refuted(buyer + 1)


def refuted(buyer: int) -> InputError:
    """The error for a function whose values happened to show that it is no substitute."""
    return InputError(
        f"buyer {buyer} was assumed to be a nondecreasing substitute valuation, but is not one:"
        " for up to 24 goods, give its table instead"
    )
