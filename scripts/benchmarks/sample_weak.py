"""How many weak draws are strong, and how many break the paper's wording: docs/reference/results.md.

Usage: python -m scripts.benchmarks.sample_weak [--draws 200]
"""

import argparse

from polysub.generation import generate_multi_unit
from polysub.valuations.multiunit import check_multi_unit

BOXES = ((2, 2), (3, 2, 2), (3, 3, 3), (4, 4, 4))


def counts(units: tuple[int, ...], concave: bool, draws: int) -> tuple[int, int]:
    """Sample the seeds from 0, and make sure that each draw has a submodular indirect utility."""
    verdicts = [
        check_multi_unit(generate_multi_unit(units, seed, weak=True, concave=concave), literal=True)
        for seed in range(draws)
    ]
    if not all(verdict.weak for verdict in verdicts):
        raise SystemExit(f"a draw on {units} is not a weak substitute")
    return sum(verdict.strong for verdict in verdicts), sum(not verdict.literal for verdict in verdicts)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--draws", type=int, default=200)
    draws = parser.parse_args().draws
    print("| Units | Strong | Break the wording | With `--concave`: strong | Break the wording |")
    print("|---|--:|--:|--:|--:|")
    for units in BOXES:
        cells = [",".join(map(str, units)), *counts(units, False, draws), *counts(units, True, draws)]
        print(f"| {' | '.join(map(str, cells))} |", flush=True)


if __name__ == "__main__":
    main()
