"""The kinds of valuation that a file may hold."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

from polysub.errors import InputError, shown
from polysub.valuations import Valuation
from polysub.valuations.compact.base import Compact
from polysub.valuations.exact import Exact, listed
from polysub.valuations.multiunit import MultiUnitValuation
from polysub.valuations.partial.valuation import PartialValuation
from polysub.valuations.table import MAX_GOODS

WholeValuation: TypeAlias = Valuation | MultiUnitValuation | Compact
AnyValuation: TypeAlias = WholeValuation | PartialValuation

# A few bids can stand for a table of 2^24 values, so the size of a file does not bound its valuations.
MAX_VALUES = 1 << 28


@dataclass(frozen=True)
class Incomplete:
    """A valuation of which only some ``values`` are known.

    They are keyed by bit mask or, if there are ``units``, by place in that box, where the first type's count
    varies fastest. ``goods`` then counts the types. Without ``levels`` the empty bundle is known, as 0.
    """

    goods: int
    names: tuple[str, ...] | None
    units: tuple[int, ...] | None
    levels: tuple[int, ...] | None
    convention: str
    values: dict[int, Exact]


def checked_bidders(names: object, count: int | None = None) -> list[str | None]:
    """A name or None for each bidder."""
    given = listed(names, "the bidders' names")
    if count not in (None, len(given)):
        raise InputError(f"there are {count:,} bidders but {len(given):,} names")
    for name in given:
        if name is not None and not (isinstance(name, str) and name.strip()):
            raise InputError(f"a bidder's name must be some text, or None, not {shown(name)}")
    return given


def refuse_many_values(values: int, valuations: int) -> None:
    if values > MAX_VALUES and valuations > 1:
        raise InputError(
            f"the {valuations:,} valuations pass the limit of {MAX_VALUES:,} values in all: pick one"
            " with --bidder"
        )


def refuse_many_tables(valuations: Sequence[AnyValuation]) -> None:
    """Refuse to hold the tables of all these at once. One that has too many goods is refused on its own."""
    goods = (sum(v.units) if isinstance(v, MultiUnitValuation) else v.goods for v in valuations)
    refuse_many_values(sum(1 << count for count in goods if count <= MAX_GOODS), len(valuations))
