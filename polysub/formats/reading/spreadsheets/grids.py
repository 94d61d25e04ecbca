"""Sheets with a valuation in each row: under bundles as titles, or as a list that the options explain."""

import re
import warnings
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain, pairwise
from typing import TypeAlias

import numpy as np

from polysub.errors import InputError, shown
from polysub.formats.reading.bundle_column import BRACKETS, TOTALS, read_bundles
from polysub.formats.reading.bundle_styles import Bundles
from polysub.formats.reading.limits import MAX_CELLS, MAX_VALUATIONS
from polysub.formats.reading.listing import Entry, Listing, Values, read_values
from polysub.formats.reading.lists import list_listing
from polysub.formats.reading.numbers import BLANK, Place, cell_value, plain_cells
from polysub.formats.reading.options import Options, note
from polysub.formats.reading.spreadsheets.cells import name_in_title, refuse_unusable
from polysub.formats.reading.spreadsheets.layout import (
    Row,
    flag,
    looks_like_a_value,
    names_a_good,
    role_of,
    titled_header,
    trailing_blanks,
)
from polysub.formats.reading.text import folded
from polysub.valuations.partial.orders import count_of_bundles

_Maker: TypeAlias = Callable[[Values, Place], Listing]

_VALUE_OF = re.compile(r"v\s*\((.*)\)", re.IGNORECASE)
_MISSING = ("na", "n/a", "nan", "null", "none", "#n/a", "-", "?")
_CORNERS = ("", "name", "names", "person", "player")  # what stands above the bidders' names, and is none


@dataclass(frozen=True)
class _Grid:
    """The index of the first row of data, the columns of values, that of the rows' names, and any others."""

    start: int
    columns: list[int]
    label: int | None
    aside: list[int]
    titles: list[str] | None
    width: int


def read_grid(
    head: list[Row], rest: Iterator[Row], unit: str, point_is_usual: bool, options: Options
) -> list[Entry] | None:
    """The valuations, or None, with ``rest`` untouched, if the sheet is not of this shape."""
    if options.columns:
        return None
    if options.says_what_a_list_holds and _is_spaced(head):
        head, rest = list(_split(head)), _split(rest)
    top = _top(head)
    make: _Maker
    if not options.additive and (found := _under_bundles(head, top, unit, options)):
        grid, bundles = found
        make = partial(bundles.listing, options=options)
    elif options.says_what_a_list_holds and (listed := _of_lists(head, top, unit, options)):
        grid, make = listed, _list_maker(listed, unit, options)
    else:
        return None
    _account_for_skipped(head, grid, unit)
    rows = _rows(chain(head[grid.start :], rest), grid, unit)
    width = len(grid.columns)
    cells = [row[n] for _, row in rows for n in grid.columns]

    def place(n: int) -> str:
        column = grid.columns[n % width]
        title = shown(grid.titles[column]) if grid.titles else column + 1
        return f"{unit} {rows[n // width][0]}" + f", column {title}" * (width > 1)

    texts = plain_cells(cells, place, options.decimal, point_is_usual)

    def load(start: int, count: int) -> Listing:
        def own(n: int) -> str:
            return place(start + n)

        refuse_unusable(cells[start : start + count])
        return make(read_values(texts[start : start + count], own, options, cell_value), own)

    if width == 1 and grid.label is None:
        _refuse_blank_rows(rows, unit, options)
        if len(cells) > 2 and _is_numbering(cells):
            note(f"the values are read from a column that just counts the {unit}s")
        return [Entry(partial(load, 0, len(cells)))]
    labels = [
        f"valuation {n}" if grid.label is None else f"bidder {shown(row[grid.label])}"
        for n, (_, row) in enumerate(rows, 1)
    ]
    names = [None if grid.label is None else row[grid.label] for _, row in rows]
    return [
        Entry(partial(load, n * width, width), label * (len(rows) > 1), names[n])
        for n, label in enumerate(labels)
    ]


