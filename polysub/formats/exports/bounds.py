"""The columns of the LaTeX table of bounds on dim S_K."""

from collections.abc import Sequence
from typing import TypeAlias

from polysub.dimension import DimensionBounds
from polysub.speckled import Bound, lower_bound

AnyBounds: TypeAlias = Bound | DimensionBounds

_COLUMNS = (
    "$K$",
    "assignment",
    "Hajek",
    "even levels",
    "Z-channel",
    "$2^K$",
    "lower",
    "upper",
    "its standing",
)


def bounds_table(
    bounds: Sequence[AnyBounds],
) -> tuple[str, Sequence[str], list[list[int | str]]]:
    """The alignment, the header and the rows. The last three columns need ``DimensionBounds`` rows."""
    rows = list(map(_row, bounds))
    width = min(map(len, rows))
    return "rrrrrrrrl"[:width], _COLUMNS[:width], [row[:width] for row in rows]


def _row(bound: AnyBounds) -> list[int | str]:
    if isinstance(bound, Bound):
        return [bound.goods, bound.assignment, bound.paper, bound.even, bound.zchannel, 2**bound.goods]
    # One good has no speckled family.
    families: list[int | str] = _row(lower_bound(bound.goods)) if bound.goods > 1 else [1, 1, "", "", "", 2]
    return [*families, bound.lower, bound.upper, bound.upper_standing]
