"""What all buyers without a table share."""

import math
from abc import abstractmethod
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import islice

import numpy as np

from polysub.errors import InputError
from polysub.valuations.bidders import NOTHING, Bidder, arrays_of, compile_if_worthwhile
from polysub.valuations.box import Box, sets_of
from polysub.valuations.bundles import BundleLike, as_bundle
from polysub.valuations.buyer import BaseBuyer
from polysub.valuations.checks.substitutes import Verdict
from polysub.valuations.compact.marginals import Marginals, by_values
from polysub.valuations.exact import MAX_DIGITS, TOO_LARGE, Exact, exact_list
from polysub.valuations.table import MAX_GOODS, Integers, Table, refuse_if_huge
from polysub.valuations.valuation import Valuation, refuse_table

# A few bytes can name a good of any number, and a bundle's bit mask has a bit for every good below it.
MAX_COMPACT_GOODS = 100_000
# Without a table, ties could make 2^K bundles demanded.
MAX_DEMANDED = 10_000


class Compact(BaseBuyer):
    """A buyer of distinct goods that computes a bundle's value when asked.

    A new kind gives its ``goods``, ``_value`` and ``_numbers``. It counts as a substitute by construction,
    unless it has its own ``known_substitute`` and ``verdict``.
    """

    @property
    @abstractmethod
    def goods(self) -> int:
        """K, the number of goods."""

    @abstractmethod
    def _value(self, bundle: int, /) -> Exact:
        """v(A), for a bit mask within the goods."""

    @abstractmethod
    def _numbers(self) -> Iterable[Exact]:
        """Numbers whose common denominator serves for every value."""

    def _table(self) -> Table:
        """All the values, given that there are few enough goods. A family can do better than this."""
        return Table.of(map(self._value, range(1 << self.goods)))

    def _marginals(self, denominator: int) -> Marginals:
        """The marginal values, times a multiple of ``denominator``. A family can do better than this."""
        return by_values(self._value, denominator)

    @property
    def box(self) -> Box:
        return sets_of(self.goods)

    @cached_property
    def denominator(self) -> int:
        return common_denominator({number.denominator for number in self._numbers()})

    def at(self, bundle: int, /) -> Exact:
        return self._value(bundle)

    def __call__(self, bundle: BundleLike) -> Exact:
        """v(A), for a bit mask or for goods given by number or name."""
        return self._value(as_bundle(bundle, self.goods, self.names))

    def valuation(self) -> Valuation:
        """The table of all 2^K values, for K up to 24."""
        refuse_table(self.goods)
        return Valuation(self._table(), self.names)

    def tabulated(self) -> Valuation:
        return self.valuation()

    def verdict(self) -> Verdict:
        """What ``check`` finds. A family of substitutes by construction needs no test."""
        return Verdict((), None)

    def known_substitute(self) -> bool | None:
        return True

    def bidder(self, denominator: int) -> Bidder:
        return Bidder(self.box, self._marginals(denominator))

    def demanded(self, prices: Sequence[Exact]) -> list[int]:
        if len(found := self._demanded(prices)) <= MAX_DEMANDED:
            return sorted(found)
        if self.goods > MAX_GOODS:
            raise InputError(f"more than {MAX_DEMANDED:,} bundles are demanded: greedy_demand gives one")
        return super().demanded(prices)

    def best_bundle(self, prices: Sequence[Exact]) -> int:
        return self.greedy_bundle(prices)

    def greedy_bundle(self, prices: Sequence[Exact]) -> int:
        if self.assumed or not self.known_substitute():  # a bidder counts on submodularity
            return super().greedy_bundle(prices)
        return _greedy(*self._bidder_at(prices))

    def _bidder_at(self, prices: Sequence[Exact]) -> tuple[Bidder, Integers]:
        denominator = common_denominator({self.denominator, *(price.denominator for price in prices)})
        bidder, asks = self.bidder(denominator), numerators_over(prices, denominator)
        compile_if_worthwhile([bidder], 4 * self.goods**2, max(map(abs, asks)))
        return bidder, np.array(asks, bidder.kind)

    def _demanded(self, prices: Sequence[Exact]) -> set[int]:
        """The demand of a substitute, or too much of it. Single exchanges connect the demanded bundles."""
        bidder, asks = self._bidder_at(prices)
        waiting = [_greedy(bidder, asks)]
        found = set(waiting)
        while waiting and len(found) <= MAX_DEMANDED:
            bundle = waiting.pop()
            held, counts = arrays_of(self.box.contents(bundle))
            payoffs = bidder.payoffs(bidder.exchanges(held, counts), held, counts, asks)
            if payoffs.max() > 0:
                raise InputError("the function was assumed to be a substitute valuation, but is not one")
            released = [*(1 << good for good in held.tolist()), 0]
            for row, good in islice(np.argwhere(payoffs == 0).tolist(), MAX_DEMANDED + 1):
                other = bundle ^ released[row] | (1 << good if good < len(asks) else 0)
                if other not in found:
                    found.add(other)
                    waiting.append(other)
        return found


def _greedy(bidder: Bidder, asks: Integers) -> int:
    chosen = bidder.bid(np.arange(len(asks)), asks, NOTHING, np.ones(len(asks), bool))[0]
    return sum(1 << good for good in chosen)


def common_denominator(denominators: Iterable[int]) -> int:
    """The least common multiple, refused as soon as it passes the limit on digits."""
    common = 1
    for denominator in denominators:
        common = math.lcm(common, denominator)
        refuse_if_huge(common, 1)
    return common


def numerators_over(numbers: Iterable[Exact], denominator: int) -> list[int]:
    """The numbers times a denominator that they share."""
    return [number.numerator * (denominator // number.denominator) for number in numbers]


def exact_row(
    row: object, what: str, *, signed: bool = False, names: Sequence[str] | None = None
) -> tuple[Exact, ...]:
    """``exact_list``, but quick on whole numbers, of which a market has millions."""
    if type(row) is np.ndarray and row.ndim == 1 and row.dtype.kind in "iu":
        row = row.tolist()
    if not (isinstance(row, list | tuple) and set(map(type, row)) == {int} and min(row) >= 0):
        row = exact_list(row, what, signed=signed, names=names)
    if max(row, default=0) >= TOO_LARGE:
        raise InputError(f"{what}: a number has more than {MAX_DIGITS} digits")
    return tuple(row)