def _is_spaced(head: list[Row]) -> bool:
    """Whether the rows are numbers with spaces between, as NumPy and gfan write them."""
    shapes = {(len(cells), len(cells[0].split())) for _, cells in head}
    return len(shapes) == 1 and shapes.pop() >= (1, 3) and len(head[0][1]) == 1


def _split(rows: Iterable[Row]) -> Iterator[Row]:
    return ((number, " ".join(cells).split()) for number, cells in rows)


def _width(cells: list[str]) -> int:
    return len(cells) - trailing_blanks(cells)


def _top(head: list[Row]) -> int:
    """The index of the first row that is as wide as most, and so is no heading."""
    counts = Counter(_width(cells) for _, cells in head)
    usual = max(counts, key=lambda width: (counts[width], width))
    wide = (n for n, (_, cells) in enumerate(head) if _width(cells) >= usual)
    return next(
        (n for n in wide if sum(map(bool, head[n][1])) > 1 or _is_value_or_missing(head[n][1][usual - 1])), 0
    )


def _is_value_or_missing(cell: str) -> bool:
    return looks_like_a_value(cell) or folded(cell) in _MISSING


def _grid(head: list[Row], top: int, titled: bool, unit: str) -> _Grid | None:
    """Part the columns into the rows' names, the values, and the rest."""
    width, start = _width(head[top][1]), top + titled
    titles = head[top][1][:width] if titled else [""] * width
    body = [cells + [""] * (width - len(cells)) for _, cells in head[start:]]
    used = [n for n in range(width) if titles[n] or any(cells[n] for cells in body)]
    if not body or not used:
        return None
    if not titled:  # a blank column is missing values, unless it is a workbook's margin
        used = list(range(used[0] if unit == "row" or len(used) == 1 else 0, width))
    label = next((n for n in used if role_of(titles[n]) == "bidder"), None)
    firsts = [cells[used[0]] for cells in body]
    words = any(firsts) and not any(map(_is_value_or_missing, firsts))
    if label is None and (words or (titled and not titles[used[0]] and _is_numbering(firsts))):
        label = used[0]

    def is_aside(n: int) -> bool:
        texts = [cells[n] for cells in body if cells[n]]
        remarks = (
            titled and texts and not any(_is_value_or_missing(t) or re.search(r"[\d#]", t) for t in texts)
        )
        return bool(remarks) or role_of(titles[n]) == "aside"

    aside = [n for n in used if n != label and is_aside(n)]
    columns = [n for n in used if n != label and n not in aside]
    return _Grid(start, columns, label, aside, titles if titled else None, width) if columns else None


def _is_numbering(cells: Sequence[str]) -> bool:
    return any(list(cells) == [str(n + first) for n in range(len(cells))] for first in (0, 1))


def _under_bundles(head: list[Row], top: int, unit: str, options: Options) -> tuple[_Grid, Bundles] | None:
    grid = _grid(head, top, True, unit)
    if not grid or not grid.titles or len(grid.columns) < 2:
        return None
    titles = [grid.titles[n] for n in grid.columns]
    cells = [match[1] if (match := _VALUE_OF.fullmatch(title)) else title for title in titles]
    body = [row for _, row in head[grid.start :]]
    below = [row[n] for row in body for n in grid.columns if n < len(row)]
    aside = {role_of(grid.titles[n]) for n in (*grid.aside, grid.label) if n is not None}
    if (
        any(map(role_of, cells))
        or aside & {"bundle", "value"}
        or 2 * sum(map(looks_like_a_value, below)) <= len(below)
    ):
        return None
    if 0 < sum(map(str.__ne__, cells, titles)) < len(titles):  # v(S) titles a column of values
        return None
    numeric = sum(map(looks_like_a_value, titles))
    marked = not numeric and all(
        cell != title or cell[:1] in BRACKETS or "[]" in cell
        for cell, title in zip(cells, titles, strict=True)
    )
    # A table with no header, or with a column of 0 and 1 for each good, is not to be taken for this shape.
    flags = [all(n >= len(row) or flag(row[n]) is not None for row in body) for n in grid.columns]
    if not marked and (len(titles) < 3 or (all(flags[:-1]) and all(map(str.isalnum, titles)))):
        return None

    def place(n: int) -> str:
        return f"{unit} {head[top][0]}, column {grid.columns[n] + 1}"

    plain = replace(options, order=None)  # numbers that count the columns are no bundles
    if not marked:
        if _is_numbering(titles) and not options.bundles:
            return None
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            try:
                if not _titles_are_bundles(
                    read_bundles(cells, place, plain), numeric == len(titles), options
                ):
                    return None
            except InputError:
                return None
    return grid, read_bundles(cells, place, plain)


