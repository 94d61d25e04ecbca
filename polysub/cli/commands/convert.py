"""``polysub convert``."""

from typing import Any

import click

from polysub.cli.reading import as_table, read_any, reading_options, say
from polysub.cli.writing import write_valuations, writing_options
from polysub.formats.kinds import AnyValuation, refuse_many_tables
from polysub.formats.writing.writer import format_for
from polysub.valuations.compact.bids import Bids
from polysub.valuations.partial.valuation import PartialValuation
from polysub.valuations.table import MAX_GOODS


@click.command("convert")
@click.argument("file")
@click.option("--table", is_flag=True, help="Write the table of 2^K values of a compact or multi-unit buyer.")
@writing_options
@reading_options
def command(file: str, table: bool, output: str | None, to: str | None, **reading: Any) -> None:
    """Convert valuations between JSON, CSV, TSV, xlsx, npz and CATS.

    With no options it prints the valuation file, which shows exactly how FILE was read. Of bids on more than
    24 goods, --bidder gives the table on that bidder's own goods. With --levels it gives a valuation in S_K
    that extends them.

    \b
    Example:
      polysub convert bids.csv --fill --output bids.xlsx
    """
    own_goods = reading["bidder"] is not None and (to or format_for(output or "-")) != "cats"

    def converted(valuation: AnyValuation) -> AnyValuation:
        if isinstance(valuation, Bids) and valuation.goods > MAX_GOODS and (table or own_goods):
            count = len(valuation.own_goods)
            if table or 1 <= count <= MAX_GOODS:
                own = valuation.own_valuation()
                say(
                    file,
                    "a table is on its bidder's own goods alone; any without names are named by"
                    " their numbers from 1",
                )
                return own
            say(file, f"the bidder's bids are on {count:,} goods, so they stay bids, and give no table")
        return (
            as_table(valuation, file, reading)
            if table or isinstance(valuation, PartialValuation)
            else valuation
        )

    valuations = read_any(file, reading)
    refuse_many_tables(valuations if table or reading["levels"] else [])
    write_valuations(list(map(converted, valuations)), output, to)
