"""The one way out for every command that makes valuations."""

import sys
from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeVar

import click

from polysub.errors import InputError
from polysub.formats import write
from polysub.formats.kinds import WholeValuation
from polysub.formats.reading.options import FORMATS
from polysub.formats.writing.writer import format_for, no_multi_unit_form

_Command = TypeVar("_Command", bound=Callable[..., Any])

output_option = click.option("--output", "-o", metavar="FILE", help="Write here, not to standard output.")


def writing_options(command: _Command) -> _Command:
    """Add --output and --to, which the command takes as ``output`` and ``to``."""
    help_text = "The format to write. By default the output's extension decides, and otherwise json."
    return output_option(click.option("--to", type=click.Choice(FORMATS), help=help_text)(command))


def refuse_unwritable(values: int, multi_unit: bool, output: str | None, to: str | None) -> None:
    """Refuse so many values in all that the format cannot hold, before the work that makes them."""
    format = to or format_for(output or "-")
    if multi_unit and format in ("npz", "cats"):
        raise no_multi_unit_form(format)
    if format == "xlsx":
        from polysub.formats.writing.workbook import refuse_long_sheet

        refuse_long_sheet(values)


def write_valuations(
    valuations: Iterable[WholeValuation],
    output: str | None,
    to: str | None,
    bidders: Sequence[str | None] | None = None,
) -> None:
    """Stream valuations to standard output, or write them atomically to the file ``output``."""
    if output is not None and output != "-":
        write(valuations, output, format=to, bidders=bidders)
    elif to in ("xlsx", "npz") and sys.stdout.isatty():
        raise InputError(f"{to} is not text: give --output, or redirect standard output")
    else:
        write(valuations, sys.stdout.buffer, format=to, bidders=bidders)