def _titles_are_bundles(bundles: Bundles, numeric: bool, options: Options) -> bool:
    masks = set(bundles.masks.tolist())
    if len(masks) < len(bundles.masks):
        return False
    if options.levels:
        whole = len(masks) == count_of_bundles(bundles.goods, options.levels)
        return {mask.bit_count() for mask in masks} == set(options.levels) and (whole or not numeric)
    if numeric:  # a short list of values could pass for 1, 2, 12
        return bundles.complete and not (options.order and bundles.goods < 3)
    singles = sum(mask for mask in masks if mask.bit_count() == 1)
    return any(mask.bit_count() > 1 and mask & singles == mask for mask in masks)


def _of_lists(head: list[Row], top: int, unit: str, options: Options) -> _Grid | None:
    """None for a table that has a row for each bundle, or for each good."""
    cells = head[top][1][: _width(head[top][1])]
    filled = list(filter(None, cells))
    if names_a_good(filled[0]) or (
        titled_header(head, options) is not None and not (options.additive and _are_goods(filled))
    ):
        return None
    numbers = filled if looks_like_a_value(filled[0]) else filled[1:]
    counting = _is_numbering(numbers) and len(numbers) > 1 and len(head) > top + 1
    titled = (
        not any(map(_is_value_or_missing, filled))
        or role_of(filled[0]) in ("bidder", "aside")
        or (counting and not cells[0] and any(row[0] for _, row in head[top + 1 :]))
    )
    grid = _grid(head, top, titled, unit)
    corner = folded(cells[grid.label]) if grid and grid.label is not None else None
    if not titled and corner in _CORNERS and len(head) > top + 1:
        grid, titled = _grid(head, top, True, unit), True
        if grid and len(grid.columns) > 1:
            note(f"{unit} {head[top][0]} is read as titles; if it holds a bidder's values, name the bidder")
    if not grid or _is_indexed_column(head):
        return None
    if len(grid.columns) == 1:
        by_bidder = grid.titles and grid.label is not None and role_of(grid.titles[grid.label]) == "bidder"
        return grid if grid.label is None or by_bidder else None
    body = [row for _, row in head[grid.start :]]
    if not options.additive and (len(body) > 1 or (options.levels and not options.goods)):
        pairs = len(grid.columns) == 2 and grid.label is None
        flags = all(flag(cell) is not None for row in body for cell in row[: grid.width - 1])
        if pairs or (flags and options.levels and options.goods in (None, grid.width - 1)):
            return None
    if options.additive and grid.label is None and len(body) > 1 and _is_numbering([row[0] for row in body]):
        note(
            "the first column is read as a good's values; if it numbers the rows, title it 'bidder' or 'good'"
        )
    if counting and not titled:
        note(f"{unit} {head[top][0]} is read as a bidder's values; if it numbers the columns, delete it")
    return grid


def _are_goods(titles: list[str]) -> bool:
    """Whether titles such as u, v, w are all names of goods, though one is a word for a kind of column."""
    others = [title for title in titles if role_of(title) not in ("bidder", "aside")]
    plain = all(folded(title) == "v" or role_of(title) != "value" for title in others)
    return len(others) > 2 and plain and not any(map(names_a_good, others))


