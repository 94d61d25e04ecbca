"""Writing Excel's xlsx, through openpyxl."""

import io
from collections.abc import Iterable
from contextlib import suppress
from typing import Any, BinaryIO

from polysub.errors import InputError
from polysub.formats.reading.spreadsheets.sheet_xml import ESCAPE
from polysub.formats.reading.spreadsheets.workbook import DIGITS_KEPT, FORMAT, MULTI_UNIT_FORMAT, SHEET_ROWS
from polysub.formats.writing.names import refuse_non_characters
from polysub.formats.writing.rows import table_rows
from polysub.valuations import Valuation
from polysub.valuations.exact import Exact, decimal_text
from polysub.valuations.multiunit import MultiUnitValuation


def write_workbook(market: Iterable[Valuation | MultiUnitValuation], stream: BinaryIO) -> None:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    valuations, count = [], 1
    for valuation in market:
        valuations.append(valuation)
        if (count := count + len(valuation.values)) > SHEET_ROWS:
            raise InputError(f"a sheet holds {SHEET_ROWS:,} rows, which is too few: write csv or npz")
    refuse_non_characters(valuations[0].names)
    titles, rows = table_rows(valuations, lambda name: True)
    if any(ESCAPE.search(title) or "x005F_" in title for title in titles):
        raise InputError("a workbook would change a name that holds a code such as _x0041_: write csv")
    book = Workbook(write_only=True)
    book.properties.creator = "polysub"
    book.properties.identifier = (
        MULTI_UNIT_FORMAT if isinstance(valuations[0], MultiUnitValuation) else FORMAT
    )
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
    if decimal is None or sum(map(str.isdigit, decimal)) > DIGITS_KEPT:
        return None
    number = float(decimal)
    # openpyxl writes 16 digits, which for a few decimals is not the same number.
    return value if isinstance(value, int) else number if float(f"{number:.16g}") == number else None
