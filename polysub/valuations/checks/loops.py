"""The kernels behind the substitutes test (docs/proofs/generator.md). ``runtime.kernels`` runs them.

Every local condition is filed under its largest bundle T, called ``top``, and goods are single bits. With
x(k) = v(T − k) and d(i,j) = v(T − ij), the conditions of T are

- monotonicity: x(k) ≤ v(T)
- submodularity: v(T) ≤ x(i) + x(j) − d(i,j)
- S3: x(k) + d(i,j) ≤ max(x(i) + d(j,k), x(j) + d(i,k))
"""

from polysub.runtime.compiling import helper
from polysub.runtime.kernels import Cells

# Masking a bundle tells the compiler that no index is negative, which spares a test on every read.
ANY_BUNDLE = (1 << 30) - 1


@helper
def partner(v: Cells, top: int, good: int) -> tuple[int, int]:
    """The other good k of T with the least x(k) − d(good,k), and that difference."""
    rest = top ^ good
    best = rest & -rest
    least = v[top ^ best] - v[top ^ good ^ best]
    rest &= rest - 1
    while rest:
        k = rest & -rest
        rest &= rest - 1
        difference = v[(top ^ k) & ANY_BUNDLE] - v[(top ^ good ^ k) & ANY_BUNDLE]
        best = k if difference < least else best
        least = min(least, difference)
    return best, least


def all_hold(v: Cells, start: int, stop: int) -> bool:
    """Test a range of bundles in O(|T|) steps each. Every range passes just when every condition holds.

    Once S3 holds below T, it holds at T just when x is determined by its entries at one good a and at
    the partner b of a, and that pair is then the tightest for submodularity.
    """
    for bundle in range(start, stop):
        top = bundle & ANY_BUNDLE
        a = top & -top
        if v[top ^ a] > v[top]:
            return False
        if top == a:
            continue
        b, through_b = partner(v, top, a)
        through_a = v[top ^ a] - v[(top ^ a ^ b) & ANY_BUNDLE]
        highest = v[(top ^ b) & ANY_BUNDLE]
        mismatch = 0
        rest = top ^ a ^ b
        while rest:
            k = rest & -rest
            rest &= rest - 1
            x = v[(top ^ k) & ANY_BUNDLE]
            highest = max(highest, x)
            mismatch |= x - max(
                through_a + v[(top ^ b ^ k) & ANY_BUNDLE], through_b + v[(top ^ a ^ k) & ANY_BUNDLE]
            )
        if mismatch or highest > v[top] or v[top] > v[top ^ a] + through_b:
            return False
    return True


def worst_gaps(v: Cells, start: int, stop: int) -> tuple[int, int, int, int, int, int]:
    """For monotonicity, submodularity and S3 in turn: the largest gap in a range, and the first T with it."""
    drop = drop_at = excess = excess_at = lead = lead_at = 0
    goods, x, d = [0] * 32, [0] * 32, [0] * 1024
    for top in range(start, stop):
        size = top_drop = top_excess = top_lead = 0
        rest = top
        while rest:
            goods[size] = rest & -rest
            rest &= rest - 1
            x[size] = v[top ^ goods[size]]
            top_drop = max(top_drop, x[size] - v[top])
            size += 1
        for i in range(size):
            for j in range(i):
                pair = v[(top ^ goods[i] ^ goods[j]) & ANY_BUNDLE] - x[i] - x[j]
                d[32 * i + j] = pair
                top_excess = max(top_excess, pair + v[top])
                for k in range(j):  # the three terms of S3, each less x(i) + x(j) + x(k)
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
