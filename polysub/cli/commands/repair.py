"""``polysub repair``."""

from collections.abc import Iterator
from dataclasses import asdict
from itertools import islice
from typing import Any, TypeAlias

import click

from polysub.cli.output import print_json, progress
from polysub.cli.reading import as_table, read_market, reading_options
from polysub.cli.writing import refuse_unwritable, write_valuations, writing_options
from polysub.errors import InputError, whole_number
from polysub.formats.kinds import WholeValuation, refuse_many_tables
from polysub.formats.writing.valuation_json import document_of
from polysub.generation import RepairReport, repair_literally, repair_report
from polysub.generation.repairing import change_text
from polysub.valuations import Valuation
from polysub.valuations.bundles import good_text
from polysub.valuations.exact import number_text
from polysub.valuations.labels import called
from polysub.valuations.multiunit import MultiUnitValuation

_Repairable: TypeAlias = Valuation | MultiUnitValuation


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
    valuation comes back unchanged. A multi-unit valuation becomes a strong substitute on the same box.

    \b
    Example:
      echo '{"goods": 2, "values": [0, 1, 1, 3]}' | polysub repair -
    """
    show = min(whole_number(show, "--show", 0), 1 << 30)
    if not as_json:
        given, bidders = read_market(file, reading)
        refuse_many_tables([each for each in given if not each.box.counted])
        valuations = _repairable(given, file, output, to)
        write_valuations(_repair_aloud(valuations, bidders, literal, show), output, to, bidders)
        return
    to_file = output not in (None, "-")
    if to not in (None, "json") and not to_file:
        raise InputError(f"--json takes standard output, so --to {to} needs --output")
    given, bidders = read_market(file, reading, single=True)
    report = _report(_repairable(given, file, output, to)[0], literal)
    if to_file:
        write_valuations([report.valuation], output, to, bidders)
    print_json(_document(report, show) | ({"bidder": bidders[0]} if bidders[0] else {}))


def _repairable(
    given: list[WholeValuation], file: str, output: str | None, to: str | None
) -> list[_Repairable]:
    """The tables, unless their repairs could not be written."""
    tables = [each if isinstance(each, MultiUnitValuation) else as_table(each, file) for each in given]
    refuse_unwritable(
        sum(each.box.size for each in tables), any(each.box.counted for each in tables), output, to
    )
    return tables


def _report(valuation: _Repairable, literal: bool) -> RepairReport[Any]:
    with progress() as bar:
        return (repair_literally if literal else repair_report)(valuation, progress=bar)


def _repair_aloud(
    valuations: list[_Repairable], bidders: list[str | None], literal: bool, show: int
) -> Iterator[_Repairable]:
    for number, valuation in enumerate(valuations, 1):
        report = _report(valuation, literal)
        label = f"{called(number, bidders, 'Valuation')}: " if len(valuations) > 1 else ""
        click.echo(label + "\n".join(_lines(report, show)), err=True)
        yield report.valuation


def _lines(report: RepairReport[Any], show: int) -> Iterator[str]:
    multi_unit = report.original.box.counted
    if not report.moved:
        yield f"Already a {'strong ' * multi_unit}substitute valuation: nothing moved."
        return
    names = report.original.names
    largest = number_text(report.largest_change)
    yield f"{report.moved:,} of {len(report.difference):,} values moved, by at most {largest}."
    for change in islice(report.changes(), show):
        bundle = change_text(change, report.original)
        before, after, by = map(number_text, (change.before, change.after, change.after - change.before))
        yield f"  v{bundle if multi_unit else f'({bundle})'}: {before} -> {after}, by {by}"
    if 0 < show < report.moved:
        yield f"  and {report.moved - show:,} more"
    raised = [
        f"{'type' if multi_unit else 'good'} {good_text(good, names)} by {number_text(rise)}"
        for good, rise in enumerate(report.mu_increase, 1)
        if rise
    ]
    if raised:
        yield f"To make it nondecreasing, μ rose for {', '.join(raised)}."
    if report.sweeps:
        yield f"Sweeps per level, from level 2: {', '.join(map(str, report.sweeps.values()))}."


def _document(report: RepairReport[Any], show: int) -> dict[str, Any]:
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
