"""Monotone assignments: square matrices whose i-th row takes a bundle's i-th good (section 5.1)."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

from polysub.errors import InputError
from polysub.valuations.assignments.matrices import Matrix, MatrixLike, exact_matrix
from polysub.valuations.bundles import BundleLike, as_bundle, members
from polysub.valuations.display import brief, html_table
from polysub.valuations.exact import Exact, exact


@dataclass(frozen=True)
class WeightFailure:
    """A condition that fails, by ``gap``, at the entry (``row``, ``good``), both numbered from 1.

    The conditions are "nonnegative", "nonincreasing" (the entry below is larger), "supermodular" (the 2×2
    block that starts here), "triangular" and "extension" (the completion's entry here would be negative).
    """

    condition: str
    row: int
    good: int
    gap: Exact


@brief
@dataclass(frozen=True)
class WeightVerdict:
    """Every failure of the conditions on a weight matrix: true if there is none."""

    failures: tuple[WeightFailure, ...]

    def __bool__(self) -> bool:
        return not self.failures

    def _repr_html_(self) -> str:
        rows = ((failure.condition, failure.row, failure.good, failure.gap) for failure in self.failures)
        title = "Every condition holds" if self else "Conditions that fail"
        return html_table(("condition", "row", "good", "gap"), rows, title, total=len(self.failures))


def check_monotone_weights(weights: MatrixLike) -> WeightVerdict:
    """The paper's conditions 1 to 3 on W: nonnegative, nonincreasing down the rows, and supermodular.

    >>> check_monotone_weights([[3, 3], [2, 1]]).failures
    (WeightFailure(condition='supermodular', row=1, good=1, gap=1),)
    """
    return WeightVerdict(tuple(_failures(_square(weights), triangular=False)))


def check_triangular_weights(weights: MatrixLike) -> WeightVerdict:
    """The paper's conditions 0 to 4 on Ŵ, under which it has a completion W."""
    return WeightVerdict(tuple(_failures(_square(weights), triangular=True)))


def complete_weights(weights: MatrixLike) -> Matrix:
    """The largest W that agrees with Ŵ on and above the diagonal and meets conditions 1 to 3.

    >>> complete_weights([[5, 4], [0, 2]])
    ((5, 4), (3, 2))
    """
    w = _square(weights)
    if failure := next(_failures(w, triangular=True), None):
        raise InputError(f"the weights have no completion: {_described(failure)}")
    return _completion(w)


def monotone_value(weights: MatrixLike, bundle: BundleLike) -> Exact:
    """The closed formula v({k_1 < ... < k_L}) = Σ w(i, k_i), for a W or a Ŵ that meets its conditions.

    >>> monotone_value([[5, 4], [0, 2]], [1, 2])
    7
    """
    w = _square(weights)
    as_full, as_triangular = (next(_failures(w, triangular=form), None) for form in (False, True))
    if as_full and as_triangular:
        raise InputError(
            f"the closed formula does not apply: as W, {_described(as_full)};"
            f" as Ŵ, {_described(as_triangular)}"
        )
    return exact(sum(w[row][good - 1] for row, good in enumerate(members(as_bundle(bundle, len(w))))))


def _square(weights: MatrixLike) -> Matrix:
    w = exact_matrix(weights, signed=True)
    if len(w) != len(w[0]):
        raise InputError(f"the weight matrix must be square, not {len(w)} by {len(w[0])}")
    return w


def _described(failure: WeightFailure) -> str:
    return (
        f"the {failure.condition} condition fails by {failure.gap} at row {failure.row}, good {failure.good}"
    )


def _failures(w: Matrix, *, triangular: bool) -> Iterator[WeightFailure]:
    return (
        WeightFailure(name, i + 1, k + 1, exact(gap)) for name, i, k, gap in _gaps(w, triangular) if gap > 0
    )


def _gaps(w: Matrix, triangular: bool) -> Iterator[tuple[str, int, int, Exact]]:
    """Each condition with its place, counted from 0, and the amount by which it fails if that is positive."""
    last = len(w) - 1
    for i, k in product(range(last + 1), repeat=2):
        if triangular and k < i:
            yield "triangular", i, k, max(w[i][k], -w[i][k])
        yield "nonnegative", i, k, -w[i][k]
        if i < last and (k == last or not triangular):
            yield "nonincreasing", i, k, w[i + 1][k] - w[i][k]
        if i < last and k < last and (i < k or not triangular):
            yield "supermodular", i, k, w[i][k + 1] + w[i + 1][k] - w[i + 1][k + 1] - w[i][k]
    if triangular:
        for k, entry in enumerate(_completion(w)[last][:last]):
            yield "extension", last, k, -entry


def _completion(w: Matrix) -> Matrix:
    """Fill in below the diagonal so that each 2×2 block that reaches there is exactly modular."""
    rows = [list(row) for row in w]
    for i in range(1, len(rows)):
        for k in reversed(range(i)):
            rows[i][k] = exact(rows[i][k + 1] + rows[i - 1][k] - rows[i - 1][k + 1])
    return tuple(map(tuple, rows))
