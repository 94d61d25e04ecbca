"""Section 4: Algorithm 1, its lemmas, and satiation."""

import random
from collections.abc import Sequence
from itertools import product

import polysub
from polysub import generation, valuations
from polysub.paper.claims import EXHAUSTIVE, SAMPLED, SEED, Finding, claim, samples, tally
from polysub.valuations import Valuation
from polysub.valuations.exact import Exact

PAPERS_DISTRIBUTIONS = ("uniform", "sum")


def _precedes_as_printed(first: Sequence[Exact], second: Sequence[Exact]) -> bool:
    """θ' ≺ θ as printed: on the first level where they differ, θ ≤ θ'."""
    differing = [bundle for bundle in range(len(first)) if first[bundle] != second[bundle]]
    level = min(map(int.bit_count, differing), default=0)
    return all(second[bundle] <= first[bundle] for bundle in differing if bundle.bit_count() == level)


def _allowed(theta: Sequence[Exact]) -> bool:
    """Whether an interaction function is supermodular and has S3."""
    verdict = polysub.check(Valuation.from_values([-entry for entry in theta]))
    return all(violation.kind == "monotonicity" for violation in verdict.violations)


@claim(
    "§4",
    "Step 3 of Algorithm 1",
    "μ(k) rises to the largest θ(A) − θ(Ak).",
    f"{SAMPLED}: 4 goods, μ_o = 0",
    "corrected",
)
def step_three() -> Finding:
    outputs = [polysub.generate(4, SEED, index=n, distribution="uniform", mu=[0] * 4) for n in range(200)]
    printed = 0
    for theta in (output.theta for output in outputs):
        mu = [max(0, *(theta[a] - theta[a | bit] for a in range(16) if not a & bit)) for bit in (1, 2, 4, 8)]
        printed += polysub.is_substitute(Valuation.from_interaction(theta, mu))
    corrected = sum(map(polysub.is_substitute, outputs))
    text = (
        f"it must be θ(Ak) − θ(A): with μ_o = 0, {corrected} of {len(outputs)} outputs are then nondecreasing"
        f" substitutes, and as printed, {printed}. A large enough μ_o hides the slip"
    )
    return Finding(text, printed < corrected == len(outputs))


@claim(
    "§4",
    "The order ≺",
    "θ' ≺ θ when θ ≤ θ' on the first level where they differ.",
    "counterexample",
    "corrected",
)
def order() -> Finding:
    output = polysub.repair(Valuation.from_values([0, 2, 2, 3])).theta[:]
    larger = (*output[:-1], output[-1] + 1)
    text = f"it must be reversed: as printed, θ' = {larger} is allowed and precedes the output θ = {output}"
    return Finding(
        text,
        _allowed(larger)
        and _precedes_as_printed(larger, output)
        and not _precedes_as_printed(output, larger),
    )


@claim(
    "§4",
    "The generator is correct",
    "Its output is a nondecreasing substitute valuation, in integers.",
    SAMPLED,
)
def correctness() -> Finding:
    outcomes = []
    for goods, distribution, index in product(range(1, 9), PAPERS_DISTRIBUTIONS, range(8)):
        nominal = generation.draw_nominal(goods, SEED, index=index, distribution=distribution, scale=50)
        output = generation.repair_literally(nominal).valuation
        whole = output.values.denominator == 1
        outcomes.append(polysub.is_substitute(output) and whole and output == polysub.repair(nominal))
    return tally(outcomes, "outputs of the paper's loops are substitutes, and equal ours")


@claim(
    "§4",
    "The generator is minimal",
    "Its θ is the least allowed one above θ_o, level by level.",
    f"{EXHAUSTIVE}: 3 goods, θ_o from −1 to 2, rivals to 6",
)
def minimality() -> Finding:
    def tables(entries: range) -> list[tuple[int, ...]]:
        return [(0, 0, 0, a, 0, b, c, d) for a, b, c, d in product(entries, repeat=4)]

    allowed, outcomes = [theta for theta in tables(range(7)) if _allowed(theta)], []
    for nominal in tables(range(-1, 3)):
        output = polysub.repair(Valuation.from_values([-entry for entry in nominal])).theta[:]
        rivals = [theta for theta in allowed if all(x >= y for x, y in zip(theta, nominal, strict=True))]
        outcomes.append(output in rivals and all(_precedes_as_printed(rival, output) for rival in rivals))
    return tally(outcomes, "outputs are least, in the corrected order")


@claim("§4", "From S3 to F4", "S3(L) implies F4(L).", SAMPLED)
def s3_to_f4() -> Finding:
    levels = [(v, level) for v in samples(range(4, 8), 12) for level in range(2, v.goods - 1)]
    return tally(
        [valuations.satisfies_s3(*at) and valuations.satisfies_f4(*at) for at in levels], "levels have both"
    )


@claim("§4", "Levels are valuated matroids", "A substitute valuation is one on each level.", SAMPLED)
def levels_are_matroids() -> Finding:
    """Dress and Wenzel's exchange axiom, for every two bundles of a size."""
    outcomes = []
    for v in samples(range(4, 7), 6):
        w, bits = v.values[:], [1 << bit for bit in range(v.goods)]
        for size in range(2, v.goods - 1):
            level = [bundle for bundle in range(len(w)) if bundle.bit_count() == size]
            exchanges = (
                any(w[a] + w[b] <= w[a ^ i | j] + w[b ^ j | i] for j in bits if j & b & ~a)
                for a, b, i in product(level, level, bits)
                if i & a & ~b
            )
            outcomes.append(all(exchanges))
    return tally(outcomes, "levels have the exchange property")


@claim("§4", "From F4 to S3", "Extending a level with F4(L) by min θ(A − i) + μ(i) gives S3(L + 1).", SAMPLED)
def f4_to_s3() -> Finding:
    source, outcomes = random.Random(SEED), []
    for v in samples(range(3, 8), 9):
        for level in range(1, v.goods - 1):
            extended = valuations.extend_level(v, level, mu=[source.randint(-20, 20) for _ in v.mu])
            outcomes.append(valuations.satisfies_s3(extended, level + 1))
    return tally(outcomes, "extensions have it")


@claim("§4", "Satiation", "The L-satiation of a substitute valuation is a substitute valuation.", SAMPLED)
def satiation() -> Finding:
    satiated = [valuations.satiate(v, level) for v in samples(range(2, 8), 6) for level in range(v.goods + 1)]
    return tally([polysub.is_substitute(v) for v in satiated], "satiations are")


@claim(
    "§4",
    "Satiation of a submodular valuation",
    "The printed table is submodular; its 2-satiation is not.",
    "example",
)
def satiation_counterexample() -> Finding:
    v = Valuation.from_function(lambda a: 5 if a == {3, 4} else (0, 3, 4, 5, 5)[len(a)], 4)
    before, after = (
        [each.kind for each in polysub.check(w).violations] for w in (v, valuations.satiate(v, 2))
    )
    text = f"the table fails [{', '.join(before)}], and its satiation fails [{', '.join(after)}]"
    return Finding(text, before == ["s3"] and "submodularity" in after)
