"""The binary form: a NumPy ``.npz`` archive of integer arrays, which is never unpickled.

``header.npy`` holds the bytes of a JSON object: the format, and each valuation's denominator and names.
``numerators_N.npy`` holds valuation N, from 1: machine integers, or a row of bytes for each big integer
(little-endian, two's complement).

shapiq's archive has ``values``, and ``coalitions``, with a row of truth values for each.
"""

import io
import json
import math
import zipfile
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.lib import format as npy
from numpy.typing import NDArray

from polysub.errors import InputError, shown, whole_number
from polysub.formats.reading.archives import damage_reported, member_bytes, open_archive
from polysub.formats.reading.limits import MAX_FILE_BYTES, MAX_VALUATIONS, refuse_many_goods
from polysub.formats.reading.listing import Entry, Listing, Values, read_values
from polysub.formats.reading.lists import WHAT_A_LIST_NEEDS, list_listing
from polysub.formats.reading.numbers import Scaled, integer_array
from polysub.formats.reading.options import Options, note
from polysub.valuations.partial.orders import mask_type
from polysub.valuations.table import MAX_GOODS, goods_for_length, integer_type, magnitude
from polysub.valuations.valuation import checked_names

FORMAT = "polysub.valuation-arrays/1"
NPY_MAGIC = b"\x93NUMPY"


def read_npz(data: bytes, options: Options) -> list[Entry]:
    """Our archive, or shapiq's; or a user's own ``.npy`` file, or archive of one array."""
    with damage_reported("NumPy file"):
        if data.startswith(NPY_MAGIC):
            return _plain(_array(data), options)
        archive = open_archive(data, MAX_FILE_BYTES)
        members = archive.namelist()
        if "header.npy" in members:
            header = json.loads(_array(member_bytes(archive, "header.npy")).tobytes())
            if header["format"] != FORMAT:
                raise InputError(f"the format is {shown(header['format'])}, and this version reads {FORMAT}")
            entries = enumerate(header["valuations"], 1)
            return [Entry(partial(_stored, archive, number, entry)) for number, entry in entries]
        if {"values.npy", "coalitions.npy"} <= set(members):
            return [Entry(partial(_game, archive, options))]
        if len(members) != 1:
            raise InputError(
                f"the archive is not a {FORMAT} file, nor shapiq's values and coalitions, nor a single array"
            )
        return _plain(_array(member_bytes(archive, members[0])), options)


def _array(data: bytes, kinds: str = "iuf") -> NDArray[Any]:
    """A view of a ``.npy`` file's numbers. ``np.load`` would first allocate any shape that it claims."""
    stream = io.BytesIO(data)
    read_header = npy.read_array_header_1_0 if npy.read_magic(stream)[0] == 1 else npy.read_array_header_2_0
    shape, fortran, kind = read_header(stream)
    if kind.kind not in kinds:
        raise InputError(f"the array holds {kind}, not plain numbers; polysub never unpickles")
    if math.prod(shape) * kind.itemsize != len(data) - stream.tell():
        raise InputError(f"the array's data does not fit its shape {shown(shape)}")
    return np.frombuffer(data, kind, offset=stream.tell()).reshape(shape, order="F" if fortran else "C")


def _place(n: int) -> str:
    return f"values[{n}]"


def _values(array: NDArray[Any], options: Options) -> Values:
    if array.ndim != 1 or not len(array):
        raise InputError(f"the values must be a flat array, not one of shape {array.shape}")
    if len(array) > 1 << MAX_GOODS:
        goods_for_length(len(array))
    if array.dtype.kind == "f":
        return read_values(list(map(str, array)), _place, options)
    return Values(Scaled(array.astype(integer_type(magnitude(array)), copy=False)))


def _plain(array: NDArray[Any], options: Options) -> list[Entry]:
    def load(row: NDArray[Any]) -> Listing:
        return list_listing(_values(row, options), _place, options, "bare list")

    if array.ndim != 2 or not array.size:
        return [Entry(partial(load, array))]
    if not options.says_what_a_list_holds:
        raise InputError(
            f"the values must be a flat array, not one of shape {array.shape}. If each row is a bidder:"
            f" {WHAT_A_LIST_NEEDS}"
        )
    if len(array) > MAX_VALUATIONS:
        raise InputError(f"the array has {len(array):,} rows, and the limit is {MAX_VALUATIONS:,}")
    return [Entry(partial(load, row), f"row {n}") for n, row in enumerate(array, 1)]


def _game(archive: zipfile.ZipFile, options: Options) -> Listing:
    """shapiq stores raw values, and subtracts its ``normalization_value`` from each that it returns."""
    with damage_reported("NumPy file"):
        wanted = {
            f"{name}.npy": name for name in ("values", "coalitions", "n_players", "normalization_value")
        }
        arrays = {
            wanted[m]: _array(member_bytes(archive, m), "biuf") for m in archive.namelist() if m in wanted
        }
    coalitions = arrays["coalitions"]
    if arrays["values"].dtype == bool:
        raise InputError("the values are truth values, not numbers")
    values = _values(arrays["values"], options)
    if coalitions.ndim != 2 or len(coalitions) != len(values) or not coalitions.size:
        raise InputError(
            f"there are {len(values):,} values, but the coalitions have shape {coalitions.shape}"
        )
    goods = coalitions.shape[1]
    refuse_many_goods(goods, options.most_goods)
    if "n_players" in arrays and arrays["n_players"].ravel().tolist() != [goods]:
        raise InputError(
            f"n_players is {shown(arrays['n_players'].tolist())}, but the coalitions have {goods}"
        )
    masks = np.zeros(len(values), dtype=mask_type(goods))
    for bit, column in enumerate(coalitions.T):
        if (strays := (column != 0) & (column != 1)).any():
            raise InputError(f"coalitions[{np.argmax(strays)}] holds something other than 0 and 1")
        masks |= (column == 1).astype(masks.dtype) << bit
    offset, empty = arrays.get("normalization_value", np.zeros(0)).ravel(), np.flatnonzero(masks == 0)
    if (
        len(offset) == len(empty) == 1
        and 0 != offset[0] == arrays["values"][empty[0]]
        and not values.infeasible
    ):
        note(f"the file's normalization_value, {values.text(int(empty[0]))}, is subtracted from every value")
        numerators = values.numbers.numerators
        numerators = numerators.astype(integer_type(2 * magnitude(numerators)))
        values = Values(replace(values.numbers, numerators=numerators - numerators[empty[0]]))
    return Listing(goods, None, values, _place, masks, "bundles")


def _stored(archive: zipfile.ZipFile, number: int, entry: dict[str, Any]) -> Listing:
    with damage_reported("NumPy file"):
        array = _array(member_bytes(archive, f"numerators_{number}.npy"))
        goods, denominator, names = goods_for_length(len(array)), entry["denominator"], entry["names"]
    if array.ndim == 2 and array.dtype == np.uint8:
        array = integer_array([int.from_bytes(row.tobytes(), "little", signed=True) for row in array])
    elif array.ndim != 1 or array.dtype.kind != "i":
        raise InputError(f"the numerators must be signed integers, not {array.dtype} of shape {array.shape}")
    values = Values(Scaled(array, whole_number(denominator, "the denominator", 1)))
    return Listing(goods, checked_names(names, goods), values, _place, None, "masks")
