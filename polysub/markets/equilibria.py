"""Walrasian equilibria, exactly: prices at which every buyer demands its part of an optimal allocation."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from polysub.markets.allocations import Allocation, allocation_of
from polysub.markets.chains import refuted
from polysub.markets.market import Buyers, Market, checked_market
from polysub.markets.pricing import supporting_prices
from polysub.runtime.progress import Progress
from polysub.valuations.bidders import arrays_of
from polysub.valuations.box import Box
from polysub.valuations.bundles import good_text
from polysub.valuations.display import brief, html_table
from polysub.valuations.exact import Exact, exact, number_text


@dataclass(frozen=True)
class Share:
    """A buyer, numbered from 1, gets a fraction ``weight`` of a bundle that it values at ``value``."""

    buyer: int
    bundle: tuple[int, ...]
    weight: Exact
    value: Exact


@brief
@dataclass(frozen=True)
class Equilibrium:
    """The result of ``walrasian_equilibrium``: true if an equilibrium exists.

    ``allocation`` has the greatest welfare. If one exists, every buyer demands its bundle at ``prices``. None
    is below its reserve, a good with an unsold unit costs just that, and no equilibrium has a smaller sum of
    prices. For substitutes these are the least prices, and ``greatest_prices`` are set too, with None for a
    good that is not on sale. If no equilibrium exists, ``prices`` is None and ``shares`` is the proof:
    fractions of bundles, at most 1 in all for each buyer, that fit in the supply and have more welfare.
    """

    allocation: Allocation
    prices: tuple[Exact, ...] | None
    shares: tuple[Share, ...] = ()
    greatest_prices: tuple[Exact | None, ...] | None = field(default=None, repr=False, compare=False)

    @property
    def fractional_welfare(self) -> Exact | None:
        """The welfare of ``shares``, where there is no equilibrium."""
        kept = self.allocation.at_reserve((share.bundle, share.weight) for share in self.shares)
        return None if self else exact(kept + sum(share.weight * share.value for share in self.shares))

    def __bool__(self) -> bool:
        return self.prices is not None

    def _repr_html_(self) -> str:
        best = self.allocation
        if (welfare := self.fractional_welfare) is None:
            columns = {"price": self.prices, "greatest price": self.greatest_prices}
            return best._repr_html_() + prices_html(best, columns, "Walrasian prices")
        rows = ((best.label(s.buyer), best.text(s.bundle), s.weight, s.value) for s in self.shares)
        title = f"No Walrasian equilibrium: fractions of bundles reach welfare {number_text(welfare)}"
        header = "buyer", "quantities" if best.counted else "bundle", "weight", "value"
        return best._repr_html_() + html_table(header, rows, title, total=len(self.shares))


def prices_html(allocation: Allocation, columns: Mapping[str, Sequence[object] | None], title: str) -> str:
    """A table of prices for a notebook, from the columns that are set."""
    shown = {heading: column for heading, column in columns.items() if column}
    rows = [
        (good_text(k, allocation.names), *row) for k, row in enumerate(zip(*shown.values(), strict=True), 1)
    ]
    return html_table(("type" if allocation.counted else "good", *shown), rows, title, total=len(rows))


def walrasian_equilibrium(
    valuations: Buyers, *, reserve: object = None, supply: object = None, progress: Progress | None = None
) -> Equilibrium:
    """An allocation with prices that clear the market, or the proof that there are none.

    Substitutes always have an equilibrium. Before prices are returned they are checked: among substitutes by
    the exchange condition, and otherwise against every bundle. The arguments are those of
    ``optimal_allocation``.

    >>> from polysub import Valuation
    >>> found = walrasian_equilibrium([Valuation.from_values(v) for v in ([0, 5, 1, 5], [0, 4, 3, 4])])
    >>> found.prices, found.greatest_prices
    ((1, 0), (5, 3))
    """
    market = checked_market(valuations, reserve, supply)
    held = market.optimum(progress)
    allocation = allocation_of(market, held)
    if min(unsold := allocation.unsold) < 0:
        raise AssertionError("the allocation hands out more than the supply")
    if all(market.substitutes):
        least, greatest = _extreme_prices(market, allocation)
        ceilings = tuple(
            price if units else None for price, units in zip(greatest, market.supply, strict=True)
        )
        return Equilibrium(allocation, least, (), ceilings)
    supply = Box(market.on_sale)
    found = supporting_prices(
        market.boxes, market.net_values, held, supply, supply.index(map(min, unsold, supply.units))
    )
    if found.prices is not None:
        return Equilibrium(
            allocation, tuple(exact(p + r) for p, r in zip(found.prices, market.reserve, strict=True))
        )
    shares = (
        Share(n + 1, market.boxes[n].spell(x), weight, market.buyers[n].at(x))
        for n, x, weight in found.shares
    )
    return Equilibrium(allocation, None, tuple(shares))


def _extreme_prices(market: Market, allocation: Allocation) -> Iterable[tuple[Exact, ...]]:
    """Prices from the chains of trades, put afresh to every buyer. That proves the allocation optimal too."""
    both = market.chains.least_prices(), market.chains.greatest_prices()
    for number, (trader, bundle) in enumerate(zip(market.traders, market.optimum(), strict=True)):
        value = allocation.values[number] * market.denominator
        if not trader.demands(*arrays_of(trader.box.contents(bundle)), value, both):
            if number in market.assumed:
                raise refuted(market.assumed[number])
            raise AssertionError(f"buyer {number + 1} does not demand its bundle at the prices found")
    for prices in both:
        goods = zip(prices.tolist(), market.floors, allocation.unsold, strict=True)
        if any(price < floor or (left and price > floor) for price, floor, left in goods):
            raise AssertionError("the seller does not demand what is unsold at the prices found")
        yield tuple(exact(Fraction(price, market.denominator)) for price in prices.tolist())
