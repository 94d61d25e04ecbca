"""Excel's xlsx, through openpyxl."""

import datetime
import io
import re
import warnings
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import islice
from typing import Any, BinaryIO

from polysub.errors import InputError, shown
from polysub.formats.archives import damage_reported, open_archive
from polysub.formats.layout import HEADER_ROWS, Row, titled_header
from polysub.formats.limits import MAX_WORKBOOK_BYTES, MAX_WORKBOOK_CELLS
from polysub.formats.listing import Listing
from polysub.formats.numbers import BLANK, Typed, decimal_text
from polysub.formats.options import Options
from polysub.formats.tables import read_table, table_rows
from polysub.formats.text import folded, refuse_non_characters
from polysub.valuations import Valuation
from polysub.valuations.exact import Exact
from polysub.valuations.jobs import Progress

FORMAT = "polysub.workbook/1"

_SHEET_ROWS = 1 << 20
_DIGITS_KEPT = 15  # by a spreadsheet's numbers
_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")  # how xlsx spells a character by its code


def read_workbook(data: bytes, options: Options) -> list[Listing]:
    from openpyxl import load_workbook

    _refuse_bombs(data)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")  # about styles and extensions that it drops
        with damage_reported("xlsx workbook"):
            book = load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
        sheet = _chosen_sheet(book.worksheets, options)
        try:
            return read_table(_rows(sheet, options.progress), "row", True, options)
        except InputError as error:
            hint = ", or is a formula whose result was never saved" if str(error).endswith(BLANK) else ""
            raise InputError(f"{error}{hint}") from None


def _refuse_bombs(data: bytes) -> None:
    archive = open_archive(data, MAX_WORKBOOK_BYTES)
    with damage_reported("xlsx workbook"):
        for info in archive.infolist():
            with archive.open(info) as member:
                if info.filename.endswith((".xml", ".rels")) and b"<!DOCTYPE" in member.read(4096):
                    raise InputError(f"{info.filename} declares XML entities, which no workbook does")
                while member.read(1 << 20):  # a member that understates its size fails its checksum here
                    pass


def _chosen_sheet(sheets: list[Any], options: Options) -> Any:
    titles = ", ".join(shown(sheet.title) for sheet in sheets[:30])
    if options.sheet is not None:
        for sheet in sheets:
            if folded(sheet.title) == folded(options.sheet):
                return sheet
        raise InputError(f"no sheet is named {shown(options.sheet)}; there are {titles}")
    heads = [(sheet, list(islice(_rows(sheet), HEADER_ROWS))) for sheet in sheets]
    filled = [sheet for sheet, head in heads if head]
    tables = [sheet for sheet, head in heads if titled_header(head, options) is not None] or filled
    if len(tables) != 1:
        raise InputError(
            f"choose one of the sheets {titles} with --sheet" if tables else "the workbook is empty"
        )
    return tables[0]


def _rows(sheet: Any, progress: Progress | None = None) -> Iterator[Row]:
    cells_seen, claimed = 0, sheet.max_row
    sheet.reset_dimensions()  # some programs state them wrongly, and openpyxl would cut the rows to fit
    with damage_reported("xlsx workbook"):
        for number, row in enumerate(sheet.iter_rows(values_only=True), 1):
            cells_seen += len(row)
            if number > _SHEET_ROWS or cells_seen > MAX_WORKBOOK_CELLS:
                raise InputError(
                    f"the sheet passes the limit of {_SHEET_ROWS:,} rows or {MAX_WORKBOOK_CELLS:,} cells"
                )
            if progress and not number % 4096:
                progress("reading", number, max(claimed or _SHEET_ROWS, number))
            if row.count(None) < len(row) and any(cells := list(map(_cell_text, row))):
                yield number, cells


def _cell_text(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, float):
        return Typed(repr(value).removesuffix(".0"))
    if isinstance(value, datetime.datetime):
        return value.date().isoformat()
    return str(value).strip()


def write_workbook(market: Iterable[Valuation], stream: BinaryIO) -> None:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    valuations, count = [], 1
    for valuation in market:
        valuations.append(valuation)
        if (count := count + len(valuation.values)) > _SHEET_ROWS:
            raise InputError(f"a sheet holds {_SHEET_ROWS:,} rows, which is too few: write csv or npz")
    refuse_non_characters(valuations[0].names)
    titles, rows = table_rows(valuations, lambda name: True)
    if any(_ESCAPE.search(title) or "x005F_" in title for title in titles):
        raise InputError("a workbook would change a name that holds a code such as _x0041_: write csv")
    book = Workbook(write_only=True)
    book.properties.creator, book.properties.identifier = "polysub", FORMAT
    sheet = book.create_sheet("valuations")
    sheet.freeze_panes = "A2"

    def text(content: str) -> Any:
        cell = WriteOnlyCell(sheet, content)
        cell.data_type, cell.number_format = "s", "@"  # never a formula, nor a date when edited
        return cell

    # openpyxl prints tracebacks on exit if it is left with an open sheet, or with a broken stream.
    try:
        sheet.append(list(map(text, titles)))
        for cells, value in rows:
            number = _as_number(value)
            sheet.append([*cells, text(str(value)) if number is None else number])
    except BaseException:
        with suppress(Exception):
            sheet.close()
        raise
    book.save(saved := io.BytesIO())
    stream.write(saved.getbuffer())


def _as_number(value: Exact) -> int | float | None:
    """The value as a spreadsheet's number, if that is certain to give back the same digits."""
    decimal = decimal_text(value)
    if decimal is None or sum(map(str.isdigit, decimal)) > _DIGITS_KEPT:
        return None
    number = float(decimal)
    # openpyxl writes 16 digits, which for a few decimals is not the same number.
    return value if isinstance(value, int) else number if float(f"{number:.16g}") == number else None
