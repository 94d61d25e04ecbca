"""The conditions that section 3 of the paper prints for three and four goods, as cones.

Nothing here uses the search, so the two can be compared by their extreme rays.
"""

from collections.abc import Iterable, Sequence
from itertools import combinations, permutations
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from polysub.geometry.polyhedra import backend
from polysub.geometry.polyhedra.span import Vector
from polysub.valuations.bundles import mask_of

# A linear form in the values of the non-empty bundles, with Python integers as its coefficients.
Row: TypeAlias = NDArray[np.object_]
Rays: TypeAlias = frozenset[Vector]


def value(goods: int, bundle: Iterable[int]) -> Row:
    """v(A) as a form."""
    mask = mask_of(bundle)
    return np.array([int(each == mask) for each in range(1, 1 << goods)], object)


def theta(goods: int, *bundle: int) -> Row:
    """θ(A) = μ·A − v(A) as a form."""
    return sum((value(goods, [good]) for good in bundle), -value(goods, bundle))


def extreme_rays(equalities: Sequence[Row], inequalities: Sequence[Row]) -> Rays:
    """The rays, as whole tables, of the pointed cone where some forms are 0 and others ≥ 0."""
    rows = [tuple(row) for row in (*equalities, *(-row for row in equalities), *inequalities)]
    lines, rays = backend.generators(rows, len(rows[0]))
    return frozenset((0, *ray) for ray in (*rays, *lines, *(tuple(-x for x in line) for line in lines)))


def relabelled(rays: Rays, labelling: Sequence[int]) -> Rays:
    """The cone in which goods ``labelling`` play the parts of goods 1, 2, …"""
    source = [
        mask_of(part for part, good in enumerate(labelling, 1) if bundle >> (good - 1) & 1)
        for bundle in range(1 << len(labelling))
    ]
    return frozenset(tuple(ray[bundle] for bundle in source) for ray in rays)


def three_goods() -> set[Rays]:
    """The polyhedra of the displayed conditions for K = 3, over every permutation (i,j,k)."""
    a, b, c = theta(3, 1, 2), theta(3, 2, 3), theta(3, 1, 2, 3)
    mu_i, mu_j, mu_k = (value(3, [good]) for good in (1, 2, 3))
    cone = extreme_rays([a - theta(3, 1, 3)], [a, b - a, c - a - b, mu_i - c + b, mu_j - c + a, mu_k - c + a])
    return {relabelled(cone, labelling) for labelling in permutations((1, 2, 3))}


def four_goods(case: int, subcase: str) -> Rays:
    """One subcase of Case 1 or 2, for (i,j,k,l) = (1,2,3,4).

    Both cases bound a difference of two minima, min(first) − min(second), between ``high`` and ``low``. In
    the main subcase both minima are ties. In subcase x the term of θ₋ₓ may be the larger of its pair, and
    the bound that goes with that pair is then attained.
    """
    goods = {1, 2, 3, 4}
    d = {pair: theta(4, *pair) for pair in combinations(sorted(goods), 2)}
    t = {name: theta(4, *goods - {good}) for name, good in zip("ijkl", sorted(goods), strict=True)}
    a = d[1, 2]
    if case == 1:
        b, c = d[2, 3], d[3, 4]
        equalities, inequalities = [d[1, 3] - a, d[1, 4] - a, d[2, 4] - b], [a, b - a, c - b]
        first, second = {"k": t["k"], "l": t["l"]}, {"i": t["i"], "j": t["j"] + b - a}
        high, low, floors = a - b, a - c, (a + b, b + c)
    else:
        b, c = d[1, 3], d[2, 4]
        equalities, inequalities = [d[2, 3] - a, d[3, 4] - a, d[1, 4] - a], [a, b - a, c - a]
        first, second = {"j": t["j"], "l": t["l"]}, {"i": t["i"], "k": t["k"]}
        high, low, floors = b - a, a - c, (a + b, a + c)
    least = [next(term for name, term in pair.items() if name != subcase) for pair in (first, second)]
    slacks = high - (least[0] - least[1]), (least[0] - least[1]) - low
    for pair, minimum, slack, floor in zip((first, second), least, slacks, floors, strict=True):
        inequalities += [slack, minimum - floor, *(term - minimum for term in pair.values())]
        equalities.append(slack if subcase in pair else np.subtract(*pair.values()))
    # "θ(1234) is large enough, and the components of μ are large enough."
    whole = theta(4, *goods)
    for x, y in combinations(goods, 2):
        inequalities.append(
            whole - theta(4, *goods - {x}) - theta(4, *goods - {y}) + theta(4, *goods - {x, y})
        )
    inequalities += [value(4, [x]) - whole + theta(4, *goods - {x}) for x in goods]
    return extreme_rays(equalities, inequalities)
