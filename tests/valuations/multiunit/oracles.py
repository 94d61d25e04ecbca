"""Slow answers about multi-unit valuations, straight from the definitions, and valuations to ask about."""

from itertools import product

import numpy as np
from hypothesis import strategies as st

from polysub.runtime.cdd_backend import generators
from polysub.valuations.multiunit import MultiUnitValuation

SMALL_BOXES = [(1,), (3,), (1, 1), (2, 1), (2, 2), (1, 3), (1, 1, 1), (2, 1, 1), (1, 2, 2), (2, 2, 2), (3, 3)]


def bundles(units):
    return [x[::-1] for x in product(*(range(n + 1) for n in reversed(units)))]


def cost(prices, x):
    return sum(p * n for p, n in zip(prices, x, strict=True))


def demanded(v, prices):
    payoff = {x: value - cost(prices, x) for x, value in zip(bundles(v.units), v.values, strict=True)}
    best = max(payoff.values())
    return [x for x in payoff if payoff[x] == best]


def facets(v):
    """The facets of the whole upper hull, by cdd: the vertices of {(u, p): u + p·x ≥ v(x)}."""
    rows = [(-value, 1, *x) for x, value in zip(bundles(v.units), v.values, strict=True)]
    return generators(rows, len(v.units) + 1).points


def faces(v):
    """Every face of the upper hull, as the bundles on it: all the sets that are demanded at real prices."""
    points = bundles(v.units)
    top = {frozenset(demanded(v, p)) for _, *p in facets(v)}
    sides = {frozenset(x for x in points if x[k] == end) for k, n in enumerate(v.units) for end in (0, n)}
    found, fresh = set(), top
    while fresh:
        found |= fresh
        fresh = {face & other for face in fresh for other in top | sides} - found - {frozenset()}
    return found


def edge_directions(v):
    for face in faces(v):
        steps = np.array(sorted(face)) - min(face)
        if np.linalg.matrix_rank(steps) == 1:
            yield from (steps[-1], -steps[-1])


def weak(v):
    return all(sum(a > 0 for a in step) <= 1 for step in edge_directions(v))


def envelope(v):
    planes = facets(v)
    return [min(u + cost(p, x) for u, *p in planes) for x in bundles(v.units)]


def shows_a_fall(v, fall):
    (before,), (after,) = demanded(v, fall.p), demanded(v, fall.q)
    k = fall.fallen - 1
    return (
        (before, after) == (fall.at_p, fall.at_q)
        and [n + 1 for n, (p, q) in enumerate(zip(fall.p, fall.q, strict=True)) if p != q] == [fall.raised]
        and fall.p[fall.raised - 1] < fall.q[fall.raised - 1]
        and fall.p[k] == fall.q[k]
        and after[k] < before[k]
    )


@st.composite
def valuations(draw, boxes=SMALL_BOXES):
    """Sums of concave functions of weighted counts, which are often substitutes, with a few values moved."""
    units = draw(st.sampled_from(boxes))
    points, values = bundles(units), [0] * len(bundles(units))
    for _ in range(draw(st.integers(0, 3))):
        weights = [draw(st.sampled_from([0, 1, 1, 1, 2])) for _ in units]
        cap, worth = draw(st.integers(1, 4)), draw(st.integers(1, 4))
        values = [value + worth * min(cap, cost(weights, x)) for value, x in zip(values, points, strict=True)]
    for _ in range(draw(st.sampled_from([0, 0, 1, 2, len(points)]))):
        values[draw(st.integers(1, len(points) - 1))] += draw(st.integers(-3, 3))
    factor = draw(st.sampled_from([1, 1, 10**17, 10**30]))
    return MultiUnitValuation.from_values(units, [factor * value for value in values])


def keeps_the_wording(v):
    """Every set that is demanded at some prices, against what is demanded when one price rises a little."""
    for face, i in product(faces(v), range(len(v.units))):
        after = [y for y in face if y[i] == min(x[i] for x in face)]
        if not all(any(all(y[k] >= n for k, n in enumerate(x) if k != i) for y in after) for x in face):
            return False
    return True


def breaks_the_wording(v, p, q, x):
    """The paper's definition, at one pair of price vectors."""
    same = [k for k in range(len(p)) if p[k] == q[k]]
    return (
        all(a <= b for a, b in zip(p, q, strict=True))
        and x in demanded(v, p)
        and not any(all(y[k] >= x[k] for k in same) for y in demanded(v, q))
    )
