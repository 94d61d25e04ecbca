"""How results look in a notebook."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from html import escape
from itertools import islice

from polysub.valuations.exact import number_text

_ROWS_SHOWN = 64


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
