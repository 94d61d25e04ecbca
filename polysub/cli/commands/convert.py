"""``polysub convert``."""

from collections.abc import Sequence
from typing import Any, TypeGuard

import click

from polysub.cli.output import print_table
from polysub.cli.reading import as_table, read_account, read_market, reading_options, say
from polysub.cli.writing import write_valuations, writing_options
from polysub.errors import InputError
from polysub.formats.kinds import WholeValuation, refuse_many_tables, refuse_many_values
from polysub.formats.reading.decision import some
from polysub.formats.writing.writer import format_for
from polysub.valuations import Valuation
from polysub.valuations.compact.bids import Bids
from polysub.valuations.table import MAX_GOODS


@click.command("convert")
@click.argument("file")
@click.option("--table", is_flag=True, help="Write the table of 2^K values of a compact or multi-unit buyer.")
@click.option("--explain", is_flag=True, help="Say what each column, row and key is taken for, and why.")
@writing_options
@reading_options
def command(
    file: str, table: bool, explain: bool, output: str | None, to: str | None, **reading: Any
) -> None:
    """Convert valuations between JSON, CSV, TSV, xlsx, npz and CATS.

    With no options it prints the valuation file, which shows exactly how FILE was read. Of bids on more than
    24 goods, --bidder gives the table on that bidder's own goods. With --levels it gives a valuation in S_K
    that extends them.

    \b
    Example:
      polysub convert bids.csv --fill --output bids.xlsx
    """
    if explain:
        if output or to:
            raise InputError("--explain writes no valuation, so it excludes --output and --to")
        _explain(file, reading)
        return
    valuations, names = read_market(file, reading, "tables")
    if table:
        owned = (1 << min(len(each.own_goods), MAX_GOODS) for each in valuations if _is_wide(each))
        refuse_many_values(sum(owned), len(valuations))
        refuse_many_tables(valuations)
        valuations = [
            _own_table(each, file) if _is_wide(each) else as_table(each, file) for each in valuations
        ]
    elif (
        reading["bidder"] and _is_wide(bids := valuations[0]) and (to or format_for(output or "-")) != "cats"
    ):
        if 1 <= len(bids.own_goods) <= MAX_GOODS:
            valuations = [_own_table(bids, file)]
        else:
            say(file, f"the bidder's bids are on {len(bids.own_goods):,} goods, which give no table")
    write_valuations(valuations, output, to, names)


def _explain(file: str, reading: dict[str, Any]) -> None:
    """Print the account of the reading. Of a file that is refused, that is as far as the reader came."""
    account = read_account(file, reading, "test")
    parts = [(part, *said) for part, said in account.parts.items()]
    if parts := parts + [(part, "nothing", "no layout uses it") for part in account.unread]:
        print_table(("part", "taken for", "why"), parts)
    if isinstance(market := account.result, InputError):
        raise market
    first, count = market.buyers[0], len(market.buyers)
    goods = f"{len(first.units)} type" if hasattr(first, "units") else f"{first.goods:,} good"
    click.echo(
        f"\n{count:,} bidder{'s' * (count > 1)}{_listed(market.names)} on"
        f" {goods}{'s' * (not goods.startswith('1 '))}{_listed(first.names or ())}."
    )


def _listed(names: Sequence[str | None]) -> str:
    return f" ({some([name or str(n) for n, name in enumerate(names, 1)])})" if any(names) else ""


def _is_wide(valuation: WholeValuation) -> TypeGuard[Bids]:
    return isinstance(valuation, Bids) and valuation.goods > MAX_GOODS


def _own_table(bids: Bids, file: str) -> Valuation:
    table = bids.own_valuation()
    numbered = "" if bids.names else ", which are named by their numbers, counted from 1"
    say(file, f"the table is on the bidder's own goods alone{numbered}")
    return table
