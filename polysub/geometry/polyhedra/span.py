"""The solutions of a growing system of equalities, by sparse exact elimination."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, TypeAlias

from polysub.geometry.systems.relations import Form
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

    @classmethod
    def of(cls, goods: int, bundles: Iterable[int]) -> "Span":
        """All tables that vanish outside ``bundles``."""
        chosen = set(bundles)
        free = tuple(sorted(chosen, key=lambda bundle: (bundle.bit_count(), bundle)))
        return cls(free, tuple({b: 1} if b in chosen else {} for b in range(1 << goods)))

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

    def _reduced(self, form: Form) -> _Sparse:
        row: _Sparse = {}
        for bundle, sign in zip(form, (1, 1, -1, -1), strict=True):
            _add(row, self.combinations[bundle], sign)
        return row

    def _eliminated(self, row: _Sparse) -> "Span":
        # Solving for the largest bundle keeps the combinations short: few others depend on it yet.
        pivot = max(row, key=lambda bundle: (bundle.bit_count(), bundle))
        combinations = list(self.combinations)
        for bundle, combination in enumerate(combinations):
            if pivot in combination:
                factor = Fraction(-combination[pivot], row[pivot])
                combinations[bundle] = dict(combination)
                _add(combinations[bundle], row, ratio(factor.numerator, factor.denominator))
        return Span(tuple(bundle for bundle in self.free if bundle != pivot), tuple(combinations))


def _add(row: _Sparse, other: _Sparse, factor: Exact) -> None:
    for bundle, coefficient in other.items():
        if total := row.get(bundle, 0) + factor * coefficient:
            row[bundle] = total
        else:
            del row[bundle]
