"""Writing CSV and TSV."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from itertools import islice
from typing import BinaryIO

from polysub.formats.reading.numbers import MONTH
from polysub.formats.writing.rows import table_rows
from polysub.valuations.buyer import Tabulated
from polysub.valuations.exact import Exact, decimal_text

# Words that a spreadsheet leaves alone: no formula, date or truth value.
_INERT = re.compile(rf"(?!{MONTH}[- ]*\d|true$|false$)[^\W\d_][\w -]*", re.IGNORECASE)


_LIKE_THOUSANDS = re.compile(r"-?[1-9][0-9]{0,2}\.[0-9]{3}")


def write_delimited(
    market: Iterable[Tabulated],
    stream: BinaryIO,
    separator: str,
    bidders: Sequence[str | None],
) -> None:
    titles, rows = table_rows(market, _INERT.fullmatch, bidders)
    # Without a byte-order mark, Excel reads UTF-8 as the local code page.
    buffer = io.StringIO()
    buffer.write("" if "".join([*titles, *filter(None, bidders)]).isascii() else "\ufeff")
    writer = csv.writer(buffer, delimiter=separator, lineterminator="\n")
    if any(mark in title for title in titles for mark in "\t;,|"):  # Excel may split at any of them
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
