"""What ``auction`` says of multi-unit buyers: the exact equilibrium, or the proof that there is none."""

from collections.abc import Sequence
from dataclasses import asdict

import click

from polysub.cli.output import print_json, print_table
from polysub.valuations.box import quantities_text
from polysub.valuations.bundles import good_text
from polysub.valuations.exact import number_text
from polysub.valuations.multiunit import (
    MultiUnitEquilibrium,
    MultiUnitValuation,
    is_strong_substitute,
    multi_unit_equilibrium,
)


def report_market(buyers: Sequence[MultiUnitValuation], as_json: bool) -> None:
    """Solve the market whose supply is the buyers' box, and print the result."""
    found, strong = multi_unit_equilibrium(buyers), list(map(is_strong_substitute, buyers))
    if not as_json:
        _print_market(found, buyers[0].units, strong)
        return
    equilibrium = {
        "exists": bool(found),
        "allocation": found.bundles,
        "values": found.values,
        "prices": found.prices,
        "shares": [asdict(share) for share in found.shares],
    }
    about = {"units": buyers[0].units, "names": found.names, "substitutes": strong}
    print_json({**about, "optimum": found.welfare, "equilibrium": equilibrium})


def _print_market(found: MultiUnitEquilibrium, units: Sequence[int], strong: list[bool]) -> None:
    click.echo(f"An optimal allocation of the units, with welfare {number_text(found.welfare)}.\n")
    won = enumerate(zip(strong, found.bundles, found.values, strict=True), 1)
    print_table(
        ("buyer", "strong substitute", "quantities", "value"),
        [(n, "yes" if yes else "no", quantities_text(bundle), value) for n, (yes, bundle, value) in won],
    )
    click.echo()
    prices = found.prices or ["none"] * len(units)
    print_table(
        ("type", "units", "Walrasian price"),
        [(good_text(k + 1, found.names), n, prices[k]) for k, n in enumerate(units)],
    )
    if (welfare := found.fractional_welfare) is not None:
        click.echo(
            "\nNo Walrasian equilibrium exists, because these fractions of bundles reach welfare"
            f" {number_text(welfare)}, above the optimum."
        )
        rows = [(s.buyer, quantities_text(s.bundle), s.weight, s.value) for s in found.shares]
        print_table(("buyer", "quantities", "weight", "value"), rows)
