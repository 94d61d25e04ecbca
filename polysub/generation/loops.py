"""The kernels of Step 2. See ``runtime.kernels`` for how they run, and docs/proofs/generator.md for why.

They work on v = μ_o·A − θ, so where the paper raises θ they lower v. The notation is that of
``valuations.checks.loops``. Where a value falls below ``floor`` they return OVERFLOW, and the caller
starts again with wider integers.
"""

from polysub.runtime.compiling import helper
from polysub.runtime.kernels import Cells
from polysub.valuations.checks.loops import ANY_BUNDLE, partner

OVERFLOW = -1
PLACES = 37  # the first 36 powers of two differ modulo this
# A choice holds the types i, j and k of a condition, each as its bit modulo PLACES, which is never 0.
_PLACE_BITS = 6
_PLACE = (1 << _PLACE_BITS) - 1


def make_submodular(v: Cells, floor: int, bundles: Cells, strides: Cells, present: Cells) -> int:
    """The first part of a phase, on bundles of size L. S3(L − 1) must hold."""
    for bundle in bundles:
        top = bundle & ANY_BUNDLE
        a = top & -top if present is None else present[top] & -present[top]
        most = v[top - (a if strides is None else strides[a])] + partner(v, top, a, strides, present)[1]
        if most < floor:
            return OVERFLOW
        v[top] = min(v[top], most)
    return 0


def sweep(
    v: Cells, floor: int, tops: Cells, settled: Cells, choices: Cells, strides: Cells, present: Cells
) -> int:
    """Impose S3 at each T of size L + 1 in turn, and count the values lowered. S3(L − 1) must hold.

    The sweep keeps two records, and an empty one is not kept. ``settled[T]`` is 1 while S3 is known to
    hold at T. ``choices[B]`` is the three types of the condition that last lowered v(B).
    """
    lowered = 0
    for bundle in tops:
        top = bundle & ANY_BUNDLE
        if len(settled) and settled[top]:
            continue
        types = top if present is None else present[top]
        a = partner(v, top, types & -types, strides, present)[0]
        b, through_b = partner(v, top, a, strides, present)
        step_a = a if strides is None else strides[a]
        step_b = b if strides is None else strides[b]
        through_a = v[top - step_a] - v[top - step_a - step_b]
        rest, moved = types & ~(a | b), 0
        while rest:
            k = rest & -rest
            rest &= rest - 1
            below = (top - (k if strides is None else strides[k & ANY_BUNDLE])) & ANY_BUNDLE
            most = max(
                through_a + v[(below - step_b) & ANY_BUNDLE], through_b + v[(below - step_a) & ANY_BUNDLE]
            )
            if most < v[below]:
                if most < floor:
                    return OVERFLOW
                v[below] = most
                moved |= k
                lowered += 1
        if len(settled):
            if moved:
                _record(
                    top, moved, a % PLACES | b % PLACES << _PLACE_BITS, settled, choices, strides, present
                )
            settled[top] = 1
    return lowered


@helper
def _record(
    top: int, moved: int, pair: int, settled: Cells, choices: Cells, strides: Cells, present: Cells
) -> None:
    """Note that v(T − k) fell for each k in ``moved``, so that S3 may fail again just above it."""
    while moved:
        k = moved & -moved
        moved &= moved - 1
        below = top - (k if strides is None else strides[k & ANY_BUNDLE])
        if len(choices):
            choices[below] = pair | k % PLACES << 2 * _PLACE_BITS
        complement = len(settled) - 1 - below  # a bundle has room for the types that its complement has
        room = complement if present is None else present[complement]
        while room:
            step = room & -room if strides is None else strides[room & -room]
            settled[(below + step) & ANY_BUNDLE] = 0
            room &= room - 1


def evaluate(v: Cells, floor: int, bundles: Cells, choices: Cells, by_place: Cells) -> int:
    """Make every chosen condition hold with equality, which jumps over any number of sweeps.

    ``choices[B]`` is 0, or the goods i, j in B and the further good k of the condition

        v(B) ≤ max(v(B − i + k) + v(B − j), v(B − j + k) + v(B − i)) − v(B − ij + k).

    Each is a pair of weighted arcs out of B, and every cycle of arcs is negative. So the new v(B) is the
    longest path to a bundle with no choice, which Bellman–Ford finds in at most one pass per bundle.
    ``by_place`` has the stride of each type, as a choice names it.
    """
    unreached = floor - 1
    for bundle in bundles:
        if choices[bundle]:
            v[bundle] = unreached
    longer, backwards = True, False
    while longer:
        longer, backwards = False, not backwards
        for position in range(len(bundles)):
            bundle = bundles[len(bundles) - 1 - position if backwards else position] & ANY_BUNDLE
            choice = choices[bundle]
            if choice:
                i, j = by_place[choice & _PLACE], by_place[choice >> _PLACE_BITS & _PLACE]
                top = bundle + by_place[choice >> 2 * _PLACE_BITS]
                for swapped in (i, j):
                    if v[top - swapped] > unreached:
                        length = v[top - swapped] + v[bundle - i - j + swapped] - v[top - i - j]
                        if length > v[bundle]:
                            v[bundle], longer = length, True
    for bundle in bundles:
        if v[bundle] == unreached:
            return OVERFLOW
    return 0


def literal_pass(v: Cells, floor: int, bases: Cells) -> int:
    """The first part of a phase as the paper has it: every A in ``bases``, and every i < j outside it."""
    for base in bases:
        outside = [1 << bit for bit in range(30) if ((len(v) - 1) ^ base) >> bit & 1]
        for i, j in [(i, j) for i in outside for j in outside if i < j]:
            most = v[base | i] + v[base | j] - v[base]
            if most < floor:
                return OVERFLOW
            v[base | i | j] = min(v[base | i | j], most)
    return 0


def literal_sweep(v: Cells, floor: int, bases: Cells) -> int:
    """One iteration of the second part as the paper has it, counting the values lowered."""
    lowered = 0
    for base in bases:
        outside = [1 << bit for bit in range(30) if ((len(v) - 1) ^ base) >> bit & 1]
        for i, j in [(i, j) for i in outside for j in outside if i < j]:
            for k in outside:
                if k in (i, j):
                    continue
                most = max(v[base | i | k] + v[base | j], v[base | j | k] + v[base | i]) - v[base | k]
                if most < v[base | i | j]:
                    if most < floor:
                        return OVERFLOW
                    v[base | i | j] = most
                    lowered += 1
    return lowered
