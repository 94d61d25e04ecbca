"""The table in a grid: its cells by column, what stands above it, and its totals."""

import math
import shlex
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import chain, islice

from polysub.errors import InputError, shown
from polysub.formats.reading import numbers
from polysub.formats.reading.containers.grid import Grid, Row, refuse_unusable
from polysub.formats.reading.decision import Way, doubt, explain, leave, note
from polysub.formats.reading.layouts.titles import TOTAL, is_header, is_numbering, titled_header
from polysub.formats.reading.limits import refuse_many_cells
from polysub.formats.reading.numbers import Place, is_entry, is_value
from polysub.formats.reading.options import Hints


@dataclass(frozen=True)
class Table:
    """Columns under ``titles``, which may be blank. ``where`` turns a row's number into its place.

    ``separator`` is that of a text, and ``origins`` has what the file calls each column, if transposed.
    """

    titles: list[str]
    columns: list[list[str]]
    numbers: Sequence[int]
    where: Place
    separator: str | None = None
    above: Sequence[Row] = ()
    origins: Sequence[str] = ()

    def __len__(self) -> int:
        return len(self.numbers)

    def row(self, r: int) -> list[str]:
        return [column[r] for column in self.columns]

    def place(self, r: int, c: int | None = None) -> str:
        return self.where(self.numbers[r]) + ("" if c is None or not self.titles[1:] else f", {self.name(c)}")

    def name(self, c: int) -> str:
        title = shown(self.titles[c]) if self.titles[c] else c + 1
        return self.origins[c] if self.origins and not self.titles[c] else f"column {title}"

    def option(self, option: str, c: int) -> str:
        return f"{option} {shlex.quote(self.titles[c] or str(c + 1))}"

    def index(self, option: str, title: str) -> int:
        """The column with this title, or else with this number."""
        found = [c for c, each in enumerate(self.titles) if each.casefold() == title.strip().casefold()]
        if len(found := found or [c for c in range(len(self.titles)) if str(c + 1) == title]) != 1:
            titles = ", ".join(map(shown, filter(None, self.titles[:30])))
            raise InputError(f"{option} {shown(title)} must be a column's number or just one title: {titles}")
        return found[0]

    def part(self, rows: Sequence[int]) -> "Table":
        columns = [[cells[r] for r in rows] for cells in self.columns]
        return replace(self, numbers=[self.numbers[r] for r in rows], columns=columns)

    def headed(self) -> "Table":
        """With the first row as the titles."""
        columns = [column[1:] for column in self.columns]
        return replace(self, titles=self.row(0), columns=columns, numbers=self.numbers[1:])

    def transposed(self) -> "Table":
        kept = [c for c, column in enumerate(self.columns) if any(column)]
        columns = list(map(list, zip(*(self.columns[c] for c in kept), strict=True)))
        lines, origins = [c + 1 for c in kept], list(map(self.where, self.numbers))
        return Table([""] * len(columns), columns, lines, "column {}".format, self.separator, (), origins)

    def plain(self, cells: Sequence[str], place: Place, decimal: str | None) -> Sequence[str]:
        refuse_unusable(cells if self.separator is None else ())
        return numbers.plain_cells(cells, place, decimal, self.separator in (",", None))


def width_of(cells: list[str]) -> int:
    return len(cells) - next(n for n, cell in enumerate(reversed(cells)) if cell)


def table_of(grid: Grid, hints: Hints) -> Table:
    top, width = _start(grid.head, hints)
    rows: Iterator[Row] = islice(grid.rows(), top, None)
    if first := _aligned(grid.head[top][1], [cells for _, cells in grid.head[top + 1 :]], grid.separator):
        rows, width = chain([(next(rows)[0], first)], rows), len(first)
    lines, columns = list[int](), [list[str]() for _ in range(width)]
    while block := list(islice(rows, 256)):
        for line, cells in (row for row in block if len(row[1]) > width and any(row[1][width:])):
            cure = "put it in double quotes with the rest" if grid.separator else "give it a title"
            fault = f"{shown(cells[width_of(cells) - 1])} stands beyond the last of the {width} columns"
            raise InputError(f"{grid.unit} {line}: {fault}; {cure}")
        lines += [line for line, _ in block]
        refuse_many_cells(len(lines) * width)
        padded = (cells if len(cells) == width else (cells + [""] * width)[:width] for _, cells in block)
        for column, part in zip(columns, zip(*padded, strict=True), strict=True):
            column.extend(part)
    return Table([""] * width, columns, lines, f"{grid.unit} {{}}".format, grid.separator, grid.head[:top])


def _start(head: list[Row], hints: Hints) -> tuple[int, int]:
    """The table's first row and its width. That is a header by its words, or else about as wide as most."""
    widths = [width_of(cells) for _, cells in head]
    if hints.transpose:
        return next((n for n, width in enumerate(widths) if width > 1), 0), max(widths)
    if (top := titled_header(head, hints)) is not None:
        return top, widths[top]
    usual = max(counts := Counter(widths), key=lambda width: (counts[width], width))

    def begins(n: int, cells: list[str]) -> bool:
        titles = widths[n] == usual - 1 > 1 and not is_entry(cells[0])
        filled = sum(map(bool, cells)) > 1 or is_entry(cells[widths[n] - 1])
        return titles or (widths[n] >= usual and filled)

    top = next((n for n, (_, cells) in enumerate(head) if begins(n, cells)), 0)
    above = head[top - 1][1]  # a lone title may stand above the table's last column
    top -= top > 0 and widths[top - 1] == widths[top] == len(above) - above.count("") + (not above[0]) < 3
    return top, max(widths[top], usual * (hints.header is not True and any(map(is_entry, head[top][1]))))


