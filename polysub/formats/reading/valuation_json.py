"""JSON: the ``polysub.valuation/1`` file, JSON Lines, and objects keyed by bundle."""

import json
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import accumulate, islice
from typing import Any

from polysub.errors import InputError, shown, whole_number
from polysub.formats.reading.bundle_column import read_bundles
from polysub.formats.reading.limits import MAX_NESTING
from polysub.formats.reading.listing import Listing
from polysub.formats.reading.numbers import Place, scaled
from polysub.formats.reading.options import Options
from polysub.formats.reading.text import line_at
from polysub.valuations.bundles import bundle_text
from polysub.valuations.exact import MAX_DIGITS, exact
from polysub.valuations.table import MAX_GOODS, goods_for_length
from polysub.valuations.valuation import checked_names

FORMAT = "polysub.valuation/1"

_FIELDS = ("format", "goods", "names", "values", "bundle", "value", "bidder")
_STRING = r'"(?:[^"\\]|\\.)*+"?'  # the optional end keeps the scan linear on an unclosed string
_NOT_BRACKETS = re.compile(rf'{_STRING}|[^"\[\]{{}}]+', re.DOTALL)
_KEY = re.compile(rf"({_STRING})\s*(:)?")
_SPACE = re.compile(r"\s*")


class _Object(tuple[tuple[str, Any], ...]):
    """The pairs of a JSON object. A dict would silently drop all but the last of a repeated key."""

    def fields(self) -> dict[str, Any]:
        known: dict[str, Any] = {}
        for key, value in self:
            if (name := key.strip().lower()) in _FIELDS and known.setdefault(name, value) != value:
                raise InputError(f'"{name}" is given twice')
        return known

    def __repr__(self) -> str:
        return "{...}"


def read_json(text: str, options: Options) -> list[Listing]:
    _refuse_deep_nesting(text)
    items: list[tuple[Any, int, int]] = []
    for document, start, line in _documents(text, options):
        several = isinstance(document, list) and document and isinstance(document[0], list | _Object)
        items.extend((item, start, line) for item in (document if several else [document]))
    if _is_record(items[0][0]):
        return [_records([item for item, _, _ in items], options)]
    listings = []
    for number, (item, start, line) in enumerate(items, 1):
        label = f"valuation {number} (line {line})" if len(items) > 1 else ""
        try:
            listings.append(replace(_listing(item, text, start, options), label=label))
        except InputError as error:
            raise InputError(f"{label}: {error}" if label else str(error)) from None
    return listings


def _refuse_deep_nesting(text: str) -> None:
    if text.count("[") + text.count("{") > MAX_NESTING:
        depths = accumulate(1 if bracket in "[{" else -1 for bracket in _NOT_BRACKETS.sub("", text))
        if any(depth > MAX_NESTING for depth in depths):
            raise InputError(f"the JSON is nested more than {MAX_NESTING} deep")


def _documents(text: str, options: Options) -> Iterator[tuple[Any, int, int]]:
    """Each JSON value in the text, with its offset and line. Decimals stay text, so that none is rounded."""
    decoder = json.JSONDecoder(parse_float=str, parse_constant=str, object_pairs_hook=_Object)
    end, counted, line = 0, 0, 1
    while (space := _SPACE.match(text, end)) and (start := space.end()) < len(text):
        line, counted = line + text.count("\n", counted, start), start
        try:
            document, end = decoder.raw_decode(text, start)
        except json.JSONDecodeError as error:
            raise InputError(f"line {error.lineno}, column {error.colno}: {_syntax_fault(error)}") from None
        except ValueError:  # Python's own limit on the digits of an int
            raise InputError(f"line {line}: a number has more than {MAX_DIGITS} digits") from None
        if options.progress and not line % 4096:
            options.progress("reading", end, len(text))
        yield document, start, line


