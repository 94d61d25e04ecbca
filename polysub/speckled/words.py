"""Arrays of words. A word is a bundle's bit mask, and its weight is the bundle's size."""

from collections.abc import Sequence

import numpy as np

from polysub.errors import whole_number
from polysub.valuations.table import Integers, subset_sums

# Words are 32-bit integers, and the default family on this many goods has 2.5 million of them.
MAX_GOODS = 26
WORD = np.dtype(np.int32)


def relabelled(words: Integers, permutation: Sequence[int]) -> Integers:
    """The words with bit n moved to bit ``permutation[n]``."""
    half = len(permutation) // 2
    low, high = (
        subset_sums([1 << n for n in part], WORD) for part in (permutation[:half], permutation[half:])
    )
    moved: Integers = low[words & (1 << half) - 1] | high[words >> half]
    return moved


def joined(low: Integers, high: Integers, shift: int) -> Integers:
    """Every word that has one of ``low`` in its first ``shift`` bits and one of ``high`` in the rest."""
    return np.ravel(high[:, None] << shift | low)


def checked_goods(goods: object) -> int:
    """K, refused unless speckled families are built for it."""
    return whole_number(goods, "the number of goods of a speckled family", 2, MAX_GOODS)
