"""The ascending auction of Kelso and Crawford, as the paper's introduction describes it."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial

import numpy as np

from polysub.errors import InputError
from polysub.runtime.progress import Progress
from polysub.valuations.bundles import members
from polysub.valuations.checks.substitutes import is_substitute
from polysub.valuations.exact import Exact, exact, positive, ratio
from polysub.valuations.markets.allocations import Allocation, allocation_of, checked_market
from polysub.valuations.markets.demands import add_greedily
from polysub.valuations.markets.equilibria import prices_html
from polysub.valuations.table import Integers, halves, subset_sums
from polysub.valuations.valuation import Valuation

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
        title = f"Prices after {self.rounds:,} rounds at increment {self.increment}"
        return self.allocation._repr_html_() + prices_html(self.prices, self.allocation.names, title)


def ascending_auction(
    valuations: Iterable[Valuation],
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
    buyers = checked_market(valuations)
    goods, substitutes = buyers[0].goods, [is_substitute(buyer) for buyer in buyers]
    ceilings = [max(most) for most in zip(*map(_most_added, buyers, substitutes), strict=True)]
    step = _default_increment(max(ceilings)) if increment is None else positive(increment, "the increment")
    most_rises = sum(max(0, -(-ceiling // step)) for ceiling in ceilings)
    if most_rises > MAX_PRICE_RISES:
        raise InputError(
            f"at this increment the prices could rise more than {MAX_PRICE_RISES:,} times:"
            f" choose a larger one, such as {_default_increment(max(ceilings))}"
        )
    bidders = [_bidder(buyer, greedy, step) for buyer, greedy in zip(buyers, substitutes, strict=True)]
    rises, held, rounds = [0] * goods, [(1 << goods) - 1] + [0] * (len(buyers) - 1), 0
    while any(bids := [bid(rises, own) & ~own for bid, own in zip(bidders, held, strict=True)]):
        sold = 0
        for buyer, wanted in enumerate(bids):
            if won := wanted & ~sold:
                held = [own | won if other == buyer else own & ~won for other, own in enumerate(held)]
                sold |= won
        rises = [count + (sold >> bit & 1) for bit, count in enumerate(rises)]
        rounds += 1
        if progress:
            progress("price rises, of the most possible", sum(rises), most_rises)
    return AuctionOutcome(allocation_of(buyers, held), tuple(exact(n * step) for n in rises), step, rounds)


def _most_added(valuation: Valuation, substitute: bool) -> Sequence[Exact]:
    """For each good, the most that it adds to any bundle. Nobody bids that much for it."""
    if substitute:
        return valuation.mu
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


def _bidder(valuation: Valuation, greedy: bool, step: Exact) -> Callable[[list[int], int], int]:
    """A function from the price rises so far and the goods held to the best bundle that keeps them."""
    table = valuation.values
    denominator = math.lcm(table.denominator, step.denominator)
    unit = int(step * denominator)
    # No good adds this much, so capping the asks here changes no bid and bounds their sums.
    too_dear = 2 * table.bound_over(denominator) + 1
    v = table.over(denominator, (valuation.goods + 1) * too_dear)
    choose = partial(add_greedily, v.item) if greedy else partial(_add_best, v)
    return lambda rises, held: choose([min((count + 1) * unit, too_dear) for count in rises], held)


def _add_best(v: Integers, asks: Sequence[int], held: int) -> int:
    """The best superset of a bundle. The least bit mask wins a tie, so no good is added for nothing."""
    others = [good - 1 for good in members(len(v) - 1 - held)]
    bundles = subset_sums([1 << bit for bit in others], np.dtype(np.int32)) | held
    return int(bundles[(v[bundles] - subset_sums([asks[bit] for bit in others], v.dtype)).argmax()])
