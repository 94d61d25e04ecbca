"""The JSON of the Spectrum Auction Test Suite (SATS).

One bidder is a list of bids, and a market is a list of objects with ``bidder`` and ``bids``. An XOR bid has
``licenses``, numbered from 0, and a ``value``. An XOR-Q bid has ``quantities`` instead, each of a ``generic
definition``. The file does not say how many goods there are, so its bidders share all that any of them names.
"""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, TypeAlias

import numpy as np

from polysub.errors import InputError, shown, whole_number
from polysub.formats.reading.containers.grid import cell_of
from polysub.formats.reading.containers.text import folded
from polysub.formats.reading.containers.trees import Object, keys_of
from polysub.formats.reading.decision import explain, leave, note
from polysub.formats.reading.layouts.compact import whole
from polysub.formats.reading.layouts.lists import bids_listing, refuse_many_goods_in_bids
from polysub.formats.reading.layouts.spellings import FROM_ZERO, natural_order
from polysub.formats.reading.limits import refuse_many_goods
from polysub.formats.reading.listing import Entry, Listing, failing
from polysub.formats.reading.numbers import read_values
from polysub.formats.reading.options import Hints

_KEYS = {"bidder", "bids", "licenses", "quantities", "value"}
_Type: TypeAlias = tuple[tuple[str, str], ...]  # the keys and values of a generic definition
_Maker: TypeAlias = Callable[[list[Any], list[Any]], Listing]  # from one bidder's bundles and prices


def is_sats(item: Any) -> bool:
    """Whether an item is a bid or a bidder. Goods may have any name, but their values are never lists."""
    if not isinstance(item, Object) or keys_of(item) & {"values", "format"}:
        return False
    lists = {key for key, v in item.fields(("licenses", "quantities", "bids")).items() if type(v) is list}
    return bool(lists) and ("bidder" if "bids" in lists else "value") in keys_of(item)


def entries(items: list[Any], hints: Hints) -> list[Entry]:
    hints.refuse_for("holds bids")
    explain("each list of bids", "one bidder's XOR bids", "the format is SATS's")
    market = "bids" in keys_of(items[0])
    objects = (item.fields() if isinstance(item, Object) else {} for item in items)
    bidders = list(objects) if market else [{"bids": items}]
    bids = [bid for own in bidders if isinstance(own.get("bids"), list) for bid in own["bids"]]
    keys = {key for item in (*items, *bids) for key in keys_of(item)} - _KEYS
    leave(*(f"key {shown(key)}" for key in sorted(keys)))
    counted = bool(bids) and "quantities" in keys_of(bids[0])
    parsed = [_parsed(own.get("bids"), _quantities if counted else _licences) for own in bidders]
    bundles, faults = [b for own, _, _ in parsed for b in own], [fault for *_, fault in parsed if fault]
    if not any(bundles) and (counted or not hints.goods):
        raise faults[0] if faults else InputError("no bid holds a licence or a quantity")
    make = (_in_a_box if counted else _on_goods)(bundles, hints)
    loads = [failing(fault).load if fault else partial(make, own, prices) for own, prices, fault in parsed]
    names = [cell_of(own.get("bidder")) for own in bidders]
    return [Entry(load, f"bidder {n + 1}" * market, names[n]) for n, load in enumerate(loads)]


def _parsed(bids: Any, bundle_of: Callable[[Any], Any]) -> tuple[list[Any], list[Any], InputError | None]:
    """The bundles and the prices of one bidder's sound bids, and its first fault."""
    if not isinstance(bids, list):
        return [], [], InputError('expected a list under "bids"')
    bundles, prices, fault = [], [], None
    for n, bid in enumerate(bids):
        try:
            bundles.append(bundle_of(bid))
            prices.append(_field(bid, "value"))
            if not fault and bid.fields(("bidder",)) != bids[0].fields(("bidder",)):
                raise InputError('it is of another bidder: give each bidder a list of its own, under "bids"')
        except InputError as error:
            fault = fault or InputError(f"{_place(n)}: {error}")
    return bundles, prices, fault


def _on_goods(bundles: list[list[int]], hints: Hints) -> _Maker:
    needed = 1 + max((max(bundle, default=-1) for bundle in bundles), default=-1)
    refuse_many_goods_in_bids(goods := hints.goods or needed)
    if needed > goods:
        raise InputError(f"--goods gives {goods} goods, but a bid holds licence {needed - 1}, counted from 0")
    note(FROM_ZERO)
    return lambda own, prices: bids_listing(goods, None, own, prices, _place)


def _in_a_box(bundles: list[dict[_Type, tuple[str, int]]], hints: Hints) -> _Maker:
    most: dict[_Type, int] = {}
    names: dict[_Type, str] = {}
    for kind, (name, count) in (pair for bundle in bundles for pair in bundle.items()):
        most[kind], names[kind] = max(count, most.get(kind, 0)), max(name, names.get(kind, ""))
    if len(shapes := sorted({shown(", ".join(key for key, _ in kind)) for kind in most})) > 1:
        raise InputError(f"one generic definition has the keys {shapes[0]}, and another {shapes[1]}")
    refuse_many_goods(len(names))
    order = hints.names if set(hints.names or ()) == set(names.values()) else None
    kinds = sorted(most, key=lambda kind: order.index(names[kind]) if order else natural_order(names[kind]))

    def make(own: list[Any], prices: list[Any]) -> Listing:
        counts = np.array([[bundle.get(kind, ("", 0))[1] for kind in kinds] for bundle in own or [{}]])
        values, units = read_values(prices or [0], _place), tuple(most[kind] for kind in kinds)
        return Listing(len(kinds), tuple(names[kind] for kind in kinds), values, counts, "bids", units)

    return make


def _place(n: int) -> str:
    return f"bid {n + 1}"


def _field(item: Any, key: str, kind: type = object) -> Any:
    value = item.fields((key,)).get(key) if isinstance(item, Object) else None
    if value is None or not isinstance(value, kind):
        raise InputError(f'expected {"a list under " * (kind is list)}"{key}"')
    return value


def _licences(bid: Any) -> list[int]:
    return [whole_number(whole(licence), "a licence", 0) for licence in _field(bid, "licenses", list)]


def _quantities(bid: Any) -> dict[_Type, tuple[str, int]]:
    """Each type's name and quantity. {"band": "low"} is named low, and with a region, band=low, region=2."""
    bundle: dict[_Type, tuple[str, int]] = {}
    for part in _field(bid, "quantities", list):
        if not (pairs := sorted(_flattened("", _field(part, "generic definition")))):
            raise InputError("a generic definition is empty")
        name = pairs[0][1] if len(pairs) == 1 else ", ".join(map("=".join, pairs))
        if (kind := tuple((key, folded(text)) for key, text in pairs)) in bundle:
            raise InputError(f"the bid gives {shown(name)} twice")
        count = whole(_field(part, "quantity"))
        bundle[kind] = name, whole_number(count, f"the quantity of {shown(name)}", 0, 10**9)
    return bundle


def _flattened(path: str, value: Any) -> Iterator[tuple[str, str]]:
    if isinstance(value, Object):
        for key, inner in value.fields().items():
            yield from _flattened(f"{path}.{key}" if path else key, inner)
    elif type(value) in (int, str) and str(value).strip():
        yield path, " ".join(str(value).split())
    else:
        raise InputError(f"{shown(value)}, in a generic definition, is no name or number")
