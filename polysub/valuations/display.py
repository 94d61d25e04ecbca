"""How results look at a prompt, and in a notebook."""

from collections.abc import Iterable, Sequence
from dataclasses import fields, is_dataclass
from fractions import Fraction
from html import escape
from itertools import islice
from typing import Any, TypeVar

from polysub.valuations.exact import number_text

_ROWS_SHOWN = 64
_SCREEN = 1500  # characters
_Class = TypeVar("_Class", bound=type)


def brief(kind: _Class) -> _Class:
    """Give a dataclass or sequence its usual repr, with "..." for as much as would run past a screen.

    The fields in a class's ``_SHOWN_IF_SET`` are left out while they have their defaults.
    """

    def __repr__(self: object) -> str:
        texts = (_text(self, most) for most in (_ROWS_SHOWN, 24, 12, 6, 3, 2, 1))
        return next((text for text in texts if len(text) <= _SCREEN), f"{kind.__name__}(...)")

    kind.__repr__ = __repr__  # type: ignore[method-assign,assignment]
    return kind


def _text(thing: Any, most: int) -> str:
    """A repr with at most so many entries in each list, and with very long numbers and names cut."""
    if is_dataclass(thing):
        optional = getattr(thing, "_SHOWN_IF_SET", ())
        pairs = ((each, getattr(thing, each.name)) for each in fields(thing) if each.repr)
        shown = (f"{f.name}={_text(x, most)}" for f, x in pairs if f.name not in optional or x != f.default)
        return f"{type(thing).__name__}({', '.join(shown)})"
    if isinstance(thing, str) or not isinstance(thing, Sequence | dict):
        text = repr(thing)
        return text if len(text) <= 24 * most else f"{text[: 12 * most]}...{text[-9:]}"
    if isinstance(thing, dict):
        entries = [f"{key!r}: {_text(entry, most)}" for key, entry in islice(thing.items(), most)]
    else:
        entries = [_text(entry, most) for entry in thing[:most]]
    inside = ", ".join(entries) + ", ..." * (len(thing) > most)
    return f"{{{inside}}}" if isinstance(thing, dict) else f"({inside}{',' * (len(thing) == 1)})"


def cell_text(cell: object) -> str:
    """A table's cell as a person reads it."""
    return number_text(cell) if isinstance(cell, Fraction) else str(cell)


def html_table(
    header: Sequence[str], rows: Iterable[Sequence[object]], title: str = "", *, total: int | None = None
) -> str:
    """A table in which every cell is plain text. Given the ``total`` of rows, it shows only the first."""

    def line(tag: str, cells: Sequence[object]) -> str:
        return "<tr>" + "".join(f"<{tag}>{escape(cell_text(cell))}</{tag}>" for cell in cells) + "</tr>"

    lines = [f"<caption>{escape(title)}</caption>"] if title else []
    lines.append(line("th", header))
    lines.extend(line("td", row) for row in islice(rows, None if total is None else _ROWS_SHOWN))
    if total is not None and total > _ROWS_SHOWN:
        lines.append(f'<tr><td colspan="{len(header)}">and {total - _ROWS_SHOWN:,} more</td></tr>')
    return f'<table class="tex2jax_ignore mathjax_ignore">{"".join(lines)}</table>'
