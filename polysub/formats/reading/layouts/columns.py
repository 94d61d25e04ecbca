"""The part that each column plays in a table with a row for each bundle."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import islice
from typing import Literal, NamedTuple

from polysub.errors import InputError, shown
from polysub.formats.reading.decision import Doubt, Way, attempt, choose, explain, leave, note, some
from polysub.formats.reading.layouts import titles as words
from polysub.formats.reading.layouts.tables import Table
from polysub.formats.reading.layouts.titles import BIDDER, NUMBERING, PERSON, flag, role_of, says, title_word
from polysub.formats.reading.numbers import looks_numeric
from polysub.formats.reading.options import Hints
from polysub.valuations.exact import exact

# A whole number may have a mark and zeros, or an exponent. But 1.000 could be a thousand.
_COUNT = re.compile(r"[-+]?[0-9]{1,9}(?:[.,]0{0,2}|\.0{4,30})?|[-+]?[0-9](?:\.[0-9]{0,30})?[eE][+]?0*[0-8]")
_QUANTITY = ("quantity", "qty", "units", "count")
_KINDS = {"bundles": "the bundles", "flags": "0 or 1 of a good", "counts": "a quantity", "goods": "a good"}


class Roles(NamedTuple):
    """Indices of columns. The ``keys`` give the bundle, in the way that ``kind`` says."""

    values: list[int]
    keys: list[int]
    kind: Literal["bundles", "flags", "counts", "goods"]
    bidder: int | None

    @property
    def used(self) -> list[int]:
        return [c for c in (*self.values, *self.keys, self.bidder) if c is not None]


def roles_of(table: Table, hints: Hints) -> Roles:
    titles, columns, given = table.titles, table.columns, hints.bidder_column
    asked = [table.index("--column", title) for title in hints.column]
    free = [c for c in range(len(titles)) if c not in asked and any(columns[c])]
    if given is not None:
        bidder = None if given == "none" else table.index("--bidder-column", given)
    elif (bidder := _best_titled("bidder", titles, free)) is None:
        bidder = _untitled_bidder(table, asked, free, hints)
    roles = _roles(table, asked, free, bidder, hints)
    spare = [c for c in free if c not in roles.used]
    counting = [c for c in spare if _numbers_rows(table, c)]
    parts = {"the values": roles.values, _KINDS[roles.kind]: roles.keys, "the rows' numbers": counting}
    for meaning, own in {**parts, "the bidders": [] if bidder is None else [bidder]}.items():
        why = "an option" if own == asked or (given and own == [bidder]) else "its title, place and cells"
        for c in own[:30]:
            explain(table.name(c), meaning, why)
    leave(*map(table.name, unread := [c for c in spare if c not in counting]))
    if roles.kind == "flags" and any(looks_numeric(columns[c][0]) and not role_of(titles[c]) for c in unread):
        note("only columns of 0 and 1 are goods; if the others hold quantities, give --bundles counts")
    # An unquoted 1,500 or 7,5 spills into the next column, unnoticed if that column is not read.
    for c in (c for c in spare if c - 1 in roles.values and table.separator == ","):
        r = next((r for r, cell in enumerate(columns[c]) if cell.isdigit()), None)
        if r is not None and (words.is_remark(titles[c]) or not all(map(looks_numeric, set(columns[c])))):
            joined = shown(f"{columns[c - 1][r]},{columns[c][r]}")
            note(f"{table.place(r)}: {joined} is read as two cells; if it is one number, quote it")
    return roles


def _numbers_rows(table: Table, c: int) -> bool:
    title, cells = table.titles[c], list(filter(None, table.columns[c]))
    counts = says(title, NUMBERING) or (not title and any(table.titles))
    return counts and all(map(str.isdecimal, cells[:-1])) and len(set(cells)) == len(cells)


def _untitled_bidder(table: Table, asked: list[int], free: list[int], hints: Hints) -> int | None:
    """A column that tells the rows apart may hold the bidders, unless the table is whole without it."""
    titles, columns = table.titles, table.columns
    for c in free if len(free) + len(asked) > 2 else ():
        if says(titles[c], BIDDER) and None in map(flag, set(columns[c])):
            return c
    roles = attempt(lambda: _roles(table, asked, free, None, hints)).result
    values, keys, kind, _ = roles if isinstance(roles, Roles) else Roles([], [], "bundles", None)

    def is_suspect(c: int) -> bool:
        title, cells = titles[c], set(columns[c])
        if c in keys:  # polysub writes a good of any such name unquoted, in the order of bit masks
            ours = len(table) == 1 << len(keys) and columns[c] == ["0", "1"] * (len(table) // 2)
            named = says(title, BIDDER, PERSON) and not ours
            held = False not in map(flag, cells) and not words.UNITS.search(title)  # in every bundle
            return c == keys[0] and len(keys) > 1 and kind != "goods" and (named or held)
        if c in values or (title_word(title) != "id" and (role_of(title) or _numbers_rows(table, c))):
            return False
        amounts = (looks_numeric(cell) and (asked or not cell.isdecimal()) for cell in columns[c][:100])
        return says(title, PERSON) or not any(amounts)

    labels = {c: set(words.labels_in(columns[c])) for c in free}
    suspects = [c for c in free if len(labels[c]) > 1 and "" not in labels[c] and is_suspect(c)]
    suspects = suspects if keys or asked else suspects[:1]
    suspects = sorted(suspects, key=lambda c: not says(titles[c], BIDDER, PERSON))[:3]
    if not suspects or (not keys and len(free) > 3 and "value" not in map(role_of, titles)):
        return None
    distinct = keys and len(set(zip(*(columns[c] for c in keys), strict=True))) == len(table)
    if distinct and not hints.gaps and not _numbers_rows(table, keys[0]) and set(keys).isdisjoint(suspects):
        return None
    ways: list[Way[int | None]] = [Way("something else", "--bidder-column none", None)]
    ways += [Way("the bidders", table.option("--bidder-column", c), c) for c in suspects]
    return choose(" or ".join(map(table.name, suspects)), ways, not says(titles[suspects[0]], BIDDER, PERSON))


def _roles(table: Table, asked: list[int], free: list[int], bidder: int | None, hints: Hints) -> Roles:
    titles, columns, bare = table.titles, table.columns, not any(table.titles)
    titled = _best_titled("value", titles, range(0 if asked else len(titles)))
    values = asked or ([c for c in free if c != bidder][-1:] * bare if titled is None else [titled])
    free = [c for c in free if c != bidder and c not in values]
    flags = [c for c in free if (titles[c] or bare) and _holds_flags(columns[c], titles[c])]
    flags = [c for c in flags if len(table) < 3 or not _numbers_rows(table, c)]
    # A column of 0s and 1s is a good even if the good is called "set", unless it is the only one.
    bundle = _best_titled("bundle", titles, [c for c in free if c not in flags or len(flags) == 1])
    if bundle is None and hints.per_good:
        bundle = next((c for c in free if says(titles[c], words.GOOD) and c not in flags), None)
    others = [c for c in free if c in flags or not (role_of(titles[c]) == "aside" or _numbers_rows(table, c))]
    last = values or others[-1:]
    keys = [c for c in others if c not in last]
    numeric = [c for c in keys if looks_numeric(columns[c][0])]
    counted = len(numeric) == 1 and titles[numeric[0]].lower() in _QUANTITY
    if bundle is None and (counted or hints.levels == (len(numeric),)):
        keys = numeric  # the others hold remarks
    rivals = [c for c in free if role_of(titles[c]) == "value" and looks_numeric(columns[c][0])]
    for c in rivals if titled is not None else ():
        weak = title_word(titles[values[0]]) not in words.ROLES["value"][:3]
        if weak and (words.is_run(columns[values[0]], True) or _holds_flags(columns[values[0]], "")):
            options = " or ".join(table.option("--column", each) for each in (values[0], c))
            raise Doubt(f"the values may be in {table.name(values[0])} or {table.name(c)}: give {options}")
    hints = replace(hints, bundles="counts", units=None) if hints.units else hints
    may_count = keys and (bundle is None or hints.bundles == "counts") and not hints.explains_lists
    if may_count and (counts := _quantities(table, keys, flags, bidder, hints)):
        if not asked and re.search(r"(?i)marginal|per unit|unit price|\beach\b", titles[last[0]]):
            cure = f"if it has those of whole quantities, give {table.option('--column', last[0])}"
            raise Doubt(f"{table.name(last[0])} seems to have single units' values: add them up, or {cure}")
        note(*[f"the last column, {shown(titles[last[0]])}, is read as the values"] * (not values))
        return Roles(last, counts, "counts", bidder)
    unflagged = (None in map(flag, set(columns[c])) for c in keys)
    if bundle is None and hints.levels == (len(keys),) != (1,) and any(unflagged):
        return Roles(last, keys, "goods", bidder)
    if bare and (len(keys) == 1 or (len(keys) == 2 and keys[1] not in flags)):
        bundle = keys[-1]
    if bundle is None and not flags:
        found = others[: len(others) == 2 - bool(values)]  # two columns, in any language
        numbering = [c for c in free if hints.explains_lists and says(titles[c], NUMBERING)]
        found += [c for c in free if c in numbering or not (titles[c] or bare)]
        if (bundle := next(iter(found), None)) is None:
            cure = "; if they hold quantities, give --bundles counts" * (titled is not None and bool(keys))
            raise InputError(f"no column holds bundles, or 0 and 1 for a good{cure}")
        if hints.gaps and titles[bundle] and not hints.bundles and all(map(str.isdecimal, columns[bundle])):
            note(f"{table.name(bundle)} is read as bundles; if it counts units, give --bundles counts")
    keys = flags if bundle is None else [bundle]
    if len(values := values or [c for c in others if c not in keys]) != 1 and not asked:
        cure = " ".join(table.option("--column", c) for c in values[:2]) or "--column"
        cure += ", or take all with --transpose" * (bundle == 0 and not hints.transpose)
        raise InputError(f"no column is titled 'value': name one for each bidder, as with {cure}")
    return Roles(values, keys, "flags" if bundle is None else "bundles", bidder)


def _holds_flags(column: Sequence[str], title: str) -> bool:
    """Whether a column is a good's. It may hold a few slips, which are then refused rather than skipped."""
    sample = list(islice(filter(None, column), 1000))
    good = role_of(title) != "aside" and title_word(title) != "bundle"
    return good and 2 * sum(flag(cell) is not None for cell in sample) > len(sample)


