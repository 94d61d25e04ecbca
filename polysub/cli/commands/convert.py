"""``polysub convert``."""

from typing import Any

import click

from polysub.cli.reading import read_all, reading_options
from polysub.cli.writing import write_valuations, writing_options


@click.command("convert")
@click.argument("file")
@writing_options
@reading_options
def command(file: str, output: str | None, to: str | None, **reading: Any) -> None:
    """Convert valuations between JSON, CSV, TSV, xlsx, npz and CATS.

    With no options it prints the valuation file, which shows exactly how FILE was read.

    \b
    Example:
      polysub convert bids.csv --fill --output bids.xlsx
    """
    write_valuations(read_all(file, reading), output, to)
