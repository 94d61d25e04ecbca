"""Speckled valuations of any number of goods (section 6 of the paper), whose specks are never listed."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from hashlib import shake_128
from typing import Any

import numpy as np

from polysub.errors import InputError, whole_number
from polysub.runtime.compiling import helper
from polysub.runtime.kernels import Cells
from polysub.valuations.bundles import good_text, members
from polysub.valuations.compact.base import MAX_COMPACT_GOODS, Compact, exact_row, numerators_over
from polysub.valuations.compact.marginals import Marginals
from polysub.valuations.exact import Exact, exact, number_text, positive
from polysub.valuations.labels import names_in
from polysub.valuations.table import Table, bundle_sizes, integer_type, refuse_if_huge, subset_sums
from polysub.valuations.valuation import checked_names

# Products of two residues fit in 62 bits, and fifth powers permute the residues.
PRIME = (1 << 31) - 1
MAX_SEED = 1 << 128
MAX_GRID = 10**6


@helper
def notches(key: Any, grid: int) -> Any:
    """From 1 to ``grid``: the hash of a sum of keys. It also takes an array of sums."""
    x = key % PRIME
    square = x * x % PRIME
    return square * square % PRIME * x % PRIME % grid + 1


@dataclass(frozen=True, init=False, repr=False)
class Speckled(Compact):
    """v(A) = weights·A − unit·(φ(|A|) + β_|A| + γ_A), where φ(L) = 3L(L − 1)/2.

    A bundle of 2 to K − 1 goods is a speck if its goods' numbers add up to ``residue`` modulo K + 1. The
    γ of each speck, and β_2 to β_K, are hashed from the ``seed`` to one of 1/grid, 2/grid, ..., 1. Every
    other β and γ is 0. Each weight must be at least unit·(3K − 1).

    >>> v = Speckled([11, 11, 12, 11], seed=1, grid=10)
    >>> v([1]), v([1, 2]), v([1, 4])
    (11, Fraction(94, 5), 18)
    """

    weights: tuple[Exact, ...]
    seed: int
    unit: Exact
    grid: int
    residue: int
    names: tuple[str, ...] | None

    def __init__(
        self,
        weights: Iterable[object],
        *,
        seed: int,
        unit: object = 1,
        grid: int = 1000,
        residue: int = 0,
        names: Sequence[str] | None = None,
    ) -> None:
        names = names_in(weights, names)
        worth = exact_row(weights, "weights", names=names)
        goods = whole_number(len(worth), "the number of weights", 1, MAX_COMPACT_GOODS)
        vars(self).update(
            weights=worth,
            seed=whole_number(seed, "the seed", 0, MAX_SEED),
            unit=positive(unit, "the unit"),
            grid=whole_number(grid, "the grid", 1, MAX_GRID),
            residue=whole_number(residue, "the residue", 0, goods),
            names=checked_names(names, goods),
        )
        if (lightest := min(worth)) < (least := exact(self.unit * (3 * goods - 1))):
            raise InputError(
                f"good {good_text(worth.index(lightest) + 1, self.names)} weighs {number_text(lightest)},"
                f" but the valuation is sure to be nondecreasing only if every weight is at least"
                f" unit·(3K − 1) = {number_text(least)}"
            )

    def __repr__(self) -> str:
        return f"<Speckled on {self.goods:,} goods with seed {self.seed}>"

    @property
    def goods(self) -> int:
        """K, the number of goods."""
        return len(self.weights)

    @property
    def _notch(self) -> Exact:
        return exact(self.unit * exact(f"1/{self.grid}"))

    @cached_property
    def _keys(self) -> list[int]:
        """A key for each good, and then one for each size from 1 to K."""
        stream = shake_128(f"polysub/speckled/{self.seed}".encode()).digest(8 * self.goods)
        return list(np.frombuffer(stream, "<u4").tolist())

    @cached_property
    def _by_size(self) -> list[int]:
        """φ(L) + β_L for L from 0 to K, in notches of unit/grid."""
        keys, grid = self._keys[self.goods :], self.grid
        return [
            0,
            0,
            *(3 * n * (n - 1) // 2 * grid + notches(key, grid) for n, key in enumerate(keys[1:], 2)),
        ]

    def _numbers(self) -> Iterable[Exact]:
        return (*self.weights, self._notch)

    def _value(self, bundle: int) -> Exact:
        goods = members(bundle)
        depth = self._by_size[len(goods)]
        if 2 <= len(goods) < self.goods and sum(goods) % (self.goods + 1) == self.residue:
            depth += notches(sum(self._keys[good - 1] for good in goods), self.grid)
        return exact(sum(self.weights[good - 1] for good in goods) - self._notch * depth)

    def _table(self) -> Table:
        goods, denominator = self.goods, self.denominator
        *weights, notch = numerators_over(self._numbers(), denominator)
        refuse_if_huge(sum(weights), 1 << goods)
        kind, sizes = integer_type(sum(weights)), bundle_sizes(goods)
        values = subset_sums(weights, kind)
        values -= np.array([notch * depth for depth in self._by_size], kind)[sizes]
        sums = subset_sums(range(1, goods + 1), np.dtype(np.int16))
        specks = np.flatnonzero((sums % (goods + 1) == self.residue) & (sizes >= 2) & (sizes < goods))
        keys = sum((specks >> bit & 1) * key for bit, key in enumerate(self._keys[:goods]))
        values[specks] -= notches(keys, self.grid).astype(kind) * notch
        return Table(values, denominator)

    def _marginals(self, denominator: int) -> Marginals:
        *weights, notch = numerators_over(self._numbers(), denominator)
        data = weights, self._keys, self._by_size, (notch, self.grid, self.residue)
        return Marginals(_gain, _take, data, 4, sum(weights))


# The state: the number of goods, the sum of their numbers modulo K + 1, the sum of their keys, and the depth,
# which is φ + β + γ in notches.
_SIZE, _SUM, _KEY, _DEPTH = range(4)


@helper
def _depth_with(data: Any, state: Cells, good: int) -> Any:
    weights, keys, by_size, code = data
    size, beyond = state[_SIZE] + 1, state[_SUM] + good + 1 - code[2]
    if (beyond == 0 or beyond == len(weights) + 1) and 2 <= size < len(weights):
        return by_size[size] + notches(state[_KEY] + keys[good], code[1])
    return by_size[size]


@helper
def _gain(data: Any, state: Cells, good: int) -> Any:
    weights, _, _, code = data
    return weights[good] - code[0] * (_depth_with(data, state, good) - state[_DEPTH])


@helper
def _take(data: Any, state: Cells, good: int) -> Any:
    weights, keys, _, _ = data
    gain = _gain(data, state, good)
    state[_DEPTH] = _depth_with(data, state, good)
    state[_SIZE] += 1
    state[_SUM] = (state[_SUM] + good + 1) % (len(weights) + 1)
    state[_KEY] += keys[good]
    return gain
