"""The standard families of substitute valuations (section 2 of the paper)."""

from collections.abc import Callable, Iterable, Sequence, Set
from typing import Any

import numpy as np

from polysub.errors import InputError, whole_number
from polysub.valuations.assignments.matrices import Assignment
from polysub.valuations.bundles import BundleLike, as_bundle, bundle_text, good_text
from polysub.valuations.checks.substitutes import check
from polysub.valuations.compact.laminar import Laminar, concave_table
from polysub.valuations.exact import Exact, exact_list, listed
from polysub.valuations.labels import names_in
from polysub.valuations.table import (
    MAX_GOODS,
    Integers,
    Table,
    bundle_sizes,
    linear_table,
    maximise_over_subsets,
)
from polysub.valuations.valuation import Valuation, count_and_names


def linear(weights: Iterable[object], *, names: Sequence[str] | None = None) -> Valuation:
    """v(A) = the sum of the nonnegative ``weights`` of the goods in A.

    >>> linear([5, 7]).values
    (0, 5, 7, 12)
    """
    names = names_in(weights, names)
    return Valuation.from_values(linear_table(_weights(weights, names)), names)


def single_unit(weights: Iterable[object], *, names: Sequence[str] | None = None) -> Valuation:
    """v(A) = the largest of the nonnegative ``weights`` of the goods in A.

    >>> single_unit([5, 7]).values
    (0, 5, 7, 7)
    """
    names = names_in(weights, names)
    return Assignment([_weights(weights, names)], names=names).valuation()


def additively_concave(
    groups: Iterable[BundleLike], tables: Iterable[Iterable[object]], *, names: Sequence[str] | None = None
) -> Valuation:
    """v(A) = Σ φ_j(|A ∩ S_j|), for ``groups`` S_j that partition the goods.

    The table of a group of n goods is φ(0) = 0, φ(1), ..., φ(n). It must be concave and nondecreasing.

    >>> additively_concave([[1, 2], [3]], [[0, 4, 6], [0, 1]]).values
    (0, 4, 4, 6, 1, 5, 5, 7)
    """
    if names is not None:
        names = count_and_names(listed(names, "names"))[1]
    masks = [
        as_bundle(group, len(names) if names else MAX_GOODS, names) for group in listed(groups, "groups")
    ]
    goods = _goods_partitioned(masks, names)
    given = listed(tables, "tables")
    if len(given) != len(masks):
        raise InputError(f"there are {len(masks)} groups but {len(given)} tables")
    phis = [
        concave_table(table, n, mask.bit_count(), whole=True)
        for n, (table, mask) in enumerate(zip(given, masks, strict=True), 1)
    ]
    return Laminar(masks, phis, weights=[0] * goods, names=names).valuation()


def matroid_rank(
    goods: int | Sequence[str],
    independent: Iterable[BundleLike] | Callable[[frozenset[Any]], object],
    *,
    weights: Iterable[object] | None = None,
) -> Valuation:
    """v(A) = the size of a largest independent subset of A, or with ``weights`` the weight of a heaviest.

    ``independent`` lists the bases (or any independent sets that include them), or is a function that says
    whether a frozenset of goods is independent. A family that is not a matroid is refused.

    >>> matroid_rank(3, [[1, 2], [1, 3]]).values
    (0, 1, 1, 2, 1, 2, 1, 2)
    >>> matroid_rank(3, lambda bundle: len(bundle) <= 2, weights=[5, 3, 2])([1, 2, 3])
    8
    """
    count, names = count_and_names(goods)
    worth = (
        [1] * count if weights is None else exact_list(weights, "weights", count, signed=False, names=names)
    )
    family = _independent_sets(independent, count, names)
    rank = _heaviest_subsets(family, Table(bundle_sizes(count)))
    if violation := check(Valuation(rank)).violation:
        raise InputError(f"the independent sets do not form a matroid: in rank, {violation.describe(names)}")
    return Valuation(rank if weights is None else _heaviest_subsets(family, linear_table(worth)), names)


def _weights(weights: Iterable[object], names: Sequence[str] | None) -> list[Exact]:
    numbers = exact_list(weights, "weights", signed=False, names=names)
    whole_number(len(numbers), "the number of weights", 1, MAX_GOODS)
    return numbers


def _goods_partitioned(masks: list[int], names: Sequence[str] | None) -> int:
    goods = len(names) if names else max([1, *masks]).bit_length()
    for good in range(1, goods + 1):
        homes = sum(mask >> good - 1 & 1 for mask in masks)
        if homes != 1:
            raise InputError(
                "the groups must partition the goods,"
                f" but good {good_text(good, names)} is in {homes} of them"
            )
    return goods


def _independent_sets(independent: object, goods: int, names: tuple[str, ...] | None) -> Integers:
    """1 for each independent bundle, and 0 for the rest."""
    family = np.zeros(1 << goods, dtype=np.int8)
    if callable(independent):
        claimed = Valuation.from_function(lambda a: int(bool(a and independent(a))), names or goods)
        family[:] = claimed.values.numerators
    else:
        sets = list(independent) if isinstance(independent, Set) else listed(independent, "the bases")
        family[[as_bundle(bundle, goods, names) for bundle in sets]] = 1
    family[0] = 1
    complements = family[::-1].copy()
    maximise_over_subsets(complements)
    closed = complements[::-1]
    if callable(independent) and (closed != family).any():
        subset = bundle_text(int((closed != family).argmax()), names)
        raise InputError(f"the independent sets do not form a matroid: {subset} is not one, but lies in one")
    return closed


def _heaviest_subsets(family: Integers, weight: Table) -> Table:
    heaviest = weight.numerators * family
    maximise_over_subsets(heaviest)
    return Table(heaviest, weight.denominator)
