"""Section 3: the maximal polyhedra for up to four goods."""

import random
from collections import Counter
from itertools import combinations, permutations, product

import numpy as np

import polysub
from polysub import valuations
from polysub.geometry import classification_certificate
from polysub.geometry.polyhedra.cases import SUBCASES
from polysub.geometry.systems.relations import TIED, triples
from polysub.paper import subcases
from polysub.paper.claims import EXHAUSTIVE, PROOF, SAMPLED, SEED, Finding, claim, tally, verified
from polysub.valuations import Valuation
from polysub.valuations.bundles import mask_of


def certified(goods: int, expected: dict[int, int]) -> Finding:
    """Classify, and have the stand-alone verifier check the certificate."""
    found = polysub.classify(goods)
    certificate = classification_certificate(found)
    text = by_dimension(found.dimensions)
    return verified(f"classification-{goods}", certificate, text, found.dimensions == expected)


def by_dimension(counts: dict[int, int]) -> str:
    """Such as "60 of dimension 10, 15 of dimension 9"."""
    return ", ".join(f"{count:,} of dimension {dimension}" for dimension, count in counts.items())


@claim(
    "§3",
    "The two half-spaces of S3",
    "v(Aij) + v(Ak) is ≥ one of the other two terms.",
    "counterexample",
    "corrected",
)
def half_spaces() -> Finding:
    v = Valuation.from_values([0, 1, 1, 1, 1, 2, 2, 2])
    x, y, z = (v(first) + v(second) for first, second in triples(3)[0].terms)
    printed = all(a >= b or a >= c for a, b, c in permutations((x, y, z)))
    reversed_ = all(a <= b or a <= c for a, b, c in permutations((x, y, z)))
    text = f"it must be ≤: the substitute valuation {v.values} has the terms {x}, {y}, {z}"
    return Finding(text, polysub.is_substitute(v) and reversed_ and not printed)


@claim("§3.1", "One good", "S_1 is one polyhedron, of dimension 1.", PROOF)
def one_good() -> Finding:
    return certified(1, {1: 1})


@claim("§3.2", "Two goods", "S_2 is one polyhedron, of dimension 3.", PROOF)
def two_goods() -> Finding:
    return certified(2, {3: 1})


@claim("§3.3", "Three goods", "S_3 has 3 maximal polyhedra, of dimension 6.", PROOF)
def three_goods() -> Finding:
    return certified(3, {6: 3})


@claim("§3.3", "The conditions for three goods", "Inequalities in a, b, c and μ describe them.", PROOF)
def three_conditions() -> Finding:
    printed, computed = subcases.three_goods(), {frozenset(p.rays) for p in polysub.classify(3)}
    return tally(
        [cone in printed & computed for cone in printed | computed], "have the computed extreme rays"
    )


@claim("§3.3", "Their intersections", "Any two meet in one polyhedron, of dimension 5.", PROOF)
def three_intersections() -> Finding:
    dimensions = Counter(face.dimension for face in {p & q for p, q in combinations(polysub.classify(3), 2)})
    return Finding(by_dimension(dimensions), dimensions == {5: 1})


@claim(
    "§3.4",
    "The two cases",
    "Case 1 or Case 2 holds, and both do exactly when at least five δ's equal a.",
    f"{EXHAUSTIVE}: every order of the six δ's, with ties",
)
def two_cases() -> Finding:
    pairs, outcomes = [frozenset(pair) for pair in combinations((1, 2, 3, 4), 2)], []
    for heights in product(range(6), repeat=6):
        if max(heights) >= len(set(heights)):
            continue  # the same order as one with no gaps
        delta = dict(zip(map(mask_of, pairs), heights, strict=True))
        if valuations.satisfies_s3(Valuation.from_values(-delta.get(a, 0) for a in range(16)), 2):
            least = {pair for pair, height in zip(pairs, heights, strict=True) if not height}
            first = any(sum(good in pair for pair in least) == 3 for good in (1, 2, 3, 4))
            second = any(sum(len(pair & edge) == 1 for pair in least) == 4 for edge in pairs)
            outcomes.append((first or second) and (first and second) == (len(least) >= 5))
    return tally(outcomes, "orders with S3(2) agree")


