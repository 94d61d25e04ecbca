"""The substitutes test on XOR bids, with no table. docs/markets.md proves that these conditions suffice.

A bid is essential if it is worth more than every smaller bundle. The rest follow by free disposal.
Bundles are bit masks of goods, and sets of bids are bit masks too, with the best bid in bit 0.
"""

from collections.abc import Iterable, Iterator
from itertools import combinations
from typing import TypeAlias

from polysub.valuations.bundles import mask_of, members
from polysub.valuations.checks.substitutes import Kind

# Its kind, its bundle A, and its goods (i, j) or (i, j, k), numbered from 1.
Condition: TypeAlias = tuple[Kind, int, tuple[int, ...]]
# The least comes first, in the order in which ``check`` prefers violations: minus the gap, the bundle of all
# the goods involved, the goods outside A in order, and which of those is k.
_Rank: TypeAlias = tuple[int, int, tuple[int, ...], int]
_NONE: _Rank = (0, 0, (), 0)


class Ranking:
    """The essential bids, from the best down to the empty one, indexed by their goods."""

    def __init__(self, goods: int, bids: Iterable[tuple[int, int]]) -> None:
        self.goods = goods
        best = {0: 0}
        for bundle, value in bids:
            if value > best.get(bundle, 0):
                best[bundle] = value
        self._index(sorted(best.items(), key=lambda bid: (-bid[1], bid[0].bit_count())))
        self._index([bid for rank, bid in enumerate(self.bids) if self._best(bid[0]) == rank])

    def _index(self, bids: list[tuple[int, int]]) -> None:
        self.bids = bids
        self.ranks = {bundle: rank for rank, (bundle, _) in enumerate(bids)}
        flags = [bytearray(len(bids) // 8 + 1) for _ in range(self.goods + 1)]
        for rank, (bundle, _) in enumerate(bids):
            for good in members(bundle):
                flags[good][rank >> 3] |= 1 << (rank & 7)
        self.holding = [int.from_bytes(each, "little") for each in flags]  # the bids with each good

    def _best(self, bundle: int) -> int:
        """The rank of the best bid inside a bundle, from its subsets if they are few."""
        if 1 << bundle.bit_count() > self.goods:
            return _first(~self.leaving(bundle)[0])
        ranks, part = self.ranks, bundle
        best = last = len(self.bids) - 1
        while part:
            best = min(best, ranks.get(part, last))
            part = (part - 1) & bundle
        return best

    def leaving(self, bundle: int) -> tuple[int, int]:
        """The bids with at least one good outside a bundle, and those with at least two."""
        once = twice = 0
        for good in members((1 << self.goods) - 1 - bundle):
            twice |= once & self.holding[good]
            once |= self.holding[good]
        return once, twice

    def value(self, bundle: int) -> int:
        """v(A)."""
        return self.bids[self.ranks[bundle] if bundle in self.ranks else self._best(bundle)][1]

    def best_of(self, bids: int) -> int:
        """The greatest value in a set of bids."""
        return self.bids[_first(bids)][1]


def _first(bids: int) -> int:
    return (bids & -bids).bit_length() - 1


def _bits(bundle: int) -> list[int]:
    return [1 << good - 1 for good in members(bundle)]


def all_hold(ranking: Ranking) -> bool:
    """Whether the bids give a substitute. If a condition fails, one fails where Aij is essential."""
    # Submodularity makes every part of an essential bid essential, so the bids that pass here are short.
    if any(top ^ good not in ranking.ranks for top in ranking.ranks for good in _bits(top)):
        return False
    v, everything = ranking.value, _bits((1 << ranking.goods) - 1)
    for top, value in ranking.bids:
        less = {i: v(top ^ i) for i in _bits(top)}
        pairs = list(combinations(less, 2))
        if any(value + v(top ^ i ^ j) > less[i] + less[j] for i, j in pairs):
            return False
        for k in everything if pairs else ():
            if not top & k:
                swap = {i: v(top ^ i | k) for i in less}
                for i, j in pairs:
                    if value + v(top ^ i ^ j | k) > max(swap[j] + less[i], swap[i] + less[j]):
                        return False
    return True


def worst_conditions(ranking: Ranking) -> list[Condition]:
    """The condition of submodularity, and that of S3, with the largest gap, where any fails.

    Take the best bids X in Aij and Y in A (or in Ak). Shrinking A to their goods can only widen the gap, and
    it is positive only if X − Y holds i and j. So it is enough to try each pair of bids.
    """
    bids, pair, triple = ranking.bids, _NONE, _NONE
    shrunk = [_least_without_a_good(ranking, y) for y, _ in bids]
    for x, high in bids:
        if x.bit_count() < 2:
            continue
        for (y, low), lower in zip(reversed(bids), reversed(shrunk), strict=True):
            # The other side of a condition is at least v(Y) twice, or in S3 at least v(Y) + v(Y − k).
            try_pairs = (low - high, x | y) <= pair[:2]
            try_triples = (lower - high, x | y) <= triple[:2]
            if (try_pairs or try_triples) and (x & ~y).bit_count() >= 2:
                once, twice = ranking.leaving(x | y)
                if try_pairs:
                    pair = min(pair, _worst_pair(ranking, x, y, high + low, ~once))
                if try_triples:
                    triple = min([triple, *_triples(ranking, x, y, high + low, ~once, ~twice)])
    worst: list[tuple[Kind, _Rank]] = [("submodularity", pair), ("s3", triple)]
    return [(kind, top - mask_of(goods), goods) for kind, (gap, top, goods, _) in worst if gap]


def _least_without_a_good(ranking: Ranking, bundle: int) -> int:
    inside = ~ranking.leaving(bundle)[0]
    return min((ranking.best_of(inside & ~ranking.holding[good]) for good in members(bundle)), default=0)


def _worst_pair(ranking: Ranking, x: int, y: int, lead: int, inside: int) -> _Rank:
    less = sorted((ranking.best_of(inside & ~ranking.holding[good]), good) for good in members(x & ~y))
    (first, i), (second, j) = less[:2]
    return first + second - lead, x | y, (min(i, j), max(i, j)), 0


def _triples(ranking: Ranking, x: int, y: int, lead: int, inside: int, nearly: int) -> Iterator[_Rank]:
    """The failures of S3 for two bids. Of goods that lie in the same bids, the first stand for all."""
    holding, best_of = ranking.holding, ranking.best_of
    thirds: dict[tuple[int, int], int] = {}
    for k in members((1 << ranking.goods) - 1 - x):
        if y >> k - 1 & 1:
            thirds.setdefault((inside, inside & ~holding[k]), k)
        else:
            thirds.setdefault((inside | nearly & holding[k], inside), k)
    own = members(x & ~y)
    for (with_k, without_k), k in thirds.items():
        alike: dict[tuple[int, int], list[int]] = {}
        for i in own:
            alike.setdefault((best_of(with_k & ~holding[i]), best_of(without_k & ~holding[i])), []).append(i)
        chosen = [(i, *values) for values, goods in alike.items() for i in goods[:2]]
        for (i, jk, only_j), (j, ik, only_i) in combinations(chosen, 2):
            if (other := max(ik + only_j, jk + only_i)) < lead:
                goods = tuple(sorted((i, j, k)))
                yield other - lead, x | y | 1 << k - 1, goods, (goods.index(k) + 1) % 3
