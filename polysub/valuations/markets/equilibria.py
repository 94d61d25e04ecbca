"""Walrasian equilibria, exactly: prices at which every buyer demands its part of an optimal allocation."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeAlias

import numpy as np

from polysub.runtime.progress import Progress
from polysub.valuations.bundles import bundle_text, good_text, mask_of, members
from polysub.valuations.display import html_table
from polysub.valuations.exact import Exact, exact
from polysub.valuations.families import linear
from polysub.valuations.markets.allocations import Allocation, optimal_allocation
from polysub.valuations.markets.chains import refuted
from polysub.valuations.markets.demands import payoff_table
from polysub.valuations.markets.market import Market, checked_market
from polysub.valuations.markets.simplex import Simplex
from polysub.valuations.valuation import Buyer, Valuation

# A buyer, counted from 0, and a bundle that it might take instead of its own.
_Switch: TypeAlias = tuple[int, int]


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
        return None if self else exact(sum(share.weight * share.value for share in self.shares))

    def __bool__(self) -> bool:
        return self.prices is not None

    def _repr_html_(self) -> str:
        names = self.allocation.names
        if self.prices is not None:
            return self.allocation._repr_html_() + prices_html(self.prices, names, "Walrasian prices")
        rows = ((s.buyer, bundle_text(mask_of(s.bundle), names), s.weight, s.value) for s in self.shares)
        title = f"No Walrasian equilibrium: fractions of bundles reach welfare {self.fractional_welfare}"
        return self.allocation._repr_html_() + html_table(("buyer", "bundle", "weight", "value"), rows, title)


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
    for number, (bidder, bundle) in enumerate(zip(market.bidders, allocation.bundles, strict=True), 1):
        if not bidder.demands(np.array(bundle, np.intp) - 1, prices):
            if number in market.assumed:
                raise refuted(number)
            raise AssertionError(f"buyer {number} does not demand its bundle at the prices found")
    return tuple(exact(Fraction(price, market.denominator)) for price in prices.tolist())


def _by_simplex(buyers: Sequence[Valuation], allocation: Allocation) -> Equilibrium:
    goods = buyers[0].goods
    held = [mask_of(bundle) for bundle in allocation.bundles]
    market = list(buyers)
    if unsold := (1 << goods) - 1 - sum(held):  # a seller who values nothing keeps these, so they cost 0
        market.append(linear([0] * goods))
        held.append(unsold)

    # The dual of: minimise Σp subject to p ≥ 0 and p·B − p·A ≥ v(B) − v(A), for each buyer's A and every B.
    program: Simplex[_Switch] = Simplex(goods)
    while switch := _best_switch(market, held, program.prices):
        buyer, bundle = switch
        column = [(bundle >> bit & 1) - (held[buyer] >> bit & 1) for bit in range(goods)]
        if ray := program.enter(
            switch, column, market[buyer].values[bundle] - market[buyer].values[held[buyer]]
        ):
            return Equilibrium(allocation, None, tuple(_shares(buyers, held, ray)))
    return Equilibrium(allocation, tuple(map(exact, program.prices)))


def _best_switch(market: Sequence[Valuation], held: list[int], prices: Sequence[Exact]) -> _Switch | None:
    """A bundle that a buyer prefers to its own: the best one nearby, or failing that the best of all."""

    def gain(switch: _Switch) -> Exact:
        buyer, bundle = switch
        v, own = market[buyer].values, held[buyer]
        cost = sum(prices[n - 1] if bundle >> n - 1 & 1 else -prices[n - 1] for n in members(bundle ^ own))
        return v[bundle] - v[own] - cost

    nearby = ((buyer, other) for buyer, own in enumerate(held) for other in _nearby(own, len(prices)))
    anywhere = ((buyer, int(payoff_table(v, prices).numerators.argmax())) for buyer, v in enumerate(market))
    return next((best for found in (nearby, anywhere) if gain(best := max(found, key=gain)) > 0), None)


def _nearby(bundle: int, goods: int) -> Iterator[int]:
    """The bundles reached by dropping at most one good and adding at most one."""
    bits = [1 << bit for bit in range(goods)]
    for dropped in (0, *(bit for bit in bits if bundle & bit)):
        for added in (0, *(bit for bit in bits if not bundle & bit)):
            yield bundle ^ dropped ^ added


def _shares(buyers: Sequence[Valuation], held: list[int], ray: dict[_Switch, Fraction]) -> Iterator[Share]:
    """Follow a ray of switches, which gains welfare and needs no more of any good, as far as it can go."""
    totals = [sum(step for (who, _), step in ray.items() if who == buyer) for buyer in range(len(held))]
    for buyer, valuation in enumerate(buyers):
        weights = {bundle: step / max(totals) for (who, bundle), step in ray.items() if who == buyer}
        weights[held[buyer]] = Fraction(1) - sum(weights.values())
        for bundle, weight in sorted(weights.items()):
            if bundle and weight:
                yield Share(buyer + 1, members(bundle), exact(weight), valuation.values[bundle])
