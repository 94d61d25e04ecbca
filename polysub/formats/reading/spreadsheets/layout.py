"""Finding the table among a sheet's rows: its header, and the part that each column plays."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice
from typing import TypeAlias

from polysub.errors import InputError, shown
from polysub.formats.reading.lists import WHAT_A_LIST_NEEDS
from polysub.formats.reading.numbers import looks_numeric
from polysub.formats.reading.options import Options, note
from polysub.formats.reading.spreadsheets.counts import count_columns
from polysub.formats.reading.text import folded
from polysub.valuations.partial.valuation import infinite_under

# A line's number and its stripped cells, at least one of which is not blank.
Row: TypeAlias = tuple[int, list[str]]

HEADER_ROWS = 100  # how far down the header may stand

_YES = re.compile(r"1(?:[.,]0*)?(?:e[+-]?0+)?|x|true|yes|y|✓", re.IGNORECASE)
_NO = re.compile(r"0(?:[.,]0*)?(?:e[+-]?0+)?|false|no|n|-|", re.IGNORECASE)
# Within a role, an earlier word wins: "value" beside "price" is the value.
_ROLES = {
    "value": ("value", "values", "valuation", "v", "utility", "worth", "bid", "price"),
    "bundle": ("bundle", "bundles", "package", "set", "subset", "goods", "items", "mask", "bitmask", "bits"),
    "bidder": ("bidder", "buyer", "agent"),
    "aside": ("id", "index", "row", "#", "size", "note", "notes", "comment", "comments", "unnamed: 0"),
}
_NUMBERING = ("id", "index", "row", "#", "unnamed: 0")
_ROLE_OF = {word: role for role, words in _ROLES.items() for word in words}


def flag(cell: str) -> bool | None:
    """Whether a cell puts its good in the bundle, or None if it says neither."""
    return True if _YES.fullmatch(cell) else False if _NO.fullmatch(cell) else None


def title_word(title: str) -> str:
    """A column's title without its unit or argument: "Value (EUR)" gives "value", and "v(S)" gives "v"."""
    return re.split(r"[(\[]", folded(title), maxsplit=1)[0].strip()


def role_of(title: str) -> str | None:
    return _ROLE_OF.get(title_word(title))


def names_a_good(title: str) -> bool:
    """Whether a title is that of a column of single goods."""
    return title_word(title).removesuffix("s") in ("good", "item", "object", "lot")


def titled_header(rows: Sequence[Row], options: Options) -> int | None:
    """The index of the row that is a header by its words. Of several, the best and then the last wins."""
    asked = set(map(folded, options.columns))
    scores = []
    for index, (_, cells) in enumerate(rows):
        roles = {"value" if folded(cell) in asked else role_of(cell) for cell in cells}
        score = 2 * ("value" in roles) + ("bundle" in roles)
        # In "price,5" the word is a good's name.
        if score and sum(map(bool, cells)) > 1 and (score == 3 or not _is_pair(cells)):
            scores.append((score, "value" in map(title_word, cells), index))
    return max(scores)[-1] if scores else None


def _is_pair(cells: list[str]) -> bool:
    filled = list(filter(None, cells))
    return len(filled) == 2 and looks_numeric(filled[1])


def find_header(rows: Sequence[Row], options: Options) -> tuple[list[str], int]:
    """The columns' titles, and the index of the first row of data."""
    index = titled_header(rows, options)
    if index is not None:
        return rows[index][1], index + 1
    first = next((n for n, (_, cells) in enumerate(rows) if _is_data(cells)), None)
    if first is None:
        raise InputError(
            "found no table of bundles and values: expected a header such as 'bundle,value'. Otherwise,"
            f" {WHAT_A_LIST_NEEDS}"
        )
    if rows[first][1] == ["", "0"] and rows[first + 1 :] and rows[first + 1][1][0] == "0":
        first += 1  # the header that pandas gives a list
    above = rows[first - 1][1] if first else []
    if sum(map(bool, above)) > 1:
        words = {folded(word) for _, cells in rows[first:] for word in re.findall(r"\w+", cells[0])}
        if not words & set(re.findall(r"\w+", folded(above[0]))) and not above[0].isdigit():
            return above, first
        first -= 1  # not a header, but a row whose value is at fault
    width = max(len(cells) - trailing_blanks(cells) for _, cells in rows[first : first + 2])
    return (["bundle", "value"] if width == 2 else [*map(str, range(1, width)), "value"]), first


def trailing_blanks(cells: list[str]) -> int:
    return next(n for n, cell in enumerate(reversed(cells)) if cell)


def _is_data(cells: list[str]) -> bool:
    last = len(cells) - 1 - trailing_blanks(cells)
    return last > 0 and looks_like_a_value(cells[last])


def looks_like_a_value(cell: str) -> bool:
    return looks_numeric(cell) or infinite_under(cell) is not None