def _aligned(titles: list[str], below: list[list[str]], separator: str | None) -> list[str]:
    """The titles, if they are out of step: R and pandas give the labels none, and NumPy puts # before all."""
    if separator is None or len(steps := {len(cells) - len(titles) for cells in below}) != 1:
        return []
    labels = [cells[0] for cells in below]
    if steps == {1} and all(titles) and not any(map(is_value, titles)) and len(titles) > 1:
        named = not any(map(is_value, labels)) and (separator == " " or not is_header(titles, Hints()))
        return ["", *titles] if named or is_numbering(labels) else []
    return titles[1:] if steps == {-1} and titles[0] == "#" else []


def is_count(cells: list[str], rows: int, columns: int) -> bool:
    filled, sizes = list(filter(None, cells)), [str(rows), str(columns)]
    return rows > 0 and (filled in (sizes, sizes[::-1], sizes[:1]) or (filled == sizes[1:] and columns > 1))


def account_for_headings(table: Table, columns: int, strict: bool) -> None:
    """What stands above a table is a count of its rows and these columns, or a heading."""
    for line, cells in table.above:
        refuse_unusable(filter(None, cells if strict else ()))
        filled = list(filter(None, cells))
        if is_count(cells, len(table), columns):
            note(f"{table.where(line)} is read as a count of the rows or columns below it")
        elif sum(map(is_value, cells)) > 2 - strict or (strict and is_value(cells[0])):
            count = f", nor counts their {len(table):,} rows; if it is a stale count, give --ignore-count"
            fault = f"{table.where(line)} holds values, but fewer than the rows below it"
            raise InputError(fault + count * (len(filled) < 3 and all(map(str.isdecimal, filled))))
        else:
            leave(f"{table.where(line)} ({shown(' '.join(filled))})")


_EXTREMES = ("max", "min", "max.", "min.", "highest", "lowest", "best")


def without_totals(
    table: Table, keys: list[int], values: list[int], hints: Hints, may_sum: Callable[[int], bool]
) -> tuple[Table, list[int]]:
    """The table, and those of its columns of ``values`` that are no totals. ``keys`` tell the rows apart.

    A total is so called, or is a sum: in the last column, or in a first or last row that ``may_sum``.
    """
    rows: dict[int, str] = {}
    for column in (table.columns[c] for c in keys):
        for word in filter(TOTAL.fullmatch, dict.fromkeys(column)):
            if "\n".join(column).casefold().count(word.casefold()) == column.count(word):  # in no bundle
                rows |= {r: f"is called {shown(word)}" for r, cell in enumerate(column) if cell == word}
        for word in (cell for cell in dict.fromkeys(column) if cell.casefold() in _EXTREMES):
            r = column.index(word)  # Max is a bidder unless the row repeats a value in every column
            if hints.per_good and all(table.columns[c].count(table.columns[c][r]) > 1 for c in values):
                rows[r] = f"is called {shown(word)}"
    for r in (len(table) - 1, 0):
        worth = any(table.columns[c][r].strip("0.,") for c in values)
        if not rows and worth and may_sum(r) and is_total((table.columns[c] for c in values), r):
            nameless = keys and not any(table.columns[c][r] for c in keys)
            rows[r] = f"{'has no name, and ' * bool(nameless)}is the sum of the other rows"
    columns = {c: "is so titled" for c in values if len(values) > 1 and TOTAL.match(table.titles[c])}
    lines = ([table.columns[c][r] for c in values] for r in range(len(table)))
    if hints.per_good and not columns and (len(table) > 1 or len(values) > 3) and is_total(lines, -1):
        columns[values[-1]] = "is the sum of the other columns"
    if not hints.totals and (rows or columns):
        parts = [f"{table.place(r)}, which {rows[r]}," for r in list(rows)[:1]]
        parts += [f"{table.name(c)}, which {columns[c]}," for c in list(columns)[:1]]
        kinds = ["row"] * bool(rows) + ["column"] * bool(columns) + ["both"] * bool(rows and columns)
        ways = [Way("totals", f"--totals {kind}", 0) for kind in kinds]
        raise doubt(" and ".join(parts), [*ways, Way("data", "--totals none", 0)])
    rows = (rows or {len(table) - 1: ""}) if hints.totals in ("row", "both") else {}
    columns = (columns or {values[-1]: ""}) if hints.totals in ("column", "both") else {}
    for part in (*map(table.place, rows), *map(table.name, columns)):
        explain(part, "totals", "--totals")
    if len(rows) == len(table) or len(columns) == len(values):
        raise InputError("the table holds nothing but totals")
    kept = table.part([r for r in range(len(table)) if r not in rows]) if rows else table
    return kept, [c for c in values if c not in columns]


def is_total(lines: Iterable[Sequence[str]], at: int) -> bool:
    """Whether in every line one cell is the sum of the others. It only raises a question, so floats do."""
    found = False
    for line in (line for line in lines if line[at]):
        sums = []
        for mark in ("point", "comma") if any("," in cell or "." in cell for cell in line) else (None,):
            with suppress(InputError, OverflowError):
                plain = numbers.plain_cells(line, str, mark, True)
                floats = [float(c if c.isdecimal() else numbers.cell_value(c or "0")) for c in plain]
                sums += [floats[at]] * math.isclose(2 * floats[at], sum(floats))
        if len(line) < 3 or not sums:
            return False
        found |= any(sums)
    return found
