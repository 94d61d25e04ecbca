"""JSON, or lists in braces, to a tree, with no number rounded and no repeated key dropped."""

import json
import re
from collections.abc import Collection, Iterator
from itertools import accumulate, islice
from typing import Any, NamedTuple

from polysub.errors import InputError, shown
from polysub.formats.reading.containers.text import Text, line_at
from polysub.formats.reading.limits import MAX_NESTING
from polysub.runtime.progress import Progress
from polysub.valuations.exact import MAX_DIGITS

_STRING = r'"(?:[^"\\]|\\.)*+"?'  # the optional end keeps the scan linear on an unclosed string
_NOT_BRACKETS = re.compile(rf'{_STRING}|[^"\[\]{{}}]+', re.DOTALL)
_KEY = re.compile(rf"({_STRING})\s*(:)?")
_SPACE = re.compile(r"\s*")
_ITEM = re.compile(r"[-+]?(?:[0-9.][0-9./eE+-]*+|[Ii]nf(?:inity)?)")
_BRACED = re.compile(
    rf"(?:\s*+[{{(\[](?:[\s,{{(\[]|{_ITEM.pattern})*+[}})\]][\s}})\]]*+(?:,(?=\s*[{{(\[]))?)++;?\s*"
)
_SQUARE = str.maketrans("{(}),;", "[[]]  ")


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


class Item(NamedTuple):
    """A JSON value, with the offset and line where its document starts. A line that is no JSON is a fault."""

    value: Any
    start: int
    line: int


class Tree(NamedTuple):
    text: str
    items: list[Item]
    fault: InputError | None = None  # of the whole text, if it could be parsed only line by line


def keys_of(value: object) -> set[str]:
    """The keys of an object, in lower case. Anything else has none."""
    return {key.strip().lower() for key, _ in value} if isinstance(value, Object) else set()


def plain(value: Any) -> Any:
    """The value with a dict for each object."""
    if isinstance(value, Object):
        return {key: plain(inner) for key, inner in value.fields().items()}
    nested = isinstance(value, list) and not {list, Object}.isdisjoint(map(type, value))
    return list(map(plain, value)) if nested else value


def braced(text: str) -> str | None:
    """As JSON, the lists of numbers that Mathematica, NumPy and Python print: ``{{1, 2}, (3 4)}``."""
    if not re.search(r"[{(]" if "," in text else r"[{(]|[\d.] +[-\d]", text) or not _BRACED.fullmatch(text):
        return None
    quoted = _ITEM.sub(r'"\g<0>"', text).translate(_SQUARE)
    depth, lines = 0, []
    for line in re.sub(r'(["\]])(?=\s+["\[])', r"\1,", quoted).split("\n"):
        depth += line.count("[") - line.count("]")
        lines.append(line if depth else line.rstrip(", "))
    return "\n".join(lines)


def parse(source: Text) -> Tree:
    """Each JSON value in the text. Decimals stay text. In JSON Lines, a faulty line spoils no other."""
    text = source.text
    _refuse_deep_nesting(text)
    try:
        return Tree(text, list(_parsed(text, 0, 1, source.progress)))
    except InputError as error:
        whole = error
        if re.search(r"(?m)^(?![{\[]|[^\S\n]*$)", text):
            raise
    items: list[Item] = []
    for number, line in enumerate(re.finditer(r"[^\n]*\n", text), 1):
        try:
            items += list(_parsed(line[0], line.start(), number, None))
        except InputError as fault:
            items.append(Item(fault, line.start(), number))
    return Tree(text, items, whole)


def _refuse_deep_nesting(text: str) -> None:
    if text.count("[") + text.count("{") > MAX_NESTING:
        depths = accumulate(1 if bracket in "[{" else -1 for bracket in _NOT_BRACKETS.sub("", text))
        if any(depth > MAX_NESTING for depth in depths):
            raise InputError(f"the JSON is nested more than {MAX_NESTING} deep")


def _parsed(text: str, offset: int, first_line: int, progress: Progress | None) -> Iterator[Item]:
    decoder = json.JSONDecoder(parse_float=str, parse_constant=str, object_pairs_hook=Object)
    end, counted, line = 0, 0, first_line
    while (space := _SPACE.match(text, end)) and (start := space.end()) < len(text):
        line, counted = line + text.count("\n", counted, start), start
        try:
            document, end = decoder.raw_decode(text, start)
        except json.JSONDecodeError as error:
            place = f"line {first_line + error.lineno - 1}, column {error.colno}"
            cure = "; if the file is a table, give --from csv" * bool(re.match(r"\[[^\[\]]*\] ", text))
            raise InputError(f"{place}: {_syntax_fault(error)}{cure}") from None
        except ValueError:  # Python's own limit on the digits of an int
            raise InputError(f"line {line}: a number has more than {MAX_DIGITS} digits") from None
        except RecursionError:  # a line on its own may be nested more deeply than the whole text
            raise InputError(f"the JSON is nested more than {MAX_NESTING} deep") from None
        if progress and not line % 4096:
            progress("reading", end, len(text))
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
