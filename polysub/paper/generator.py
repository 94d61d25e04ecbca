"""Section 4: Algorithm 1, its lemmas, its running time, and satiation."""

import random
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import product

import polysub
from polysub import generation, valuations
from polysub.paper.claims import EXHAUSTIVE, SAMPLED, SEED, Finding, claim, samples, tally
from polysub.valuations import Valuation
from polysub.valuations.exact import Exact

_PAPERS_DISTRIBUTIONS = ("uniform", "sum")
_SWEEPS = "On average fewer than 2.1 sweeps per level, for up to 20 goods."


def _precedes_as_printed(first: Sequence[Exact], second: Sequence[Exact]) -> bool:
    """θ' ≺ θ as printed: on the first level where they differ, θ ≤ θ'."""
    differing = [bundle for bundle in range(len(first)) if first[bundle] != second[bundle]]
    level = min(map(int.bit_count, differing), default=0)
    return all(second[bundle] <= first[bundle] for bundle in differing if bundle.bit_count() == level)


def _allowed(theta: Sequence[Exact]) -> bool:
    """Whether an interaction function is supermodular and has S3."""
    verdict = polysub.check(Valuation.from_values([-entry for entry in theta]))
    return all(violation.kind == "monotonicity" for violation in verdict.violations)


@claim("§4", "Step 3 of Algorithm 1", "μ(k) rises to the largest θ(A) − θ(Ak).", SAMPLED, "corrected")
def step_three() -> Finding:
    outputs = [polysub.generate(4, SEED, index=n, distribution="uniform", mu=[0] * 4) for n in range(200)]
    printed = 0
    for theta in (output.theta for output in outputs):
        mu = [max(0, *(theta[a] - theta[a | bit] for a in range(16) if not a & bit)) for bit in (1, 2, 4, 8)]
        printed += polysub.is_substitute(Valuation.from_interaction(theta, mu))
    corrected = sum(map(polysub.is_substitute, outputs))
    text = (
        f"it must be θ(Ak) − θ(A): {corrected} of {len(outputs)} are then substitutes; as printed, {printed}"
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


@claim("§4", "The generator is correct", "Its output is a nondecreasing substitute valuation.", SAMPLED)
def correctness() -> Finding:
    outcomes = []
    for goods, distribution, index in product(range(1, 9), _PAPERS_DISTRIBUTIONS, range(8)):
        nominal = generation.draw_nominal(goods, SEED, index=index, distribution=distribution, scale=50)
        output = generation.repair_literally(nominal).valuation
        outcomes.append(polysub.is_substitute(output) and output == polysub.repair(nominal))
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


@claim("§4", "From F4 to S3", "Extending a level with F4(L) by min θ(A − i) + μ(i) gives S3(L + 1).", SAMPLED)
def f4_to_s3() -> Finding:
    source, outcomes = random.Random(SEED), []
    for v in samples(range(3, 8), 9):
        for level in range(1, v.goods - 1):
            extended = valuations.extend_level(v, level, mu=[source.randint(-20, 20) for _ in v.mu])
            outcomes.append(valuations.satisfies_s3(extended, level + 1))
    return tally(outcomes, "extensions have it")


def _slow_example(m: int, *, goods_reversed: bool = False) -> Valuation:
    words = dict.fromkeys(("111100", "110011", "001111"), m) | dict.fromkeys(
        ("000111", "010111", "100111"), 1
    )
    theta = {int(word if goods_reversed else word[::-1], 2): entry for word, entry in words.items()}
    return Valuation.from_values([-theta.get(bundle, 0) for bundle in range(64)])


def _on_level(theta: Sequence[Exact], size: int) -> set[Exact]:
    return {entry for bundle, entry in enumerate(theta) if bundle.bit_count() == size}


@claim(
    "§4",
    "The slow example",
    "It takes m + 1 sweeps, and ends with θ(A) = m for |A| = m.",
    "counterexample",
    "corrected",
)
def slow_example() -> Finding:
    reports = {m: generation.repair_literally(_slow_example(m)) for m in (3, 10, 100)}
    extra = {report.sweeps[4] - m for m, report in reports.items()}
    mirrored = {
        generation.repair_literally(_slow_example(m, goods_reversed=True)).sweeps[4] - m for m in reports
    }
    on_four = all(_on_level(report.valuation.theta, 4) == {m} for m, report in reports.items())
    on_three = _on_level(reports[3].valuation.theta, 3)
    text = (
        f"it must be |A| = 4: for m = 3, θ on |A| = 3 is {sorted(on_three)}. For m = 3, 10 and 100 it takes"
        f" m + {min(extra)} sweeps with our order of the loops,"
        f" and m + {min(mirrored)} with the goods reversed"
    )
    return Finding(text, on_four and on_three != {3} and (extra, mirrored) == ({2}, {1}))


def bounded_time() -> Finding:
    """The slow example with a huge m, by strategy iteration."""
    m = 10**24
    report = generation.repair_report(_slow_example(m))
    right = _on_level(report.valuation.theta, 4) == {m} and polysub.is_substitute(report.valuation)
    return Finding(f"the slow example with m = 10^24 takes {report.sweeps[4]} sweeps and rounds", right)


def _sweeps(draws: Iterable[tuple[int, int]]) -> Finding:
    means = {}
    for (goods, count), distribution in product(draws, _PAPERS_DISTRIBUTIONS):
        nominals = (
            generation.draw_nominal(goods, SEED, index=n, distribution=distribution) for n in range(count)
        )
        reports = map(generation.repair_literally, nominals)
        sweeps = [report.sweeps[level] for report in reports for level in range(2, goods)]
        means[goods, distribution] = Fraction(sum(sweeps), len(sweeps))
    (goods, distribution), worst = max(means.items(), key=lambda entry: entry[1])
    whole, hundredths = divmod(-(-100 * worst // 1), 100)
    span = f"{min(means)[0]} to {max(means)[0]} goods"
    return Finding(
        f"at most {whole}.{hundredths:02} for {span} ({distribution}, K = {goods})", worst < Fraction(21, 10)
    )


@claim("§4", "Sweeps per level", _SWEEPS, SAMPLED)
def sweeps() -> Finding:
    return _sweeps([(4, 100), (5, 100), (6, 40), (7, 10), (8, 5)])


@claim("§4", "Sweeps per level, many goods", _SWEEPS, SAMPLED, heavy=True)
def sweeps_many_goods() -> Finding:
    return _sweeps((goods, 2) for goods in range(10, 21, 2))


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
