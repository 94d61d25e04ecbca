"""A branch polyhedron of a system."""

import random
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from polysub.errors import InputError, shown, whole_number
from polysub.geometry.polyhedra import faces
from polysub.geometry.polyhedra.cases import Case, case_of
from polysub.geometry.polyhedra.conditions import describe, in_values
from polysub.geometry.polyhedra.cone import Cone, lineality
from polysub.geometry.polyhedra.faces import Face
from polysub.geometry.polyhedra.region import Region, Row
from polysub.geometry.polyhedra.span import Span, Vector
from polysub.geometry.polyhedra.tables import table_of, valuation_of
from polysub.geometry.systems import symmetry
from polysub.geometry.systems.relations import (
    MOST_GOODS,
    TIED,
    Form,
    constraints,
    evaluate,
    level_of,
    signature_of,
)
from polysub.geometry.systems.system import System
from polysub.valuations.display import html_table
from polysub.valuations.exact import listed

_MOST_DIGITS_SHOWN = 160


@dataclass(frozen=True, repr=False)
class Polyhedron:
    """The tables that lie in the closed branches named by a signature. ``system`` is None for S_K.

    For S_K and boxes they are also nondecreasing and submodular, which makes the polyhedron a pointed cone.
    Rows and rays have an entry per coordinate: for S_K by bit mask, with 0 for the empty bundle. Everything
    is computed on first use. A signature that no valuation has is refused then; only membership and the
    orbit do without that test. ``from_branches`` takes any choice of branches.

    >>> p = Polyhedron(3, "1")
    >>> p.dimension, len(p.facets), p.interior_point in p
    (6, 6, True)
    >>> (p & Polyhedron(3, "2")).dimension
    5
    """

    goods: int
    signature: str
    system: System | None = None

    def __post_init__(self) -> None:
        system = self.system
        if system is not None and (not isinstance(system, System) or system.goods != self.goods):
            raise InputError(f"expected a System on {shown(self.goods)} goods, not {shown(system)}")
        if system is None or system.kind == "substitutes":
            goods = whole_number(self.goods, "the number of goods of a polyhedron", 1, MOST_GOODS)
            object.__setattr__(self, "goods", goods)  # a NumPy integer would wrap around in the bit masks
            object.__setattr__(self, "system", None)
            level_of(goods, self.signature)
        if system is not None:
            system.check_signature(self.signature)

    @classmethod
    def from_branches(cls, goods: int | System, digits: str | Iterable[int]) -> "Polyhedron":
        """The polyhedron of any closed branches, a digit per relation, under its true signature.

        >>> p = Polyhedron.from_branches(4, "12312312")
        >>> p.signature, p.dimension
        ('00000000', 7)
        """
        if not isinstance(digits, str):
            given = map(str, listed(digits, "the branches"))
            digits = "".join(digit if len(digit) == 1 else f"[{digit}]" for digit in given)
        choice = cls(goods.goods, digits, goods) if isinstance(goods, System) else cls(goods, digits)
        return choice._around(Cone.of_signature(choice._system, digits))

    @property
    def through_level(self) -> int | None:
        """The last level of S3 that the signature covers."""
        return self._system.through_level

    @cached_property
    def dimension(self) -> int:
        """The dimension, by pycddlib."""
        return self._modulo_trivial.dimension + lineality(self._system).dimension

    @cached_property
    def equalities(self) -> tuple[Vector, ...]:
        """Independent rows a with a·v = 0 that cut out the linear span."""
        return tuple(map(self._row, self._equalities))

    @cached_property
    def facets(self) -> tuple[Vector, ...]:
        """One row a with a·v ≥ 0 for each facet."""
        return tuple(map(self._row, self._cone.facets))

    @cached_property
    def rays(self) -> tuple[Vector, ...]:
        """The extreme rays, modulo ``lines`` if there are any, as tables of coprime integers, in order."""
        return tuple(self._cone.extreme_rays)

    @property
    def lines(self) -> tuple[Vector, ...]:
        """A basis of the lineality space. There is none for S_K and boxes."""
        return () if self._system.pointed else tuple(lineality(self._system).basis)

    @property
    def f_vector(self) -> tuple[int, ...]:
        """How many faces have each dimension, from the rays to the polyhedron itself.

        >>> Polyhedron(3, "1").f_vector
        (6, 15, 20, 15, 6, 1)
        """
        return tuple(map(len, self._faces))

    def faces(self, dimension: int | None = None) -> tuple[Face, ...]:
        """The faces that ``f_vector`` counts, by dimension, or those of one dimension."""
        if dimension is not None:
            dimension = whole_number(dimension, "the dimension of a face", 0)
        found = []
        for own, masks in enumerate(self._faces, len(self.lines) + 1):
            for mask in masks if dimension in (None, own) else ():
                rays = faces.chosen(self.rays, mask)
                inside = [sum(column) for column in zip(*rays, strict=True)]
                found.append(Face(own, signature_of(inside, self._system.relations), rays))
        return tuple(found)

    @cached_property
    def conditions(self) -> tuple[str, ...]:
        """The equalities and the facets, for S_K in the paper's δ, θ and μ."""
        if self.system:
            return in_values(self.system, self.equalities, self.facets)
        return describe(self.goods, self.equalities, self.facets)

    @cached_property
    def case(self) -> Case | None:
        """The paper's name, for a maximal polyhedron of four goods; otherwise None."""
        if self.goods != 4 or self._system != System.substitutes(4) or TIED in self.signature:
            return None
        _ = self._modulo_trivial  # refuses a signature that no valuation has
        return case_of(self.signature)

    @cached_property
    def interior_point(self) -> Any:
        """An integer point in the relative interior: for S_K a ``Valuation``, and the like for the others."""
        return valuation_of(self._system, self._point(lambda: 1))

    def sample(self, seed: int = 0, *, spread: int = 100) -> Any:
        """A seeded ``interior_point``, built from weights from 1 to ``spread``.

        Up to scaling and ``lines``, every rational interior point can come out for some ``spread``. The
        distribution is not uniform.
        """
        source = random.Random(whole_number(seed, "the seed", 0))
        spread = whole_number(spread, "the spread", 1)
        return valuation_of(self._system, self._point(lambda: source.randint(1, spread)))

    def orbit(self) -> tuple["Polyhedron", ...]:
        """The distinct polyhedra that relabelling the goods gives, sorted by signature."""
        images = symmetry.orbit(self._system, self.signature)
        return tuple(Polyhedron(self.goods, each, self.system) for each in images)

    def intersection(self, other: "Polyhedron") -> "Polyhedron":
        """The common face of two polyhedra, which is never empty. Also written ``p & q``."""
        if not isinstance(other, Polyhedron) or self._system != other._system:
            raise InputError("only polyhedra with the same goods and levels can be intersected")
        return self._around(self._modulo_trivial.cut(*other._constraints))

    __and__ = intersection

    def cut(self, inequalities: Iterable[object] = (), equalities: Iterable[object] = ()) -> Region:
        """The part that meets your own rows.

        A row a, with an entry per coordinate, means a·v ≥ 0, or = 0 among ``equalities``. A pair (a, b) means
        a·v ≥ b. A row may also be a SymPy relation in ``symbols``.

        >>> Polyhedron(2, "").cut(equalities=[([0, 0, 0, 1], 1)]).vertices
        ((0, 0, 1, 1), (0, 1, 0, 1), (0, 1, 1, 1))
        """
        return self._region.cut(inequalities, equalities)

    @property
    def symbols(self) -> tuple[Any, ...]:
        """SymPy's symbols for the coordinates, such as v_13, without the empty bundle where it is worth 0."""
        return self._region.symbols

    def to_cdd(self) -> Any:
        """The equalities and facets as pycddlib's rational matrix: a constant, and then ``symbols``."""
        return self._region.to_cdd()

    def to_sympy(self) -> list[Any]:
        """The equalities and facets as SymPy's relations in ``symbols``."""
        return self._region.to_sympy()

    def __contains__(self, valuation: object) -> bool:
        system = self._system
        values = table_of(system, valuation)
        equalities, inequalities = constraints(system.relations, self.signature)
        return (
            not (system.pointed and values[0])
            and not any(evaluate(form, values) for form in (*equalities, *system.equations))
            and all(evaluate(form, values) >= 0 for form in (*inequalities, *system.shape))
        )

    def __repr__(self) -> str:
        system = f", system={self.system!r}" if self.system else ""
        return f"Polyhedron(goods={self.goods}, signature='{abridged(self.signature)}'{system})"

    def _repr_html_(self) -> str:
        title = f"{self.case or 'Polyhedron'} in {self._system.name}, of dimension {self.dimension}"
        rows = ([condition] for condition in self.conditions)
        return html_table([f"signature {abridged(self.signature)}"], rows, title, total=len(self.conditions))

    @cached_property
    def _system(self) -> System:
        return self.system or System.substitutes(self.goods, level_of(self.goods, self.signature))

    def _around(self, cone: Cone) -> "Polyhedron":
        return Polyhedron(self.goods, signature_of(cone.interior, self._system.relations), self.system)

    @cached_property
    def _constraints(self) -> tuple[list[Form], list[Form]]:
        _ = self._modulo_trivial  # refuses a signature that no valuation has
        return constraints(self._system.relations, self.signature)

    @cached_property
    def _modulo_trivial(self) -> Cone:
        """The cone as the search sees it: modulo the lineality space of the relations."""
        cone = Cone.of_signature(self._system, self.signature)
        if signature_of(cone.interior, self._system.relations) != self.signature:
            raise InputError(
                f"no valuation has the signature {self.signature}. For the polyhedron of this choice of"
                " branches, use Polyhedron.from_branches"
            )
        return cone

    @cached_property
    def _equalities(self) -> list[Form]:
        span, independent = Span.of(self._system, equations=False), []
        for form in (*self._system.equations, *self._constraints[0]):
            smaller = span.restricted([form])
            if smaller.dimension < span.dimension:
                independent.append(form)
            span = smaller
        return independent

    @cached_property
    def _span(self) -> Span:
        return Span.of(self._system).restricted(self._equalities)

    @cached_property
    def _cone(self) -> Cone:
        if not self._system.pointed:
            return self._modulo_trivial
        return Cone(self._span, (*self._modulo_trivial.facets, *self._system.shape))

    @cached_property
    def _faces(self) -> list[list[int]]:
        forms = self._cone.inequalities
        walls = {sum(1 << n for n, ray in enumerate(self.rays) if not evaluate(form, ray)) for form in forms}
        return list(faces.by_dimension(len(self.rays), faces.facets_of((1 << len(self.rays)) - 1, walls)))[
            ::-1
        ]

    @cached_property
    def _region(self) -> Region:
        return Region(
            self._system, tuple(map(Row, self.equalities)), tuple(map(Row, self.facets)), self._span
        )

    def _row(self, form: Form) -> Vector:
        row = [0] * len(self._system.points)
        for bundle, sign in zip(form, (1, 1, -1, -1), strict=True):
            row[bundle] += sign
        return (0, *row[1:]) if self._system.pointed else tuple(row)

    def _point(self, weight: Callable[[], int]) -> Sequence[int]:
        """Weigh the rays, then use the trivial directions to leave each least slack equal to a weight."""
        system = self._system
        sizes = list(map(sum, system.points))
        values = [weight() if system.pointed and size > (system.through_level or 0) else 0 for size in sizes]
        for ray in sorted(self._modulo_trivial.rays):
            factor = weight()
            values = [value + factor * entry for value, entry in zip(values, ray, strict=True)]
        if not system.pointed:
            return values
        rises, bends = system.shape[: self.goods], system.shape[self.goods :]
        for level in range(2, sizes[-1] + 1):
            drop = weight() - min(evaluate(form, values) for form in bends if sizes[form[2]] == level)
            values = [value - int(drop) * (size == level) for size, value in zip(sizes, values, strict=True)]
        for good, form in enumerate(rises):
            rise = weight() - evaluate(form, values)
            values = [value + int(rise) * x[good] for x, value in zip(system.points, values, strict=True)]
        return values


def abridged(signature: str) -> str:
    """A signature that fits on two lines."""
    return signature if len(signature) <= _MOST_DIGITS_SHOWN else signature[:_MOST_DIGITS_SHOWN] + "..."
