"""Tables with a row for each bidder: with bundles as titles, or as a list that the options explain."""

import re
import shlex
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain, pairwise, product
from typing import NamedTuple

import numpy as np

from polysub.errors import InputError, shown
from polysub.formats.reading import limits
from polysub.formats.reading.containers.grid import HEAD, refuse_unusable
from polysub.formats.reading.decision import Doubt, Way, attempt, choose, doubt, explain, leave, note, some
from polysub.formats.reading.layouts import tables
from polysub.formats.reading.layouts import titles as words
from polysub.formats.reading.layouts.bundles import read_bundles
from polysub.formats.reading.layouts.lists import in_order, list_listing, what_fits
from polysub.formats.reading.layouts.spellings import Bundles, natural_order
from polysub.formats.reading.layouts.tables import Table
from polysub.formats.reading.layouts.titles import BIDDER, GOOD, ID, NUMBERING, PERSON, is_run, role_of, says
from polysub.formats.reading.listing import Entry, Listing
from polysub.formats.reading.numbers import BLANK, Values, cell_value, is_entry, is_value, read_values
from polysub.formats.reading.options import Hints
from polysub.valuations.compact.base import MAX_COMPACT_GOODS
from polysub.valuations.partial.orders import count_of_bundles

_VALUE_OF = re.compile(r"^v\s*\((.*)\)$", re.I)
_ONE_OF = r"(?i)(?:{})[ _#-]*(?:\d+|\b[a-z])"
_FIGURE = re.compile(r"[\d#]")  # text that has one may be a faulty number


class _Parts(NamedTuple):
    """The table below its titles, the column that names its rows, the columns of values, and the others."""

    table: Table
    label: int | None
    values: list[int]
    aside: list[int]

    @property
    def titles(self) -> list[str]:
        return [self.table.titles[c] for c in self.values]


def _has_titles(table: Table, hints: Hints) -> bool:
    filled, (corner, *firsts) = list(filter(None, table.row(0))), table.columns[0][:HEAD]
    if hints.header is not None:
        return hints.header
    named = hints.bidder_column in filled and not is_value(hints.bidder_column or "")
    if named or not any(map(is_entry, filled)) or role_of(filled[0]) in ("bidder", "aside"):
        return True
    if firsts and firsts[0] and not corner:
        return not any(map(is_entry, firsts)) or is_run(firsts, True) or words.is_numbering(filled)
    return bool(firsts) and says(filled[0], BIDDER, PERSON, NUMBERING)


def _parts(table: Table, titled: bool, column: str | int | None = None) -> _Parts:
    table = table.headed() if titled else table
    titles, columns = table.titles, table.columns
    used = [c for c, title in enumerate(titles) if title or any(columns[c])]
    if not titled:  # a blank column is missing values, unless it is a workbook's margin
        used = list(range(used[0] if table.separator is None or len(used) == 1 else 0, len(titles)))
    first, label = used[0], None
    named = [c for c in used if titles[c][:1].isalpha() or titles[c] == "#"]
    texts = [c for c in (used if titled else used[:2]) if not any(map(is_entry, columns[c][:HEAD]))]
    texts = [c for c in texts if any(columns[c])]
    counts = titled and len(used) > 1 and (not titles[first] or says(titles[first], NUMBERING))
    if column is None:
        labels = [c for c in named if says(titles[c], BIDDER)]
        labels += [c for c in texts if says(titles[c], PERSON)] + [first] * (first in texts)
        counted = counts or (says(titles[first], PERSON) and is_run(columns[first], True))
        label = next(iter(labels + [first] * (counted and len(set(columns[first])) == len(table))), None)
    elif column != "none":
        label = column if isinstance(column, int) else table.index("--bidder-column", column)
    aside = {c for c in texts if says(titles[c], PERSON, GOOD) or not _FIGURE.search("".join(columns[c]))}
    aside |= {c for c in named if role_of(titles[c]) == "aside" or titles[c].lower().endswith((" id", "_id"))}
    aside = (aside | {first} if counts and label is not None else aside) - {label}
    return _Parts(table, label, [c for c in used if c != label and c not in aside], sorted(aside))


