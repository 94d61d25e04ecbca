"""Sections 1 and 2: the auction, the local test, and ways to build substitute valuations."""

import random
from collections.abc import Iterator
from functools import cache
from itertools import combinations, product

import numpy as np
from numpy.typing import NDArray

import polysub
from polysub import valuations
from polysub.paper.claims import EXHAUSTIVE, SAMPLED, SEED, Finding, claim, samples, tally
from polysub.valuations import Valuation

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
    # No bid in this market is ever a tie, so the loss is not owed to a rule for ties.
    market = (valuations.linear(["7/4"]), valuations.linear(["3/2"]))
    welfare = valuations.ascending_auction(market, increment=1).allocation.welfare
    best = valuations.optimal_allocation(market).welfare
    within = tally(outcomes, "markets end that close")
    text = f"only to within K increments: one good worth {best} is sold to a buyer who values it at {welfare}"
    return Finding(f"{text}; {within.computed}", welfare < best and within.holds)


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