def _syntax_fault(error: json.JSONDecodeError) -> str:
    before, rest = error.doc[: error.pos].rstrip(), error.doc[error.pos :]
    if not rest.strip():
        return "not valid JSON: the file ends too soon"
    if rest.startswith(("//", "/*", "#")):
        return "not valid JSON, which has no comments"
    if before.endswith(",") and rest.startswith(("]", "}")):
        return "not valid JSON, which has no comma after the last item"
    if rest.startswith(("'", "“")):
        return "not valid JSON, whose strings are in straight double quotes"
    return f"not valid JSON: {error.msg.removesuffix(' at').lower()} at {shown(rest[:20].split(chr(10))[0])}"


def _listing(item: Any, text: str, start: int, options: Options) -> Listing:
    fields = item.fields() if isinstance(item, _Object) else {"values": item}
    if fields.get("format", FORMAT) != FORMAT:
        raise InputError(f"the format is {shown(fields['format'])}, and this version reads {FORMAT}")
    values = fields.get("values")
    if "values" not in fields:
        values = _Object(pair for pair in item if pair[0].strip().lower() not in ("format", "goods", "names"))
        if any(isinstance(value, list | _Object) for _, value in values):
            values = None
    if not isinstance(values, list | _Object) or not values:
        raise InputError('expected an object with a list under "values", or with a value for each bundle')
    goods, names = _goods_and_names(fields)
    if isinstance(values, list) and not _is_record(values[0]):
        count = goods_for_length(len(values))
        if goods not in (None, count):
            raise InputError(f"the file has {goods} goods but {len(values)} values, not 2^{goods}")

        def place(n: int) -> str:
            return f"values[{n}], for bundle {bundle_text(n, names)}"

        return Listing(count, names, scaled(values, place), place)
    options = replace(options, goods=goods or options.goods, names=names or options.names)
    if isinstance(values, list):
        return _records(values, options)
    keys = [key for key, _ in values]
    return _keyed(keys, [value for _, value in values], lambda n: _key_place(text, start, keys, n), options)


def _goods_and_names(fields: dict[str, Any]) -> tuple[int | None, tuple[str, ...] | None]:
    goods, names = fields.get("goods"), fields.get("names")
    if isinstance(goods, list) and names is None:
        goods, names = None, goods
    if goods is None and isinstance(names, list):
        goods = len(names)
    if isinstance(goods, str) and re.fullmatch(r"[0-9.eE+]+", goods):
        goods = exact(goods)
    count = None if goods is None else whole_number(goods, 'the number of "goods"', 1, MAX_GOODS)
    return count, checked_names(names, count or 0)


def _keyed(cells: list[str], values: list[Any], place: Place, options: Options) -> Listing:
    numbers = scaled(values, place)
    bundles = read_bundles(cells, place, options)
    return Listing(bundles.goods, bundles.names or options.names, numbers, place, bundles.masks)


def _key_place(text: str, start: int, keys: list[str], n: int) -> str:
    same = (m for m in _KEY.finditer(text, start) if m[2] and json.loads(m[1]) == keys[n])
    match = next(islice(same, keys[:n].count(keys[n]), None))
    return f"key {shown(keys[n])} on line {line_at(text, match.start())}"


def _is_record(item: Any) -> bool:
    keys = {key.strip().lower() for key, _ in item} if isinstance(item, _Object) else set()
    return {"bundle", "value"} <= keys and "values" not in keys


def _records(items: list[Any], options: Options) -> Listing:
    """Objects such as {"bundle": [1, 2], "value": 9}, which together give one valuation."""
    cells, values, bidder = [], [], items[0].fields().get("bidder")
    for number, item in enumerate(items, 1):
        if not _is_record(item):
            raise InputError(f'record {number} needs a "bundle" and a "value", as the first has')
        fields = item.fields()
        if fields.get("bidder") != bidder:
            raise InputError(f"record {number} is of another bidder: give each bidder a line of JSON")
        goods = fields["bundle"] if isinstance(fields["bundle"], list) else [fields["bundle"]]
        if not all(type(good) in (int, str) for good in goods):
            raise InputError(f"record {number}: {shown(fields['bundle'])} is not a bundle")
        cells.append("+".join(map(str, goods)))
        values.append(fields["value"])
    return _keyed(cells, values, lambda n: f"record {n + 1}", options)
