"""Codes from abelian groups: label the goods with group elements, and take the bundles with one sum.

Distinct labels keep a swap from preserving the sum, and nonzero labels keep an added good from doing so.
"""

from collections.abc import Collection, Iterator, Sequence
from functools import cache

import numpy as np

from polysub.speckled.words import WORD, joined
from polysub.valuations.table import Integers


def constantin_rao(goods: int) -> Integers:
    """The largest code of sizes 2..K−1 whose labels are the nonzero elements of a group of order K + 1."""
    return _best_sum(goods, goods + 1, range(2, goods))


def graham_sloane(goods: int, weight: int) -> Integers:
    """The largest code of one weight whose labels are all the elements of a group of order K."""
    return _best_sum(goods, goods, [weight])


def abelian_groups(order: int, multiple_of: int = 1) -> Iterator[tuple[int, ...]]:
    """Every abelian group of an order, as the orders of cyclic factors that each divide the next.

    >>> list(abelian_groups(24))
    [(2, 2, 6), (2, 12), (24,)]
    """
    if order == 1:
        yield ()
    for factor in range(2, order + 1):
        if order % factor == 0 and factor % multiple_of == 0:
            yield from ((factor, *rest) for rest in abelian_groups(order // factor, factor))


def _best_sum(goods: int, order: int, weights: Collection[int]) -> Integers:
    labels = range(order - goods, order)
    _, factors, total = max(
        (size, factors, total)
        for factors in abelian_groups(order)
        for total, size in enumerate(_counts(factors, labels)[list(weights)].sum(axis=0).tolist())
    )
    # Meeting in the middle visits only the words with the right sum, not all 2^K.
    addition, half = _addition(factors), goods // 2
    low, high = _sums(addition, labels[:half]), _sums(addition, labels[half:])
    blocks = [
        joined(np.flatnonzero(low == a), np.flatnonzero(high == b), half)
        for a, b in np.argwhere(addition == total)
    ]
    words = np.concatenate(blocks).astype(WORD)
    return words[np.isin(np.bitwise_count(words), list(weights))]


@cache
def _addition(factors: tuple[int, ...]) -> Integers:
    """The addition table, with the elements numbered so that 0 is the identity."""
    digits = np.indices(factors).reshape(len(factors), -1)
    return np.asarray(np.ravel_multi_index(tuple(digits[:, :, None] + digits[:, None]), factors, mode="wrap"))


@cache
def _counts(factors: tuple[int, ...], labels: range) -> Integers:
    """How many bundles there are of each size (rows) and each sum (columns)."""
    addition = _addition(factors)
    counts = np.zeros((len(labels) + 1, len(addition)), dtype=WORD)
    counts[0, 0] = 1
    for label in labels:
        counts[1:, addition[label]] += counts[:-1].copy()
    return counts


def _sums(addition: Integers, labels: Sequence[int]) -> Integers:
    sums = np.zeros(1, dtype=WORD)
    for label in labels:
        sums = np.concatenate([sums, addition[label, sums]])
    return sums
