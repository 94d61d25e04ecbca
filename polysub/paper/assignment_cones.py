"""Which polyhedra consist of assignment valuations, by exact polyhedral computation.

The argument is set out in docs/proofs/assignments.md.
"""

from collections.abc import Iterable, Sequence
from itertools import combinations, permutations

import numpy as np

from polysub.geometry import Polyhedron
from polysub.geometry.polyhedra import backend
from polysub.geometry.polyhedra.span import Vector
from polysub.paper.subcases import Rays, Row, extreme_rays
from polysub.valuations import Assignment, Obstruction, Valuation, demand
from polysub.valuations.assignments.matrices import MatrixLike
from polysub.valuations.assignments.patterns import candidates
from polysub.valuations.assignments.presentations import presentation
from polysub.valuations.bundles import mask_of
from polysub.valuations.exact import Exact

_ROWS = 4  # K rows are enough for any assignment valuation of K goods


def presents_cone(matrices: Sequence[MatrixLike], rays: Sequence[Vector]) -> bool:
    """Whether each nonnegative combination of the matrices presents that combination of the rays.

    A bundle's value is the largest of finitely many linear forms in the weights. If it is additive on the
    sum of all the matrices, then one matching is optimal in each of them, and so in every combination.
    """
    stacked = np.array(matrices, object)
    pairs = zip(
        [*stacked, stacked.sum(axis=0)], [*rays, tuple(map(sum, zip(*rays, strict=True)))], strict=True
    )
    return bool(np.all(stacked >= 0)) and all(Assignment(w).valuation().values == ray for w, ray in pairs)


def is_assignment_cone(rays: Sequence[Vector]) -> bool:
    """Whether one of the matrices that ``find_assignment`` tries, all linear in v, presents the cone."""
    per_ray = (candidates(Valuation.from_values(ray)) for ray in rays)
    return any(presents_cone(matrices, rays) for matrices in zip(*per_ray, strict=True))


def interior_is_assignment(polyhedron: Polyhedron) -> bool:
    """Whether the points inside a polyhedron are assignment valuations. It is proved that all are, or none.

    The sum of the rays is decided. The prices that its evidence uses split into prices for each ray, which
    carry that evidence to every positive combination of the rays.
    """
    rays = [Valuation.from_values(ray) for ray in polyhedron.rays]
    middle = Valuation.from_values(map(sum, zip(*polyhedron.rays, strict=True)))
    found = presentation(middle)
    if isinstance(found, Obstruction):
        demanded = set(demand(middle, found.prices))
        shares = zip(rays, _split(middle, found.prices, rays), strict=True)
        proved = found.holds_for(middle) and all(demanded <= set(demand(*share)) for share in shares)
    else:
        matrices = list(zip(*(_split(middle, row, rays) for row in found), strict=True))
        proved = presents_cone(matrices, polyhedron.rays)
    if not proved:
        raise AssertionError(f"one point does not decide the polyhedron {polyhedron.signature}")
    return not isinstance(found, Obstruction)


def _split(middle: Valuation, prices: Sequence[Exact], rays: Sequence[Valuation]) -> list[list[Exact]]:
    """At a vertex each price is what its good adds to some demanded bundle. Take the same for each ray."""
    demanded = set(map(mask_of, demand(middle, prices)))
    goods = [1 << bit for bit in range(middle.goods)]
    bases = [next(a for a in demanded if not a & good and a | good in demanded) for good in goods]
    return [[ray(a | good) - ray(a) for a, good in zip(bases, goods, strict=True)] for ray in rays]


def case_two_faces(polyhedron: Polyhedron, labelling: Sequence[int]) -> list[list[Vector]]:
    """The rays of the faces a = 0, a = b and a = c of a polyhedron of Case 2."""
    i, j, k, m = labelling
    faces: list[list[Vector]] = [[], [], []]
    for ray in polyhedron.rays:
        delta = Valuation.from_values(ray).delta
        for face, level in zip(faces, (0, delta(i, k), delta(j, m)), strict=True):
            if delta(i, j) == level:
                face.append(ray)
    return faces


