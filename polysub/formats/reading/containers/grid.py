"""Rows of cells, whatever held them."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from numbers import Real
from typing import Any, TypeAlias

from polysub.errors import InputError

# A line's number and its stripped cells, at least one of which is not blank.
Row: TypeAlias = tuple[int, list[str]]

HEAD = 100  # rows, among which the titles must stand


class Typed(str):
    """The text of a cell that is held as a number, so that no locale applies to it."""


class Unusable(str):
    """A stand-in that lets the table be found. Its ``fault`` is raised if the table turns out to use it."""

    fault: str

    @classmethod
    def of(cls, text: str, fault: str) -> "Unusable":
        cell = cls(text)
        cell.fault = fault
        return cell


def refuse_unusable(cells: Iterable[str]) -> None:
    for cell in cells:
        if type(cell) is Unusable:
            raise InputError(cell.fault)


@dataclass(frozen=True)
class Grid:
    """``unit`` is what a message calls a row. ``header`` is set where the container knows if it has one."""

    rows: Callable[[], Iterator[Row]]
    unit: str = "row"
    separator: str | None = None  # of a text
    header: bool | None = None

    @cached_property
    def head(self) -> list[Row]:
        """The first rows. A fault among them is met again when all are read."""
        rows: list[Row] = []
        with suppress(InputError):
            rows.extend(islice(self.rows(), HEAD))
        return rows


def cell_of(value: object) -> str:
    """A value in a data frame or a JSON record, as a cell. A collection is a bundle."""
    if isinstance(value, list | tuple | set | frozenset):
        return "+".join(map(cell_of, value)) or "{}"
    if isinstance(value, int | Real) and not isinstance(value, bool):
        return Typed(str(value).removesuffix(".0"))
    return "" if value is None else str(value).strip()


def of_frame(frame: Any) -> Grid:
    """A pandas DataFrame. Labels that merely count from 0, as pandas gives by default, are left out."""
    if frame.columns.nlevels > 1:
        raise InputError("the data frame has several levels of column titles: keep one")
    titled, indexed = (any(a.names) or list(a) != list(range(len(a))) for a in (frame.columns, frame.index))
    levels = [frame.index.get_level_values(n) for n in range(frame.index.nlevels * indexed)]
    columns = [*levels, *(frame.iloc[:, n] for n in range(frame.shape[1]))]
    titles = [cell_of(title) for title in (*(level.name for level in levels), *frame.columns)]
    # Iterating over the array keeps a narrow float's shortest decimal form.
    cells = [["" if gap else cell_of(v) for v, gap in zip(c.array, c.isna(), strict=True)] for c in columns]
    rows = [(n, [*r] if any(r) else ["NaN"] * len(r)) for n, r in enumerate(zip(*cells, strict=True), 1)]
    return Grid(lambda: iter([(0, titles)] * (titled and any(titles)) + rows), header=titled)
