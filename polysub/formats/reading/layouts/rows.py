"""Tables with a row for each bundle: spelt in one column, or as 0 and 1, quantities or goods in several."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial, reduce
from itertools import chain, product
from typing import Any, TypeAlias
from unicodedata import normalize

import numpy as np

from polysub.errors import InputError, shown
from polysub.formats.reading import limits
from polysub.formats.reading.containers.grid import HEAD, refuse_unusable
from polysub.formats.reading.containers.text import folded
from polysub.formats.reading.decision import Doubt, explain, leave, note
from polysub.formats.reading.layouts import matrices, tables
from polysub.formats.reading.layouts import titles as words
from polysub.formats.reading.layouts.bundles import SHEET_ERROR, read_bundles
from polysub.formats.reading.layouts.columns import Roles, quantity, roles_of
from polysub.formats.reading.layouts.spellings import Bundles, words_of
from polysub.formats.reading.layouts.tables import Table
from polysub.formats.reading.listing import Entry, Listing
from polysub.formats.reading.numbers import BLANK, Values, cell_value, is_entry, looks_numeric, read_values
from polysub.formats.reading.options import Hints
from polysub.valuations.box import quantities_text
from polysub.valuations.bundles import good_text
from polysub.valuations.partial.orders import mask_type, sizes_of
from polysub.valuations.table import Integers

# The listing of one bidder, who has these values in these rows.
_Maker: TypeAlias = Callable[[Values, Integers], Listing]


def entries(given: Table, hints: Hints) -> list[Entry]:
    if (width := len(given.titles)) > limits.MAX_COLUMNS:
        raise InputError(f"the table has {width:,} columns, and the limit is {limits.MAX_COLUMNS}")
    table = given.headed() if _has_titles(given, hints) else given
    refuse_unusable(filter(None, table.titles))
    if not len(table):
        raise InputError("the table has a header but no rows, such as 1+2,9 for a bundle and its value")
    if len(table.titles) == 2 and not table.titles[0]:  # a vector, as R and pandas write it
        table = replace(table, titles=["", ""])
    try:
        roles = roles_of(table, hints)
    except InputError as error:
        raise type(error)(f"{error}{'' if '--' in str(error) else matrices.advice(given, hints)}") from None
    return of_roles(table, roles, hints)


def _has_titles(table: Table, hints: Hints) -> bool:
    first, below = table.row(0), table.columns[0][1:HEAD]
    titled = hints.header or words.is_header(first, hints) or (first == ["", "0"] and below[:1] == ["0"])
    worded = first[-1] and not is_entry(first[-1]) and not first[0].isdigit()
    if worded and not titled and hints.header is None:
        # If its first cell shares a word with those below, it is a row whose value is at fault.
        own, others = (re.findall(r"\w+", folded(text)) for text in (first[0], " ".join(below)))
        titled = set(own).isdisjoint(others)
        missable = (hints.gaps or hints.per_good) and len(first) < 3 and not words.says(first[0], words.GOOD)
        if titled and first[0] and missable:
            note(f"{table.place(0)}, {shown(first[0])}, is read as a heading, not as a bundle")
    explain(table.place(0), "titles" if titled else "no titles", "--header" if hints.header else "its cells")
    return bool(titled) and hints.header is not False


def of_roles(table: Table, roles: Roles, hints: Hints) -> list[Entry]:
    used = [table.columns[c] for c in roles.used]
    refuse_unusable(chain(*used) if table.separator is None else ())
    if "" in table.columns[roles.values[0]] and not all(filled := list(map(any, zip(*used, strict=True)))):
        leave(*(table.place(r) for r in range(len(table)) if not filled[r]))  # a remark in another column
        table = table.part(np.flatnonzero(filled).tolist())
    keys = [c for c, title in enumerate(table.titles) if c not in roles.values and not words.is_remark(title)]
    table, columns = tables.without_totals(table, keys, roles.values, hints, partial(_may_sum, table, roles))
    bidders = _bidders(table, roles.bidder)

    def loader(part: Table) -> Callable[[Integers, int], Listing]:
        """A column's decimal mark is settled by all its rows, and each bidder's numbers are read apart."""
        make = (_quantities if roles.kind == "counts" else _sets)(part, roles, hints)
        texts = cache(lambda c: part.plain(part.columns[c], part.place, hints.decimal))

        def load(own: Integers, c: int) -> Listing:
            cells = texts(c) if len(own) == len(part) else list(map(texts(c).__getitem__, own.tolist()))
            return make(read_values(cells, lambda n: part.place(int(own[n])), cell_value), own)

        return load

    def alone(fault: str, own: Integers, c: int) -> Listing:
        note(f"the goods are those in this bidder's own rows, since the whole table cannot be read: {fault}")
        return loader(table.part(own.tolist()))(np.arange(len(own)), c)

    try:
        load = loader(table)
    except InputError as error:
        if not hints.one_bidder or len(bidders) == 1 or isinstance(error, Doubt):
            raise
        load = partial(alone, str(error))
    tables.account_for_headings(table, len(table.titles), False)
    found, several = [], len(roles.values) > 1
    for (name, own), c in product(bidders.items(), columns):
        label = f"bidder {shown(words.name_in_title(name))}" if name else table.name(c) * several
        found.append(Entry(partial(load, own, c), label, name or table.titles[c] * several))
    return found


def _may_sum(table: Table, roles: Roles, r: int) -> bool:
    """Whether a row's bundle is blank, a word that is new, or the sum of the others' 0 and 1."""
    key, others = "".join(table.columns[c][r] for c in roles.keys).casefold(), table.columns[roles.keys[0]]
    if key.isalpha() and len(table) > 3 and roles.kind == "bundles":
        rest = map(str.casefold, others[:r] + others[r + 1 :])
        return not any(cell and (key in cell or cell in key) for cell in rest)
    return not key or (len(table) > 4 and roles.kind != "bundles" and tables.is_total([others], r))


def _bidders(table: Table, c: int | None) -> dict[str, Integers]:
    """Each bidder's rows. Numbered bidders go by number, and others in order of appearance."""
    if c is None:
        return {"": np.arange(len(table))}
    column = table.columns[c]
    keys = {cell: cell if words.is_quoted(cell) else folded(normalize("NFKC", cell)) for cell in set(column)}
    if faults := [column.index(cell) for cell in keys if not cell or SHEET_ERROR.fullmatch(cell)]:
        fault = "a spreadsheet's error" if column[min(faults)] else "blank"
        raise InputError(f"{table.place(min(faults))}: the bidder is {fault}")
    rows: dict[str, list[int]] = {}
    for r, cell in enumerate(column):
        rows.setdefault(keys[cell], []).append(r)
    order = sorted(rows, key=lambda key: (len(key), key)) if all(map(str.isdigit, rows)) else list(rows)
    return {column[rows[key][0]]: np.array(rows[key]) for key in order}


