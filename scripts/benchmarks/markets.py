"""Time the exact equilibrium against SciPy's floating-point welfare, and print Markdown tables.

Both sides start from the same NumPy array. polysub's time counts building the buyers, the allocation, the
prices and their check, with its kernels already loaded. The peers' times count the solver's call alone.
All must find the same welfare. Times are CPU seconds.
Usage: python -m scripts.benchmarks.markets [--goods 100 256 500 1000] [--supply-only]
"""

import argparse
import tempfile
from functools import partial
from pathlib import Path
from time import process_time

import numpy as np
from scipy import sparse
from scipy.optimize import linear_sum_assignment, linprog

from polysub.formats import write
from polysub.generation import generate_multi_unit
from polysub.generation.markets import FAMILIES, generate_market
from polysub.markets import Equilibrium, ascending_auction, vcg_payments, walrasian_equilibrium
from polysub.valuations import Assignment
from polysub.valuations.multiunit import MultiUnitValuation
from polysub.valuations.table import Integers
from scripts.benchmarks.generator import best_of, measured

timed = partial(best_of, clock=process_time)


def buyers_for(goods: int) -> int:
    """32 buyers for 256 goods, and otherwise one for every ten. Their rows add up to 1.5 times the goods."""
    return 32 if goods == 256 else max(1, goods // 10)


def exactly(weights: Integers) -> Equilibrium:
    return walrasian_equilibrium(map(Assignment, weights))


def compare(title: str, weights: Integers) -> None:
    """One row, for an array of buyers, rows and goods."""
    matrix = weights.reshape(-1, weights.shape[2]).astype(float)
    rows, goods = matrix.shape
    # The welfare program: each row and each good is used at most once.
    limits = sparse.vstack(
        [
            sparse.kron(sparse.eye(rows), np.ones((1, goods))),
            sparse.kron(np.ones((1, rows)), sparse.eye(goods)),
        ]
    ).tocsc()
    limits.eliminate_zeros()
    ours, found = timed(3, lambda: exactly(weights))
    highs, program = timed(1, lambda: linprog(-matrix.ravel(), limits, np.ones(rows + goods), method="highs"))
    floor, pairs = timed(3, lambda: linear_sum_assignment(matrix, maximize=True))
    if not found.allocation.welfare == round(-program.fun) == matrix[pairs].sum():
        raise SystemExit(f"{title}, {goods} goods: the welfares disagree")
    shape = f"{goods:,} | {weights.shape[0]} × {weights.shape[1]}"
    print(f"| {title} | {shape} | {ours:.3f} | {highs:.2f} | {highs / ours:.0f}× | {floor:.4f} |", flush=True)


def with_supply(least: int, most: int, buyers: int = 100, supply: int = 1000) -> None:
    """One row, for strong substitutes on three types, whose boxes have sides between two lengths."""
    boxes = np.random.default_rng(1).integers(least, most + 1, (buyers, 3)).tolist()
    drawn = [generate_multi_unit(box, seed=1, index=n, scale=1000) for n, box in enumerate(boxes)]
    tables, units = list(map(np.array, drawn)), [supply] * 3
    # The welfare program: a weight for each buyer and bundle, within 1 for each buyer and within the supply.
    limits = sparse.vstack(
        [
            sparse.block_diag([np.ones((1, len(table))) for table in tables]),
            sparse.csr_matrix(np.concatenate([buyer.box.points() for buyer in drawn]).T),
        ]
    ).tocsc()
    costs = -np.concatenate(tables) / (top := max(map(np.max, tables)))  # HiGHS stalls on large costs
    program = partial(linprog, costs, limits, [1] * buyers + units, bounds=(0, 1), method="highs-ipm")
    built = partial(map, MultiUnitValuation.from_values, boxes, tables)
    ours, found = timed(3, lambda: walrasian_equilibrium(built(), supply=units))
    paying = timed(3, lambda: vcg_payments(built(), supply=units))[0]
    highs, solved = timed(1, partial(program, options={"presolve": False}))
    if found.allocation.welfare != round(-solved.fun * top):
        raise SystemExit(f"boxes of {least} to {most}: the welfares disagree")
    shape = f"{least}{f' to {most}' * (most > least)} | {limits.shape[1]:,}"
    print(f"| {shape} | {ours:.2f} | {highs:.2f} | {highs / ours:.0f}× | {paying:.2f} |", flush=True)


def by_family(family: str, goods: int, folder: Path) -> None:
    """One row: each question on its own, and then the command in a new process, reading a file."""
    buyers = generate_market(goods, seed=1, family=family, count=buyers_for(goods))
    questions = walrasian_equilibrium, vcg_payments, ascending_auction
    cells = [f"{timed(1, partial(question, buyers))[0]:.2f}" for question in questions]
    write(buyers, file := folder / f"{family}.jsonl")
    seconds, peak = measured("-m", "polysub", "auction", str(file), "--equilibrium-only", "--json")
    print(f"| {family} | {' | '.join(cells)} | {seconds:.2f} | {peak / 1e9:.2f} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--goods", type=int, nargs="+", default=[100, 256, 500, 1000], help="the sizes")
    parser.add_argument("--supply-only", action="store_true", help="stop after the multi-unit markets")
    options = parser.parse_args()
    sizes = options.goods
    warm = generate_market(300, seed=1, family="mixed", count=30)  # load the kernels before any clock starts
    walrasian_equilibrium(warm), ascending_auction(warm)
    print("| units per type | bundles | polysub (s) | HiGHS (s) | speed-up | allocation and VCG (s) |")
    print("|---|--:|--:|--:|--:|--:|")
    for sides in (11, 11), (8, 16), (15, 15):
        with_supply(*sides)
    if options.supply_only:
        return
    print(
        "\n| weights | K | buyers × rows | polysub (s) | HiGHS (s) | speed-up | `linear_sum_assignment` (s) |"
    )
    print("|---|--:|--:|--:|--:|--:|--:|")
    for goods in sizes:
        drawn = generate_market(goods, seed=1, count=buyers_for(goods))
        generated = np.array([buyer.weights for buyer in drawn])
        compare("uniform", np.random.default_rng(1).integers(0, 10**6, generated.shape))
        compare("generated", generated)
    print(
        f"\n| {max(sizes):,} goods, {buyers_for(max(sizes))} buyers | equilibrium (s) |"
        " allocation and VCG (s) | ascending auction (s) | `auction --equilibrium-only` (s) |"
        " its peak memory (GB) |"
    )
    print("|---|--:|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        for family in FAMILIES:
            by_family(family, max(sizes), Path(folder))


if __name__ == "__main__":
    main()
