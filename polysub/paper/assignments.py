"""Section 5: assignment valuations."""

import random
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import reduce
from itertools import accumulate, combinations_with_replacement, product

import numpy as np

import polysub
from polysub import valuations
from polysub.geometry import Case, Polyhedron
from polysub.geometry.polyhedra import backend
from polysub.geometry.polyhedra.span import Vector
from polysub.paper import assignment_cones, subcases
from polysub.paper.claims import EXHAUSTIVE, PROOF, SAMPLED, SEED, Finding, claim, tally
from polysub.paper.structure import by_dimension
from polysub.valuations import Assignment, Valuation

_W = ((32, 35, 25, 26, 22), (24, 30, 20, 21, 19), (16, 22, 14, 16, 14), (9, 15, 7, 9, 9), (2, 8, 1, 4, 5))


def _rank(vectors: Sequence[Vector]) -> int:
    import sympy

    return int(sympy.Matrix(vectors).to_DM().rank())


def _named(subcase: str) -> frozenset[Vector]:
    """The rays of the computed polyhedron for a subcase of Case 1, with (i,j,k,l) = (1,2,3,4)."""
    wanted = Case(1, subcase, (1, 2, 3, 4))
    return next((frozenset(p.rays) for p in polysub.classify(4) if p.case == wanted), frozenset())


def _monotone_rays(goods: int) -> list[Vector]:
    """The valuations of the extreme rays of the cone of matrices Ŵ, by the closed formula."""
    places = list(combinations_with_replacement(range(goods), 2))
    w = dict(zip(places, np.eye(len(places), dtype=int), strict=True))
    last = goods - 1
    rows = [*w.values(), *(w[i, last] - w[i + 1, last] for i in range(last))]
    rows += [w[i + 1, k + 1] - w[i, k + 1] - w[i + 1, k] + w[i, k] for i, k in places if i < k < last]
    rows += [sum((w[n, n] - w[n, n + 1] for n in range(k, last)), w[last, last]) for k in range(last)]
    matrices = []
    for ray in backend.generators([row.tolist() for row in rows], len(places))[1]:
        entry = dict(zip(places, ray, strict=True))
        matrices.append([[entry.get((i, k), 0) for k in range(goods)] for i in range(goods)])
    rays = [
        tuple(int(valuations.monotone_value(m, bundle)) for bundle in range(1 << goods)) for m in matrices
    ]
    return rays if assignment_cones.presents_cone(matrices, rays) else []


@claim(
    "§5", "Assignment valuations", "They are aggregates of single-unit buyers, and so substitutes.", SAMPLED
)
def are_substitutes() -> Finding:
    source, outcomes = random.Random(SEED), []
    for goods, rows in product(range(2, 7), (1, 3, 7)):
        weights = [[source.randrange(6) for _ in range(goods)] for _ in range(rows)]
        v = Assignment(weights).valuation()
        whole = reduce(valuations.aggregate, map(valuations.single_unit, weights))
        outcomes.append(v == whole and polysub.is_substitute(v))
    return tally(outcomes, "matrices give that aggregate, and a substitute")


@claim("§5", "Special cases", "Linear and separable concave valuations are assignment valuations.", SAMPLED)
def special_cases() -> Finding:
    source, outcomes = random.Random(SEED), []
    for _ in range(20):
        w = sorted((source.randrange(10) for _ in range(4)), reverse=True)
        concave = [list(accumulate(w[:3], initial=0)), [0, w[3]]]
        for v in (valuations.linear(w), valuations.additively_concave([[1, 2, 4], [3]], concave)):
            weights = polysub.find_assignment(v)
            outcomes.append(weights is not None and Assignment(weights).valuation() == v)
    return tally(outcomes, "nondecreasing ones, of four goods, have weights that present them")


