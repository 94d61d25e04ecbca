"""The revised simplex method in fractions, for a program with too many columns to write down."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Generic, TypeVar

from polysub.valuations.exact import Exact

Label = TypeVar("Label")


class Simplex(Generic[Label]):
    """Maximise c·y subject to My ≤ 1 and y ≥ 0, where the caller supplies the columns one at a time.

    ``prices`` is the dual solution, and is never negative between calls. The program is solved when no
    column has c > prices·column. The lexicographic rule rules out cycling, whichever columns enter.
    """

    def __init__(self, rows: int) -> None:
        self.prices = [Fraction(0)] * rows
        self._basis: list[Label | None] = [None] * rows  # None is a slack
        # Each row is a basic variable's value, followed by its row of the inverse of the basis.
        self._rows = [[Fraction(n in (0, row + 1)) for n in range(rows + 1)] for row in range(rows)]

    def enter(self, label: Label, column: Sequence[int], value: Exact) -> dict[Label, Fraction] | None:
        """Bring in a column with value > prices·column. Return a ray if the program proves unbounded."""
        ray = self._pivot(label, column, value)
        while ray is None and min(self.prices) < 0:
            slack = self.prices.index(min(self.prices))
            ray = self._pivot(None, [int(row == slack) for row in range(len(column))], 0)
        return ray

    def _pivot(
        self, label: Label | None, column: Sequence[int], value: Exact
    ) -> dict[Label, Fraction] | None:
        rows = self._rows
        rates = [_dot(row[1:], column) for row in rows]
        blocking = [n for n, rate in enumerate(rates) if rate > 0]
        if not blocking:
            steps = [(label, Fraction(1)), *zip(self._basis, (-rate for rate in rates), strict=True)]
            return {name: step for name, step in steps if name is not None and step}
        leaving = min(blocking, key=lambda n: [entry / rates[n] for entry in rows[n]])
        pivot = [entry / rates[leaving] for entry in rows[leaving]]
        for n, rate in enumerate(rates):
            if rate:
                rows[n] = [entry - rate * other for entry, other in zip(rows[n], pivot, strict=True)]
        rows[leaving], self._basis[leaving] = pivot, label
        gain = value - _dot(self.prices, column)
        self.prices = [price + gain * entry for price, entry in zip(self.prices, pivot[1:], strict=True)]
        return None


def _dot(row: Sequence[Fraction], column: Sequence[int]) -> Fraction:
    return sum((entry * factor for entry, factor in zip(row, column, strict=True) if factor), Fraction(0))
