"""Time the multi-unit generator and tests against baselines in the same run, and print Markdown tables.

Usage: python -m scripts.benchmarks.multi_unit
"""

import time
from functools import partial

from polysub import check, generate
from polysub.generation import generate_multi_unit
from polysub.markets.aggregation import joined_by_slices
from polysub.runtime import cdd_backend
from polysub.valuations.multiunit import MultiUnitValuation, check_multi_unit
from polysub.valuations.operators import convolve
from scripts.benchmarks.generator import best_of


def million_entries() -> None:
    """6 types of 9 units, beside the 2^20 values of 20 goods."""
    print("| Task | 6 types of 9 units (s) | K = 20 (s) | ratio |\n|---|--:|--:|--:|")
    making, box = best_of(3, lambda: generate_multi_unit([9] * 6, seed=1))
    base_making, table = best_of(3, lambda: generate(20, seed=1))
    checking, verdict = best_of(3, lambda: check_multi_unit(box))
    base_checking, base_verdict = best_of(3, lambda: check(table))
    if not (verdict and base_verdict):
        raise SystemExit("a generated valuation is not a substitute")
    for task, seconds, baseline in (("generate", making, base_making), ("check", checking, base_checking)):
        print(f"| {task} | {seconds:.3f} | {baseline:.3f} | {seconds / baseline:.2f} |", flush=True)


def aggregates(goods: int = 13) -> None:
    """Distinct goods have a kernel of their own for joining two tables. This is what it saves."""
    first, second = (generate(goods, seed=1, index=index) for index in range(2))
    own, table = best_of(3, partial(convolve, first.values, second.values), time.process_time)
    shared, same = best_of(
        1, partial(joined_by_slices, first.box, first.values, second.values), time.process_time
    )
    if table != same:
        raise SystemExit("the two aggregates differ")
    print(f"\nAn aggregate on {goods} goods: {own:.3f} s by its own kernel, and {shared:.3f} s as a box.")


def whole_hull(valuation: MultiUnitValuation) -> object:
    """The facets of the upper hull by cdd, which it needs before it can list the edges."""
    points = valuation.box.points().tolist()
    rows = [(-value, 1, *point) for value, point in zip(valuation.values, points, strict=True)]
    return cdd_backend.generators(rows, len(rows[0]) - 1)


def weak_test() -> None:
    """Boxes of 1,000 bundles that are not strong, so that the test of edges decides."""
    print("\n| Weak test | weak | polysub (s) | cdd's whole hull (s) | speed-up |\n|---|---|--:|--:|--:|")

    def curved(x: tuple[int, ...]) -> int:
        weighted = x[0] + 2 * x[1] + 3 * x[2]
        return 10**6 * weighted - 1000 * weighted**2 - 500 * x[0] ** 2 - 537 * x[1] ** 2 - 574 * x[2] ** 2

    for name, valuation in {
        "9,9,9: a concave draw": generate_multi_unit([9] * 3, seed=1, weak=True, concave=True),
        "9,9,9: a quadratic": MultiUnitValuation.from_function(curved, [9] * 3),
    }.items():
        seconds, verdict = best_of(3, partial(check_multi_unit, valuation))
        baseline = best_of(1, partial(whole_hull, valuation))[0]
        weak = "yes" if verdict.weak else "no"
        print(f"| {name} | {weak} | {seconds:.3f} | {baseline:.1f} | {baseline / seconds:.0f}× |", flush=True)


def volume_draws(draws: int = 2000) -> None:
    """The first draw reads the stored simplices."""
    print("\n| K = 5 | first draw (ms) | each further draw (ms) |\n|---|--:|--:|")
    for distribution in ("volume", "generic"):
        times = [time.perf_counter()]
        for index in range(draws + 1):
            generate(5, seed=1, index=index, distribution=distribution)
            times.append(time.perf_counter())
        first, further = times[1] - times[0], (times[-1] - times[1]) / draws
        print(f"| {distribution} | {1e3 * first:.1f} | {1e3 * further:.2f} |")


if __name__ == "__main__":
    million_entries()
    aggregates()
    weak_test()
    volume_draws()
