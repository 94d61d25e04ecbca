"""The one module that imports cdd. Every call is in rational mode.

A cone is given by ``rows`` a, each meaning a·x ≥ 0. The functions step around cddlib's traps: an empty
matrix loses its width, a zero row can crash canonicalisation, and lines come mixed in with rays.
"""

from collections.abc import Sequence
from typing import Any

import cdd

from polysub.geometry.polyhedra.span import Vector, primitive
from polysub.valuations.exact import Exact


def _inequalities(rows: Sequence[Sequence[Exact]]) -> Any:
    matrix = cdd.Matrix([(0, *row) for row in rows], number_type="fraction")  # cdd's [b, a] is b + a·x ≥ 0
    matrix.rep_type = cdd.RepType.INEQUALITY
    return matrix


def generators(rows: Sequence[Sequence[Exact]], width: int) -> tuple[list[Vector], list[Vector]]:
    """The lines and the rays that generate a cone, as primitive integer vectors."""
    rows = [row for row in rows if any(row)]
    if not rows:
        return [tuple(int(m == n) for m in range(width)) for n in range(width)], []
    output = cdd.Polyhedron(_inequalities(rows)).get_generators()
    linear = output.lin_set
    lines: list[Vector] = []
    rays: list[Vector] = []
    for index in range(output.row_size):
        is_point, *vector = output[index]
        if not is_point:  # the one point that cdd ever lists for a cone is the origin
            (lines if index in linear else rays).append(primitive(vector))
    return lines, rays


def dimension(rows: Sequence[Sequence[Exact]], width: int) -> int:
    """The dimension of a cone: its width, less the independent equalities that its rows imply."""
    rows = [row for row in rows if any(row)]
    if not rows:
        return width
    matrix = _inequalities(rows)
    matrix.canonicalize()
    return width - len(matrix.lin_set)


def irredundant(rows: Sequence[Vector]) -> list[int]:
    """For a full-dimensional cone with primitive rows, the index of the first row on each facet."""
    first: dict[Vector, int] = {}
    for index, row in enumerate(rows):
        if any(row):
            first.setdefault(row, index)
    if not first:
        return []
    matrix = _inequalities(list(first))
    matrix.canonicalize()
    return sorted(first[primitive(matrix[index][1:])] for index in range(matrix.row_size))


def maximize(objective: Sequence[Exact], rows: Sequence[Sequence[Exact]]) -> tuple[Exact, list[Exact]]:
    """The maximum of objective·x, and a point that attains it, over rows (b, a…) meaning b + a·x ≥ 0.

    The program must be feasible and bounded, since cdd's evidence for any other outcome is incomplete.
    """
    matrix = cdd.Matrix(rows, number_type="fraction")
    matrix.obj_type = cdd.LPObjType.MAX
    matrix.obj_func = (0, *objective)
    program = cdd.LinProg(matrix)
    program.solve()
    if program.status != cdd.LPStatusType.OPTIMAL:
        raise RuntimeError(f"cdd found no optimum (status {program.status})")
    return program.obj_value, list(program.primal_solution)


def nonnegative_solution(columns: Sequence[Vector], target: Vector) -> list[Exact]:
    """Factors λ ≥ 0 of least sum with Σ λ·column = ``target``. Some must exist."""
    count = len(columns)
    equations = [(-entry, *row) for entry, *row in zip(target, *columns, strict=True)]
    signs = [(0, *(int(m == n) for m in range(count))) for n in range(count)]
    return maximize([-1] * count, [*signs, *equations, *([-a for a in row] for row in equations)])[1]
