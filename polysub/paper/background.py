"""Sections 1 and 2: the auction, the local test, and ways to build substitute valuations."""

import random
from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from itertools import chain, combinations, permutations, product

import numpy as np
from numpy.typing import NDArray

import polysub
from polysub import valuations
from polysub.paper.claims import EXHAUSTIVE, SAMPLED, SEED, Finding, claim, samples, tally
from polysub.valuations import Valuation
from polysub.valuations.exact import Exact

_MOST = 3  # the largest value in the exhaustive tables
_STEPS = 3  # prices per unit of value; every witness that `check` gives for them lies on this grid
_GRID = f"{EXHAUSTIVE}: 3 goods, values to {_MOST}, prices in thirds"


@cache
def _small_tables() -> list[tuple[int, ...]]:
    steps = [(bundle, bundle | bit) for bundle in range(8) for bit in (1, 2, 4)]
    tables = ((0, *rest) for rest in product(range(_MOST + 1), repeat=7))
    return [v for v in tables if all(v[smaller] <= v[larger] for smaller, larger in steps)]


def _payoffs_and_verdicts() -> Iterator[tuple[NDArray[np.int64], bool]]:
    """For each small table, every bundle's payoff at every price vector, and the local test's verdict."""
    prices = np.moveaxis(np.indices([(_MOST + 1) * _STEPS + 1] * 3), 0, -1)
    costs = prices @ (np.arange(8) >> np.arange(3)[:, None] & 1)
    for table in _small_tables():
        yield _STEPS * np.array(table) - costs, polysub.is_substitute(Valuation.from_values(table))


def _meets_definition(payoffs: NDArray[np.int64]) -> bool:
    """Raising one price at a time is enough, since any p ≤ q is a chain of such rises."""
    demanded = payoffs == payoffs.max(axis=-1, keepdims=True)
    for good in range(3):
        keeps = np.array([[a & ~(1 << good) & ~b == 0 for a in range(8)] for b in range(8)])
        at = np.moveaxis(demanded, good, 0)
        kept_from_here_on = np.logical_and.accumulate((at @ keeps)[::-1])[::-1]
        if np.any(at & ~kept_from_here_on):
            return False
    return True


@claim(
    "§1",
    "Ascending auctions with substitutes",
    "With prices that rise by 1, the auction is efficient.",
    f"counterexample; {SAMPLED}",
    "corrected",
)
def auction() -> Finding:
    outcomes = []
    for market in zip(*(samples(range(2, 6), 6, buyer) for buyer in range(3)), strict=True):
        outcome = valuations.ascending_auction(market)
        loss = valuations.optimal_allocation(market).welfare - outcome.allocation.welfare
        outcomes.append(0 <= loss <= outcome.bound)
    # No bid in the first market is ever a tie, so its loss is not owed to a rule for ties.
    (welfare, best), (tied, whole) = (_one_good(*values) for values in (("7/4", "3/2"), (0, 1)))
    within = tally(outcomes, "markets end that close")
    text = (
        f"only to within K increments: one good worth {best} is sold to a buyer who values it at {welfare};"
        f" {within.computed}. With integer values only a tie can lose, as the manual proves: a buyer who"
        f" values a good at {whole} need not bid 1 for it, and the welfare is then {tied}"
    )
    return Finding(text, welfare < best and tied < whole and within.holds)


def _one_good(*values: object) -> tuple[Exact, Exact]:
    """The auction's welfare and the best, where the first buyer starts with the good."""
    market = [valuations.linear([value]) for value in values]
    outcome = valuations.ascending_auction(market, increment=1)
    return outcome.allocation.welfare, valuations.optimal_allocation(market).welfare


@claim("§1", "Market-clearing prices", "With substitutes, some prices match supply with demand.", SAMPLED)
def clearing() -> Finding:
    outcomes = []
    for market in zip(*(samples(range(2, 6), 3, buyer) for buyer in range(3)), strict=True):
        found = valuations.walrasian_equilibrium(market)
        bundles = found.allocation.bundles
        outcomes.append(
            found.prices is not None
            and sorted(chain(*bundles)) == list(range(1, market[0].goods + 1))
            and all(b in valuations.demand(v, found.prices) for v, b in zip(market, bundles, strict=True))
        )
    return tally(outcomes, "markets have prices at which every good is sold and every bundle is demanded")


