"""The one way out for valuations."""

import io
import os
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from pathlib import PurePath
from typing import BinaryIO, TypeVar

from polysub.errors import InputError, shown
from polysub.formats.kinds import checked_bidders
from polysub.formats.reading.options import EXTENSIONS, FORMATS, one_of
from polysub.formats.writing.valuation_json import write_json
from polysub.runtime.files import FilePath, atomic_writer
from polysub.valuations import Valuation
from polysub.valuations.buyer import BaseBuyer
from polysub.valuations.compact.assumed import AnyBuyer, known
from polysub.valuations.compact.bids import Bids
from polysub.valuations.partial.valuation import PartialValuation
from polysub.valuations.table import MAX_GOODS
from polysub.valuations.valuation import as_valuation

_Tabled = TypeVar("_Tabled", bound=BaseBuyer)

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
    valuations: AnyBuyer | Iterable[AnyBuyer],
    file: FilePath | BinaryIO,
    *,
    format: str | None = None,
    bidders: Sequence[str | None] | None = None,
) -> None:
    """Write one valuation or several, atomically to a path or else to a binary stream.

    ``format`` is json, csv, tsv, xlsx, npz or cats. By default it follows the path's extension, and is
    otherwise json. What is written reads back equal, names included. Only json keeps a compact buyer as
    it is. The others take its table, except that cats keeps bids. ``bidders`` has a name or None for each
    valuation, which ``read_market`` gives back.

    >>> import io
    >>> write(Valuation.from_values([0, "1/3"]), stream := io.BytesIO(), format="csv")
    >>> print(stream.getvalue().decode(), end="")
    bundle,value
    {},0
    {1},'1/3'
    """
    one_of(format, FORMATS, "the format")
    listed: Iterator[BaseBuyer] = map(
        _checked, valuations if isinstance(valuations, Iterable) else [valuations]
    )
    names = [] if bidders is None else checked_bidders(bidders)
    if bidders is not None:
        listed = _counted(listed, len(names))
    names = names if any(names) else []
    if isinstance(file, str | os.PathLike):
        format = format or format_for(file)
        with atomic_writer(file) as stream:
            _write(listed, stream, format, names)
    elif isinstance(file, io.TextIOBase) or not hasattr(file, "write"):
        raise InputError(f"expected a path, or a stream opened with 'wb', not {shown(file)}")
    else:
        _write(listed, file, format or "json", names)


def _checked(valuation: object) -> BaseBuyer:
    if isinstance(valuation, PartialValuation):
        raise InputError("a PartialValuation is not written to a file; extend_flag gives a table that is")
    return known(valuation)


def _counted(valuations: Iterator[BaseBuyer], count: int) -> Iterator[BaseBuyer]:
    number = 0
    for number, valuation in enumerate(valuations, 1):
        if number > count:
            break
        yield valuation
    if number != count:
        raise InputError(f"the {count:,} bidders' names are not one for each valuation")


def _write(
    valuations: Iterator[BaseBuyer], stream: BinaryIO, format: str, names: Sequence[str | None]
) -> None:
    if format == "json":
        write_json(valuations, stream, names)
        return
    first = next(valuations, None)
    if first is None:
        raise InputError(f"there is no valuation to write as {format}")
    market = chain([first], valuations)
    if format == "npz":
        from polysub.formats.writing.npz import write_npz

        write_npz((_table(valuation, format) for valuation in market), stream, names)
    elif format == "cats":
        from polysub.formats.writing.cats import write_cats

        bidders = (each if isinstance(each, Bids) else _table(each, format) for each in market)
        write_cats(_of_the_same_goods(bidders, format), stream, names)
    else:
        tables = (each.tabulated() if each.box.counted else _table(each, format) for each in market)
        if format == "xlsx":
            from polysub.formats.writing.workbook import write_workbook

            write_workbook(_of_the_same_goods(tables, format), stream, names)
        else:
            from polysub.formats.writing.delimited import write_delimited

            write_delimited(
                _of_the_same_goods(tables, format), stream, "," if format == "csv" else "\t", names
            )


def no_multi_unit_form(format: str) -> InputError:
    return InputError(
        f"{format} has no form for a multi-unit valuation: write json, csv, tsv or xlsx, or its table"
        " with a good per unit (convert --table)"
    )


def _table(valuation: BaseBuyer, format: str) -> Valuation:
    if valuation.box.counted:
        raise no_multi_unit_form(format)
    if valuation.box.types > MAX_GOODS:
        raise InputError(
            f"{format} needs a table of values, which is limited to {MAX_GOODS} goods, not"
            f" {valuation.box.types:,}: write json{' or cats' * isinstance(valuation, Bids)}"
        )
    return as_valuation(valuation)


def _of_the_same_goods(valuations: Iterator[_Tabled], format: str) -> Iterator[_Tabled]:
    first = None
    for number, valuation in enumerate(valuations, 1):
        goods = valuation.box.counted, valuation.box.types
        if (first := first or (goods, valuation.names)) != (goods, valuation.names):
            raise InputError(
                f"valuation {number} has other goods than the first, and {format} holds one set of goods:"
                f" write json{' or npz' * (valuation.stored and not valuation.box.counted)}"
            )
        yield valuation
