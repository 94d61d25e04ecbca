"""``polysub check``."""

from dataclasses import asdict
from typing import Any

import click

from polysub.cli.output import answer_no, json_option, print_json, print_table, progress
from polysub.cli.reading import read_all, reading_options
from polysub.formats.reading.noise import Noise, float_noise, size_text
from polysub.valuations import Valuation, Verdict, check
from polysub.valuations.bundles import bundle_text, good_text, mask_of

_TITLES = {"monotonicity": "monotonicity", "submodularity": "submodularity", "s3": "S3"}
_FAILURES_SHOWN = 20


@click.command("check")
@click.argument("file")
@json_option
@reading_options
def command(file: str, as_json: bool, **reading: Any) -> None:
    """Test whether a valuation is a substitute valuation.

    A failure (status 1) comes with the bundles and numbers at fault, and with prices that break the
    definition of substitutes. In a file of several valuations each is tested, and all must pass.

    \b
    Example:
      echo '{"goods": 2, "values": [0, 0, 0, 1]}' | polysub check -
    """
    valuations = read_all(file, reading)
    if len(valuations) == 1:
        report_verdict(valuations[0], check(valuations[0]), as_json)
        return
    verdicts: list[Verdict] = []
    with progress() as report:
        for valuation in valuations:
            verdicts.append(check(valuation))
            report("checking", len(verdicts), len(valuations))
    _report_market(valuations, verdicts, as_json)


def report_verdict(valuation: Valuation, verdict: Verdict, as_json: bool) -> None:
    """Print a verdict with its evidence, and end with status 1 if it is a no."""
    if as_json:
        print_json(_document(valuation, verdict))
    else:
        _print_verdict(valuation, verdict)
    if not verdict:
        answer_no()


def _report_market(valuations: list[Valuation], verdicts: list[Verdict], as_json: bool) -> None:
    failed = {n: verdict.violations[0] for n, verdict in enumerate(verdicts) if not verdict}
    first = next(iter(failed), 0)
    if as_json:  # the keys of a single verdict speak for the first failure, so scripts need no second case
        documents = list(map(_document, valuations, verdicts))
        print_json({**documents[first], "bidder": first + 1 if failed else None, "verdicts": documents})
    elif not failed:
        click.echo(f"All {len(verdicts):,} are substitute valuations.")
    else:
        click.echo(f"Not substitute valuations: {len(failed):,} of {len(verdicts):,}.\n")
        rows = [(n + 1, _TITLES[fault.kind], size_text(fault.gap)) for n, fault in failed.items()]
        print_table(("bidder", "fails", "by"), rows[:_FAILURES_SHOWN])
        if len(rows) > _FAILURES_SHOWN:
            click.echo(f"and {len(rows) - _FAILURES_SHOWN:,} more, which --json lists")
        click.echo(f"\nBidder {first + 1} (--bidder N shows another):")
        _print_verdict(valuations[first], verdicts[first])
    if failed:
        answer_no()


def _document(valuation: Valuation, verdict: Verdict) -> dict[str, Any]:
    violations = [{**asdict(violation), "gap": violation.gap} for violation in verdict.violations]
    noise = float_noise(valuation, verdict)
    return {
        "substitute": verdict.substitute,
        "violation": violations[0] if violations else None,
        "violations": violations,
        "prices": asdict(verdict.prices) if verdict.prices else None,
        "names": valuation.names,
        "noise": {**asdict(noise), "hint": _hint(noise)} if noise else None,
    }


def _print_verdict(valuation: Valuation, verdict: Verdict) -> None:
    names = valuation.names
    click.echo("A substitute valuation." if verdict else "Not a substitute valuation.")
    failed: dict[str, str] = {
        violation.kind: f"fails by {size_text(violation.gap)}: {violation.describe(names)}"
        for violation in verdict.violations
    }
    for kind, title in _TITLES.items():
        click.echo(f"  {title:<13}  {failed.get(kind, 'holds')}")
    if prices := verdict.prices:
        kept = mask_of(good for good in prices.bundle if prices.p[good - 1] == prices.q[good - 1])
        click.echo(
            f"\n{bundle_text(mask_of(prices.bundle), names)} is demanded at prices p, but no bundle demanded"
            f" at q ≥ p keeps {bundle_text(kept, names)}, whose prices did not rise."
        )
        rows = [(good_text(n + 1, names), prices.p[n], prices.q[n]) for n in range(valuation.goods)]
        print_table(("good", "p", "q"), rows)
    if noise := float_noise(valuation, verdict):
        click.echo(f"\n{_hint(noise)}")


def _hint(noise: Noise) -> str:
    tiny = f"No condition fails by more than {size_text(noise.gap)}, which looks like floating-point noise."
    if noise.cured:
        return f"{tiny} Read with --round {noise.places}, it is a substitute valuation."
    return f"{tiny} But --round {noise.places} does not cure it; polysub repair gives a substitute valuation."
