"""``polysub check``."""

from typing import Any

import click

from polysub.cli import multi_unit_findings
from polysub.cli.findings import Finding, report
from polysub.cli.output import json_option, progress
from polysub.cli.reading import read_market_to_test, reading_options
from polysub.cli.set_findings import concavity_finding, flag_finding, substitutes_finding
from polysub.errors import InputError
from polysub.formats.kinds import AnyValuation
from polysub.valuations.multiunit import MultiUnitValuation
from polysub.valuations.partial.valuation import PartialValuation


@click.command("check")
@click.argument("file")
@click.option(
    "--without-monotonicity",
    "concave",
    is_flag=True,
    help='Let the status answer whether it is M♮-concave. "-inf" marks an infeasible bundle.',
)
@click.option(
    "--weak", is_flag=True, help="Let the status of a multi-unit valuation follow its weak verdict."
)
@click.option("--literal", is_flag=True, help="As --weak, in the paper's wording, which asks more at ties.")
@json_option
@reading_options
def command(file: str, concave: bool, weak: bool, literal: bool, as_json: bool, **reading: Any) -> None:
    """Test whether a valuation is in S_K: nondecreasing, and a substitute.

    A failure (status 1) comes with the bundles and numbers at fault. If the valuation is nondecreasing, it
    also comes with prices that break the definition of substitutes. With --levels the test is for a valuated
    matroid, or a flag of them. In a file of several valuations each is tested, and all must pass.

    \b
    Example:
      echo '{"goods": 2, "values": [0, 0, 0, 1]}' | polysub check -
      echo '[4, 7, 6, 6, 5, 3]' | polysub check - --levels 2 --goods 4
    """
    levels, weak = reading["levels"], weak or literal
    if weak and (concave or levels or reading["bases"]):
        raise InputError(f"--{'literal' if literal else 'weak'} excludes --without-monotonicity and --levels")
    if reading["sparse"] and not (concave or levels or reading["bases"]):
        raise InputError("--sparse needs --without-monotonicity or --levels")
    valuations, bidders = read_market_to_test(file, {**reading, "infeasible": concave})
    first, convention = valuations[0], "max"
    if isinstance(first, PartialValuation) and (levels or reading["bases"] or not concave):
        levels, convention = first.levels, first.convention  # the file may state them
    findings: list[Finding] = []
    with progress() as bar:
        for valuation in valuations:
            findings.append(_finding(valuation, concave, weak, literal, bool(levels)))
            if len(valuations) > 1:
                bar("checking", len(findings), len(valuations))
    if levels:
        plural = f"valuated {'matroids' if len(levels) == 1 else 'flags'} under {convention}"
    elif concave:
        plural = "M♮-concave"
    else:
        multi_unit = any(isinstance(valuation, MultiUnitValuation) for valuation in valuations)
        falling = any(finding.fails.startswith("monotonicity") for finding in findings)
        strength = ("weak " if weak else "strong ") * multi_unit
        plural = f"{'nondecreasing ' * falling}{strength}substitute valuations"
        plural += " in the paper's wording" * (literal and multi_unit)
    report(findings, plural, as_json, bidders)


def _finding(valuation: AnyValuation, concave: bool, weak: bool, literal: bool, levels: bool) -> Finding:
    if isinstance(valuation, PartialValuation):
        return flag_finding(valuation) if levels else concavity_finding(valuation)
    if not isinstance(valuation, MultiUnitValuation):
        return substitutes_finding(valuation, concave)
    return multi_unit_findings.finding(valuation, weak, literal, concave)
