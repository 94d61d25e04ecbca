"""``polysub auction``."""

import re
from typing import Any

import click

from polysub.cli.auction_report import Report
from polysub.cli.output import json_option, print_json, progress
from polysub.cli.reading import read_market, reading_options
from polysub.errors import InputError, shown
from polysub.markets import ascending_auction, vcg_payments, walrasian_equilibrium
from polysub.markets.auctions import checked_increment
from polysub.markets.market import Market, names_of_goods
from polysub.valuations.buyer import BaseBuyer
from polysub.valuations.exact import Exact, exact_list, number_text, positive


@click.command("auction")
@click.argument("files", metavar="FILE...", nargs=-1, required=True)
@click.option("--reserve", metavar="R,...", help="A reserve price for each good or type, or one for all.")
@click.option(
    "--supply", metavar="N,...", help="The units on sale of each type. By default, the buyers' box."
)
@click.option("--increment", metavar="X", help="The bid increment. By default, a power of ten to suit.")
@click.option("--equilibrium-only", is_flag=True, help="Skip the ascending auction and the VCG payments.")
@json_option
@reading_options
def command(
    files: tuple[str, ...],
    reserve: str | None,
    supply: str | None,
    increment: str | None,
    equilibrium_only: bool,
    as_json: bool,
    **reading: Any,
) -> None:
    """Run the Kelso-Crawford ascending auction, with each valuation in the files as a buyer.

    It shows the allocation, the prices and the welfare, beside the optimum, its VCG payments and an exact
    Walrasian equilibrium, or the proof that there is none. Substitutes without a table may have up to 4,096
    goods. Multi-unit buyers get the ascending auction only with --increment.

    Welfare counts an unsold good at its reserve. For the VCG payments, the seller is one more buyer, who
    values each unit at its reserve.

    \b
    Examples:
      polysub generate 4 --seed 1 --count 3 --scale 10 | polysub auction - --increment 1
      polysub generate 256 --family mixed --seed 1 --count 32 | polysub auction -
      polysub generate --units 3,2 --seed 1 --count 4 --scale 10 | polysub auction - --supply 5,4 --reserve 90
    """
    step = None if increment is None else positive(increment, "the increment")
    if step and equilibrium_only:
        raise InputError("--increment is for the ascending auction, which --equilibrium-only skips")
    floors = None if reserve is None else _numbers(reserve, "--reserve")
    units = None if supply is None else _numbers(supply, "--supply")
    buyers, bidders = _read_buyers(files, reading)
    box, noun = buyers[0].box, "type" if any(buyer.box.counted for buyer in buyers) else "good"
    if floors and len(floors) not in (1, box.types):
        raise InputError(
            f"--reserve takes one price, or one per {noun}, which is {box.types}, not {len(floors)}"
        )
    if part := next((n for n in units or () if n.denominator > 1), None):
        raise InputError(f"--supply takes whole numbers, not {number_text(part)}")
    if units and len(units) != box.types:
        raise InputError(f"--supply takes one number per {noun}, which is {box.types}, not {len(units)}")
    market = Market(buyers, floors and (floors[0] if len(floors) == 1 else floors), units, bidders=bidders)
    if step:
        checked_increment(market, step)  # refused before the long work, not after
    outcome, vcg = None, None
    with progress() as bar:
        equilibrium = walrasian_equilibrium(market, progress=bar)
        if step or not (equilibrium_only or market.counted):
            outcome = ascending_auction(market, increment=step, progress=bar)
        if not equilibrium_only:
            try:
                vcg = vcg_payments(market, progress=bar)
            except InputError as error:  # leaving a buyer out takes other aggregates, with longer numbers
                click.echo(f"polysub: note: no VCG payments: {error}", err=True)
    report = Report(market, equilibrium, outcome, vcg)
    if as_json:
        print_json(report.document())
    else:
        report.show()


def _numbers(text: str, option: str) -> list[Exact]:
    """In 1,000 or 2,05 the comma is surely part of one number, and so must not be taken to part two."""
    if re.search(r"\d,0\d", text):
        raise InputError(
            f"{option}: commas part the numbers, so write {shown(text)} with no comma inside one"
        )
    return exact_list(text.split(","), option, signed=False)


def _read_buyers(
    files: tuple[str, ...], reading: dict[str, Any]
) -> tuple[list[BaseBuyer], list[str | None] | None]:
    """The buyers of all the files, and their names if any has one."""
    buyers: list[BaseBuyer] = []
    bidders: list[str | None] = []
    for file in files:
        more, names = read_market(file, reading)
        buyers += more
        bidders += names
        try:
            names_of_goods(buyers, bidders)
        except InputError as error:
            raise InputError(f"{file}: {error}") from None
    return buyers, bidders if any(bidders) else None
