"""Time repair and locate beside an earlier commit, and print Markdown tables.

Usage: python scripts/benchmark_release.py [--against COMMIT]
"""

import argparse
import io
import json
import os
import subprocess
import sys
import tarfile
import tempfile
import time
from pathlib import Path
from statistics import median

ROOT = Path(__file__).resolve().parents[1]
FIRST_RELEASE = "faaaf8d"

_REPAIR = """
import hashlib, json, sys, time
from polysub.generation import draw_nominal, repair, repair_report
repair(draw_nominal(21, seed=1)), repair_report(draw_nominal(14, seed=1), ordinary_sweeps=0)
found = []
for goods, repeats in ((20, 7), (24, 1)):
    nominal, times = draw_nominal(goods, seed=1), []
    for _ in range(repeats):
        start = time.perf_counter()
        repaired = repair(nominal)
        times.append(time.perf_counter() - start)
    found.append((min(times), hashlib.sha256(repaired.values.numerators.data).hexdigest()))
print(json.dumps(found))
"""


def run(tree: Path, *arguments: str, **variables: str) -> tuple[float, str]:
    """The wall time and the output of Python, on the polysub in ``tree``."""
    environment = {**os.environ, "PYTHONPATH": str(tree), **variables}
    environment.pop("PYTHONDONTWRITEBYTECODE", None)
    start = time.perf_counter()
    output = subprocess.check_output([sys.executable, *arguments], cwd=tree, env=environment, text=True)
    return time.perf_counter() - start, output


def compare_repair(trees: dict[str, Path]) -> None:
    """The growth from 20 to 24 goods, on the default distribution."""
    print("| repair | K = 20 (s) | K = 24 (s) | growth |\n|---|--:|--:|--:|")
    # The trees take turns, so that a slow spell of the machine falls on both.
    runs = [{name: json.loads(run(tree, "-c", _REPAIR)[1]) for name, tree in trees.items()} for _ in range(3)]
    results = {tuple(digest for _, digest in found) for turn in runs for found in turn.values()}
    for name in trees:
        small, large = (min(turn[name][size][0] for turn in runs) for size in (0, 1))
        print(f"| {name} | {small:.3f} | {large:.2f} | ×{large / small:.0f} |", flush=True)
    if len(results) > 1:
        raise SystemExit("the repaired valuations differ")


def compare_locate(trees: dict[str, Path], folder: Path) -> None:
    """Whole processes on a generic valuation of five goods, as multiples of ``classify 4``."""
    valuation = str(folder / "generic.json")
    run(ROOT, "-m", "polysub", "generate", "5", "--seed", "1", "-o", valuation)
    print("\n| locate | classify 4 (s) | warm cache (s) | ratio | empty cache (s) | ratio |")
    print("|---|--:|--:|--:|--:|--:|")
    for name, tree in trees.items():
        run(tree, "-m", "polysub", "classify", "5", "--engine", "compiled")
        locate = ("-m", "polysub", "locate", valuation)
        unit = median(run(tree, "-m", "polysub", "classify", "4")[0] for _ in range(5))
        warm = median(run(tree, *locate)[0] for _ in range(5))
        cold = median(run(tree, *locate, NUMBA_CACHE_DIR=tempfile.mkdtemp(dir=folder))[0] for _ in range(3))
        print(f"| {name} | {unit:.2f} | {warm:.2f} | {warm / unit:.1f} | {cold:.2f} | {cold / unit:.1f} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--against", default=FIRST_RELEASE, metavar="COMMIT")
    commit = parser.parse_args().against
    with tempfile.TemporaryDirectory() as name:
        archive = subprocess.check_output(["git", "archive", commit, "polysub"], cwd=ROOT)
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(Path(name, "earlier"), filter="data")
        trees = {commit: Path(name, "earlier"), "now": ROOT}
        compare_repair(trees)
        compare_locate(trees, Path(name))


if __name__ == "__main__":
    main()