def layouts(table: Table, hints: Hints) -> list[str]:
    """Which of "rows", "titles" and "lists" the first rows allow, with the likeliest first."""
    head, filled = table.part(range(HEAD)) if len(table) > HEAD else table, list(filter(None, table.row(0)))
    if hints.column:
        return ["rows"]
    if not hints.per_good and hints.header is not False and len(table) > 1:
        for label in (None, 0)[: 1 + is_run(head.columns[0][1:], True)]:
            if _has_bundle_titles(parts := _parts(head, True, label), hints):
                return [*["rows"] * (_has_flags(parts) and all(map(str.isalnum, parts.titles))), "titles"]
    others = [title for title in filled if role_of(title) != "aside" and not says(title, BIDDER)]
    # Among three titles or more, "v" or "set" may well be a good's name.
    plain = all(role_of(title) != "value" or title.lower() == "v" for title in others)
    goods = hints.per_good and plain and len(others) > 2 and not any(says(title, GOOD) for title in others)
    if hints.transpose and hints.explains_lists and plain and says(filled[0], GOOD):
        return ["lists"]
    if any(says(title, GOOD) for title in others[:1]) or (words.is_header(filled, hints) and not goods):
        return ["rows"]
    if len(table.titles) == 2 and not head.columns[0][0] and is_run(head.columns[0][1:]):
        return ["rows"]  # a vector, from R or pandas
    parts = _parts(head, _has_titles(head, hints), hints.bidder_column)
    body, width, bare = parts.table, len(parts.values), parts.label is None
    if not len(body) or not width:
        return ["rows"]
    if hints.levels == (len(table.titles) - 1,) != (1,) and not any(map(is_entry, body.columns[1])):
        return ["rows"]  # a column for each of a bundle's goods
    if width == 1:
        beside = any(role_of(body.titles[c]) != "aside" for c in parts.aside)
        bidders = parts.label is None or hints.bidder_column or says(body.titles[parts.label], BIDDER)
        return ["lists" if bidders and not beside and (bare or hints.explains_lists) else "rows"]
    if not hints.explains_lists:  # a list is then refused, with the options that fit it
        counts = any(parts.table.titles) or hints.bundles or hints.gaps
        if words.is_numbering(parts.titles):
            return ["lists" if filled == parts.titles or (width > 3 and not _has_flags(parts)) else "rows"]
        return ["rows" if counts or width < 4 or _has_flags(parts) or len(body) > width else "lists"]
    if hints.per_good:
        # Before the last column there may be the goods' numbers, or each pair of a bidder's and a good's.
        keys = [table.columns[c][len(head) - len(body) :] for c in parts.values[:-1][:3]]
        runs = [sorted(set(key), key=natural_order) for key in keys]
        numbered = width < 4 and bare and all(map(is_run, runs)) and not hints.bidder_column
        return ["lists", *["rows"] * (numbered and sorted(zip(*keys, strict=True)) == sorted(product(*runs)))]
    flags = _has_flags(parts)
    keyed = hints.levels == (width - 1,) or (hints.levels and flags and hints.goods in (None, width - 1))
    if (keyed or (width == 2 and bare)) and (len(body) > 1 or (hints.levels and not hints.goods)):
        fits = count_of_bundles(hints.goods or 0, hints.levels) == width if hints.levels else flags
        return ["rows", *["lists"] * fits]
    return ["lists"]


def _has_flags(parts: _Parts) -> bool:
    return all(words.flag(cell) is not None for c in parts.values[:-1] for cell in parts.table.columns[c])


