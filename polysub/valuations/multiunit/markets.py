"""Demand and Walrasian equilibria for multi-unit buyers, at one price per type."""

from collections.abc import Iterable
from dataclasses import dataclass

from polysub.valuations.box import Quantities, quantities_text
from polysub.valuations.bundles import good_text
from polysub.valuations.display import html_table
from polysub.valuations.exact import Exact, exact, number_text
from polysub.valuations.markets.equilibria import Share, shares_html, welfare_of
from polysub.valuations.markets.pricing import supporting_prices
from polysub.valuations.multiunit.allocations import on_the_same_box, optimal_bundles
from polysub.valuations.multiunit.valuation import (
    MultiUnitValuation,
    best_bundles,
    checked_multi_unit,
    number_per_type,
)


@dataclass(frozen=True)
class MultiUnitEquilibrium:
    """The result of ``multi_unit_equilibrium``: true if an equilibrium exists.

    ``bundles`` has each buyer's quantities in an allocation of the greatest welfare, and ``values`` their
    worth. If an equilibrium exists, every buyer demands its bundle at ``prices``, a type with an unsold unit
    costs 0, and no equilibrium has a smaller sum of prices. If none exists, ``prices`` is None and ``shares``
    is the proof: fractions of bundles, at most 1 in all for each buyer, that fit in the supply and have more
    welfare. Their bundles are quantities too.
    """

    bundles: tuple[Quantities, ...]
    values: tuple[Exact, ...]
    prices: tuple[Exact, ...] | None
    shares: tuple[Share, ...] = ()
    names: tuple[str, ...] | None = None

    @property
    def welfare(self) -> Exact:
        """The sum of the values."""
        return exact(sum(self.values))

    @property
    def fractional_welfare(self) -> Exact | None:
        """The welfare of ``shares``, where there is no equilibrium."""
        return None if self else welfare_of(self.shares)

    def __bool__(self) -> bool:
        return self.prices is not None

    def _repr_html_(self) -> str:
        won = zip(
            range(1, len(self.values) + 1), map(quantities_text, self.bundles), self.values, strict=True
        )
        html = html_table(("buyer", "quantities", "value"), won, f"Welfare {number_text(self.welfare)}")
        if self.prices is not None:
            prices = ((good_text(k, self.names), price) for k, price in enumerate(self.prices, 1))
            return html + html_table(("type", "price"), prices, "Walrasian prices")
        return html + shares_html(self.shares, "quantities", (quantities_text(s.bundle) for s in self.shares))


def multi_unit_demand(valuation: MultiUnitValuation, prices: Iterable[object]) -> tuple[Quantities, ...]:
    """Every bundle with the greatest payoff v(x) − p·x, in the order of the values.

    >>> multi_unit_demand(MultiUnitValuation.from_values([2, 1], [0, 5, 8, 4, 8, 10]), [3, 3])
    ((1, 0), (2, 0), (1, 1))
    """
    box = checked_multi_unit(valuation).box
    return tuple(map(box.quantities, best_bundles(valuation, number_per_type(prices, "prices", box))))


def multi_unit_equilibrium(valuations: Iterable[MultiUnitValuation]) -> MultiUnitEquilibrium:
    """An allocation of the box's units with prices that clear the market, or the proof that there are none.

    Strong substitutes always have an equilibrium, and these are their least prices. Prices are checked
    against every bundle of every buyer before they are returned.

    >>> buyers = [MultiUnitValuation.from_values([3], v) for v in ([0, 9, 15, 17], [0, 7, 11, 12])]
    >>> found = multi_unit_equilibrium(buyers)
    >>> found.bundles, found.prices
    (((2,), (1,)), (4,))
    """
    buyers = on_the_same_box(valuations)
    box, tables, held = buyers[0].box, [buyer.values for buyer in buyers], optimal_bundles(buyers)
    found = supporting_prices(box, tables, held)
    return MultiUnitEquilibrium(
        tuple(map(box.quantities, held)),
        tuple(table[bundle] for table, bundle in zip(tables, held, strict=True)),
        found.prices,
        tuple(Share(n + 1, box.quantities(x), weight, tables[n][x]) for n, x, weight in found.shares),
        buyers[0].names,
    )
