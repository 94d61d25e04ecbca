"""What ``check`` says of a multi-unit valuation."""

from dataclasses import asdict
from typing import Any

import click

from polysub.cli.findings import TITLES, Finding, mention_nearest, print_conditions, violation_keys
from polysub.cli.noise import size_text
from polysub.cli.output import print_table
from polysub.valuations.bundles import good_text
from polysub.valuations.multiunit import MultiUnitValuation, MultiUnitVerdict
from polysub.valuations.multiunit.verdict import verdict_of


def finding(valuation: MultiUnitValuation, weak: bool, literal: bool, without_monotonicity: bool) -> Finding:
    """Both verdicts. It passes by the strong one, or as asked by the weak one or by M♮-concavity."""
    verdict = verdict_of(valuation, weak_needed=weak, literal=literal)
    concave = all(violation.kind == "monotonicity" for violation in verdict.violations)
    document = {**_document(valuation, verdict), "m_natural_concave": concave}

    def show() -> None:
        if without_monotonicity:
            click.echo("M♮-concave." if concave else "Not M♮-concave.")
        _show(valuation, verdict)
        if weak and verdict.weak and not concave:
            _show_wording(valuation, verdict)
        if not (verdict.strong or weak or without_monotonicity):
            mention_nearest(len(valuation.values))

    if literal:
        return Finding(
            bool(verdict.literal), document, show, "" if verdict.literal else "the paper's wording"
        )
    if verdict.weak if weak else verdict.strong:
        return Finding(True, document, show)
    if weak:
        return Finding(False, document, show, "weak substitutes")
    first = verdict.violations[0]
    return Finding(without_monotonicity and concave, document, show, TITLES[first.kind], size_text(first.gap))


def _document(valuation: MultiUnitValuation, verdict: MultiUnitVerdict) -> dict[str, Any]:
    return {
        "substitute": verdict.strong,
        "strong": verdict.strong,
        "weak": verdict.weak,
        **violation_keys(verdict.violations),
        "prices": asdict(verdict.prices) if verdict.prices else None,
        "literal": verdict.literal,
        "tie": asdict(verdict.tie) if verdict.tie else None,
        "units": valuation.units,
        "names": valuation.names,
    }


def _show(valuation: MultiUnitValuation, verdict: MultiUnitVerdict) -> None:
    click.echo(f"{verdict.summary}.")
    print_conditions((each, each.describe()) for each in verdict.violations)
    names = valuation.names
    if names and verdict.violations:
        click.echo(f"Quantities are in the order {', '.join(names)}.")
    if fall := verdict.prices:
        click.echo(f"\nNot weak: {fall.describe(names)}.")
        columns = zip(fall.p, fall.q, fall.at_p, fall.at_q, strict=True)
        rows = [(good_text(k, names), *row) for k, row in enumerate(columns, 1)]
        print_table(("type", "p", "q", "demand at p", "demand at q"), rows)


def _show_wording(valuation: MultiUnitValuation, verdict: MultiUnitVerdict) -> None:
    if tie := verdict.tie:
        click.echo(f"\nNot weak in the paper's wording: {tie.describe(valuation.names)}.")
        columns = zip(tie.p, tie.q, tie.bundle, strict=True)
        rows = [(good_text(k, valuation.names), *row) for k, row in enumerate(columns, 1)]
        print_table(("type", "p", "q", "demand at p"), rows)
    elif verdict.literal:
        click.echo("\nIt is weak in the paper's wording too.")
    else:
        click.echo("\nThe paper's wording of weak asks more where bundles tie: --literal decides it.")
