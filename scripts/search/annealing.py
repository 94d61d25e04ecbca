"""Simulated annealing for a heavy independent set, in integers, so that a seed fixes it on every machine.

A move brings in one vertex and pushes out its neighbours. One that loses the weight of the heaviest vertex
is taken about 2^−s times as often as one that loses nothing. The *strictness* s rises during a run.
"""

from collections.abc import Callable
from random import Random
from typing import NamedTuple

import numpy as np

from polysub.runtime.compiling import compiled, helper
from polysub.valuations.table import Integers

_INSIDE = 1 << 30  # taken from the gain of a vertex in the set, so that no move picks it
_RAREST = 11  # in bits: a less likely move is not drawn for
_SCALE = 1 << 10


class Graph(NamedTuple):
    """The neighbours of vertex n are ``edges[offsets[n] : offsets[n + 1]]``."""

    offsets: Integers
    edges: Integers
    weights: Integers


# From a graph and the vertices of an independent set, the flags of one that is at least as heavy.
Search = Callable[[Graph, Integers], Integers]


class Schedule(NamedTuple):
    """How many vertices a run visits in all, and its strictness at the start and at the end, in tenths."""

    visits: int
    first: int
    last: int

    def temperatures(self, graph: Graph) -> Integers:
        """For each sweep over the vertices, the loss that halves the chance of a move, times ``_SCALE``."""
        sweeps = max(2, self.visits // len(graph.weights))
        hot, cold = (10 * _SCALE * int(graph.weights.max()) // each for each in (self.first, self.last))
        return hot + (cold - hot) * np.arange(sweeps, dtype=np.int64) // (sweeps - 1)


def annealing(schedule: Schedule, rng: Random, vectors: Integers | None = None) -> Search:
    """A search. ``vectors`` has 64 bits per vertex, and the nonzero ones chosen stay independent mod 2."""

    def search(graph: Graph, first: Integers) -> Integers:
        bits = np.zeros(len(graph.weights), np.int64) if vectors is None else vectors
        state = np.array([rng.getrandbits(64)], dtype=np.uint64)
        return compiled(_anneal)(*graph, bits, first.astype(np.int32), schedule.temperatures(graph), state)

    return search


def _anneal(
    offsets: Integers,
    edges: Integers,
    weights: Integers,
    vectors: Integers,
    first: Integers,
    temperatures: Integers,
    state: Integers,
) -> Integers:
    gain, total = weights.copy(), 0  # a vertex's weight, less that of its neighbours in the set
    inside = np.zeros(len(weights), dtype=np.bool_)
    held, spare = np.full(66, -1, dtype=np.int64), np.empty((2, 66), dtype=np.int64)
    for vertex in first:
        if not vectors[vertex] or _hold(offsets, edges, vectors, inside, held, spare, vertex):
            total += _bring_in(offsets, edges, weights, gain, inside, vertex)
    best, record = inside.copy(), total
    for temperature in temperatures:
        least = -(_RAREST * temperature // _SCALE)
        for vertex in range(len(weights)):
            if (
                gain[vertex] >= least
                and _is_taken(gain[vertex], temperature, state)
                and (not vectors[vertex] or _hold(offsets, edges, vectors, inside, held, spare, vertex))
            ):
                if total > record and gain[vertex] < 0:
                    best, record = inside.copy(), total
                total += _bring_in(offsets, edges, weights, gain, inside, vertex)
    return inside if total > record else best


@helper
def _is_taken(gain: int, temperature: int, state: Integers) -> bool:
    """Always for a gain. Otherwise with chance 2^(gain/temperature)/4, linear between the powers of 2."""
    if gain > 0:
        return True
    state[0] = state[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)  # Knuth's MMIX
    draw = np.int64(state[0] >> np.uint64(32))
    if draw >> 30:
        return False
    halvings = -gain * _SCALE * 16 // temperature  # in sixteenths
    return bool(draw < (32 - halvings % 16) << 25 >> halvings // 16)


@helper
def _bring_in(
    offsets: Integers, edges: Integers, weights: Integers, gain: Integers, inside: Integers, vertex: int
) -> int:
    """Make the move, and return what it gained."""
    gained, weight = int(gain[vertex]), weights[vertex]
    inside[vertex] = True
    gain[vertex] -= _INSIDE
    for other in edges[offsets[vertex] : offsets[vertex + 1]]:
        gain[other] -= weight
        if inside[other]:
            inside[other] = False
            gain[other] += _INSIDE
            freed = weights[other]
            for onward in edges[offsets[other] : offsets[other + 1]]:
                gain[onward] += freed
    return gained


@helper
def _hold(
    offsets: Integers,
    edges: Integers,
    vectors: Integers,
    inside: Integers,
    held: Integers,
    spare: Integers,
    vertex: int,
) -> bool:
    """Whether the vectors stay independent if ``vertex`` comes in. If so, ``held`` lists their vertices.

    ``held`` ends at a -1, and may still list vertices that were pushed out since.
    """
    around, kept, reduced = edges[offsets[vertex] : offsets[vertex + 1]], spare[0], spare[1]
    count = 0
    for other in held:
        if other < 0:
            break
        place = np.searchsorted(around, other)
        if inside[other] and (place == len(around) or around[place] != other):
            kept[count] = other
            count += 1
    kept[count], kept[count + 1] = vertex, -1
    for n in range(count + 1):
        vector = vectors[kept[n]]
        for earlier in reduced[:n]:
            vector ^= earlier if vector & earlier & -earlier else 0
        if not vector:
            return False
        reduced[n] = vector
    for n in range(count + 2):
        held[n] = kept[n]
    return True
