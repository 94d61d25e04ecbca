"""What titles and labels say of a column or a row, and what its numbers give away."""

import re
import unicodedata
from collections.abc import Sequence

from polysub.formats.reading.containers.grid import Row
from polysub.formats.reading.containers.text import folded
from polysub.formats.reading.numbers import looks_numeric
from polysub.formats.reading.options import Hints

# Within a role, an earlier word wins: "value" beside "price" is the value. Files that polysub has written
# quote a good's name if it is one of these, so no word may be added.
ROLES = {
    "value": ("value", "values", "valuation", "v", "utility", "worth", "bid", "price"),
    "bundle": ("bundle", "bundles", "package", "set", "subset", "goods", "items", "mask", "bitmask", "bits"),
    "bidder": ("bidder", "buyer", "agent"),
    "aside": ("id", "index", "row", "#", "size", "note", "notes", "comment", "comments", "unnamed: 0"),
}
_ROLE_OF = {word: role for role, words in ROLES.items() for word in words}
_ID = r"s?(?:[ _.-]*(?:id|no|nr|num|number|name|code|#)\.?)?"
BIDDER = re.compile(rf"(?:bidder|buyer|agent){_ID}", re.I)
_PEOPLE = "name|person|player|participant|firm|company|customer|client|user|team|student|respondent|subject"
PERSON = re.compile(rf"(?:{_PEOPLE}|bieter|teilnehmer|acheteur|postor){_ID}", re.I)
# Titles under which a number more likely describes its row than values a good.
ABOUT = re.compile(r"budget|round|period|session|year|age|capacity|quota|rank")
ID = re.compile(r".+[ _](?:no\.?|nr\.?|number|code|#)")
GOOD = re.compile(rf"(?:good|item|object|lot){_ID}", re.I)
NUMBERING = re.compile(r"id|index|idx|row|#|unnamed: 0|(?:no|nr)\.?|number|.+[ _-]id", re.I)
TOTAL = re.compile(
    r"^(?:(?:grand |sub)?totals?(?: [^\n+,]+)?|sum|summe|gesamt|totale|totaal|suma|all|overall|average|mean"
    r"|avg\.?|median|m(?:in|ax)imum|supply|reserve(?: prices?)?|итого|合计):?$",
    re.I | re.M,
)
# Over columns of 0 and 1, "(units)" is just part of a good's name. So single units have a mark of their own.
MANY_UNITS, SINGLE_UNITS = " (units)", " (0 or 1 units)"
UNITS = re.compile(r"(?<=\S)\s*\((?:0 or 1 )?units\)$", re.I)

_YES = re.compile(r"1(?:[.,]0*)?(?:e[+-]?0+)?|x|true|yes|y|✓", re.I)
_NO = re.compile(r"0(?:[.,]0*)?(?:e[+-]?0+)?|false|no|n|-|", re.I)


def flag(cell: str) -> bool | None:
    """Whether a cell puts its good in the bundle, or None if it says neither."""
    return True if _YES.fullmatch(cell) else False if _NO.fullmatch(cell) else None


def title_word(title: str) -> str:
    """A column's title without its unit or argument: "Value (EUR)" gives "value", and "v(S)" gives "v"."""
    return folded(title).partition("(")[0].partition("[")[0].strip()


def role_of(title: str) -> str | None:
    return None if title[:1] in "0123456789{" else _ROLE_OF.get(title_word(title))


def says(title: str, *patterns: re.Pattern[str]) -> bool:
    word = "" if title[:1] in "0123456789" else title_word(title)
    return bool(word) and any(each.fullmatch(word) for each in patterns)


def is_quoted(title: str) -> bool:
    return len(title) > 2 and title[0] == title[-1] == "'"


def name_in_title(title: str) -> str:
    """A good's name, which single quotes keep exactly as it is."""
    return title[1:-1] if is_quoted(title) else unicodedata.normalize("NFC", title)


def is_remark(title: str) -> bool:
    return title_word(title) in ("note", "notes", "comment", "comments")


def is_header(cells: Sequence[str], hints: Hints) -> int:
    """How surely a row is a header by its words, from 0 to 3. In "price,5" the word is a good's name."""
    asked, filled = set(map(folded, hints.column)), list(filter(None, cells))
    roles = {"value" if asked and folded(cell) in asked else role_of(cell) for cell in filled}
    score = 2 * ("value" in roles) + ("bundle" in roles)
    stands = len(filled) > 1 and (score == 3 or len(filled) > 2 or not looks_numeric(filled[1]))
    return score * (stands and hints.header is not False)


def titled_header(rows: Sequence[Row], hints: Hints) -> int | None:
    """The index of the best header. Of equal ones, the last wins."""
    scores = [(is_header(cells, hints), n, cells) for n, (_, cells) in enumerate(rows)]
    found = [(score, "value" in map(title_word, cells), n) for score, n, cells in scores if score]
    return max(found)[-1] if found else None


def is_numbering(cells: Sequence[str]) -> bool:
    return any(all(cell == str(n) for n, cell in enumerate(cells, first)) for first in (0, 1))


def labels_in(cells: Sequence[str]) -> Sequence[str]:
    """Without a last one that may stand beside totals."""
    return cells[:-1] if cells and (not cells[-1] or TOTAL.match(cells[-1])) else cells


def is_run(cells: Sequence[str], shuffled: bool = False) -> bool:
    """Whether numbers follow each other as labels do, and as values seldom would."""
    cells = labels_in(cells)
    if len(cells) < 2 or not all(cell.isdecimal() and len(cell) < 10 for cell in cells):
        return False
    numbers = list(map(int, cells))
    run = list(range(least := min(numbers), least + len(numbers)))
    if least < 2 or least > 99:
        return run == (sorted(numbers) if shuffled else numbers)
    return numbers == run and len(run) > 2
