"""What cdd computes for a cone, which is given by ``rows`` a, each meaning a·x ≥ 0."""

from collections.abc import Sequence

from polysub.geometry.polyhedra.span import Vector, primitive
from polysub.runtime import cdd_backend
from polysub.runtime.cdd_backend import maximize as maximize
from polysub.valuations.exact import Exact


def generators(rows: Sequence[Sequence[Exact]], width: int) -> tuple[list[Vector], list[Vector]]:
    """The lines and the rays that generate a cone, as primitive integer vectors."""
    found = cdd_backend.generators([(0, *row) for row in rows], width)
    return list(map(primitive, found.lines)), list(map(primitive, found.rays))


def dimension(rows: Sequence[Sequence[Exact]], width: int) -> int:
    """The dimension of a cone: its width, less the independent equalities that its rows imply."""
    return width - len(cdd_backend.canonical([(0, *row) for row in rows])[0])


def irredundant(rows: Sequence[Vector]) -> list[int]:
    """For a full-dimensional cone with primitive rows, the index of the first row on each facet."""
    first: dict[Vector, int] = {}
    for index, row in enumerate(rows):
        first.setdefault(row, index)
    facets = cdd_backend.canonical([(0, *row) for row in first])[1]
    return sorted(first[primitive(facet[1:])] for facet in facets)


def nonnegative_solution(columns: Sequence[Vector], target: Vector) -> list[Exact]:
    """Factors λ ≥ 0 of least sum with Σ λ·column = ``target``. Some must exist."""
    count = len(columns)
    equations = [(-entry, *row) for entry, *row in zip(target, *columns, strict=True)]
    signs = [(0, *(int(m == n) for m in range(count))) for n in range(count)]
    return maximize([-1] * count, [*signs, *equations, *([-a for a in row] for row in equations)])[1]
