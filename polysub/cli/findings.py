"""What ``check`` found for one valuation, of any kind, and the report on one or on several."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import click

from polysub.cli.output import answer_no, print_json, print_table

_FAILURES_SHOWN = 20


@dataclass(frozen=True)
class Finding:
    """``passed`` sets the status, ``document`` is the answer under --json, and ``show`` prints it for people.

    ``fails`` and ``by`` are a failure's row in the summary of a market: the condition, and the gap.
    """

    passed: bool
    document: dict[str, Any]
    show: Callable[[], None]
    fails: str = ""
    by: str = ""


def report(findings: list[Finding], plural: str, as_json: bool) -> None:
    """Print the findings, and end with status 1 unless all passed. ``plural`` is what passing means."""
    failed = [n for n, finding in enumerate(findings) if not finding.passed]
    first = findings[failed[0] if failed else 0]
    if as_json and len(findings) == 1:
        print_json(first.document)
    elif as_json:  # the keys of a single verdict speak for the first failure, so scripts need no second case
        documents = [finding.document for finding in findings]
        print_json({**first.document, "bidder": failed[0] + 1 if failed else None, "verdicts": documents})
    elif len(findings) == 1:
        first.show()
    elif not failed:
        click.echo(f"All {len(findings):,} are {plural}.")
    else:
        click.echo(f"Not {plural}: {len(failed):,} of {len(findings):,}.\n")
        rows = [(n + 1, findings[n].fails, findings[n].by) for n in failed[:_FAILURES_SHOWN]]
        print_table(("bidder", "fails", "by"), rows)
        if len(failed) > _FAILURES_SHOWN:
            click.echo(f"and {len(failed) - _FAILURES_SHOWN:,} more, which --json lists")
        click.echo(f"\nBidder {failed[0] + 1} (--bidder N shows another):")
        first.show()
    if failed:
        answer_no()
