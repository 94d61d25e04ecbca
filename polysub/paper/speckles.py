"""Sections 6 and 7: speckled valuations, and the discussion."""

from fractions import Fraction
from itertools import combinations, product

import polysub
from polysub import speckled
from polysub.paper.claims import PROOF, SAMPLED, SEED, Finding, claim, tally, verified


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


@claim("§6", "The general bound", "dim S_K ≥ 2K − 1 + (2^(K−1) − 2)/K.", f"{PROOF}, for K from 2 to 24")
def general_bound() -> Finding:
    outcomes = [
        speckled.speckled_family(k, family="even").dimension >= 2 * k - 1 + Fraction(2 ** (k - 1) - 2, k)
        for k in range(2, 25)
    ]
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
