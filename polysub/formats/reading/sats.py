"""The JSON of the Spectrum Auction Test Suite (SATS).

One bidder is a list of bids, and a market is a list of objects with ``bidder`` and ``bids``. An XOR bid has
``licenses``, numbered from 0, and a ``value``. An XOR-Q bid has ``quantities`` instead, each of a ``generic
definition``. The file does not say how many goods there are, so its bidders share all that any of them names.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from typing import Any, TypeAlias, TypeVar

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
from polysub.formats.reading.text import folded
from polysub.valuations.exact import exact

_Bundle = TypeVar("_Bundle")
_Type: TypeAlias = tuple[tuple[str, str], ...]  # the keys and values of a generic definition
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
    if not goods:
        _read(bids, _licences)  # a fault may be the reason
        raise InputError("no bid holds a licence")
    if needed > goods:
        raise InputError(f"--goods gives {goods} goods, but a bid holds licence {needed - 1}, counted from 0")
    note(FROM_ZERO)
    return lambda own: bids_listing(goods, None, *_read(own, _licences), _place, options)


def _quantities_loader(bids: list[Any], options: Options) -> Callable[[Any], Listing | Deferred]:
    most: dict[_Type, int] = {}
    spellings: dict[_Type, str] = {}
    for bundle in _sound(bids, _quantities):
        for kind, (name, count) in bundle.items():
            most[kind] = max(count, most.get(kind, 0))
            spellings[kind] = max(name, spellings.get(kind, ""))
    if len(shapes := sorted({", ".join(key for key, _ in kind) for kind in most})) > 1:
        raise InputError(
            f"one generic definition has the keys {shown(shapes[0])}, and another {shown(shapes[1])}"
        )
    kinds = sorted(most, key=lambda kind: natural_order(spellings[kind]))
    names = tuple(spellings[kind] for kind in kinds)
    refuse_many_goods(len(names))
    if not names:
        _read(bids, _quantities)  # a fault may be the reason
        raise InputError("no bid holds a quantity")

    def load(own: Any) -> Deferred:
        bundles, prices = _read(own, _quantities)
        rows = [[bundle[kind][1] if kind in bundle else 0 for kind in kinds] for bundle in bundles or [{}]]
        counts, units, values = (
            np.array(rows),
            tuple(most[kind] for kind in kinds),
            scaled(prices or [0], _place),
        )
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
            if bid.fields(("bidder",)) != bids[0].fields(("bidder",)):
                raise InputError('it is of another bidder: give each bidder a list of its own, under "bids"')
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


def _quantities(bid: Any) -> dict[_Type, tuple[str, int]]:
    """Each type's name and quantity. {"band": "low"} is named low, and with a region, band=low, region=2."""
    bundle: dict[_Type, tuple[str, int]] = {}
    for part in _field(bid, "quantities", list):
        pairs = sorted(_flattened("", _field(part, "generic definition")))
        if not pairs:
            raise InputError("a generic definition is empty")
        name = pairs[0][1] if len(pairs) == 1 else ", ".join(map("=".join, pairs))
        if (kind := tuple((key, folded(text)) for key, text in pairs)) in bundle:
            raise InputError(f"the bid gives {shown(name)} twice")
        bundle[kind] = name, _whole(_field(part, "quantity"), f"the quantity of {shown(name)}", _MOST_UNITS)
    return bundle


def _flattened(path: str, value: Any) -> Iterator[tuple[str, str]]:
    if isinstance(value, Object):
        for key, inner in value.fields().items():
            yield from _flattened(f"{path}.{key}" if path else key, inner)
    elif type(value) in (int, str) and str(value).strip():
        yield path, " ".join(str(value).split())
    else:
        raise InputError(f"{shown(value)}, in a generic definition, is no name or number")
