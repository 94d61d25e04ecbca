"""CSV and TSV."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain, islice
from typing import BinaryIO

from polysub.errors import InputError
from polysub.formats.bundle_column import BRACKETS
from polysub.formats.layout import HEADER_ROWS, Row, titled_header
from polysub.formats.listing import Listing
from polysub.formats.numbers import MONTH, decimal_text
from polysub.formats.options import Options
from polysub.formats.tables import read_table, table_rows
from polysub.formats.text import lines
from polysub.valuations import Valuation
from polysub.valuations.exact import Exact
from polysub.valuations.jobs import Progress

_SEPARATORS = "\t;,|"
_DECLARED = re.compile(r'"?sep=([^\n"])"?[,;\t]*(?=\n)', re.IGNORECASE)  # Excel's first line
# Words that a spreadsheet leaves alone: no formula, date or truth value.
_INERT = re.compile(rf"(?!{MONTH}[- ]*\d|true$|false$)[^\W\d_][\w -]*", re.IGNORECASE)
_LIKE_THOUSANDS = re.compile(r"-?[1-9][0-9]{0,2}\.[0-9]{3}")


def read_delimited(text: str, options: Options) -> list[Listing]:
    if declared := _DECLARED.match(text):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = _separator(text, options)
    return read_table(_rows(text, separator, options.progress), "line", separator == ",", options)


def _separator(text: str, options: Options) -> str:
    """The separator that splits the most rows, among those that reveal a header if any does."""

    def score(separator: str) -> tuple[bool, int]:
        rows: list[Row] = []
        with suppress(InputError):  # the rows before a fault still count; the fault is met again later
            rows.extend(islice(_rows(text, separator), HEADER_ROWS))
        header = titled_header(rows, options)
        split = sum(len(cells) > 1 for _, cells in rows[0 if header is None else header + 1 :])
        return header is not None and (split > 0 or header == len(rows) - 1), split

    return max(_SEPARATORS, key=score)


def _rows(text: str, separator: str, progress: Progress | None = None) -> Iterator[Row]:
    # An open quote swallows the rest of the file, and with it this last empty line.
    reader = csv.reader(chain(lines(text, progress), ["\n"]), delimiter=separator, skipinitialspace=True)
    bracketed = any(bracket in text for bracket in BRACKETS)
    line, last = 1, text.count("\n") + 1
    try:
        for raw in reader:
            if raw and reader.line_num == last:
                raise InputError(f"line {line}: a double quote is never closed")
            cells = list(map(str.strip, raw))
            if any(cells):
                yield line, _rejoined(cells, separator) if bracketed and len(cells) > 1 else cells
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"line {line}: {error}; is a double quote left open?") from None


def _rejoined(cells: list[str], separator: str) -> list[str]:
    """Mend the first bundle that was typed without quotes, as in ``{1,2},9``."""
    for start, cell in enumerate(cells):
        if (close := BRACKETS.get(cell[:1])) and close not in cell:
            end = next((n for n in range(start, len(cells)) if cells[n].endswith(close)), start)
            return [*cells[:start], separator.join(cells[start : end + 1]), *cells[end + 1 :]]
    return cells


def write_delimited(market: Iterable[Valuation], stream: BinaryIO, separator: str) -> None:
    titles, rows = table_rows(market, _INERT.fullmatch)
    # Without a byte-order mark, Excel reads UTF-8 as the local code page.
    buffer = io.StringIO()
    buffer.write("" if "".join(titles).isascii() else "\ufeff")
    writer = csv.writer(buffer, delimiter=separator, lineterminator="\n")
    if any(mark in title for title in titles for mark in _SEPARATORS):  # Excel may split at any of them
        csv.writer(buffer, delimiter=separator, lineterminator="\n", quoting=csv.QUOTE_ALL).writerow(titles)
    else:
        writer.writerow(titles)
    while block := list(islice(rows, 4096)):
        writer.writerows((*cells, _value_cell(value, separator)) for cells, value in block)
        stream.write(buffer.getvalue().encode())
        buffer.seek(0)
        buffer.truncate()


def _value_cell(value: Exact, separator: str) -> str:
    text = decimal_text(value)
    if text is None:
        return f"'{value}'"  # a spreadsheet would make a date of a bare 1/3
    return text + "0" if separator != "," and _LIKE_THOUSANDS.fullmatch(text) else text
