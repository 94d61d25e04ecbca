"""The ascending auction of Kelso and Crawford, as the paper's introduction describes it."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import lru_cache
from itertools import accumulate, pairwise
from typing import TypeAlias

import numpy as np

from polysub.errors import InputError
from polysub.markets.allocations import Allocation, allocation_of
from polysub.markets.equilibria import prices_html
from polysub.markets.market import Buyers, Market, checked_market
from polysub.runtime.progress import Progress
from polysub.valuations.bidders import compile_if_worthwhile
from polysub.valuations.buyer import Tabulated
from polysub.valuations.compact.base import numerators_over
from polysub.valuations.display import brief
from polysub.valuations.exact import Exact, exact, number_text, positive, ratio
from polysub.valuations.table import Integers, integer_type, refuse_if_huge

# From the types and asks of the units on offer, those held and those with no bid yet, to those of the last
# that a buyer bids for, and whether it is known to want no unit at all.
_Bid: TypeAlias = Callable[[Integers, Integers, Integers, Integers], tuple[list[int], bool]]

_SELLER = -1
# An auction whose prices could rise more often than this is refused.
MAX_PRICE_RISES = 10**7
_INDICES_KEPT = 1 << 17


@brief
@dataclass(frozen=True)
class AuctionOutcome:
    """Who won what, at which ``prices``, after so many ``rounds`` with a bid.

    An unsold good is at its reserve. Each unit has a price of its own, and of several ``prices``
    has the lowest. ``paid`` has the price of each unit that each buyer won. If every buyer has a substitute
    valuation, the welfare is within ``bound`` of the optimum.
    """

    allocation: Allocation
    prices: tuple[Exact, ...]
    increment: Exact
    rounds: int
    paid: tuple[tuple[Exact, ...], ...] = field(default=(), repr=False, compare=False)

    @property
    def payments(self) -> tuple[Exact, ...]:
        """What each buyer pays."""
        paid = self.paid or [[self.prices[good - 1] for good in won] for won in self.allocation.bundles]
        return tuple(exact(sum(prices)) for prices in paid)

    @property
    def bound(self) -> Exact:
        """The increment times the number of goods, or of units on sale."""
        return exact((sum(self.allocation.supply) or len(self.prices)) * self.increment)

    def _repr_html_(self) -> str:
        title = f"Prices after {self.rounds:,} rounds at increment {number_text(self.increment)}"
        return self.allocation._repr_html_() + prices_html(self.allocation, {"price": self.prices}, title)


def ascending_auction(
    valuations: Buyers,
    *,
    increment: object = None,
    reserve: object = None,
    supply: object = None,
    progress: Progress | None = None,
) -> AuctionOutcome:
    """Run the auction with straightforward bidding, and with every unit as a good of its own.

    Buyer 1 starts with the goods that have no reserve, at price 0, as far as it has room. The seller holds
    the others, and their first bid is the reserve. In a round, each buyer bids one ``increment`` over the
    price for the goods that best add to those it holds, and for none on a tie. A good goes to its first
    bidder. No bid can be withdrawn. The default increment is the largest power of ten that is at most a
    hundredth of the most that a good can add. For the other arguments, see ``optimal_allocation``.

    >>> from polysub import Valuation
    >>> buyers = [Valuation.from_values([0, 5, 1, 5]), Valuation.from_values([0, 4, 3, 4])]
    >>> outcome = ascending_auction(buyers, increment=1)
    >>> outcome.allocation.bundles, outcome.prices
    (((1,), (2,)), (2, 1))
    """
    market = checked_market(valuations, reserve, supply, auction_only=True)
    step, most_rises = checked_increment(market, increment)
    denominator = math.lcm(market.denominator, step.denominator)
    unit, floors = int(step * denominator), numerators_over(market.reserve, denominator)
    refuse_if_huge(max(floors), 1)
    bids = _bids(market, denominator, most_rises, dearest := max(floors) + (most_rises + 2) * unit)
    types = np.repeat(np.arange(len(floors)), market.on_sale)
    asks = np.array(floors, integer_type(max(dearest, 1 << 62)))[types]
    holders = np.where((asks == 0) & _within(types, market.box.units), 0, _SELLER)
    asks[holders == 0] += unit
    # Prices only rise, so a buyer that wants nothing more rests until it loses a good.
    resting, rounds, rises, single = np.zeros(len(bids) + 1, bool), 0, 0, max(market.on_sale) == 1
    while True:
        winners, unsold = holders.copy(), np.ones(len(types), bool)
        for buyer in np.flatnonzero(~resting[:_SELLER]).tolist():
            held = holders == buyer
            if single:
                won, resting[buyer] = bids[buyer](types, asks, np.flatnonzero(held), unsold)
            else:  # of each type: what it holds, and then the cheapest that it has room for, unclaimed first
                offer = np.lexsort((~unsold, asks, ~held, types))
                offer = offer[_within(types, market.boxes[buyer].units)]
                won, resting[buyer] = bids[buyer](
                    types[offer], asks[offer], np.flatnonzero(held[offer]), unsold[offer]
                )
                won = offer[won].tolist()
            winners[won], unsold[won] = buyer, False
        if unsold.all():
            break
        resting[holders[~unsold]] = False
        asks[~unsold] += unit
        holders, rounds, rises = winners, rounds + 1, rises + len(types) - int(unsold.sum())
        if progress:
            progress("price rises, of the most possible", rises, most_rises)
    asks[holders != _SELLER] -= unit
    return _outcome(market, types, holders, [ratio(ask, denominator) for ask in asks.tolist()], step, rounds)


def _within(types: Integers, units: Sequence[int]) -> Integers:
    """Of some units in order of type, which are among the first ``units[k]`` of their type k."""
    return np.asarray(np.arange(len(types)) - np.searchsorted(types, types) < np.array(units)[types])


def _outcome(
    market: Market, types: Integers, holders: Integers, prices: list[Exact], step: Exact, rounds: int
) -> AuctionOutcome:
    held = [0] * len(market.buyers)
    paid: list[list[Exact]] = [[] for _ in held]
    for k, buyer, price in zip(types.tolist(), holders.tolist(), prices, strict=True):
        if buyer != _SELLER:
            held[buyer] += market.boxes[buyer].stride(k)
            paid[buyer].append(price)
    allocation = allocation_of(market, held)
    ends = pairwise(accumulate(market.on_sale, initial=0))
    lowest = (
        reserve if left or start == stop else min(prices[start:stop])
        for reserve, left, (start, stop) in zip(market.reserve, allocation.unsold, ends, strict=True)
    )
    return AuctionOutcome(allocation, tuple(lowest), step, rounds, tuple(map(tuple, paid)))


def checked_increment(market: Market, increment: object) -> tuple[Exact, int]:
    """The increment, and the most times that the prices could rise by it."""
    if all(market.substitutes):
        most = np.max([trader.singles for trader in market.traders], axis=0).tolist()
        ceilings = [exact(Fraction(each, market.denominator)) for each in most]
    else:
        ceilings = list(map(max, zip(*(_most_added(b.tabulated()) for b in market.buyers), strict=True)))

    def rises(step: Exact) -> int:
        goods = zip(market.on_sale, ceilings, market.reserve, strict=True)
        return sum(units * max(0, -((reserve - ceiling) // step)) for units, ceiling, reserve in goods)

    default = _default_increment(max(ceilings))
    while rises(default) > MAX_PRICE_RISES:  # which takes many thousands of units
        default = exact(10 * default)
    step = default if increment is None else positive(increment, "the increment")
    if (most_rises := rises(step)) > MAX_PRICE_RISES:
        raise InputError(
            f"at this increment the prices could rise more than {MAX_PRICE_RISES:,} times:"
            f" choose a larger one, such as {number_text(default)}"
        )
    return step, most_rises


def _most_added(buyer: Tabulated) -> Sequence[Exact]:
    """For each type, the most that a unit adds to any bundle. Nobody bids that much for it."""
    box, table = buyer.box, buyer.values
    v = table.over(table.denominator, 2 * table.bound)
    along = (v.reshape(-1, n + 1, stride) for n, stride in zip(box.units, box.strides, strict=True))
    return [ratio(int(np.diff(each, axis=1).max()), table.denominator) for each in along]


def _default_increment(ceiling: Exact) -> Exact:
    step = Fraction(1)
    while 0 < ceiling < 100 * step:
        step /= 10
    while ceiling >= 1000 * step:
        step *= 10
    return exact(step)


def _bids(market: Market, denominator: int, most_rises: int, dearest: int) -> list[_Bid]:
    """Substitutes bid greedily. Any other buyer tries every bundle."""
    buyers = list(zip(market.buyers, market.substitutes, strict=True))
    greedy = {n: buyer.bidder(denominator) for n, (buyer, yes) in enumerate(buyers) if yes}
    compile_if_worthwhile(list(greedy.values()), most_rises * market.box.types, dearest)
    return [
        greedy[n].bid if yes else _trying_all(buyer.tabulated(), denominator)
        for n, (buyer, yes) in enumerate(buyers)
    ]


def _trying_all(buyer: Tabulated, denominator: int) -> _Bid:
    """The best bundle above the one held. The least index wins a tie, so no unit is added for nothing."""
    # No bundle adds this much, so capping the asks here changes no bid and bounds their sums.
    box, too_dear = buyer.box, 2 * buyer.values.bound_over(denominator) + 1
    v = buyer.values.over(denominator, (sum(box.units) + 1) * too_dear)

    @lru_cache(maxsize=_INDICES_KEPT // box.size)  # a buyer comes back to the same few bundles
    def additions(counts: tuple[tuple[int, int], ...]) -> Integers:
        steps = (range(0, (n + 1) * box.strides[k], box.strides[k]) for k, n in counts)
        return box.sums(steps, np.dtype(np.int32))

    def bid(types: Integers, asks: Integers, held: Integers, unsold: Integers) -> tuple[list[int], bool]:
        own, asked, start = set(held.tolist()), asks.tolist(), 0
        offers: dict[int, list[int]] = {}  # for each type, the units that it could add, the cheapest first
        costs: list[list[int]] = []
        for n, k in enumerate(types.tolist()):
            if n in own:
                start += box.strides[k]
                continue
            if k not in offers:
                offers[k] = []
                costs.append([0])
            offers[k].append(n)
            costs[-1].append(costs[-1][-1] + min(asked[n], too_dear))
        added = additions(tuple((k, len(units)) for k, units in offers.items()))
        best = int(added[(v[added + start] - box.sums(costs, v.dtype)).argmax()])
        wanted = [n for k, count in box.contents(best).items() for n in offers[k][:count]]
        return [n for n in wanted if unsold[n]], not wanted

    return bid
