"""The JSON of the Spectrum Auction Test Suite (SATS).

One bidder is a list of bids, and a market is a list of objects with ``bidder`` and ``bids``. An XOR bid has
``licenses``, numbered from 0, and a ``value``. An XOR-Q bid has ``quantities`` instead, each of a ``generic
definition``. The file does not say how many goods there are, so its bidders share all that any of them names.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any, TypeVar

import numpy as np

from polysub.errors import InputError, shown, whole_number
from polysub.formats.reading.bids import bids_listing, refuse_many_goods_in_bids
from polysub.formats.reading.bundle_styles import FROM_ZERO, natural_order
from polysub.formats.reading.json_text import Object, keys_of
from polysub.formats.reading.limits import refuse_many_goods
from polysub.formats.reading.listing import Deferred, Entry, Listing
from polysub.formats.reading.numbers import scaled
from polysub.formats.reading.options import Options, note
from polysub.formats.reading.quantities import quantities_listing
from polysub.valuations.exact import exact

_Bundle = TypeVar("_Bundle")
_MOST_UNITS = 10**9


def is_sats(item: Any) -> bool:
    """Whether an item is a bid or a bidder. Goods may have any name, but their values are never lists."""
    if "values" in keys_of(item) or "format" in keys_of(item) or not isinstance(item, Object):
        return False
    lists = {
        key for key, value in item.fields(("licenses", "quantities", "bids")).items() if type(value) is list
    }
    return bool(lists) and ("bidder" if "bids" in lists else "value") in keys_of(item)


def read_sats(items: list[Any], options: Options) -> list[Entry]:
    market = "bids" in keys_of(items[0])
    bidders = (
        [_field(item, "bids") if "bids" in keys_of(item) else None for item in items] if market else [items]
    )
    bids = [bid for own in bidders if isinstance(own, list) for bid in own]
    by_quantity = bool(bids) and "quantities" in keys_of(bids[0])
    load = (_quantities_loader if by_quantity else _licences_loader)(bids, options)
    return [Entry(partial(load, own), f"bidder {n}" * market) for n, own in enumerate(bidders, 1)]


def _licences_loader(bids: list[Any], options: Options) -> Callable[[Any], Listing | Deferred]:
    needed = 1 + max((max(bundle, default=-1) for bundle in _sound(bids, _licences)), default=-1)
    goods = options.goods or needed
    refuse_many_goods_in_bids(goods)
    if not goods or needed > goods:
        raise InputError(
            f"--goods gives {goods} goods, but a bid holds licence {needed - 1}, counted from 0"
            if goods
            else "no bid holds a licence"
        )
    note(FROM_ZERO)
    return lambda own: bids_listing(goods, None, *_read(own, _licences), _place, options)


def _quantities_loader(bids: list[Any], options: Options) -> Callable[[Any], Listing | Deferred]:
    most: dict[str, int] = {}
    for bundle in _sound(bids, _quantities):
        most |= {name: max(count, most.get(name, 0)) for name, count in bundle.items()}
    names = tuple(sorted(most, key=natural_order))
    refuse_many_goods(len(names))
    if not names:
        raise InputError("no bid holds a quantity")

    def load(own: Any) -> Deferred:
        bundles, prices = _read(own, _quantities)
        counts = np.array([[bundle.get(name, 0) for name in names] for bundle in bundles or [{}]])
        units, values = tuple(most[name] for name in names), scaled(prices or [0], _place)
        return quantities_listing(counts, units, names, values, _place, options, xor=True)

    return load


def _place(n: int) -> str:
    return f"bid {n + 1}"


def _sound(bids: list[Any], bundle_of: Callable[[Any], _Bundle]) -> list[_Bundle]:
    """The bundles that can be read. A faulty one is reported when its own bidder is loaded."""
    bundles = []
    for bid in bids:
        with suppress(InputError):
            bundles.append(bundle_of(bid))
    return bundles


def _read(bids: Any, bundle_of: Callable[[Any], _Bundle]) -> tuple[list[_Bundle], list[Any]]:
    if not isinstance(bids, list):
        raise InputError('expected a list under "bids"')
    bundles, prices = [], []
    for n, bid in enumerate(bids):
        try:
            bundles.append(bundle_of(bid))
            prices.append(_field(bid, "value"))
        except InputError as error:
            raise InputError(f"{_place(n)}: {error}") from None
    return bundles, prices


def _field(item: Any, key: str, kind: type = object) -> Any:
    value = item.fields((key,)).get(key) if isinstance(item, Object) else None
    if value is None or not isinstance(value, kind):
        raise InputError(f'expected {"a list under " * (kind is list)}"{key}"')
    return value


def _whole(value: Any, what: str, most: int | None = None) -> int:
    return whole_number(exact(value) if isinstance(value, str) else value, what, 0, most)


def _licences(bid: Any) -> list[int]:
    return [_whole(licence, "a licence") for licence in _field(bid, "licenses", list)]


def _quantities(bid: Any) -> dict[str, int]:
    bundle: dict[str, int] = {}
    for part in _field(bid, "quantities", list):
        if (name := _type_name(_field(part, "generic definition"))) in bundle:
            raise InputError(f"the bid gives {shown(name)} twice")
        bundle[name] = _whole(_field(part, "quantity"), f"the quantity of {shown(name)}", _MOST_UNITS)
    return bundle


def _type_name(definition: Any) -> str:
    """{"band": "low"} is low, and {"region": 2, "band": "low"} is band=low, region=2."""
    if not isinstance(definition, Object):
        return str(definition)
    parts = sorted((key, _type_name(value)) for key, value in definition.fields().items())
    return parts[0][1] if len(parts) == 1 else ", ".join(f"{key}={value}" for key, value in parts)
