"""Buyers of the same goods, checked once, and the work that their allocation, prices and payments share."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import TYPE_CHECKING

from polysub.errors import InputError
from polysub.runtime.progress import Progress, silent
from polysub.valuations.assignments.matrices import Assignment
from polysub.valuations.checks.substitutes import is_substitute
from polysub.valuations.compact.assumed import AssumedSubstitute
from polysub.valuations.compact.base import Compact, common_denominator
from polysub.valuations.compact.bids import Bids
from polysub.valuations.markets.bidders import Bidder, bidders_of, denominator_of, known
from polysub.valuations.markets.chains import Chains
from polysub.valuations.markets.limits import for_want_of_substitutes, refuse_expansion, refuse_large_market
from polysub.valuations.operators import refuse_large_aggregate
from polysub.valuations.table import MAX_GOODS, refuse_if_huge
from polysub.valuations.valuation import Buyer, Valuation, as_valuation, same_goods

if TYPE_CHECKING:
    from polysub.valuations.markets.allocations import Allocation


class Market:
    """If its buyers are not all ``substitutes``, they are all held as ``tables``.

    A market whose optimum is past the limits is refused before those are made, unless it is ``auction_only``.
    """

    def __init__(self, valuations: Iterable[Buyer], *, auction_only: bool = False) -> None:
        given, self.names = same_goods(valuations)
        self.goods = given[0].goods
        self._parts = sum(len(buyer.weights) if isinstance(buyer, Assignment) else 1 for buyer in given)
        refuse_large_market(self.goods, self._parts)
        self.buyers = tuple(map(known, given))
        self.substitutes = list(map(counts_as_substitute, self.buyers))
        if not all(self.substitutes):
            self._turn_into_tables(auction_only)
        self.denominator = common_denominator(map(denominator_of, self.buyers))
        for buyer in self.buyers:
            if isinstance(buyer, Valuation):
                refuse_if_huge(buyer.values.bound_over(self.denominator), 1)
        self.assumed = tuple(
            n for n, buyer in enumerate(self.buyers, 1) if isinstance(buyer, AssumedSubstitute)
        )
        self.optimum: Allocation | None = None  # once it is known
        self._chains: Chains | None = None

    def _turn_into_tables(self, auction_only: bool) -> None:
        if self.goods > MAX_GOODS:
            raise InputError(
                f"buyer {self.substitutes.index(False) + 1} is not a substitute valuation, which makes the"
                f" best allocation NP-hard to find: such a market is limited to {MAX_GOODS} goods,"
                f" not {self.goods:,}"
            )
        with for_want_of_substitutes():
            if len(self.buyers) > 2 and not auction_only:
                refuse_large_aggregate(self.goods)
            refuse_expansion(self.goods, sum(isinstance(buyer, Compact) for buyer in self.buyers))
        for number, buyer in enumerate(self.buyers):
            if isinstance(buyer, AssumedSubstitute):
                self.substitutes[number] = is_substitute(self.tables[number])
        self.buyers = self.tables

    @cached_property
    def tables(self) -> tuple[Valuation, ...]:
        """Every buyer's table."""
        return tuple(map(as_valuation, self.buyers))

    @property
    def _steps(self) -> int:
        """About how many inner steps the chains of trades take."""
        return self.goods * (self.goods + self._parts) * (4 + self.goods // 8)

    @cached_property
    def bidders(self) -> list[Bidder]:
        """The buyers, who must all be substitutes, over the common ``denominator``."""
        bidders = bidders_of(self.buyers, self.denominator, self._steps)
        for bidder in bidders:
            refuse_if_huge(int(bidder.singles.max()), 1)
        return bidders

    def chains(self, progress: Progress | None = None) -> Chains:
        """The optimum among substitutes, which is found once."""
        if self._chains is None:
            self._chains = Chains(self.bidders, self._steps, progress or silent)
        return self._chains

    def __iter__(self) -> Iterator[Buyer]:
        return iter(self.buyers)


def checked_market(valuations: Iterable[Buyer], *, auction_only: bool = False) -> Market:
    """A caller's buyers. A ``Market`` stands for its own, so that several questions can share the work."""
    return valuations if isinstance(valuations, Market) else Market(valuations, auction_only=auction_only)


def counts_as_substitute(buyer: Valuation | Compact) -> bool:
    """Whether a buyer is a substitute: by test, by construction, or by assumption."""
    if isinstance(buyer, Valuation):
        return is_substitute(buyer)
    return not isinstance(buyer, Bids) or buyer._is_substitute
