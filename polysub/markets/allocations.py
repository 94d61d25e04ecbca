"""An allocation of the goods with the greatest welfare."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from operator import mul

from polysub.markets.market import Buyers, Market, checked_market
from polysub.runtime.progress import Progress
from polysub.valuations.box import Box, Sets
from polysub.valuations.display import brief, html_table
from polysub.valuations.exact import Exact, exact, number_text


@brief
@dataclass(frozen=True)
class Allocation:
    """A bundle for each buyer, and their ``values`` to the buyers. The rest of the ``supply`` is unsold.

    The ``bundles`` are goods' numbers, or quantities if ``counted``. ``names`` are those of the goods, and
    ``bidders`` those of the buyers. The buyers whose numbers are in ``assumed`` were taken to be substitutes,
    with no test. ``reserve`` has a price for each good, or is empty if they are all 0.
    """

    bundles: tuple[tuple[int, ...], ...]
    values: tuple[Exact, ...]
    names: tuple[str, ...] | None = None
    assumed: tuple[int, ...] = field(default=(), repr=False)
    bidders: tuple[str | None, ...] | None = None
    reserve: tuple[Exact, ...] = ()
    supply: tuple[int, ...] = field(default=(), repr=False, compare=False)
    counted: bool = False

    _SHOWN_IF_SET = ("bidders", "reserve", "counted")

    @property
    def unsold(self) -> tuple[int, ...]:
        """How many units of each good or type nobody gets."""
        return tuple(map(int, self.left_by((bundle, 1) for bundle in self.bundles)))

    @property
    def welfare(self) -> Exact:
        """The sum of the values, and of the reserve prices of what is unsold."""
        return exact(sum(self.values) + self.at_reserve((bundle, 1) for bundle in self.bundles))

    def left_by(self, shares: Iterable[tuple[Sequence[int], Exact]]) -> list[Exact]:
        """What is left of the supply, after so much of each of some bundles."""
        left: list[Exact] = list(self.supply)
        for bundle, weight in shares if left else ():
            for k, count in enumerate(bundle) if self.counted else ((good - 1, 1) for good in bundle):
                left[k] -= weight * count
        return left

    def at_reserve(self, shares: Iterable[tuple[Sequence[int], Exact]]) -> Exact:
        """What the seller's remainder is worth, after so much of each of some bundles."""
        return sum(map(mul, self.reserve, self.left_by(shares))) if self.reserve else 0

    def text(self, bundle: Sequence[int]) -> str:
        """A bundle as a person reads it."""
        return (Box if self.counted else Sets).text(bundle, self.names)

    def label(self, buyer: int) -> int | str:
        """The name of a buyer, or else its number, which is counted from 1."""
        return (self.bidders and self.bidders[buyer - 1]) or buyer

    def _repr_html_(self) -> str:
        rows = ((self.label(n + 1), self.text(each), self.values[n]) for n, each in enumerate(self.bundles))
        title = f"Welfare {number_text(self.welfare)}" + ", with unsold goods at their reserve" * bool(
            self.reserve
        )
        if self.assumed:
            buyers = ", ".join(str(self.label(n)) for n in self.assumed)
            title += f". Assumed to be substitutes, and not checked: buyers {buyers}"
        header = "buyer", "quantities" if self.counted else "bundle", "value"
        return html_table(header, rows, title, total=len(self.values))


def allocation_of(market: Market, held: Sequence[int]) -> Allocation:
    """The allocation in which the buyers hold the bundles with these indices."""
    return Allocation(
        tuple(box.spell(bundle) for box, bundle in zip(market.boxes, held, strict=True)),
        tuple(buyer.at(bundle) for buyer, bundle in zip(market.buyers, held, strict=True)),
        market.names,
        tuple(number + 1 for number in market.assumed),
        market.bidders,
        market.reserve if any(market.reserve) else (),
        market.supply,
        market.counted,
    )


def optimal_allocation(
    valuations: Buyers, *, reserve: object = None, supply: object = None, progress: Progress | None = None
) -> Allocation:
    """An allocation of the greatest welfare, in which an unsold good counts at its reserve.

    Substitutes take augmenting paths, for up to 4,096 goods. Three or more buyers who are not all substitutes
    take aggregation, and share its limit on K.

    :param valuations: the buyers, of sets or of quantities, or a dict from their names to them.
    :param reserve: a price for each good or type, or one for all.
    :param supply: the units on sale of each good or type. By default it is the box that the buyers share.

    >>> from polysub import Valuation
    >>> optimal_allocation([Valuation.from_values([0, 5, 1, 5]), Valuation.from_values([0, 2, 3, 3])]).bundles
    ((1,), (2,))
    """
    market = checked_market(valuations, reserve, supply)
    return allocation_of(market, market.optimum(progress))
