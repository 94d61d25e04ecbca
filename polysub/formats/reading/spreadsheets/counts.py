"""Columns of quantities, one for each type of good, and how they are told from columns of 0 and 1."""

import math
import re
from collections import Counter
from collections.abc import Sequence

import numpy as np

from polysub.errors import InputError, shown
from polysub.formats.reading.numbers import Place
from polysub.formats.reading.options import Options
from polysub.formats.reading.text import folded
from polysub.valuations.exact import exact
from polysub.valuations.table import Integers

# Over columns of 0 and 1, "(units)" is just part of a good's name. So single units have a mark of their own.
MANY_UNITS, SINGLE_UNITS = " (units)", " (0 or 1 units)"
UNITS = re.compile(r"(?<=\S)\s*\((?:0 or 1 )?units\)$", re.IGNORECASE)

# A whole number may have a mark and zeros, or an exponent. But 1.000 could be a thousand.
_COUNT = re.compile(r"[-+]?[0-9]{1,9}(?:[.,]0{0,2}|\.0{4,30})?|[-+]?[0-9](?:\.[0-9]{0,30})?[eE][+]?0*[0-8]")
_TITLES = ("quantity", "qty", "units", "count")


def without_units(title: str) -> str:
    return UNITS.sub("", title)


def count_columns(
    titles: dict[int, str],
    columns: Sequence[Sequence[str]],
    flags: list[int],
    bidders: Sequence[str] | None,
    options: Options,
) -> list[int]:
    """Which of the columns that have these titles hold quantities, if the table is a multi-unit one.

    Unless the titles or the options say that it is, the rows must: some bidder has more of them than a table
    of sets could, and they fill most of their box. So one slip in a column of 0 and 1 stays a slip.
    """
    marked = [n for n, title in titles.items() if UNITS.search(title)]
    if marked and not options.bundles and set(flags) <= set(marked):
        single = all(titles[n].endswith(SINGLE_UNITS) for n in marked)
        plain = len(flags) == len(marked) and all(
            _count(cell) in (0, 1, None) for n in marked for cell in set(columns[n])
        )
        return marked if single or not plain else []
    if options.bundles == "counts":
        return [n for n in titles if any(map(_count, set(columns[n]))) or n in flags]
    if options.bundles:
        return []
    counts = {n: {cell: _count(cell) for cell in set(columns[n])} for n in titles}
    found = [n for n in titles if 2 * sum(c is not None for c in counts[n].values()) > len(counts[n])]
    if len(titles) == 1:  # one column of numbers lists bundles, unless its title says otherwise
        whole = found and not flags and None not in counts[found[0]].values()
        return found if whole and folded(titles[found[0]]) in _TITLES else []
    most = [max(count or 0 for count in counts[n].values()) for n in found]
    if len(found) < 2 or max(most) < 2:
        return []
    rows = zip(*(map(counts[n].__getitem__, columns[n]) for n in found), strict=True)
    owned = set(zip(bidders or [""] * len(columns[0]), rows, strict=True))
    listed = max(Counter(bidder for bidder, row in owned if any(row)).values())
    return found if listed >= 1 << len(found) and 2 * listed > math.prod(n + 1 for n in most) else []


def _count(cell: str) -> int | None:
    if not _COUNT.fullmatch(cell):
        return None if cell else 0
    number = exact(cell.replace(",", "."))
    return number if isinstance(number, int) else None


def read_counts(name: str, column: Sequence[str], place: Place) -> Integers:
    """A blank is 0, unless the column writes its zeros out."""
    counts = {cell: _count(cell) for cell in set(column)}
    if "" in counts and list(counts.values()).count(0) > 1:
        raise InputError(f"{place(column.index(''))}: the quantity of {shown(name)} is blank")
    if None in counts.values():
        n = next(n for n, cell in enumerate(column) if counts[cell] is None)
        raise InputError(f"{place(n)}: {shown(column[n])}, under {shown(name)}, is not a whole quantity")
    return np.fromiter(map(counts.__getitem__, column), np.int64, len(column))
