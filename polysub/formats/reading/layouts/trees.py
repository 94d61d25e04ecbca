"""JSON: polysub's own files, lists, objects keyed by bundle or by bidder, and records."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from polysub.errors import InputError, shown
from polysub.formats.reading.containers.grid import cell_of
from polysub.formats.reading.containers.trees import Object, Tree, key_place, keys_of, plain
from polysub.formats.reading.decision import explain, leave, note
from polysub.formats.reading.layouts import bundles, compact, foreign, rows, sats
from polysub.formats.reading.layouts.columns import Roles, roles_of
from polysub.formats.reading.layouts.lists import list_listing
from polysub.formats.reading.layouts.tables import Table
from polysub.formats.reading.layouts.titles import BIDDER, PERSON, says
from polysub.formats.reading.limits import refuse_many_cells
from polysub.formats.reading.listing import Entry, Listing, Source, failing
from polysub.formats.reading.numbers import is_value, read_values
from polysub.formats.reading.options import CHOICES, Hints
from polysub.valuations.box import Box, quantities_text
from polysub.valuations.bundles import bundle_text
from polysub.valuations.multiunit.valuation import checked_type_names, refuse_wrong_length
from polysub.valuations.partial.orders import checked_levels

FORMAT, MULTI_UNIT_FORMAT = "polysub.valuation/1", "polysub.multi-unit/1"

_HEADER, _KEYS = ("format", "goods", "names"), ("bundle", "item", "good")
_HOLDERS = ("values", "valuations", "bidders", "buyers", "agents")
_LISTS = ("bundles", "coalitions", "subsets", "sets")  # beside the values, with a bundle for each
_EXPECTED = 'expected an object with a list under "values", or with a value for each bundle'
# Beside the values, these keys would change what they mean, unless they have the number given here.
_SHIFTS = dict.fromkeys(("offset", "shift", "baseline", "empty", "normalization", "normalization_value"), 0)
_SHIFTS |= dict.fromkeys(("scale", "factor", "multiplier", "denominator", "units"), 1)
_Source = tuple[str, int]  # the text, and where in it the document starts


def entries(tree: Tree, hints: Hints) -> list[Entry]:
    if tree.fault and (not hints.one_bidder or len(tree.items) == 1):
        raise tree.fault
    note(*["each line that is not valid JSON is counted as one valuation"] * bool(tree.fault))
    items, values = tree.items, [item.value for item in tree.items]
    nested = isinstance(first := values[0], list) and bool(first) and isinstance(first[0], list | Object)
    if sats.is_sats(first[0] if nested else first):
        if nested and len(items) > 1 and "bids" not in keys_of(first[0]):  # a list of bids for each bidder
            return sats.entries([Object([("bids", value)]) for value in values], hints)
        return sats.entries([each for v in values for each in (v if isinstance(v, list) else [v])], hints)
    if _is_record(first) or (isinstance(first, list) and not nested and (hints.bases or hints.transpose)):
        items = [items[0]._replace(value=values)]  # the lines are the parts of one list
    found = [(e, item.line) for item in items for e in _entries(item.value, (tree.text, item.start), hints)]
    labels = [e.label or f"valuation {n} (line {line})" for n, (e, line) in enumerate(found, 1)]
    return [e._replace(label=labels[n]) if found[1:] else e for n, (e, _) in enumerate(found)]


def _entries(value: Any, source: _Source, hints: Hints, named_by: Sequence[str] = ()) -> list[Entry]:
    """The bidders in a JSON value. A fault is kept for its own bidder to raise."""
    try:
        if isinstance(value, Object):
            return foreign.entries(value, hints) or _of_object(value, source, hints, named_by)
        if not isinstance(value, list) or not value:
            raise value if isinstance(value, InputError) else InputError(_EXPECTED)
        if _is_record(value[0]):
            return _records(value, hints)
        kinds = (type(good) for basis in value for good in (basis if type(basis) is list else [basis]))
        if hints.bases and set(kinds) <= {int, str}:
            cells, separated = list(map(cell_of, value)), isinstance(value[0], list)
            return [Entry(partial(bundles.read_bases, cells, lambda n: f"basis {n + 1}", hints, separated))]
        if hints.transpose:
            if set(map(type, value)) != {list} or len(set(map(len, value))) > 1:
                raise InputError("--transpose needs lists of one length")
            value, hints = list(map(list, zip(*value, strict=True))), replace(hints, transpose=None)
        if value and not isinstance(value[0], list | Object):
            return [Entry(partial(_list, value, hints, "bare list"))]
        return [entry for each in value for entry in _entries(each, source, hints, named_by)]
    except InputError as error:
        return [failing(error)]


def _of_object(value: Object, source: _Source, hints: Hints, named_by: Sequence[str]) -> list[Entry]:
    holders = (*_HOLDERS, *["bases"] * hints.bases, *["weights"] * bool(hints.per_good))
    fields = value.fields((*_HEADER, *holders, "kind", "units", "assignment"))
    held = [key for key in holders if isinstance(fields.get(key), list | Object) or key == "values" in fields]
    whole = held or "kind" in fields or type(fields.get("assignment")) is bool
    simple = [(key, str(v)) for key, v in value if whole and type(v) in (int, str)]
    labels = ((key.strip().lower(), v) for key, v in simple if says(key, BIDDER) or key in named_by)
    label, name = next(labels, ("", None))
    format = fields.get("format", _format_by_keys(fields))
    if format == compact.FORMAT or type(fields.get("assignment")) is bool:
        document = {key: inner for key, inner in plain(value).items() if key != label}
        return [Entry(partial(compact.buyer, document, hints), "", name)]
    if format == MULTI_UNIT_FORMAT:
        _stated(value, {*_HEADER, "values", "units", label}, hints).refuse_for("holds a multi-unit valuation")
        return [Entry(partial(_multi_unit, fields), "", name)]
    if "format" in fields and format != FORMAT:
        known = f"{FORMAT}, {MULTI_UNIT_FORMAT} and {compact.FORMAT}"
        raise InputError(f"the format is {shown(format)}, and this version reads {known}")
    hints = compact.with_goods(fields, hints, hints.most_goods * (not hints.per_good))
    if not held:
        return _keyed(Object(pair for pair in value if pair[0].strip().lower() not in _HEADER), source, hints)
    used, inner = {*_HEADER, held[0], held[-1], label}, fields[held[0]]
    explain(f"key {shown(held[0])}", "the values", "its name")
    for key, listed in value.fields(_LISTS).items() if not hints.per_good and not format else ():
        if isinstance(listed, list) and isinstance(inner, list) and len(listed) == len(inner):
            inner = [Object([("bundle", a), ("value", b)]) for a, b in zip(listed, inner, strict=True)]
            used.add(key)
    hints = _stated(value, used, hints)
    if isinstance(inner, list) and inner and not isinstance(inner[0], list | Object) and not hints.bases:
        hints.refuse_for("holds a single list, by bit mask", *["--sparse"] if format else hints.OF_SETS)
        found = [Entry(partial(_list, inner, hints, "stated" if format else "list"))]
    else:
        found = _entries(inner, source, hints, ("name", "id"))
    names = fields[held[-1]] if len(held) > 1 else [entry.name or name for entry in found]
    if len(names) != len(found) or not set(map(type, names)) <= {int, str, type(None)}:
        raise InputError(f'"{held[-1]}" must have one name for each of the {len(found)} valuations')
    return [entry._replace(name=cell_of(each)) for entry, each in zip(found, names, strict=True)]


def _format_by_keys(fields: dict[str, Any]) -> str | None:
    units = fields.get("units")
    if isinstance(units, list) and any(re.fullmatch(r"([2-9]|[1-9][0-9]+)(\.0+)?", str(n)) for n in units):
        return MULTI_UNIT_FORMAT
    return compact.FORMAT if str(fields.get("kind", 0)).isalpha() and "values" not in fields else None


def _stated(value: Object, used: set[str], hints: Hints) -> Hints:
    """Account for the other keys: take what they state, and refuse those that would change the values."""
    for spelt, inner in value:
        if (key := spelt.strip().lower()) in used or inner is None:
            continue
        if key == "levels" or (key in ("order", "convention") and inner in CHOICES[key]):
            hints = hints.stating(**{key: checked_levels(inner) if key == "levels" else inner})
            explain(f"key {shown(spelt)}", f"--{key}", "the file states it")
        elif key == "order" and isinstance(inner, str) and not hints.order:
            raise InputError(f"key {shown(spelt)} is {shown(inner)}: say which order that is with --order")
        elif key in _SHIFTS and is_value(str(inner)) and compact.whole(inner) != _SHIFTS[key]:
            cure = (
                f"write [{inner}]" if key == "units" else f"give --{('normalize', 'multiply')[_SHIFTS[key]]}"
            )
            raise InputError(f"key {shown(spelt)} may change the values: remove it, and if need be {cure}")
        else:
            leave(f"key {shown(spelt)}")
    return hints


def _list(values: list[Any], hints: Hints, source: Source) -> Listing:
    def place(n: int) -> str:
        by_mask = not hints.explains_lists and len(values).bit_count() == 1
        named = hints.names if len(values) == 1 << (hints.goods or 0) else None
        return f"values[{n}]" + (f", for bundle {bundle_text(n, named)}" if by_mask else "")

    return list_listing(read_values(values, place), hints, source)


def _multi_unit(fields: dict[str, Any]) -> Listing:
    for key in (key for key in ("units", "values") if not isinstance(fields.get(key), list)):
        raise InputError(f'a multi-unit valuation needs a list under "{key}"')
    box = Box.of(list(map(compact.whole, fields["units"])))
    names = checked_type_names(fields.get("names"), box)
    refuse_wrong_length(box, len(fields["values"]))
    explain("key 'values'", "the values in the box of 'units', with the first type fastest", "the format")
    place = "values[{}], for quantities {}".format
    values = read_values(fields["values"], lambda n: place(n, quantities_text(box.quantities(n))))
    return Listing(box.types, names, values, units=box.units)


def _keyed(value: Object, source: _Source, hints: Hints) -> list[Entry]:
    """Keyed by bundle or by good, or first by bidder: {"ann": {"lamp": 3, "rug": 5}, "bo": ...}."""
    kinds, name = {type(inner) for _, inner in value}, ""
    if nested := kinds <= {list, Object} and keys_of(value).isdisjoint(("value", "bundle", "bidder")):
        explain("the outer keys", "goods" if hints.transpose else "bidders", "each has an object or a list")
        deeper = (not own or {list, Object} & {type(v) for _, v in own} for _, own in value)
        if kinds != {Object} or any(deeper):
            found = ((key, entry) for key, own in value for entry in _entries(own, source, hints))
            return [Entry(entry.load, f"bidder {shown(key)}", key) for key, entry in found]
    elif kinds & {list, Object}:
        raise InputError(_EXPECTED)
    hints.refuse_for("has a value for each key", *hints.OF_SETS, *["--transpose"] * nested)
    for key, inner in () if nested else value:
        word = says(key, BIDDER, PERSON) and isinstance(inner, str) and not is_value(inner)
        if word or (hints.per_good and (says(key, BIDDER) or key.strip().lower() == "id")):
            note(f'"{key}" is read as the name of a bidder, not as a good')
            name, value = str(inner), Object(pair for pair in value if pair[0] != key)
    given = [(outer, *pair) for outer, own in (value if nested else [(name, value)]) for pair in own]
    if not given:
        raise InputError(_EXPECTED)
    owners, keys = ([each[n] for each in given] for n in ((1, 0) if hints.transpose else (0, 1)))
    explain(f"the {'inner ' * nested}keys", "goods" if hints.per_good else "bundles", "each has a number")
    columns = [[f"'{owner}'" for owner in owners], keys, [cell_of(each[2]) for each in given]]
    where = (lambda n: f"key {shown(keys[n])}") if nested else partial(key_place, *source, keys)
    table = Table(["", "", ""], columns, range(len(keys)), where)
    return rows.of_roles(table, Roles([2], [1], "bundles", 0 if nested or name else None), hints)


def _is_record(item: Any) -> bool:
    keys = keys_of(item)
    return "value" in keys and "values" not in keys and not keys.isdisjoint(_KEYS)


def _records(items: list[Any], hints: Hints) -> list[Entry]:
    """Objects such as {"bundle": [1, 2], "value": 9}, which are the rows of a table."""
    hints.refuse_for("holds records", *hints.OF_SETS)
    records: list[dict[str, Any]] = [item.fields() if _is_record(item) else {} for item in items]
    titles = list({key: None for record in records for key in record})
    refuse_many_cells(len(titles) * len(records))
    for n, record in enumerate(records, 1):
        if all(record.get(key) is None for key in _KEYS) or type(record["value"]) is list:
            raise InputError(f'record {n} needs a "bundle" and a number under "value"')
    columns = [[cell_of(record.get(title)) for record in records] for title in titles]
    table = Table(titles, columns, range(1, len(records) + 1), "record {}".format)
    return rows.of_roles(table, roles_of(table, hints), hints)
