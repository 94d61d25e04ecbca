"""Demand and Walrasian equilibria for multi-unit buyers, at one price per type."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from operator import mul
from typing import TypeAlias

from polysub.valuations.bundles import good_text
from polysub.valuations.display import html_table
from polysub.valuations.exact import Exact, exact
from polysub.valuations.markets.equilibria import Share
from polysub.valuations.markets.simplex import Simplex
from polysub.valuations.multiunit.allocations import on_the_same_box, optimal_bundles
from polysub.valuations.multiunit.box import Box, Quantities, quantities_text
from polysub.valuations.multiunit.valuation import (
    MultiUnitValuation,
    best_bundles,
    checked_multi_unit,
    number_per_type,
)

# A buyer, counted from 0, and the index of a bundle that it might take instead of its own.
_Switch: TypeAlias = tuple[int, int]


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
        return None if self else exact(sum(share.weight * share.value for share in self.shares))

    def __bool__(self) -> bool:
        return self.prices is not None

    def _repr_html_(self) -> str:
        won = zip(
            range(1, len(self.values) + 1), map(quantities_text, self.bundles), self.values, strict=True
        )
        html = html_table(("buyer", "quantities", "value"), won, f"Welfare {self.welfare}")
        if self.prices is not None:
            prices = ((good_text(k, self.names), price) for k, price in enumerate(self.prices, 1))
            return html + html_table(("type", "price"), prices, "Walrasian prices")
        rows = ((s.buyer, quantities_text(s.bundle), s.weight, s.value) for s in self.shares)
        title = f"No Walrasian equilibrium: fractions of bundles reach welfare {self.fractional_welfare}"
        return html + html_table(("buyer", "quantities", "weight", "value"), rows, title)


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
    box, names, held = buyers[0].box, buyers[0].names, optimal_bundles(buyers)
    bundles = tuple(map(box.quantities, held))
    values = tuple(buyer.values[bundle] for buyer, bundle in zip(buyers, held, strict=True))
    market = list(buyers)
    if unsold := box.size - 1 - sum(held):  # a seller who values nothing keeps these, so they cost 0
        market.append(MultiUnitValuation(box.units, box.linear([0] * box.types)))
        held.append(unsold)

    # The dual of: minimise Σp subject to p ≥ 0 and p·(y − x) ≥ v(y) − v(x), for each buyer's x and every y.
    program: Simplex[_Switch] = Simplex(box.types)
    while switch := _best_switch(market, held, program.prices):
        if ray := program.enter(switch, *_column(market, held, switch)):
            return MultiUnitEquilibrium(bundles, values, None, tuple(_shares(buyers, held, ray)), names)
    return MultiUnitEquilibrium(bundles, values, tuple(map(exact, program.prices)), (), names)


def _column(
    market: Sequence[MultiUnitValuation], held: list[int], switch: _Switch
) -> tuple[list[int], Exact]:
    """How a switch changes the buyer's quantities, and its value."""
    buyer, bundle = switch
    box, v = market[buyer].box, market[buyer].values
    change = [new - old for new, old in zip(box.quantities(bundle), box.quantities(held[buyer]), strict=True)]
    return change, v[bundle] - v[held[buyer]]


def _best_switch(
    market: Sequence[MultiUnitValuation], held: list[int], prices: Sequence[Exact]
) -> _Switch | None:
    """A bundle that a buyer prefers to its own: the best one nearby, or failing that the best of all."""

    def gain(switch: _Switch) -> Exact:
        change, value = _column(market, held, switch)
        return exact(value - sum(map(mul, prices, change)))

    nearby = ((buyer, other) for buyer, own in enumerate(held) for other in _nearby(market[0].box, own))
    anywhere = ((buyer, best_bundles(v, prices)[0]) for buyer, v in enumerate(market))
    return next((best for found in (nearby, anywhere) if gain(best := max(found, key=gain)) > 0), None)


def _nearby(box: Box, bundle: int) -> Iterator[int]:
    """The bundles reached by dropping at most one unit and adding at most one."""
    types = list(zip(box.strides, box.quantities(bundle), box.units, strict=True))
    for dropped in (0, *(stride for stride, count, _ in types if count)):
        for added in (0, *(stride for stride, count, most in types if count < most)):
            yield bundle - dropped + added


def _shares(
    buyers: Sequence[MultiUnitValuation], held: list[int], ray: dict[_Switch, Fraction]
) -> Iterator[Share]:
    """Follow a ray of switches, which gains welfare and needs no more of any type, as far as it can go."""
    totals = [sum(step for (who, _), step in ray.items() if who == buyer) for buyer in range(len(held))]
    for buyer, valuation in enumerate(buyers):
        weights = {bundle: step / max(totals) for (who, bundle), step in ray.items() if who == buyer}
        weights[held[buyer]] = Fraction(1) - sum(weights.values())
        for bundle, weight in sorted(weights.items()):
            if bundle and weight:
                yield Share(
                    buyer + 1, valuation.box.quantities(bundle), exact(weight), valuation.values[bundle]
                )
