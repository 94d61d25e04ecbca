"""Prices that support an optimal allocation, or the proof that none do, for any tables."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import TypeAlias

from polysub.markets.simplex import Simplex
from polysub.valuations.box import Box
from polysub.valuations.exact import Exact, exact
from polysub.valuations.table import Table

# A buyer, counted from 0, and the index of a bundle that it might take instead of its own.
_Switch: TypeAlias = tuple[int, int]


@dataclass(frozen=True)
class Pricing:
    """The ``prices`` of least sum, or else ``shares`` of more welfare: (buyer from 0, bundle, weight)."""

    prices: tuple[Exact, ...] | None
    shares: tuple[tuple[int, int, Exact], ...] = ()


def supporting_prices(
    boxes: Sequence[Box], tables: Sequence[Table], bundles: Sequence[int], supply: Box, unsold: int
) -> Pricing:
    """Price an allocation of the greatest welfare. Prices are checked against every bundle of every buyer."""
    boxes, market, held = list(boxes), list(tables), list(bundles)
    if unsold:  # a seller who values nothing keeps these, so they cost 0
        boxes.append(supply)
        market.append(supply.linear([0] * supply.types))
        held.append(unsold)

    def column(switch: _Switch) -> tuple[list[int], Exact]:
        """How a switch changes the buyer's quantities, and its value."""
        buyer, bundle = switch
        pairs = zip(*map(boxes[buyer].quantities, (bundle, held[buyer])), strict=True)
        return [new - old for new, old in pairs], market[buyer][bundle] - market[buyer][held[buyer]]

    def gain(switch: _Switch) -> Exact:
        change, value = column(switch)
        return exact(
            value - sum(cost * step for cost, step in zip(program.prices, change, strict=True) if step)
        )

    def best_switch() -> _Switch | None:
        """A bundle that a buyer prefers to its own: the best one nearby, or failing that the best of all."""
        best = max(((n, other) for n, own in enumerate(held) for other in _nearby(boxes[n], own)), key=gain)
        if gain(best) <= 0:
            costs = lru_cache(maxsize=1)(lambda units: Box(units).linear(program.prices))
            payoffs = (v.minus(costs(box.units)) for v, box in zip(market, boxes, strict=True))
            best = max(((n, int(each.numerators.argmax())) for n, each in enumerate(payoffs)), key=gain)
        return best if gain(best) > 0 else None

    # The dual of: minimise Σp subject to p ≥ 0 and p·(y − x) ≥ v(y) − v(x), for each buyer's x and every y.
    program: Simplex[_Switch] = Simplex(supply.types)
    while switch := best_switch():
        if ray := program.enter(switch, *column(switch)):
            return Pricing(None, tuple(_shares(len(tables), held, ray)))
    return Pricing(tuple(map(exact, program.prices)))


def _nearby(box: Box, bundle: int) -> Iterator[int]:
    """The bundles reached by dropping at most one unit and adding at most one."""
    types = list(zip(box.strides, box.quantities(bundle), box.units, strict=True))
    for dropped in (0, *(stride for stride, count, _ in types if count)):
        for added in (0, *(stride for stride, count, most in types if count < most)):
            yield bundle - dropped + added


def _shares(buyers: int, held: list[int], ray: dict[_Switch, Fraction]) -> Iterator[tuple[int, int, Exact]]:
    """Follow a ray of switches, which gains welfare and needs no more of any type, as far as it can go."""
    totals = [sum(step for (who, _), step in ray.items() if who == buyer) for buyer in range(len(held))]
    for buyer in range(buyers):
        weights = {bundle: step / max(totals) for (who, bundle), step in ray.items() if who == buyer}
        weights[held[buyer]] = Fraction(1) - sum(weights.values())
        yield from ((buyer, bundle, exact(w)) for bundle, w in sorted(weights.items()) if bundle and w)
