"""The kernels of the test for strong substitutes: those of ``checks.loops``, on a box.

A unit of type k moves an index by ``strides[k]``, and bit k of ``present[T]`` says whether T has one. So the
types left in T − i are those of ``present[T − strides[i]]``, which may include i.
"""

from polysub.runtime.compiling import helper
from polysub.runtime.kernels import Cells
from polysub.valuations.checks.loops import ANY_BUNDLE


@helper
def first_type(types: int) -> int:
    """The lowest type in a bit mask that is not 0."""
    k = 0
    while not types >> k & 1:
        k += 1
    return k


@helper
def partner(v: Cells, strides: Cells, present: Cells, top: int, a: int) -> tuple[int, int]:
    """The type k in T − a with the least x(k) − d(a,k), and that difference."""
    less = (top - strides[a]) & ANY_BUNDLE
    types = present[less]
    best = first_type(types)
    least = v[(top - strides[best]) & ANY_BUNDLE] - v[(less - strides[best]) & ANY_BUNDLE]
    for k in range(best + 1, len(strides)):
        if types >> k & 1:
            difference = v[(top - strides[k]) & ANY_BUNDLE] - v[(less - strides[k]) & ANY_BUNDLE]
            best = k if difference < least else best
            least = min(least, difference)
    return best, least


def all_hold(v: Cells, start: int, stop: int, strides: Cells, present: Cells) -> bool:
    """Test a range of bundles, in a step per type. Every range passes just when every condition holds."""
    for top in range(max(start, 1), stop):
        a = first_type(present[top])
        less_a = top - strides[a]
        if v[less_a] > v[top]:
            return False
        if not less_a:
            continue
        b, through_b = partner(v, strides, present, top, a)
        less_b, less_both = top - strides[b], less_a - strides[b]
        through_a = v[less_a] - v[less_both]
        if v[less_b] > v[top] or v[top] > v[less_a] + through_b:
            return False
        for k in range(len(strides)):
            if present[less_both] >> k & 1:
                x = v[(top - strides[k]) & ANY_BUNDLE]
                if x > v[top] or x != max(
                    through_a + v[(less_b - strides[k]) & ANY_BUNDLE],
                    through_b + v[(less_a - strides[k]) & ANY_BUNDLE],
                ):
                    return False
    return True


def worst_gaps(
    v: Cells, start: int, stop: int, strides: Cells, present: Cells
) -> tuple[int, int, int, int, int, int]:
    """For monotonicity, submodularity and S3 in turn: the largest gap in a range, and the first T with it."""
    drop = drop_at = excess = excess_at = lead = lead_at = 0
    for top in range(start, stop):
        for i in range(len(strides)):
            if not present[top] >> i & 1:
                continue
            less_i = top - strides[i]
            if v[less_i] - v[top] > drop:
                drop, drop_at = v[less_i] - v[top], top
            for j in range(i + 1):
                if not present[less_i] >> j & 1:
                    continue
                less_j, less_both = top - strides[j], less_i - strides[j]
                pair = v[less_both] - v[less_i] - v[less_j]
                if pair + v[top] > excess:
                    excess, excess_at = pair + v[top], top
                for k in range(j + 1):  # the three terms of S3, each less x(i) + x(j) + x(k)
                    if present[less_both] >> k & 1:
                        x = v[(top - strides[k]) & ANY_BUNDLE]
                        one = v[(less_i - strides[k]) & ANY_BUNDLE] - v[less_i] - x
                        other = v[(less_j - strides[k]) & ANY_BUNDLE] - v[less_j] - x
                        gap = abs(max(one, other) - max(pair, min(one, other)))
                        if gap > lead:
                            lead, lead_at = gap, top
    return drop, drop_at, excess, excess_at, lead, lead_at