def _has_bundle_titles(parts: _Parts, hints: Hints) -> bool:
    titles = [title for title in parts.titles if not words.TOTAL.match(title)]
    cells = [_VALUE_OF.sub(r"\1", title) for title in titles]
    below = [cell for c in parts.values[:64] for cell in parts.table.columns[c][:8]]
    beside = {role_of(parts.table.titles[c]) for c in (*parts.aside, parts.label) if c is not None}
    if len(cells) < 2 or any(map(role_of, cells)) or beside & {"value", hints.transpose or "bundle"}:
        return False
    if 2 * sum(is_entry(cell) or (not cell and bool(hints.gaps)) for cell in below) <= len(below):
        return False
    if cells != titles or all(cell[:1] in "{[(" or "[]" in cell for cell in cells):
        return cells == titles or all(map(str.__ne__, cells, titles))  # one v(S) titles a column of values
    if len(set(titles)) < max(len(titles), 3) or (words.is_numbering(titles) and not hints.bundles):
        return False
    found = attempt(lambda: read_bundles(cells, str, replace(hints, order=None), numbered=False)).result
    if not isinstance(found, Bundles) or len(masks := set(found.masks.tolist())) < len(cells):
        return False
    numeric = all(map(is_value, titles))  # a short list of values could pass for 1, 2, 12
    if hints.levels:
        whole = len(masks) == count_of_bundles(found.goods, hints.levels)
        return {mask.bit_count() for mask in masks} == set(hints.levels) and (whole or not numeric)
    if numeric:
        return found.complete and not (hints.order and found.goods < 3) and not found.names
    singles = sum(mask for mask in masks if mask.bit_count() == 1)
    return any(mask.bit_count() > 1 and mask & singles == mask for mask in masks)


def advice(table: Table, hints: Hints) -> str:
    """For a table that has no row for each bundle, the options that fit its shape."""
    if table.titles[1:] and not hints.transpose and words.is_header(table.columns[0][:HEAD], hints):
        return ". If the titles stand in the first column, give --transpose"
    parts = _parts(table, _has_titles(table, hints))
    labels = [] if parts.label is None else parts.table.columns[parts.label]
    if hints.explains_lists or not len(parts.table) or not parts.values:
        return ""
    if len(parts.values) == 1 or words.is_header(table.row(0), hints):
        return what_fits(len(parts.table)) * (len(parts.values) == 1)
    square = ". If the matrix has a value for each pair of goods, give --levels 2" * (labels == parts.titles)
    if labels[:2] == parts.titles[:2] == ["0", "1"]:
        square = ". If the rows and columns count two types, give --layout grid" + square
    if square or not any(parts.titles) or words.is_numbering(parts.titles):
        return square + what_fits(len(parts.values))
    other = "--weights" if says(parts.table.titles[0], NUMBERING) else "--unit-demand"
    return f". If each column has the values of one good, give --additive or {other}"


