"""The payments of Vickrey, Clarke and Groves: each buyer pays what its presence costs the others."""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction

from polysub.runtime.progress import Progress
from polysub.valuations.exact import Exact, exact, ratio
from polysub.valuations.markets.allocations import joined, optimal_allocation
from polysub.valuations.markets.market import checked_market
from polysub.valuations.operators import satiate
from polysub.valuations.table import Table
from polysub.valuations.valuation import Buyer, Valuation


def vcg_payments(valuations: Iterable[Buyer], *, progress: Progress | None = None) -> tuple[Exact, ...]:
    """What each buyer pays for its bundle in ``optimal_allocation``, which is also the equilibrium's.

    That is the others' greatest welfare without the buyer, less their welfare in this allocation.

    >>> vcg_payments([Valuation.from_values([0, 5, 1, 5]), Valuation.from_values([0, 4, 3, 4])])
    (1, 0)
    """
    market = checked_market(valuations)
    allocation = optimal_allocation(market, progress=progress)
    winners = [number for number, bundle in enumerate(allocation.bundles) if bundle]
    contributions: Iterable[Exact]
    if all(market.substitutes):
        chains = market.chains(progress)
        contributions = (Fraction(chains.contribution(number), market.denominator) for number in winners)
    else:
        contributions = (allocation.welfare - rest for rest in _optima_without(market.tables, winners))
    payments: list[Exact] = [0] * len(market.buyers)
    for done, (number, contribution) in enumerate(zip(winners, contributions, strict=True), 1):
        payments[number] = exact(allocation.values[number] - contribution)
        if progress:
            progress("VCG payments", done, len(winners))
    return tuple(payments)


def _optima_without(buyers: Sequence[Valuation], winners: Sequence[int]) -> Iterator[Exact]:
    """The optimum without each winner in turn: the best split between those before it and those after."""
    disposing = [satiate(buyer, buyer.goods).values for buyer in buyers]  # goods may be left unsold
    for before, after in zip(
        _aggregates(disposing, winners),
        reversed(list(_aggregates(disposing[::-1], [len(buyers) - 1 - n for n in reversed(winners)]))),
        strict=True,
    ):
        if before and after:
            split = before.minus(Table(-after.numerators[::-1], after.denominator))
            yield ratio(int(split.numerators.max()), split.denominator)
        else:
            yield side[-1] if (side := before or after) else 0


def _aggregates(tables: Sequence[Table], ends: Sequence[int]) -> Iterator[Table | None]:
    """The aggregate of the first so many tables, for each of the increasing ``ends``."""
    together, done = None, 0
    for end in ends:
        for table in tables[done:end]:
            together = joined(together, table) if together else table
        done = end
        yield together
