"""Writing ``polysub.compact/1``."""

from collections.abc import Iterable
from typing import Any

from polysub.formats.reading.layouts.compact import FORMAT
from polysub.valuations.assignments.matrices import Assignment
from polysub.valuations.compact.bids import Bids
from polysub.valuations.compact.laminar import Laminar
from polysub.valuations.compact.speckled import Speckled
from polysub.valuations.exact import Exact, to_json

# Any other buyer can be saved only as a table.
Savable = Assignment | Laminar | Speckled | Bids


def document_of(buyer: Savable) -> dict[str, Any]:
    """The contents of a buyer's file."""
    kind, fields = _fields(buyer)
    names = {"names": buyer.names} if buyer.names else {}
    return {"format": FORMAT, "kind": kind, "goods": buyer.goods, **names, **fields}


def _fields(buyer: Savable) -> tuple[str, dict[str, Any]]:
    if isinstance(buyer, Assignment):
        return "assignment", {"weights": list(map(_row, buyer.weights))}
    if isinstance(buyer, Laminar):
        tables = list(map(_row, buyer.tables))
        return "laminar", {"weights": _row(buyer.weights), "groups": buyer.groups, "tables": tables}
    if isinstance(buyer, Speckled):
        code = {"seed": buyer.seed, "unit": to_json(buyer.unit), "grid": buyer.grid, "residue": buyer.residue}
        return "speckled", {**code, "weights": _row(buyer.weights)}
    return "xor", {"bids": [(bundle, to_json(value)) for bundle, value in buyer.bids]}


def _row(numbers: Iterable[Exact]) -> list[int | str]:
    return [number if type(number) is int else to_json(number) for number in numbers]
