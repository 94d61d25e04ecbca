"""The solutions of a growing system of equalities, by sparse exact elimination."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, TypeAlias

from polysub.geometry.systems.relations import Form
from polysub.geometry.systems.system import System
from polysub.valuations.exact import Exact, ratio

Vector: TypeAlias = tuple[int, ...]
_Sparse: TypeAlias = dict[int, Exact]


def primitive(vector: Sequence[Exact]) -> Vector:
    """The positive multiple of a vector whose entries are coprime integers."""
    integers: Sequence[Any] = vector
    if Fraction in set(map(type, vector)):
        scale = math.lcm(*[entry.denominator for entry in vector])
        integers = [entry.numerator * (scale // entry.denominator) for entry in vector]
    common = math.gcd(*integers)
    return tuple(integers if common <= 1 else [entry // common for entry in integers])


@dataclass(frozen=True)
class Span:
    """A linear space of tables: each bundle's value as a combination of those of the ``free`` bundles."""

    free: tuple[int, ...]
    combinations: tuple[_Sparse, ...]
    _order: dict[int, int] = field(compare=False)  # of the bundles, by size and then by index

    @classmethod
    def of(cls, system: System, bundles: Iterable[int] | None = None, *, equations: bool = True) -> "Span":
        """The tables that meet a system's equations, and vanish outside ``bundles`` if those are given."""
        width = len(system.points)
        chosen = range(system.pointed, width) if bundles is None else bundles
        order = {b: n for n, b in enumerate(sorted(chosen, key=lambda b: (sum(system.points[b]), b)))}
        span = cls(tuple(order), tuple({b: 1} if b in order else {} for b in range(width)), order)
        return span.restricted(system.equations if equations else ())

    @property
    def dimension(self) -> int:
        return len(self.free)

    def restricted(self, equalities: Iterable[Form]) -> "Span":
        """The subspace on which every one of the forms is 0."""
        span = self
        for form in equalities:
            if row := span._reduced(form):
                span = span._eliminated(row)
        return span

    def coordinates(self, form: Form) -> Vector:
        """A positive multiple of a form, written over the free bundles."""
        row = self._reduced(form)
        return primitive([row.get(bundle, 0) for bundle in self.free])

    def table(self, coordinates: Sequence[Exact]) -> Vector:
        """The primitive table whose free bundles have values in proportion to ``coordinates``."""
        value = dict(zip(self.free, primitive(coordinates), strict=True))
        return primitive([sum([value[b] * c for b, c in each.items()]) for each in self.combinations])

    @property
    def basis(self) -> list[Vector]:
        """For each free bundle, the primitive table in which the other free bundles are worth 0."""
        return [primitive([each.get(bundle, 0) for each in self.combinations]) for bundle in self.free]

    def _reduced(self, form: Form) -> _Sparse:
        row: _Sparse = {}
        for bundle, sign in zip(form, (1, 1, -1, -1), strict=True):
            _add(row, self.combinations[bundle], sign)
        return row

    def _eliminated(self, row: _Sparse) -> "Span":
        # Solving for the largest bundle keeps the combinations short: few others depend on it yet.
        pivot = max(row, key=self._order.__getitem__)
        combinations = list(self.combinations)
        for bundle, combination in enumerate(combinations):
            if pivot in combination:
                factor = Fraction(-combination[pivot], row[pivot])
                combinations[bundle] = dict(combination)
                _add(combinations[bundle], row, ratio(factor.numerator, factor.denominator))
        return Span(
            tuple(bundle for bundle in self.free if bundle != pivot), tuple(combinations), self._order
        )


def _add(row: _Sparse, other: _Sparse, factor: Exact) -> None:
    for bundle, coefficient in other.items():
        if total := row.get(bundle, 0) + factor * coefficient:
            row[bundle] = total
        else:
            del row[bundle]
