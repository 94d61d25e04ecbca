"""One level at a time: the properties S3(L) and F4(L), and the level extension (section 4 of the paper)."""

import math
from collections.abc import Iterable

import numpy as np

from polysub.errors import whole_number
from polysub.runtime.kernels import Cells, scan
from polysub.valuations.exact import exact_list
from polysub.valuations.table import Table, bundle_sizes
from polysub.valuations.valuation import Buyer, Valuation, as_valuation


def satisfies_s3(valuation: Buyer, level: int) -> bool:
    """S3(L): the largest of v(Aij) + v(Ak), v(Aik) + v(Aj), v(Ajk) + v(Ai) is tied whenever |A| = L − 2.

    L = ``level`` is from 2 to K. At L = K there is no triple, so it holds.

    >>> satisfies_s3(Valuation.from_values([0, 1, 2, 3, 3, 3, 3, 3]), 2)
    False
    """
    return _holds_on_level(valuation, level, 3)


def satisfies_f4(valuation: Buyer, level: int) -> bool:
    """F4(L): the largest of v(Aij) + v(Akl), v(Aik) + v(Ajl), v(Ail) + v(Ajk) is tied whenever |A| = L − 2.

    This is the paper's F4_θ(L). L = ``level`` is from 2 to K. Above K − 2 there is nothing to test.
    """
    return _holds_on_level(valuation, level, 4)


def extend_level(valuation: Buyer, level: int, *, mu: Iterable[object] | None = None) -> Valuation:
    """Set θ(A) = min over i in A of θ(A − i) + μ(i) on the bundles of size L + 1, and keep all else.

    By the paper's lemma, the result satisfies S3(L + 1) if L = ``level`` is 1 or F4(L) holds. ``mu`` is any
    vector. By default it is the valuation's own, which makes v(A) the largest v(A − i).

    >>> extend_level(Valuation.from_values([0, 5, 7, 9]), 1, mu=[1, 2]).theta
    (0, 0, 0, 1)
    """
    valuation = as_valuation(valuation)
    goods = valuation.goods
    level = whole_number(level, "the level", 1, goods - 1)
    given = valuation.mu if mu is None else exact_list(mu, "μ", goods, names=valuation.names)
    gains = [own - other for own, other in zip(valuation.mu, given, strict=True)]
    denominator = math.lcm(valuation.values.denominator, *(gain.denominator for gain in gains))
    steps = [int(gain * denominator) for gain in gains]
    bound = valuation.values.bound_over(denominator) + max(map(abs, steps))
    v = valuation.values.over(denominator, bound)
    bundles = np.flatnonzero(bundle_sizes(goods) == level + 1)
    v[bundles] = -bound
    for bit, step in enumerate(steps):
        holding = bundles[bundles >> bit & 1 == 1]
        v[holding] = np.maximum(v[holding], v[holding ^ 1 << bit] + step)
    return Valuation(Table(v, denominator), valuation.names)


def _holds_on_level(valuation: Buyer, level: int, chosen: int) -> bool:
    valuation = as_valuation(valuation)
    goods, table = valuation.goods, valuation.values
    size = whole_number(level, "the level", 2, goods) - 2
    steps = 4 * (len(table) + math.comb(goods, size) * math.comb(goods - size, chosen))
    return all(scan(_maxima_tied, table.numerators, table.bound, steps, size, chosen))


def _maxima_tied(v: Cells, start: int, stop: int, size: int, chosen: int) -> bool:
    """A kernel for F4 (four goods chosen outside A) and for S3, which is F4 with no good in place of l."""
    for a in range(start, stop):
        rest, left = a, size
        while rest:
            rest, left = rest & rest - 1, left - 1
        if left:
            continue
        goods = [1 << bit for bit in range(30) if ((len(v) - 1) ^ a) >> bit & 1]
        for first in range(len(goods)):
            for second in range(first):
                for third in range(second):
                    for fourth in range(third if chosen == 4 else 1):
                        i, j, k = goods[first], goods[second], goods[third]
                        al = a | goods[fourth] if chosen == 4 else a
                        x, y = v[a | i | j] + v[al | k], v[a | i | k] + v[al | j]
                        if max(x, y) != max(min(x, y), v[a | j | k] + v[al | i]):
                            return False
    return True
