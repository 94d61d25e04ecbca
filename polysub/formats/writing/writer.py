"""The one way out for valuations."""

import io
import os
from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import PurePath
from typing import BinaryIO

from polysub.errors import InputError, shown
from polysub.formats.reading.options import EXTENSIONS, FORMATS, one_of
from polysub.formats.writing.valuation_json import write_json
from polysub.runtime.files import FilePath, atomic_writer
from polysub.valuations import Valuation
from polysub.valuations.valuation import checked_valuation

# JSON under one of these names would mislead.
_NOT_WRITTEN = {
    ".xls",
    ".xlsm",
    ".ods",
    ".npy",
    ".gz",
    ".zip",
    ".pkl",
    ".parquet",
    ".tex",
    ".pdf",
    ".ine",
    ".ext",
}


def format_for(path: FilePath) -> str:
    """The format that a file's extension names, and otherwise JSON."""
    extension = PurePath(path).suffix.lower()
    if extension in _NOT_WRITTEN:
        raise InputError(f"valuations are not written as {extension}; the formats are {', '.join(FORMATS)}")
    return EXTENSIONS.get(extension, "json")


def write(
    valuations: Valuation | Iterable[Valuation], file: FilePath | BinaryIO, *, format: str | None = None
) -> None:
    """Write one valuation or several, atomically to a path or else to a binary stream.

    ``format`` is json, csv, tsv, xlsx, npz or cats. By default it follows the path's extension, and is
    otherwise json. What is written reads back equal, names included.

    >>> import io
    >>> write(Valuation.from_values([0, "1/3"]), stream := io.BytesIO(), format="csv")
    >>> print(stream.getvalue().decode(), end="")
    bundle,value
    {},0
    {1},'1/3'
    """
    one_of(format, FORMATS, "the format")
    listed = map(checked_valuation, valuations if isinstance(valuations, Iterable) else [valuations])
    if isinstance(file, str | os.PathLike):
        format = format or format_for(file)
        with atomic_writer(file) as stream:
            _write(listed, stream, format)
    elif isinstance(file, io.TextIOBase) or not hasattr(file, "write"):
        raise InputError(f"expected a path, or a stream opened with 'wb', not {shown(file)}")
    else:
        _write(listed, file, format or "json")


def _write(valuations: Iterator[Valuation], stream: BinaryIO, format: str) -> None:
    if format == "json":
        write_json(valuations, stream)
        return
    first = next(valuations, None)
    if first is None:
        raise InputError(f"there is no valuation to write as {format}")
    market = _of_the_same_goods(first, valuations, format)
    if format == "npz":
        from polysub.formats.writing.npz import write_npz

        write_npz(chain([first], valuations), stream)
    elif format == "cats":
        from polysub.formats.writing.cats import write_cats

        write_cats(market, stream)
    elif format == "xlsx":
        from polysub.formats.writing.workbook import write_workbook

        write_workbook(market, stream)
    else:
        from polysub.formats.writing.delimited import write_delimited

        write_delimited(market, stream, "," if format == "csv" else "\t")


def _of_the_same_goods(first: Valuation, rest: Iterator[Valuation], format: str) -> Iterator[Valuation]:
    yield first
    for number, valuation in enumerate(rest, 2):
        if (valuation.goods, valuation.names) != (first.goods, first.names):
            raise InputError(
                f"valuation {number} has other goods than the first, and {format} holds one set of goods:"
                " write json or npz"
            )
        yield valuation
