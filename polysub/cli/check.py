"""``polysub check``."""

from dataclasses import asdict
from typing import Any

import click

from polysub.cli.output import answer_no, json_option, print_json, print_table
from polysub.cli.reading import read_one, reading_options
from polysub.valuations import Valuation, Verdict, check
from polysub.valuations.bundles import bundle_text, good_text, mask_of

_TITLES = {"monotonicity": "monotonicity", "submodularity": "submodularity", "s3": "S3"}


@click.command("check")
@click.argument("file")
@reading_options
@json_option
def command(file: str, as_json: bool, **reading: Any) -> None:
    """Test whether a valuation is a substitute valuation.

    A failure (status 1) comes with the bundles and numbers at fault, and with prices that break the
    definition of substitutes.

    \b
    Example:
      echo '{"goods": 2, "values": [0, 0, 0, 1]}' | polysub check -
    """
    valuation = read_one(file, reading)
    report_verdict(valuation, check(valuation), as_json)


def report_verdict(valuation: Valuation, verdict: Verdict, as_json: bool) -> None:
    """Print a verdict with its evidence, and end with status 1 if it is a no."""
    if as_json:
        violations = [{**asdict(violation), "gap": violation.gap} for violation in verdict.violations]
        print_json(
            {
                "substitute": verdict.substitute,
                "violation": violations[0] if violations else None,
                "violations": violations,
                "prices": asdict(verdict.prices) if verdict.prices else None,
                "names": valuation.names,
            }
        )
    else:
        _print_verdict(valuation, verdict)
    if not verdict:
        answer_no()


def _print_verdict(valuation: Valuation, verdict: Verdict) -> None:
    names = valuation.names
    click.echo("A substitute valuation." if verdict else "Not a substitute valuation.")
    failed = {violation.kind: violation for violation in verdict.violations}
    for kind, title in _TITLES.items():
        violation = failed.get(kind)  # type: ignore[call-overload]
        finding = f"fails by {violation.gap}: {violation.describe(names)}" if violation else "holds"
        click.echo(f"  {title:<13}  {finding}")
    if prices := verdict.prices:
        kept = mask_of(good for good in prices.bundle if prices.p[good - 1] == prices.q[good - 1])
        click.echo(
            f"\n{bundle_text(mask_of(prices.bundle), names)} is demanded at prices p, but no bundle demanded"
            f" at q ≥ p keeps {bundle_text(kept, names)}, whose prices did not rise."
        )
        rows = [(good_text(n + 1, names), prices.p[n], prices.q[n]) for n in range(valuation.goods)]
        print_table(("good", "p", "q"), rows)
