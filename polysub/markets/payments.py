"""The payments of Vickrey, Clarke and Groves: each buyer pays what its presence costs the others."""

from collections.abc import Iterable
from fractions import Fraction

from polysub.markets.market import Buyers, checked_market
from polysub.runtime.progress import Progress
from polysub.valuations.exact import Exact, exact


def vcg_payments(
    valuations: Buyers, *, reserve: object = None, supply: object = None, progress: Progress | None = None
) -> tuple[Exact, ...]:
    """What each buyer pays for its bundle in ``optimal_allocation``, which is also the equilibrium's.

    That is the others' greatest welfare without the buyer, less their welfare in this allocation. The seller
    counts among the others, and values each unit at its ``reserve``. So no bundle costs less than that.

    >>> from polysub import Valuation
    >>> buyers = [Valuation.from_values([0, 5, 1, 5]), Valuation.from_values([0, 4, 3, 4])]
    >>> vcg_payments(buyers), vcg_payments(buyers, reserve=2)
    ((1, 0), (3, 2))
    """
    market = checked_market(valuations, reserve, supply)
    held = market.optimum(progress)
    winners = [number for number, bundle in enumerate(held) if bundle]
    found: Iterable[Exact]
    if all(market.substitutes):
        found = (Fraction(market.chains.worth_to_others(number), market.denominator) for number in winners)
    else:
        optimum = sum(table[bundle] for table, bundle in zip(market.net_values, held, strict=True))
        without = zip(winners, market.aggregation.optima_without(winners), strict=True)
        found = (market.buyers[number].at(held[number]) - optimum + rest for number, rest in without)
    payments: list[Exact] = [0] * len(held)
    for done, (number, payment) in enumerate(zip(winners, found, strict=True), 1):
        payments[number] = exact(payment)
        if progress:
            progress("VCG payments", done, len(winners))
    return tuple(payments)
