"""Time check and repair against the paper's loops in C (-O3, one thread), and print a Markdown table.

polysub's times count building the Valuation from a NumPy array of 64-bit integers. Every result is
compared with the C result. Usage: python -m scripts.benchmarks.generator [--goods 20] [--memory 24]
"""

import argparse
import os
import subprocess
import sys
import time
from collections.abc import Callable
from typing import TypeVar
from unittest.mock import patch

import numpy as np

from polysub import Valuation, check, repair
from polysub.generation import DISTRIBUTIONS, draw_nominal
from scripts.benchmarks.literal_loops import literal_check, literal_repair

_Result = TypeVar("_Result")

_AT_SCALE = """
import resource, sys, time
import polysub
start = time.perf_counter()
valuation = polysub.generate({goods}, seed=1)
making = time.perf_counter() - start
assert polysub.check(valuation)
checking = time.perf_counter() - start - making
peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
print(f"| {goods} | {{making:.2f}} | {{checking:.2f}} | {{peak / 1e9:.2f}} |")
"""
# A child inherits its parent's peak memory, so a small process in between starts the command and measures it.
_MEASURED = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
used = resource.getrusage(resource.RUSAGE_CHILDREN)
print(used.ru_utime + used.ru_stime, used.ru_maxrss * (1 if sys.platform == "darwin" else 1024))
"""


def measured(*arguments: str) -> tuple[float, float]:
    """The CPU seconds and the peak bytes of a new Python with these arguments."""
    printed = subprocess.check_output([sys.executable, "-c", _MEASURED, sys.executable, *arguments])
    seconds, peak = map(float, printed.split())
    return seconds, peak


def best_of(
    repeats: int, job: Callable[[], _Result], clock: Callable[[], float] = time.perf_counter
) -> tuple[float, _Result]:
    """The least time of a job, by default on the wall, and its result."""
    times = []
    for _ in range(repeats):
        start = clock()
        result = job()
        times.append(clock() - start)
    return min(times), result


def print_row(task: str, baseline: float, job: Callable[[], object], expected: object) -> None:
    """Time a job on one thread and on all, and make sure of its result."""
    cells = [task, f"{baseline:.2f}"]
    for threads in ({"NUMBA_NUM_THREADS": "1"}, {}):
        with patch.dict(os.environ, threads):
            seconds, result = best_of(5, job)
        if result != expected:
            raise SystemExit(f"{task}: polysub and the C loops disagree")
        cells += [f"{seconds:.3f}", f"{baseline / seconds:.0f}×"]
    print("| " + " | ".join(cells) + " |", flush=True)


def compare(goods: int, distribution: str) -> None:
    """The rows for one nominal distribution."""
    nominal = draw_nominal(goods, seed=1, distribution=distribution)
    before = nominal.values.numerators.astype(np.int64)
    theta, mu = nominal.theta.numerators, np.array(nominal.mu)
    seconds, (new_theta, new_mu, sweeps) = best_of(1, lambda: literal_repair(theta, mu))
    repaired = Valuation.from_interaction(new_theta, new_mu)
    task = f"repair, {distribution} ({np.mean(sweeps):.1f} sweeps a level in C)"
    print_row(task, seconds, lambda: repair(Valuation.from_values(before)), repaired)

    after = repaired.values.numerators.astype(np.int64)
    seconds, verdict = best_of(3, lambda: literal_check(after))
    print_row(f"check, {distribution}", seconds, lambda: bool(check(Valuation.from_values(after))), verdict)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--goods", type=int, default=20, help="K for the comparison with C")
    parser.add_argument("--memory", type=int, default=24, help="K for the run that measures memory")
    arguments = parser.parse_args()
    literal_check(np.zeros(2, dtype=np.int64))  # build the C file before any clock starts
    print(f"| K = {arguments.goods} | C (s) | one thread (s) | speed-up | all threads (s) | speed-up |")
    print("|---|--:|--:|--:|--:|--:|")
    for distribution in DISTRIBUTIONS:
        compare(arguments.goods, distribution)
    print("\n| K | generate (s) | check (s) | peak memory (GB) |\n|--:|--:|--:|--:|", flush=True)
    subprocess.run([sys.executable, "-c", _AT_SCALE.format(goods=arguments.memory)], check=True)


if __name__ == "__main__":
    main()