@claim("§3.4", "The table of δ's given one good", "δij|k = θ(ijk) − δik − δjk.", PROOF)
def conditional_deltas() -> Finding:
    """Both sides are linear in v, so a basis settles it."""
    basis = [Valuation.from_values(int(a == bundle) for a in range(16)) for bundle in range(1, 16)]
    outcomes = [
        all(v.delta(i, j, [k]) == v.theta[mask_of((i, j, k))] - v.delta(i, k) - v.delta(j, k) for v in basis)
        for i, j, k in permutations((1, 2, 3, 4), 3)
        if i < j
    ]
    return tally(outcomes, "entries are identities")


@claim(
    "§3.4", "The lemma on four δ's", "S3(2) gives δij + δkl, δik + δjl, δil + δjk a double minimum.", PROOF
)
def four_point_lemma() -> Finding:
    outcomes = []
    for polyhedron in polysub.classify(4, through_level=2):
        rays = map(Valuation.from_values, polyhedron.rays)
        sums = [
            [v.delta(1, j) + v.delta(k, m) for j, k, m in ((2, 3, 4), (3, 2, 4), (4, 2, 3))] for v in rays
        ]
        outcomes.append(any(all(s[x] == s[y] == min(s) for s in sums) for x, y in combinations(range(3), 2)))
    return tally(outcomes, "polyhedra of S3(2) have the same two sums least on every ray")


@claim(
    "§3.4", "Ties for four goods", "A valuation with a tie in S3 lies in several maximal polyhedra.", PROOF
)
def ties() -> Finding:
    """In a maximal polyhedron with no tie inside, a tie puts a point on a facet that is tied throughout."""
    found, outcomes = polysub.classify(4), []
    for polyhedron in (orbit.representative for orbit in found.orbits):
        rays = np.array(polyhedron.rays, object)
        for facet in polyhedron.facets:
            location = polysub.locate(Valuation.from_values(rays[rays @ facet == 0].sum(axis=0)))
            if TIED in location.signature:
                outcomes.append(TIED not in polyhedron.signature and len(location.polyhedra or ()) > 1)
    return tally(outcomes, "tied facets, over one polyhedron per orbit, are shared")


@claim(
    "§3.4", "The conditions for four goods", "The ten subcases, relabelled, are the maximal polyhedra.", PROOF
)
def four_conditions() -> Finding:
    printed = {(number, name): subcases.four_goods(number, name) for number in (1, 2) for name in SUBCASES}
    named = [(p.case, p.rays) for p in polysub.classify(4) if p.case]
    outcomes = [
        subcases.relabelled(printed[c.number, c.subcase], c.labelling) == set(rays) for c, rays in named
    ]
    labellings = permutations((1, 2, 3, 4))
    distinct = {subcases.relabelled(rays, labelling) for labelling in labellings for rays in printed.values()}
    outcomes += [False] * (len(distinct) - len(outcomes))  # printed cones that the search did not find
    return tally(outcomes, "have the extreme rays of the subcase that names them")


@claim("§3.4", "Four goods", "S_4 has 75 maximal polyhedra, each of dimension 10.", PROOF)
def four_goods() -> Finding:
    return certified(4, {10: 75})


@claim("§3.4", "Polyhedra per subcase", "12 in each subcase of Case 1, and 3 in each of Case 2.", PROOF)
def per_subcase() -> Finding:
    counts = Counter((p.case.number, p.case.subcase) for p in polysub.classify(4) if p.case)
    first, second = ([counts[number, name] for name in SUBCASES] for number in (1, 2))
    return Finding(f"Case 1: {first}, Case 2: {second}", (first, second) == ([12] * 5, [3] * 5))


@claim(
    "§3.4",
    "Generating by subcase",
    "Choose a labelling, a subcase and a point of its polyhedron: that gives a substitute valuation.",
    SAMPLED,
)
def by_subcase() -> Finding:
    source, outcomes = random.Random(SEED), []
    for number, name in product((1, 2), SUBCASES):
        printed = subcases.four_goods(number, name)
        for _ in range(5):
            rays = sorted(subcases.relabelled(printed, source.sample((1, 2, 3, 4), 4)))
            v = Valuation.from_values(np.dot([source.randint(1, 99) for _ in rays], np.array(rays, object)))
            holding = polysub.locate(v).polyhedra or () if polysub.is_substitute(v) else ()
            outcomes.append([set(polyhedron.rays) for polyhedron in holding] == [set(rays)])
    return tally(outcomes, "draws from the printed conditions are substitutes, in just the polyhedron chosen")
