"""The ascending auction of Kelso and Crawford, as the paper's introduction describes it."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeAlias

import numpy as np

from polysub.errors import InputError
from polysub.runtime.progress import Progress
from polysub.valuations.bundles import mask_of, members
from polysub.valuations.exact import Exact, exact, number_text, positive, ratio
from polysub.valuations.markets.allocations import Allocation, allocation_of
from polysub.valuations.markets.bidders import bidders_of
from polysub.valuations.markets.equilibria import prices_html
from polysub.valuations.markets.market import Market, checked_market
from polysub.valuations.table import Integers, halves, integer_type, subset_sums
from polysub.valuations.valuation import Buyer, Valuation

# From the asks, the goods held and the goods with no bid yet, to those of the last that a buyer bids for,
# and whether it is known to want no good at all.
_Bid: TypeAlias = Callable[[Integers, Integers, Integers], tuple[list[int], bool]]

# An auction whose prices could rise more often than this is refused.
MAX_PRICE_RISES = 10**7


@dataclass(frozen=True)
class AuctionOutcome:
    """Who won what, at which ``prices``, after so many ``rounds`` with a bid.

    If every buyer has a substitute valuation, the welfare is within ``bound`` of the optimum.
    """

    allocation: Allocation
    prices: tuple[Exact, ...]
    increment: Exact
    rounds: int

    @property
    def payments(self) -> tuple[Exact, ...]:
        """What each buyer pays."""
        return tuple(exact(sum(self.prices[good - 1] for good in won)) for won in self.allocation.bundles)

    @property
    def bound(self) -> Exact:
        """K times the increment."""
        return exact(len(self.prices) * self.increment)

    def _repr_html_(self) -> str:
        title = f"Prices after {self.rounds:,} rounds at increment {number_text(self.increment)}"
        return self.allocation._repr_html_() + prices_html(self.prices, self.allocation.names, title)


def ascending_auction(
    valuations: Iterable[Buyer],
    *,
    increment: object = None,
    progress: Progress | None = None,
) -> AuctionOutcome:
    """Run the auction with straightforward bidding. Buyer 1 starts with every good, at price 0.

    In a round, each buyer bids one ``increment`` over the price for the goods that best add to those it
    holds, and for none on a tie. A good goes to its first bidder. No bid can be withdrawn. The default
    increment is the largest power of ten that is at most a hundredth of the most that a good can add.

    >>> buyers = [Valuation.from_values([0, 5, 1, 5]), Valuation.from_values([0, 4, 3, 4])]
    >>> outcome = ascending_auction(buyers, increment=1)
    >>> outcome.allocation.bundles, outcome.prices
    (((1,), (2,)), (2, 1))
    """
    market = checked_market(valuations, auction_only=True)
    step, most_rises = checked_increment(market, increment)
    goods, denominator = market.goods, math.lcm(market.denominator, step.denominator)
    unit = int(step * denominator)
    bids = _bids(market, denominator, most_rises, dearest := (most_rises + 2) * unit)
    asks, holders = np.full(goods, unit, integer_type(max(dearest, 1 << 62))), np.zeros(goods, np.intp)
    # Prices only rise, so a buyer that wants nothing more rests until it loses a good.
    resting, rounds, rises = np.zeros(len(bids), bool), 0, 0
    while True:
        winners, unsold = holders.copy(), np.ones(goods, bool)
        for buyer in np.flatnonzero(~resting).tolist():
            won, resting[buyer] = bids[buyer](asks, np.flatnonzero(holders == buyer), unsold)
            winners[won], unsold[won] = buyer, False
        if unsold.all():
            break
        resting[holders[~unsold]] = False
        asks[~unsold] += unit
        holders, rounds, rises = winners, rounds + 1, rises + goods - int(unsold.sum())
        if progress:
            progress("price rises, of the most possible", rises, most_rises)
    bundles = ((np.flatnonzero(holders == buyer) + 1).tolist() for buyer in range(len(bids)))
    prices = tuple(ratio(ask - unit, denominator) for ask in asks.tolist())
    return AuctionOutcome(allocation_of(market, bundles), prices, step, rounds)


def checked_increment(market: Market, increment: object) -> tuple[Exact, int]:
    """The increment, and the most times that the prices could rise by it."""
    if all(market.substitutes):
        most = np.max([bidder.singles for bidder in market.bidders], axis=0).tolist()
        ceilings = [exact(Fraction(each, market.denominator)) for each in most]
    else:
        ceilings = [max(most) for most in zip(*map(_most_added, market.tables), strict=True)]
    step = _default_increment(max(ceilings)) if increment is None else positive(increment, "the increment")
    most_rises = sum(max(0, -(-ceiling // step)) for ceiling in ceilings)
    if most_rises > MAX_PRICE_RISES:
        raise InputError(
            f"at this increment the prices could rise more than {MAX_PRICE_RISES:,} times:"
            f" choose a larger one, such as {number_text(_default_increment(max(ceilings)))}"
        )
    return step, most_rises


def _most_added(valuation: Valuation) -> Sequence[Exact]:
    """For each good, the most that it adds to any bundle. Nobody bids that much for it."""
    table = valuation.values
    v = table.over(table.denominator, 2 * table.bound)
    pairs = (halves(v, bit) for bit in range(valuation.goods))
    return [ratio(int((with_good - without).max()), table.denominator) for without, with_good in pairs]


def _default_increment(ceiling: Exact) -> Exact:
    step = Fraction(1)
    while 0 < ceiling < 100 * step:
        step /= 10
    while ceiling >= 1000 * step:
        step *= 10
    return exact(step)


def _bids(market: Market, denominator: int, most_rises: int, dearest: int) -> list[_Bid]:
    """Substitutes bid greedily. Any other buyer tries every bundle."""
    substitutes = [buyer for buyer, yes in zip(market.buyers, market.substitutes, strict=True) if yes]
    greedy = iter(bidders_of(substitutes, denominator, most_rises * market.goods, dearest))
    return [
        next(greedy).bid if yes else _trying_all(market.tables[number], denominator)
        for number, yes in enumerate(market.substitutes)
    ]


def _trying_all(valuation: Valuation, denominator: int) -> _Bid:
    """The best superset of the goods held. The least bit mask wins a tie, so no good is added for nothing."""
    # No good adds this much, so capping the asks here changes no bid and bounds their sums.
    too_dear = 2 * valuation.values.bound_over(denominator) + 1
    v = valuation.values.over(denominator, (valuation.goods + 1) * too_dear)

    def bid(asks: Integers, held: Integers, unsold: Integers) -> tuple[list[int], bool]:
        own = mask_of((held + 1).tolist())
        others = [good - 1 for good in members(len(v) - 1 - own)]
        bundles = subset_sums([1 << bit for bit in others], np.dtype(np.int32))
        costs = subset_sums([min(asks.item(bit), too_dear) for bit in others], v.dtype)
        wanted = members(int(bundles[(v[bundles | own] - costs).argmax()]))
        return [good - 1 for good in wanted if unsold[good - 1]], not wanted

    return bid
