"""Orbits packed as fixed-width records, the same in memory, in shards and on disk.

A record is the canonical signature (four digits a byte, the first in the highest bits, padded with zeros),
the dimension (one byte) and the orbit's size (two bytes, the high one first, or three if the group has 2^16
elements or more). Sorting records as bytes therefore sorts them by signature.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from polysub.geometry.systems import symmetry
from polysub.geometry.systems.symmetry import Digits
from polysub.geometry.systems.system import System

Records: TypeAlias = NDArray[np.uint8]
_Numbers: TypeAlias = Sequence[int] | NDArray[np.int64]

_SHIFTS = np.array([6, 4, 2, 0], np.uint8)
_CHUNK = 1 << 16


class Layout(NamedTuple):
    """The records of one system, whose signatures have ``length`` digits."""

    length: int
    size_bytes: int

    @property
    def width(self) -> int:
        """The bytes in a record."""
        return (self.length + 3) // 4 + 1 + self.size_bytes

    def pack(self, digits: Digits, dimensions: _Numbers, sizes: _Numbers) -> Records:
        """Records from the rows of ``digits``, with a dimension and an orbit size each."""
        records = np.zeros((len(digits), self.width), np.uint8)
        for offset, shift in enumerate(_SHIFTS):
            part = digits[:, offset::4]
            records[:, : part.shape[1]] |= part << shift
        records[:, -1 - self.size_bytes] = dimensions
        records[:, -self.size_bytes :] = np.asarray(sizes, np.int64)[:, None] // self._places % 256
        return records

    def digits(self, records: Records) -> Digits:
        """The signatures in records, a row each."""
        spread = records[:, : -1 - self.size_bytes, None] >> _SHIFTS & np.uint8(3)
        rows = spread.reshape(len(records), 4 * spread.shape[1])
        return np.ascontiguousarray(rows[:, : self.length], np.uint8)

    def dimensions(self, records: Records) -> NDArray[np.int64]:
        """The dimension in each record."""
        return records[:, -1 - self.size_bytes].astype(np.int64)

    def sizes(self, records: Records) -> NDArray[np.int64]:
        """The orbit size in each record."""
        return records[:, -self.size_bytes :].astype(np.int64) @ self._places

    @property
    def _places(self) -> NDArray[np.int64]:
        return 256 ** np.arange(self.size_bytes - 1, -1, -1, dtype=np.int64)


@lru_cache(maxsize=64)
def layout(system: System) -> Layout:
    """How a system's orbits are packed."""
    return Layout(len(system.relations), 2 if len(symmetry.group(system)) < 1 << 16 else 3)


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
