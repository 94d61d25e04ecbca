"""Tables with a value where a row and a column cross: for a pair of goods, or quantities of two types."""

import re
from itertools import combinations, product

import numpy as np

from polysub.errors import InputError
from polysub.formats.reading.containers.text import folded
from polysub.formats.reading.decision import explain, leave
from polysub.formats.reading.layouts import matrices
from polysub.formats.reading.layouts.tables import Table, account_for_headings
from polysub.formats.reading.layouts.titles import is_numbering, name_in_title
from polysub.formats.reading.limits import refuse_many_goods
from polysub.formats.reading.listing import Entry, Listing
from polysub.formats.reading.numbers import Values, cell_value, is_value, read_values
from polysub.formats.reading.options import Hints
from polysub.valuations.partial.orders import mask_type

_CORNER = re.compile(r"([^\\/]+?) *[\\/] *([^\\/]+)")


def layouts(table: Table, hints: Hints) -> list[str]:
    """All the layouts that the table may have, with the likeliest first."""
    corner, width = table.columns[0][0], len(table.titles)
    crossed = _CORNER.fullmatch(corner) and not is_value(corner) and not hints.per_good
    if crossed and (_is_grid(table) or ("\\" in corner and is_value(table.row(0)[-1]))):
        return ["grid"]
    square = hints.levels == (2,) and len(table) > 2 and width - len(table) in (0, not is_value(corner))
    return ["pairs"] if square and _is_headed(table) else matrices.layouts(table, hints) + ["pairs"] * square


def _is_grid(table: Table) -> bool:
    titles, labels = table.row(0)[1:], table.columns[0][1:]
    return bool(labels and titles) and all(re.fullmatch("[0-9]{1,9}", cell) for cell in titles + labels)


def _is_headed(table: Table) -> bool:
    (corner, *labels), titles = list(map(folded, table.columns[0])), map(folded, table.row(0)[1:])
    return sorted(titles) == sorted(labels) and all(labels) and not is_value(corner)


def _values(table: Table, places: list[tuple[int, int]], hints: Hints) -> Values:
    def place(n: int) -> str:
        return table.place(*places[n])

    account_for_headings(table, len(table.titles), False)
    cells = table.plain([table.columns[c][r] for r, c in places], place, hints.decimal)
    return read_values(cells, place, cell_value)


def pairs(table: Table, hints: Hints) -> list[Entry]:
    """A symmetric or triangular matrix, with the goods as labels and titles, as labels, or as neither."""
    hints, table = hints.stating(levels=(2,)), table.headed() if _is_headed(table) else table
    refuse_many_goods(goods := len(table), hints.most_goods)
    labels, left = table.columns[0], len(table.titles) - goods
    if left not in (0, 1) or goods < 2 or (left and len(set(map(folded, labels))) < goods):
        raise InputError("a matrix of pairs needs one row and one column for each good")
    order = table.titles[1:] if any(table.titles) else labels
    rows = list(map(list(map(folded, labels)).index, map(folded, order)) if left else range(goods))
    names = tuple(map(name_in_title, order)) if left and not is_numbering(order) else None
    masks: dict[tuple[int, int], int] = {}
    for i, j in combinations(range(goods), 2):
        both = [(rows[i], left + j), (rows[j], left + i)]
        masks |= dict.fromkeys([(r, c) for r, c in both if table.columns[c][r]] or both[:1], 1 << i | 1 << j)
    explain("row i, column j", "the value of the pair {i,j}", "the matrix is square, and --levels is 2")
    if any(table.columns[left + n][r] not in ("", "0", "-") for n, r in enumerate(rows)):
        leave("the diagonal")
    values, bundles = _values(table, list(masks), hints), np.array(list(masks.values()), mask_type(goods))
    return [Entry(lambda: Listing(goods, names, values, bundles, levels=(2,), convention=hints.convention))]


def quantities(table: Table, hints: Hints) -> list[Entry]:
    """The rows count the first type, and the columns the second. The corner may name them: ``oak\\elm``."""
    hints.refuse_for("holds a multi-unit valuation", "--transpose")
    if not _is_grid(table):
        raise InputError("a grid needs a whole quantity before each row, and above each column")
    table = table.headed()
    places = list(product(range(len(table)), range(1, len(table.titles))))
    places = [(r, c) for r, c in places if table.columns[c][r] or hints.gaps == "unknown"] or places
    counts = np.array([(int(table.columns[0][r]), int(table.titles[c])) for r, c in places])
    units = max(map(int, table.columns[0])), max(map(int, table.titles[1:]))
    corner = _CORNER.fullmatch(table.titles[0])
    names = corner.groups()[:: -1 if hints.transpose else 1] if corner else None
    explain("the rows and the columns", f"the quantities of {' and of '.join(names or '12')}", "the corner")
    return [Entry(lambda: Listing(2, names, _values(table, places, hints), counts, units=units))]
