"""Valuated matroids and quotients in time and memory that grow with the number of values.

The *link* of a set A is the function on pairs (i, j) ↦ f(Aij). A level is a valuated matroid when its links
meet the four-point condition, and so do those of the smaller sets that lie in a basis. A quotient of it takes
one best basis for each set one short of a lower basis. docs/proofs/exchange.md proves both.

A level is an array with the goods of a bundle in each row, counted from 0 and in order, and its heights.
"""

import math
from collections.abc import Callable, Iterator
from itertools import combinations, pairwise

import numpy as np

from polysub.runtime.compiling import helper
from polysub.runtime.kernels import Cells, cells, runner, worth_compiling
from polysub.runtime.progress import Progress
from polysub.valuations.bundles import mask_of
from polysub.valuations.table import Integers, integer_type

_BLOCK = 1 << 20


def size_of(goods: int, lower: int, upper: int, counts: tuple[int, int]) -> int:
    """At most how many entries the test holds at once, for one level or two with so many bundles."""
    if lower + upper > goods:
        lower, upper, counts = goods - upper, goods - lower, counts[::-1]

    def below(size: int, level: int, count: int) -> int:
        return min(math.comb(goods, size), count * math.comb(level, size))

    if lower == upper:
        return max(below(size, upper, counts[1]) * math.comb(size, 2) for size in range(upper + 1))
    return goods * (below(lower - 1, lower, counts[0]) + below(upper - 1, upper, counts[1]))


def suspects(
    bundles: Integers, heights: Integers, goods: int, progress: Progress
) -> Iterator[tuple[int, int]]:
    """Two bundles of one level with a failure among those between them, unless it is a valuated matroid."""
    rank = int(bundles[0]).bit_count()
    bases = level = _rows(bundles, goods, complement=2 * rank > goods)
    used = np.count_nonzero(np.bincount(bases.ravel()))
    while level.shape[1] >= 2:
        if failure := _failing_link(level, heights, goods, progress):
            base, (a, b, c, d) = failure
            for pairs in ((a, b), (c, d)), ((a, c), (b, d)), ((a, d), (b, c)):
                x, y = (np.isin(bases, [*base, *pair]).sum(axis=1) == level.shape[1] for pair in pairs)
                if x.any() and y.any():
                    yield int(bundles[x.argmax()]), int(bundles[y.argmax()])
        if len(level) == math.comb(int(used), level.shape[1]):  # all sets of a size are a matroid
            return
        level = _centres(level, goods)[0]
        heights = np.zeros(len(level), np.int8)