def case_two_has_weights(*, positive_a: bool) -> tuple[bool, int]:
    """Whether some weights give δij = δjk = δkl = δil = a < min(δik, δjl), and the programs it took to see.

    Let u(r,k) = v(k) − w(r,k). Each column of u has the least entry 0, and δxy is the least u(r,x) + u(s,y)
    over two different rows. The search tries every choice of where those minima are attained, and keeps a
    choice while a linear program finds a positive margin t for the strict inequalities.
    """
    one, a, margin, *rest = np.eye(3 + 4 * _ROWS, dtype=int).astype(object)
    u, row_pairs = np.reshape(rest, (_ROWS, 4, -1)), list(permutations(range(_ROWS), 2))
    rows = [*rest, one - margin, a - margin if positive_a else a]
    for x, y in combinations(range(4), 2):
        rows += [u[r, x] + u[s, y] - a - margin * (y - x == 2) for r, s in row_pairs]
    # Each condition is a list of alternatives: the rows of u that one uses, and a form that is then 0.
    conditions: list[list[tuple[tuple[int, ...], Row]]]
    conditions = [[((r,), u[r, x]) for r in range(_ROWS)] for x in range(4)]
    conditions += [[((r, s), u[r, x] + u[s, (x + 1) % 4] - a) for r, s in row_pairs] for x in range(4)]
    programs = 0

    def possible(chosen: list[Row], used: frozenset[int]) -> bool:
        nonlocal programs
        programs += 1
        if not backend.maximize(margin[1:].tolist(), [row.tolist() for row in rows + chosen])[0]:
            return False
        return len(chosen) == len(conditions) or any(
            possible([*chosen, -form], wider)
            for touched, form in conditions[len(chosen)]
            if max(wider := used | set(touched)) < len(wider)  # rows not used so far are interchangeable
        )

    return possible([], frozenset()), programs


def printed_family_rays(subcase: str) -> Rays | None:
    """The cone that the paper's weight matrix presents for a subcase of Case 1, or None if it is not linear.

    The parameters a to f range over the printed cone, with 0 ≤ a. The least μ that keeps v nondecreasing
    goes with each of its rays, and μ may then grow freely.
    """
    a, b, c, d, e, f = np.eye(6, dtype=int).astype(object)
    conditions = {
        "main": [e - c, f - e, e - d, c - b - e + d],
        "j": [f - e, d - b, e - c - d + b],
        "k": [e - c, d - e, f - e],
        "i": [e - b - d + a, d - a, f - d],
    }[subcase]
    matrices = [printed_matrix(subcase, ray[1:]) for ray in extreme_rays([], [a, b - a, c - b, *conditions])]
    matrices += [printed_matrix(subcase, (0,) * 6, mu) for mu in np.eye(4, dtype=int).tolist()]
    if np.any(np.array(matrices) < 0):
        return None
    rays = [tuple(map(int, Assignment(matrix).valuation().values)) for matrix in matrices]
    return frozenset(rays) if presents_cone(matrices, rays) else None


def printed_matrix(
    subcase: str, parameters: Iterable[Exact], mu: Sequence[Exact] | None = None
) -> list[list[Exact]]:
    """The paper's W, or W' for subcase i. By default μ is the least that keeps v nondecreasing."""
    a, b, c, d, e, f = parameters
    third, fourth = ({0: d, 1: e}, {0: f}) if subcase == "i" else ({1: d, 2: e}, {2: f})
    costs: list[dict[int, Exact]] = [dict.fromkeys(range(4), 0), {0: a, 1: b, 2: c}, third, fourth]

    def theta(goods: Sequence[int]) -> Exact:
        placings = (list(zip(rows, goods, strict=True)) for rows in permutations(costs, len(goods)))
        return min(
            sum(row[k] for row, k in placing) for placing in placings if all(k in row for row, k in placing)
        )

    mu = mu or [theta(range(4)) - theta([other for other in range(4) if other != k]) for k in range(4)]
    return [[mu[k] - row[k] if k in row else 0 for k in range(4)] for row in costs]
