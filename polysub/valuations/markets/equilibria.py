"""Walrasian equilibria, exactly: prices at which every buyer demands its part of an optimal allocation."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from polysub.runtime.progress import Progress
from polysub.valuations.box import Box
from polysub.valuations.bundles import bundle_text, good_text, mask_of, members
from polysub.valuations.display import html_table
from polysub.valuations.exact import Exact, exact, number_text
from polysub.valuations.markets.allocations import Allocation, optimal_allocation
from polysub.valuations.markets.chains import refuted
from polysub.valuations.markets.market import Market, checked_market
from polysub.valuations.markets.pricing import supporting_prices
from polysub.valuations.valuation import Buyer, Valuation


@dataclass(frozen=True)
class Share:
    """A buyer, numbered from 1, gets a fraction ``weight`` of a bundle that it values at ``value``."""

    buyer: int
    bundle: tuple[int, ...]
    weight: Exact
    value: Exact


@dataclass(frozen=True)
class Equilibrium:
    """The result of ``walrasian_equilibrium``: true if an equilibrium exists.

    ``allocation`` has the greatest welfare. If one exists, every buyer demands its bundle at ``prices``,
    an unsold good costs 0, and no equilibrium has a smaller sum of prices. If none exists, ``prices`` is
    None and ``shares`` is the proof: a fractional allocation, whose weights add up to at most 1 for each
    buyer and for each good, with more welfare than ``allocation``.
    """

    allocation: Allocation
    prices: tuple[Exact, ...] | None
    shares: tuple[Share, ...] = ()

    @property
    def fractional_welfare(self) -> Exact | None:
        """The welfare of ``shares``, where there is no equilibrium."""
        return None if self else welfare_of(self.shares)

    def __bool__(self) -> bool:
        return self.prices is not None

    def _repr_html_(self) -> str:
        names = self.allocation.names
        if self.prices is not None:
            return self.allocation._repr_html_() + prices_html(self.prices, names, "Walrasian prices")
        texts = (bundle_text(mask_of(share.bundle), names) for share in self.shares)
        return self.allocation._repr_html_() + shares_html(self.shares, "bundle", texts)


def welfare_of(shares: Iterable[Share]) -> Exact:
    """What fractions of bundles are worth."""
    return exact(sum(share.weight * share.value for share in shares))


def shares_html(shares: Sequence[Share], heading: str, bundles: Iterable[str]) -> str:
    """The proof that there is no equilibrium, for a notebook, with each share's bundle as text."""
    rows = ((s.buyer, text, s.weight, s.value) for s, text in zip(shares, bundles, strict=True))
    title = f"No Walrasian equilibrium: fractions of bundles reach welfare {number_text(welfare_of(shares))}"
    return html_table(("buyer", heading, "weight", "value"), rows, title)


def prices_html(prices: Sequence[Exact], names: Sequence[str] | None, title: str) -> str:
    """A table of prices for a notebook."""
    return html_table(("good", "price"), ((good_text(n, names), p) for n, p in enumerate(prices, 1)), title)


def walrasian_equilibrium(valuations: Iterable[Buyer], *, progress: Progress | None = None) -> Equilibrium:
    """An allocation with prices that clear the market, or the proof that there are none.

    Substitutes always have an equilibrium, and these are their least prices. Before prices are returned
    they are checked: among substitutes by the exchange condition, and otherwise against every bundle.

    >>> buyers = [Valuation.from_values([0, 5, 1, 5]), Valuation.from_values([0, 4, 3, 4])]
    >>> walrasian_equilibrium(buyers).prices
    (1, 0)
    """
    market = checked_market(valuations)
    allocation = optimal_allocation(market, progress=progress)
    if all(market.substitutes):
        return Equilibrium(allocation, _least_prices(market, allocation, progress))
    return _by_simplex(market.tables, allocation)


def _least_prices(market: Market, allocation: Allocation, progress: Progress | None) -> tuple[Exact, ...]:
    """Prices from the chains of trades, put afresh to every buyer. That proves the allocation optimal too."""
    prices = market.chains(progress).least_prices()
    if sorted(good for bundle in allocation.bundles for good in bundle) != list(range(1, market.goods + 1)):
        raise AssertionError("the allocation does not hand out every good once")
    held = zip(market.bidders, allocation.bundles, allocation.values, strict=True)
    for number, (bidder, bundle, value) in enumerate(held, 1):
        if not bidder.demands(np.array(bundle, np.intp) - 1, value, prices):
            if number in market.assumed:
                raise refuted(number)
            raise AssertionError(f"buyer {number} does not demand its bundle at the prices found")
    return tuple(exact(Fraction(price, market.denominator)) for price in prices.tolist())


def _by_simplex(buyers: Sequence[Valuation], allocation: Allocation) -> Equilibrium:
    tables = [buyer.values for buyer in buyers]
    found = supporting_prices(Box((1,) * buyers[0].goods), tables, list(map(mask_of, allocation.bundles)))
    shares = (Share(n + 1, members(bundle), weight, tables[n][bundle]) for n, bundle, weight in found.shares)
    return Equilibrium(allocation, found.prices, tuple(shares))
