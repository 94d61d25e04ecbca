"""JSON: ``polysub.valuation/1``, lists, objects keyed by bundle, records, and the way to the other shapes."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import accumulate
from typing import Any

from polysub.errors import InputError, shown, whole_number
from polysub.formats.reading import compact, multi_unit, sats
from polysub.formats.reading.bundle_column import read_bundles
from polysub.formats.reading.json_text import Item, Object, documents, key_place, keys_of, plain
from polysub.formats.reading.listing import Deferred, Entry, Listing, Source, read_values
from polysub.formats.reading.lists import list_listing
from polysub.formats.reading.numbers import Place
from polysub.formats.reading.options import Options, note
from polysub.formats.reading.quantities import MULTI_UNIT
from polysub.valuations.bundles import bundle_text
from polysub.valuations.compact.base import MAX_COMPACT_GOODS, Compact
from polysub.valuations.exact import exact
from polysub.valuations.valuation import checked_names

FORMAT = "polysub.valuation/1"

_HEADER = ("format", "goods", "names")
_FIELDS = (*_HEADER, "values", "bundle", "value", "bidder")
_LABELS = {"bidder", "buyer", "agent", "id"}


def read_json(text: str, options: Options) -> list[Entry]:
    items, found = [], documents(text, options)
    if options.bases:
        return [Entry(partial(_bases, document.value, options)) for document in found]
    for document in found:
        value = _polymake_data(document.value)
        several = isinstance(value, list) and value and isinstance(value[0], list | Object)
        items += [replace(document, value=each) for each in (value if several else [value])]
    first, values = items[0].value, [item.value for item in items]
    a_list_each = len(found) > 1 and isinstance(found[0].value, list)
    if _is_record(first):
        if not a_list_each:
            return [Entry(partial(_records, values, options))]
        items = found
    elif sats.is_sats(first):
        if a_list_each and "bids" not in keys_of(first):
            values = [Object([("bids", document.value)]) for document in found]
        return sats.read_sats(values, options)
    if options.additive and len(items) == 1 and _is_by_bidder(first):
        return _additive_bidders(first, options)
    return [
        Entry(partial(_listing, item, text, options), f"valuation {n} (line {item.line})" * (len(items) > 1))
        for n, item in enumerate(items, 1)
    ]


def _bases(bases: Any, options: Options) -> Listing:
    if not isinstance(bases, list) or not bases or not all(isinstance(basis, list) for basis in bases):
        raise InputError("expected a list of bases, such as [[1, 2], [1, 3]]")
    cells = ["+".join(map(str, basis)) for basis in bases]
    options = replace(options, levels=(len(bases[0]),))
    return _keyed(cells, [0] * len(cells), lambda n: f"basis {n + 1}", options)


def _polymake_data(value: Any) -> Any:
    """The list in polymake's file for a dense vector or matrix. Any other value is left as it is."""
    if not {"_type", "data"} <= keys_of(value) or "values" in keys_of(value):
        return value
    fields = value.fields(("_type", "data"))
    data = fields["data"]
    if (
        not re.match(r"(common::)?(Matrix|Vector)<(Rational|Int)", str(fields["_type"]))
        or type(data) is not list
    ):
        raise InputError(
            f"of polymake's types, only a Vector or Matrix of rationals is read, not {shown(fields['_type'])}"
        )
    return data


def _listing(item: Item, text: str, options: Options) -> Listing | Deferred:
    value = item.value
    if isinstance(value, InputError):
        raise value
    fields = value.fields(_FIELDS) if isinstance(value, Object) else {"values": value}
    if isinstance(value, Object) and (other := _of_another_kind(value, fields, options)):
        return other
    values = fields.get("values")
    if "values" not in fields:
        labels = sorted(keys_of(value) & _LABELS) if options.additive else []
        for label in labels:
            note(f'"{label}" is read as the name of a bidder, not as a good')
        values = Object(pair for pair in value if pair[0].strip().lower() not in (*_HEADER, *labels))
        if any(isinstance(inner, list | Object) for _, inner in values):
            values = None
    if not isinstance(values, list | Object) or not values:
        additive = "; for each bidder's value for each good, give --additive" * _is_by_bidder(value)
        raise InputError(
            f'expected an object with a list under "values", or with a value for each bundle{additive}'
        )
    goods, names = _goods_and_names(fields, options)
    if isinstance(values, list) and not _is_record(values[0]):
        source: Source = "masks" if "format" in fields else "list" if value is not values else "bare list"
        return _list(values, source, goods, names, options)
    options = replace(options, goods=goods or options.goods, names=names or options.names)
    if isinstance(values, list):
        return _records(values, options)
    keys = [key for key, _ in values]
    return _keyed(keys, [inner for _, inner in values], partial(key_place, text, item.start, keys), options)