@claim(
    "§5.1", "The matrices W and Ŵ for five goods", "In both, the i-th buyer takes the i-th good.", EXHAUSTIVE
)
def five_goods_example() -> Finding:
    triangle = np.triu(_W).tolist()
    meet = bool(valuations.check_monotone_weights(_W) and valuations.check_triangular_weights(triangle))
    matrices = (_W, triangle, valuations.complete_weights(triangle))
    outcomes = [
        meet and {Assignment(w)(bundle) for w in matrices} == {valuations.monotone_value(_W, bundle)}
        for bundle in range(32)
    ]
    return tally(outcomes, "bundles follow the closed formula in W, in Ŵ and in its completion")


@claim(
    "§5.1",
    "Monotone assignments",
    "Every Ŵ has them, and they form a polyhedron of dimension K(K+1)/2.",
    f"{PROOF}, for K up to 6",
)
def monotone_dimension() -> Finding:
    dimensions = {goods: _rank(_monotone_rays(goods)) for goods in range(1, 7)}
    text = f"dimensions {', '.join(map(str, dimensions.values()))}"
    return Finding(text, all(2 * dimension == k * (k + 1) for k, dimension in dimensions.items()))


@claim(
    "§5.1",
    "The K-th choice",
    "At most one good is ever assigned to its K-th choice of buyer.",
    SAMPLED,
)
def last_choice() -> Finding:
    source, outcomes = random.Random(SEED), []
    for goods in [2, 3, 4, 5] * 25:
        weights = np.reshape(source.sample(range(1, 1000), goods * goods), (goods, goods))
        assignment, last = Assignment(weights), weights.argmin(axis=0) + 1
        used = {pair for bundle in range(1 << goods) for pair in assignment.matching(bundle)}
        outcomes.append(sum(row == last[good - 1] for row, good in used) <= 1)
    return tally(outcomes, "square matrices use at most one column's least weight, over all bundles")


def sampled_dimensions(goods: int) -> list[int]:
    """The dimensions of the polyhedra of some generic matrices: the ranks of their optimal matchings.

    Rows far apart in size use the most entries.
    """
    source, dimensions = random.Random(SEED), []
    for spread in (0, 1, 10) * 2:
        weights = [
            [spread * 10**9 * row + source.randrange(10**9) for _ in range(goods)] for row in range(goods)
        ]
        matchings = map(Assignment(weights).matching, range(1 << goods))
        entries = list(product(range(1, goods + 1), repeat=2))
        dimensions.append(_rank([tuple(int(entry in used) for entry in entries) for used in matchings]))
    return dimensions


@claim(
    "§5.1",
    "The upper bound K^2 − (K − 1)",
    "No polyhedron of assignment valuations has a larger dimension.",
    f"{SAMPLED}: 2 to 6 goods; the manual proves more",
)
def upper_bound() -> Finding:
    largest = {goods: max(sampled_dimensions(goods)) for goods in range(2, 7)}
    bounds = {goods: goods**2 - goods + 1 for goods in largest}
    found, allowed = (", ".join(map(str, numbers.values())) for numbers in (largest, bounds))
    holds = all(0 < largest[goods] <= bound for goods, bound in bounds.items())
    return Finding(f"dimensions up to {found}, against {allowed}", holds)


@claim("§5.2", "The main subcase", "Its θ and its least μ are the printed sums of a to f.", PROOF)
def main_subcase() -> Finding:
    """Everything here is linear in v, so the extreme rays settle it."""
    rays, matrices, outcomes = sorted(_named("main")), [], []
    for v in map(Valuation.from_values, rays):
        *without, whole = (v.theta[bundle] for bundle in (0b1110, 0b1101, 0b1011, 0b0111, 0b1111))
        a, b, c = v.delta(1, 2), v.delta(2, 3), v.delta(3, 4)
        d, e, f = without[3] - a, without[1] - a, whole - without[3]
        matrices.append(assignment_cones.printed_matrix("main", (a, b, c, d, e, f), v.mu))
        outcomes.append(
            without == [b + e, a + e, a + d, a + d]
            and [whole - rest for rest in without] == [a + d - b + f - e, d + f - e, f, f]
        )
    presented = bool(rays) and assignment_cones.presents_cone(matrices, rays)
    return tally([presented and outcome for outcome in outcomes], "extreme rays agree, and W presents them")


