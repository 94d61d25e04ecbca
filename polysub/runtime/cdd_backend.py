"""The one module that imports cdd. Every call is in rational mode.

A polyhedron is given by ``rows`` (b, a…), each meaning b + a·x ≥ 0. The functions step around cddlib's
traps: an empty matrix loses its width, lines come mixed in with rays, and a cone's one point is left out.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, TypeAlias

import cdd

Point: TypeAlias = tuple[int | Fraction, ...]
Rows: TypeAlias = Sequence[Sequence[int | Fraction]]


@dataclass(frozen=True)
class Generators:
    """A polyhedron as conv(points) + cone(rays) + span(lines). Without lines, the points are its vertices."""

    points: list[Point]
    rays: list[Point]
    lines: list[Point]


def _inequalities(rows: Rows) -> Any:
    matrix = cdd.Matrix(rows, number_type="fraction")
    matrix.rep_type = cdd.RepType.INEQUALITY
    return matrix


def generators(rows: Rows, width: int) -> Generators:
    """The generators of a polyhedron in ``width`` dimensions. An empty polyhedron has no points.

    >>> generators([(0, 1, 0), (0, 0, 1)], 2).points
    [(0, 0)]
    """
    rows, origin = [row for row in rows if any(row)], (0,) * width
    if not rows:
        return Generators([origin], [], [tuple(int(m == n) for m in range(width)) for n in range(width)])
    output = cdd.Polyhedron(_inequalities(rows)).get_generators()
    linear, found = output.lin_set, Generators([], [], [])
    for index in range(output.row_size):
        is_point, *vector = output[index]
        (found.points if is_point else found.lines if index in linear else found.rays).append(tuple(vector))
    if not found.points and not any(row[0] for row in rows):
        found.points.append(origin)
    return found


def canonical(rows: Rows) -> tuple[list[Point], list[Point]]:
    """Independent equalities, and irredundant inequalities, that cut out the same polyhedron."""
    rows = [row for row in rows if any(row)]  # a zero row can crash cddlib here
    equalities: list[Point] = []
    inequalities: list[Point] = []
    if rows:
        matrix = _inequalities(rows)
        matrix.canonicalize()
        linear = matrix.lin_set
        for index in range(matrix.row_size):
            (equalities if index in linear else inequalities).append(matrix[index])
    return equalities, inequalities


def maximize(objective: Sequence[int | Fraction], rows: Rows) -> tuple[int | Fraction, list[int | Fraction]]:
    """The maximum of objective·x over a polyhedron, and a point that attains it.

    The program must be feasible and bounded, since cdd's evidence for any other outcome is incomplete.
    """
    matrix = _inequalities(rows)
    matrix.obj_type = cdd.LPObjType.MAX
    matrix.obj_func = (0, *objective)
    program = cdd.LinProg(matrix)
    program.solve()
    if program.status != cdd.LPStatusType.OPTIMAL:
        raise RuntimeError(f"cdd found no optimum (status {program.status})")
    return program.obj_value, list(program.primal_solution)
