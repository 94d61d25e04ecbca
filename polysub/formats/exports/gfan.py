"""The fan of a system in gfan's format, and the polynomials from which gfan computes it.

The coordinates are the system's: for S_K, v(A) for the nonempty bundles, by bit mask. The convention is
gfan's, max. Monotonicity and submodularity are left out, so the trivial directions are the lineality space,
and the maximal cones match the maximal polyhedra one to one.
"""

import json
from collections.abc import Iterable, Sequence
from fractions import Fraction

from polysub.errors import InputError, whole_number
from polysub.geometry import Classification, System
from polysub.geometry.polyhedra.cone import lineality
from polysub.geometry.polyhedra.span import Vector, primitive
from polysub.geometry.systems import symmetry
from polysub.geometry.systems.relations import MOST_GOODS

FORMAT = "polysub.fan/1"
MOST_GOODS_IN_A_FAN = 5
MOST_CONES_IN_A_FAN = 250_000


def to_gfan_input(goods: int | System) -> str:
    """A polynomial per relation of S_K or a system, for ``gfan _tropicalintersection``. p110 is goods 1, 2.

    >>> print(to_gfan_input(3), end="")
    Q[p100,p010,p110,p001,p101,p011,p111]
    {p110*p001+p101*p010+p011*p100}
    """
    system = goods
    if not isinstance(system, System) or system.kind == "substitutes":
        count = whole_number(getattr(goods, "goods", goods), "the number of goods", 3, MOST_GOODS)
        system = goods if isinstance(goods, System) else System.substitutes(count)
    if any(len(relation.branches) < 3 or len(set(relation.terms)) < 3 for relation in system.relations):
        raise InputError(f"some relations of {system.name} are inequalities, which no polynomial states")
    # All of one length, because gfan misreads a name that begins with another.
    names = ["p" + "".join(map(str, point)) for point in system.points]
    if system.kind in ("units", "coordinates"):
        names = [f"p{n:04}" for n in range(len(names))]
    sums = [*(relation.terms for relation in system.relations), *((f[:2], f[2:]) for f in system.equations)]
    polynomials = ("+".join(f"{names[a]}*{names[b]}" for a, b in terms) for terms in sums)
    return f"Q[{','.join(names[system.pointed :])}]\n{{" + ",\n".join(polynomials) + "}\n"


def to_gfan(classification: Classification) -> str:
    """The whole fan, with rays orthogonal to the lineality space, as gfan's are."""
    system, goods = classification.system, classification.goods
    if system.kind == "substitutes" and (goods > MOST_GOODS_IN_A_FAN or system != System.substitutes(goods)):
        raise InputError(
            f"a fan needs a classification through every level, of up to {MOST_GOODS_IN_A_FAN} goods"
        )
    if len(classification) > MOST_CONES_IN_A_FAN:
        raise InputError(
            f"a fan has up to {MOST_CONES_IN_A_FAN:,} maximal cones, not {len(classification):,}"
        )
    rays, cones, maximal = _fan(classification)
    lines, top, start = _lines(system), max(cones.values()), system.pointed
    ordered = sorted(cones, key=lambda cone: (cones[cone], cone))
    dimensions = list(cones.values())
    sections: dict[str, Iterable[object]] = {
        "AMBIENT_DIM": [len(system.points) - start],
        "DIM": [len(lines) + top],
        "LINEALITY_DIM": [len(lines)],
        "RAYS": (f"{_row(ray[start:])}\t# {n}" for n, ray in enumerate(rays)),
        "N_RAYS": [len(rays)],
        "LINEALITY_SPACE": (_row(line[start:]) for line in lines),
        "F_VECTOR": [" ".join(str(dimensions.count(d)) for d in range(top + 1))],
        "SIMPLICIAL": [int(all(len(cone) == dimension for cone, dimension in cones.items()))],
        "PURE": [int(all(cones[cone] == top for cone in maximal))],
        "CONES": map(_braced, ordered),
        "MAXIMAL_CONES": (_braced(cone) for cone in ordered if cone in maximal),
    }
    labels = " ".join(map(json.dumps, system.labels[start:]))
    about = f"{json.dumps(system.description)}, in the max convention, on the coordinates {labels}"
    if system.kind == "substitutes":
        about = (
            f"the S3 conditions for K = {goods}, in the max convention."
            " The coordinates are the values of the nonempty bundles, by bit mask."
        )
    header = f"_application fan\n_version 2.2\n_type SymmetricFan\n\nDESCRIPTION\n{FORMAT}: {about}\n"
    return "\n".join([header, *("".join(f"{x}\n" for x in (k, *rows)) for k, rows in sections.items())])


def _fan(classification: Classification) -> tuple[list[Vector], dict[Vector, int], set[Vector]]:
    """The rays; every cone, as indices of rays, with its dimension modulo lineality; and the maximal ones."""
    system, cells, basis = classification.system, list(classification._cells()), list[Vector]()
    for line in _lines(system):
        basis.append(_orthogonal_to(basis, line))
    # Orthogonal projection commutes with the group, so the group permutes the projected rays.
    projected = {ray: _orthogonal_to(basis, ray) for ray in {ray for cell in cells for ray in cell.rays}}
    maps = symmetry.coordinate_maps(system).tolist()
    first = (projected[cell.rays[0]] for cell in cells if cell.dimension == 1)
    rays = sorted({tuple(ray[b] for b in images) for ray in first for images in maps})
    number = {ray: n for n, ray in enumerate(rays)}
    moves = {
        own: [number[tuple(ray[b] for b in images)] for images in maps] for own, ray in projected.items()
    }
    cones: dict[Vector, int] = {(): 0}
    maximal: set[Vector] = set() if cells else {()}
    for cell in cells:
        images = {tuple(sorted(each)) for each in zip(*(moves[ray] for ray in cell.rays), strict=True)}
        cones.update(dict.fromkeys(images, cell.dimension))
        maximal |= images if cell.maximal else set()
    return rays, cones, maximal


def _lines(system: System) -> list[Vector]:
    """A basis of the lineality space. For S_K and boxes: each good's quantity, and each size from 2 on."""
    if not system.pointed:
        return lineality(system).basis
    sizes = list(map(sum, system.points))
    by_size = [tuple(int(size == level) for size in sizes) for level in range(2, sizes[-1] + 1)]
    return [*zip(*system.points, strict=True), *by_size]


def _orthogonal_to(basis: Sequence[Vector], vector: Vector) -> Vector:
    for other in basis:
        share = Fraction(sum(a * b for a, b in zip(vector, other, strict=True)), sum(b * b for b in other))
        vector = primitive([a - share * b for a, b in zip(vector, other, strict=True)])
    return vector


def _row(table: Vector) -> str:
    return " ".join(map(str, table))


def _braced(cone: Vector) -> str:
    return "{" + " ".join(map(str, cone)) + "}"
