"""What a buyer wants at given prices. A multi-unit buyer's bundles are quantities."""

from collections.abc import Iterable

from polysub.valuations.buyer import BaseBuyer
from polysub.valuations.compact.assumed import AnyBuyer, known
from polysub.valuations.exact import Exact, exact, exact_list


def demand(valuation: AnyBuyer, prices: Iterable[object]) -> tuple[tuple[int, ...], ...]:
    """D(p): every bundle with the greatest payoff v(A) − p·A, in order of bit mask.

    Past 24 goods, more than 10,000 bundles are refused.

    >>> from polysub import Valuation
    >>> demand(Valuation.from_values([0, 5, 7, 9]), [3, 5])
    ((1,), (2,))
    """
    buyer, costs = _checked(valuation, prices)
    return tuple(map(buyer.box.spell, buyer.demanded(costs)))


def indirect_utility(valuation: AnyBuyer, prices: Iterable[object]) -> Exact:
    """The greatest payoff v(A) − p·A.

    >>> from polysub import Valuation
    >>> indirect_utility(Valuation.from_values([0, 5, 7, 9]), [3, 5])
    2
    """
    buyer, costs = _checked(valuation, prices)
    best = buyer.best_bundle(costs)
    return exact(buyer.at(best) - sum(costs[k] * count for k, count in buyer.box.contents(best).items()))


def greedy_demand(valuation: AnyBuyer, prices: Iterable[object]) -> tuple[int, ...]:
    """Add the good that raises the payoff most, the first on a tie, while one raises it at all.

    For a substitute valuation the result is demanded. It reads O(K²) values.

    >>> from polysub import Valuation
    >>> greedy_demand(Valuation.from_values([0, 5, 7, 9]), [3, 5])
    (1,)
    """
    buyer, costs = _checked(valuation, prices)
    return buyer.box.spell(buyer.greedy_bundle(costs))


def _checked(valuation: AnyBuyer, prices: Iterable[object]) -> tuple[BaseBuyer, list[Exact]]:
    buyer = known(valuation)
    return buyer, exact_list(prices, "prices", buyer.box.types, names=buyer.names, noun=buyer.box.noun)
