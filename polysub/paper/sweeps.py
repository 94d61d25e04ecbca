"""Section 4's remark on the number of sweeps."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import product

import polysub
from polysub import generation, valuations
from polysub.generation import loops
from polysub.paper.claims import SAMPLED, SEED, Finding, claim, tally
from polysub.paper.generator import PAPERS_DISTRIBUTIONS
from polysub.runtime.kernels import WORD_BOUND
from polysub.valuations import Valuation
from polysub.valuations.exact import Exact

# The paper's words, read as binary numerals: the last digit is good 1.
_HIGH, _LOW = (0b111100, 0b110011, 0b001111), (0b000111, 0b010111, 0b100111)
_SIZES = (3, 10, 100)
_EXAMPLES = "example: m = 3, 10 and 100"


def slow_nominal(m: int) -> Valuation:
    """The paper's slow example, with μ_o = 0."""
    return Valuation.from_values([-m * (bundle in _HIGH) - (bundle in _LOW) for bundle in range(64)])


def on_level(theta: Sequence[Exact], size: int) -> set[Exact]:
    """The different entries for the bundles of one size."""
    return {entry for bundle, entry in enumerate(theta) if bundle.bit_count() == size}


@claim("§4", "The slow example's sweeps", "It takes m + 1 sweeps, so K alone bounds nothing.", _EXAMPLES)
def slow_count() -> Finding:
    counts = [generation.repair_literally(slow_nominal(m)).sweeps[4] for m in _SIZES]
    return Finding(f"{', '.join(map(str, counts))} sweeps", counts == [m + 1 for m in _SIZES])


@claim(
    "§4",
    "The slow example's trace",
    "Nothing changes before the sweeps of level 4. After j of them, θ = j on all but three of its bundles.",
    _EXAMPLES,
)
def slow_trace() -> Finding:
    bases, outcomes = [bundle for bundle in range(64) if bundle.bit_count() == 2], []
    for m in _SIZES:
        nominal = slow_nominal(m)
        v = list(nominal.values)
        for size in (0, 1, 2):
            loops.literal_pass(v, -WORD_BOUND, [bundle for bundle in range(64) if bundle.bit_count() == size])
        settled = nominal.values == v and all(valuations.satisfies_s3(nominal, level) for level in (2, 3))
        for j in range(1, m + 1):
            loops.literal_sweep(v, -WORD_BOUND, bases)
            traced = all(-v[a] == (m if a in _HIGH else j) for a in range(64) if a.bit_count() == 4)
            outcomes.append(settled and traced)
    return tally(outcomes, "sweeps leave the printed values")


@claim("§4", "The slow example", "It ends with θ(A) = m for |A| = m.", "counterexample", "corrected")
def slow_example() -> Finding:
    ends = {m: generation.repair_literally(slow_nominal(m)).valuation.theta for m in _SIZES}
    on_three = on_level(ends[3], 3)
    text = f"a slip for |A| = 4: with m = 3, θ on |A| = 3 is {' or '.join(map(str, sorted(on_three)))}"
    return Finding(text, on_three != {3} and all(on_level(theta, 4) == {m} for m, theta in ends.items()))


def bounded_time() -> Finding:
    """The slow example by strategy iteration, which may add only a few rounds to its 2K ordinary sweeps."""
    counts, right = set(), True
    for power in (3, 6, 12, 24):
        report = generation.repair_report(slow_nominal(10**power))
        counts.add(report.sweeps[4])
        right &= on_level(report.valuation.theta, 4) == {10**power} and polysub.is_substitute(
            report.valuation
        )
    sweeps = " or ".join(f"{count:,}" for count in sorted(counts))
    text = f"the slow example takes {sweeps} sweeps and rounds, with m = 10^3, 10^6, 10^12 and 10^24"
    return Finding(text, right and len(counts) == 1 and max(counts) <= 3 * slow_nominal(1).goods)


def _sweeps(draws: Iterable[tuple[int, int]]) -> Finding:
    means = {}
    for (goods, count), distribution in product(draws, PAPERS_DISTRIBUTIONS):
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


@claim(
    "§4",
    "Sweeps per level",
    "On average fewer than 2.1 per level.",
    f"{SAMPLED}: 4 to 8 goods; --full goes to 20",
)
def sweeps() -> Finding:
    return _sweeps([(4, 100), (5, 100), (6, 40), (7, 10), (8, 5)])


@claim(
    "§4",
    "Sweeps per level, many goods",
    "On average fewer than 2.1 per level, for up to 20 goods.",
    f"{SAMPLED}: even K from 10 to 20, two draws each",
    heavy=True,
)
def sweeps_many_goods() -> Finding:
    return _sweeps((goods, 2) for goods in range(10, 21, 2))
