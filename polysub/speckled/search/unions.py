"""Heavy independent sets that are unions of orbits: the graph of the orbits, handed to a local search."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from polysub.runtime.compiling import compiled
from polysub.valuations.table import Integers

# The points that clash with each of the given points, a row each, padded with -1.
Clashes = Callable[[Integers], Integers]


class Graph(NamedTuple):
    """The neighbours of vertex n are ``edges[offsets[n] : offsets[n + 1]]``."""

    offsets: Integers
    edges: Integers
    weights: Integers


# From a graph and the vertices of an independent set, the flags of one that is at least as heavy.
Search = Callable[[Graph, Integers], Integers]


def heavy_union(
    images: Sequence[Integers], clashes: Clashes, weights: Integers, start: Integers, search: Search
) -> tuple[Integers, Integers]:
    """Points of large total weight with no clash: all of them, and the least of each orbit among them.

    ``images`` holds each generator's image of every point. The search starts from the points in ``start``,
    which must be a union of orbits with no clash, and never returns a lighter set.
    """
    orbit_of, least = compiled(_orbits)(np.array(images, dtype=np.int32).reshape(len(images), len(weights)))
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
    chosen = usable[search(Graph(offsets, around[edges], totals), np.unique(vertex_of[orbit_of[start]]))]
    return np.flatnonzero(np.isin(orbit_of, chosen, kind="table")), least[chosen]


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
