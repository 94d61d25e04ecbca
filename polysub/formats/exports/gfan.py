"""The fan of the S3 conditions in gfan's format, and the polynomials from which gfan computes it.

The coordinates are v(A) for the nonempty bundles, by bit mask. The convention is gfan's, max: in each
triple the largest term is attained twice. Monotonicity and submodularity are left out, so the 2K − 1
trivial directions are the lineality space, and the maximal cones match the maximal polyhedra one to one.
"""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cache
from itertools import permutations

from polysub.errors import InputError, whole_number
from polysub.geometry import Classification
from polysub.geometry.polyhedra.cone import Cone
from polysub.geometry.polyhedra.span import Vector, primitive
from polysub.geometry.systems.relations import MOST_GOODS, evaluate, top_level, triples
from polysub.valuations.bundles import mask_of, members

FORMAT = "polysub.fan/1"
MOST_GOODS_IN_A_FAN = 5


def to_gfan_input(goods: int) -> str:
    """The three-term polynomials, one per triple, for ``gfan _tropicalintersection``. p110 is goods 1, 2.

    >>> print(to_gfan_input(3), end="")
    Q[p100,p010,p110,p001,p101,p011,p111]
    {p110*p001+p101*p010+p011*p100}
    """
    goods = whole_number(goods, "the number of goods", 3, MOST_GOODS)
    # All of one length, because gfan misreads a name that begins with another.
    names = ["p" + f"{bundle:0{goods}b}"[::-1] for bundle in range(1 << goods)]
    polynomials = ("+".join(f"{names[a]}*{names[b]}" for a, b in triple.terms) for triple in triples(goods))
    return f"Q[{','.join(names[1:])}]\n{{" + ",\n".join(polynomials) + "}\n"


def to_gfan(classification: Classification) -> str:
    """The whole fan for up to five goods, with rays orthogonal to the lineality space, as gfan's are."""
    goods = classification.goods
    if goods > MOST_GOODS_IN_A_FAN or classification.through_level != top_level(goods):
        raise InputError(
            f"a fan needs a classification through every level, of up to {MOST_GOODS_IN_A_FAN} goods"
        )
    rays, cones, maximal = _fan(classification)
    lineality, top = 2 * goods - 1, max(cones.values())
    ordered = sorted(cones, key=lambda cone: (cones[cone], cone))
    dimensions = list(cones.values())
    sections: dict[str, Iterable[object]] = {
        "AMBIENT_DIM": [(1 << goods) - 1],
        "DIM": [lineality + top],
        "LINEALITY_DIM": [lineality],
        "RAYS": (f"{_row(ray)}\t# {n}" for n, ray in enumerate(rays)),
        "N_RAYS": [len(rays)],
        "LINEALITY_SPACE": map(_row, _trivial_directions(goods)),
        "F_VECTOR": [" ".join(str(dimensions.count(d)) for d in range(top + 1))],
        "SIMPLICIAL": [int(all(len(cone) == dimension for cone, dimension in cones.items()))],
        "PURE": [int(all(cones[cone] == top for cone in maximal))],
        "CONES": map(_braced, ordered),
        "MAXIMAL_CONES": (_braced(cone) for cone in ordered if cone in maximal),
    }
    header = (
        "_application fan\n_version 2.2\n_type SymmetricFan\n\n"
        f"DESCRIPTION\n{FORMAT}: the S3 conditions for K = {goods}, in the max convention."
        " The coordinates are the values of the nonempty bundles, by bit mask.\n"
    )
    return "\n".join([header, *("".join(f"{x}\n" for x in (k, *rows)) for k, rows in sections.items())])


def _fan(classification: Classification) -> tuple[list[Vector], dict[Vector, int], set[Vector]]:
    """The rays; every cone, as indices of rays, with its dimension modulo lineality; and the maximal ones."""
    goods = classification.goods
    relabellings = [
        [mask_of(order[good - 1] for good in members(bundle)) for bundle in range(1 << goods)]
        for order in permutations(range(1, goods + 1))
    ]
    seeds = [Cone.of_signature(goods, top_level(goods), orbit.signature) for orbit in classification.orbits]
    # Orthogonal projection commutes with relabelling, so relabelling permutes the projected rays.
    projected = {ray: _projected(ray, goods) for ray in {ray for seed in seeds for ray in seed.rays}}
    rays = sorted(
        {tuple(ray[b] for b in images) for ray in set(projected.values()) for images in relabellings}
    )
    number = {ray: n for n, ray in enumerate(rays)}
    moves = [[number[tuple(ray[b] for b in images)] for ray in rays] for images in relabellings]
    cones: dict[Vector, int] = {}
    maximal: set[Vector] = set()

    def relabelled(face: Iterable[int]) -> set[Vector]:
        return {tuple(sorted(move[n] for n in face)) for move in moves}

    def add(face: frozenset[int], dimension: int, facets: list[frozenset[int]]) -> None:
        if tuple(sorted(face)) not in cones:
            cones.update(dict.fromkeys(relabelled(face), dimension))
            proper = {face & facet for facet in facets} - {face}
            for smaller in proper:
                if not any(smaller < other for other in proper):
                    add(smaller, dimension - 1, facets)

    for seed in seeds:
        own = {ray: number[projected[ray]] for ray in seed.rays}
        facets = [frozenset(n for ray, n in own.items() if not evaluate(form, ray)) for form in seed.facets]
        add(frozenset(own.values()), seed.dimension, facets)
        maximal |= relabelled(own.values())
    return rays, cones, maximal


def _trivial_directions(goods: int) -> list[Vector]:
    """A basis: each good's indicator, and that of each size from 2 on."""
    bundles = range(1 << goods)
    linear = [tuple(bundle >> bit & 1 for bundle in bundles) for bit in range(goods)]
    return linear + [tuple(int(b.bit_count() == size) for b in bundles) for size in range(2, goods + 1)]


@cache
def _orthogonal_basis(goods: int) -> list[Vector]:
    basis: list[Vector] = []
    for direction in _trivial_directions(goods):
        basis.append(_orthogonal_to(basis, direction))
    return basis


def _projected(ray: Vector, goods: int) -> Vector:
    return _orthogonal_to(_orthogonal_basis(goods), ray)


def _orthogonal_to(basis: Sequence[Vector], vector: Vector) -> Vector:
    for other in basis:
        share = Fraction(sum(a * b for a, b in zip(vector, other, strict=True)), sum(b * b for b in other))
        vector = primitive([a - share * b for a, b in zip(vector, other, strict=True)])
    return vector


def _row(table: Vector) -> str:
    return " ".join(map(str, table[1:]))


def _braced(cone: Vector) -> str:
    return "{" + " ".join(map(str, cone)) + "}"