def _sets(table: Table, roles: Roles, hints: Hints) -> _Maker:
    if roles.kind == "flags":
        names, held = _meanings(table, roles.keys, hints, words.flag, "0 or 1")
        parts = (bits.astype(mask_type(len(held))) << bit for bit, bits in enumerate(held))
        bundles = Bundles(reduce(np.add, parts), len(held), names)
        note(*["--order is not used, since the file names its bundles"] * bool(hints.order))
    else:
        keys = [table.columns[c] for c in roles.keys]
        masks = words.title_word(table.titles[roles.keys[0]]) in ("mask", "bitmask")
        if masks and not hints.bundles and not any(re.match("0[01]", cell) for cell in keys[0]):
            hints = replace(hints, bundles="mask")
        bundles = read_bundles(list(map("+".join, zip(*keys, strict=True))), table.place, hints)
    goods = {folded(good_text(good, bundles.names)) for good in range(1, bundles.goods + 1)}
    for line, cells in table.above:  # a bundle may have been sorted there, or have no value
        refuse_unusable(filter(None, () if any(table.titles) else cells))
        key, value = (" ".join(cells[c] for c in own if c < len(cells)) for own in (roles.keys, roles.values))
        held_words = set(map(folded, words_of(key.strip("{}"))))
        known = roles.kind != "flags" and (folded(key) in goods or (held_words and held_words <= goods))
        if looks_numeric(value) and (known or re.fullmatch(r"[0-9 ,;+]+|\{.*\}|[^+]+\+.+", key)):
            raise InputError(f"{table.where(line)} holds a bundle and a value, but stands above the header")
        if known and not any(table.titles) and not value and key != str(len(table)):
            raise InputError(f"{table.where(line)}: {BLANK}")
    for c, title in enumerate(table.titles):
        if c not in roles.used and words.title_word(title) in ("quantity", "qty", "units"):
            counts = list(map(quantity, table.columns[c]))
            if counts != sizes_of(bundles.masks).tolist() and set(counts) - {0, 1, None}:
                raise InputError(f"{table.name(c)} would change the bundles: give each type its own column")
    return lambda values, own: bundles.listing(values, hints, own)


