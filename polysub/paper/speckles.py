"""Sections 6 and 7: speckled valuations, and the discussion."""

from fractions import Fraction
from itertools import combinations, product
from math import comb

import polysub
from polysub import speckled
from polysub.paper.claims import EXHAUSTIVE, PROOF, SAMPLED, SEED, Finding, claim, tally, verified
from polysub.speckled import group_codes


def certified(goods: int, family: str, least: int) -> Finding:
    """Build a speckled family, and have the stand-alone verifier check its certificate."""
    certificate = speckled.speckled_family(goods, family=family).certificate()
    dimension = certificate["dimension"]
    text = f"dimension {dimension:,}, from {len(certificate['specks']):,} specks"
    return verified(f"speckled-{family}-{goods}", certificate, text, dimension >= least)


@claim("§6", "Sixteen goods", "S_16 holds a polyhedron of dimension 2,727.", PROOF)
def sixteen() -> Finding:
    return certified(16, "even", 2_727)


@claim("§6", "Twenty-four goods", "S_24 holds a polyhedron of dimension 424,607.", PROOF)
def twenty_four() -> Finding:
    return certified(24, "even", 424_607)


def _general(goods: int) -> Fraction:
    return 2 * goods - 1 + Fraction(2 ** (goods - 1) - 2, goods)


@claim("§6", "The general bound", "dim S_K ≥ 2K − 1 + (2^(K−1) − 2)/K.", f"{PROOF}, for K from 2 to 24")
def general_bound() -> Finding:
    outcomes = [speckled.speckled_family(k, family="even").dimension >= _general(k) for k in range(2, 25)]
    return tally(outcomes, "even families reach it")


@claim(
    "§6",
    "The lemma on speckled valuations",
    "They are substitutes, with 2K − 1 + |C| degrees of freedom.",
    SAMPLED,
)
def lemma() -> Finding:
    outcomes = []
    for goods in range(2, 7):
        family = speckled.speckled_family(goods, family="even")
        freedom = set(family.cross_check().values()) == {2 * goods - 1 + len(family.specks)}
        members = (family.member(seed=SEED + n).valuation() for n in range(5))
        outcomes.append(freedom and all(map(polysub.is_substitute, members)))
    return tally(outcomes, "families have that dimension by SymPy and pycddlib, and members that pass")


@claim(
    "§6", "The cited code sizes", "Codes of these sizes exist, with 2,696 and 424,560 words in all.", PROOF
)
def code_sizes() -> Finding:
    cited = {goods: speckled.cited_levels(goods) for goods in (16, 24)}
    totals = [sum(levels.values()) for levels in cited.values()]
    built = {goods: speckled.speckled_family(goods, family="even").levels for goods in cited}
    reached = [built[goods].get(size, 0) >= count for goods in cited for size, count in cited[goods].items()]
    text = f"sums {totals[0]:,} and {totals[1]:,}; our codes reach {sum(reached)} of {len(reached)} sizes"
    return Finding(text, totals == [2_696, 424_560] and all(reached))


@claim("§6", "Graham and Sloane's bound", "A(K, 4, L) ≥ C(K, L)/K.", f"{EXHAUSTIVE}: every L, for K up to 12")
def graham_sloane() -> Finding:
    outcomes = []
    for goods in range(2, 13):
        for size in range(1, goods):
            code = group_codes.graham_sloane(goods, size).tolist()
            apart = all((a ^ b).bit_count() >= 4 for a, b in combinations(code, 2))
            sized = {word.bit_count() for word in code} == {size}
            outcomes.append(apart and sized and goods * len(code) >= comb(goods, size))
    return tally(outcomes, "codes have that size and distance")


@claim(
    "§6",
    "The length of a presentation",
    "It is at least the general bound, which exceeds 2^((1−ε)K) for large K.",
    "arithmetic, for K up to 500; that a presentation must cover the polyhedron is not computed",
)
def presentations() -> Finding:
    """A presentation's inputs span a speckled polyhedron, whose dimension is certified here for 12 goods."""
    goods = range(2, 501)
    starts = {
        n: 1 + max(k for k in goods if _general(k) ** n <= 2 ** ((n - 1) * k) or k == 2) for n in (4, 10)
    }
    family = certified(12, "even", 12**2 + 1)
    text = (
        f"for ε = 1/4 from K = {starts[4]}, and for ε = 1/10 from K = {starts[10]}; at 12 goods, more than"
        f" the 144 entries of a weight matrix: {family.computed}"
    )
    return Finding(text, family.holds and max(starts.values()) < goods[-1], family.certificates)


@claim("§7", "Multi-unit markets", "If θ_o is invariant under swapping goods of one type, so is θ.", SAMPLED)
def multi_unit() -> Finding:
    outcomes = []
    for types, index in product(("aab", "aabb", "ababc", "aaabbc", "abcabca"), range(8)):
        v = polysub.generate(
            len(types), SEED, index=index, types=list(types), distribution="uniform", scale=50
        )
        swaps = [1 << i | 1 << j for i, j in combinations(range(v.goods), 2) if types[i] == types[j]]
        moved = ((a, a ^ swap) for swap in swaps for a in range(1 << v.goods) if (a & swap).bit_count() == 1)
        outcomes.append(polysub.is_substitute(v) and all(v.values[a] == v.values[b] for a, b in moved))
    return tally(outcomes, "outputs are invariant substitutes")


@claim("§7", "Two complementary goods", "(0, 0, 0, 1) is not a substitute valuation.", "example")
def two_complements() -> Finding:
    failed = [each.kind for each in polysub.check(polysub.Valuation.from_values([0, 0, 0, 1])).violations]
    return Finding(f"it fails [{', '.join(failed)}]", failed == ["submodularity"])
