"""The one way in for every command that takes a valuation."""

import sys
import warnings
from collections.abc import Callable
from typing import Any, BinaryIO, TypeVar

import click

from polysub import formats
from polysub.cli.output import progress
from polysub.errors import InputError
from polysub.formats.reading.options import BUNDLE_STYLES, DECIMAL_MARKS, FORMATS
from polysub.valuations import Valuation

_Command = TypeVar("_Command", bound=Callable[..., Any])
_Result = TypeVar("_Result")


def _count_or_names(context: click.Context, parameter: click.Parameter, text: str | None) -> object:
    if text is None:
        return None
    return int(text) if text.isdecimal() and len(text) < 20 else [name.strip() for name in text.split(",")]


_OPTIONS = (
    click.option("--bidder", type=int, metavar="N", help="Take only the file's Nth valuation, from 1."),
    click.option("--fill", is_flag=True, help="Fill gaps by free disposal: the best listed subset's value."),
    click.option("--normalize", "--normalise", "normalize", is_flag=True, help="Subtract v({}) from all."),
    click.option("--round", type=int, metavar="PLACES", help="Round values to so many decimal places."),
    click.option("--scale", default="1", metavar="FACTOR", help="Multiply values, before any rounding."),
    click.option("--from", "format", type=click.Choice(FORMATS), help="The format, if it is not detected."),
    click.option("--encoding", metavar="NAME", help="The code page of a text file, such as cp1251."),
    click.option("--decimal", type=click.Choice(DECIMAL_MARKS), help="A table's decimal mark."),
    click.option(
        "--bundles",
        type=click.Choice(BUNDLE_STYLES),
        metavar="STYLE",
        help="How goods 1 and 2 of three are spelt: numbers (1 2), digits (12), names (a b+c), words (ab c),"
        " letters (ab), bits (110), binary (011) or mask (3).",
    ),
    click.option(
        "--goods", callback=_count_or_names, metavar="K|A,B,...", help="The goods' number, or names in order."
    ),
    click.option("--sheet", metavar="NAME", help="The workbook's sheet."),
    click.option("--column", multiple=True, metavar="TITLE", help="The column of values; once per bidder."),
)


given_option = click.option(
    "--given",
    metavar="GOODS",
    help="The bundle A of δ(i,j|A), such as 1,3 or apple or {}. By default, where a condition fails.",
)


def given_bundle(text: str | None, valuation: Valuation) -> list[int | str] | None:
    """The goods in the text of --given. A name goes before a number."""
    names = valuation.names or ()
    if text is None or text in names:
        return None if text is None else [text]
    words = filter(None, map(str.strip, text.strip("{}").replace("+", ",").split(",")))
    return [
        int(word) if word not in names and word.isdecimal() and len(word) < 20 else word for word in words
    ]


def reading_options(command: _Command) -> _Command:
    """Add the options that say how to read a file. The command collects them as ``**reading``."""
    for option in reversed(_OPTIONS):
        command = option(command)
    return command


def read_one(file: str, reading: dict[str, Any]) -> Valuation:
    """The single valuation in ``file``, where ``-`` is standard input."""
    return _read(formats.read, file, reading)


def read_all(file: str, reading: dict[str, Any]) -> list[Valuation]:
    """Every valuation in ``file``."""
    return _read(formats.read_all, file, reading)


def read_any_one(file: str, reading: dict[str, Any]) -> Valuation:
    """The single valuation in ``file``, of whatever kind."""
    return _read(formats.read, file, reading)


def read_any(file: str, reading: dict[str, Any]) -> list[Valuation]:
    """Every valuation in ``file``, of whatever kind."""
    return _read(formats.read_all, file, reading)


def _read(read: Callable[..., _Result], file: str, reading: dict[str, Any]) -> _Result:
    name = "standard input" if file == "-" else file
    source = standard_input() if file == "-" else file
    with warnings.catch_warnings(record=True) as notes:
        warnings.simplefilter("always", formats.ReadingWarning)
        try:
            with progress() as report:
                return read(source, **reading, progress=report)
        except InputError as error:
            raise InputError(f"{name}: {error}" if file == "-" else str(error)) from None
        finally:  # a note is often the reason for the error
            for message in dict.fromkeys(str(note.message) for note in notes):
                click.echo(f"polysub: {name}: note: {message}", err=True)


def standard_input() -> BinaryIO:
    """The stream that ``-`` stands for."""
    if sys.stdin is None:
        raise InputError("standard input is closed")
    return sys.stdin.buffer