def _meanings(
    table: Table, keys: list[int], hints: Hints, meaning: Callable[[str], Any], expected: str
) -> tuple[tuple[str, ...] | None, list[Integers]]:
    """The goods' names, unless they are just numbers, and how many of each good the rows hold."""
    limits.refuse_many_goods(len(keys), hints.most_goods)
    titles = [words.UNITS.sub("", table.titles[c]) if meaning is quantity else table.titles[c] for c in keys]
    names, held = list(map(words.name_in_title, titles)), []
    if twice := [name for name in names if name and names.count(name) > 1]:
        raise InputError(f"two columns are titled {shown(twice[0])}")
    order = hints.names if hints.names and set(hints.names) == set(names) else names
    if numbered := words.is_numbering(numbers := sorted(titles, key=lambda title: (len(title), title))):
        order = numbers
    for c in [keys[names.index(name)] for name in order] if any(titles) else keys:
        column, title = table.columns[c], shown(table.titles[c] or c + 1)
        meanings = {cell: meaning(cell) for cell in set(column)}
        if meaning is quantity and "" in meanings and list(meanings.values()).count(0) > 1:
            raise InputError(f"{table.place(column.index(''))}: the quantity of {title} is blank")
        if faults := [column.index(cell) for cell, count in meanings.items() if count is None or count < 0]:
            cell, place = column[min(faults)], table.place(min(faults))
            cure = "; for quantities, give --bundles counts" if cell.isdigit() and not hints.bundles else ""
            raise InputError(f"{place}: {shown(cell)}, under {title}, is not {expected}{cure}")
        held.append(np.fromiter(map(meanings.__getitem__, column), np.int32 if meaning is quantity else bool))
    return None if numbered or not any(titles) else tuple(order), held


def _quantities(table: Table, roles: Roles, hints: Hints) -> _Maker:
    """A blank is 0, unless the column writes its zeros out. Each bidder has a box of its own."""
    hints.refuse_for("holds a multi-unit valuation", "--transpose")
    names, held = _meanings(table, roles.keys, hints, quantity, "a whole quantity")
    shared = tuple((counts := np.column_stack(held)).max(axis=0).tolist())
    if hints.units and len(hints.units) == len(shared):
        shared = tuple(map(max, shared, hints.units))

    def make(values: Values, own: Integers) -> Listing:
        units = shared if hints.gaps or hints.units else tuple(counts[own].max(axis=0).tolist())
        if units != shared:
            note(f"some bidders' quantities stop short of {quantities_text(shared)}: they want no more")
        return Listing(len(held), names, values, counts[own], units=units)

    return make
