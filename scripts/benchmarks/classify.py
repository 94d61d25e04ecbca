"""Time `polysub classify` beside gfan, as whole processes in one run. Needs gfan and Linux."""

import argparse
import os
import subprocess
import sys
import time
from dataclasses import dataclass
from tempfile import TemporaryDirectory, TemporaryFile

from polysub.formats import to_gfan_input


@dataclass(frozen=True)
class Timing:
    seconds: float
    megabytes: int
    finished: bool


def resident_megabytes(process: int) -> int:
    """The memory of a process and its children. Pages that they share are counted in each."""
    try:
        with (
            open(f"/proc/{process}/statm") as sizes,
            open(f"/proc/{process}/task/{process}/children") as children,
        ):
            own = int(sizes.read().split()[1]) * os.sysconf("SC_PAGE_SIZE") >> 20
            return own + sum(resident_megabytes(int(child)) for child in children.read().split())
    except OSError:
        return 0


def timed(command: list[str], text: str = "", cap: float = 3600, **environment: str) -> Timing:
    """One run, ended after ``cap`` seconds."""
    settings = {**os.environ, "PYTHONDONTWRITEBYTECODE": "", **environment}
    with TemporaryFile("w+") as source:
        source.write(text)
        source.seek(0)
        start, peak = time.perf_counter(), 0
        quiet = subprocess.DEVNULL
        with subprocess.Popen(command, stdin=source, stdout=quiet, stderr=quiet, env=settings) as process:
            while process.poll() is None and (spent := time.perf_counter() - start) < cap:
                peak = max(peak, resident_megabytes(process.pid))
                time.sleep(0.002 if spent < 10 else 0.1)
            timing = Timing(time.perf_counter() - start, peak, process.returncode is not None)
            process.kill()
    if timing.finished and process.returncode:
        sys.exit(f"{' '.join(command)} failed with status {process.returncode}")
    return timing


def median(runs: list[Timing]) -> Timing:
    return sorted(runs, key=lambda timing: timing.seconds)[len(runs) // 2]


def classify(goods: int, *options: str, **environment: str) -> Timing:
    command = [sys.executable, "-m", "polysub", "classify", str(goods), *options]
    return timed(command, "", 3600, **environment)


def gfan(goods: int, cap: float) -> Timing:
    return timed(["gfan_tropicalintersection"], to_gfan_input(goods), cap)


def print_row(goods: int, label: str, ours: Timing, peer: Timing | None = None) -> None:
    against = "| | |"
    if peer:
        bound = "" if peer.finished else "> "
        against = f"| {bound}{peer.seconds:.2f} s | {bound}{peer.seconds / ours.seconds:.1f} |"
    print(f"| {goods} | {label} | {ours.seconds:.2f} s | {ours.megabytes} MB {against}", flush=True)


def main() -> None:
    """A machine's speed drifts, so the short runs take turns with gfan's, or stand on both sides of it."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cap", type=float, default=600, help="seconds that gfan gets for five goods")
    parser.add_argument("--six", action="store_true", help="also classify six goods")
    options = parser.parse_args()
    print("| K | Engine | Wall time | Peak memory | gfan | Times as fast |\n|--:|---|--:|--:|--:|--:|")
    classify(5, "--engine", "compiled")  # fills the caches

    turns = [(classify(4), gfan(4, 3600)) for _ in range(15)]
    print_row(4, "cdd", median([ours for ours, _ in turns]), median([peer for _, peer in turns]))

    def five(engine: str) -> list[Timing]:
        return [classify(5, "--engine", engine) for _ in range(5)]

    before = {engine: five(engine) for engine in ("cdd", "compiled")}
    peer = gfan(5, options.cap)
    for engine, runs in before.items():
        print_row(5, engine, median(runs + five(engine)), peer)
    with TemporaryDirectory() as empty:
        cold = classify(5, "--engine", "compiled", NUMBA_CACHE_DIR=empty)
    print_row(5, "compiled, empty cache", cold, peer)
    if options.six:
        with TemporaryDirectory() as folder:
            print_row(6, "compiled, with `--output`", classify(6, "--output", folder))


if __name__ == "__main__":
    main()
