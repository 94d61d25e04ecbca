"""``polysub reproduce``."""

import textwrap

import click

from polysub.cli.output import answer_no, json_option, print_json, progress
from polysub.paper import Result, reproduce, write_report
from polysub.paper.claims import BEYOND
from polysub.paper.report import parts, report_path, totals
from polysub.runtime.threads import available_cores

_WIDTH = 100
_JOBS_THAT_PAY = 4


@click.command("reproduce")
@click.option("--full", is_flag=True, help="Add the heavy rows, which take minutes.")
@click.option(
    "--report", metavar="FILE", help="Also write FILE (.md or .tex), with the certificates beside it."
)
@click.option("-v", "--verbose", is_flag=True, help="Print the paper's words and our result for every row.")
@click.option("--jobs", type=int, metavar="N", help="Local processes. By default, one per core up to 4.")
@json_option
def command(full: bool, report: str | None, verbose: bool, jobs: int | None, as_json: bool) -> None:
    """Set every checkable claim of the paper beside what polysub computes.

    A row is confirmed, corrected (the paper has an error), cited (read, not rebuilt) or failed. Any failed
    row gives status 1. Only corrected and failed rows are printed in full.

    \b
    Example:
      polysub reproduce --report reproduction.md
    """
    if report is not None:
        report_path(report)
    if jobs is None:
        jobs = min(available_cores(), _JOBS_THAT_PAY)
    with progress() as advance:
        results = reproduce(full=full, jobs=jobs, progress=advance)
    if as_json:
        keys = ("where", "claim", "paper", "computed", "method", "status")
        print_json({"claims": [{key: getattr(result, key) for key in keys} for result in results]})
    else:
        for heading, rows in parts(results).items():
            click.echo(f"{heading}\n")
            for result in rows:
                _print_row(result, verbose or result.status in ("corrected", "failed"))
            click.echo()
        click.echo("\n".join(totals(results)))
    if report is not None:  # after the rows, so that a failure to write does not lose them
        write_report(results, report)
    if any(result.status == "failed" for result in results):
        answer_no()


def _print_row(result: Result, in_full: bool) -> None:
    where = "" if result.where == BEYOND else f"{result.where} "
    line = f"{result.status:<11}{where}{result.claim} [{result.method}]"
    if not in_full:
        click.echo(f"{line}: {result.computed}")
        return
    click.echo(line)
    for label, text in (("paper", result.paper), ("computed", result.computed)):
        click.echo(
            textwrap.fill(text, _WIDTH, initial_indent=f"{'':11}{label:<10}", subsequent_indent=" " * 21)
        )
