"""The bundles 0 ≤ x ≤ n of a buyer, numbered so that the first type's count varies fastest.

Distinct goods are the box with one unit of each type, where a bundle's index is its bit mask.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import accumulate
from operator import mul
from typing import Any, ClassVar, TypeAlias

import numpy as np

from polysub.errors import InputError, shown, whole_number
from polysub.valuations.bundles import bundle_text, mask_of, members
from polysub.valuations.exact import Exact, listed, over_common_denominator
from polysub.valuations.table import (
    MAX_GOODS,
    Integers,
    Table,
    integer_type,
    maximise_over_subsets,
    refuse_if_huge,
)

Quantities: TypeAlias = tuple[int, ...]

MAX_ENTRIES = 1 << MAX_GOODS
# Algorithm 1 has a phase for each unit, and an optimal allocation a search.
MAX_UNITS = 10_000


class Entries(Table):
    """A ``Table`` with a number for every bundle of a box, and so of any length."""

    __slots__ = ()

    @staticmethod
    def _check_length(length: int) -> None:
        if not 1 < length <= MAX_ENTRIES:
            raise InputError(f"a box has from 2 to {MAX_ENTRIES:,} values, not {length:,}")

    @staticmethod
    def _place(index: int) -> str:
        return f"values[{index}]"


@dataclass(frozen=True)
class Box:
    """The bundles of at most ``units[k]`` units of each type k. Make one from a caller's list with ``of``.

    >>> Box((2, 1)).quantities(4)
    (1, 1)
    """

    units: Quantities
    # Whether a person writes a bundle as its quantities, and what they call a type.
    counted: ClassVar[bool] = True
    noun: ClassVar[str] = "type"

    @classmethod
    def of(cls, units: object) -> "Box":
        counts = listed(units, "the units")
        if not counts:
            raise InputError("the units must list at least one type")
        if len(counts) > MAX_GOODS:
            raise InputError(f"a box is limited to {MAX_GOODS} types, but this one has {len(counts):,}")
        box = cls(tuple(whole_number(n, f"the units of type {k}", 1) for k, n in enumerate(counts, 1)))
        if sum(box.units) > MAX_UNITS:
            raise InputError(f"a box is limited to {MAX_UNITS:,} units in all, not {shown(sum(box.units))}")
        if box.size > MAX_ENTRIES:
            raise InputError(
                f"a box is limited to {MAX_ENTRIES:,} bundles, but units {quantities_text(box.units)}"
                f" make {box.size:,}"
            )
        return box

    @property
    def types(self) -> int:
        return len(self.units)

    @cached_property
    def size(self) -> int:
        """The number of bundles."""
        return math.prod(n + 1 for n in self.units)

    @cached_property
    def strides(self) -> tuple[int, ...]:
        """What one unit of each type adds to a bundle's index."""
        return tuple(accumulate((n + 1 for n in self.units[:-1]), mul, initial=1))

    @cached_property
    def binary(self) -> bool:
        """Whether it has one unit of each type."""
        return set(self.units) == {1}

    @property
    def description(self) -> str:
        return f"units {quantities_text(self.units)}"

    def stride(self, k: int) -> int:
        return self.strides[k]

    def spell(self, index: int) -> tuple[int, ...]:
        """A bundle as a result gives it."""
        return self.quantities(index)

    @staticmethod
    def text(bundle: Iterable[int], names: Sequence[str] | None = None) -> str:
        """A spelt bundle as a person reads it."""
        return quantities_text(bundle)

    def contents(self, index: int) -> dict[int, int]:
        """The types that a bundle has, counted from 0, and how many units of each."""
        return {k: count for k, count in enumerate(self.quantities(index)) if count}

    def index(self, quantities: Iterable[int]) -> int:
        return sum(map(mul, quantities, self.strides))

    def quantities(self, index: int) -> Quantities:
        return tuple(index // stride % (n + 1) for stride, n in zip(self.strides, self.units, strict=True))

    def points(self) -> Integers:
        """The quantities of every bundle, a row each."""
        return np.indices([n + 1 for n in reversed(self.units)]).reshape(self.types, -1)[::-1].T.copy()

    def sums(self, terms: Iterable[Sequence[int] | Integers], kind: np.dtype[Any]) -> Integers:
        """Σ terms[k][x_k], for every bundle x. The caller checks that ``kind`` holds the sums."""
        terms = list(terms)
        total, done = np.zeros(math.prod(map(len, terms)), dtype=kind), 1
        for term in terms:
            if len(term) == 2 and not term[0]:  # as for each of many goods
                np.add(total[:done], int(term[1]), out=total[done : 2 * done])
            else:
                total[: len(term) * done] = np.add.outer(np.array(term, dtype=kind), total[:done]).ravel()
            done *= len(term)
        return total

    def linear(self, weights: Sequence[Exact]) -> Entries:
        """weights·x, for every bundle."""
        numerators, denominator = over_common_denominator(weights)
        bound = sum(abs(weight) * n for weight, n in zip(numerators, self.units, strict=True))
        refuse_if_huge(max(bound, denominator), self.size)
        terms = ([w * count for count in range(n + 1)] for w, n in zip(numerators, self.units, strict=True))
        return Entries(self.sums(terms, integer_type(bound)), denominator)

    def sizes(self) -> Integers:
        """The number of units in every bundle."""
        return self.sums((range(n + 1) for n in self.units), integer_type(sum(self.units)))

    def levels(self) -> list[Integers]:
        """For each number of units from 0 up, its bundles in increasing order."""
        sizes = self.sizes()
        return np.split(np.argsort(sizes, kind="stable"), np.cumsum(np.bincount(sizes))[:-1])

    def present(self) -> Integers:
        """For every bundle, the bit mask of the types of which it has a unit."""
        return self.sums(([0] + [1 << k] * n for k, n in enumerate(self.units)), np.dtype(np.int32))

    def grid(self, integers: Integers) -> Integers:
        """A view with an axis per type, so that ``grid[x]`` is the entry of the bundle x."""
        return integers.reshape([n + 1 for n in reversed(self.units)]).T

    def maximise_below(self, integers: Integers) -> None:
        """Replace each entry by the largest entry among the bundles inside its own."""
        if self.binary:  # NumPy accumulates slowly along an axis of two
            maximise_over_subsets(integers)
            return
        grid = self.grid(integers)
        for axis in range(self.types):
            np.maximum.accumulate(grid, axis=axis, out=grid)


class Sets(Box):
    """Distinct goods, of which there may be too many to list the bundles, or even the strides."""

    counted = False
    noun = "good"

    @property
    def description(self) -> str:
        return f"the sets of {self.types:,} goods"

    def stride(self, k: int) -> int:
        return 1 << k

    def spell(self, index: int) -> tuple[int, ...]:
        return members(index)

    @staticmethod
    def text(bundle: Iterable[int], names: Sequence[str] | None = None) -> str:
        return bundle_text(mask_of(bundle), names)

    def contents(self, index: int) -> dict[int, int]:
        return {good - 1: 1 for good in members(index)}


@lru_cache(maxsize=32)
def sets_of(goods: int) -> Sets:
    """The box of so many distinct goods."""
    return Sets((1,) * goods)


def quantities_text(quantities: Iterable[int]) -> str:
    """A bundle as a person reads it: ``(2,0,1)``."""
    return f"({','.join(map(str, quantities))})"