def _of_another_kind(value: Object, fields: dict[str, Any], options: Options) -> Deferred | None:
    format = fields.get("format")
    if "format" not in fields:
        marks = value.fields(("units", "kind"))
        units, values = marks.get("units"), fields.get("values")
        if isinstance(values, list) and len(values) > 2 and units == len(values) - 1:
            note(f'"units" is ignored; for 0 to {units} units of one good, write [{units}]')
        if isinstance(units, list) and any(map(_is_several, units)):
            format = multi_unit.FORMAT
        elif str(marks.get("kind")).isalpha() and "kind" in marks and "values" not in fields:
            format = compact.FORMAT
        else:
            return None
    if format == multi_unit.FORMAT:
        return Deferred(partial(multi_unit.from_document, plain(value), options), MULTI_UNIT)
    if format == compact.FORMAT:
        return Deferred(partial(_compact, plain(value), options), "a compact buyer")
    if format != FORMAT:
        known = f"{FORMAT}, {multi_unit.FORMAT} and {compact.FORMAT}"
        raise InputError(f"the format is {shown(format)}, and this version reads {known}")
    return None


def _is_several(count: Any) -> bool:
    """Whether a number of units is 2 or more. A decimal such as 3.0 is still text."""
    return type(count) in (int, str) and bool(re.fullmatch(r"(?:[2-9]|[1-9][0-9]+)(?:\.0+)?", str(count)))


def _compact(document: dict[str, Any], options: Options) -> Compact:
    if options.scale != 1 or options.round is not None:
        raise InputError(
            "--multiply and --round do not apply to a compact buyer: convert --table gives its values"
        )
    buyer = compact.from_document(document, options)
    options.names_for(buyer.goods, buyer.names)
    return buyer


def _list(
    values: list[Any], source: Source, goods: int | None, names: tuple[str, ...] | None, options: Options
) -> Listing:
    def place(n: int) -> str:
        by_mask = not options.says_what_a_list_holds and len(values) == 1 << (
            goods or len(values).bit_length() - 1
        )
        return f"values[{n}]" + (f", for bundle {bundle_text(n, names)}" if by_mask else "")

    return list_listing(read_values(values, place, options), place, options, source, goods, names)


def _goods_and_names(fields: dict[str, Any], options: Options) -> tuple[int | None, tuple[str, ...] | None]:
    goods, names = fields.get("goods"), fields.get("names")
    if isinstance(goods, list) and names is None:
        goods, names = None, goods
    if goods is None and isinstance(names, list):
        goods = len(names)
    if isinstance(goods, str) and re.fullmatch(r"[0-9.eE+]+", goods):
        goods = exact(goods)
    most = MAX_COMPACT_GOODS if options.additive else options.most_goods
    count = None if goods is None else whole_number(goods, 'the number of "goods"', 1, most)
    return count, checked_names(names, count or 0)


def _keyed(cells: list[str], values: list[Any], place: Place, options: Options) -> Listing:
    numbers = read_values(values, place, options)
    return read_bundles(cells, place, options).listing(numbers, place, options)


def _is_record(item: Any) -> bool:
    return {"bundle", "value"} <= keys_of(item) and "values" not in keys_of(item)


def _records(items: list[Any], options: Options) -> Listing:
    """Objects such as {"bundle": [1, 2], "value": 9}, which together give one valuation."""
    cells, values, bidder = [], [], items[0].fields(_FIELDS).get("bidder")
    for number, item in enumerate(items, 1):
        if not _is_record(item):
            raise InputError(f'record {number} needs a "bundle" and a "value", as the first has')
        fields = item.fields(_FIELDS)
        if fields.get("bidder") != bidder:
            raise InputError(
                f"record {number} is of another bidder: give each bidder a list, on its own line"
            )
        goods = fields["bundle"] if isinstance(fields["bundle"], list) else [fields["bundle"]]
        if not all(type(good) in (int, str) for good in goods):
            raise InputError(f"record {number}: {shown(fields['bundle'])} is not a bundle")
        cells.append("+".join(map(str, goods)))
        values.append(fields["value"])
    return _keyed(cells, values, lambda n: f"record {n + 1}", options)


def _is_by_bidder(value: Any) -> bool:
    """Whether an object has a list for each of its keys, or an object for each."""
    keys = keys_of(value)
    return bool(keys) and keys.isdisjoint(_FIELDS) and {type(own) for _, own in value} in ({list}, {Object})


def _additive_bidders(bidders: Object, options: Options) -> list[Entry]:
    """{"ann": {"lamp": 3, "rug": 5}, "bo": ...}, or {"ann": [3, 5], "bo": ...}."""
    labels = [f"bidder {shown(name)}" for name, _ in bidders]
    rows = [own for _, own in bidders]
    for label, own in zip(labels, rows, strict=True):
        if not own:
            raise InputError(f"{label} has no values")
    if isinstance(rows[0], list):
        loads = [partial(_list, own, "bare list", None, None, options) for own in rows]
        return list(map(Entry, loads, labels))
    keys = [key for own in rows for key, _ in own]
    bundles = read_bundles(keys, lambda n: f"key {shown(keys[n])}", options)

    def load(own: Sequence[tuple[str, Any]], start: int) -> Listing:
        def place(n: int) -> str:
            return f"key {shown(own[n][0])}"

        values = read_values([value for _, value in own], place, options)
        return bundles.listing(values, place, options, slice(start, start + len(own)))

    starts = accumulate(map(len, rows), initial=0)
    return [
        Entry(partial(load, own, start), label)
        for own, start, label in zip(rows, starts, labels, strict=False)
    ]
