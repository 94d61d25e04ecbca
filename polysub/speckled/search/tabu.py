"""Tabu search for a heavy independent set. It finds the codes of the speckled families."""

from random import Random

import numpy as np

from polysub.runtime.compiling import compiled, helper
from polysub.speckled.search.unions import Search
from polysub.valuations.table import Integers

_NEVER = -(2**30)


def tabu(steps: int, rng: Random) -> Search:
    return lambda graph, first: compiled(_tabu)(*graph, first, steps, rng.getrandbits(31))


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


@helper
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
