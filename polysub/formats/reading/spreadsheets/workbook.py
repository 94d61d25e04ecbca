"""Excel's xlsx, through openpyxl."""

import datetime
import io
import re
import warnings
from collections.abc import Iterator
from itertools import islice
from typing import Any

from polysub.errors import InputError, shown
from polysub.formats.reading.archives import damage_reported, open_archive
from polysub.formats.reading.limits import MAX_WORKBOOK_BYTES, MAX_WORKBOOK_CELLS
from polysub.formats.reading.listing import Listing
from polysub.formats.reading.numbers import BLANK, Typed
from polysub.formats.reading.options import Options
from polysub.formats.reading.spreadsheets.layout import HEADER_ROWS, Row, titled_header
from polysub.formats.reading.spreadsheets.tables import read_table
from polysub.formats.reading.text import folded
from polysub.runtime.progress import Progress

SHEET_ROWS = 1 << 20
DIGITS_KEPT = 15  # by a spreadsheet's numbers
ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")  # how xlsx spells a character by its code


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
            if number > SHEET_ROWS or cells_seen > MAX_WORKBOOK_CELLS:
                raise InputError(
                    f"the sheet passes the limit of {SHEET_ROWS:,} rows or {MAX_WORKBOOK_CELLS:,} cells"
                )
            if progress and not number % 4096:
                progress("reading", number, max(claimed or SHEET_ROWS, number))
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
