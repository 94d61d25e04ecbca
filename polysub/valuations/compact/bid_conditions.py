"""The substitutes test on XOR bids, with no table. docs/proofs/markets.md proves that it suffices.

A bid is essential if it is worth more than every smaller bundle. The rest follow by free disposal.
Bundles are bit masks of goods, and sets of bids are bit masks too, with the best bid in bit 0.
"""

from collections.abc import Iterable, Iterator
from functools import reduce
from itertools import combinations
from operator import getitem, or_
from typing import TypeAlias

from polysub.valuations.bundles import mask_of, members
from polysub.valuations.checks.substitutes import Kind

# Its kind, its bundle A, and its goods (i, j) or (i, j, k), numbered from 1.
Condition: TypeAlias = tuple[Kind, int, tuple[int, ...]]
# The least comes first, in the order in which ``check`` prefers violations: minus the gap, the bundle of all
# the goods involved, the goods outside A in order, and which of those is k.
_Rank: TypeAlias = tuple[int, int, tuple[int, ...], int]
_NONE: _Rank = (0, 0, (), 0)


class _Unions(dict[int, int]):
    """The union of any of eight sets, by the byte that picks them."""

    def __init__(self, sets: list[int]) -> None:
        self._sets = sets

    def __missing__(self, byte: int) -> int:
        return self.setdefault(byte, reduce(or_, (self._sets[n - 1] for n in members(byte)), 0))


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
        self._unions = [_Unions(self.holding[start : start + 8]) for start in range(1, self.goods + 1, 8)]

    def _best(self, bundle: int) -> int:
        """The rank of the best bid inside a bundle, from its subsets if they are few."""
        if 1 << bundle.bit_count() > self.goods:
            return _first(self.inside(bundle))
        ranks, part = self.ranks, bundle
        best = last = len(self.bids) - 1
        while part:
            best = min(best, ranks.get(part, last))
            part = (part - 1) & bundle
        return best

    def inside(self, bundle: int) -> int:
        """The bids inside a bundle. The goods outside it are looked up eight at a time."""
        outside = ((1 << self.goods) - 1 - bundle).to_bytes(len(self._unions), "little")
        return ~reduce(or_, map(getitem, self._unions, outside))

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
    # What each bid is worth without one of its goods, from the least up.
    less = [[value for value, _ in _without_each(ranking, ranking.inside(x), x)[:2]] for x, _ in bids]
    seconds = [(y, low, without[0] if y else 0) for (y, low), without in zip(bids, less, strict=True)][::-1]
    firsts = [(x, high, *without) for (x, high), without in zip(bids, less, strict=True) if len(without) == 2]
    for x, high, a, b in sorted(firsts, key=lambda first: first[3] - first[1]):
        for y, low, lower in seconds:
            # Each bundle on the other side holds X − i or X − j, and it holds Y or at least Y − k.
            top, lead, with_a, with_b = x | y, high + low, max(a, low), max(b, low)
            try_pairs = (with_a + with_b - lead, top) <= pair[:2]
            try_triples = (max(with_a + max(b, lower), with_b + max(a, lower)) - lead, top) <= triple[:2]
            if (try_pairs or try_triples) and (x & ~y).bit_count() >= 2:
                inside = ranking.inside(top)
                (first, i), (second, j), *_ = _without_each(ranking, inside, x & ~y)
                found = first + second - lead, top, (min(i, j), max(i, j)), 0
                pair = min(pair, found)
                if try_triples:
                    # With k outside Y, S3 fails by no more than submodularity does.
                    thirds = ((1 << ranking.goods) - 1 if found[:2] <= triple[:2] else y) & ~x
                    triple = min([triple, *_triples(ranking, top, x & ~y, thirds, lead, inside, -triple[0])])
    worst: list[tuple[Kind, _Rank]] = [("submodularity", pair), ("s3", triple)]
    return [(kind, top - mask_of(goods), goods) for kind, (gap, top, goods, _) in worst if gap]


def _without_each(ranking: Ranking, bids: int, goods: int) -> list[tuple[int, int]]:
    """The best of some bids that does without a good, and that good, from the least up."""
    return sorted((ranking.best_of(bids & ~ranking.holding[good]), good) for good in members(goods))


def _triples(
    ranking: Ranking, top: int, own: int, thirds: int, lead: int, inside: int, least: int
) -> Iterator[_Rank]:
    """Failures of S3 by at least ``least``, for two bids that are worth ``lead`` and make up ``top``.

    i and j come from ``own``, and k from ``thirds``. Of goods that act alike, the first stand for all.
    """
    holding, best_of, most = ranking.holding, ranking.best_of, lead - max(least, 1)
    seen = set()
    for k in members(thirds):
        whole = top | 1 << k - 1
        with_k, without_k = inside if whole == top else ranking.inside(whole), inside & ~holding[k]
        if (with_k, without_k) in seen:
            continue
        seen.add((with_k, without_k))
        alike: dict[tuple[int, int], list[int]] = {}
        for i in members(own):
            alike.setdefault((best_of(with_k & ~holding[i]), best_of(without_k & ~holding[i])), []).append(i)
        chosen = [(i, *values) for values, goods in alike.items() for i in goods[:2]]
        for (i, jk, only_j), (j, ik, only_i) in combinations(chosen, 2):
            if (other := max(ik + only_j, jk + only_i)) <= most:
                goods = tuple(sorted((i, j, k)))
                yield other - lead, whole, goods, (goods.index(k) + 1) % 3
