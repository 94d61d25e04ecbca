"""The one way out for every command that makes valuations."""

import sys
from collections.abc import Callable, Iterable
from typing import Any, TypeVar

import click

from polysub.files import atomic_writer
from polysub.formats.valuation_json import dumps
from polysub.valuations import Valuation

_Command = TypeVar("_Command", bound=Callable[..., Any])


def writing_options(command: _Command) -> _Command:
    """Add --output and --to, which the command takes as ``output`` and ``to``."""
    command = click.option("--to", type=click.Choice(["json"]), help="The format to write.")(command)
    return click.option("--output", "-o", metavar="FILE", help="Write here, not to standard output.")(command)


def write_valuations(valuations: Iterable[Valuation], output: str | None, to: str | None) -> None:
    """Stream valuations to standard output, or write them atomically to the file ``output``."""
    lines = ((dumps(valuation) + "\n").encode() for valuation in valuations)
    if output in (None, "-"):
        sys.stdout.buffer.writelines(lines)
        return
    with atomic_writer(str(output)) as stream:
        stream.writelines(lines)
