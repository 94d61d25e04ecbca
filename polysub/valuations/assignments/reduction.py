"""Striking from a weight matrix the entries that no bundle needs (docs/proofs/assignments.md)."""

import numpy as np

from polysub.runtime.progress import Progress, silent
from polysub.valuations.assignments.matching import best_matching
from polysub.valuations.assignments.matrices import Matrix, MatrixLike, exact_matrix
from polysub.valuations.exact import over_common_denominator, ratio
from polysub.valuations.table import Integers, integer_type


def reduce_weights(weights: MatrixLike, *, progress: Progress | None = None) -> Matrix:
    """A matrix with the same valuation, at most K rows and at most K(K+1)/2 nonzero entries.

    Entries become 0, and rows of zeros go. The rest keep their values and their order. K has no limit, but
    each pass solves a matching for every row.

    >>> reduce_weights([[5, 7], [2, 3], [1, 1]])
    ((5, 7), (2, 0))
    """
    matrix = exact_matrix(weights)
    goods = len(matrix[0])
    numerators, denominator = over_common_denominator([weight for row in matrix for weight in row])
    kept = np.array(numerators, integer_type((goods + 1) * max(numerators) + 1 + goods)).reshape(-1, goods)
    kept = kept[sorted(row for row, _ in best_matching(kept))]
    before, report = None, progress or silent
    while before != (before := np.count_nonzero(kept)):
        for row in range(len(kept)):
            kept[row, _sold(np.delete(kept, row, axis=0) - kept[row])] = 0
            report(f"reducing {before:,} entries", row + 1, len(kept))
    rows = [row for row in kept.tolist() if any(row)] or [[0] * goods]
    return tuple(tuple(ratio(weight, denominator) for weight in row) for row in rows)


def _sold(gains: Integers) -> list[int]:
    """The goods of a heaviest matching, with as many pairs as a heaviest matching can have."""
    bonus = np.maximum(gains * (gains.shape[1] + 1) + 1, 0)
    return [good for row, good in best_matching(bonus) if bonus[row, good]]
