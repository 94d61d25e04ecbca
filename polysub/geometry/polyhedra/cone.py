"""An exact cone of tables: equalities are eliminated first, and pycddlib does the rest."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property, lru_cache

from polysub.geometry.polyhedra import backend
from polysub.geometry.polyhedra.span import Span, Vector
from polysub.geometry.systems.relations import TIED, Form, constraints, evaluate
from polysub.geometry.systems.system import System


@lru_cache(maxsize=64)
def lineality(system: System) -> Span:
    """The tables that tie every relation. Adding one changes no signature."""
    return Span.of(system).restricted(constraints(system.relations, TIED * len(system.relations))[0])


@lru_cache(maxsize=64)
def free_coordinates(system: System) -> tuple[int, ...]:
    """The coordinates of the search, which uses up the lineality space by setting all others to 0.

    For S_K the others are the single goods and {1,2}, {1,2,3}, …, {1,…,K}.
    """
    fixed = set(lineality(system).free)
    return tuple(n for n in range(system.pointed, len(system.points)) if n not in fixed)


@lru_cache(maxsize=64)
def quotient(system: System) -> Span:
    """The space in which the search runs."""
    return Span.of(system, free_coordinates(system))


@dataclass(frozen=True)
class Cone:
    """The tables in ``span`` on which every one of ``inequalities`` is ≥ 0."""

    span: Span
    inequalities: tuple[Form, ...] = ()

    @classmethod
    def of_signature(cls, system: System, signature: str) -> "Cone":
        """The closed cone of a signature, or of its start, modulo the system's lineality space."""
        return cls(quotient(system)).cut(*constraints(system.relations, signature))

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
    def extreme_rays(self) -> list[Vector]:
        """``rays`` in order, each once, since cddlib does not promise a minimal list."""
        forms = list(self._rows.values())
        slack = {ray: sum(1 << n for n, form in enumerate(forms) if evaluate(form, ray)) for ray in self.rays}
        # A ray is extreme if no other is tight wherever it is.
        return [ray for ray in sorted(slack) if sum(not other & ~slack[ray] for other in slack.values()) == 1]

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