@claim("§5.2", "The weight matrices for Case 1", "W and W' present the five subcases.", PROOF)
def case_one_matrices() -> Finding:
    families = {name: assignment_cones.printed_family_rays(name) for name in ("main", "i", "j", "k")}
    families["l"] = subcases.relabelled(families["k"] or frozenset(), (1, 2, 4, 3))
    outcomes = [bool(rays) and rays == _named(name) for name, rays in families.items()]
    return tally(outcomes, "families have just the extreme rays of their subcase")


@claim("§5.2", "Case 1i", "It is the monotone assignments, with the goods reversed.", PROOF)
def case_one_i() -> Finding:
    monotone, named = subcases.relabelled(frozenset(_monotone_rays(4)), (4, 3, 2, 1)), _named("i")
    return tally([ray in monotone & named for ray in monotone | named], "extreme rays are common to both")


@claim(
    "§5.2",
    "The example of Lehmann, Lehmann and Nisan",
    "A substitute in Case 2 with a = 1 and b = c = 5 is no assignment valuation.",
    "example, built from those δ's",
)
def lehmann() -> Finding:
    v = Valuation.from_function(lambda a: 15 if a in ({1, 3}, {2, 4}) else (0, 10, 19, 19, 19)[len(a)], 4)
    cycle = {v.delta(i, i % 4 + 1) for i in (1, 2, 3, 4)}
    cases = {polyhedron.case and polyhedron.case.number for polyhedron in polysub.locate(v).polyhedra or ()}
    evidence = valuations.check_assignment(v).obstruction
    refused = evidence is not None and evidence.holds_for(v)
    text = f"no matrix has its demand at the prices {evidence.prices}" if evidence else "a matrix presents it"
    return Finding(text, (cycle, v.delta(1, 3), v.delta(2, 4), cases) == ({1}, 5, 5, {2}) and refused)


@claim("§5.2", "Case 2", "With 0 < a < min(b, c) it holds no assignment valuation.", PROOF)
def case_two() -> Finding:
    exists, programs = assignment_cones.case_two_has_weights(positive_a=True)
    control, _ = assignment_cones.case_two_has_weights(positive_a=False)
    found = "some weights" if exists else "no weights"
    text = f"{found} in {programs} linear programs; with a = 0 allowed, {'some' if control else 'none'}"
    return Finding(text, control and not exists)


def _holds_all(polyhedron: Polyhedron, rays: Iterable[Vector]) -> bool:
    return Valuation.from_values(map(sum, zip(*rays, strict=True))) in polyhedron


@claim(
    "§5.2",
    "The assignment valuations of four goods",
    "Their maximal polyhedra are the 60 of Case 1.",
    PROOF,
    "corrected",
)
def assignment_polyhedra() -> Finding:
    found = polysub.classify(4)
    first = [p for p in found if p.case and p.case.number == 1]
    counts: Counter[int] = Counter()
    settled = case_two.test().holds
    for orbit in found.orbits:
        polyhedron = orbit.representative
        rays: Sequence[Vector] = polyhedron.rays
        if polyhedron.case and polyhedron.case.number == 2:
            rays, *others = assignment_cones.case_two_faces(polyhedron, polyhedron.case.labelling)
            settled &= all(any(_holds_all(p, face) for p in first) for face in others)
            settled &= sum(_holds_all(p, rays) for p in found) == 1
        settled &= assignment_cones.is_assignment_cone(rays)
        counts[_rank(rays)] += orbit.size
    example = Assignment([[1, 0, 1, 0], [0, 1, 0, 1]])
    settled &= not any(example.valuation() in p for p in first)
    text = f"{by_dimension(counts)} (Case 2 with a = 0); the weights {example.weights} lie outside Case 1"
    return Finding(text, settled and counts == {10: 60, 9: 15})
