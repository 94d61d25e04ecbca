"""One bidder's XOR bids, on any number of goods."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain

import numpy as np

from polysub.errors import InputError, shown
from polysub.valuations.bundles import BundleLike, as_bundle, good_text, mask_of, members
from polysub.valuations.buyer import BaseBuyer
from polysub.valuations.checks.substitutes import PriceWitness, Verdict, Violation, check
from polysub.valuations.compact.base import MAX_COMPACT_GOODS, MAX_DEMANDED, Compact, numerators_over
from polysub.valuations.compact.bid_conditions import Condition, Ranking, all_hold, worst_conditions
from polysub.valuations.compact.marginals import Marginals
from polysub.valuations.exact import Exact, exact, listed, number_text, ratio
from polysub.valuations.labels import by_bundle
from polysub.valuations.table import MAX_GOODS, Table, integer_type, maximise_over_subsets, refuse_if_huge
from polysub.valuations.valuation import Valuation, count_and_names

# Comparing two bids takes about as long as testing this many entries of a table.
_ENTRIES_PER_PAIR = 16


@dataclass(frozen=True, init=False, repr=False)
class Bids(Compact):
    """v(A) = the best of the ``bids`` inside A, or 0. It need not be a substitute valuation.

    A bid is a pair (bundle, value), and is kept with its goods as a tuple of numbers. ``check`` decides the
    bidder exactly, in time polynomial in the bids, and finds the verdict that it would on the whole table.

    >>> bidder = Bids(1000, [([7, 900], 30), ([7], 10)])
    >>> bidder([1, 7, 900]), bidder.verdict().violation.describe()
    (30, 'v({7,900}) + v({}) = 30 exceeds v({7}) + v({900}) = 10')
    """

    bids: tuple[tuple[tuple[int, ...], Exact], ...]
    names: tuple[str, ...] | None
    _goods: int

    def __init__(
        self,
        goods: int | Sequence[str],
        bids: Iterable[tuple[BundleLike, object]],
        names: Sequence[str] | None = None,
    ) -> None:
        count, labels = count_and_names(goods, MAX_COMPACT_GOODS)
        if names is not None:
            if labels not in (None, given := count_and_names(listed(names, "names"), MAX_COMPACT_GOODS)[1]):
                raise InputError("the goods are named twice, in different ways")
            if len(labels := given or ()) != count:
                raise InputError(f"there are {count} goods but {len(labels)} names")
        offers = by_bundle(bids) or bids
        pairs = list(offers.items()) if isinstance(offers, Mapping) else listed(offers, "the bids")
        kept = tuple(_bid(pair, number, count, labels) for number, pair in enumerate(pairs, 1))
        vars(self).update(bids=kept, names=labels, _goods=count)

    def __repr__(self) -> str:
        return f"<Bids on {self.goods:,} goods: {len(self.bids):,} bids>"

    @property
    def goods(self) -> int:
        """K, the number of goods."""
        return self._goods

    @cached_property
    def own_goods(self) -> tuple[int, ...]:
        """The goods that stand in some bid."""
        return tuple(sorted(set(chain.from_iterable(bundle for bundle, _ in self.bids))))

    def own_valuation(self) -> Valuation:
        """The table on ``own_goods`` alone, which are named by their names, or else by their numbers.

        >>> own = Bids(1000, [([7, 900], 30), ([7], 10)]).own_valuation()
        >>> own.names, own.values
        (('7', '900'), (0, 10, 0, 30))
        """
        own = self.own_goods
        if not 1 <= len(own) <= MAX_GOODS:
            raise InputError(
                f"the bids are on {len(own):,} goods, and a table of values takes from 1 to {MAX_GOODS}"
            )
        return Valuation(self._table_on(own), tuple(good_text(good, self.names) for good in own))

    def verdict(self) -> Verdict:
        """What ``check`` would find on the table of all 2^K values, ties included."""
        if self._is_substitute:
            return Verdict((), None)
        if self._small_table:
            found = [(x.kind, mask_of(x.bundle), x.goods) for x in check(self._small_table).violations]
        else:
            found = worst_conditions(self._ranking)
        violations, witnesses = zip(*map(self._evidence, found), strict=True)
        return Verdict(violations, witnesses[0])

    def known_substitute(self) -> bool:
        return self._is_substitute

    def best_bundle(self, prices: Sequence[Exact]) -> int:
        return self._best_bids(prices)[0]

    def greedy_bundle(self, prices: Sequence[Exact]) -> int:
        return BaseBuyer.greedy_bundle(self, prices)  # which spares the test

    def _best_bids(self, prices: Sequence[Exact]) -> list[int]:
        """The bids of the greatest payoff, each with all the goods of negative price."""
        paid = mask_of(good for good, price in enumerate(prices, 1) if price < 0)
        bids = ((), 0), *self.bids
        payoffs = [value - sum(max(0, prices[good - 1]) for good in bundle) for bundle, value in bids]
        most = max(payoffs)
        return [mask_of(bid[0]) | paid for bid, payoff in zip(bids, payoffs, strict=True) if payoff == most]

    def _demanded(self, prices: Sequence[Exact]) -> set[int]:
        """The best bids, with any goods that are free."""
        found = set(self._best_bids(prices))
        for bit, price in enumerate(prices):
            if not price and len(found) <= MAX_DEMANDED:
                found |= {bundle | 1 << bit for bundle in found}
        return found

    def _marginals(self, denominator: int) -> Marginals:
        return replace(super()._marginals(denominator), wanted=[good - 1 for good in self.own_goods])

    @cached_property
    def _is_substitute(self) -> bool:
        return bool(check(self._small_table)) if self._small_table else all_hold(self._ranking)

    @cached_property
    def _in_play(self) -> dict[int, int]:
        """The bit of each own good, and of the first other good, which stands for all those in no bid."""
        own = set(self.own_goods)
        spare = min(set(range(1, len(own) + 2)) - own)
        return {good: bit for bit, good in enumerate(sorted(own | {spare})) if good <= self.goods}

    @cached_property
    def _small_table(self) -> Valuation | None:
        """The table on the goods in play, where testing it is quicker than comparing the bids."""
        goods = len(self._in_play)
        quick = goods <= MAX_GOODS and 1 << goods <= _ENTRIES_PER_PAIR * len(self.bids) ** 2
        return Valuation(self._table_on(list(self._in_play))) if quick else None

    @cached_property
    def _ranking(self) -> Ranking:
        masks = (sum(1 << self._in_play[good] for good in bundle) for bundle, _ in self.bids)
        values = numerators_over(self._numbers(), self.denominator)
        refuse_if_huge(max([0, *values]), 1)
        return Ranking(len(self._in_play), zip(masks, values, strict=True))

    def _evidence(self, condition: Condition) -> tuple[Violation, PriceWitness]:
        """Test the goods of a failing condition alone, given its bundle A, and carry the result back."""
        kind, base, chosen = condition
        numbers = list(self._in_play)
        held, goods = [numbers[n - 1] for n in members(base)], sorted(numbers[n - 1] for n in chosen)
        given = self(held)
        minor = check(
            Valuation.from_function(lambda a: self([*held, *(goods[n - 1] for n in a)]) - given, len(goods))
        )
        found = next(violation for violation in minor.violations if violation.kind == kind)
        order = tuple(goods[n - 1] for n in found.goods)
        violation = Violation(
            kind, tuple(held), order, tuple(exact(term + 2 * given) for term in found.terms)
        )
        assert minor.prices
        too_dear = max(self._numbers()) + 1
        p = [too_dear] * self.goods
        for good, price in [*((good, 0) for good in held), *zip(goods, minor.prices.p, strict=True)]:
            p[good - 1] = price
        q = [*p[: order[0] - 1], too_dear, *p[order[0] :]]
        return violation, PriceWitness(tuple(p), tuple(q), tuple(sorted((*held, *order[:2]))))

    def _numbers(self) -> Iterable[Exact]:
        return (value for _, value in self.bids)

    def _value(self, bundle: int) -> Exact:
        bits = self._in_play
        inside = sum(1 << bits[good] for good in members(bundle) if good in bits)
        return ratio(self._ranking.value(inside), self.denominator)

    def _table(self) -> Table:
        return self._table_on(range(1, self.goods + 1))

    def _table_on(self, goods: Sequence[int]) -> Table:
        bits = {good: 1 << bit for bit, good in enumerate(goods)}
        values = [max(0, value) for value in numerators_over(self._numbers(), self.denominator)]
        refuse_if_huge(bound := max(values, default=0), 1 << len(goods))
        table = np.zeros(1 << len(goods), dtype=integer_type(bound))
        masks = np.array([sum(bits[good] for good in bundle) for bundle, _ in self.bids], dtype=np.intp)
        np.maximum.at(table, masks, np.array(values, dtype=table.dtype))
        maximise_over_subsets(table)
        return Table(table, self.denominator)


def _bid(pair: object, number: int, goods: int, names: Sequence[str] | None) -> tuple[tuple[int, ...], Exact]:
    try:
        if not isinstance(pair, list | tuple) or len(pair) != 2:
            raise InputError(f"expected a bundle and its value, not {shown(pair)}")
        bundle, value = members(as_bundle(pair[0], goods, names)), exact(pair[1])
        if value > 0 and not bundle:
            raise InputError(f"the empty bundle must be worth 0, not {number_text(value)}")
    except InputError as error:
        raise InputError(f"bid {number}: {error}") from None
    return bundle, value
