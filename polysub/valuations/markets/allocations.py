"""An allocation of the goods with the greatest welfare."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import accumulate
from typing import TypeAlias

import numpy as np

from polysub.runtime.progress import Progress
from polysub.valuations.bundles import bundle_text, mask_of, members
from polysub.valuations.display import html_table
from polysub.valuations.exact import Exact, exact, number_text
from polysub.valuations.markets.bidders import Bidder
from polysub.valuations.markets.limits import for_want_of_substitutes
from polysub.valuations.markets.market import Market, checked_market
from polysub.valuations.operators import convolve, satiate
from polysub.valuations.table import MAX_GOODS, Table, subset_sums
from polysub.valuations.valuation import Buyer, Valuation

# A buyer takes one good and releases another, or releases none (0). Goods are single bits.
_Trade: TypeAlias = tuple[int, int, int]
_Trades: TypeAlias = Callable[[int], Iterable[tuple[_Trade, int]]]


@dataclass(frozen=True)
class Allocation:
    """Disjoint ``bundles``, one per buyer, and their ``values`` to the buyers. Any other good is unsold.

    The buyers whose numbers are in ``assumed`` were taken to be substitutes, with no test.
    """

    bundles: tuple[tuple[int, ...], ...]
    values: tuple[Exact, ...]
    names: tuple[str, ...] | None = None
    assumed: tuple[int, ...] = field(default=(), repr=False)

    @property
    def welfare(self) -> Exact:
        """The sum of the values."""
        return exact(sum(self.values))

    def _repr_html_(self) -> str:
        texts = (bundle_text(mask_of(bundle), self.names) for bundle in self.bundles)
        rows = zip(range(1, len(self.values) + 1), texts, self.values, strict=True)
        title = f"Welfare {number_text(self.welfare)}"
        if self.assumed:
            title += (
                f". Assumed to be substitutes, and not checked: buyers {', '.join(map(str, self.assumed))}"
            )
        return html_table(("buyer", "bundle", "value"), rows, title)


def allocation_of(market: Market, bundles: Iterable[Iterable[int]]) -> Allocation:
    """The allocation in which the buyers hold these goods."""
    held = tuple(map(tuple, bundles))
    values = tuple(buyer(bundle) for buyer, bundle in zip(market.buyers, held, strict=True))
    return Allocation(held, values, market.names, market.assumed)


def optimal_allocation(valuations: Iterable[Buyer], *, progress: Progress | None = None) -> Allocation:
    """An allocation of the greatest welfare. A good stays unsold only if some valuation is not nondecreasing.

    Substitutes take augmenting paths, for up to 4,096 goods. Three or more buyers who are not all substitutes
    take aggregation, and share its limit on K.

    >>> optimal_allocation([Valuation.from_values([0, 5, 1, 5]), Valuation.from_values([0, 2, 3, 3])]).bundles
    ((1,), (2,))
    """
    market = checked_market(valuations)
    if market.optimum is None:
        market.optimum = allocation_of(market, _best_bundles(market, progress))
    return market.optimum


def _best_bundles(market: Market, progress: Progress | None) -> Iterable[Iterable[int]]:
    if not all(market.substitutes):
        return map(members, _by_aggregation(market.tables))
    if market.goods <= MAX_GOODS and not market.assumed:
        return map(members, _in_rounds(market.bidders))
    return ((held + 1).tolist() for held in market.chains(progress).bundles())


def joined(first: Table, second: Table) -> Table:
    """The aggregate of two tables, where the buyers leave no quicker way."""
    with for_want_of_substitutes():
        return convolve(first, second)


def _in_rounds(bidders: Sequence[Bidder]) -> list[int]:
    """Bring in the goods one by one, each by a best chain of fewest trades.

    ``Chains`` is quicker, but may choose another of several optima. Saved results for tables depend on this
    choice, and a compact buyer gets what its table would.
    """
    held = [0] * len(bidders)

    @cache
    def exchanges(buyer: int, bundle: int) -> list[tuple[int, list[int]]]:
        goods = [good - 1 for good in members(bundle)]
        *swaps, additions = bidders[buyer].exchanges(np.array(goods, np.intp)).tolist()
        return [(0, additions), *zip((1 << good for good in goods), swaps, strict=True)]

    def trades(good: int) -> Iterator[tuple[_Trade, int]]:
        for buyer, bundle in enumerate(held):
            for released, gains in () if bundle & good else exchanges(buyer, bundle):
                yield (buyer, good, released), gains[good.bit_length() - 1]

    for bit in range(bidders[0].buyer.goods):
        for buyer, taken, released in _best_chain(trades, 1 << bit):
            held[buyer] ^= taken | released
    return held


def _best_chain(trades: _Trades, new: int) -> tuple[_Trade, ...]:
    """Bellman–Ford over the good in hand, in rounds, so that of equal chains the shortest is kept."""
    best: dict[int, tuple[int, tuple[_Trade, ...]]] = {new: (0, ())}
    improved = dict(best)
    while improved:
        frontier, improved = improved, {}
        for good, (gain, chain) in frontier.items():
            for trade, extra in trades(good) if good else ():
                released = trade[2]
                if released not in best or gain + extra > best[released][0]:
                    best[released] = improved[released] = (gain + extra, (*chain, trade))
    return best[0][1]


def _by_aggregation(buyers: Sequence[Valuation]) -> list[int]:
    """Hand out bundles from the last buyer to the first, each against the aggregate of those before."""
    goods = buyers[0].goods
    first = satiate(buyers[0], goods).values  # the first buyer may leave goods unsold
    before = list(accumulate((buyer.values for buyer in buyers[1:-1]), joined, initial=first))
    left, held = (1 << goods) - 1, []
    for number in reversed(range(len(buyers))):
        parts = subset_sums([1 << good - 1 for good in members(left)], np.dtype(np.int32))[::-1]
        rest = before[number - 1] if number else Table(np.zeros(1 << goods, dtype=np.int8))
        # The others' value for the rest, negated and indexed by this buyer's part.
        cost = Table(-rest.numerators[np.arange(1 << goods, dtype=np.int32) ^ left], rest.denominator)
        held.append(int(parts[buyers[number].values.minus(cost).numerators[parts].argmax()]))
        left ^= held[-1]
    return held[::-1]
