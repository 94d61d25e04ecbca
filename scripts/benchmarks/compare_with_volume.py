"""How well Algorithm 1 keeps a distribution: the comparison with ``volume`` in docs/reference/results.md.

Usage: python -m scripts.benchmarks.compare_with_volume [--draws 10000]
"""

import argparse
from collections import Counter
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from statistics import mean, median

from polysub import Valuation
from polysub.generation import DISTRIBUTIONS, draw_nominal, orbit_probabilities, repair_report
from polysub.generation.generating import DEFAULT_SCALE
from polysub.generation.randomness import uniform_integers
from polysub.geometry import Polyhedron, System
from polysub.geometry.systems.relations import signature_of, triples
from polysub.geometry.systems.symmetry import orbit

Nominal = Callable[[int, int], Valuation]  # (K, seed)


def noisy_volume(goods: int, seed: int, noise: int) -> Valuation:
    """A volume draw with a uniform integer from −noise to noise added to each value."""
    exact = draw_nominal(goods, seed, distribution="volume").values
    added = uniform_integers(f"noise/{seed}", 2 * noise, len(exact)).tolist()
    return Valuation.from_values([0, *(v + n - noise for v, n in zip(exact[1:], added[1:], strict=True))])


def sample(nominal: Nominal, goods: int, draws: int) -> tuple[list[float], list[str]]:
    """The share of each orbit, and the cells for: no orbit, distance, values moved and largest move."""
    target = orbit_probabilities(goods)
    orbit_of = {
        each: signature for signature in target for each in orbit(System.substitutes(goods), signature)
    }
    seen: Counter[str | None] = Counter()
    moved, largest = [], []
    for seed in range(draws):
        report = repair_report(nominal(goods, seed))
        values = report.valuation.values
        seen[orbit_of.get(signature_of(values.numerators.tolist(), triples(goods)))] += 1
        moved.append(report.moved / (len(values) - 1))
        largest.append(float(report.largest_change / values[-1]))
    distance = sum(
        max(Fraction(0), share - Fraction(seen[signature], draws)) for signature, share in target.items()
    )
    cells = [
        f"{seen[None] / draws:.1%}",
        f"{float(distance):.2f}",
        f"{mean(moved):.0%}",
        f"{median(largest):.1%}",
    ]
    return [seen[signature] / draws for signature in target], cells


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--draws", type=int, default=10_000)
    draws = parser.parse_args().draws
    columns: dict[str, Nominal] = {"volume": partial(draw_nominal, distribution="volume")}
    columns |= {f"volume ± {n / DEFAULT_SCALE:.1%}": partial(noisy_volume, noise=n) for n in (1000, 10_000)}
    columns |= {name: partial(draw_nominal, distribution=name) for name in DISTRIBUTIONS}
    cases = (
        ", ".join(sorted({p.case.name for p in Polyhedron(4, signature).orbit() if p.case}))
        for signature in orbit_probabilities(4)
    )
    measures = ("In no orbit", "Distance", "Values moved", "Largest move")
    table = [["", *cases, *(f"{title}, K={goods}" for goods in (4, 5) for title in measures)]]
    for name, nominal in columns.items():
        shares, cells = sample(nominal, 4, draws)
        table.append([name, *(f"{share:.1%}" for share in shares), *cells, *sample(nominal, 5, draws)[1]])
    for row in zip(*table, strict=True):
        print("|", " | ".join(row), "|")


if __name__ == "__main__":
    main()
