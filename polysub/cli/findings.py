"""What ``check`` found for one valuation, of any kind, and the report on one or on several."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import asdict, dataclass
from typing import Any

import click

from polysub.cli.noise import size_text
from polysub.cli.output import answer_no, print_json, print_table
from polysub.valuations import Violation
from polysub.valuations.labels import called
from polysub.valuations.multiunit import MultiUnitViolation
from polysub.verify.verifier import MAX_POINTS

TITLES = {"monotonicity": "monotonicity", "submodularity": "submodularity", "s3": "S3"}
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


def violation_keys(violations: Iterable[Violation | MultiUnitViolation]) -> dict[str, Any]:
    """The failing local conditions under --json: the first, and all of them."""
    documents = [{**asdict(violation), "gap": violation.gap} for violation in violations]
    return {"violation": documents[0] if documents else None, "violations": documents}


def print_conditions(failures: Iterable[tuple[Violation | MultiUnitViolation, str]]) -> None:
    """A line for each kind of local condition, from the violations and their descriptions."""
    failed: dict[str, str] = {each.kind: f"fails by {size_text(each.gap)}: {text}" for each, text in failures}
    for kind, title in TITLES.items():
        click.echo(f"  {title:<13}  {failed.get(kind, 'holds')}")


def mention_nearest(bundles: int) -> None:
    """After a no, name the command that mends the table, if it takes one so large."""
    if bundles <= MAX_POINTS:
        click.echo("\npolysub nearest finds the nearest table that passes.")


def report(findings: list[Finding], plural: str, as_json: bool, bidders: Sequence[str | None] = ()) -> None:
    """Print the findings, and end with status 1 unless all passed. ``plural`` is what passing means."""
    failed = [n for n, finding in enumerate(findings) if not finding.passed]
    first = findings[failed[0] if failed else 0]
    named = {"bidders": bidders if any(bidders) else None}
    if as_json and len(findings) == 1:
        print_json(first.document | named if any(bidders) else first.document)
    elif as_json:  # the keys of a single verdict speak for the first failure, so scripts need no second case
        documents = [finding.document for finding in findings]
        print_json(
            {**first.document, "bidder": failed[0] + 1 if failed else None, "verdicts": documents, **named}
        )
    elif len(findings) == 1:
        first.show()
    elif not failed:
        click.echo(f"All {len(findings):,} are {plural}.")
    else:
        click.echo(f"Not {plural}: {len(failed):,} of {len(findings):,}.\n")
        rows = [
            (bidders[n] or str(n + 1) if any(bidders) else n + 1, findings[n].fails, findings[n].by)
            for n in failed[:_FAILURES_SHOWN]
        ]
        print_table(("bidder", "fails", "by"), rows)
        if len(failed) > _FAILURES_SHOWN:
            click.echo(f"and {len(failed) - _FAILURES_SHOWN:,} more, which --json lists")
        click.echo(f"\n{called(failed[0] + 1, bidders, 'Bidder')} (--bidder N shows another):")
        first.show()
    if failed:
        answer_no()
