"""A branch polyhedron in valuation space, with monotonicity and submodularity."""

import random
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

from polysub.errors import InputError, whole_number
from polysub.geometry.polyhedra import symmetry
from polysub.geometry.polyhedra.cases import Case, case_of
from polysub.geometry.polyhedra.conditions import describe
from polysub.geometry.polyhedra.cone import Cone
from polysub.geometry.polyhedra.span import Span, Vector
from polysub.geometry.systems.relations import (
    MOST_GOODS,
    TIED,
    Form,
    constraints,
    evaluate,
    level_of,
    omitted_dimensions,
    signature_of,
    triples,
)
from polysub.valuations import Valuation
from polysub.valuations.bundles import members
from polysub.valuations.valuation import Buyer, as_valuation


@dataclass(frozen=True)
class Polyhedron:
    """The nondecreasing submodular valuations that lie in the closed branches named by a signature.

    It is a pointed cone. Rows and rays have 2^K entries, indexed by bit mask, and the entry for the empty
    bundle is always 0. Everything is computed on first use. A signature that no valuation has is refused
    then; only membership and the orbit do without that test.

    >>> p = Polyhedron(3, "1")
    >>> p.dimension, len(p.facets), p.interior_point in p
    (6, 6, True)
    >>> (p & Polyhedron(3, "2")).dimension
    5
    """

    goods: int
    signature: str

    def __post_init__(self) -> None:
        goods = whole_number(self.goods, "the number of goods of a polyhedron", 1, MOST_GOODS)
        object.__setattr__(self, "goods", goods)  # a NumPy integer would wrap around in the bit masks
        level_of(goods, self.signature)

    @property
    def through_level(self) -> int:
        """The last level of S3 that the signature covers."""
        return level_of(self.goods, self.signature)

    @cached_property
    def dimension(self) -> int:
        """The dimension, by pycddlib."""
        return self._modulo_trivial.dimension + omitted_dimensions(self.goods, self.through_level)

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
        """The extreme rays, as tables of coprime integers, in order."""
        rays, forms = set(self._cone.rays), self._cone.inequalities
        slack = {ray: sum(1 << n for n, form in enumerate(forms) if evaluate(form, ray)) for ray in rays}
        # cddlib does not promise a minimal list. A ray is extreme if no other is tight wherever it is.
        return tuple(
            ray for ray in sorted(rays) if sum(not other & ~slack[ray] for other in slack.values()) == 1
        )

    @cached_property
    def conditions(self) -> tuple[str, ...]:
        """The equalities and the facets, written in the paper's δ, θ and μ."""
        return describe(self.goods, self.equalities, self.facets)

    @cached_property
    def case(self) -> Case | None:
        """The paper's name, for a maximal polyhedron of four goods; otherwise None."""
        if (self.goods, self.through_level) != (4, 3) or TIED in self.signature:
            return None
        _ = self._modulo_trivial  # refuses a signature that no valuation has
        return case_of(self.signature)

    @cached_property
    def interior_point(self) -> Valuation:
        """An integer valuation in the relative interior."""
        return self._point(lambda: 1)

    def sample(self, seed: int = 0, *, spread: int = 100) -> Valuation:
        """A seeded integer valuation in the relative interior, built from weights from 1 to ``spread``.

        Up to scaling, every rational interior point can come out for some ``spread``. The distribution is
        not uniform.
        """
        source = random.Random(whole_number(seed, "the seed", 0))
        spread = whole_number(spread, "the spread", 1)
        return self._point(lambda: source.randint(1, spread))

    def orbit(self) -> tuple["Polyhedron", ...]:
        """The distinct polyhedra that relabelling the goods gives, sorted by signature."""
        return tuple(Polyhedron(self.goods, each) for each in symmetry.orbit(self.goods, self.signature))

    def intersection(self, other: "Polyhedron") -> "Polyhedron":
        """The common face of two polyhedra, which is never empty. Also written ``p & q``."""
        if not isinstance(other, Polyhedron) or (self.goods, self.through_level) != (
            other.goods,
            other.through_level,
        ):
            raise InputError("only polyhedra with the same goods and levels can be intersected")
        common = self._modulo_trivial.cut(*other._constraints)
        return Polyhedron(self.goods, signature_of(common.interior, triples(self.goods, self.through_level)))

    __and__ = intersection

    def __contains__(self, valuation: object) -> bool:
        if not isinstance(valuation, Buyer) or valuation.goods != self.goods:
            raise InputError(f"membership is a question about a Valuation of {self.goods} goods")
        values = as_valuation(valuation).values[:]
        equalities, inequalities = constraints(self.goods, self.signature)
        return not any(evaluate(form, values) for form in equalities) and all(
            evaluate(form, values) >= 0 for form in inequalities + _shape_forms(self.goods)
        )

    @cached_property
    def _constraints(self) -> tuple[list[Form], list[Form]]:
        _ = self._modulo_trivial  # refuses a signature that no valuation has
        return constraints(self.goods, self.signature)

    @cached_property
    def _modulo_trivial(self) -> Cone:
        """The cone as the search sees it: modulo the trivial directions, and blind to higher levels."""
        cone = Cone.of_signature(self.goods, self.through_level, self.signature)
        if signature_of(cone.interior, triples(self.goods, self.through_level)) != self.signature:
            raise InputError(f"no valuation has the signature {self.signature}")
        return cone

    @cached_property
    def _equalities(self) -> list[Form]:
        span, independent = Span.of(self.goods, range(1, 1 << self.goods)), []
        for form in self._constraints[0]:
            smaller = span.restricted([form])
            if smaller.dimension < span.dimension:
                independent.append(form)
            span = smaller
        return independent

    @cached_property
    def _cone(self) -> Cone:
        span = Span.of(self.goods, range(1, 1 << self.goods)).restricted(self._equalities)
        return Cone(span, (*self._modulo_trivial.facets, *_shape_forms(self.goods)))

    def _row(self, form: Form) -> Vector:
        row = [0] * (1 << self.goods)
        for bundle, sign in zip(form, (1, 1, -1, -1), strict=True):
            row[bundle] += sign
        return (0, *row[1:])

    def _point(self, weight: Callable[[], int]) -> Valuation:
        """Weigh the rays, then use the trivial directions to leave each least slack equal to a weight."""
        goods = self.goods
        values = [weight() if b.bit_count() > self.through_level else 0 for b in range(1 << goods)]
        for ray in sorted(self._modulo_trivial.rays):
            factor = weight()
            values = [value + factor * entry for value, entry in zip(values, ray, strict=True)]
        for size in range(2, goods + 1):
            forms = [form for form in _shape_forms(goods)[goods:] if form[2].bit_count() == size]
            drop = weight() - min(evaluate(form, values) for form in forms)
            values = [value - int(drop) * (b.bit_count() == size) for b, value in enumerate(values)]
        for bit, form in enumerate(_shape_forms(goods)[:goods]):
            rise = weight() - evaluate(form, values)
            values = [value + int(rise) * (b >> bit & 1) for b, value in enumerate(values)]
        return Valuation.from_values(values)


def _shape_forms(goods: int) -> list[Form]:
    """Monotonicity at the full bundle, one form per good, and then submodularity, which implies the rest."""
    full = (1 << goods) - 1
    forms = [(full, 0, full ^ 1 << bit, 0) for bit in range(goods)]
    for base in sorted(range(full), key=int.bit_count):
        for i, j in combinations([1 << (good - 1) for good in members(full ^ base)], 2):
            forms.append((base | i, base | j, base | i | j, base))
    return forms
