"""The names under which ``polysub.valuations.multiunit`` offers demand and equilibria."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from polysub.markets.allocations import Allocation
from polysub.markets.demands import demand
from polysub.markets.equilibria import Equilibrium, Share, walrasian_equilibrium
from polysub.markets.market import Buyers, Market
from polysub.valuations.box import Quantities
from polysub.valuations.display import brief
from polysub.valuations.exact import Exact
from polysub.valuations.multiunit.valuation import MultiUnitValuation, checked_multi_unit


@brief
@dataclass(frozen=True)
class MultiUnitEquilibrium:
    """An ``Equilibrium`` with the fields of its ``Allocation`` beside its own. It is true if one exists."""

    bundles: tuple[Quantities, ...]
    values: tuple[Exact, ...]
    prices: tuple[Exact, ...] | None
    shares: tuple[Share, ...] = ()
    names: tuple[str, ...] | None = None
    greatest_prices: tuple[Exact | None, ...] | None = field(default=None, repr=False, compare=False)
    bidders: tuple[str | None, ...] | None = None
    reserve: tuple[Exact, ...] = ()
    supply: tuple[int, ...] = field(default=(), repr=False, compare=False)

    _SHOWN_IF_SET = ("bidders", "reserve")

    @property
    def _nested(self) -> Equilibrium:
        best = Allocation(
            self.bundles, self.values, self.names, (), self.bidders, self.reserve, self.supply, True
        )
        return Equilibrium(best, self.prices, self.shares, self.greatest_prices)

    @property
    def welfare(self) -> Exact:
        """The sum of the values, and of the reserve prices of what is unsold."""
        return self._nested.allocation.welfare

    @property
    def fractional_welfare(self) -> Exact | None:
        """The welfare of ``shares``, where there is no equilibrium."""
        return self._nested.fractional_welfare

    def __bool__(self) -> bool:
        return self.prices is not None

    def _repr_html_(self) -> str:
        return self._nested._repr_html_()


def multi_unit_demand(valuation: MultiUnitValuation, prices: Iterable[object]) -> tuple[Quantities, ...]:
    """``demand``, for a multi-unit buyer: the best quantities, in the order of the values.

    >>> multi_unit_demand(MultiUnitValuation.from_values([2, 1], [0, 5, 8, 4, 8, 10]), [3, 3])
    ((1, 0), (2, 0), (1, 1))
    """
    return demand(checked_multi_unit(valuation), prices)


def multi_unit_equilibrium(
    valuations: Buyers, *, reserve: object = None, supply: object = None
) -> MultiUnitEquilibrium:
    """``walrasian_equilibrium``, for a market with multi-unit buyers.

    >>> buyers = [MultiUnitValuation.from_values([3], v) for v in ([0, 9, 15, 17], [0, 7, 11, 12])]
    >>> found = multi_unit_equilibrium(buyers)
    >>> found.bundles, found.prices, found.greatest_prices
    (((2,), (1,)), (4,), (6,))
    """
    if not (market := Market(valuations, reserve, supply)).counted:
        checked_multi_unit(market.buyers[0])
    found = walrasian_equilibrium(market)
    best = found.allocation
    given = best.bidders, best.reserve, best.supply
    return MultiUnitEquilibrium(
        best.bundles, best.values, found.prices, found.shares, best.names, found.greatest_prices, *given
    )
