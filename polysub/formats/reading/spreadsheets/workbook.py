"""Excel's xlsx, through openpyxl."""

import datetime
import io
import warnings
from collections.abc import Iterator
from itertools import islice
from typing import Any
from xml.etree.ElementTree import iterparse

from polysub.errors import InputError, shown
from polysub.formats.reading.archives import damage_reported, open_archive
from polysub.formats.reading.limits import MAX_WORKBOOK_BYTES, MAX_WORKBOOK_CELLS
from polysub.formats.reading.listing import Entry
from polysub.formats.reading.numbers import Typed, looks_numeric
from polysub.formats.reading.options import Options, note
from polysub.formats.reading.spreadsheets.appearance import NOT_COMPUTED, Appearance
from polysub.formats.reading.spreadsheets.counts import UNITS
from polysub.formats.reading.spreadsheets.layout import HEADER_ROWS, Row, titled_header
from polysub.formats.reading.spreadsheets.sheet_xml import SheetFacts, awaits_calculation, unescaped
from polysub.formats.reading.spreadsheets.tables import read_table
from polysub.formats.reading.text import folded
from polysub.runtime.progress import Progress

FORMAT, MULTI_UNIT_FORMAT = "polysub.workbook/1", "polysub.multi-unit-workbook/1"
SHEET_ROWS = 1 << 20
DIGITS_KEPT = 15  # by a spreadsheet's numbers


def read_workbook(data: bytes, options: Options) -> list[Entry]:
    _refuse_bombs(data)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")  # about styles and extensions that it drops
        with damage_reported("xlsx workbook"):
            reader = _opened(data)
        sheet = _chosen_sheet(reader.wb.worksheets, options)
        with damage_reported("xlsx workbook"):
            path = next(link.target for each, link in reader.parser.find_sheets() if each.name == sheet.title)
            with (
                reader.archive.open(path) as part,
                reader.archive.open(reader.parser.workbook_part_name) as book,
            ):
                facts = SheetFacts.of(part)
                facts.awaits_calculation |= awaits_calculation(book)
        appearance = Appearance(facts)
        rows = _cells(sheet, options.progress)
        if reader.wb.properties.identifier == FORMAT and not options.bundles:
            rows = _with_plain_goods(rows)
        try:
            entries = read_table(appearance.rows(rows), "row", True, options)
        except InputError as error:
            # A formula with no result can hide the table, or bend it out of shape.
            fault = appearance.first_fault
            if fault and NOT_COMPUTED not in str(error):
                raise InputError(f"{error}. The cause may lie in {fault}") from None
            raise
        for remark in appearance.remarks():
            note(remark)
        return entries


def _with_plain_goods(rows: Iterator[Row]) -> Iterator[Row]:
    """In our workbook of tables, a title that ends in "(units)" is the whole name of one good."""
    for number, titles in islice(rows, 1):
        yield number, [f"'{title}'" if UNITS.search(title) else title for title in titles]
    yield from rows


def _opened(data: bytes) -> Any:
    """openpyxl's reader, with the shared strings as stored: its own way to unescape them loses text."""
    from openpyxl.cell.text import Text
    from openpyxl.reader.excel import ExcelReader
    from openpyxl.xml.constants import SHARED_STRINGS, SHEET_MAIN_NS

    text_of: Any = Text.from_tree

    class Reader(ExcelReader):
        def read_strings(self: Any) -> None:
            part = self.package.find(SHARED_STRINGS)
            if part is not None:
                with self.archive.open(part.PartName[1:]) as stream:
                    for _, node in iterparse(stream):
                        if node.tag == f"{{{SHEET_MAIN_NS}}}si":
                            self.shared_strings.append(text_of(node).content)
                            node.clear()

    reader = Reader(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
    reader.read()
    return reader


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
    """A hidden sheet is read only when named."""
    visible = [sheet for sheet in sheets if sheet.sheet_state == "visible"]
    titles = ", ".join(shown(unescaped(s.title)) + " (hidden)" * (s not in visible) for s in sheets[:30])
    if options.sheet is not None:
        for sheet in sheets:
            if folded(unescaped(sheet.title)) == folded(options.sheet):
                return sheet
        raise InputError(f"no sheet is named {shown(options.sheet)}; there are {titles}")
    heads = [(s, list(islice((row for row in _cells(s) if any(row[1])), HEADER_ROWS))) for s in visible]
    filled = [sheet for sheet, head in heads if head]
    titled = [sheet for sheet, head in heads if titled_header(head, options) is not None]
    numeric = [sheet for sheet, head in heads if any(looks_numeric(cell) for _, row in head for cell in row)]
    tables = titled or numeric or filled or visible
    if len(tables) != 1 or (not filled and len(visible) < len(sheets)):
        raise InputError(
            f"choose one of the sheets {titles} with --sheet" if sheets else "the workbook is empty"
        )
    if others := [shown(unescaped(sheet.title)) for sheet in numeric if sheet is not tables[0]]:
        note(f"only the sheet {shown(unescaped(tables[0].title))} is read, and not {', '.join(others[:30])}")
    return tables[0]


def _cells(sheet: Any, progress: Progress | None = None) -> Iterator[Row]:
    """Every row that has a cell, blank or not."""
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
            if row:
                yield number, list(map(_cell_text, row))


def _cell_text(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, float):
        return Typed(repr(value).removesuffix(".0"))
    if isinstance(value, datetime.datetime):
        return value.date().isoformat()
    return unescaped(str(value)).strip()
