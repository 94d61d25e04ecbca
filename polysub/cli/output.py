"""What every command shares in printing: JSON, tables, progress, and the status of a definite no."""

import json
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NoReturn

import click

if TYPE_CHECKING:
    from polysub.runtime.progress import Progress

json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")


def print_json(document: dict[str, Any]) -> None:
    """Print one JSON object, with fractions as strings such as "15/2"."""
    click.echo(json.dumps(document, default=_fraction))


def _fraction(value: object) -> int | str:
    from polysub.valuations.exact import to_json

    if not isinstance(value, Fraction):
        raise TypeError(f"{type(value).__name__} has no JSON form")
    return to_json(value)


def print_table(header: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    """Print aligned columns: numbers to the right, with thousands marked, and text to the left."""
    cells = [list(header), *(list(map(_cell, row)) for row in rows)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    numeric = [any(isinstance(row[n], int | Fraction) for row in rows) for n in range(len(header))]
    for line in cells:
        padded = (c.rjust(w) if n else c.ljust(w) for c, w, n in zip(line, widths, numeric, strict=True))
        click.echo("  ".join(padded).rstrip())


def _cell(cell: object) -> str:
    if not isinstance(cell, Fraction):
        return f"{cell:,}" if type(cell) is int else str(cell)
    from polysub.valuations.exact import number_text

    whole, point, decimals = (text := number_text(cell)).partition(".")
    return text if "/" in text or abs(cell) < 1000 else f"{int(whole):,}{point}{decimals}"


@contextmanager
def progress() -> Iterator["Progress"]:
    """A callback ``(stage, done, total)`` that draws a bar with the time left, on a terminal only."""
    if not sys.stderr.isatty():
        yield lambda stage, done, total: None
        return
    from tqdm import tqdm

    bars: dict[str, Any] = {}

    def close() -> None:
        while bars:
            bars.popitem()[1].close()

    def report(stage: str, done: int, total: int) -> None:
        if stage not in bars:
            close()
            layout = "{desc}: {percentage:3.0f}%|{bar}| {n_fmt}/{total_fmt}, {remaining} left"
            layout = layout if total else "{desc}: {n_fmt} s"  # a search of unknown length counts seconds
            bars[stage] = tqdm(
                desc=stage, initial=done, total=total, leave=False, smoothing=0, bar_format=layout
            )
        bars[stage].update(done - bars[stage].n)

    try:
        yield report
    finally:
        close()


def answer_no() -> NoReturn:
    """End the command with status 1: a definite no."""
    raise click.exceptions.Exit(1)
