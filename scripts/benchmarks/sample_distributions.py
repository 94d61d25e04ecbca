"""How generic each nominal distribution is: the percentages in docs/reference/results.md.

Usage: python -m scripts.benchmarks.sample_distributions [--draws 10000]
"""

import argparse
from itertools import combinations

from polysub import Valuation, classify, generate
from polysub.generation import DISTRIBUTIONS
from polysub.geometry.systems.relations import signature_of, triples


def is_strict(v: Valuation) -> bool:
    """Whether a substitute valuation is strictly increasing and strictly submodular."""
    everything = len(v.values) - 1
    return all(v(everything) > v(everything ^ 1 << bit) for bit in range(v.goods)) and all(
        v.delta(i + 1, j + 1, bundle) > 0
        for i, j in combinations(range(v.goods), 2)
        for bundle in range(everything)
        if not bundle & (1 << i | 1 << j)
    )


def print_row(distribution: str, goods: int, draws: int, maximal: set[str]) -> None:
    """Sample the seeds from 0."""
    drawn = (generate(goods, seed, distribution=distribution) for seed in range(draws))
    hits = [(s, is_strict(v)) for v in drawn if (s := signature_of(v.values[:], triples(goods))) in maximal]
    inside, reached = sum(strict for _, strict in hits), len({signature for signature, _ in hits})
    print(f"| {distribution} | {goods} | {len(hits) / draws:.2%} | {inside / draws:.2%} | {reached:,} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--draws", type=int, default=10_000)
    draws = parser.parse_args().draws
    print(
        "| distribution | K | cell is maximal | strictly inside | polyhedra reached |\n|---|--:|--:|--:|--:|"
    )
    for goods in (4, 5):
        maximal = {polyhedron.signature for polyhedron in classify(goods)}
        for distribution in DISTRIBUTIONS:
            print_row(distribution, goods, draws, maximal)


if __name__ == "__main__":
    main()
