"""Where one valuation lies among the polyhedra of its system."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from polysub.errors import InputError
from polysub.geometry.polyhedra import branching, decomposition
from polysub.geometry.polyhedra.polyhedron import Polyhedron, abridged
from polysub.geometry.polyhedra.span import Span
from polysub.geometry.polyhedra.tables import has_own_system, system_of, table_of
from polysub.geometry.search.engines import is_small
from polysub.geometry.search.levels import classify
from polysub.geometry.systems import symmetry
from polysub.geometry.systems.relations import TIED, constraints, evaluate, signature_of
from polysub.geometry.systems.system import MOST_GOODS_DESCRIBED, System
from polysub.valuations import Buyer, as_valuation, check
from polysub.valuations.display import html_table
from polysub.valuations.exact import Exact

MOST_GOODS_LOCATED = MOST_GOODS_DESCRIBED
MOST_BUNDLES_DECOMPOSED = 256
_MOST_COORDINATES_SEARCHED = 70  # S_6 and Dr(4,8) are within it
_MOST_GOODS_LISTED = 5
# A star is searched without symmetry. If it adds more dimensions than this, classifying is quicker.
_LARGEST_STAR = 11


@dataclass(frozen=True, repr=False)
class Location:
    """A valuation's cell, which is the smallest branch polyhedron that holds it.

    ``maximal`` is None where it cannot be decided, which happens only beyond 70 bundles. ``polyhedra`` lists
    the maximal polyhedra that hold the valuation. It is None beyond five goods in S_K, and in other systems
    where they may be very many.
    """

    signature: str
    cell_dimension: int
    maximal: bool | None
    polyhedra: tuple[Polyhedron, ...] | None

    def __repr__(self) -> str:
        return f"<Location: {', '.join(f'{key} {value}' for key, value in self._facts())}>"

    def _repr_html_(self) -> str:
        return html_table(("", "location"), self._facts())

    def _facts(self) -> list[tuple[str, object]]:
        return [
            ("signature", abridged(self.signature) or "(empty)"),
            ("cell dimension", self.cell_dimension),
            ("maximal", {True: "yes", False: "no", None: "undecided"}[self.maximal]),
            ("maximal polyhedra", "not listed" if self.polyhedra is None else len(self.polyhedra)),
        ]


def locate(valuation: object, system: System | None = None) -> Location:
    """The cell of a substitute valuation of up to 12 goods, a valuated matroid or a multi-unit valuation.

    With a ``system``, the valuation may also be a plain list of its coordinates.

    >>> from polysub import Valuation
    >>> found = locate(Valuation.from_values([0, 1, 1, 1, 1, 1, 1, 1]))
    >>> found.signature, found.cell_dimension, found.maximal, len(found.polyhedra)
    ('0', 5, False, 3)
    """
    system, table = solution(valuation, system)
    signature = signature_of(table, system.relations)
    # The table makes every inequality of its signature strict, so only the equalities cost dimensions.
    untied = (r.branch(int(d))[0] for r, d in zip(system.relations, signature, strict=True) if d != TIED)
    star = Span.of(system).restricted(untied)
    tied = [r for r, digit in zip(system.relations, signature, strict=True) if digit == TIED]
    dimension = star.restricted(constraints(tied, TIED * len(tied))[0]).dimension
    maximal: bool | None = True  # so it is if the untied relations alone force every tie
    if added := star.dimension - dimension:
        searched = len(system.points) <= _MOST_COORDINATES_SEARCHED
        maximal = branching.is_maximal(system, signature) if searched else None
    around = _holding(system, signature, added)
    polyhedra = None if around is None else tuple(Polyhedron(system.goods, s, system) for s in around)
    return Location(signature, dimension, maximal, polyhedra)


def decompose(valuation: object) -> list[tuple[Exact, Any]]:
    """Pairs of a positive weight and an extreme ray of the valuation's cell, whose weighted sum it is.

    It takes a substitute valuation of up to eight goods, or a multi-unit one on up to 256 bundles. The rays
    are valuations of the same kind. There are often other such sums.

    >>> from polysub import Valuation
    >>> [(weight, ray.values[:]) for weight, ray in decompose(Valuation.from_values([0, 3, 2, 4]))]
    [(1, (0, 0, 1, 1)), (2, (0, 1, 0, 1)), (1, (0, 1, 1, 1))]
    """
    system, table = solution(valuation)
    if len(table) > MOST_BUNDLES_DECOMPOSED:
        raise InputError(f"decompose takes up to {MOST_BUNDLES_DECOMPOSED} bundles, not {len(table):,}")
    return decomposition.into_rays(system, table, getattr(valuation, "names", None))


def solution(valuation: object, system: System | None = None) -> tuple[System, Sequence[Exact]]:
    """A valuation's system and its table, which is refused unless it solves the system."""
    if system is None and isinstance(valuation, Buyer) and not has_own_system(valuation):
        if valuation.goods > MOST_GOODS_LOCATED:
            raise InputError(
                f"cells are computed for up to {MOST_GOODS_LOCATED} goods, not {valuation.goods}"
            )
        valuation = as_valuation(valuation)
        if violation := (verdict := check(valuation)).violation:
            summary = verdict.summary[0].lower() + verdict.summary[1:]
            raise InputError(f"{summary}: {violation.describe(valuation.names)}")
        return system_of(valuation), valuation.values[:]
    if not isinstance(system := system or system_of(valuation), System):
        raise InputError("the system must be a System")
    table = table_of(system, valuation)
    if fault := broken(system, table):
        raise InputError(f"the values lie outside {system.name}: {fault}")
    return system, table


def broken(system: System, table: Sequence[Exact]) -> str | None:
    """In words, the first condition of a system that a table breaks."""

    def worth(term: Sequence[int]) -> str:
        named = " + ".join(system.value_text(n) for n in term if n or not system.pointed)
        return f"{named} = {table[term[0]] + table[term[1]]}"

    if system.pointed and table[0]:
        return "the empty bundle is not worth 0"
    for form in system.shape:
        if evaluate(form, table) < 0:
            return f"{worth(form[:2])} is less than {worth(form[2:])}"
    for form in system.equations:
        if evaluate(form, table):
            return f"{worth(form[:2])} differs from {worth(form[2:])}"
    for relation in system.relations:
        if not relation.holds(table):
            sums = [table[a] + table[b] for a, b in relation.terms]
            why = (
                "the largest is reached only once"
                if sums.count(max(sums)) == 1
                else "the second is the least"
            )
            return f"of {', '.join(map(worth, relation.terms))}, {why}"
    return None


def _holding(system: System, signature: str, added: int) -> list[str] | None:
    """The maximal polyhedra around a cell whose star adds so many dimensions."""
    substitutes = system.kind == "substitutes"
    if (substitutes and system.goods > _MOST_GOODS_LISTED) or len(system.points) > _MOST_COORDINATES_SEARCHED:
        return None if added or substitutes else [signature]
    if added <= _LARGEST_STAR:
        found = sorted(branching.maximal_around(system, signature))
        return sorted(found, key=lambda each: symmetry.canonical(system, each)) if substitutes else found
    if not is_small(system):
        return None
    return symmetry.to_signatures(symmetry.holding(_maximal_signatures(system), signature))


@lru_cache(maxsize=8)
def _maximal_signatures(system: System) -> symmetry.Digits:
    listed = (each for orbit in classify(system).orbits for each in symmetry.orbit(system, orbit.signature))
    return symmetry.stack(listed, len(system.relations))
