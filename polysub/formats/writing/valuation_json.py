"""Writing ``polysub.valuation/1``, one valuation a line."""

import json
from collections.abc import Iterable
from typing import Any, BinaryIO

from polysub.formats.reading.valuation_json import (
    FORMAT,
)
from polysub.valuations import Valuation
from polysub.valuations.exact import to_json


def document_of(valuation: Valuation) -> dict[str, Any]:
    """The contents of the valuation file."""
    table = valuation.values
    names = {"names": valuation.names} if valuation.names else {}
    values = table.numerators.tolist() if table.denominator == 1 else list(map(to_json, table))
    return {"format": FORMAT, "goods": valuation.goods, **names, "values": values}


def dumps(valuation: Valuation) -> str:
    """The valuation file, on one line."""
    return json.dumps(document_of(valuation))


def write_json(valuations: Iterable[Valuation], stream: BinaryIO) -> None:
    for valuation in valuations:
        stream.write(f"{dumps(valuation)}\n".encode())
