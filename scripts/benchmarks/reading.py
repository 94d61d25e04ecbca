"""How reading grows with 16 times the values in a table, and 10 times in other layouts, as Markdown.

Each reading runs in a fresh process, for its CPU time and its peak memory above that of the imports. The
baseline is the plain way to read the same file exactly: the standard library's parser, and a Fraction for
each value. It settles no bundles and makes no table.
"""

import argparse
import csv
import json
import multiprocessing
import tempfile
import time
import warnings
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from itertools import combinations
from pathlib import Path

import numpy as np

from polysub import Valuation, formats
from polysub.formats import ReadOptions
from polysub.valuations.bundles import bundle_text, members
from polysub.valuations.exact import decimal_text
from polysub.valuations.table import Table, subset_sums

# The title, the extension, the denominator of the values, and whether the goods have names.
CASES = (
    ("JSON, integers", "json", 1, False),
    ("JSON, fractions", "json", 100, False),
    ("CSV, bundle column", "csv", 100, False),
    ("CSV, 0/1 columns", "csv", 100, True),
    ("CATS", "cats", 100, False),
    ("npz", "npz", 100, False),
    ("xlsx", "xlsx", 100, False),
    ("SATS, JSON", "json", 100, False),
    ("shapiq, npz", "npz", 100, False),
    ("CSV, bundles as titles", "csv", 100, False),
)


def write_sats(table: Valuation, path: Path) -> None:
    bundles = ([good - 1 for good in members(mask)] for mask in range(len(table.values)))
    bids = zip(bundles, map(decimal_text, table.values), strict=True)
    path.write_text(json.dumps([{"licenses": bundle, "value": value} for bundle, value in bids]))


def write_shapiq(table: Valuation, path: Path) -> None:
    coalitions = np.arange(len(table.values))[:, None] >> np.arange(table.goods) & 1 == 1
    np.savez(path, values=np.array(table.values, dtype=float), coalitions=coalitions)


def write_row(table: Valuation, path: Path) -> None:
    with path.open("w", newline="") as stream:
        titles = map(bundle_text, range(len(table.values)))
        csv.writer(stream).writerows([titles, map(decimal_text, table.values)])


# Other programs' shapes, which like a sheet are measured on 12 goods against 16.
FOREIGN = {"SATS, JSON": write_sats, "shapiq, npz": write_shapiq, "CSV, bundles as titles": write_row}


def matrix(bidders: int, goods: int) -> str:
    rows = np.random.default_rng(0).integers(1, 10**5, (bidders, goods)).tolist()
    lines = [["bidder", *map("lot {}".format, range(goods))], *([f"b{n}", *r] for n, r in enumerate(rows))]
    return "".join(",".join(map(str, line)) + "\n" for line in lines)


def level(goods: int, form: str) -> str:
    triples = combinations(range(1, goods + 1), 3)
    return "".join(form.format(*triple, 7919 * n % 99991) for n, triple in enumerate(triples))


# For each layout, its text and options at a size, and three sizes: a tiny one, the usual, and ten times that.
LAYOUTS: dict[str, tuple[Callable[[int], tuple[str, ReadOptions]], tuple[int, int, int]]] = {
    "300 bidders on 50 goods": (lambda n: (matrix(n, 50), {"additive": True}), (2, 300, 3000)),
    "5 bidders on 5,000 goods": (lambda n: (matrix(5, n), {"unit_demand": True}), (2, 5000, 50000)),
    "16,215 triples, as a list": (lambda n: (level(n, "{3}\n"), {"levels": 3, "goods": n}), (5, 47, 100)),
    "16,215 triples, a row each": (lambda n: (level(n, "{} {} {},{}\n"), {"levels": 3}), (5, 47, 100)),
}


def read_with(options: dict[Path, ReadOptions], path: Path) -> object:
    return formats.read_market(path, **options[path])


def layouts(repeats: int) -> None:
    print("\n| layout, and ten times that | seconds | growth | memory, MB |\n|---|---:|---:|---:|")
    for title, (make, sizes) in LAYOUTS.items():
        with tempfile.TemporaryDirectory() as folder:
            paths, options = [Path(folder, f"{size}.csv") for size in sizes], {}
            for path, size in zip(paths, sizes, strict=True):
                text, options[path] = make(size)
                path.write_text(text)
            (t0, m0), (t1, m1) = (best(partial(read_with, options), p, paths[0], repeats) for p in paths[1:])
        print(f"| {title} | {t0:.2f}, {t1:.2f} | ×{t1 / t0:.0f} | {m0:.0f}, {m1:.0f} |", flush=True)


def valuation(goods: int, denominator: int, named: bool) -> Valuation:
    """Strictly increasing, so that a CATS file has to list every bundle."""
    noise = np.random.default_rng(goods).integers(0, 10**6, 1 << goods)
    noise[0] = 0
    table = Table(subset_sums([10**6] * goods, np.dtype(np.int64)) + noise, denominator)
    return Valuation(table, tuple(f"lot {n}" for n in range(1, goods + 1)) if named else None)


def baseline(path: Path) -> object:
    with path.open(newline="") as stream:
        if path.suffix == ".json":
            return list(map(Fraction, json.load(stream)["values"]))
        return [Fraction(row[-1]) for row in csv.reader(stream) if row[-1] != "value"]


def peak_megabytes() -> float:
    """Linux's high-water mark, which unlike getrusage's is not inherited from the parent process."""
    status = Path("/proc/self/status")
    return int(status.read_text().split("VmHWM:")[1].split()[0]) / 1024 if status.exists() else float("nan")


def measure(read: Callable[[Path], object], path: Path, small: Path) -> tuple[float, float]:
    warnings.simplefilter("ignore", formats.ReadingWarning)
    read(small)  # imports
    memory, start = peak_megabytes(), time.process_time()
    read(path)
    return time.process_time() - start, peak_megabytes() - memory


def best(read: Callable[[Path], object], path: Path, small: Path, repeats: int) -> tuple[float, float]:
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        return min(pool.apply(measure, (read, path, small)) for _ in range(repeats))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--goods", type=int, default=20, help="the larger K (default: 20)")
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()
    print("| format | goods | file, MB | seconds | growth | memory, MB | growth | baseline ÷ polysub |")
    print("|---|---|---:|---:|---:|---:|---:|---:|")
    for title, extension, denominator, named in CASES:
        large = min(arguments.goods, 16) if extension == "xlsx" or title in FOREIGN else arguments.goods
        with tempfile.TemporaryDirectory() as folder:
            paths = {goods: Path(folder, f"{goods}.{extension}") for goods in (2, large - 4, large)}
            for goods, path in paths.items():
                FOREIGN.get(title, formats.write)(valuation(goods, denominator, named), path)
            (t0, m0), (t1, m1) = (
                best(formats.read, paths[goods], paths[2], arguments.repeats) for goods in (large - 4, large)
            )
            ratio = "–"
            if extension in ("json", "csv") and title not in FOREIGN:
                ratio = f"{best(baseline, paths[large], paths[2], arguments.repeats)[0] / t1:.1f}"
            growth = f"×{m1 / m0:.0f}" if m0 >= 1 else "–"
            print(
                f"| {title} | {large - 4}, {large} | {paths[large].stat().st_size / 2**20:.0f} |"
                f" {t0:.3f}, {t1:.3f} | ×{t1 / t0:.0f} | {m0:.0f}, {m1:.0f} | {growth} | {ratio} |",
                flush=True,
            )
    layouts(arguments.repeats)


if __name__ == "__main__":
    main()
