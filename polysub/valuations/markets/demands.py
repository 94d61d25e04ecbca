"""What a buyer wants at given prices."""

from collections.abc import Callable, Iterable, Sequence
from itertools import islice

import numpy as np

from polysub.errors import InputError
from polysub.valuations.bundles import mask_of, members
from polysub.valuations.compact.assumed import AssumedSubstitute
from polysub.valuations.compact.base import Compact, common_denominator, numerators_over
from polysub.valuations.compact.bids import Bids
from polysub.valuations.exact import Exact, exact, exact_list, ratio
from polysub.valuations.markets.bidders import NOTHING, Bidder, bidders_of, exchange_payoffs, known
from polysub.valuations.table import MAX_GOODS, Integers, Table, linear_table
from polysub.valuations.valuation import Buyer, Valuation

# Without a table, ties could make 2^K bundles demanded.
MAX_DEMANDED = 10_000


def demand(valuation: Buyer, prices: Iterable[object]) -> tuple[tuple[int, ...], ...]:
    """D(p): every bundle with the greatest payoff v(A) − p·A, in order of bit mask.

    Past 24 goods, more than 10,000 bundles are refused.

    >>> demand(Valuation.from_values([0, 5, 7, 9]), [3, 5])
    ((1,), (2,))
    """
    buyer, costs = _checked(valuation, prices)
    if isinstance(buyer, Compact):
        found = _from_bids(buyer, costs) if isinstance(buyer, Bids) else _by_exchanges(buyer, costs)
        if len(found) <= MAX_DEMANDED:
            return tuple(map(members, sorted(found)))
        if buyer.goods > MAX_GOODS:
            raise InputError(f"more than {MAX_DEMANDED:,} bundles are demanded: greedy_demand gives one")
        buyer = buyer.valuation()
    payoffs = payoff_table(buyer, costs)
    best = np.flatnonzero(payoffs.numerators == payoffs.numerators.max())
    return tuple(map(members, best.tolist()))


def indirect_utility(valuation: Buyer, prices: Iterable[object]) -> Exact:
    """The greatest payoff v(A) − p·A.

    >>> indirect_utility(Valuation.from_values([0, 5, 7, 9]), [3, 5])
    2
    """
    buyer, costs = _checked(valuation, prices)
    if isinstance(buyer, Valuation):
        payoffs = payoff_table(buyer, costs)
        return ratio(int(payoffs.numerators.max()), payoffs.denominator)
    best = members(_best_bids(buyer, costs)[0]) if isinstance(buyer, Bids) else greedy_demand(buyer, costs)
    return exact(buyer(best) - sum(costs[good - 1] for good in best))


def greedy_demand(valuation: Buyer, prices: Iterable[object]) -> tuple[int, ...]:
    """Add the good that raises the payoff most, the first on a tie, while one raises it at all.

    For a substitute valuation the result is demanded. It reads O(K²) values.

    >>> greedy_demand(Valuation.from_values([0, 5, 7, 9]), [3, 5])
    (1,)
    """
    buyer, costs = _checked(valuation, prices)
    if isinstance(buyer, Valuation | Bids | AssumedSubstitute):  # a bidder counts on submodularity
        return members(_add_greedily(buyer, costs))
    return members(_greedy(*_bidder_at(buyer, costs)))


def payoff_table(valuation: Valuation, prices: Sequence[Exact]) -> Table:
    """v(A) − p·A, for every bundle."""
    return valuation.values.minus(linear_table(prices))


def _checked(valuation: Buyer, prices: Iterable[object]) -> tuple[Valuation | Compact, list[Exact]]:
    buyer = known(valuation)
    return buyer, exact_list(prices, "prices", buyer.goods)


def _add_greedily(value: Callable[[int], Exact], prices: Sequence[Exact]) -> int:
    bundle = 0
    while True:
        best, gain = bundle, value(bundle)
        for bit, price in enumerate(prices):
            if not bundle >> bit & 1 and (other := value(bundle | 1 << bit) - price) > gain:
                best, gain = bundle | 1 << bit, other
        if best == bundle:
            return bundle
        bundle = best


def _bidder_at(buyer: Compact, prices: Sequence[Exact]) -> tuple[Bidder, Integers]:
    denominator = common_denominator({buyer._denominator, *(price.denominator for price in prices)})
    asks = numerators_over(prices, denominator)
    bidder = bidders_of([buyer], denominator, 4 * buyer.goods**2, max(map(abs, asks)))[0]
    return bidder, np.array(asks, np.int64 if bidder.compiled else object)


def _greedy(bidder: Bidder, asks: Integers) -> int:
    return sum(1 << good for good in bidder.bid(asks, NOTHING, np.ones(len(asks), bool))[0])


def _by_exchanges(buyer: Compact, prices: Sequence[Exact]) -> set[int]:
    """The demand of a substitute, or too much of it. Single exchanges connect the demanded bundles."""
    bidder, asks = _bidder_at(buyer, prices)
    waiting = [_greedy(bidder, asks)]
    found = set(waiting)
    while waiting and len(found) <= MAX_DEMANDED:
        bundle = waiting.pop()
        held = np.array(members(bundle), np.intp) - 1
        payoffs = exchange_payoffs(bidder.exchanges(held), held, asks)
        if payoffs.max() > 0:
            raise InputError("the function was assumed to be a substitute valuation, but is not one")
        released = [*(1 << good for good in held.tolist()), 0]
        for row, good in islice(np.argwhere(payoffs == 0).tolist(), MAX_DEMANDED + 1):
            other = bundle ^ released[row] | (1 << good if good < len(asks) else 0)
            if other not in found:
                found.add(other)
                waiting.append(other)
    return found


def _best_bids(buyer: Bids, prices: Sequence[Exact]) -> list[int]:
    """The bids of the greatest payoff, each with all the goods of negative price."""
    paid = mask_of(good for good, price in enumerate(prices, 1) if price < 0)
    bids = ((), 0), *buyer.bids
    payoffs = [value - sum(max(0, prices[good - 1]) for good in bundle) for bundle, value in bids]
    most = max(payoffs)
    return [
        mask_of(bundle) | paid for (bundle, _), payoff in zip(bids, payoffs, strict=True) if payoff == most
    ]


def _from_bids(buyer: Bids, prices: Sequence[Exact]) -> set[int]:
    """The demand of any bids, or too much of it: the best ones, with any goods that are free."""
    found = set(_best_bids(buyer, prices))
    for bit, price in enumerate(prices):
        if not price and len(found) <= MAX_DEMANDED:
            found |= {bundle | 1 << bit for bundle in found}
    return found
