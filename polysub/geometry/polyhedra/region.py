"""A polyhedron cut by a caller's own rows, and the way from rows to pycddlib and SymPy."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from numbers import Number
from operator import mul
from typing import Any, NamedTuple, TypeAlias

from polysub.errors import InputError, shown
from polysub.geometry.polyhedra.span import Span, Vector, primitive
from polysub.geometry.polyhedra.tables import table_of, vector_of
from polysub.geometry.systems.system import System
from polysub.runtime import cdd_backend
from polysub.valuations.exact import Exact, exact
from polysub.verify.verifier import rank

Point: TypeAlias = tuple[Exact, ...]


class Row(NamedTuple):
    """The condition coefficients·v ≥ bound, or = bound."""

    coefficients: Point
    bound: Exact = 0

    def slack(self, table: Iterable[Exact]) -> Exact:
        return sum(map(mul, self.coefficients, table), -self.bound)


@dataclass(frozen=True, repr=False)
class Region:
    """The tables that meet some rows, from ``Polyhedron.cut``. It may be empty, and need not be a cone.

    It is the convex hull of ``vertices``, plus the cone of ``rays``, plus the span of ``lines``. If there are
    lines, each of ``vertices`` is one point of a smallest face.
    """

    system: System
    equalities: tuple[Row, ...]
    inequalities: tuple[Row, ...]
    _span: Span  # a space that holds it, so that pycddlib works in fewer dimensions

    @property
    def vertices(self) -> tuple[Point, ...]:
        return self._generators[0]

    @property
    def rays(self) -> tuple[Vector, ...]:
        return tuple(map(primitive, self._generators[1]))

    @property
    def lines(self) -> tuple[Vector, ...]:
        return tuple(map(primitive, self._generators[2]))

    @cached_property
    def dimension(self) -> int:
        """The dimension, which is −1 if the region is empty."""
        if not self.vertices:
            return -1
        lifted = [*((1, *point) for point in self.vertices), *((0, *ray) for ray in self.rays + self.lines)]
        return rank({n: x for n, x in enumerate(primitive(each)) if x} for each in lifted) - 1

    @property
    def symbols(self) -> tuple[Any, ...]:
        """SymPy's symbols for the coordinates, such as v_13, without the empty bundle where it is worth 0."""
        from sympy import Symbol

        prefix = "v_" * (self.system.kind != "coordinates")
        return tuple(Symbol(prefix + label) for label in self.system.labels[self.system.pointed :])

    def cut(self, inequalities: Iterable[object] = (), equalities: Iterable[object] = ()) -> "Region":
        """The part that also meets these rows. See ``Polyhedron.cut``."""
        rows = {False: list(self.inequalities), True: list(self.equalities)}
        for equal, given in ((False, inequalities), (True, equalities)):
            what = "equalit" if equal else "inequalit"
            if isinstance(given, str) or not isinstance(given, Iterable):
                raise InputError(f"the {what}ies must be a list of rows, not {shown(given)}")
            for n, each in enumerate(given, 1):
                row, stated = self._row(each, f"{what}y {n}")
                if equal and stated is False:
                    raise InputError(f"equality {n} is an inequality: {shown(each)}")
                rows[equal or bool(stated)].append(row)
        return Region(self.system, tuple(rows[True]), tuple(rows[False]), self._span)

    def to_cdd(self) -> Any:
        """pycddlib's rational matrix, with a column for the constant and then one for each of ``symbols``."""
        start = self.system.pointed
        equalities, inequalities = (
            [(-row.bound, *row.coefficients[start:]) for row in rows]
            for rows in (self.equalities, self.inequalities)
        )
        if not equalities + inequalities:  # an empty matrix would lose its width
            inequalities = [(0,) * (len(self.system.points) + 1 - start)]
        return cdd_backend.matrix(inequalities, equalities)

    def to_sympy(self) -> list[Any]:
        """The equalities and then the inequalities, as SymPy's relations in ``symbols``."""
        from sympy import Add, Eq, Ge

        symbols, start = self.symbols, self.system.pointed

        def sides(row: Row) -> list[Any]:
            terms = list(zip(row.coefficients[start:], symbols, strict=True))
            return [
                Add(*(c * x for c, x in terms if c > 0)),
                Add(*(-c * x for c, x in terms if c < 0)) + row.bound,
            ]

        return [
            *(Eq(*sides(row)) for row in self.equalities),
            *(Ge(*sides(row)) for row in self.inequalities),
        ]

    def __contains__(self, valuation: object) -> bool:
        table = table_of(self.system, valuation)
        return (
            not (self.system.pointed and table[0])
            and not any(row.slack(table) for row in self.equalities)
            and all(row.slack(table) >= 0 for row in self.inequalities)
        )

    def __repr__(self) -> str:
        counts = f"{len(self.equalities)} equalities and {len(self.inequalities)} inequalities"
        return f"<Region of {self.system.name}: {counts}>"

    @cached_property
    def _generators(self) -> tuple[tuple[Point, ...], ...]:
        basis = self._span.basis
        rows = [
            (-bound, *(Row(a).slack(b) for b in basis)) for a, bound in self.equalities + self.inequalities
        ]
        reverses = [[-x for x in row] for row in rows[: len(self.equalities)]]
        found = cdd_backend.generators([*rows, *reverses], len(basis))
        columns = [[vector[n] for vector in basis] for n in range(len(self.system.points))]
        return tuple(
            tuple(
                sorted({tuple(exact(Row(each).slack(c)) for c in columns) for each in part if found.points})
            )
            for part in (found.points, found.rays, found.lines)
        )

    def _row(self, given: Any, place: str) -> tuple[Row, bool | None]:
        """A caller's row, and whether it says of itself that it is an equality."""
        if getattr(given, "is_Relational", False):
            return self._from_sympy(given, place)
        pair = isinstance(given, tuple | list) and len(given) == 2 and not isinstance(given[0], str | Number)
        row, bound = given if pair else (given, 0)
        return Row(tuple(vector_of(self.system, row, place)), exact(bound)), None

    def _from_sympy(self, relation: Any, place: str) -> tuple[Row, bool]:
        if relation.rel_op not in (">=", "<=", "=="):
            raise InputError(f"{place} has {relation.rel_op}, but a polyhedron is closed: use >=, <= or Eq")
        sign = -1 if relation.rel_op == "<=" else 1
        number = {symbol.name: n for n, symbol in enumerate(self.symbols, self.system.pointed)}
        coefficients: list[Exact] = [0] * len(self.system.points)
        bound: Exact = 0
        for term, factor in (relation.lhs - relation.rhs).expand().as_coefficients_dict().items():
            if not factor.is_Rational:
                raise InputError(f"{place} has the inexact number {factor}: write it as a Rational")
            if term == 1:
                bound = -sign * exact(factor)
            elif term.is_Symbol and term.name in number:
                coefficients[number[term.name]] += sign * exact(factor)
            else:
                raise InputError(f"{place} has {shown(term)}, and must be linear in the polyhedron's symbols")
        return Row(tuple(coefficients), bound), relation.rel_op == "=="
