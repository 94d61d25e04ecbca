"""What a buyer wants at given prices."""

from collections.abc import Callable, Iterable, Sequence

import numpy as np

from polysub.valuations.assignments.matrices import Assignment
from polysub.valuations.bundles import members
from polysub.valuations.exact import Exact, exact_list, ratio
from polysub.valuations.table import Table, linear_table
from polysub.valuations.valuation import Valuation, checked_valuation


def demand(valuation: Valuation, prices: Iterable[object]) -> tuple[tuple[int, ...], ...]:
    """D(p): every bundle with the greatest payoff v(A) − p·A, in order of bit mask.

    >>> demand(Valuation.from_values([0, 5, 7, 9]), [3, 5])
    ((1,), (2,))
    """
    payoffs = payoff_table(valuation, exact_list(prices, "prices", checked_valuation(valuation).goods))
    best = np.flatnonzero(payoffs.numerators == payoffs.numerators.max())
    return tuple(map(members, best.tolist()))


def indirect_utility(valuation: Valuation, prices: Iterable[object]) -> Exact:
    """The greatest payoff v(A) − p·A.

    >>> indirect_utility(Valuation.from_values([0, 5, 7, 9]), [3, 5])
    2
    """
    payoffs = payoff_table(valuation, exact_list(prices, "prices", checked_valuation(valuation).goods))
    return ratio(int(payoffs.numerators.max()), payoffs.denominator)


def greedy_demand(valuation: Valuation | Assignment, prices: Iterable[object]) -> tuple[int, ...]:
    """Add the good that raises the payoff most, the first on a tie, while one raises it at all.

    For a substitute valuation the result is demanded. It reads O(K²) values.

    >>> greedy_demand(Valuation.from_values([0, 5, 7, 9]), [3, 5])
    (1,)
    """
    if not isinstance(valuation, Assignment):
        checked_valuation(valuation)
    return members(add_greedily(valuation, exact_list(prices, "prices", valuation.goods), 0))


def add_greedily(value: Callable[[int], Exact], prices: Sequence[Exact], bundle: int) -> int:
    """The greedy demand among the supersets of a bundle."""
    while True:
        best, gain = bundle, value(bundle)
        for bit, price in enumerate(prices):
            if not bundle >> bit & 1 and (other := value(bundle | 1 << bit) - price) > gain:
                best, gain = bundle | 1 << bit, other
        if best == bundle:
            return bundle
        bundle = best


def payoff_table(valuation: Valuation, prices: Sequence[Exact]) -> Table:
    """v(A) − p·A, for every bundle."""
    return valuation.values.minus(linear_table(prices))
