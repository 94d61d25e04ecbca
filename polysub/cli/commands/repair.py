"""``polysub repair``."""

from collections.abc import Iterator
from dataclasses import asdict
from itertools import islice
from typing import Any

import click

from polysub.cli.output import print_json, progress
from polysub.cli.reading import read_all, read_one, reading_options
from polysub.cli.writing import write_valuations, writing_options
from polysub.errors import InputError, whole_number
from polysub.formats.writing.valuation_json import document_of
from polysub.generation import RepairReport, repair_literally, repair_report
from polysub.valuations import Valuation
from polysub.valuations.bundles import bundle_text, good_text, mask_of


@click.command("repair")
@click.argument("file")
@click.option(
    "--show", type=int, default=10, metavar="N", show_default=True, help="List the N largest changes."
)
@click.option("--literal", is_flag=True, help="Run the paper's own loops, to count their sweeps.")
@click.option("--json", "as_json", is_flag=True, help='Print the valuation file with a "report" in it.')
@writing_options
@reading_options
def command(
    file: str, show: int, literal: bool, as_json: bool, output: str | None, to: str | None, **reading: Any
) -> None:
    """Turn each valuation in FILE into a substitute valuation, by Steps 2 and 3 of Algorithm 1.

    The result goes to standard output, and a report of what moved to standard error. A substitute
    valuation comes back unchanged.

    \b
    Example:
      echo '{"goods": 2, "values": [0, 1, 1, 3]}' | polysub repair -
    """
    show = min(whole_number(show, "--show", 0), 1 << 30)
    if not as_json:
        write_valuations(_repair_aloud(read_all(file, reading), literal, show), output, to)
        return
    to_file = output not in (None, "-")
    if to not in (None, "json") and not to_file:
        raise InputError(f"--json takes standard output, so --to {to} needs --output")
    report = _report(read_one(file, reading), literal)
    if to_file:
        write_valuations([report.valuation], output, to)
    print_json(_document(report, show))


def _report(valuation: Valuation, literal: bool) -> RepairReport:
    with progress() as bar:
        return (repair_literally if literal else repair_report)(valuation, progress=bar)


def _repair_aloud(valuations: list[Valuation], literal: bool, show: int) -> Iterator[Valuation]:
    for number, valuation in enumerate(valuations, 1):
        report = _report(valuation, literal)
        label = f"Valuation {number}: " if len(valuations) > 1 else ""
        click.echo(label + "\n".join(_lines(report, show)), err=True)
        yield report.valuation


def _lines(report: RepairReport, show: int) -> Iterator[str]:
    if not report.moved:
        yield "Already a substitute valuation: nothing moved."
        return
    names = report.original.names
    yield f"{report.moved:,} of {len(report.difference):,} values moved, by at most {report.largest_change}."
    for change in islice(report.changes(), show):
        bundle = bundle_text(mask_of(change.bundle), names)
        yield f"  v({bundle}): {change.before} -> {change.after}, by {change.after - change.before}"
    if 0 < show < report.moved:
        yield f"  and {report.moved - show:,} more"
    raised = [
        f"{good_text(good, names)} by {rise}" for good, rise in enumerate(report.mu_increase, 1) if rise
    ]
    if raised:
        yield f"To make it nondecreasing, μ rose for good {', good '.join(raised)}."
    if report.sweeps:
        yield f"Sweeps per level, from level 2: {', '.join(map(str, report.sweeps.values()))}."


def _document(report: RepairReport, show: int) -> dict[str, Any]:
    return {
        **document_of(report.valuation),
        "report": {
            "moved": report.moved,
            "largest_change": report.largest_change,
            "changes": [asdict(change) for change in islice(report.changes(), show)],
            "mu_increase": report.mu_increase,
            "sweeps": report.sweeps,
            "strategy_rounds": report.strategy_rounds,
        },
    }
