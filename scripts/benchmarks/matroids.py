"""Time ``polysub check --levels`` as a whole process, beside reading the same file, and print a table.

Each function is a valuated matroid or a flag of them, so no test ends early. Times are CPU seconds.
Usage: python -m scripts.benchmarks.matroids
"""

import json
import tempfile
from itertools import combinations, permutations
from pathlib import Path

import numpy as np

from scripts.benchmarks.generator import measured

CASES = [(250, [2]), (100, [3]), (100, [1, 2, 3]), (60, [4]), (200, [3])]

_READ = "import sys, polysub; polysub.formats.read(sys.argv[1], goods={}, levels={}, order='size')"


def minors(goods: int, level: int) -> list[int]:
    """The tropical minors of the first rows of one random matrix, in lexicographic order."""
    matrix = np.random.default_rng(1).integers(0, 10**6, (level, goods))
    columns, rows = np.array(list(combinations(range(goods), level))), np.arange(level)
    sums = [matrix[rows, columns[:, order]].sum(axis=1) for order in permutations(range(level))]
    return list(np.max(sums, axis=0).tolist())


def main() -> None:
    print("| goods | levels | values | `check` (s) | reading alone (s) | peak memory (GB) |")
    print("|--:|---|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "values.json"
        for goods, levels in CASES:
            values, sizes = [v for level in levels for v in minors(goods, level)], ",".join(map(str, levels))
            file.write_text(json.dumps(values))
            check = "-m", "polysub", "check", str(file), "--levels", sizes, "--goods", str(goods)
            seconds, peak = min(measured(*check) for _ in range(2))  # the first may have to compile
            reading = measured("-c", _READ.format(goods, levels), str(file))[0]
            cells = f"{seconds:.1f} | {reading:.1f} | {peak / 1e9:.2f}"
            print(f"| {goods} | {sizes} | {len(values):,} | {cells} |", flush=True)


if __name__ == "__main__":
    main()
