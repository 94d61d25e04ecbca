"""``polysub auction``."""

from dataclasses import asdict
from typing import Any

import click

from polysub.cli.output import json_option, print_json, print_table, progress
from polysub.cli.reading import read_all, reading_options
from polysub.errors import InputError
from polysub.valuations import (
    AuctionOutcome,
    Equilibrium,
    Valuation,
    ascending_auction,
    is_substitute,
    walrasian_equilibrium,
)
from polysub.valuations.bundles import bundle_text, good_text, mask_of
from polysub.valuations.exact import positive
from polysub.valuations.valuation import on_the_same_goods


@click.command("auction")
@click.argument("files", metavar="FILE...", nargs=-1, required=True)
@click.option("--increment", metavar="X", help="The bid increment. By default, a power of ten to suit.")
@json_option
@reading_options
def command(files: tuple[str, ...], increment: str | None, as_json: bool, **reading: Any) -> None:
    """Run the Kelso-Crawford ascending auction, with each valuation in the files as a buyer.

    It shows the allocation, the prices and the welfare, beside the optimum and an exact Walrasian
    equilibrium, or the proof that there is none.

    \b
    Example:
      polysub generate 4 --seed 1 --count 3 --scale 10 | polysub auction - --increment 1
    """
    step = None if increment is None else positive(increment, "the increment")
    buyers = _read_buyers(files, reading)
    equilibrium = walrasian_equilibrium(buyers)
    with progress() as report:
        outcome = ascending_auction(buyers, increment=step, progress=report)
    substitutes = [is_substitute(buyer) for buyer in buyers]
    if as_json:
        print_json(_document(outcome, equilibrium, substitutes))
    else:
        _print_tables(outcome, equilibrium, substitutes)
        _print_findings(outcome, equilibrium, all(substitutes))


def _read_buyers(files: tuple[str, ...], reading: dict[str, Any]) -> tuple[Valuation, ...]:
    buyers: tuple[Valuation, ...] = ()
    for file in files:
        more = read_all(file, reading)
        try:
            buyers = on_the_same_goods([*buyers, *more])
        except InputError as error:
            raise InputError(f"{file}: {error}") from None
    return buyers


def _document(outcome: AuctionOutcome, equilibrium: Equilibrium, substitutes: list[bool]) -> dict[str, Any]:
    return {
        "goods": len(outcome.prices),
        "names": outcome.allocation.names,
        "substitutes": substitutes,
        "increment": outcome.increment,
        "rounds": outcome.rounds,
        "allocation": outcome.allocation.bundles,
        "values": outcome.allocation.values,
        "payments": outcome.payments,
        "prices": outcome.prices,
        "welfare": outcome.allocation.welfare,
        "optimum": equilibrium.allocation.welfare,
        "bound": outcome.bound if all(substitutes) else None,
        "equilibrium": {
            "exists": bool(equilibrium),
            "allocation": equilibrium.allocation.bundles,
            "prices": equilibrium.prices,
            "shares": [asdict(share) for share in equilibrium.shares],
        },
    }


def _print_tables(outcome: AuctionOutcome, equilibrium: Equilibrium, substitutes: list[bool]) -> None:
    sold, best, names = outcome.allocation, equilibrium.allocation, outcome.allocation.names
    click.echo(f"Ascending auction with increment {outcome.increment}. Rounds: {outcome.rounds:,}.\n")
    won, optimal = ([bundle_text(mask_of(bundle), names) for bundle in each.bundles] for each in (sold, best))
    print_table(
        ("buyer", "substitute", "wins", "value", "pays", "optimal bundle"),
        [
            (n + 1, "yes" if substitute else "no", won[n], sold.values[n], outcome.payments[n], optimal[n])
            for n, substitute in enumerate(substitutes)
        ],
    )
    click.echo()
    walrasian = equilibrium.prices or ["none"] * len(outcome.prices)
    print_table(
        ("good", "auction price", "Walrasian price"),
        [(good_text(n + 1, names), price, walrasian[n]) for n, price in enumerate(outcome.prices)],
    )


def _print_findings(outcome: AuctionOutcome, equilibrium: Equilibrium, all_substitutes: bool) -> None:
    welfare, optimum = outcome.allocation.welfare, equilibrium.allocation.welfare
    click.echo(f"\nWelfare {welfare} against an optimum of {optimum}: a loss of {optimum - welfare}.")
    promise = "For substitutes the loss is" if all_substitutes else "Were all substitutes, the loss would be"
    click.echo(f"{promise} at most K times the increment, which is {outcome.bound}.")
    if not equilibrium:
        click.echo(
            "\nNo Walrasian equilibrium exists, because these fractions of bundles reach welfare"
            f" {equilibrium.fractional_welfare}, above the optimum."
        )
        names = outcome.allocation.names
        rows = [
            (s.buyer, bundle_text(mask_of(s.bundle), names), s.weight, s.value) for s in equilibrium.shares
        ]
        print_table(("buyer", "bundle", "weight", "value"), rows)
