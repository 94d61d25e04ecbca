"""Step 1 of Algorithm 1: the named distributions of θ_o and μ_o, as integers, for a scale m."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import islice

import numpy as np

from polysub.errors import InputError, shown
from polysub.generation.randomness import uniform_integers
from polysub.valuations.table import Integers, integer_type

# In units of m, what each pair of goods adds to the generic θ_o. It outweighs the noise, so that the
# supermodularity pass has nothing to overwrite.
_CURVATURE = 4


@dataclass(frozen=True)
class Distribution:
    """How to draw θ_o on the bundles of one size, and the range of μ_o in units of m."""

    level: Callable[[str, int, int, int], Integers]  # (key, m, |A|, how many)
    mu_range: Callable[[int], tuple[int, int]]  # (K)

    def theta(self, key: str, levels: Iterable[Integers], length: int, scale: int) -> Integers:
        """θ_o on a table or a box of this length, whose bundles of 0, 1, 2, … goods are ``levels``."""
        theta = np.zeros(length, dtype=np.int8)
        for size, bundles in islice(enumerate(levels), 2, None):
            drawn = self.level(f"{key}/theta/{size}", scale, size, len(bundles))
            theta = theta.astype(np.promote_types(theta.dtype, drawn.dtype), copy=False)
            theta[bundles] = drawn
        return theta

    def mu(self, key: str, goods: int, scale: int) -> list[int]:
        """μ_o, for goods 1 to K."""
        least, most = (scale * end for end in self.mu_range(goods))
        return [least + draw for draw in uniform_integers(f"{key}/mu", most - least, goods).tolist()]


def _generic(key: str, scale: int, size: int, length: int) -> Integers:
    curve = _CURVATURE * scale * (size * (size - 1) // 2)
    drawn = uniform_integers(key, scale, length).astype(integer_type(curve + scale))
    drawn += curve
    return drawn


def _uniform(key: str, scale: int, size: int, length: int) -> Integers:
    return uniform_integers(key, scale * size, length)


def _sum(key: str, scale: int, size: int, length: int) -> Integers:
    total = np.zeros(length, dtype=integer_type(scale * size))
    for term in range(size):
        total += uniform_integers(f"{key}/{term}", scale, length)
    return total


NAMED = {
    "generic": Distribution(_generic, lambda goods: (_CURVATURE * goods, _CURVATURE * (goods + 1))),
    "uniform": Distribution(_uniform, lambda goods: (0, goods)),
    "sum": Distribution(_sum, lambda goods: (0, goods)),
}


def named(name: object) -> Distribution:
    """The distribution that a caller asked for. The caller has dealt with ``volume``, which has no θ_o."""
    if not isinstance(name, str) or name not in NAMED:
        raise InputError(f"the distribution must be one of {', '.join(NAMED)}, volume, not {shown(name)}")
    return NAMED[name]
