"""JSON text to documents, with no number rounded and no repeated key dropped."""

import json
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from itertools import accumulate, islice
from typing import Any

from polysub.errors import InputError, shown
from polysub.formats.reading.limits import MAX_NESTING
from polysub.formats.reading.options import Options, note
from polysub.formats.reading.text import line_at
from polysub.valuations.exact import MAX_DIGITS

_STRING = r'"(?:[^"\\]|\\.)*+"?'  # the optional end keeps the scan linear on an unclosed string
_NOT_BRACKETS = re.compile(rf'{_STRING}|[^"\[\]{{}}]+', re.DOTALL)
_KEY = re.compile(rf"({_STRING})\s*(:)?")
_SPACE = re.compile(r"\s*")


class Object(tuple[tuple[str, Any], ...]):
    """The pairs of a JSON object. A dict would silently drop all but the last of a repeated key."""

    def fields(self, wanted: Collection[str] | None = None) -> dict[str, Any]:
        """The wanted keys, or all, in lower case."""
        known: dict[str, Any] = {}
        for key, value in self:
            name = key.strip().lower()
            if (wanted is None or name in wanted) and known.setdefault(name, value) != value:
                raise InputError(f'"{name[:48]}" is given twice')
        return known

    def __repr__(self) -> str:
        return "{...}"


@dataclass(frozen=True)
class Item:
    """A JSON value, with the offset and line where its document starts. A line that is no JSON is a fault."""

    value: Any
    start: int
    line: int


def keys_of(value: object) -> set[str]:
    """The keys of an object, in lower case. Anything else has none."""
    return {key.strip().lower() for key, _ in value} if isinstance(value, Object) else set()


def plain(value: Any) -> Any:
    """The value with a dict for each object."""
    if isinstance(value, Object):
        return {key: plain(inner) for key, inner in value.fields().items()}
    nested = isinstance(value, list) and not {list, Object}.isdisjoint(map(type, value))
    return list(map(plain, value)) if nested else value


def documents(text: str, options: Options) -> list[Item]:
    """Each JSON value in the text. Decimals stay text. Under --bidder, JSON Lines may have faulty lines."""
    _refuse_deep_nesting(text)
    try:
        return list(_parsed(text, 0, 1, options))
    except InputError:
        lines = list(re.finditer(r"[^\n]*\n", text)) if options.bidder else []
        if not lines or not all(line[0].isspace() or line[0].startswith(("{", "[")) for line in lines):
            raise
    items: list[Item] = []
    for number, line in enumerate(lines, 1):
        try:
            items += list(_parsed(line[0], line.start(), number, options))
        except InputError as fault:
            items.append(Item(fault, line.start(), number))
    if len(items) > 1:
        first = next(item.line for item in items if isinstance(item.value, InputError))
        note(f"line {first} is not valid JSON; each such line is counted as one valuation")
    return items


def _refuse_deep_nesting(text: str) -> None:
    if text.count("[") + text.count("{") > MAX_NESTING:
        depths = accumulate(1 if bracket in "[{" else -1 for bracket in _NOT_BRACKETS.sub("", text))
        if any(depth > MAX_NESTING for depth in depths):
            raise InputError(f"the JSON is nested more than {MAX_NESTING} deep")


def _parsed(text: str, offset: int, first_line: int, options: Options) -> Iterator[Item]:
    decoder = json.JSONDecoder(parse_float=str, parse_constant=str, object_pairs_hook=Object)
    end, counted, line = 0, 0, first_line
    while (space := _SPACE.match(text, end)) and (start := space.end()) < len(text):
        line, counted = line + text.count("\n", counted, start), start
        try:
            document, end = decoder.raw_decode(text, start)
        except json.JSONDecodeError as error:
            place = f"line {first_line + error.lineno - 1}, column {error.colno}"
            raise InputError(f"{place}: {_syntax_fault(error)}") from None
        except ValueError:  # Python's own limit on the digits of an int
            raise InputError(f"line {line}: a number has more than {MAX_DIGITS} digits") from None
        except RecursionError:  # a line on its own may be nested more deeply than the whole text
            raise InputError(f"the JSON is nested more than {MAX_NESTING} deep") from None
        if options.progress and not line % 4096:
            options.progress("reading", end, len(text))
        yield Item(document, offset + start, line)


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
    if rest[:4].lower().startswith(("inf", "-inf")):
        return 'not valid JSON, in which an infinity is a string, such as "-inf"'
    return f"not valid JSON: {error.msg.removesuffix(' at').lower()} at {shown(rest[:20].split(chr(10))[0])}"


def key_place(text: str, start: int, keys: list[str], n: int) -> str:
    """Where the nth of the keys that follow ``start`` stands."""
    same = (m for m in _KEY.finditer(text, start) if m[2] and json.loads(m[1]) == keys[n])
    match = next(islice(same, keys[:n].count(keys[n]), None))
    return f"key {shown(keys[n])} on line {line_at(text, match.start())}"
