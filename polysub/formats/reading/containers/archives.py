"""Zip archives, which may be damaged or too large, and NumPy's arrays, which are never unpickled."""

import io
import math
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from numpy.lib import format as npy
from numpy.typing import NDArray

from polysub.errors import InputError, shown
from polysub.formats.reading.limits import MAX_FILE_BYTES

NPY_MAGIC = b"\x93NUMPY"


@contextmanager
def damage_reported(what: str) -> Iterator[None]:
    """Wrap calls into another library's parser, which raises all kinds of exception on a damaged file."""
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception as error:
        raise InputError(f"not a readable {what}: {str(error)[:120] or type(error).__name__}") from None


def open_archive(data: bytes, limit: int) -> zipfile.ZipFile:
    """The archive, unless it unpacks to over ``limit`` bytes. No member yields more than it declares."""
    with damage_reported("zip archive"):
        archive = zipfile.ZipFile(io.BytesIO(data))
    if (size := sum(member.file_size for member in archive.infolist())) > limit:
        raise InputError(f"the file unpacks to {size >> 20:,} MiB, and the limit is {limit >> 20:,} MiB")
    # zipfile unpacks the other methods without a bound, before it looks at the declared size.
    if any(member.compress_type > zipfile.ZIP_DEFLATED for member in archive.infolist()):
        raise InputError("the archive is compressed by a method other than deflate")
    return archive


class Arrays:
    """The arrays of an ``.npz`` archive, or the one of an ``.npy`` file. Each is read when asked for."""

    def __init__(self, data: bytes) -> None:
        self._data = data
        self._archive = None if data.startswith(NPY_MAGIC) else open_archive(data, MAX_FILE_BYTES)
        members = self._archive.namelist() if self._archive else [""]
        self.names = {member.removesuffix(".npy"): member for member in members}

    def get(self, name: str, kinds: str = "iuf") -> NDArray[Any]:
        """A view of an array's numbers. ``np.load`` would first allocate any shape that it claims."""
        with damage_reported("NumPy file"):
            data = self._data
            if self._archive:
                with self._archive.open(self.names[name]) as member:
                    data = member.read(self._archive.getinfo(self.names[name]).file_size + 1)
            first = npy.read_magic(stream := io.BytesIO(data))[0] == 1
            shape, fortran, kind = (npy.read_array_header_1_0 if first else npy.read_array_header_2_0)(stream)
            if kind.kind not in kinds:
                raise InputError(f"the array holds {kind}, not plain numbers; polysub never unpickles")
            if math.prod(shape) * kind.itemsize != len(data) - stream.tell():
                raise InputError(f"the array's data does not fit its shape {shown(shape)}")
            return np.ndarray(shape, kind, data, stream.tell(), order="F" if fortran else "C")
