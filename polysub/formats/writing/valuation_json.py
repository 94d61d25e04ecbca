"""Writing JSON: ``polysub.valuation/1`` for a table, with one valuation a line."""

import json
from collections.abc import Iterable, Sequence
from itertools import chain, repeat
from typing import Any, BinaryIO

from polysub.formats.reading.layouts.trees import FORMAT, MULTI_UNIT_FORMAT
from polysub.formats.writing import compact
from polysub.valuations.compact.assumed import AnyBuyer
from polysub.valuations.exact import to_json
from polysub.valuations.valuation import as_tabulated


def document_of(valuation: AnyBuyer) -> dict[str, Any]:
    """The contents of the file for a valuation of its kind."""
    if isinstance(valuation, compact.Savable):
        return compact.document_of(valuation)
    buyer = as_tabulated(valuation)
    box, table, names = buyer.box, buyer.values, {"names": buyer.names} if buyer.names else {}
    head = (
        {"format": MULTI_UNIT_FORMAT, "units": box.units}
        if box.counted
        else {"format": FORMAT, "goods": box.types}
    )
    values = table.numerators.tolist() if table.denominator == 1 else list(map(to_json, table))
    return {**head, **names, "values": values}


def dumps(valuation: AnyBuyer) -> str:
    """The valuation file, on one line."""
    return json.dumps(document_of(valuation))


def write_json(valuations: Iterable[AnyBuyer], stream: BinaryIO, bidders: Sequence[str | None]) -> None:
    for valuation, name in zip(valuations, chain(bidders, repeat(None)), strict=False):
        stream.write(f"{json.dumps(document_of(valuation) | ({'bidder': name} if name else {}))}\n".encode())
