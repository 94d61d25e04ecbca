"""The one module that imports cdd, as pycddlib 2 or 3. Every call is in rational mode.

A polyhedron is given by ``rows`` (b, a…), each meaning b + a·x ≥ 0. The functions step around cddlib's
traps: an empty matrix loses its width, lines come mixed in with rays, and a cone's one point is left out.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, TypeAlias

import cdd

# pycddlib 3 has functions in ``cdd.gmp`` where 2 has classes that take a number type.
_CLASSES = hasattr(cdd, "NumberTypeable")
if not _CLASSES:
    import cdd.gmp

Point: TypeAlias = tuple[int | Fraction, ...]
Rows: TypeAlias = Sequence[Sequence[int | Fraction]]


@dataclass(frozen=True)
class Generators:
    """A polyhedron as conv(points) + cone(rays) + span(lines). Without lines, the points are its vertices."""

    points: list[Point]
    rays: list[Point]
    lines: list[Point]


def matrix(rows: Rows, equalities: Rows = ()) -> Any:
    """The installed pycddlib's rational matrix of some inequalities, followed by some equalities."""
    every = [*rows, *equalities]
    made = cdd.Matrix(every, number_type="fraction") if _CLASSES else cdd.gmp.matrix_from_array(every)
    made.rep_type = cdd.RepType.INEQUALITY
    made.lin_set = frozenset(range(len(rows), len(every)))
    return made


def _rows(held: Any) -> list[Point]:
    return [held[n] for n in range(held.row_size)] if _CLASSES else list(map(_plain, held.array))


def _plain(numbers: Iterable[int | Fraction]) -> Point:
    """Whole numbers as ``int``, as pycddlib 2 gives them."""
    return tuple(each.numerator if each.denominator == 1 else each for each in numbers)


def generators(rows: Rows, width: int) -> Generators:
    """The generators of a polyhedron in ``width`` dimensions. An empty polyhedron has no points.

    >>> generators([(0, 1, 0), (0, 0, 1)], 2).points
    [(0, 0)]
    """
    rows, origin = [row for row in rows if any(row)], (0,) * width
    if not rows:
        return Generators([origin], [], [tuple(int(m == n) for m in range(width)) for n in range(width)])
    if _CLASSES:
        output = cdd.Polyhedron(matrix(rows)).get_generators()
    else:
        output = cdd.gmp.copy_generators(cdd.gmp.polyhedron_from_matrix(matrix(rows)))
    linear, found = output.lin_set, Generators([], [], [])
    for index, (is_point, *vector) in enumerate(_rows(output)):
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
        reduced = matrix(rows)
        (cdd.Matrix.canonicalize if _CLASSES else cdd.gmp.matrix_canonicalize)(reduced)
        linear = reduced.lin_set
        for index, row in enumerate(_rows(reduced)):
            (equalities if index in linear else inequalities).append(row)
    return equalities, inequalities


def maximize(objective: Sequence[int | Fraction], rows: Rows) -> tuple[int | Fraction, list[int | Fraction]]:
    """The maximum of objective·x over a polyhedron, and a point that attains it.

    The program must be feasible and bounded, since cdd's evidence for any other outcome is incomplete.
    """
    posed = matrix(rows)
    posed.obj_type = cdd.LPObjType.MAX
    posed.obj_func = (0, *objective)
    program = (cdd.LinProg if _CLASSES else cdd.gmp.linprog_from_matrix)(posed)
    (cdd.LinProg.solve if _CLASSES else cdd.gmp.linprog_solve)(program)
    if program.status != cdd.LPStatusType.OPTIMAL:
        raise RuntimeError(f"cdd found no optimum (status {program.status})")
    value, *point = _plain([program.obj_value, *program.primal_solution])
    return value, point
