"""The kernels behind the substitutes test (docs/proofs/generator.md). ``runtime.kernels`` runs them.

Every local condition is filed under its largest bundle T, called ``top``. With x(k) = v(T − k) and
d(i,j) = v(T − ij), the conditions of T are

- monotonicity: x(k) ≤ v(T)
- submodularity: v(T) ≤ x(i) + x(j) − d(i,j)
- S3: x(k) + d(i,j) ≤ max(x(i) + d(j,k), x(j) + d(i,k))

One source serves every box. A type is a single bit k. The types in T are the bits of ``present[T]``, and a
unit moves an index by ``strides[k]``, so i, j and k may repeat a type. With one unit of each type these are T
and k themselves. Then both are None, and the compiler leaves the look-ups out.
"""

from functools import lru_cache

import numpy as np

from polysub.runtime.compiling import helper
from polysub.runtime.kernels import Cells
from polysub.valuations.box import Box

# Masking a bundle tells the compiler that no index is negative, which spares a test on every read.
ANY_BUNDLE = (1 << 30) - 1


def shape_of(box: Box) -> tuple[Cells, Cells]:
    """``strides`` and ``present``, in a form that compiled and interpreted kernels both read quickly."""
    return (None, None) if box.binary else _shape(box)


@lru_cache(maxsize=1)  # the buyers of a market often share their box
def _shape(box: Box) -> tuple[Cells, Cells]:
    strides = np.zeros(1 << box.types, np.uint32)
    strides[1 << np.arange(box.types)] = box.strides
    return strides.data, box.present().data


@helper
def partner(v: Cells, top: int, a: int, strides: Cells, present: Cells) -> tuple[int, int]:
    """The type k in T − a with the least x(k) − d(a,k), and that difference."""
    less = top ^ a if strides is None else (top - strides[a]) & ANY_BUNDLE
    rest = less if present is None else present[less]
    best = rest & -rest & ANY_BUNDLE
    step = best if strides is None else strides[best]
    least = v[(top - step) & ANY_BUNDLE] - v[(less - step) & ANY_BUNDLE]
    rest &= rest - 1
    while rest:
        k = rest & -rest & ANY_BUNDLE
        rest &= rest - 1
        step = k if strides is None else strides[k]
        difference = v[(top - step) & ANY_BUNDLE] - v[(less - step) & ANY_BUNDLE]
        best = k if difference < least else best
        least = min(least, difference)
    return best, least


def all_hold(v: Cells, start: int, stop: int, strides: Cells, present: Cells) -> bool:
    """Test a range of bundles in a step per type. Every range passes just when every condition holds.

    Once S3 holds below T, it holds at T just when x is determined by its entries at one good a and at
    the partner b of a, and that pair is then the tightest for submodularity.
    """
    for bundle in range(max(start, 1), stop):
        top = bundle & ANY_BUNDLE
        a = top & -top if present is None else present[top] & -present[top] & ANY_BUNDLE
        less_a = top ^ a if strides is None else (top - strides[a]) & ANY_BUNDLE
        if v[less_a] > v[top]:
            return False
        if not less_a:
            continue
        b, through_b = partner(v, top, a, strides, present)
        step = b if strides is None else strides[b]
        less_b, less_both = (top - step) & ANY_BUNDLE, (less_a - step) & ANY_BUNDLE
        through_a = v[less_a] - v[less_both]
        highest = v[less_b]
        mismatch = 0
        rest = less_both if present is None else present[less_both]
        while rest:
            step = rest & -rest if strides is None else strides[rest & -rest & ANY_BUNDLE]
            rest &= rest - 1
            x = v[(top - step) & ANY_BUNDLE]
            highest = max(highest, x)
            mismatch |= x - max(
                through_a + v[(less_b - step) & ANY_BUNDLE], through_b + v[(less_a - step) & ANY_BUNDLE]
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
            steps[size] = rest & -rest if strides is None else strides[rest & -rest]
            rest &= rest - 1
            x[size] = v[(top - steps[size]) & ANY_BUNDLE]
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
