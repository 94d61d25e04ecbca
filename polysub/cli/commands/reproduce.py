"""``polysub reproduce``."""

import textwrap

import click

from polysub.cli.output import answer_no, json_option, print_json, progress
from polysub.paper import Result, reproduce, write_report
from polysub.paper.claims import BEYOND
from polysub.paper.report import parts, report_path, totals

_WIDTH = 100


@click.command("reproduce")
@click.option("--full", is_flag=True, help="Add the heavy rows, which take minutes.")
@click.option(
    "--report", metavar="FILE", help="Also write FILE (.md or .tex), with the certificates beside it."
)
@json_option
def command(full: bool, report: str | None, as_json: bool) -> None:
    """Set every checkable claim of the paper beside what polysub computes.

    A row is confirmed, corrected (the paper has an error), cited (read, not rebuilt) or failed. Any failed
    row gives status 1.

    \b
    Example:
      polysub reproduce --report reproduction.md
    """
    if report is not None:
        report_path(report)
    with progress() as advance:
        results = reproduce(full=full, progress=advance)
    if as_json:
        keys = ("where", "claim", "paper", "computed", "method", "status")
        print_json({"claims": [{key: getattr(result, key) for key in keys} for result in results]})
    else:
        for heading, rows in parts(results).items():
            click.echo(f"{heading}\n")
            for result in rows:
                _print_row(result)
        click.echo(totals(results))
    if report is not None:  # after the rows, so that a failure to write does not lose them
        write_report(results, report)
    if any(result.status == "failed" for result in results):
        answer_no()


def _print_row(result: Result) -> None:
    where = "" if result.where == BEYOND else f"{result.where} "
    click.echo(f"{result.status:<11}{where}{result.claim} [{result.method}]")
    for label, text in (("paper", result.paper), ("computed", result.computed)):
        click.echo(
            textwrap.fill(text, _WIDTH, initial_indent=f"{'':11}{label:<10}", subsequent_indent=" " * 21)
        )
    click.echo()