def _is_indexed_column(head: list[Row]) -> bool:
    """Whether the rows are a vector as R and pandas write it: numbered, under a blank title."""
    titles, numbers = head[0][1], [cells[0] for _, cells in head[1:]]
    pairs = all(_width(cells) <= 2 for _, cells in head)
    return pairs and not titles[0] and bool(numbers) and _is_numbering(numbers)


def _list_maker(grid: _Grid, unit: str, options: Options) -> _Maker:
    titles = [grid.titles[n] for n in grid.columns] if grid.titles else []
    if (
        not options.additive
        or not titles
        or _is_numbering(titles)
        or (len(titles) == 1 and grid.label is None)
    ):
        if len(titles) > 1 and not _is_numbering(titles):
            note("the columns' titles are not read as bundles: the values are taken as a list")
        return partial(list_listing, options=options, source="bare list")
    for n, title in zip(grid.columns, titles, strict=True):
        if not title or folded(title).rstrip(":") in TOTALS:
            raise InputError(f"column {n + 1} needs the name of a good, not {shown(title)}")
    names = tuple(map(name_in_title, titles))
    if not options.bundles and len(names) <= options.most_goods:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            if not any(map(looks_like_a_value, titles)):  # refuses names that are bundles of others
                read_bundles(titles, lambda n: f"column {grid.columns[n] + 1}", Options(additive=True))
    if options.names and set(options.names) == set(names) and len(options.names) == len(names):
        order = {name: 1 << bit for bit, name in enumerate(options.names)}
        masks = np.array([order[name] for name in names], dtype=object)
        return partial(Bundles(masks, len(names)).listing, options=options)
    return partial(list_listing, options=options, source="bare list", goods=len(names), names=names)


def _account_for_skipped(head: list[Row], grid: _Grid, unit: str) -> None:
    titles = grid.titles or []
    refuse_unusable(titles)
    for number, cells in head[: grid.start - bool(titles)]:
        if sum(map(looks_like_a_value, cells)) > 1 or (not titles and looks_like_a_value(cells[0])):
            raise InputError(f"{unit} {number} holds values, but fewer than the rows below it")
        if not titles and any(map(str.isdigit, "".join(cells))):
            note(f"{unit} {number} is read as a heading, not as values")
    if grid.aside:
        note(f"these columns are not read as values: {', '.join(shown(titles[n]) for n in grid.aside)}")


def _rows(rows: Iterable[Row], grid: _Grid, unit: str) -> list[Row]:
    kept: list[Row] = []
    for number, cells in rows:
        if extra := next(filter(None, cells[grid.width :]), None):
            raise InputError(
                f"{unit} {number}: {shown(extra)} stands beyond the last of the {grid.width} columns"
            )
        kept.append((number, cells + [""] * (grid.width - len(cells))))
        if len(kept) * grid.width > MAX_CELLS or (len(grid.columns) > 1 and len(kept) > MAX_VALUATIONS):
            raise InputError(
                f"the sheet passes the limit of {MAX_VALUATIONS:,} valuations or {MAX_CELLS:,} cells"
            )
    number, last = kept[-1]
    if grid.label is not None and folded(last[grid.label]).rstrip(":") in TOTALS:
        raise InputError(f"{unit} {number} looks like a row of totals, not a bidder: delete the row")
    return kept


def _refuse_blank_rows(rows: list[Row], unit: str, options: Options) -> None:
    """In a column of values a blank one moves all that follow, and the length need not show it."""
    may_be_short = options.additive or (not options.levels and len(rows) % 2)
    steps = {after[0] - before[0] for before, after in pairwise(rows)}
    if may_be_short and len(steps) > 1:
        number = next(before[0] + 1 for before, after in pairwise(rows) if after[0] - before[0] > min(steps))
        raise InputError(f"{unit} {number}: {BLANK}; if the row is no part of the list, delete it")
