"""Making sure that the rows and columns which a table's reader skips hold none of its data."""

import re
from collections.abc import Sequence

from polysub.errors import InputError, shown
from polysub.formats.reading.bundle_styles import Bundles, words_of
from polysub.formats.reading.limits import MAX_COLUMNS
from polysub.formats.reading.numbers import BLANK, Place, looks_numeric
from polysub.formats.reading.options import note
from polysub.formats.reading.spreadsheets.layout import (
    Layout,
    Row,
    title_word,
)
from polysub.formats.reading.text import folded
from polysub.valuations.bundles import good_text


def note_split_values(columns: list[list[str]], titles: list[str], layout: Layout, place: Place) -> None:
    """An unquoted ``1,500`` or ``7,5`` spills into the next column, unnoticed if that column is ignored."""
    for n in (n + 1 for n in layout.values if n + 1 < len(columns) and n + 1 not in layout.used):
        row = next((row for row, cell in enumerate(columns[n]) if cell.isdigit()), None)
        for_text = title_word(titles[n]).removesuffix("s") in ("note", "comment")
        if row is not None and (for_text or not all(map(looks_numeric, set(columns[n])))):
            joined = f"{columns[n - 1][row]},{columns[n][row]}"
            note(f"{place(row)}: {shown(joined)} is read as two cells; if it is one number, quote it")


def _key_and_value(cells: list[str], layout: Layout) -> tuple[str, str]:
    """What a row holds where the table has its bundles and its values."""
    padded = cells + [""] * MAX_COLUMNS
    return " ".join(padded[n] for n in layout.flags or [layout.bundle or 0]), padded[layout.values[0]]


def refuse_data_above(rows: Sequence[Row], layout: Layout, bundles: Bundles, unit: str, titled: bool) -> None:
    """A title above the table is skipped, but not a bundle that was sorted there, or that has no value."""
    goods = {folded(good_text(good, bundles.names)) for good in range(1, bundles.goods + 1)}
    for number, cells in rows:
        key, value = _key_and_value(cells, layout)
        words = set(map(folded, words_of(key.strip("{}"))))
        of_goods = not layout.flags and (folded(key) in goods or (words and words <= goods))
        if looks_numeric(value) and (of_goods or re.fullmatch(r"[0-9 ,;+]+|\{.*\}|[^+]+\+.+", key)):
            raise InputError(f"{unit} {number} holds a bundle and a value, but stands above the header")
        if of_goods and not titled and not value:
            raise InputError(f"{unit} {number}: {BLANK}")


def note_rows_skipped(rows: Sequence[Row], layout: Layout, unit: str, titled: bool) -> None:
    """Filling hides the gap that a row of data leaves when it is taken for a title or a header."""
    for number, cells in rows:
        key, value = _key_and_value(cells, layout)
        if key and not layout.flags and (looks_numeric(value) or not titled):
            note(f"{unit} {number}, {shown(key)}, is read as a heading, not as a bundle")
