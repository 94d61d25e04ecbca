"""CSV and TSV."""

import csv
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain, islice

from polysub.errors import InputError
from polysub.formats.reading.bundle_column import BRACKETS
from polysub.formats.reading.listing import Entry
from polysub.formats.reading.options import Options
from polysub.formats.reading.spreadsheets.layout import HEADER_ROWS, Row, titled_header
from polysub.formats.reading.spreadsheets.tables import read_table
from polysub.formats.reading.text import lines
from polysub.runtime.progress import Progress

_SEPARATORS = "\t;,|"
_DECLARED = re.compile(r'"?sep=([^\n"])"?[,;\t]*(?=\n)', re.IGNORECASE)  # Excel's first line


def read_delimited(text: str, options: Options) -> list[Entry]:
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
    """Mend the bundles that were typed without quotes, as in ``{1,2},9``."""
    mended, start, unclosed = [], 0, set()
    while start < len(cells):
        end, close = start, BRACKETS.get(cells[start][:1])
        if close and close not in cells[start] and close not in unclosed:
            end = next((n for n in range(start, len(cells)) if cells[n].endswith(close)), start)
            unclosed |= {close} if end == start else set()
        mended.append(separator.join(cells[start : end + 1]))
        start = end + 1
    return mended
