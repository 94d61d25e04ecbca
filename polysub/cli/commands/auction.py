"""``polysub auction``."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import click

from polysub.cli.output import json_option, print_json, print_table, progress
from polysub.cli.reading import read_any, reading_options
from polysub.errors import InputError
from polysub.valuations import (
    MAX_GOODS,
    AuctionOutcome,
    Equilibrium,
    ascending_auction,
    satiate,
    walrasian_equilibrium,
)
from polysub.valuations.bundles import bundle_text, good_text, mask_of
from polysub.valuations.exact import Exact, number_text, positive
from polysub.valuations.markets.auctions import checked_increment
from polysub.valuations.markets.market import Market
from polysub.valuations.markets.payments import vcg_payments
from polysub.valuations.multiunit import MultiUnitValuation
from polysub.valuations.valuation import same_goods

# How much of a market too large for a table of values is printed for a person.
_ROWS_SHOWN = 10
_GOODS_SHOWN = 3


@click.command("auction")
@click.argument("files", metavar="FILE...", nargs=-1, required=True)
@click.option("--increment", metavar="X", help="The bid increment. By default, a power of ten to suit.")
@click.option("--equilibrium-only", is_flag=True, help="Skip the ascending auction and the VCG payments.")
@json_option
@reading_options
def command(
    files: tuple[str, ...], increment: str | None, equilibrium_only: bool, as_json: bool, **reading: Any
) -> None:
    """Run the Kelso-Crawford ascending auction, with each valuation in the files as a buyer.

    It shows the allocation, the prices and the welfare, beside the optimum, its VCG payments and an exact
    Walrasian equilibrium, or the proof that there is none. Substitutes without a table may have up to 4,096
    goods. Multi-unit buyers get the equilibrium alone.

    \b
    Examples:
      polysub generate 4 --seed 1 --count 3 --scale 10 | polysub auction - --increment 1
      polysub generate 256 --family mixed --seed 1 --count 32 | polysub auction -
    """
    step = None if increment is None else positive(increment, "the increment")
    if step and equilibrium_only:
        raise InputError("--increment is for the ascending auction, which --equilibrium-only skips")
    buyers = _read_buyers(files, reading)
    if isinstance(buyers[0], MultiUnitValuation):
        from polysub.cli.multi_unit_auction import report_market

        if step:
            raise InputError("--increment is for the ascending auction, which multi-unit buyers do not get")
        report_market(buyers, as_json)
        return
    market, outcome, vcg = Market(buyers), None, None
    if step:
        checked_increment(market, step)  # refused before the long work, not after
    with progress() as report:
        equilibrium = walrasian_equilibrium(market, progress=report)
        if not equilibrium_only:
            outcome = ascending_auction(market, increment=step, progress=report)
            try:
                vcg = vcg_payments(market, progress=report)
            except InputError as error:  # leaving a buyer out takes other aggregates, with longer numbers
                click.echo(f"polysub: note: no VCG payments: {error}", err=True)
    if as_json:
        print_json(_document(market, outcome, equilibrium, vcg))
    else:
        _print_tables(market, outcome, equilibrium, vcg)
        _print_findings(outcome, equilibrium, all(market.substitutes))


def _read_buyers(files: tuple[str, ...], reading: dict[str, Any]) -> list[Any]:
    buyers: list[Any] = []
    for file in files:
        buyers += read_any(file, reading)
        kinds = {isinstance(buyer, MultiUnitValuation) for buyer in buyers}
        try:
            if len(kinds) > 1:
                raise InputError("multi-unit buyers cannot share a market with buyers of single goods")
            if kinds == {False}:
                same_goods(buyers)
        except InputError as error:
            raise InputError(f"{file}: {error}") from None
    return buyers


def _document(
    market: Market, outcome: AuctionOutcome | None, equilibrium: Equilibrium, vcg: Sequence[Exact] | None
) -> dict[str, Any]:
    return {
        "goods": market.goods,
        "names": market.names,
        "substitutes": market.substitutes,
        "increment": outcome and outcome.increment,
        "rounds": outcome and outcome.rounds,
        "allocation": outcome and outcome.allocation.bundles,
        "values": outcome and outcome.allocation.values,
        "payments": outcome and outcome.payments,
        "prices": outcome and outcome.prices,
        "welfare": outcome and outcome.allocation.welfare,
        "optimum": equilibrium.allocation.welfare,
        "bound": outcome.bound if outcome and all(market.substitutes) else None,
        "equilibrium": {
            "exists": bool(equilibrium),
            "allocation": equilibrium.allocation.bundles,
            "prices": equilibrium.prices,
            "shares": [asdict(share) for share in equilibrium.shares],
        },
        "vcg": vcg,
    }


def _print_tables(
    market: Market, outcome: AuctionOutcome | None, equilibrium: Equilibrium, vcg: Sequence[Exact] | None
) -> None:
    brief, best = market.goods > MAX_GOODS, equilibrium.allocation
    buyers: dict[str, Sequence[object]] = {
        "buyer": range(1, len(market.buyers) + 1),
        "substitute": [_standing(market, buyer) for buyer in range(len(market.buyers))],
    }
    goods: dict[str, Sequence[object]] = {
        "good": [good_text(n + 1, market.names) for n in range(market.goods)]
    }
    if outcome:
        increment = number_text(outcome.increment)
        click.echo(f"Ascending auction with increment {increment}. Rounds: {outcome.rounds:,}.\n")
        buyers["wins"] = [_bundle_text(bundle, market.names, brief) for bundle in outcome.allocation.bundles]
        buyers["value"], buyers["pays"] = outcome.allocation.values, outcome.payments
        goods["auction price"] = outcome.prices
    buyers["optimal bundle"] = [_bundle_text(bundle, market.names, brief) for bundle in best.bundles]
    if not outcome:
        buyers["value"] = best.values
    if vcg:
        buyers["VCG payment"] = vcg
    goods["Walrasian price"] = equilibrium.prices or ["none"] * market.goods
    _print_columns(buyers, brief)
    click.echo()
    _print_columns(goods, brief)


def _standing(market: Market, buyer: int) -> str:
    """A table that decreases may have the substitutes property all the same, so it gets no plain no."""
    if market.substitutes[buyer]:
        return "yes"
    table = market.tables[buyer]
    return "no" if satiate(table, table.goods) == table else "not monotone"


def _print_columns(columns: dict[str, Sequence[object]], brief: bool) -> None:
    rows = list(zip(*columns.values(), strict=True))
    shown = rows[:_ROWS_SHOWN] if brief else rows
    print_table(list(columns), shown)
    if len(shown) < len(rows):
        click.echo(f"and {len(rows) - len(shown):,} more, which --json lists")


def _bundle_text(bundle: Sequence[int], names: Sequence[str] | None, brief: bool) -> str:
    if brief and len(bundle) > _GOODS_SHOWN:
        return f"{len(bundle):,} goods"
    return bundle_text(mask_of(bundle), names)


def _print_findings(outcome: AuctionOutcome | None, equilibrium: Equilibrium, all_substitutes: bool) -> None:
    optimum = equilibrium.allocation.welfare
    if outcome:
        welfare = outcome.allocation.welfare
        click.echo(
            f"\nWelfare {number_text(welfare)} against an optimum of {number_text(optimum)}:"
            f" a loss of {number_text(optimum - welfare)}."
        )
        promise = (
            "For substitutes the loss is" if all_substitutes else "Were all substitutes, the loss would be"
        )
        click.echo(f"{promise} at most K times the increment, which is {number_text(outcome.bound)}.")
    else:
        click.echo(f"\nThe optimal welfare is {number_text(optimum)}.")
    if (fractional := equilibrium.fractional_welfare) is not None:
        click.echo(
            "\nNo Walrasian equilibrium exists, because these fractions of bundles reach welfare"
            f" {number_text(fractional)}, above the optimum."
        )
        names = equilibrium.allocation.names
        rows = [
            (s.buyer, bundle_text(mask_of(s.bundle), names), s.weight, s.value) for s in equilibrium.shares
        ]
        print_table(("buyer", "bundle", "weight", "value"), rows)
