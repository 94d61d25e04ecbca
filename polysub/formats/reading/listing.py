"""What every layout hands over: an ``Entry`` for each bidder, which loads as a ``Listing``."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

from polysub.errors import InputError
from polysub.formats.reading.numbers import Values
from polysub.valuations.box import Box, quantities_text
from polysub.valuations.bundles import bundle_text
from polysub.valuations.compact.base import Compact
from polysub.valuations.table import Integers

# Bundles that are not among the "bids" get the best bid inside them, and those not among the "bases" are
# infeasible. In the last three cases nothing says which bundle a value belongs to, and masks are assumed.
Source: TypeAlias = Literal["stated", "bids", "bases", "list", "bare list", "row numbers"]


@dataclass(frozen=True)
class Listing:
    """One bidder's values, and the bit mask of each one's bundle, or with ``units`` a row of its quantities.

    ``bundles`` is None for all of them in order, or for all single goods where there is a value per good.
    It is also None for ``bids`` on sets, whose goods count from 0 and may be too many for masks.
    """

    goods: int
    names: tuple[str, ...] | None
    values: Values
    bundles: Integers | None = None
    source: Source = "stated"
    units: tuple[int, ...] | None = None
    bids: Sequence[Sequence[int]] = ()
    levels: tuple[int, ...] | None = None
    convention: str | None = None

    def text(self, bundle: int) -> str:
        """A bit mask, or a place in the box, as a person reads it."""
        if self.units:
            return quantities_text(Box(self.units).quantities(int(bundle)))
        return bundle_text(int(bundle), self.names)


class Entry(NamedTuple):
    """One of a file's bidders. It is loaded only if chosen, so that a fault in it spoils no other."""

    load: Callable[[], Listing | Compact]
    label: str = ""  # for messages
    name: str | None = None


def failing(error: InputError) -> Entry:
    def load() -> Listing:
        raise error

    return Entry(load)
