"""Time `polysub classify` beside gfan, as whole processes in one run. Needs gfan and Linux."""

import argparse
import os
import resource
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory, TemporaryFile

from polysub.geometry import System
from scripts.regenerate import gfan_fan


@dataclass(frozen=True)
class Timing:
    seconds: float  # on the processor, summed over the cores
    wall: float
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


def timed(command: list[str], text: str, cap: int, **environment: str) -> Timing:
    """One run, ended after ``cap`` seconds of processor time."""
    settings = {**os.environ, "PYTHONDONTWRITEBYTECODE": "", **environment}
    with TemporaryFile("w+") as source:
        source.write(text)
        source.seek(0)
        start, before, peak, quiet = time.perf_counter(), sum(os.times()[2:4]), 0, subprocess.DEVNULL
        with subprocess.Popen(command, stdin=source, stdout=quiet, stderr=quiet, env=settings) as process:
            resource.prlimit(process.pid, resource.RLIMIT_CPU, (cap, cap))
            while process.poll() is None:
                peak = max(peak, resident_megabytes(process.pid))
                time.sleep(0.002 if time.perf_counter() - start < 10 else 0.1)
    seconds = sum(os.times()[2:4]) - before
    if process.returncode and seconds < 0.95 * cap:  # the kernel's two counts of the time differ a little
        sys.exit(f"{' '.join(command)} failed with status {process.returncode} after {seconds:.0f} s")
    return Timing(seconds, time.perf_counter() - start, peak, not process.returncode)


def median(runs: list[Timing]) -> Timing:
    return sorted(runs, key=lambda timing: timing.seconds)[len(runs) // 2]


def classify(arguments: str, *more: str, **environment: str) -> Timing:
    command = [sys.executable, "-m", "polysub", "classify", *arguments.split(), *more]
    return timed(command, "", 86_400, **environment)


def gfan(system: System, cap: int) -> Timing:
    return timed(gfan_fan.COMMAND, gfan_fan.with_symmetry(system), cap)


def print_row(label: str, ours: Timing, peer: str = "", theirs: Timing | None = None) -> None:
    against = "| | |"
    if theirs:
        bound = "" if theirs.finished else "> "
        against = f"| {peer}: {bound}{theirs.seconds:.1f} s | {bound}{theirs.seconds / ours.seconds:.3g} |"
    print(f"| {label} | {ours.seconds:.1f} s | {ours.wall:.1f} s | {ours.megabytes} MB {against}", flush=True)


def main() -> None:
    """A machine's speed drifts, so the short runs take turns with gfan's, or stand on both sides of it."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cap", type=int, default=600, help="seconds that gfan gets for one system")
    parser.add_argument("--large", metavar="DIR", help="also S_6, Dr(3,8) and Dr(4,8), saved in a new folder")
    options = parser.parse_args()
    print("| `classify` | Processor | Wall | Memory | Beside | Times as fast |\n|---|--:|--:|--:|--:|--:|")
    classify("5 --engine compiled")  # fills the caches
    if options.large:
        Path(options.large).mkdir()  # an old folder would be resumed, and not timed
        six = classify("6 --output", f"{options.large}/k6")
        print_row("6", six)
        for level in 3, 4:
            ours = classify(f"8 --levels {level} --output", f"{options.large}/{level}-8")
            print_row(f"8 --levels {level}", ours, "`classify 6`", six)

    turns = [(classify("4"), gfan(System.substitutes(4), options.cap)) for _ in range(5)]
    print_row("4", median([ours for ours, _ in turns]), "gfan", median([peer for _, peer in turns]))
    turns = [(classify("5 --engine compiled"), classify("5 --engine cdd")) for _ in range(3)]
    print_row("5", median([ours for ours, _ in turns]), "`--engine cdd`", median([peer for _, peer in turns]))
    before, peer = [classify("7 --levels 3") for _ in range(2)], gfan(System.on_levels(7, 3), options.cap)
    print_row("7 --levels 3", median([*before, classify("7 --levels 3")]), "gfan", peer)
    with TemporaryDirectory() as empty:
        print_row("5, compiling", classify("5 --engine compiled", NUMBA_CACHE_DIR=empty))


if __name__ == "__main__":
    main()
