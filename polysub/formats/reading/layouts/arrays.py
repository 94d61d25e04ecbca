"""NumPy's files: polysub's archive, shapiq's, or a single array.

In ours, ``header`` holds the bytes of a JSON object: the format, and each valuation's denominator and names.
``numerators_N`` holds valuation N, from 1: machine integers, or a row of bytes for each big integer
(little-endian, two's complement). shapiq's has ``values``, and a row of ``coalitions`` for each.
"""

import json
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from polysub.errors import InputError, shown, whole_number
from polysub.formats.reading.containers.archives import Arrays, damage_reported
from polysub.formats.reading.decision import explain, leave
from polysub.formats.reading.layouts.foreign import game
from polysub.formats.reading.layouts.lists import list_listing, what_fits
from polysub.formats.reading.limits import MAX_VALUATIONS, refuse_many_goods
from polysub.formats.reading.listing import Entry, Listing
from polysub.formats.reading.numbers import Scaled, Values, integer_array, read_values
from polysub.formats.reading.options import Hints
from polysub.valuations.partial.orders import mask_type
from polysub.valuations.table import MAX_GOODS, goods_for_length, integer_type, magnitude
from polysub.valuations.valuation import checked_names

FORMAT = "polysub.valuation-arrays/1"
_GAME = ("values", "coalitions", "n_players", "normalization_value")
_PLACE = "values[{}]".format


def entries(arrays: Arrays, hints: Hints) -> list[Entry]:
    if "header" in arrays.names:
        hints.refuse_for("states that its values go by bit mask", "--sparse")
        explain("the arrays", "a valuation each, by bit mask", "the format")
        with damage_reported("NumPy file"):
            header = json.loads(arrays.get("header").tobytes())
            if header["format"] != FORMAT:
                raise InputError(f"the format is {shown(header['format'])}, and this version reads {FORMAT}")
            stored = [(n, e, str(e.get("bidder", ""))) for n, e in enumerate(header["valuations"], 1)]
        return [Entry(partial(_stored, arrays, n, entry), "", name) for n, entry, name in stored]
    if set(_GAME[:2]) <= arrays.names.keys():
        leave(*(f"array {shown(name)}" for name in arrays.names if name not in _GAME))
        return [Entry(partial(_game, arrays, hints))]
    if len(arrays.names) != 1:
        raise InputError(f"the archive is no {FORMAT} file, nor shapiq's game, nor one array")
    hints.refuse_for("holds an array", *hints.OF_SETS, "--transpose")
    array = arrays.get(*arrays.names).T if hints.transpose else arrays.get(*arrays.names)
    if array.ndim != 2 or not array.size:
        return [Entry(partial(_list, array, hints))]
    if not hints.explains_lists:
        raise InputError(f"the array has {len(array):,} rows, with a list each{what_fits(array.shape[1])}")
    if len(array) > MAX_VALUATIONS:
        raise InputError(f"the array has {len(array):,} rows, and the limit is {MAX_VALUATIONS:,}")
    return [Entry(partial(_list, row, hints), f"row {n}") for n, row in enumerate(array, 1)]


def _list(array: NDArray[Any], hints: Hints) -> Listing:
    return list_listing(_values(array), hints)


def _values(array: NDArray[Any]) -> Values:
    if array.ndim != 1 or not len(array):
        raise InputError(f"the values must be a flat array, not one of shape {array.shape}")
    if len(array) > 1 << MAX_GOODS:
        goods_for_length(len(array))
    if array.dtype.kind == "f":
        return read_values(list(map(str, array)), _PLACE)
    return Values(Scaled(array.astype(integer_type(magnitude(array)), copy=False)), _PLACE)


def _game(arrays: Arrays, hints: Hints) -> Listing:
    values, coalitions = _values(raw := arrays.get("values")), arrays.get("coalitions", "biuf")
    if coalitions.ndim != 2 or len(coalitions) != len(values) or not coalitions.size:
        raise InputError(f"there are {len(values):,} values, but coalitions of shape {coalitions.shape}")
    refuse_many_goods(goods := coalitions.shape[1], hints.most_goods)
    if "n_players" in arrays.names and (players := arrays.get("n_players").ravel().tolist()) != [goods]:
        raise InputError(f"n_players is {shown(players)}, but the coalitions have {goods}")
    masks = np.zeros(len(values), dtype=mask_type(goods))
    for bit, column in enumerate(coalitions.T):
        if (strays := (column != 0) & (column != 1)).any():
            raise InputError(f"coalitions[{np.argmax(strays)}] holds something other than 0 and 1")
        masks |= (column == 1).astype(masks.dtype) << bit
    offset = arrays.get(_GAME[3]).ravel() if _GAME[3] in arrays.names else np.zeros(1)
    # The values may be narrower floats than the offset, with a shorter decimal form for the same number.
    same = [value for value in raw[masks == 0][:1] if len(offset) == 1 and value == offset[0]]
    return game(goods, masks, values, " ".join(map(str, same or offset[:2])), hints)


def _stored(arrays: Arrays, number: int, entry: dict[str, Any]) -> Listing:
    with damage_reported("NumPy file"):
        array = arrays.get(f"numerators_{number}")
        goods, denominator, names = goods_for_length(len(array)), entry["denominator"], entry["names"]
    if array.ndim == 2 and array.dtype == np.uint8:
        array = integer_array([int.from_bytes(row.tobytes(), "little", signed=True) for row in array])
    elif array.ndim != 1 or array.dtype.kind != "i":
        raise InputError(f"the numerators must be signed integers, not {array.dtype} of shape {array.shape}")
    values = Values(Scaled(array, whole_number(denominator, "the denominator", 1)), _PLACE)
    return Listing(goods, checked_names(names, goods), values)
