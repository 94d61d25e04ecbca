"""Buyers and what is on sale, checked once, and the work that their allocation, prices and payments share."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import TypeAlias

from polysub.errors import InputError, shown, whole_number
from polysub.markets.aggregation import Aggregation, refuse_large_supply
from polysub.markets.chains import Chains
from polysub.markets.limits import (
    MAX_MARKET_UNITS,
    MAX_SUPPLY,
    for_want_of_substitutes,
    refuse_expansion,
    refuse_large_market,
)
from polysub.markets.rounds import in_rounds
from polysub.runtime.progress import Progress, silent
from polysub.valuations.bidders import Bidder, compile_if_worthwhile
from polysub.valuations.box import Box, quantities_text
from polysub.valuations.buyer import BaseBuyer
from polysub.valuations.checks.local import counts_as_substitute
from polysub.valuations.compact.assumed import AnyBuyer, known
from polysub.valuations.compact.base import common_denominator, numerators_over
from polysub.valuations.exact import Exact, exact, exact_list, number_text
from polysub.valuations.labels import called, checked_names, common_names, labelled
from polysub.valuations.table import MAX_GOODS, Table, refuse_if_huge

# A list of buyers, or a dict from their names to them.
Buyers: TypeAlias = Iterable[AnyBuyer] | Mapping[str, AnyBuyer]


class Market:
    """If its buyers are not all ``substitutes``, they are all held as tables.

    A market whose optimum is past the limits is refused before those are made, unless it is ``auction_only``.
    If any buyer is multi-unit, every bundle is spelt as quantities, by the buyer's entry in ``boxes``.
    """

    def __init__(
        self,
        valuations: Buyers,
        reserve: object = None,
        supply: object = None,
        *,
        bidders: Sequence[str | None] | None = None,
        auction_only: bool = False,
    ) -> None:
        if not isinstance(valuations, Iterable):
            raise InputError(f"expected a list of valuations, not one {type(valuations).__name__}")
        if (named := labelled(valuations, "the buyers")) is not None:
            valuations = named.values()
            bidders = checked_names(list(map(str, named)), len(named), "buyer")
        self.buyers, self.bidders = tuple(map(known, valuations)), tuple(bidders) if bidders else None
        self.names = names_of_goods(self.buyers, self.bidders)
        self.counted = any(buyer.box.counted for buyer in self.buyers)
        self.boxes = [Box(b.box.units) if self.counted > b.box.counted else b.box for b in self.buyers]
        self.box = self.boxes[0]
        self.supply, self.reserve = self._checked_supply(supply), self._checked_reserve(reserve)
        self._parts = sum(buyer.traders for buyer in self.buyers)
        self._slots = sum(min(units, len(self.buyers)) for units in self.supply)
        refuse_large_market(self.box.types, self._parts, self._slots)
        self.on_sale = self._units_with_room()
        self.substitutes = list(map(counts_as_substitute, self.buyers))
        if not all(self.substitutes):
            self._turn_into_tables(auction_only)
        self.denominator = common_denominator(each.denominator for each in (*self.buyers, *self.reserve))
        self.floors = numerators_over(self.reserve, self.denominator)
        stored = (buyer.tabulated().values for buyer in self.buyers if buyer.stored)
        refuse_if_huge(max(0, *self.floors, *(table.bound_over(self.denominator) for table in stored)), 1)
        self.assumed = {n: called(n + 1, self.bidders) for n, b in enumerate(self.buyers) if b.assumed}
        self._held: list[int] = []

    def _checked_supply(self, supply: object) -> tuple[int, ...]:
        box, noun = self.box, self.box.noun
        if supply is None:
            for number, other in enumerate(self.boxes, 1):
                if other.units != box.units:
                    one, two = (called(n, self.bidders, "valuation") for n in (1, number))
                    raise InputError(
                        f"the units differ: {one} has {quantities_text(box.units)} and {two} has"
                        f" {quantities_text(other.units)}, so give the units on sale (--supply, supply=)"
                    )
            return box.units
        given = supply if isinstance(supply, Iterable) else [supply]
        counts = exact_list(given, "the supply", box.types, names=self.names, noun=noun)
        units = tuple(
            whole_number(n, f"the supply of {noun} {k}", 0, MAX_SUPPLY) for k, n in enumerate(counts, 1)
        )
        if not any(units):
            raise InputError("the supply is 0 for everything, so nothing is on sale")
        return units

    def _checked_reserve(self, reserve: object) -> tuple[Exact, ...]:
        box = self.box
        if isinstance(reserve, Iterable) and not isinstance(reserve, str):
            return tuple(
                exact_list(reserve, "the reserve", box.types, signed=False, names=self.names, noun=box.noun)
            )
        try:
            price = 0 if reserve is None else exact(reserve)
        except InputError:
            raise InputError(
                f"the reserve must be a price or a list of prices, not {shown(reserve)}"
            ) from None
        if price < 0:
            raise InputError(f"the reserve: {number_text(price)} is negative")
        return (price,) * box.types

    def _units_with_room(self) -> tuple[int, ...]:
        """The supply, cut down to what the buyers' boxes hold together."""
        if not self.counted:
            return tuple(min(units, len(self.buyers)) for units in self.supply)
        room = map(sum, zip(*(box.units for box in self.boxes), strict=True))
        units = tuple(map(min, self.supply, room))
        if sum(units) > MAX_MARKET_UNITS:
            raise InputError(
                f"a market is limited to {MAX_MARKET_UNITS:,} units that its buyers have room for,"
                f" not {sum(units):,}"
            )
        return units

    def _turn_into_tables(self, auction_only: bool) -> None:
        if self.box.types > MAX_GOODS:
            raise InputError(
                f"{called(self.substitutes.index(False) + 1, self.bidders)} is not a substitute valuation,"
                " which makes the best allocation NP-hard to find: such a market is limited to"
                f" {MAX_GOODS} goods, not {self.box.types:,}"
            )
        supply = Box(self.on_sale)
        with for_want_of_substitutes():
            if not auction_only:
                joined = (buyer.tabulated().values.bound for buyer in self.buyers[1:-1] if buyer.stored)
                refuse_large_supply(supply, self.boxes, max(joined, default=0))
                refuse_expansion(supply.size, sum(box.units != supply.units for box in self.boxes))
            refuse_expansion(1 << self.box.types, sum(not buyer.stored for buyer in self.buyers))
        tables = tuple(buyer.tabulated() for buyer in self.buyers)
        for number, buyer in enumerate(self.buyers):
            if buyer.assumed:
                self.substitutes[number] = counts_as_substitute(tables[number])
        self.buyers = tables

    @cached_property
    def net_values(self) -> list[Table]:
        """Every buyer's table, less the reserve prices."""
        return [b.payoffs(self.reserve) if any(self.reserve) else b.tabulated().values for b in self.buyers]

    @cached_property
    def aggregation(self) -> Aggregation:
        """The optimum among any buyers."""
        return Aggregation(Box(self.on_sale), self.boxes, self.net_values)

    @property
    def _steps(self) -> int:
        """About how many inner steps the chains of trades take."""
        return sum(self.on_sale) * (self._slots + self._parts) * (4 + self.box.types // 8)

    @cached_property
    def traders(self) -> list[Bidder]:
        """The buyers, who must all be substitutes, over the common ``denominator``."""
        traders = [buyer.bidder(self.denominator) for buyer in self.buyers]
        compile_if_worthwhile(traders, self._steps, 0)
        for trader in traders:
            refuse_if_huge(int(trader.singles.max()), 1)
        return traders

    @cached_property
    def chains(self) -> Chains:
        """The optimum among substitutes, once ``optimum`` has been asked for."""
        plain = not any(self.reserve) and all(box.units == self.supply for box in self.boxes)
        small = plain and self.box.types <= MAX_GOODS and not self.assumed
        start = in_rounds(self.traders) if small else []
        return Chains(self.traders, self.supply, self.floors, self.assumed, self._steps, start)

    def optimum(self, progress: Progress | None = None) -> list[int]:
        """The index of each buyer's bundle in an allocation of the greatest welfare, which is found once."""
        if not self._held and all(self.substitutes):
            self.chains.bring(self.on_sale, progress or silent)
            self._held = self.chains.bundles()
        elif not self._held:
            self._held = self.aggregation.allocate()
        return self._held

    def __iter__(self) -> Iterator[BaseBuyer]:
        return iter(self.buyers)


def names_of_goods(
    buyers: Sequence[BaseBuyer], bidders: Sequence[str | None] | None
) -> tuple[str, ...] | None:
    """The names of the goods or types, if any buyer has them. Buyers who disagree on them are refused."""
    noun = "type" if any(buyer.box.counted for buyer in buyers) else "good"
    return common_names(buyers, [buyer.box.types for buyer in buyers], noun, bidders)


def checked_market(
    valuations: Buyers, reserve: object, supply: object, *, auction_only: bool = False
) -> Market:
    """A caller's market. A ``Market`` stands for itself, so that several questions can share the work."""
    if isinstance(valuations, Market):
        return valuations
    return Market(valuations, reserve, supply, auction_only=auction_only)
