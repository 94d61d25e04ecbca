"""The step of strategy iteration that jumps over any number of sweeps. docs/generator.md has the proof."""

import numpy as np

from polysub.valuations.table import Integers, integer_type, magnitude


def evaluate(v: Integers, choices: Integers) -> Integers:
    """The table in which every chosen condition holds with equality, and all other values are as in ``v``.

    ``choices[B]`` is 0, or the goods i, j in B and k outside it of the condition

        v(B) ≤ max(v(B − i + k) + v(B − j), v(B − j + k) + v(B − i)) − v(B − ij + k).

    Each is a pair of weighted arcs out of B, and every cycle of arcs is negative. So the new v(B) is the
    longest path to a bundle with no choice, which Bellman–Ford finds in at most one pass per bundle.
    """
    bundles = np.flatnonzero(choices)
    goods = choices[bundles].astype(bundles.dtype)
    pair = goods & bundles
    i = pair & -pair
    j, top = pair ^ i, bundles | goods

    # A longest path has at most one arc per bundle, so this is below every answer.
    depth = (2 * len(bundles) + 1) * magnitude(v)
    v = v.astype(integer_type(2 * depth))
    first, first_weight = top ^ i, v[bundles ^ j] - v[top ^ pair]
    second, second_weight = top ^ j, v[bundles ^ i] - v[top ^ pair]
    v[bundles] = -depth
    while True:
        longest = np.maximum(v[first] + first_weight, v[second] + second_weight)
        longer = longest > v[bundles]
        if not longer.any():
            return v
        v[bundles[longer]] = longest[longer]
