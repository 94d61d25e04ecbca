"""The kernels behind the substitutes test (docs/proofs/generator.md). ``runtime.kernels`` runs them.

Every local condition is filed under its largest bundle T, called ``top``. With x(k) = v(T − k) and
d(i,j) = v(T − ij), the conditions of T are

- monotonicity: x(k) ≤ v(T)
- submodularity: v(T) ≤ x(i) + x(j) − d(i,j)
- S3: x(k) + d(i,j) ≤ max(x(i) + d(j,k), x(j) + d(i,k))

One source serves every box. A type is a single bit k. The types in T are the bits of ``present[T]``, and
a unit moves an index by ``strides[k % PLACES]``, so i, j and k may repeat a type. With one unit of each type
these are T and k themselves. Then ``present`` is None, and the compiler leaves the look-ups out.
"""

import numpy as np

from polysub.runtime.compiling import helper
from polysub.runtime.kernels import Cells
from polysub.valuations.box import Box

# Masking a bundle tells the compiler that no index is negative, which spares a test on every read.
ANY_BUNDLE = (1 << 30) - 1
PLACES = 37  # the first 36 powers of two differ modulo this


def shape_of(box: Box) -> tuple[Cells, Cells]:
    """``strides`` and ``present``, in a form that compiled and interpreted kernels both read quickly."""
    strides = np.zeros(PLACES, np.int64)
    strides[[(1 << k) % PLACES for k in range(box.types)]] = box.strides
    return strides.data, None if box.binary else box.present().data


@helper
def partner(v: Cells, top: int, step: int, strides: Cells, present: Cells) -> tuple[int, int]:
    """The type k in T − a with the least x(k) − d(a,k), and that difference. A unit of a is one ``step``."""
    less = (top - step) & ANY_BUNDLE
    rest = less if present is None else present[less]
    best = rest & -rest
    step = best if present is None else strides[best % PLACES]
    least = v[(top - step) & ANY_BUNDLE] - v[(less - step) & ANY_BUNDLE]
    rest &= rest - 1
    while rest:
        k = rest & -rest
        rest &= rest - 1
        step = k if present is None else strides[k % PLACES]
        difference = v[(top - step) & ANY_BUNDLE] - v[(less - step) & ANY_BUNDLE]
        best = k if difference < least else best
        least = min(least, difference)
    return best, least


@helper
def first_step(top: int, strides: Cells, present: Cells) -> int:
    """What a unit of the first type in T moves an index by."""
    if present is None:
        return top & -top
    step: int = strides[(present[top] & -present[top]) % PLACES]
    return step


def all_hold(v: Cells, start: int, stop: int, strides: Cells, present: Cells) -> bool:
    """Test a range of bundles in a step per type. Every range passes just when every condition holds.

    Once S3 holds below T, it holds at T just when x is determined by its entries at one good a and at
    the partner b of a, and that pair is then the tightest for submodularity.
    """
    for bundle in range(max(start, 1), stop):
        top = bundle & ANY_BUNDLE
        a = first_step(top, strides, present)
        less_a = (top - a) & ANY_BUNDLE
        if v[less_a] > v[top]:
            return False
        if not less_a:
            continue
        b, through_b = partner(v, top, a, strides, present)
        less_b = (top - (b if present is None else strides[b % PLACES])) & ANY_BUNDLE
        less_both = (less_b - a) & ANY_BUNDLE
        through_a = v[less_a] - v[less_both]
        highest = v[less_b]
        mismatch = 0
        rest = less_both if present is None else present[less_both]
        while rest:
            k = rest & -rest if present is None else strides[(rest & -rest) % PLACES]
            rest &= rest - 1
            x = v[(top - k) & ANY_BUNDLE]
            highest = max(highest, x)
            mismatch |= x - max(
                through_a + v[(less_b - k) & ANY_BUNDLE], through_b + v[(less_a - k) & ANY_BUNDLE]
            )
        if mismatch or highest > v[top] or v[top] > v[less_a] + through_b:
            return False
    return True


def worst_gaps(
    v: Cells, start: int, stop: int, strides: Cells, present: Cells
) -> tuple[int, int, int, int, int, int]:
    """For monotonicity, submodularity and S3 in turn: the largest gap in a range, and the first T with it."""
    drop = drop_at = excess = excess_at = lead = lead_at = 0
    types, steps, x, d = [0] * 32, [0] * 32, [0] * 32, [0] * 1024
    for top in range(start, stop):
        size = top_drop = top_excess = top_lead = 0
        rest = top if present is None else present[top]
        while rest:
            types[size] = rest & -rest
            steps[size] = rest & -rest if present is None else strides[types[size] % PLACES]
            rest &= rest - 1
            x[size] = v[top - steps[size]]
            top_drop = max(top_drop, x[size] - v[top])
            size += 1
        for i in range(size):
            less = (top - steps[i]) & ANY_BUNDLE
            for j in range(i if present is None else i + (present[less] & types[i] > 0)):
                less_both = (less - steps[j]) & ANY_BUNDLE
                pair = v[less_both] - x[i] - x[j]
                d[32 * i + j] = pair
                top_excess = max(top_excess, pair + v[top])
                # The three terms of S3, each less x(i) + x(j) + x(k).
                for k in range(j if present is None else j + (present[less_both] & types[j] > 0)):
                    one, other = d[32 * i + k], d[32 * j + k]
                    high, low = max(one, other), min(one, other)
                    top_lead = max(top_lead, abs(high - max(pair, low)))
        if top_drop > drop:
            drop, drop_at = top_drop, top
        if top_excess > excess:
            excess, excess_at = top_excess, top
        if top_lead > lead:
            lead, lead_at = top_lead, top
    return drop, drop_at, excess, excess_at, lead, lead_at
