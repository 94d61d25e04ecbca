"""The optimum of a market of substitutes, kept with Walrasian prices while the units come in one by one.

A new unit starts a chain of trades. Someone takes it and releases another, which someone else takes, until
the unit in hand is kept or goes back to the seller. docs/proofs/markets.md proves that the best chain keeps
the optimum.

Each type has a *slot* for every part that could hold it at once: one for a good, and at most one per buyer.
``gains`` has a row for each type in hand, and a last one for nothing in hand. Its columns are the trades:
releasing a unit from each slot, keeping the unit for each part, and leaving it with the seller.
"""

from collections.abc import Mapping, Sequence
from itertools import accumulate
from typing import Any, TypeAlias

import numpy as np

from polysub.errors import InputError
from polysub.markets.loops import best_chain
from polysub.runtime.kernels import runner, worth_compiling
from polysub.runtime.progress import Progress
from polysub.valuations.bidders import Bidder, Part
from polysub.valuations.table import Integers, refuse_if_huge

_NOBODY = -1
_Trade: TypeAlias = tuple[int, int]  # the type in hand, and a column


class Chains:
    """An optimal allocation among ``bidders``, with what every trade from it would gain.

    ``assumed`` names the buyers, counted from 0, who may turn out to be no substitutes. An optimum that is
    known already, as each buyer's units of each type, is the ``start``.
    """

    def __init__(
        self,
        bidders: Sequence[Bidder],
        supply: Sequence[int],
        reserve: Sequence[int],
        assumed: Mapping[int, str],
        steps: int,
        start: Sequence[Mapping[int, int]] = (),
    ) -> None:
        self._bidders, self._supply, self._reserve = bidders, supply, reserve
        self._assumed = assumed
        whole = start or max(supply) > 1  # two rows of one matrix must not take the same good
        self._parts: list[tuple[Part, int]] = [
            (part, n) for n, bidder in enumerate(bidders) for part in ([bidder] if whole else bidder.parts())
        ]
        copies = [min(units, len(bidders)) for units in supply]
        self._starts = [0, *accumulate(copies)]
        self._types, self._slots, parts = len(supply), sum(copies), len(self._parts)
        nodes = self._types + parts + 1
        self._target = np.repeat(np.arange(nodes), [*copies, *[1] * (parts + 1)])
        self._holders = np.array([*[_NOBODY] * self._slots, *range(parts), _NOBODY])
        self._counts = np.zeros(self._slots, np.intp)
        self._present = np.arange(self._types + 1) == self._types
        # Gains lie within this of 0, and prices between 0 and this, so no chain takes a barred trade.
        self._most = int(max(*reserve, *(abs(bidder.singles).max() for bidder in bidders))) + 1
        self._barred = -4 * self._most
        refuse_if_huge(self._most >> 64, self._types * len(self._target))
        self._compiled = not assumed and worth_compiling(2 * self._most, steps)
        kind = np.dtype(np.int64 if self._compiled else object)
        self._gains = np.full((self._types + 1, len(self._target)), self._barred, kind)
        self._gains[:-1, -1] = reserve
        self._prices = np.zeros(nodes, kind)
        self._scratch = np.zeros(nodes, kind), np.zeros(nodes, np.intp), np.zeros(nodes, bool)
        for part, own in enumerate(start):
            for k, count in own.items():
                self._add(part, k, count)
        for part in range(parts):
            self._refresh(part)
        if start:
            self._prices[: self._types] = self._longest_paths()

    def bring(self, on_sale: Sequence[int], progress: Progress) -> None:
        """Bring in the units that the buyers have room for, unless they came with the ``start``."""
        done, total = 0, sum(on_sale)
        for new, units in enumerate(() if self._counts.any() else on_sale):
            for count in range(1, units + 1):
                if not self._trade(self._best_chain(new)):
                    break  # the seller kept it, and will keep the rest
                progress("goods allocated", done + count, total)
            done += units
        progress("goods allocated", total, total)

    def bundles(self) -> list[int]:
        """Each buyer's bundle. A unit left over goes to the first buyer to whom it adds just its reserve."""
        unsold = self._unsold()
        for k, reserve in enumerate(self._reserve):
            while reserve and unsold[k] and (tied := self._gains[k, self._slots : -1] == reserve).any():
                self._trade([(k, self._slots + int(tied.argmax()))])
                unsold[k] -= 1
        held: list[dict[int, int]] = [{} for _ in self._bidders]
        for part, k, count in zip(*(each.tolist() for each in self._by_slot()), strict=True):
            if count:
                held[self._parts[part][1]][k] = count
        for k, left in enumerate(unsold):
            for own, bidder in zip(held, self._bidders, strict=True):
                if self._reserve[k] or not left:  # with no reserve it adds nothing, so nobody need be asked
                    break
                taken = min(left, bidder.box.units[k] - own.get(k, 0))
                own[k], left = own.get(k, 0) + taken, left - taken
        boxes = (bidder.box for bidder in self._bidders)
        return [sum(n * box.stride(k) for k, n in own.items()) for own, box in zip(held, boxes, strict=True)]

    def least_prices(self) -> Integers:
        """The least Walrasian prices."""
        prices = self._longest_paths()
        if len(self._parts) > len(self._bidders):
            # So far the rows of one matrix bid against each other. A buyer does not raise its own prices.
            owners = np.array([*(buyer for _, buyer in self._parts), _NOBODY])[self._holders]
            offers = np.concatenate([prices, self._prices[self._types :]])[self._target]
            for slot in np.flatnonzero((owners != _NOBODY) & (offers > 0)).tolist():
                good = self._target[slot]
                prices[good] = (self._gains[good] + offers)[owners != owners[slot]].max()
        return prices

    def _longest_paths(self) -> Integers:
        """The least prices at which no trade gains, by the method of Bellman and Ford."""
        gains, types = self._gains[:-1], self._target[: self._slots]
        prices, raised = gains[:, self._slots :].max(axis=1), np.arange(self._slots)
        while len(raised):
            offers = (gains[:, raised] + prices[types[raised]]).max(axis=1)
            raised = np.flatnonzero((offers > prices)[types])
            prices = np.maximum(prices, offers)
        return np.asarray(prices)

    def greatest_prices(self) -> Integers:
        """The same with the arcs reversed. A type that is not on sale gets a price that nobody would pay."""
        ceilings = (
            r if left else 2 * self._most for r, left in zip(self._reserve, self._unsold(), strict=True)
        )
        prices, lowered = np.array([*ceilings, 0], self._gains.dtype), np.arange(self._types + 1)
        while len(lowered):
            bounds, before = (
                (prices[lowered, None] - self._gains[lowered, : self._slots]).min(axis=0),
                prices.copy(),
            )
            np.minimum.at(prices, self._target[: self._slots], bounds)
            lowered = np.flatnonzero(prices < before)
        return prices[:-1]

    def worth_to_others(self, buyer: int) -> Any:
        """What the others and the seller would gain if a buyer left, and its units came in afresh."""
        saved = self._holders.copy(), self._counts.copy(), self._prices.copy(), self._present.copy()
        changed = {part for part, (_, number) in enumerate(self._parts) if number == buyer}
        columns = np.flatnonzero(np.isin(self._holders, list(changed)))
        freed = columns[: -len(changed)]
        units = np.repeat(self._target[freed], self._counts[freed])
        self._gains[:, columns] = self._barred
        self._holders[freed], self._counts[freed], self._present[units] = _NOBODY, 0, False
        gain = 0
        for new in units.tolist():
            changed |= self._trade(self._best_chain(new))
            gain += self._prices.item(new)  # a new unit's price is what it adds to the optimum
        self._gains[:, np.flatnonzero((self._counts > 0) & (saved[1] == 0))] = self._barred
        self._holders, self._counts, self._prices, self._present = saved
        for part in changed:
            self._refresh(part)
        return gain

    def _by_slot(self) -> tuple[Integers, Integers, Integers]:
        return self._holders[: self._slots], self._target[: self._slots], self._counts

    def _unsold(self) -> list[int]:
        sold = np.zeros(self._types, np.intp)
        np.add.at(sold, *self._by_slot()[1:])
        return [units - count for units, count in zip(self._supply, sold.tolist(), strict=True)]

    def _best_chain(self, new: int) -> list[_Trade]:
        """The best chain for a new unit, from its end back. The prices move to suit it."""
        run = runner(best_chain, self._compiled)
        node = run(self._gains.reshape(-1), self._target, self._prices, new, *self._scratch)
        self._present[new], trades = True, []
        while node != new:
            trades.append(divmod(self._scratch[1].item(node), len(self._target)))
            node = trades[-1][0]
        return trades

    def _trade(self, trades: list[_Trade]) -> set[int]:
        """Make a chain's trades, and return the parts that took part."""
        holders, counts = self._holders, self._counts
        takers = [holders.item(column) for _, column in trades]
        released = [column for _, column in trades[1:]]
        for slot in released:
            counts[slot] -= 1
            if not counts[slot]:
                holders[slot] = _NOBODY
        for (good, _), taker in zip(trades, takers, strict=True):
            if taker != _NOBODY:
                self._add(taker, good, 1)
        for slot in released:
            if not counts[slot]:
                self._gains[:, slot] = self._barred
        traders = set(takers) - {_NOBODY}
        for part in traders:
            self._refresh(part)
        return traders

    def _add(self, part: int, k: int, count: int) -> None:
        """Put units of a type in the part's slot for it, or else in a free one."""
        among = self._holders[self._starts[k] : self._starts[k + 1]].tolist()
        slot = self._starts[k] + among.index(part if part in among else _NOBODY)
        self._holders[slot] = part
        self._counts[slot] += count

    def _refresh(self, part: int) -> None:
        """Ask a part for the exchanges of its bundle."""
        trader, buyer = self._parts[part]
        columns = (self._holders == part).nonzero()[0]
        slots = columns[:-1]
        held, counts = self._target[slots], self._counts[slots]
        gains = trader.exchanges(held, counts)
        if buyer in self._assumed:  # the search relies on these facts, and might not end without them
            payoffs = trader.payoffs(gains, held, counts, self._prices[: self._types])[:, self._present]
            if payoffs.max() > 0 or abs(gains).max() > self._most or gains[-1].min() < 0:
                raise refuted(self._assumed[buyer])
        gains = gains.astype(self._gains.dtype, copy=False)
        if len(full := trader.full(held, counts)):
            gains[:, full] = self._barred
        self._gains[:, columns[: len(gains)]] = gains.T
        if len(gains) < len(columns):
            self._gains[:, self._slots + part] = self._barred


def refuted(buyer: str) -> InputError:
    """The error for a function whose values happened to show that it is no substitute."""
    return InputError(
        f"{buyer} was assumed to be a nondecreasing substitute valuation, but is not one:"
        " for up to 24 goods, give its table instead"
    )