def entries(table: Table, hints: Hints, as_bundles: bool = False) -> list[Entry]:
    if not as_bundles and not hints.explains_lists:
        raise InputError(f"the table does not say which bundles its values belong to{advice(table, hints)}")
    table, label, values, aside = _settled(table, hints, as_bundles)
    if not len(table) or not values:
        raise InputError("the table has no values")
    if len(table) > limits.MAX_VALUATIONS and len(table.titles) > 1:
        raise InputError(f"the sheet passes the limit of {limits.MAX_VALUATIONS:,} valuations")
    keys = [] if label is None else [label]
    refuse_unusable(chain(filter(None, table.titles), *(table.columns[c] for c in keys)))
    sums = not hints.levels and (len(values) > 1 or bool(hints.per_good and len(table) > 3))
    table, values = tables.without_totals(table, keys, values, hints, lambda r: sums and r + len(values) > 1)
    if hints.per_good and any(table.titles):
        values, others = _goods_among(table, values, hints), values
        aside += sorted(set(others) - set(values))
    tables.account_for_headings(table, width := len(values), not any(table.titles) and not hints.ignore_count)
    leave(*(table.name(c) for c in aside if not words.is_numbering(table.columns[c])))
    if hints.levels and width > 1 and not as_bundles:
        in_order(width, hints)  # which refuses a wrong length before any number is read
    make = _maker(table, values, label is None, hints, as_bundles)

    def place(n: int) -> str:
        return table.place(n // width, values[n % width])

    def load(start: int, count: int) -> Listing:
        return make(read_values(texts[start : start + count], lambda n: place(start + n), cell_value))

    cells = list(chain.from_iterable(zip(*(table.columns[c] for c in values), strict=True)))
    texts = table.plain(cells, place, hints.decimal)
    if width == 1 and label is None and not as_bundles:
        _check_column(table, cells, hints)
        return [Entry(partial(load, 0, len(cells)))]
    names = [""] * len(table) if label is None else table.columns[label]
    if "" in names and any(names) and hints.totals != "none":
        raise Doubt(f"{table.place(names.index(''))} has no name: delete it, or keep it with --totals none")
    several = len(names) > 1 and hints.per_good != "--weights"
    if any(names) and several and len(set(names)) < len(names):
        note("each row is a bidder of its own, though some have the same name")
    labels = [f"bidder {shown(name)}" if name else f"valuation {n}" for n, name in enumerate(names, 1)]
    return [Entry(partial(load, n * width, width), labels[n] * several, names[n]) for n in range(len(names))]


def _goods_among(table: Table, values: list[int], hints: Hints) -> list[int]:
    """The columns that --goods names, or else all, unless some seem rather to describe their rows."""
    titles = {c: words.name_in_title(table.titles[c]) for c in values}
    if hints.names and set(hints.names) <= set(titles.values()):
        return [c for c in values if titles[c] in hints.names]
    first = table.columns[values[0]]
    odd = [c for c in values[bool(hints.bidder_column) :] if says(table.titles[c], PERSON, ID, words.ABOUT)]
    odd += [c for c in values if not any(map(is_entry, table.columns[c])) and all(table.columns[c])]
    if odd and not hints.goods and (rest := [titles[c] for c in values if c not in odd]):
        lists = [f"--goods {shlex.quote(','.join(names))}" for names in (titles.values(), rest)]
        raise doubt(table.name(odd[0]), [Way("a good", lists[0], 0), Way("something else", lists[1], 0)])
    rising = all(a.isdecimal() and b.isdecimal() and (len(a), a) < (len(b), b) for a, b in pairwise(first))
    if rising and len(first) > 2 and values[0] == 0 and len(values) > 1 and not hints.bidder_column:
        option = table.option("--bidder-column", 0)
        note(f"{table.name(0)} is read as a good; if it names the rows, give {option}")
    return values


def _settled(table: Table, hints: Hints, as_bundles: bool) -> _Parts:
    """The parts, once it is settled whether the first row and the first column hold values or labels."""
    column: str | int | None = hints.bidder_column
    header, first, place = hints.header, table.row(0), table.place(0)
    if hints.transpose and column is None and says(first[0], GOOD):
        header, column = True, 0
    titled = as_bundles or _has_titles(table, replace(hints, header=header))
    if header is None and any(cells[0] == str(len(table)) != str(len(first)) for _, cells in table.above):
        header = False if all(map(is_value, first)) else None  # a count above takes in the first row
    count = tables.is_count(first, len(table) - 1, len(first)) and len(first) < 3
    may_label = count or is_run(first[not is_value(first[0]) :])
    if may_label and header is None and not titled and len(table) > 1:
        meaning = "a count of what follows" if count else "the numbers of the columns"
        ways = [Way("values", "--no-header", False), Way(meaning, "--header", True)]
        titled = choose(place, ways, firm=not count)
    if titled and count and not as_bundles:
        above = [*table.above, (table.numbers[0], first)]
        table, titled = replace(table.part(range(1, len(table))), above=above), False
    parts = _parts(table, titled, column)
    explain(place, "titles" if titled else "no titles", "--header" if hints.header else "its cells")
    numeric = any(title[:1].isdigit() for title in parts.titles) and not words.is_numbering(parts.titles)
    if numeric and header is None and not as_bundles and not says(first[0], BIDDER, NUMBERING):
        note(f"{place} is read as titles; if it holds a bidder's values, give --no-header")
    body, c = parts.table, min(parts.values, default=0)
    if column is None and len(parts.values) > 1 and len(body) and c < 2 and parts.label != 0:
        cells = body.columns[c]
        beside = c + 1 not in parts.values and not role_of(body.titles[c + 1]) and cells[0].isdecimal()
        if beside or says(body.titles[c], PERSON, ID) or is_run(cells, len(cells) > 2 or not titled):
            bidders = Way("the bidders' numbers", body.option("--bidder-column", c), True)
            ways = [Way("values", "--bidder-column none", False), bidders]
            if choose(body.name(c), ways, firm=bool(hints.per_good)):
                parts = _parts(table, titled, c)
    labels = [] if parts.label is None else body.columns[parts.label]
    for kind, cells in ("good|item|lot|object", labels), ("bidder|buyer|agent", parts.titles):
        numbered = cells and all(re.fullmatch(_ONE_OF.format(kind), cell) for cell in cells)
        if hints.per_good and hints.transpose is None and numbered:
            raise Doubt(f"{shown(cells[0])} suggests a row for each good: give --transpose or --no-transpose")
    if parts.label is not None:
        explain(body.name(parts.label), "the rows' names", "an option" if column else "its title or cells")
    return parts


def _maker(
    table: Table, values: list[int], bare: bool, hints: Hints, as_bundles: bool
) -> Callable[[Values], Listing]:
    """How a row of values under their titles becomes a listing."""
    titles, place = [table.titles[c] for c in values], lambda n: table.name(values[n])
    meaning = "a bundle each" if as_bundles else "a good each" if hints.per_good else "the values of a list"
    explain(some(list(map(table.name, values[:5])), 5, len(values)), meaning, hints.per_good or "the layout")
    if as_bundles:
        cells = [_VALUE_OF.sub(r"\1", title) for title in titles]
        return partial(read_bundles(cells, place, hints, numbered=False).listing, hints=hints)
    if not any(titles) or words.is_numbering(titles) or (len(titles) == 1 and bare):
        return partial(list_listing, hints=hints)
    if not hints.per_good:
        note("the columns' titles are not read as bundles: the values are taken as a list")
        return partial(list_listing, hints=hints)
    limits.refuse_many_goods(len(titles), MAX_COMPACT_GOODS)
    if "" in titles:
        raise InputError(f"{table.name(values[titles.index('')])} needs the name of a good")
    names = tuple(map(words.name_in_title, titles))
    if not hints.bundles and len(names) <= hints.most_goods and not any(map(is_value, titles)):
        read_bundles(titles, place, Hints(per_good=hints.per_good))  # which refuses titles that are bundles
    if hints.names and sorted(hints.names) == sorted(names):
        bits = {name: 1 << bit for bit, name in enumerate(hints.names)}
        return partial(Bundles(np.array([bits[n] for n in names], object), len(names)).listing, hints=hints)
    return partial(list_listing, hints=hints.stating(goods=len(names), names=names))


def _check_column(table: Table, cells: Sequence[str], hints: Hints) -> None:
    """In a column of values a blank one moves all that follow, and the length need not show it."""
    steps = {after - before for before, after in pairwise(table.numbers)}
    if (hints.per_good or (not hints.levels and len(cells) % 2)) and len(steps) > 1:
        line = next(before + 1 for before, after in pairwise(table.numbers) if after - before > min(steps))
        raise InputError(f"{table.where(line)}: {BLANK}; if the row is no part of the list, delete it")
    if len(cells) > 2 and words.is_numbering(cells):
        note("the values are read from a column that just counts the lines")
