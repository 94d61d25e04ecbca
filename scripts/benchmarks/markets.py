"""Time the exact equilibrium against SciPy's floating-point welfare, and print Markdown tables.

Both sides start from the same NumPy array. polysub's time counts building the buyers, the allocation, the
least prices and their check, with its kernels already loaded. The peers' times count the solver's call alone.
All three must find the same welfare.
Usage: python -m scripts.benchmarks.markets [--goods 100 256 500 1000]
"""

import argparse
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
from scipy import sparse
from scipy.optimize import linear_sum_assignment, linprog

from polysub.formats import write
from polysub.generation.markets import FAMILIES, generate_market
from polysub.valuations import Assignment, Equilibrium, ascending_auction, vcg_payments, walrasian_equilibrium
from polysub.valuations.table import Integers
from scripts.benchmarks.generator import best_of

# A child inherits its parent's peak memory, so a small process in between starts the command and measures it.
_MEASURED = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * (1 if sys.platform == "darwin" else 1024))
"""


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
    ours, found = best_of(3, lambda: exactly(weights))
    highs, program = best_of(
        1, lambda: linprog(-matrix.ravel(), limits, np.ones(rows + goods), method="highs")
    )
    floor, pairs = best_of(3, lambda: linear_sum_assignment(matrix, maximize=True))
    if not found.allocation.welfare == round(-program.fun) == matrix[pairs].sum():
        raise SystemExit(f"{title}, {goods} goods: the welfares disagree")
    shape = f"{goods:,} | {weights.shape[0]} × {weights.shape[1]}"
    print(f"| {title} | {shape} | {ours:.3f} | {highs:.2f} | {highs / ours:.0f}× | {floor:.4f} |", flush=True)


def by_family(family: str, goods: int, folder: Path) -> None:
    """One row: each question on its own, and then the command in a new process, reading a file."""
    buyers = generate_market(goods, seed=1, family=family, count=buyers_for(goods))
    questions = walrasian_equilibrium, vcg_payments, ascending_auction
    cells = [f"{best_of(1, partial(question, buyers))[0]:.2f}" for question in questions]
    write(buyers, file := folder / f"{family}.jsonl")
    command = [sys.executable, "-m", "polysub", "auction", str(file), "--equilibrium-only", "--json"]
    seconds, peak = best_of(1, lambda: subprocess.check_output([sys.executable, "-c", _MEASURED, *command]))
    print(f"| {family} | {' | '.join(cells)} | {seconds:.2f} | {int(peak) / 1e9:.2f} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--goods", type=int, nargs="+", default=[100, 256, 500, 1000], help="the sizes")
    sizes = parser.parse_args().goods
    warm = generate_market(300, seed=1, family="mixed", count=30)  # load the kernels before any clock starts
    walrasian_equilibrium(warm), ascending_auction(warm)
    print(
        "| weights | K | buyers × rows | polysub (s) | HiGHS (s) | speed-up | `linear_sum_assignment` (s) |"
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