@claim("§1", "Ascending auctions with complements", "The outcome can be very inefficient.", "example")
def complements() -> Finding:
    market = [Valuation.from_values(v) for v in ([0, 0, 30, 30], [0, 0, 0, 100], [0, 150, 0, 150])]
    outcome = valuations.ascending_auction(market, increment=1)
    best = valuations.optimal_allocation(market).welfare
    welfare = outcome.allocation.welfare
    return Finding(f"welfare {welfare} against an optimum of {best}", best - welfare > outcome.bound)


@claim("§1", "The dual", "v is a substitute valuation exactly when its dual is submodular.", _GRID)
def dual() -> Finding:
    outcomes = []
    for payoffs, verdict in _payoffs_and_verdicts():
        utility = payoffs.max(axis=-1)
        bends = (np.diff(np.diff(utility, axis=i), axis=j) for i, j in combinations(range(3), 2))
        outcomes.append(all(np.all(bend <= 0) for bend in bends) == verdict)
    return tally(outcomes, "nondecreasing tables agree")


@claim(
    "§2", "The local test", "A nondecreasing v is a substitute exactly when it is submodular with S3.", _GRID
)
def local_test() -> Finding:
    outcomes = [_meets_definition(payoffs) == verdict for payoffs, verdict in _payoffs_and_verdicts()]
    return tally(outcomes, "nondecreasing tables agree with the definition by prices")


@claim(
    "§2",
    "Why S3 is needed",
    "If δij < δik, δjk, the printed prices demand {i,j}, and then only {k} as i gets dear.",
    f"{EXHAUSTIVE}: 3 goods, values to {_MOST}",
)
def s3_prices() -> Finding:
    outcomes = []
    for v in map(Valuation.from_values, _small_tables()):
        if [each.kind for each in polysub.check(v).violations] != ["s3"]:
            continue
        i, j, k = next(x for x in permutations((1, 2, 3)) if _gap(v, *x) > 0)
        thirds = {j: 1, i: 2, k: 2}  # of the way from δij to the next δ
        prices = [v([g]) - v.delta(i, j) - Fraction(thirds[g] * _gap(v, i, j, k), 3) for g in (1, 2, 3)]
        dear = [price + _MOST * (g == i) for g, price in enumerate(prices, 1)]
        outcomes.append(
            valuations.demand(v, prices) == (tuple(sorted((i, j))),) and valuations.demand(v, dear) == ((k,),)
        )
    return tally(outcomes, "nondecreasing submodular tables without S3 behave so")


def _gap(v: Valuation, i: int, j: int, k: int) -> Exact:
    return min(v.delta(i, k), v.delta(j, k)) - v.delta(i, j)


@claim(
    "§2", "Simple families", "Linear, additively concave and single-unit valuations are substitutes.", SAMPLED
)
def families() -> Finding:
    source, built = random.Random(SEED), []
    for _ in range(30):
        weights = [source.randrange(10) for _ in range(5)]
        concave = [np.cumsum([0, *sorted(part, reverse=True)]) for part in (weights[:2], weights[2:])]
        built += [valuations.linear(weights), valuations.single_unit(weights)]
        built.append(valuations.additively_concave([[1, 4], [2, 3, 5]], concave))
    return tally([polysub.is_substitute(v) for v in built], "are substitutes")


@claim("§2", "Aggregation", "The aggregate of substitute valuations is a substitute valuation.", SAMPLED)
def aggregation() -> Finding:
    pairs = zip(samples(range(2, 7), 12), samples(range(2, 7), 12, 1), strict=True)
    return tally([polysub.is_substitute(valuations.aggregate(*pair)) for pair in pairs], "aggregates are")


def _has_exchange(v: tuple[int, ...]) -> bool:
    """A good of A alone can move to B, for nothing or for a good of B alone, with no loss in the sum."""
    return all(
        any(v[a] + v[b] <= v[a ^ i | j] + v[b ^ j | i] for j in (0, 1, 2, 4) if j & b & ~a == j)
        for a, b, i in product(range(8), range(8), (1, 2, 4))
        if i & a & ~b
    )


@claim(
    "§2",
    "The exchange axiom",
    "A nondecreasing v is a substitute exactly when it is M-natural concave.",
    f"{EXHAUSTIVE}: 3 goods, values to {_MOST}",
)
def exchange() -> Finding:
    outcomes = [_has_exchange(v) == polysub.is_substitute(Valuation.from_values(v)) for v in _small_tables()]
    return tally(outcomes, "nondecreasing tables agree")
