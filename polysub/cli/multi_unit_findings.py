"""What ``check`` says of a multi-unit valuation."""

from dataclasses import asdict
from functools import partial
from typing import Any

import click

from polysub.cli.findings import Finding
from polysub.cli.output import print_table
from polysub.formats.reading.noise import size_text
from polysub.valuations.bundles import good_text
from polysub.valuations.multiunit import MultiUnitValuation, MultiUnitVerdict
from polysub.valuations.multiunit.verdict import verdict_of

_TITLES = {"monotonicity": "monotonicity", "submodularity": "submodularity", "s3": "S3"}


def finding(valuation: MultiUnitValuation, weak: bool) -> Finding:
    """Both verdicts. It passes by the strong one, or if ``weak``, by the weak one."""
    verdict = verdict_of(valuation, weak_needed=weak)
    document, show = _document(valuation, verdict), partial(_show, valuation, verdict)
    if verdict.weak if weak else verdict.strong:
        return Finding(True, document, show)
    if weak:
        return Finding(False, document, show, "weak substitutes")
    return Finding(
        False, document, show, _TITLES[verdict.violations[0].kind], size_text(verdict.violations[0].gap)
    )


def _document(valuation: MultiUnitValuation, verdict: MultiUnitVerdict) -> dict[str, Any]:
    violations = [{**asdict(violation), "gap": violation.gap} for violation in verdict.violations]
    return {
        "substitute": verdict.strong,
        "strong": verdict.strong,
        "weak": verdict.weak,
        "violation": violations[0] if violations else None,
        "violations": violations,
        "prices": asdict(verdict.prices) if verdict.prices else None,
        "units": valuation.units,
        "names": valuation.names,
    }


def _show(valuation: MultiUnitValuation, verdict: MultiUnitVerdict) -> None:
    click.echo(f"{verdict.summary}.")
    failed: dict[str, str] = {
        violation.kind: f"fails by {size_text(violation.gap)}: {violation.describe()}"
        for violation in verdict.violations
    }
    for kind, title in _TITLES.items():
        click.echo(f"  {title:<13}  {failed.get(kind, 'holds')}")
    names = valuation.names
    if names and failed:
        click.echo(f"Quantities are in the order {', '.join(names)}.")
    if fall := verdict.prices:
        click.echo(f"\nNot weak: {fall.describe(names)}.")
        columns = zip(fall.p, fall.q, fall.at_p, fall.at_q, strict=True)
        rows = [(good_text(k, names), *row) for k, row in enumerate(columns, 1)]
        print_table(("type", "p", "q", "demand at p", "demand at q"), rows)
