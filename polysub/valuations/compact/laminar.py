"""Laminar concave valuations: nested categories of goods, each with falling marginal values."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import accumulate, chain, pairwise
from typing import Any

import numpy as np

from polysub.errors import InputError, shown, whole_number
from polysub.runtime.compiling import helper
from polysub.runtime.kernels import Cells
from polysub.valuations.bundles import BundleLike, as_bundle, good_text, mask_of, members
from polysub.valuations.compact.base import MAX_COMPACT_GOODS, Compact, exact_row, numerators_over
from polysub.valuations.compact.marginals import Marginals
from polysub.valuations.exact import Exact, exact, listed, number_text
from polysub.valuations.labels import names_in
from polysub.valuations.table import Table, integer_type, refuse_if_huge, subset_sums
from polysub.valuations.valuation import checked_names, count_and_names

NO_GROUP = -1


@dataclass(frozen=True, init=False, repr=False)
class Laminar(Compact):
    """v(A) = weights·A + Σ φ_j(|A ∩ S_j|), for ``groups`` S_j of which any two are nested or disjoint.

    A group's table is φ(0) = 0, φ(1), ..., concave and nondecreasing. It may stop short of the group's size,
    and further goods then add nothing. The ``weights`` are nonnegative, and 0 by default. K is the number of
    weights or of names, and otherwise the largest good in a group.

    >>> v = Laminar([[1, 2], [1, 2, 3]], [[0, 4], [0, 3, 5, 6]], weights=[1, 0, 0])
    >>> v([1]), v([1, 2]), v([1, 2, 3])
    (8, 10, 11)
    """

    groups: tuple[tuple[int, ...], ...]
    tables: tuple[tuple[Exact, ...], ...]
    weights: tuple[Exact, ...]
    names: tuple[str, ...] | None
    # The smallest group around each good, and the next one around each group, counted from 0.
    _homes: tuple[int, ...] = field(compare=False)
    _parents: tuple[int, ...] = field(compare=False)

    def __init__(
        self,
        groups: Iterable[BundleLike],
        tables: Iterable[Iterable[object]],
        *,
        weights: Iterable[object] | None = None,
        names: Sequence[str] | None = None,
    ) -> None:
        goods, worth = MAX_COMPACT_GOODS, None
        if weights is not None:
            names = names_in(weights, names)
            worth = exact_row(weights, "weights", names=names)
            goods = whole_number(len(worth), "the number of weights", 1, goods)
            names = checked_names(names, goods)
        elif names is not None:
            goods, names = count_and_names(listed(names, "names"), goods)
        sets = tuple(_group(group, n, goods, names) for n, group in enumerate(listed(groups, "groups"), 1))
        given = listed(tables, "tables")
        if len(given) != len(sets):
            raise InputError(f"there are {len(sets)} groups but {len(given)} tables")
        if worth is None and names is None and not (goods := max(chain(*sets), default=0)):
            raise InputError("there are no goods: give a group with some, or a weight for each good")
        homes, parents = _nesting(sets, goods, names)
        phis = tuple(concave_table(table, n + 1, len(sets[n])) for n, table in enumerate(given))
        vars(self).update(
            groups=sets,
            tables=phis,
            weights=worth or (0,) * goods,
            names=names,
            _homes=homes,
            _parents=parents,
        )

    def __repr__(self) -> str:
        return f"<Laminar on {self.goods:,} goods with {len(self.groups):,} groups>"

    @property
    def goods(self) -> int:
        """K, the number of goods."""
        return len(self.weights)

    def _numbers(self) -> Iterable[Exact]:
        return chain(self.weights, *self.tables)

    def _value(self, bundle: int) -> Exact:
        total: Exact = 0
        counts: dict[int, int] = {}
        for good in members(bundle):
            total += self.weights[good - 1]
            group = self._homes[good - 1]
            while group != NO_GROUP:
                counts[group] = counts.get(group, 0) + 1
                group = self._parents[group]
        return exact(total + sum(self.tables[n][min(c, len(self.tables[n]) - 1)] for n, c in counts.items()))

    def _table(self) -> Table:
        denominator = self.denominator
        bound = int(self._value((1 << self.goods) - 1) * denominator)
        refuse_if_huge(bound, 1 << self.goods)
        total = subset_sums(numerators_over(self.weights, denominator), integer_type(bound))
        for group, table in zip(self.groups, self.tables, strict=True):
            mask = mask_of(group)
            counts = subset_sums([mask >> bit & 1 for bit in range(self.goods)], np.dtype(np.int8))
            phi = numerators_over(table + table[-1:] * len(group), denominator)
            total += np.array(phi, dtype=total.dtype)[counts]
        return Table(total, denominator)

    def _marginals(self, denominator: int) -> Marginals:
        """The state counts the goods taken from each group."""
        steps: list[int] = []
        for group, table in zip(self.groups, self.tables, strict=True):
            steps += (after - before for before, after in pairwise(numerators_over(table, denominator)))
            steps += [0] * (len(group) + 1 - len(table))
        starts = [0, *accumulate(map(len, self.groups))]
        weights = numerators_over(self.weights, denominator)
        data = weights, self._homes, self._parents, starts, steps
        return Marginals(_gain, _take, data, len(self.groups), sum(weights) + sum(steps))


@helper
def _gain(data: Any, counts: Cells, good: int) -> Any:
    weights, homes, parents, starts, steps = data
    gain, group = weights[good], homes[good]
    while group != NO_GROUP:
        gain += steps[starts[group] + counts[group]]
        group = parents[group]
    return gain


@helper
def _take(data: Any, counts: Cells, good: int) -> Any:
    _, homes, parents, _, _ = data
    gain, group = _gain(data, counts, good), homes[good]
    while group != NO_GROUP:
        counts[group] += 1
        group = parents[group]
    return gain


def concave_table(table: object, number: int, size: int, *, whole: bool = False) -> tuple[Exact, ...]:
    """A caller's φ for a group of ``size`` goods. Unless it must be ``whole``, it may stop short."""
    phi = exact_row(table, f"table {number}")
    if not (size if whole else 0) < len(phi) <= size + 1 or phi[0]:
        last = f"φ({size})" if whole else f"at most φ({size})"
        raise InputError(f"table {number} must list φ(0) = 0 to {last}, not {shown(table)}")
    steps = [after - before for before, after in pairwise(phi)]
    for units, step in enumerate(steps, 1):
        if units > 1 and step > steps[units - 2]:
            raise InputError(
                f"table {number} is not concave: unit {units} adds {number_text(step)},"
                f" and unit {units - 1} only {number_text(steps[units - 2])}"
            )
        if step < 0:
            raise InputError(f"table {number} decreases: φ({units}) is less than φ({units - 1})")
    return phi


