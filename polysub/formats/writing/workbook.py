"""Writing Excel's xlsx, through openpyxl."""

import io
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Any, BinaryIO

from polysub.errors import InputError
from polysub.formats.reading.containers.workbook import ESCAPE, FORMAT, MULTI_UNIT_FORMAT, SHEET_ROWS
from polysub.formats.writing.names import refuse_non_characters
from polysub.formats.writing.rows import table_rows
from polysub.valuations.buyer import Tabulated
from polysub.valuations.exact import Exact, decimal_text

_DIGITS_KEPT = 15  # by a spreadsheet's numbers


def write_workbook(market: Iterable[Tabulated], stream: BinaryIO, bidders: Sequence[str | None]) -> None:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    valuations, count = [], 0
    for valuation in market:
        valuations.append(valuation)
        refuse_long_sheet(count := count + len(valuation.values))
    names = (*(valuations[0].names or ()), *filter(None, bidders))
    refuse_non_characters(names)
    titles, rows = table_rows(valuations, lambda name: True, bidders)
    if any(ESCAPE.search(name) or "x005F_" in name for name in names):
        raise InputError("a workbook would change a name that holds a code such as _x0041_: write csv")
    book = Workbook(write_only=True)
    book.properties.creator = "polysub"
    book.properties.identifier = MULTI_UNIT_FORMAT if valuations[0].box.counted else FORMAT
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
            cells = [text(str(cells[0])), *cells[1:]] if bidders and isinstance(cells[0], str) else cells
            sheet.append([*cells, text(str(value)) if number is None else number])
    except BaseException:
        with suppress(Exception):
            sheet.close()
        raise
    book.save(saved := io.BytesIO())
    stream.write(saved.getbuffer())


def refuse_long_sheet(values: int) -> None:
    if values >= SHEET_ROWS:  # the titles take a row
        raise InputError(f"a sheet holds {SHEET_ROWS:,} rows, which is too few: write csv or npz")


def _as_number(value: Exact) -> int | float | None:
    """The value as a spreadsheet's number, if that is certain to give back the same digits."""
    decimal = decimal_text(value)
    if decimal is None or sum(map(str.isdigit, decimal)) > _DIGITS_KEPT:
        return None
    number = float(decimal)
    # openpyxl writes 16 digits, which for a few decimals is not the same number.
    return value if isinstance(value, int) else number if float(f"{number:.16g}") == number else None
