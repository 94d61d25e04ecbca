"""Rows of cells to listings: what the readers of CSV, TSV and xlsx share."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from itertools import chain, islice, product
from typing import TypeAlias

import numpy as np

from polysub.errors import InputError, shown
from polysub.formats.reading.bundle_column import SHEET_ERROR, read_bundles
from polysub.formats.reading.bundle_styles import Bundles
from polysub.formats.reading.limits import MAX_CELLS, MAX_COLUMNS, refuse_many_goods
from polysub.formats.reading.listing import Deferred, Entry, Listing, Values, finite_numbers, read_values
from polysub.formats.reading.numbers import Place, cell_value, plain_cells
from polysub.formats.reading.options import Options, note
from polysub.formats.reading.quantities import quantities_listing
from polysub.formats.reading.spreadsheets.cells import name_in_title, refuse_unusable
from polysub.formats.reading.spreadsheets.counts import read_counts, without_units
from polysub.formats.reading.spreadsheets.grids import read_grid
from polysub.formats.reading.spreadsheets.layout import (
    HEADER_ROWS,
    Layout,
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
from polysub.valuations.partial.orders import mask_type
from polysub.valuations.table import Integers

_BLOCK = 1 << 8

# The listing of one bidder's rows, with the values in one column.
_Loader: TypeAlias = Callable[[Integers, int], Listing | Deferred]


@dataclass(frozen=True)
class _Table:
    """The cells under the header, by column, and the number that the file gives each row."""

    titles: list[str]
    numbers: list[int]
    columns: list[list[str]]
    layout: Layout
    unit: str
    point_is_usual: bool

    def place(self, n: int) -> str:
        return f"{self.unit} {self.numbers[n]}"

    def part(self, rows: Integers) -> "_Table":
        kept = rows.tolist()
        columns = [[cells[n] for n in kept] for cells in self.columns]
        return replace(self, numbers=[self.numbers[n] for n in kept], columns=columns)


def read_table(rows: Iterator[Row], unit: str, point_is_usual: bool, options: Options) -> list[Entry]:
    """The valuations in a sheet. ``unit`` is "line" or "row", for messages."""
    if not (head := list(islice(rows, HEADER_ROWS))):
        raise InputError("the table is empty")
    if (entries := read_grid(head, rows, unit, point_is_usual, options)) is not None:
        return entries
    titles, start = find_header(head, options)
    titled = titled_header(head, options) is not None
    refuse_unusable(title for title in titles if title)
    titles = titles[: max(n for n, title in enumerate(titles, 1) if title)]
    if len(titles) > MAX_COLUMNS:
        raise InputError(f"the table has {len(titles):,} columns, and the limit is {MAX_COLUMNS}")
    numbers, columns = _columns(chain(head[start:], rows), len(titles), unit)
    table = _Table(titles, numbers, columns, find_layout(titles, columns, options), unit, point_is_usual)
    layout = table.layout
    if unit == "row":
        above = () if titled else (cell for _, cells in head[:start] for cell in cells if cell)
        refuse_unusable(chain(above, *(columns[n] for n in layout.used)))
    if "" in columns[layout.values[0]]:  # drop rows that hold only a remark in some other column
        table = table.part(
            np.flatnonzero(list(map(any, zip(*(columns[n] for n in layout.used), strict=True))))
        )
    if unit == "line" and point_is_usual:
        note_split_values(table.columns, titles, layout, table.place)
    everyone = {"": np.arange(len(table.numbers))}
    bidders = everyone if layout.bidder is None else _bidders(table.columns[layout.bidder], table.place)
    above_rows = head[: start - titled]

    def reader(part: _Table) -> _Loader:
        if layout.counted:
            return _counts_loader(part, options)
        bundles = _bundles(part, options)
        refuse_data_above(above_rows, layout, bundles, unit, titled)
        if options.fill or options.sparse or options.additive:
            note_rows_skipped(above_rows, layout, unit, titled)
        return _loader(part, options, lambda values, place, own: bundles.listing(values, place, options, own))

    try:
        load = reader(table)
    except InputError as error:
        if not options.bidder or len(bidders) == 1:
            raise
        load = partial(_load_alone, table, reader, str(error))
    several = len(layout.values) > 1
    return [
        Entry(
            partial(load, own, n),
            bidder or f"column {shown(titles[n])}" * several,
            titles[n] if several else None if layout.bidder is None else table.columns[layout.bidder][own[0]],
        )
        for (bidder, own), n in product(bidders.items(), layout.values)
    ]


def _load_alone(
    table: _Table, reader: Callable[[_Table], _Loader], fault: str, own: Integers, column: int
) -> Listing | Deferred:
    listing = reader(table.part(own))(np.arange(len(own)), column)
    note(f"the goods are those in this bidder's own rows, since the whole table cannot be read: {fault}")
    return listing


def _loader(
    table: _Table, options: Options, make: Callable[[Values, Place, Integers], Listing | Deferred]
) -> _Loader:
    """A column's decimal mark is settled by all its rows, and each bidder's numbers are read on their own."""

    @cache
    def texts(column: int) -> Sequence[str]:
        return plain_cells(table.columns[column], table.place, options.decimal, table.point_is_usual)

    def load(own: Integers, column: int) -> Listing | Deferred:
        def place(n: int) -> str:
            return table.place(int(own[n]))

        cells = texts(column)
        if len(own) < len(cells):
            cells = [cells[n] for n in own.tolist()]
        return make(read_values(cells, place, options, cell_value), place, own)

    return load


def _bundles(table: _Table, options: Options) -> Bundles:
    titles, columns, layout = table.titles, table.columns, table.layout
    if layout.bundle is None:
        return _flagged(
            [titles[n] for n in layout.flags], [columns[n] for n in layout.flags], table.place, options
        )
    style = "mask" if title_word(titles[layout.bundle]) in ("mask", "bitmask") else None
    if style and not options.bundles and not any(re.match("0[01]", c) for c in columns[layout.bundle]):
        options = replace(options, bundles=style)
    return read_bundles(columns[layout.bundle], table.place, options)


def _counts_loader(table: _Table, options: Options) -> _Loader:
    titles = [without_units(table.titles[n]) for n in table.layout.flags]
    refuse_many_goods(len(titles))
    names, order, numbered = _names_in_order(titles, options)
    columns = [table.columns[table.layout.flags[names.index(name)]] for name in order]
    counts = np.column_stack([read_counts(*pair, table.place) for pair in zip(order, columns, strict=True)])
    units, labels = tuple(counts.max(axis=0).tolist()), None if numbered else tuple(order)

    def make(values: Values, place: Place, own: Integers) -> Deferred:
        return quantities_listing(counts[own], units, labels, finite_numbers(values, place), place, options)

    return _loader(table, options, make)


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


def _names_in_order(titles: list[str], options: Options) -> tuple[list[str], list[str], bool]:
    """The names in the columns' titles, the same in the goods' order, and whether they are just numbers."""
    names = list(map(name_in_title, titles))
    if twice := [name for name in names if names.count(name) > 1]:
        raise InputError(f"two columns are titled {shown(twice[0])}")
    if any({str(n + first) for n in range(len(titles))} == set(titles) for first in (0, 1)):
        return names, sorted(names, key=int), True
    return names, list(options.names) if options.names and set(options.names) == set(names) else names, False


def _flagged(titles: list[str], columns: list[list[str]], place: Place, options: Options) -> Bundles:
    refuse_many_goods(len(titles), options.most_goods)
    names, order, numbered = _names_in_order(titles, options)
    masks = np.zeros(len(columns[0]), dtype=mask_type(len(names)))
    for name, column in zip(names, columns, strict=True):
        meanings = {cell: flag(cell) for cell in set(column)}
        if None in meanings.values():
            n = next(n for n, cell in enumerate(column) if meanings[cell] is None)
            counts = "; if the columns hold quantities, give --bundles counts" * column[n].isdigit()
            raise InputError(f"{place(n)}: {shown(column[n])}, under {shown(name)}, is not 0 or 1{counts}")
        held = np.fromiter(map(meanings.__getitem__, column), np.int64, len(column))
        masks |= held.astype(masks.dtype, copy=False) << order.index(name)
    return Bundles(masks, len(names), None if numbered else tuple(order))


def _bidders(column: list[str], place: Place) -> dict[str, Integers]:
    """Each bidder's rows. Numbered bidders go by number, and others in order of appearance."""
    keys = {cell: folded(cell) for cell in set(column)}
    if "" in keys:
        raise InputError(f"{place(column.index(''))}: the bidder is blank")
    if faults := list(filter(SHEET_ERROR.fullmatch, keys)):
        raise InputError(f"{place(min(map(column.index, faults)))}: the bidder is a spreadsheet's error")
    rows: dict[str, list[int]] = {}
    for n, cell in enumerate(column):
        rows.setdefault(keys[cell], []).append(n)
    order = sorted(rows, key=lambda key: (len(key), key)) if all(map(str.isdigit, rows)) else list(rows)
    return {f"bidder {shown(column[rows[key][0]])}": np.array(rows[key]) for key in order}
