"""Valuations as rows of cells: what the writers of CSV, TSV and xlsx share."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, islice, product
from typing import TypeAlias

from polysub.errors import InputError
from polysub.formats.reading.containers.text import folded
from polysub.formats.reading.layouts import titles as words
from polysub.valuations.bundles import bundle_text
from polysub.valuations.buyer import Tabulated
from polysub.valuations.exact import Exact

# The cells that say whose bundle it is and which, and then its value.
OutputRow: TypeAlias = tuple[Sequence[int | str], Exact]


_LONGEST_CELL = 32_000  # a spreadsheet's cell holds 32,767 characters


def table_rows(
    market: Iterable[Tabulated],
    is_safe: Callable[[str], object],
    bidders: Sequence[str | None],
) -> tuple[list[str], Iterator[OutputRow]]:
    """The titles and rows for valuations of the same goods.

    Named goods get a column each, which keeps their order and lets a name hold any character. A name goes
    in single quotes unless ``is_safe`` in the file's format and sure to be read back as it is.
    The titles of quantities end in a mark, without which single units would read back as plain goods.
    """
    valuations = iter(market)
    first = list(islice(valuations, 2))
    if first[0].box.counted:  # the mark depends on every bidder's box
        first += valuations
    names, several = first[0].names, len(first) > 1 or bool(bidders)
    if max(map(len, [*(names or [""]), *filter(None, bidders)])) > _LONGEST_CELL:
        raise InputError("a name is too long for a spreadsheet's cell")
    titles = [name if is_safe(name) and _reads_back(name) else f"'{name}'" for name in names or ()]
    if boxes := [valuation.box.units for valuation in first if valuation.box.counted]:
        mark = words.MANY_UNITS if max(map(max, boxes)) > 1 else words.SINGLE_UNITS
        titles = [f"{title}{mark}" for title in titles or range(1, len(boxes[0]) + 1)]

    def rows() -> Iterator[OutputRow]:
        for n, valuation in enumerate(chain(first, valuations)):
            bidder = [cells[n] if bidders else n + 1] * several
            if units := boxes[n] if boxes else (1,) * len(titles):
                bundles = product(*(range(most + 1) for most in reversed(units)))
                for counts, value in zip(bundles, valuation.values, strict=True):
                    yield (*bidder, *reversed(counts)), value
            else:
                for bundle, value in enumerate(valuation.values):
                    yield (*bidder, bundle_text(bundle)), value

    cells = _bidder_cells(bidders, is_safe)
    return [*["bidder"] * several, *(titles or ["bundle"]), "value"], rows()


def _reads_back(name: str) -> bool:
    unchanged = name == unicodedata.normalize("NFC", name.strip())
    return unchanged and not (
        words.is_quoted(name) or words.role_of(name) or name.isdigit() or words.UNITS.search(name)
    )


def _bidder_cells(bidders: Sequence[str | None], is_safe: Callable[[str], object]) -> list[int | str]:
    """A nameless bidder has its number. Rows with one name are one bidder's, so a repeat gets a number."""
    numbers = [int(name) for name in bidders if name and re.fullmatch("[1-9][0-9]{0,14}", name)]
    if len(numbers) == len(bidders) and numbers == sorted(set(numbers)) and numbers[:1] > [len(numbers)]:
        return list(numbers)
    uses = Counter(folded(name) for name in bidders if name)
    cells: dict[int | str, None] = {}
    for number, name in enumerate(bidders, 1):
        text = re.sub("[\\x00-\\x1f\\ud800-\\udfff]", " ", name or "")
        plain = is_safe(text) and _reads_back(text) and not words.TOTAL.match(text) and text[:1].isalpha()
        cell = number if name is None else text if plain and uses[folded(name)] == 1 else f"'{text}'"
        while cell in cells:
            cell = f"{str(cell)[:-1]} ({number})'"
        cells[cell] = None
    return list(cells)
