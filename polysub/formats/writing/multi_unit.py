"""Multi-unit valuations, as ``polysub.multi-unit/1`` and as rows of quantities."""

import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, islice, product
from typing import Any

from polysub.formats.reading.multi_unit import FORMAT
from polysub.formats.reading.spreadsheets.layout import role_of
from polysub.formats.reading.spreadsheets.tables import is_quoted
from polysub.valuations.exact import Exact, to_json
from polysub.valuations.multiunit import MultiUnitValuation


def document_of(valuation: MultiUnitValuation) -> dict[str, Any]:
    """The contents of the multi-unit file."""
    table = valuation.values
    names = {"names": valuation.names} if valuation.names else {}
    values = table.numerators.tolist() if table.denominator == 1 else list(map(to_json, table))
    return {"format": FORMAT, "units": valuation.units, **names, "values": values}


def table_rows(
    market: Iterable[MultiUnitValuation], is_safe: Callable[[str], object]
) -> tuple[list[str], Iterator[tuple[Sequence[int | str], Exact]]]:
    """The titles and rows for valuations on one box, with a column of quantities per type.

    Each such title ends in "(units)", without which a box of single units would read back as plain goods.
    Types without names are titled by number.
    """
    valuations = iter(market)
    first = list(islice(valuations, 2))
    units, several = first[0].units, len(first) > 1

    def title(name: str) -> str:
        unchanged = name == unicodedata.normalize("NFC", name.strip())
        plain = is_safe(name) and unchanged and not (is_quoted(name) or role_of(name) or name.isdigit())
        return name if plain else f"'{name}'"

    def rows() -> Iterator[tuple[Sequence[int | str], Exact]]:
        for number, valuation in enumerate(chain(first, valuations), 1):
            bidder, bundles = [number] * several, product(*(range(n + 1) for n in reversed(units)))
            for counts, value in zip(bundles, valuation.values, strict=True):
                yield (*bidder, *reversed(counts)), value

    titles = map(title, first[0].names) if first[0].names else range(1, len(units) + 1)
    return [*["bidder"] * several, *(f"{name} (units)" for name in titles), "value"], rows()
