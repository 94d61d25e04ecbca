"""Any substitute buyer as a market sees it: in integers, answering for all its exchanges at once.

Goods and types are counted from 0, and every amount is multiplied by one denominator. A bundle is two arrays:
the types ``held``, and their ``counts``.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from polysub.runtime.kernels import WORD_BOUND, Cells, cells, integers_of, runner, worth_compiling
from polysub.valuations.box import Box
from polysub.valuations.compact.marginals import Marginals, by_values, exchanges_for, greedy_for
from polysub.valuations.exact import Exact
from polysub.valuations.table import Integers, Table, refuse_if_huge

NOTHING = np.zeros(0, dtype=np.intp)


def arrays_of(contents: Mapping[int, int]) -> tuple[Integers, Integers]:
    """The types of a bundle, and their counts."""
    return np.array(list(contents), np.intp), np.array(list(contents.values()), np.intp)


class Part(ABC):
    """One that trades on its own: a buyer, or a row of a weight matrix."""

    @abstractmethod
    def exchanges(self, held: Integers, counts: Integers) -> Integers:
        """v(x − r + g) − v(x), with a row for each type r that is held and a column for each type g.

        The last row releases nothing, and the last column takes nothing. A part that can hold no more leaves
        the last row out. The columns of ``full`` types mean nothing. The array is the caller's to change.
        """

    def full(self, held: Integers, counts: Integers) -> Integers:
        """The types of which it can take no more."""
        return held

    def payoffs(self, exchanges: Integers, held: Integers, counts: Integers, prices: Integers) -> Integers:
        """What each exchange adds to the payoff. Those that are not possible count as −1."""
        payoffs = exchanges - np.append(prices, 0) + np.append(prices[held], 0)[:, None]
        payoffs[:, self.full(held, counts)] = -1
        return np.asarray(payoffs)


class Bidder(Part):
    """A buyer of distinct goods, by its marginal values. It holds machine integers if ``compiled``."""

    def __init__(self, box: Box, marginals: Marginals) -> None:
        self.box, self.marginals, self.compiled = box, marginals, False

    @property
    def kind(self) -> type:
        return np.int64 if self.compiled else object

    @cached_property
    def _data(self) -> tuple[Any, ...]:
        if self.marginals.bound is None:
            return self.marginals.data
        return tuple(cells(np.array(part, self.kind), self.compiled) for part in self.marginals.data)

    def _zeros(self, length: int) -> Cells:
        return np.zeros(length, np.int64) if self.compiled else [0] * length

    @cached_property
    def singles(self) -> Integers:
        """The value of one unit of each type, which is the most that it adds to any bundle."""
        return self.exchanges(NOTHING, NOTHING)[0, :-1]

    def parts(self) -> Sequence[Part]:
        """Those who may trade for this buyer, where there is one unit of each good."""
        return [self]

    def exchanges(self, held: Integers, counts: Integers) -> Integers:
        marginals, compiled = self.marginals, self.compiled
        matters = np.zeros(self.box.types, bool)
        matters[slice(None) if marginals.wanted is None else marginals.wanted] = True
        matters[held] = False
        held, others = cells(held, compiled), cells(np.flatnonzero(matters), compiled)
        table = self._zeros((len(held) + 1) * (self.box.types + 1))
        run = runner(exchanges_for(marginals.gain, marginals.take), compiled)
        run(self._data, self._zeros(marginals.cells), held, others, table)
        return integers_of(table).reshape(len(held) + 1, -1)

    def demands(self, held: Integers, counts: Integers, value: Exact, prices: Sequence[Integers]) -> bool:
        """Whether at each of the prices no addition, removal or swap gains on a bundle worth ``value``."""
        exchanges = self.exchanges(held, counts)
        return all(self.payoffs(exchanges, held, counts, each).max() <= 0 for each in prices)

    def bid(
        self, types: Integers, asks: Integers, held: Integers, unsold: Integers
    ) -> tuple[list[int], bool]:
        """Which ``unsold`` units the greedy rule adds to those ``held``, and whether it surely adds no unit.

        The units on offer have these ``types`` and ``asks``, and together they fit in the box.
        """
        asks = asks.astype(np.int64, copy=False) if self.compiled else asks
        surplus = self.singles[types] - asks
        surplus[held] = 0
        if not (surplus[unsold] > 0).any():
            return [], not (surplus > 0).any()
        marginals, compiled, chosen = self.marginals, self.compiled, self._zeros(len(asks))
        given = (cells(each, compiled) for each in (types, held, asks, surplus, unsold))
        run = runner(greedy_for(marginals.gain, marginals.take), compiled)
        count, content = run(self._data, self._zeros(marginals.cells), *given, chosen)
        return list(map(int, chosen[:count])), content


class TableBidder(Bidder):
    """A table on any box, in which the exchanges are looked up."""

    def __init__(self, box: Box, table: Table, denominator: int) -> None:
        self._factor, self._values = denominator // table.denominator, table.numerators
        super().__init__(box, by_values(self._values.item, self._factor, box.strides))
        refuse_if_huge(bound := table.bound_over(denominator), 1)
        self._wide = np.int64 if max(bound, self._factor) <= WORD_BOUND else object

    def exchanges(self, held: Integers, counts: Integers) -> Integers:
        units, strides, value, factor = self.box.units, self.box.strides, self._values.item, self._factor
        bundle, taken, released = 0, [*strides, 0], []
        for k, count in zip(held.tolist(), counts.tolist(), strict=True):
            bundle += count * strides[k]
            released.append(strides[k])
            if count == units[k]:
                taken[k] = 0
        own = value(bundle)
        gains = [[(value(bundle - r + g) - own) * factor for g in taken] for r in (*released, 0)]
        return np.array(gains, self._wide)

    def full(self, held: Integers, counts: Integers) -> Integers:
        return held if self.box.binary else held[counts == self._units[held]]

    @cached_property
    def _units(self) -> Integers:
        return np.array(self.box.units)


def compile_if_worthwhile(bidders: Sequence[Bidder], steps: int, bound: int) -> None:
    """Prepare new bidders for a job of about so many ``steps``, at prices whose size is at most ``bound``."""
    bounds = {bidder: bidder.marginals.bound for bidder in bidders if bidder.marginals.bound is not None}
    if bounds and worth_compiling(max(bound, *bounds.values()), steps):
        for bidder in bounds:
            bidder.compiled = True