def _best_titled(role: str, titles: list[str], among: Sequence[int]) -> int | None:
    for word in words.ROLES[role]:
        if len(found := [c for c in among if title_word(titles[c]) == word]) > 1:
            cure = {"value": "choose with --column", "bidder": "choose with --bidder-column"}.get(role)
            listed = some([shown(titles[c]) for c in found])
            raise InputError(f"the columns {listed} all give the {role}: {cure or 'remove all but one'}")
        if found:
            return found[0]
    return None


def quantity(cell: str) -> int | None:
    number = exact(cell.replace(",", ".")) if _COUNT.fullmatch(cell) else None if cell else 0
    return number if isinstance(number, int) else None


def _quantities(
    table: Table, keys: list[int], flags: list[int], bidder: int | None, hints: Hints
) -> list[int]:
    """Which of the columns ``keys`` hold quantities, if the table is a multi-unit one.

    Unless the titles or the options say that it is, the rows must: some bidder has more of them than a table
    of sets could, and they fill most of their box. So one slip in a column of 0 and 1 stays a slip.
    """
    titles, columns = table.titles, table.columns
    counts = {c: {cell: quantity(cell) for cell in set(columns[c])} for c in keys}
    if hints.bundles:
        return [c for c in keys if hints.bundles == "counts" and (any(counts[c].values()) or c in flags)]
    if (marked := [c for c in keys if words.UNITS.search(titles[c])]) and set(flags) <= set(marked):
        plain = len(flags) == len(marked) and all(set(counts[c].values()) <= {0, 1, None} for c in marked)
        return marked if not plain or all(titles[c].endswith(words.SINGLE_UNITS) for c in marked) else []
    found = [c for c in keys if 2 * sum(count is not None for count in counts[c].values()) > len(counts[c])]
    most = [max(count or 0 for count in counts[c].values()) for c in found]
    if len(keys) == 1:  # one column of numbers lists bundles, unless its title says otherwise
        whole = most > [1] and all(n is not None or words.TOTAL.match(t) for t, n in counts[keys[0]].items())
        return found if whole and titles[keys[0]].lower() in _QUANTITY else []
    if len(found) < 2 or max(most) < 2:
        return []
    rows = zip(*(map(counts[c].__getitem__, columns[c]) for c in found), strict=True)
    owned = set(zip([""] * len(table) if bidder is None else columns[bidder], rows, strict=True))
    listed = max(Counter(owner for owner, row in owned if any(row)).values())
    return found if listed >= 1 << len(found) and 2 * listed > math.prod(n + 1 for n in most) else []