def _rows(bundles: Integers, goods: int, complement: bool) -> Integers:
    width, parts = (goods + 7) // 8, []
    for start in range(0, len(bundles), step := _BLOCK // goods):
        packed = b"".join(mask.to_bytes(width, "little") for mask in bundles[start : start + step].tolist())
        bits = np.unpackbits(np.frombuffer(packed, np.uint8).reshape(-1, width), 1, goods, "little")
        parts.append((np.flatnonzero(bits != complement) % goods).astype(np.int16).reshape(len(bits), -1))
    return np.concatenate(parts)


def _keys(level: Integers, without: tuple[int, ...], goods: int) -> Integers:
    """For each row less some of its positions, its place among all the sets of its size."""
    kept = [position for position in range(level.shape[1]) if position not in without]
    keys = np.zeros(len(level), integer_type(math.comb(goods, min(len(kept), goods // 2))))
    for size, position in enumerate(kept, 1):
        keys += np.array([math.comb(good, size) for good in range(goods)], keys.dtype)[level[:, position]]
    return keys


def _centres(level: Integers, goods: int) -> tuple[Integers, Integers, Integers]:
    """The sets one good short of a row, their keys, and which of them each position of each row leaves."""
    count, size = level.shape
    keys = np.concatenate([_keys(level, (position,), goods) for position in range(size)])
    keys, first, which = np.unique(keys, return_index=True, return_inverse=True)
    centres = level[first % count][np.arange(size) != (first // count)[:, None]]
    return centres.reshape(len(keys), size - 1), keys, which.reshape(size, count)


def _failing_link(
    level: Integers, heights: Integers, goods: int, progress: Progress
) -> tuple[list[int], tuple[int, ...]] | None:
    """A set two goods short of a row, and four goods at which its link fails."""
    count, size = level.shape
    pairs = list(combinations(range(size), 2))
    keys = np.concatenate([_keys(level, pair, goods) for pair in pairs])
    order = np.argsort(keys, kind="stable")  # entry n is row n % count, less the pair n // count
    keys = keys[order]
    ends = np.flatnonzero(np.concatenate([[True], keys[1:] != keys[:-1], [True]]))
    absent = -int(heights.max()) - 1
    compiled = worth_compiling(-absent, 16 * len(order))
    kind = np.int64 if compiled else object
    given = heights.astype(kind), level.ravel(), np.array(pairs).ravel(), np.full(goods * goods, absent, kind)
    arrays = [cells(each, compiled) for each in given]
    cuts = np.unique(np.searchsorted(ends, [*range(0, len(order), _BLOCK), len(order)]))
    for first, last in pairwise(cuts):
        progress(f"links of size {size}", int(first), len(ends) - 1)
        entries, stops = order[ends[first] : ends[last]], ends[first : last + 1] - ends[first]
        run: Callable[..., tuple[int, ...]] = runner(_first_failure, compiled)
        entry, *four = run(*arrays, cells(entries, compiled), cells(stops, compiled), goods, absent)
        if entry >= 0:
            return np.delete(level[entry % count], pairs[entry // count]).tolist(), tuple(four)
    return None


def _first_failure(
    heights: Cells,
    level: Cells,
    pairs: Cells,
    link: Cells,
    entries: Cells,
    ends: Cells,
    goods: int,
    absent: int,
) -> tuple[int, int, int, int, int]:
    """A kernel: an entry of the first link that fails, and the four goods, or else −1.

    Less its values at a root r, a link must be an ultrametric. Each good joins it at its nearest neighbour. A
    good that makes no pair with r must have the values of r, up to a constant. ``link`` is all ``absent``.
    """
    count, size = len(heights), len(level) // len(heights)
    met, joined, seen = [0] * goods, [0] * goods, [-1] * goods
    for group in range(len(ends) - 1):
        found = 0
        for n in range(ends[group], ends[group + 1]):
            row, pair = entries[n] % count, entries[n] // count
            i, j = level[row * size + pairs[2 * pair]], level[row * size + pairs[2 * pair + 1]]
            link[i * goods + j] = link[j * goods + i] = heights[row]
            for good in (i, j):
                if seen[good] != group:
                    seen[good], met[found] = group, good
                    found += 1
        r, joined[0], grown = met[0], met[1], 1
        for n in range(2, found):
            k, near = met[n], joined[0]
            if link[r * goods + k] == absent:
                for m in range(2, found):
                    if m != n and _alone(link, goods, r, k, near, met[m]):
                        return entries[ends[group]], r, k, near, met[m]
                continue
            for m in range(1, grown):
                other = joined[m]
                if (
                    link[k * goods + other] - link[r * goods + other]
                    < link[k * goods + near] - link[r * goods + near]
                ):
                    near = other
            for m in range(grown):
                if joined[m] != near and _alone(link, goods, r, k, near, joined[m]):
                    return entries[ends[group]], r, k, near, joined[m]
            joined[grown] = k
            grown += 1
        for n in range(found):
            for m in range(found):
                link[met[n] * goods + met[m]] = absent
    return -1, 0, 0, 0, 0


@helper
def _alone(link: Cells, goods: int, a: int, b: int, c: int, d: int) -> bool:
    """Whether one way to pair four goods is feasible, and better than both others."""
    x = link[a * goods + b] + link[c * goods + d]
    y = link[a * goods + c] + link[b * goods + d]
    z = link[a * goods + d] + link[b * goods + c]
    return bool(max(x, y, z) >= 0 and max(x, y) != max(min(x, y), z))


def quotient_failures(
    low: tuple[Integers, Integers], high: tuple[Integers, Integers], goods: int, progress: Progress
) -> Iterator[tuple[int, int, int]]:
    """Bundles X and Y of two valuated matroids, given as bundles and heights, and a good that cannot leave X.

    For each I one short of a lower basis, take the prices x(i) = f(I + i). Every good whose price is finite
    must be in some upper basis of the greatest payoff, and so in the best one found or one swap from it.
    """
    dual = int(low[0][0]).bit_count() + int(high[0][0]).bit_count() > goods
    low, high = (high, low) if dual else (low, high)
    penalty = 2 * max(int(low[1].max()), int(high[1].max())) + 1
    small, large = _rows(low[0], goods, dual), _rows(high[0], goods, dual)
    centres, _, all_prices = _stars(small, low[1], goods, -penalty)
    _, keys, values = _stars(large, high[1], goods, -2 * penalty)
    for start in range(0, len(centres), step := _BLOCK // goods):
        progress("quotients", start, len(centres))
        prices = all_prices[start : start + step]
        best, rows, moved = np.tile(large[0], (len(prices), 1)), np.arange(len(prices)), True
        while moved:
            moved, demanded = False, prices < 0
            for position in range(large.shape[1]):
                rest = np.sort(np.delete(best, position, axis=1), axis=1)
                payoffs = values[np.searchsorted(keys, _keys(rest, (), goods))] - prices
                own, rival = payoffs[rows, best[:, position]], payoffs.argmax(axis=1)
                demanded |= payoffs == own[:, None]
                better = payoffs[rows, rival] > own
                best[better, position], moved = rival[better], moved or better.any()
        for row, good in np.argwhere(~demanded)[:1].tolist():
            x, y = mask_of((centres[start + row] + 1).tolist()) | 1 << good, mask_of((best[row] + 1).tolist())
            yield (y ^ (1 << goods) - 1, x ^ (1 << goods) - 1, good + 1) if dual else (x, y, good + 1)


def _stars(
    level: Integers, heights: Integers, goods: int, absent: int
) -> tuple[Integers, Integers, Integers]:
    """The sets one good short of a row, their keys, and the height that each good makes with each."""
    centres, keys, which = _centres(level, goods)
    matrix = np.full((len(keys), goods), absent, integer_type(4 * -absent))
    matrix[which, level.T] = heights
    return centres, keys, matrix
