"""How many weak draws are not strong substitutes: the figure in docs/guide/weak-substitutes.md.

Usage: python -m scripts.benchmarks.sample_weak [--draws 1000]
"""

import argparse

from polysub.generation import generate_multi_unit
from polysub.valuations.multiunit import check_multi_unit

BOXES = ((2, 1), (2, 2), (3, 2, 2), (4, 4, 4), (9, 9, 9))


def share_not_strong(units: tuple[int, ...], concave: bool, draws: int) -> float:
    """Sample the seeds from 0, and make sure that each draw is weak."""
    verdicts = [
        check_multi_unit(generate_multi_unit(units, seed, weak=True, concave=concave))
        for seed in range(draws)
    ]
    if not all(verdict.weak for verdict in verdicts):
        raise SystemExit(f"a draw on {units} is not a weak substitute")
    return sum(not verdict.strong for verdict in verdicts) / draws


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--draws", type=int, default=1000)
    draws = parser.parse_args().draws
    print("| Units | Not strong | Not strong, with `--concave` |\n|---|--:|--:|")
    for units in BOXES:
        plain, concave = (share_not_strong(units, concave, draws) for concave in (False, True))
        print(f"| {','.join(map(str, units))} | {plain:.1%} | {concave:.1%} |", flush=True)


if __name__ == "__main__":
    main()