@dataclass(frozen=True)
class Layout:
    """Indices of columns. There is either a ``bundle`` column or a column of ``flags`` for each good.

    Where ``counted``, the columns of ``flags`` hold quantities.
    """

    values: list[int]
    bundle: int | None
    flags: list[int]
    bidder: int | None
    counted: bool = False

    @property
    def used(self) -> list[int]:
        return [n for n in (*self.values, self.bundle, *self.flags, self.bidder) if n is not None]


def find_layout(titles: list[str], columns: Sequence[Sequence[str]], options: Options) -> Layout:
    asked = [_column_titled(name, titles) for name in options.columns]
    free = [n for n, title in enumerate(titles) if title and n not in asked and any(columns[n])]
    bidder = _best_titled("bidder", titles, free)
    values = asked or [n for n in [_best_titled("value", titles, range(len(titles)))] if n is not None]
    free = [n for n in free if n != bidder and n not in values]
    flags = [n for n in free if _holds_flags(columns[n], titles[n])]
    # A column of 0s and 1s is a good even if the good is called "set", unless it is the only one.
    bundle = _best_titled("bundle", titles, [n for n in free if n not in flags or len(flags) == 1])
    others = [n for n in free if role_of(titles[n]) != "aside"]
    if (bundle is None or options.bundles == "counts") and not options.says_what_a_list_holds:
        last = values or others[-1:]
        candidates = {n: titles[n] for n in others if n not in last}
        owners = None if bidder is None else columns[bidder]
        if counts := count_columns(candidates, columns, flags, owners, options):
            if skipped := [titles[n] for n in free if n not in (*counts, *last)]:
                note(f"these columns are not counted as goods: {_listed(skipped)}")
            if not values:
                note(f"the last column, {shown(titles[last[0]])}, is read as the values")
            return Layout(last, None, counts, bidder, counted=True)
    if bundle is None and not flags:
        if len(others) == 2 - bool(values):  # two columns, in any language
            bundle = others[0]
        elif options.additive:
            bundle = next((n for n in others if names_a_good(titles[n])), None)
        elif options.order or options.levels:  # the numbers of a list's rows
            bundle = next((n for n in free if title_word(titles[n]) in _NUMBERING), None)
    if bundle is not None:
        flags = []
    elif not flags:
        raise InputError(
            f"no column holds bundles, or 0 and 1 for a good, among {_listed(titles)}. For columns of"
            f" quantities give --bundles counts, {WHAT_A_LIST_NEEDS}"
        )
    if not values:
        values = [n for n in free if n != bundle and n not in flags and role_of(titles[n]) != "aside"]
        if len(values) != 1:
            raise InputError(
                f"no column is titled 'value' among {_listed(titles)}: name the column of values with"
                " --column, once for each bidder"
            )
    skipped = [t for n, t in enumerate(titles) if t and n not in (*values, *flags, bidder)]
    if flags and skipped:
        numeric = [n for n in others if titles[n] in skipped and looks_numeric(columns[n][0])]
        advice = "; if they hold quantities, give --bundles counts" * bool(numeric)
        advice += f". If each row is a bidder: {WHAT_A_LIST_NEEDS}" * (len(numeric) > len(flags))
        note(f"these columns are not counted as goods: {_listed(skipped)}{advice}")
        if not asked and folded(titles[values[0]]) == "v" and _holds_flags(columns[values[0]], "v"):
            note("the column 'v' is read as the values; if it is a good, name the values with --column")
    # Without filling, a column that tells bidders apart shows up as bundles with two values.
    unknown = [titles[n] for n in free if n != bundle and n not in values and not role_of(titles[n])]
    if options.fill and not flags and not asked and unknown:
        note(f"these columns are ignored: {_listed(unknown)}; a column of bidders needs the title 'bidder'")
    return Layout(values, bundle, flags, bidder)


def _holds_flags(column: Sequence[str], title: str) -> bool:
    """Whether a column is a good's. It may hold a few slips, which are then refused rather than skipped."""
    if role_of(title) == "aside" or title_word(title) == "bundle":
        return False
    sample = list(islice(filter(None, column), 1000))
    return 2 * sum(flag(cell) is not None for cell in sample) > len(sample)


def _best_titled(role: str, titles: list[str], among: Sequence[int]) -> int | None:
    for word in _ROLES[role]:
        found = [n for n in among if title_word(titles[n]) == word]
        if len(found) > 1:
            cure = "choose with --column" if role == "value" else "remove all but one"
            raise InputError(f"the columns {_listed([titles[n] for n in found])} all give the {role}: {cure}")
        if found:
            return found[0]
    return None


def _column_titled(name: str, titles: list[str]) -> int:
    found = [n for n, title in enumerate(titles) if folded(title) == folded(name)]
    if len(found) != 1:
        raise InputError(f"--column {shown(name)} must be exactly one of the titles {_listed(titles)}")
    return found[0]


def _listed(titles: Sequence[str]) -> str:
    return ", ".join(map(shown, filter(None, titles[:30])))
