"""What all buyers without a table share."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable
from functools import cached_property

import numpy as np

from polysub.valuations.bundles import BundleLike, as_bundle
from polysub.valuations.checks.substitutes import Verdict
from polysub.valuations.compact.marginals import Marginals, by_values
from polysub.valuations.exact import Exact, exact_list
from polysub.valuations.table import Table, refuse_if_huge
from polysub.valuations.valuation import Valuation, refuse_table

# A few bytes can name a good of any number, and a bundle's bit mask has a bit for every good below it.
MAX_COMPACT_GOODS = 100_000


class Compact(ABC):
    """A ``Buyer`` that computes a bundle's value when asked."""

    names: tuple[str, ...] | None = None

    @property
    @abstractmethod
    def goods(self) -> int:
        """K, the number of goods."""

    def __call__(self, bundle: BundleLike) -> Exact:
        """v(A), for a bit mask or for goods given by number or name."""
        return self._value(as_bundle(bundle, self.goods, self.names))

    def valuation(self) -> Valuation:
        """The table of all 2^K values, for K up to 24."""
        refuse_table(self.goods)
        return Valuation(self._table(), self.names)

    def verdict(self) -> Verdict:
        """What ``check`` finds. A family of substitutes by construction needs no test."""
        return Verdict((), None)

    @abstractmethod
    def _value(self, bundle: int, /) -> Exact:
        """v(A), for a bit mask within the goods."""

    @abstractmethod
    def _table(self) -> Table:
        """All the values, given that there are few enough goods."""

    @abstractmethod
    def _numbers(self) -> Iterable[Exact]:
        """Numbers whose common denominator serves for every value."""

    def _marginals(self, denominator: int) -> Marginals:
        """The marginal values, times a multiple of ``_denominator``. A family can do better than this."""
        return by_values(self._value, denominator)

    @cached_property
    def _denominator(self) -> int:
        return common_denominator({number.denominator for number in self._numbers()})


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


def exact_row(row: object, what: str, *, signed: bool = False) -> tuple[Exact, ...]:
    """``exact_list``, but quick on whole numbers, of which a market has millions."""
    if type(row) is np.ndarray and row.ndim == 1 and row.dtype.kind in "iu":
        row = row.tolist()
    if isinstance(row, list | tuple) and set(map(type, row)) == {int} and (signed or min(row) >= 0):
        return tuple(row)
    return tuple(exact_list(row, what, signed=signed))
