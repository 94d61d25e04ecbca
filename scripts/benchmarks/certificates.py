"""Time building and verifying certificates against their baselines, and print a Markdown table.

The commands are whole processes on one core, measured in CPU seconds. The literal C check is timed alone,
without building the table that it reads.
"""

import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import click

from polysub.speckled import speckled_family
from scripts.benchmarks.literal_loops import literal_check


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float | None = None


def _run(repeats: int, *arguments: object) -> Cost:
    """The best CPU time of a polysub command or a script, and the peak memory of that run."""
    costs = []
    module = ["-m"] if str(arguments[0]).startswith("scripts.") else ["-m", "polysub"]
    for _ in range(repeats):
        command = [sys.executable, *module, *map(str, arguments)]
        with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
            _, status, usage = os.wait4(process.pid, 0)
        if status:
            raise click.ClickException(f"{' '.join(command)} failed")
        unit = 2**20 if sys.platform == "darwin" else 2**10
        costs.append(Cost(usage.ru_utime + usage.ru_stime, usage.ru_maxrss / unit))
    return min(costs, key=lambda cost: cost.seconds)


def _literal(goods: int, repeats: int) -> Cost:
    table = speckled_family(goods).member(seed=1).valuation().values.numerators.astype("int64")
    seconds = []
    for _ in range(repeats):
        start = time.process_time()
        if not literal_check(table):
            raise click.ClickException("the literal check rejects a member of the family")
        seconds.append(time.process_time() - start)
    return Cost(min(seconds))


def _print_rows(rows: dict[str, Cost]) -> None:
    """The first row is the baseline."""
    baseline = next(iter(rows.values())).seconds
    for task, cost in rows.items():
        memory = "" if cost.megabytes is None else f"{cost.megabytes:.0f}"
        click.echo(f"| {task} | {cost.seconds:.2f} | {cost.seconds / baseline:.2f} | {memory} |")


@click.command(help=__doc__)
@click.option(
    "--repeats", type=click.IntRange(1), default=3, show_default=True, help="Keep the best of these."
)
@click.option("--classified", type=click.IntRange(1, 5), default=5, show_default=True, help="K to classify.")
@click.option("--speckled", type=click.IntRange(2, 24), default=24, show_default=True, help="K to speckle.")
@click.option("--bounded", type=click.IntRange(1, 8), default=7, show_default=True, help="K to bound above.")
def main(repeats: int, classified: int, speckled: int, bounded: int) -> None:
    click.echo("| Task | CPU seconds | Ratio to the baseline | Peak MB |\n|---|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "certificate.json")
        classify = ("classify", classified, "--engine", "cdd", "--jobs", 1)
        _print_rows(
            {
                f"Baseline: classify K={classified} on pycddlib": _run(repeats, *classify),
                "Classify and write the certificate": _run(repeats, *classify, "--certificate", file),
                f"Verify it ({file.stat().st_size / 1e6:.1f} MB)": _run(repeats, "verify", file),
            }
        )
        bound, search = Path(folder, "bound.json"), "scripts.search.upper_bounds"
        _print_rows(
            {  # a second run of the search would resume from the first
                f"Baseline: find and verify the upper bound, K={bounded}": _run(1, search, bounded, bound),
                f"Verify it ({bound.stat().st_size / 1e6:.1f} MB)": _run(repeats, "verify", bound),
            }
        )
        build, check = (
            _run(repeats, "speckled", speckled, "--certificate", file),
            _run(repeats, "verify", file),
        )
        both = Cost(build.seconds + check.seconds, max(build.megabytes or 0, check.megabytes or 0))
        # The table is built last: a child's peak memory counts what its parent held when it started.
        _print_rows(
            {
                f"Baseline: literal C check of one member, K={speckled}": _literal(speckled, repeats),
                "Build the speckled family and its certificate": build,
                f"Verify it ({file.stat().st_size / 1e6:.1f} MB)": check,
                "Build and verify": both,
            }
        )


if __name__ == "__main__":
    main()
