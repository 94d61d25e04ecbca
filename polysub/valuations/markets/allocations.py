"""An allocation of the goods with the greatest welfare."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import TypeAlias

import numpy as np

from polysub.errors import InputError
from polysub.valuations.bundles import bundle_text, mask_of, members
from polysub.valuations.checks.substitutes import is_substitute
from polysub.valuations.display import html_table
from polysub.valuations.exact import Exact, exact
from polysub.valuations.operators import convolve, satiate
from polysub.valuations.table import Table, refuse_if_huge, subset_sums
from polysub.valuations.valuation import Valuation, on_the_same_goods

# A buyer takes one good and releases another, or releases none (0). Goods are single bits.
_Trade: TypeAlias = tuple[int, int, int]


@dataclass(frozen=True)
class Allocation:
    """Disjoint ``bundles``, one per buyer, and their ``values`` to the buyers. Any other good is unsold."""

    bundles: tuple[tuple[int, ...], ...]
    values: tuple[Exact, ...]
    names: tuple[str, ...] | None = None

    @property
    def welfare(self) -> Exact:
        """The sum of the values."""
        return exact(sum(self.values))

    def _repr_html_(self) -> str:
        texts = (bundle_text(mask_of(bundle), self.names) for bundle in self.bundles)
        rows = zip(range(1, len(self.values) + 1), texts, self.values, strict=True)
        return html_table(("buyer", "bundle", "value"), rows, f"Welfare {self.welfare}")


def checked_market(valuations: Iterable[Valuation]) -> tuple[Valuation, ...]:
    """Buyers of the same goods, whose values can be added without passing the limit on digits."""
    buyers, denominator = on_the_same_goods(valuations), 1
    for buyer in buyers:
        denominator = math.lcm(denominator, buyer.values.denominator)
        refuse_if_huge(denominator, 1)
    refuse_if_huge(max(buyer.values.bound_over(denominator) for buyer in buyers), 1)
    return buyers


def allocation_of(buyers: Sequence[Valuation], held: Sequence[int]) -> Allocation:
    """The allocation in which the buyers hold these bit masks."""
    values = tuple(buyer.values[bundle] for buyer, bundle in zip(buyers, held, strict=True))
    return Allocation(tuple(map(members, held)), values, buyers[0].names)


def optimal_allocation(valuations: Iterable[Valuation]) -> Allocation:
    """An allocation of the greatest welfare. A good stays unsold only if some valuation is not nondecreasing.

    Substitutes take augmenting paths. Three or more buyers who are not all substitutes take aggregation,
    and share its limit on K.

    >>> optimal_allocation([Valuation.from_values([0, 5, 1, 5]), Valuation.from_values([0, 2, 3, 3])]).bundles
    ((1,), (2,))
    """
    buyers = checked_market(valuations)
    by_paths = all(map(is_substitute, buyers))
    return allocation_of(buyers, _by_augmenting_paths(buyers) if by_paths else _by_aggregation(buyers))


def _by_augmenting_paths(buyers: Sequence[Valuation]) -> list[int]:
    """Bring in the goods one by one. For substitutes, a best chain of fewest trades keeps the optimum."""
    held = [0] * len(buyers)
    for bit in range(buyers[0].goods):
        for buyer, taken, released in _best_chain(buyers, held, 1 << bit):
            held[buyer] ^= taken | released
    return held


def _best_chain(buyers: Sequence[Valuation], held: list[int], new: int) -> tuple[_Trade, ...]:
    """Bellman–Ford over the good in hand, in rounds, so that of equal chains the shortest is kept."""
    best: dict[int, tuple[Exact, tuple[_Trade, ...]]] = {new: (0, ())}
    improved = dict(best)
    while improved:
        frontier, improved = improved, {}
        for good, (gain, chain) in frontier.items():
            for trade, extra in _trades(buyers, held, good) if good else ():
                released = trade[2]
                if released not in best or gain + extra > best[released][0]:
                    best[released] = improved[released] = (gain + extra, (*chain, trade))
    return best[0][1]


def _trades(buyers: Sequence[Valuation], held: list[int], good: int) -> Iterator[tuple[_Trade, Exact]]:
    for buyer, (valuation, bundle) in enumerate(zip(buyers, held, strict=True)):
        if not bundle & good:
            v = valuation.values
            for released in (0, *(1 << number - 1 for number in members(bundle))):
                yield (buyer, good, released), v[bundle ^ released | good] - v[bundle]


def _by_aggregation(buyers: Sequence[Valuation]) -> list[int]:
    """Hand out bundles from the last buyer to the first, each against the aggregate of those before."""
    goods = buyers[0].goods
    first = satiate(buyers[0], goods).values  # the first buyer may leave goods unsold
    try:
        before = list(accumulate((buyer.values for buyer in buyers[1:-1]), convolve, initial=first))
    except InputError as error:
        raise InputError(f"not every buyer has a substitute valuation, and {error}") from None
    left, held = (1 << goods) - 1, []
    for number in reversed(range(len(buyers))):
        parts = subset_sums([1 << good - 1 for good in members(left)], np.dtype(np.int32))[::-1]
        rest = before[number - 1] if number else Table(np.zeros(1 << goods, dtype=np.int8))
        # The others' value for the rest, negated and indexed by this buyer's part.
        cost = Table(-rest.numerators[np.arange(1 << goods, dtype=np.int32) ^ left], rest.denominator)
        held.append(int(parts[buyers[number].values.minus(cost).numerators[parts].argmax()]))
        left ^= held[-1]
    return held[::-1]
