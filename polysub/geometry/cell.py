"""Where one substitute valuation lies among the polyhedra."""

from dataclasses import dataclass
from functools import cache

from polysub.errors import InputError
from polysub.geometry.polyhedra import branching, symmetry
from polysub.geometry.polyhedra.polyhedron import Polyhedron
from polysub.geometry.polyhedra.span import Span
from polysub.geometry.search.levels import classify
from polysub.geometry.systems.relations import (
    TIED,
    constraints,
    free_bundles,
    omitted_dimensions,
    signature_of,
    top_level,
    triples,
)
from polysub.valuations import Buyer, as_valuation, check

MOST_GOODS_LOCATED = 12
_MOST_GOODS_SEARCHED = 6
_MOST_GOODS_LISTED = 5
# A star is searched without symmetry. If it adds more dimensions than this, classifying is quicker.
_LARGEST_STAR = 11


@dataclass(frozen=True)
class Location:
    """A valuation's cell, which is the smallest branch polyhedron that holds it.

    ``maximal`` is None where it cannot be decided, which happens only beyond six goods. ``polyhedra`` lists
    the maximal polyhedra that hold the valuation, and is None beyond five goods.
    """

    signature: str
    cell_dimension: int
    maximal: bool | None
    polyhedra: tuple[Polyhedron, ...] | None


def locate(valuation: Buyer) -> Location:
    """The cell of a substitute valuation of up to 12 goods.

    >>> from polysub import Valuation
    >>> found = locate(Valuation.from_values([0, 1, 1, 1, 1, 1, 1, 1]))
    >>> found.signature, found.cell_dimension, found.maximal, len(found.polyhedra)
    ('0', 5, False, 3)
    """
    if isinstance(valuation, Buyer) and valuation.goods > MOST_GOODS_LOCATED:
        raise InputError(f"cells are computed for up to {MOST_GOODS_LOCATED} goods, not {valuation.goods}")
    valuation = as_valuation(valuation)
    if violation := (verdict := check(valuation)).violation:
        summary = verdict.summary[0].lower() + verdict.summary[1:]
        raise InputError(f"{summary}: {violation.describe(valuation.names)}")
    goods = valuation.goods
    signature = signature_of(valuation.values[:], triples(goods))
    # The valuation makes every inequality of its signature strict, so only the equalities cost dimensions.
    span = Span.of(goods, free_bundles(goods, top_level(goods))).restricted(constraints(goods, signature)[0])
    return Location(
        signature,
        span.dimension + omitted_dimensions(goods, top_level(goods)),
        _is_maximal(goods, signature, span),
        _holding(goods, signature, span) if goods <= _MOST_GOODS_LISTED else None,
    )


def _is_maximal(goods: int, signature: str, span: Span) -> bool | None:
    level = top_level(goods)
    if goods <= _MOST_GOODS_SEARCHED:
        return branching.is_maximal(goods, level, signature)
    if TIED not in signature or branching.star(goods, level, signature)[0].dimension == span.dimension:
        return True  # the untied triples alone force every tie
    return None


def _holding(goods: int, signature: str, span: Span) -> tuple[Polyhedron, ...]:
    """The maximal polyhedra around a cell, orbit by orbit as a classification lists them."""
    level = top_level(goods)
    if branching.star(goods, level, signature)[0].dimension - span.dimension > _LARGEST_STAR:
        found = symmetry.to_signatures(symmetry.holding(_maximal_signatures(goods), signature))
    else:
        found = branching.maximal_around(goods, level, signature)
        found.sort(key=lambda each: (symmetry.orbit(goods, each)[0], each))
    return tuple(Polyhedron(goods, each) for each in found)


@cache
def _maximal_signatures(goods: int) -> symmetry.Digits:
    listed = (each for orbit in classify(goods).orbits for each in symmetry.orbit(goods, orbit.signature))
    return symmetry.stack(listed, len(triples(goods)))
