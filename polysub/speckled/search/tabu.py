"""Tabu search for a heavy independent set that is a union of orbits."""

from collections.abc import Callable, Sequence
from random import Random

import numba
import numpy as np

from polysub.valuations.table import Integers

# The points that clash with each of the given points, a row each, padded with -1.
Clashes = Callable[[Integers], Integers]

_NEVER = -(2**30)


def heavy_union(
    images: Sequence[Integers], clashes: Clashes, weights: Integers, start: Integers, steps: int, rng: Random
) -> tuple[Integers, Integers]:
    """Points of large total weight with no clash: all of them, and the least of each orbit among them.

    ``images`` holds each generator's image of every point. The search starts from the points in ``start``,
    which must be a union of orbits with no clash, and never returns a lighter set.
    """
    orbit_of, least = _orbits(np.array(images, dtype=np.int32).reshape(len(images), len(weights)))
    around = clashes(least)
    around = np.where(around >= 0, orbit_of[around], -1)
    usable = np.flatnonzero((around != np.arange(len(least))[:, None]).all(axis=1))
    if not len(usable):
        return usable, usable
    vertex_of = np.full(len(least) + 1, -1, dtype=np.int32)  # the spare entry keeps the padding at -1
    vertex_of[usable] = np.arange(len(usable))
    around = np.sort(vertex_of[around[usable]], axis=1)
    edges = np.diff(around, axis=1, prepend=-1) > 0
    offsets = np.concatenate([[0], np.cumsum(edges.sum(axis=1))])
    totals = np.bincount(orbit_of, weights)[usable].astype(np.int32)
    first = np.unique(vertex_of[orbit_of[start]])
    chosen = usable[_tabu(offsets, around[edges], totals, first, steps, rng.getrandbits(31))]
    return np.flatnonzero(np.isin(orbit_of, chosen, kind="table")), least[chosen]


@numba.njit  # type: ignore[untyped-decorator]
def _orbits(images: Integers) -> tuple[Integers, Integers]:
    orbit_of = np.full(images.shape[1], -1, dtype=np.int32)
    least, queue = np.empty_like(orbit_of), np.empty_like(orbit_of)
    count = 0
    for point in range(len(orbit_of)):
        if orbit_of[point] < 0:
            orbit_of[point], least[count], queue[0] = count, point, point
            head, tail = 0, 1
            while head < tail:
                for generator in range(len(images)):
                    image = images[generator, queue[head]]
                    if orbit_of[image] < 0:
                        orbit_of[image], queue[tail] = count, image
                        tail += 1
                head += 1
            count += 1
    return orbit_of, least[:count]


@numba.njit  # type: ignore[untyped-decorator]
def _tabu(
    offsets: Integers, edges: Integers, weights: Integers, first: Integers, steps: int, seed: int
) -> Integers:
    """Each step brings in the vertex that gains most, and bars for a while the neighbours it pushes out."""
    np.random.seed(seed)
    count = len(weights)
    gain = weights.copy()  # a vertex's weight, less that of its neighbours in the set
    barred_until = np.zeros(count, dtype=np.int32)
    inside = np.zeros(count, dtype=np.bool_)
    best, total, record = inside.copy(), 0, 0
    for step in range(len(first) + steps):
        vertex = first[step] if step < len(first) else _best_move(gain, barred_until, np.int32(step))
        if vertex < 0:
            continue
        total += gain[vertex]
        inside[vertex], barred_until[vertex] = True, -_NEVER
        for edge in range(offsets[vertex], offsets[vertex + 1]):
            other = edges[edge]
            gain[other] -= weights[vertex]
            if inside[other]:
                inside[other], barred_until[other] = False, step + 3 + np.random.randint(12)
                for onward in range(offsets[other], offsets[other + 1]):
                    gain[edges[onward]] += weights[other]
        if total > record:
            best, record = inside.copy(), total
    return best


@numba.njit  # type: ignore[untyped-decorator]
def _best_move(gain: Integers, barred_until: Integers, step: np.int32) -> int:
    """The first best vertex after a random one, or now and then that random one, to leave a basin."""
    vertex = np.random.randint(len(gain))
    if np.random.randint(200) == 0 and barred_until[vertex] <= step:
        return vertex
    most = np.int32(_NEVER)
    for other in range(len(gain)):
        most = max(most, gain[other] if barred_until[other] <= step else np.int32(_NEVER))
    if most == _NEVER:
        return -1
    while gain[vertex] != most or barred_until[vertex] > step:
        vertex = vertex + 1 if vertex + 1 < len(gain) else 0
    return vertex
