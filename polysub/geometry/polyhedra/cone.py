"""An exact cone of tables: equalities are eliminated first, and pycddlib does the rest."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from polysub.geometry.polyhedra import backend
from polysub.geometry.polyhedra.span import Span, Vector
from polysub.geometry.systems.relations import Form, constraints, free_bundles


@dataclass(frozen=True)
class Cone:
    """The tables in ``span`` on which every one of ``inequalities`` is ≥ 0."""

    span: Span
    inequalities: tuple[Form, ...] = ()

    @classmethod
    def of_signature(cls, goods: int, level: int, signature: str) -> "Cone":
        """The closed cone of a signature, in the coordinates of the search through ``level``."""
        return cls(Span.of(goods, free_bundles(goods, level))).cut(*constraints(goods, signature))

    def cut(self, equalities: Iterable[Form], inequalities: Iterable[Form]) -> "Cone":
        """The part of the cone that satisfies further constraints."""
        kept = (*self._rows.values(), *inequalities)
        return Cone(self.span.restricted(equalities), kept)

    @cached_property
    def _rows(self) -> dict[Vector, Form]:
        """One form for each distinct row, the first that gives it."""
        rows: dict[Vector, Form] = {}
        for form in self.inequalities:
            rows.setdefault(self.span.coordinates(form), form)
        return rows

    @cached_property
    def _generators(self) -> tuple[list[Vector], list[Vector]]:
        return backend.generators(list(self._rows), self.span.dimension)

    @cached_property
    def lines(self) -> list[Vector]:
        """A basis of the largest linear space inside the cone."""
        return [self.span.table(line) for line in self._generators[0]]

    @cached_property
    def rays(self) -> list[Vector]:
        """Tables that generate the cone together with ``lines``."""
        return [self.span.table(ray) for ray in self._generators[1]]

    @cached_property
    def interior(self) -> list[int]:
        """A table in the relative interior."""
        return [sum(column) for column in zip((0,) * len(self.span.combinations), *self.rays, strict=True)]

    @property
    def dimension(self) -> int:
        return backend.dimension(list(self._rows), self.span.dimension)

    @property
    def facets(self) -> list[Form]:
        """One of ``inequalities`` for each facet. The cone must have the dimension of ``span``."""
        forms = list(self._rows.values())
        return [forms[index] for index in backend.irredundant(list(self._rows))]
