"""Exact volumes of the maximal polyhedra, which are the weights of the ``volume`` distribution."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from operator import mul

from polysub.generation.volume import Simplex, orbit_probabilities
from polysub.geometry.polyhedra.polyhedron import Polyhedron
from polysub.geometry.polyhedra.span import Vector
from polysub.geometry.search.classification import Orbit


def triangulate(orbit: Orbit) -> list[Simplex]:
    """Simplicial cones that make up an orbit's representative, and overlap only on their boundaries."""
    polyhedron = orbit.representative
    rays = polyhedron.rays
    facets = [frozenset(ray for ray in rays if not sum(map(mul, row, ray))) for row in polyhedron.facets]
    return [
        Simplex(orbit.signature, orbit.size, lattice_index(simplex), simplex)
        for simplex in sorted(_pull(frozenset(rays), facets))
    ]


def _pull(face: frozenset[Vector], facets: Sequence[frozenset[Vector]]) -> Iterator[tuple[Vector, ...]]:
    """Join the least ray of a face to the simplices of each of its facets that lacks that ray."""
    if not face:
        yield ()
        return
    apex, proper = min(face), {face & facet for facet in facets} - {face}
    for side in proper:
        if apex not in side and not any(side < other for other in proper):
            yield from ((apex, *simplex) for simplex in _pull(side, facets))


def lattice_index(rays: Sequence[Vector]) -> int:
    """How many times sparser the integer combinations of independent rays are than their span's lattice.

    It is the greatest common divisor of the maximal minors, which Euclid's steps on the columns keep.

    >>> lattice_index([(1, 1, 0), (1, -1, 0)])
    2
    """
    columns, index = [list(column) for column in zip(*rays, strict=True)], 1
    for row in range(len(rays)):
        pivot = columns.pop()
        for n, other in enumerate(columns):
            while other[row]:
                times = pivot[row] // other[row]
                pivot, other = other, [a - times * b for a, b in zip(pivot, other, strict=True)]
            columns[n] = other
        index *= abs(pivot[row])
    return index


def assignment_probability() -> Fraction:
    """The probability that a ``volume`` draw of four goods is an assignment valuation.

    The assignment valuations fill some maximal polyhedra and miss the interior of the others
    (docs/proofs/assignments.md), so one interior point speaks for its orbit.
    """
    from polysub.valuations import find_assignment

    shares = orbit_probabilities(4).items()
    return sum((p for each, p in shares if find_assignment(Polyhedron(4, each).interior_point)), Fraction(0))
