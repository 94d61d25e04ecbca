"""Writing the NumPy archive that ``reading.layouts.arrays`` describes."""

import json
import zipfile
from collections.abc import Iterable, Sequence
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from polysub.formats.reading.layouts.arrays import FORMAT
from polysub.valuations import Valuation
from polysub.valuations.table import Table


def write_npz(valuations: Iterable[Valuation], stream: BinaryIO, bidders: Sequence[str | None]) -> None:
    entries: list[dict[str, Any]] = []
    with zipfile.ZipFile(stream, "w") as archive:
        for number, valuation in enumerate(valuations, 1):
            _store(archive, f"numerators_{number}", _packed(valuation.values))
            entries.append({"denominator": valuation.values.denominator, "names": valuation.names})
        for entry, name in zip(entries, bidders, strict=False):
            entry |= {"bidder": name} if name else {}
        header = json.dumps({"format": FORMAT, "valuations": entries}).encode()
        _store(archive, "header", np.frombuffer(header, dtype=np.uint8))


def _packed(table: Table) -> NDArray[Any]:
    if table.numerators.dtype != object:
        return table.numerators.astype(table.numerators.dtype.newbyteorder("<"), copy=False)
    width = table.bound.bit_length() // 8 + 1
    data = b"".join(number.to_bytes(width, "little", signed=True) for number in table.numerators)
    return np.frombuffer(data, dtype=np.uint8).reshape(-1, width)


def _store(archive: zipfile.ZipFile, name: str, array: NDArray[Any]) -> None:
    with archive.open(zipfile.ZipInfo(f"{name}.npy"), "w") as member:  # a bare ZipInfo has a fixed date
        np.save(member, array, allow_pickle=False)
