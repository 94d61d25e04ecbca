"""Rows of cells to listings: what the readers of CSV, TSV and xlsx share."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, compress, islice, product

import numpy as np

from polysub.errors import InputError, shown
from polysub.formats.reading.bundle_column import read_bundles
from polysub.formats.reading.bundle_styles import Bundles
from polysub.formats.reading.limits import MAX_CELLS, MAX_COLUMNS, refuse_many_goods
from polysub.formats.reading.listing import Listing
from polysub.formats.reading.numbers import Place, Scaled, scaled_cells
from polysub.formats.reading.options import Options
from polysub.formats.reading.spreadsheets.layout import (
    HEADER_ROWS,
    Row,
    find_header,
    find_layout,
    flag,
    title_word,
    titled_header,
)
from polysub.formats.reading.spreadsheets.skipped import (
    note_rows_skipped,
    note_split_values,
    refuse_data_above,
)
from polysub.formats.reading.text import folded
from polysub.valuations.table import Integers

_BLOCK = 1 << 8


def read_table(rows: Iterator[Row], unit: str, point_is_usual: bool, options: Options) -> list[Listing]:
    """The valuations in a sheet. ``unit`` is "line" or "row", for messages."""
    head = list(islice(rows, HEADER_ROWS))
    titles, start = find_header(head, options)
    titles = titles[: max(n for n, title in enumerate(titles, 1) if title)]
    if len(titles) > MAX_COLUMNS:
        raise InputError(f"the table has {len(titles):,} columns, and the limit is {MAX_COLUMNS}")
    numbers, columns = _columns(chain(head[start:], rows), len(titles), unit)

    def place(n: int) -> str:
        return f"{unit} {numbers[n]}"

    layout = find_layout(titles, columns, options)
    if "" in columns[layout.values[0]]:  # drop rows that hold only a remark in some other column
        kept = list(map(any, zip(*(columns[n] for n in layout.used), strict=True)))
        numbers, columns = list(compress(numbers, kept)), [list(compress(cells, kept)) for cells in columns]
    if unit == "line" and point_is_usual:
        note_split_values(columns, titles, layout, place)
    values = [scaled_cells(columns[n], place, options.decimal, point_is_usual) for n in layout.values]
    if layout.bundle is None:
        bundles = _flagged(
            [titles[n] for n in layout.flags], [columns[n] for n in layout.flags], place, options
        )
    else:
        style = "mask" if title_word(titles[layout.bundle]) in ("mask", "bitmask") else None
        if style and not options.bundles and not any(re.match("0[01]", c) for c in columns[layout.bundle]):
            options = replace(options, bundles=style)
        bundles = read_bundles(columns[layout.bundle], place, options)
    titled = titled_header(head, options) is not None
    refuse_data_above(head[: start - titled], layout, bundles, unit, titled)
    if options.fill:
        note_rows_skipped(head[: start - titled], layout, unit, titled)
    everyone = {"": np.arange(len(numbers))}
    bidders = everyone if layout.bidder is None else _bidders(columns[layout.bidder], place)
    return [
        _listing(bundles, column, own, place, bidder or f"column {shown(titles[n])}" * (len(values) > 1))
        for (bidder, own), (n, column) in product(bidders.items(), zip(layout.values, values, strict=True))
    ]


def _columns(rows: Iterator[Row], width: int, unit: str) -> tuple[list[int], list[list[str]]]:
    numbers: list[int] = []
    columns: list[list[str]] = [[] for _ in range(width)]
    while block := list(islice(rows, _BLOCK)):
        for number, cells in block:
            numbers.append(number)
            if len(cells) == width:
                continue
            if extra := next(filter(None, cells[width:]), None):
                cure = "a bundle or a number that holds the separator must be in double quotes"
                raise InputError(
                    f"{unit} {number}: {shown(extra)} stands beyond the last of the {width} columns;"
                    f" {cure if unit == 'line' else 'delete it, or give its column a title'}"
                )
            cells[:] = (cells + [""] * width)[:width]
        if len(numbers) * width > MAX_CELLS:
            raise InputError(f"the table has more than the limit of {MAX_CELLS:,} cells")
        for column, part in zip(columns, zip(*(cells for _, cells in block), strict=True), strict=True):
            column.extend(part)
    if not numbers:
        raise InputError("the table has a header but no rows")
    return numbers, columns


def _flagged(titles: list[str], columns: list[list[str]], place: Place, options: Options) -> Bundles:
    refuse_many_goods(len(titles))
    names = [title[1:-1] if is_quoted(title) else unicodedata.normalize("NFC", title) for title in titles]
    numbered = [{str(n + first) for n in range(len(titles))} == set(titles) for first in (0, 1)]
    if any(numbered):
        order = sorted(names, key=int)
    else:
        order = list(options.names) if options.names and set(options.names) == set(names) else names
    masks = np.zeros(len(columns[0]), dtype=np.int64)
    for name, column in zip(names, columns, strict=True):
        if names.count(name) > 1:
            raise InputError(f"two columns are titled {shown(name)}")
        meanings = {cell: flag(cell) for cell in set(column)}
        if None in meanings.values():
            n = next(n for n, cell in enumerate(column) if meanings[cell] is None)
            raise InputError(f"{place(n)}: {shown(column[n])}, under {shown(name)}, is not 0 or 1")
        masks |= np.fromiter(map(meanings.__getitem__, column), np.int64, len(column)) << order.index(name)
    return Bundles(masks, len(names), None if any(numbered) else tuple(order))


def is_quoted(title: str) -> bool:
    return len(title) > 2 and title[0] == title[-1] == "'"


def _bidders(column: list[str], place: Place) -> dict[str, Integers]:
    """Each bidder's rows. Numbered bidders go by number, and others in order of appearance."""
    keys = {cell: folded(cell) for cell in set(column)}
    if "" in keys:
        raise InputError(f"{place(column.index(''))}: the bidder is blank")
    rows: dict[str, list[int]] = {}
    for n, cell in enumerate(column):
        rows.setdefault(keys[cell], []).append(n)
    order = sorted(rows, key=lambda key: (len(key), key)) if all(map(str.isdigit, rows)) else list(rows)
    return {f"bidder {shown(column[rows[key][0]])}": np.array(rows[key]) for key in order}


def _listing(bundles: Bundles, values: Scaled, rows: Integers, place: Place, label: str) -> Listing:
    own = Scaled(values.numerators[rows], values.denominator)
    return Listing(
        bundles.goods, bundles.names, own, lambda n: place(int(rows[n])), bundles.masks[rows], label=label
    )
