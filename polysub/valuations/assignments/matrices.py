"""Assignment valuations: the aggregate of single-unit buyers, one per row (section 5 of the paper)."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import Any, TypeAlias

import numpy as np

from polysub.errors import InputError
from polysub.valuations.assignments.matching import CELLS_PER_ROW, best_matching, gain, take
from polysub.valuations.assignments.rows import MatrixBidder
from polysub.valuations.bidders import Bidder
from polysub.valuations.bundles import BundleLike, as_bundle, good_text, members
from polysub.valuations.compact.base import Compact, exact_row
from polysub.valuations.compact.marginals import Marginals
from polysub.valuations.display import brief, html_table
from polysub.valuations.exact import Exact, exact, listed, over_common_denominator
from polysub.valuations.labels import by_label, is_pandas, names_in
from polysub.valuations.table import Integers, Table, halves, integer_type, refuse_if_huge
from polysub.valuations.valuation import checked_names

Matrix: TypeAlias = tuple[tuple[Exact, ...], ...]
MatrixLike: TypeAlias = Iterable[Iterable[object]]


def _labelled_rows(weights: Any, names: Sequence[str] | None) -> tuple[list[Any], Sequence[str] | None]:
    """A caller's rows, and the goods' names. The columns of a DataFrame go by their labels."""
    if not is_pandas(weights, "DataFrame"):
        rows = listed(weights, "the weight matrix")
        return rows, names_in(next(filter(is_pandas, rows), None), names)
    positions = type(weights.dtypes)(range(weights.shape[1]), index=weights.columns)
    order = by_label(positions, "the columns", names := names_in(positions, names))
    return list(zip(*(weights.iloc[:, n].array for n in order), strict=True)), names


def exact_matrix(weights: object, *, signed: bool = False, names: Sequence[str] | None = None) -> Matrix:
    """A caller's weight matrix, refused if it is empty or ragged, or has a negative entry."""
    rows, names = _labelled_rows(weights, names)
    matrix = tuple(
        exact_row(row, f"row {n} of the weights", signed=signed, names=names) for n, row in enumerate(rows, 1)
    )
    if not matrix or not matrix[0]:
        raise InputError("the weight matrix needs at least one row and one column")
    for number, row in enumerate(matrix, 1):
        if len(row) != len(matrix[0]):
            raise InputError(
                f"the weight matrix is ragged: row 1 has {len(matrix[0])} entries"
                f" and row {number} has {len(row)}"
            )
    return matrix


@brief
@dataclass(frozen=True, init=False)
class Assignment(Compact):
    """The valuation of a matrix of nonnegative weights, with a row per buyer and a column per good.

    A bundle is worth a heaviest matching of its goods to the rows. No table of 2^K values is built until
    ``valuation`` is called, so there is no limit on K.

    >>> v = Assignment([[5, 4, 0], [3, 1, 1]])
    >>> v([1, 2]), v.matching([1, 2])
    (7, ((1, 2), (2, 1)))
    """

    weights: Matrix
    names: tuple[str, ...] | None

    def __init__(self, weights: MatrixLike, *, names: Sequence[str] | None = None) -> None:
        rows, names = _labelled_rows(weights, names)
        object.__setattr__(self, "weights", exact_matrix(rows, names=names))
        object.__setattr__(self, "names", checked_names(names, self.goods))

    @property
    def goods(self) -> int:
        """K, the number of goods."""
        return len(self.weights[0])

    def _numbers(self) -> Iterable[Exact]:
        return chain.from_iterable(self.weights)

    def _value(self, bundle: int) -> Exact:
        return exact(sum(self.weights[row - 1][good - 1] for row, good in self.matching(bundle)))

    def matching(self, bundle: BundleLike) -> tuple[tuple[int, int], ...]:
        """The pairs (row, good) of positive weight in a heaviest matching, both numbered from 1."""
        goods = members(as_bundle(bundle, self.goods, self.names))
        weights = self._scaled[0][:, [good - 1 for good in goods]]
        return tuple((row + 1, goods[n]) for row, n in best_matching(weights) if weights[row, n])

    def _table(self) -> Table:
        weights, denominator = self._scaled
        bound = sum(weights.max(axis=0).tolist())
        refuse_if_huge(bound, 1 << self.goods)
        # The other goods fill at most K − 1 rows, so a good can always take one of its K best.
        useful = np.zeros(weights.shape, dtype=bool)
        np.put_along_axis(useful, np.argsort(weights, axis=0)[-self.goods :], True, axis=0)
        v = np.zeros(1 << self.goods, dtype=integer_type(bound))
        for row in np.where(useful, weights, 0)[useful.any(axis=1)].tolist():
            before = v.copy()
            for bit, weight in enumerate(row):
                if weight:
                    with_good = halves(v, bit)[1]
                    np.maximum(with_good, halves(before, bit)[0] + weight, out=with_good)
        return Table(v, denominator)

    def _marginals(self, denominator: int) -> Marginals:
        weights, own = self._scaled
        bound = sum(weights.max(axis=0).tolist()) * (denominator // own)
        by_good = weights.T.astype(integer_type(max(bound, denominator)), order="C").ravel() * (
            denominator // own
        )
        return Marginals(gain, take, (by_good,), CELLS_PER_ROW * len(weights) + 1, bound)

    def bidder(self, denominator: int) -> Bidder:
        return MatrixBidder(self.box, self._marginals(denominator))

    @property
    def traders(self) -> int:
        return len(self.weights)

    @cached_property
    def denominator(self) -> int:
        return 1 if self._is_whole else super().denominator

    @cached_property
    def _is_whole(self) -> bool:
        return set(map(type, self._numbers())) == {int}

    @cached_property
    def _scaled(self) -> tuple[Integers, int]:
        numerators: list[Any] = list(self._numbers())
        denominator = 1
        if not self._is_whole:
            numerators, denominator = over_common_denominator(numerators)
        return np.array(numerators, dtype=integer_type(max(numerators))).reshape(-1, self.goods), denominator

    def _repr_html_(self) -> str:
        header = ["row", *(good_text(good, self.names) for good in range(1, self.goods + 1))]
        rows = ((number, *row) for number, row in enumerate(self.weights, 1))
        return html_table(header, rows, "Weights of an assignment valuation", total=len(self.weights))
