"""Orbits packed as fixed-width records, the same in memory, in shards and on disk.

A record is the canonical signature (four digits a byte, the first in the highest bits, padded with zeros),
the dimension (one byte) and the orbit's size (two bytes, the high one first). Sorting records as bytes
therefore sorts them by signature.
"""

from collections.abc import Iterator, Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from polysub.geometry.polyhedra.symmetry import Digits

Records: TypeAlias = NDArray[np.uint8]

_SHIFTS = np.array([6, 4, 2, 0], np.uint8)
_CHUNK = 1 << 16


def width(length: int) -> int:
    """The bytes in a record, for signatures of ``length`` digits."""
    return (length + 3) // 4 + 3


def pack(
    digits: Digits, dimensions: Sequence[int] | NDArray[np.int64], sizes: Sequence[int] | NDArray[np.int64]
) -> Records:
    """Records from the rows of ``digits``, with a dimension and an orbit size each."""
    records = np.zeros((len(digits), width(digits.shape[1])), np.uint8)
    for offset, shift in enumerate(_SHIFTS):
        part = digits[:, offset::4]
        records[:, : part.shape[1]] |= part << shift
    records[:, -3] = dimensions
    records[:, -2], records[:, -1] = np.divmod(sizes, 256)
    return records


def digits_of(records: Records, length: int) -> Digits:
    """The signatures in records, a row each."""
    spread = records[:, :-3, None] >> _SHIFTS & np.uint8(3)
    return np.ascontiguousarray(spread.reshape(len(records), 4 * spread.shape[1])[:, :length], np.uint8)


def dimensions_of(records: Records) -> NDArray[np.int64]:
    """The dimension in each record."""
    return records[:, -3].astype(np.int64)


def sizes_of(records: Records) -> NDArray[np.int64]:
    """The orbit size in each record."""
    return records[:, -2].astype(np.int64) * 256 + records[:, -1]


def as_keys(records: Records) -> NDArray[np.bytes_]:
    """A view with one sortable item per record."""
    return records.view(f"S{records.shape[1]}").reshape(-1)


def merge(parts: Sequence[Records]) -> Records:
    """The distinct records in ``parts``, sorted."""
    records = np.concatenate(parts)
    keys = as_keys(records)
    keys.sort()
    first = np.ones(len(records), bool)
    first[1:] = keys[1:] != keys[:-1]
    return records[first]


def chunks(records: Records) -> Iterator[Records]:
    """Slices small enough to unpack, so that a list on disk is never read whole."""
    return (records[start : start + _CHUNK] for start in range(0, len(records), _CHUNK))
