"""The binary form: a NumPy ``.npz`` archive of integer arrays, which is never unpickled.

``header.npy`` holds the bytes of a JSON object: the format, and each valuation's denominator and names.
``numerators_N.npy`` holds valuation N, from 1: machine integers, or a row of bytes for each big integer
(little-endian, two's complement).
"""

import io
import json
import math
from typing import Any

import numpy as np
from numpy.lib import format as npy
from numpy.typing import NDArray

from polysub.errors import InputError, shown, whole_number
from polysub.formats.reading.archives import damage_reported, member_bytes, open_archive
from polysub.formats.reading.limits import MAX_FILE_BYTES
from polysub.formats.reading.listing import Listing
from polysub.formats.reading.numbers import Scaled, integer_array, scaled
from polysub.valuations.table import goods_for_length, integer_type, magnitude
from polysub.valuations.valuation import checked_names

FORMAT = "polysub.valuation-arrays/1"
NPY_MAGIC = b"\x93NUMPY"


def read_npz(data: bytes) -> list[Listing]:
    """Our archive; or a user's own ``.npy`` file, or archive of one array, of 2^K numbers."""
    with damage_reported("NumPy file"):
        if data.startswith(NPY_MAGIC):
            return [_plain(_array(data))]
        archive = open_archive(data, MAX_FILE_BYTES)
        members = archive.namelist()
        if "header.npy" not in members:
            if len(members) != 1:
                raise InputError(f"the archive is not a {FORMAT} file, nor a single array of values")
            return [_plain(_array(member_bytes(archive, members[0])))]
        header = json.loads(_array(member_bytes(archive, "header.npy")).tobytes())
        if header["format"] != FORMAT:
            raise InputError(f"the format is {shown(header['format'])}, and this version reads {FORMAT}")
        return [
            _stored(_array(member_bytes(archive, f"numerators_{number}.npy")), entry)
            for number, entry in enumerate(header["valuations"], 1)
        ]


def _array(data: bytes) -> NDArray[Any]:
    """A view of a ``.npy`` file's numbers. ``np.load`` would first allocate any shape that it claims."""
    stream = io.BytesIO(data)
    read_header = npy.read_array_header_1_0 if npy.read_magic(stream)[0] == 1 else npy.read_array_header_2_0
    shape, fortran, kind = read_header(stream)
    if kind.kind not in "iuf":
        raise InputError(f"the array holds {kind}, not plain numbers; polysub never unpickles")
    if math.prod(shape) * kind.itemsize != len(data) - stream.tell():
        raise InputError(f"the array's data does not fit its shape {shown(shape)}")
    return np.frombuffer(data, kind, offset=stream.tell()).reshape(shape, order="F" if fortran else "C")


def _place(n: int) -> str:
    return f"values[{n}]"


def _plain(array: NDArray[Any]) -> Listing:
    if array.ndim != 1:
        raise InputError(f"the values must be a flat array, not one of shape {array.shape}")
    goods = goods_for_length(len(array))
    if array.dtype.kind == "f":
        return Listing(goods, None, scaled(list(map(str, array)), _place), _place)
    return Listing(goods, None, Scaled(array.astype(integer_type(magnitude(array)), copy=False)), _place)


def _stored(array: NDArray[Any], entry: dict[str, Any]) -> Listing:
    goods = goods_for_length(len(array))
    if array.ndim == 2 and array.dtype == np.uint8:
        array = integer_array([int.from_bytes(row.tobytes(), "little", signed=True) for row in array])
    elif array.ndim != 1 or array.dtype.kind != "i":
        raise InputError(f"the numerators must be signed integers, not {array.dtype} of shape {array.shape}")
    values = Scaled(array, whole_number(entry["denominator"], "the denominator", 1))
    return Listing(goods, checked_names(entry["names"], goods), values, _place)