def _group(group: object, number: int, goods: int, names: Sequence[str] | None) -> tuple[int, ...]:
    try:
        return members(as_bundle(group, goods, names))
    except InputError as error:
        raise InputError(f"group {number}: {error}") from None


def _nesting(
    groups: Sequence[tuple[int, ...]], goods: int, names: Sequence[str] | None
) -> tuple[tuple[int, ...], tuple[int, ...]]:
    """Place the groups from the largest down. All the goods of each must then share their smallest group."""
    homes, parents = [NO_GROUP] * goods, [NO_GROUP] * len(groups)
    for number in sorted(range(len(groups)), key=lambda n: -len(groups[n])):
        around = {homes[good - 1] for good in groups[number]}
        if len(around) > 1:
            raise _crossing(groups, number, around - {NO_GROUP}, names)
        parents[number] = max(around, default=NO_GROUP)
        for good in groups[number]:
            homes[good - 1] = number
    return tuple(homes), tuple(parents)


def _crossing(
    groups: Sequence[tuple[int, ...]], number: int, around: set[int], names: Sequence[str] | None
) -> InputError:
    other = min(n for n in around if not set(groups[number]) <= set(groups[n]))
    first, second = sorted((number, other))
    one, two = set(groups[first]), set(groups[second])
    both, left, right = (good_text(min(goods), names) for goods in (one & two, one - two, two - one))
    return InputError(
        f"the groups are not laminar: groups {first + 1} and {second + 1} share good {both}, but only the"
        f" first has good {left}, and only the second has good {right}"
    )
