"""The one protocol for buyers. Algorithms ask a buyer, and never test which kind it is.

A bundle is its index in the buyer's ``box``, which for distinct goods is its bit mask. A kind of buyer
gives a value and a table. Its exchanges and its demand follow from those, unless it knows a quicker way.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from numbers import Real
from typing import Any, ClassVar

import numpy as np

from polysub.errors import InputError
from polysub.valuations.bidders import Bidder, TableBidder
from polysub.valuations.box import Box
from polysub.valuations.exact import Exact, exact
from polysub.valuations.labels import common_names
from polysub.valuations.table import Integers, Table


class BaseBuyer(ABC):
    """A value for every bundle of a box. Buyers add, subtract and scale as functions do, into a table."""

    names: tuple[str, ...] | None = None
    # Whether it holds its table, and whether it is taken for a substitute with no test.
    stored: ClassVar[bool] = False
    assumed: ClassVar[bool] = False

    @property
    @abstractmethod
    def box(self) -> Box:
        """Its bundles, and how a person writes them."""

    @property
    @abstractmethod
    def denominator(self) -> int:
        """A denominator that serves for all its values, if that can be known."""

    @abstractmethod
    def at(self, bundle: int, /) -> Exact:
        """The value of the bundle with this index."""

    @abstractmethod
    def tabulated(self) -> "Tabulated":
        """The same buyer on the same box, as a table."""

    @abstractmethod
    def bidder(self, denominator: int) -> Bidder:
        """What answers a market for its exchanges, times a multiple of its denominator."""

    @property
    def traders(self) -> int:
        """How many ``parts`` its bidder has."""
        return 1

    def known_substitute(self) -> bool | None:
        """Whether it is a nondecreasing substitute, or None if only a test of its table can tell."""
        return None

    def payoffs(self, prices: Sequence[Exact]) -> Table:
        """v(x) − p·x, for every bundle."""
        return self.tabulated().values.minus(self.box.linear(prices))

    def demanded(self, prices: Sequence[Exact]) -> list[int]:
        """Every bundle with the greatest payoff, in increasing order."""
        payoffs = self.payoffs(prices).numerators
        return list(np.flatnonzero(payoffs == payoffs.max()).tolist())

    def best_bundle(self, prices: Sequence[Exact]) -> int:
        """One bundle with the greatest payoff."""
        return int(self.payoffs(prices).numerators.argmax())

    def greedy_bundle(self, prices: Sequence[Exact]) -> int:
        """Add the unit that raises the payoff most, the first on a tie, while one raises it at all."""
        bundle, room, stride, value = 0, list(self.box.units), self.box.stride, self.at
        while True:
            best, most = None, value(bundle)
            for k, price in enumerate(prices):
                if room[k] and (payoff := value(bundle + stride(k)) - price) > most:
                    best, most = k, payoff
            if best is None:
                return bundle
            bundle += stride(best)
            room[best] -= 1

    __array_priority__ = 100  # so that NumPy leaves np.int64(2) * v to us

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Integers:
        return self.tabulated().values.__array__(dtype, copy)

    def __mul__(self, factor: object) -> "Tabulated":
        if not isinstance(factor, Real):
            return NotImplemented
        table = self.tabulated()
        return _with(table, values=table.values.times(exact(factor)))

    __rmul__ = __mul__

    def __truediv__(self, divisor: object) -> "Tabulated":
        return self * (1 / Fraction(exact(divisor))) if isinstance(divisor, Real) else NotImplemented

    def __neg__(self) -> "Tabulated":
        return self * -1

    def __sub__(self, other: object) -> "Tabulated":
        if not isinstance(other, BaseBuyer):
            return NotImplemented
        names = common_names([self, other], [self.box.types, other.box.types])
        if self.box != other.box:
            raise InputError(
                "valuations are added bundle by bundle, but these have different bundles: one is on"
                f" {self.box.description}, and the other on {other.box.description}"
            )
        table = self.tabulated()
        return _with(table, values=table.values.minus(other.tabulated().values), names=names)

    def __add__(self, other: object) -> "Tabulated":
        return self - -other if isinstance(other, BaseBuyer) else NotImplemented

    def __radd__(self, other: object) -> "Tabulated":
        return self.tabulated() if type(other) is int and not other else NotImplemented  # the start of sum()


class Tabulated(BaseBuyer):
    """A buyer that is a dataclass with all its ``values``, on sets or on quantities."""

    values: Table
    stored = True

    @property
    def denominator(self) -> int:
        return self.values.denominator

    def at(self, bundle: int, /) -> Exact:
        return self.values[bundle]

    def tabulated(self) -> "Tabulated":
        return self

    def bidder(self, denominator: int) -> Bidder:
        return TableBidder(self.box, self.values, denominator)


def _with(table: Any, **changes: object) -> Tabulated:
    changed: Tabulated = replace(table, **changes)
    return changed
