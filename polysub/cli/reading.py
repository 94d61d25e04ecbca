"""The one way in for every command that takes a valuation."""

import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

from polysub.errors import InputError
from polysub.formats.valuation_json import loads
from polysub.valuations import Valuation

_Command = TypeVar("_Command", bound=Callable[..., Any])


def reading_options(command: _Command) -> _Command:
    """Add the options that say how to read a file. The command collects them as ``**reading``."""
    return command


def read_one(file: str, reading: dict[str, Any]) -> Valuation:
    """The single valuation in ``file``, where ``-`` is standard input."""
    try:
        return loads(sys.stdin.buffer.read() if file == "-" else Path(file).read_bytes())
    except InputError as error:
        raise InputError(f"{file}: {error}") from None


def read_all(file: str, reading: dict[str, Any]) -> list[Valuation]:
    """Every valuation in ``file``."""
    return [read_one(file, reading)]
