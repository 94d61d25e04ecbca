"""Valuations as rows of cells: what the writers of CSV, TSV and xlsx share."""

import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, islice, product
from typing import TypeAlias

from polysub.errors import InputError
from polysub.formats.reading.spreadsheets.cells import is_quoted
from polysub.formats.reading.spreadsheets.counts import MANY_UNITS, SINGLE_UNITS, UNITS
from polysub.formats.reading.spreadsheets.layout import role_of
from polysub.valuations import Valuation
from polysub.valuations.bundles import bundle_text
from polysub.valuations.exact import Exact
from polysub.valuations.multiunit import MultiUnitValuation

# The cells that say whose bundle it is and which, and then its value.
OutputRow: TypeAlias = tuple[Sequence[int | str], Exact]


_LONGEST_CELL = 32_000  # a spreadsheet's cell holds 32,767 characters


def table_rows(
    market: Iterable[Valuation | MultiUnitValuation], is_safe: Callable[[str], object]
) -> tuple[list[str], Iterator[OutputRow]]:
    """The titles and rows for valuations of the same goods.

    Named goods get a column each, which keeps their order and lets a name hold any character. A name goes
    in single quotes unless ``is_safe`` in the file's format and sure to be read back as it is.
    The titles of quantities end in a mark, without which single units would read back as plain goods.
    """
    valuations = iter(market)
    first = list(islice(valuations, 2))
    names, several = first[0].names, len(first) > 1
    if names and max(map(len, names)) > _LONGEST_CELL:
        raise InputError("a good's name is too long for a spreadsheet's cell")
    titles = [name if is_safe(name) and _reads_back(name) else f"'{name}'" for name in names or ()]
    units = (1,) * len(titles)
    if isinstance(first[0], MultiUnitValuation):
        units = first[0].units
        mark = MANY_UNITS if max(units) > 1 else SINGLE_UNITS
        titles = [f"{title}{mark}" for title in titles or range(1, len(units) + 1)]

    def rows() -> Iterator[OutputRow]:
        for number, valuation in enumerate(chain(first, valuations), 1):
            bidder = [number] * several
            if units:
                bundles = product(*(range(most + 1) for most in reversed(units)))
                for counts, value in zip(bundles, valuation.values, strict=True):
                    yield (*bidder, *reversed(counts)), value
            else:
                for bundle, value in enumerate(valuation.values):
                    yield (*bidder, bundle_text(bundle)), value

    return [*["bidder"] * several, *(titles or ["bundle"]), "value"], rows()


def _reads_back(name: str) -> bool:
    unchanged = name == unicodedata.normalize("NFC", name.strip())
    return unchanged and not (is_quoted(name) or role_of(name) or name.isdigit() or UNITS.search(name))
