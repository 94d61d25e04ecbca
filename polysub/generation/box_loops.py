"""The kernels of Step 2 on a box of quantities: those of ``loops``, in the terms of ``multiunit.loops``.

Units of one type share their values, so a step that ``loops`` takes for each good is taken for each type.
"""

from polysub.generation.loops import OVERFLOW
from polysub.runtime.compiling import helper
from polysub.runtime.kernels import Cells
from polysub.valuations.checks.loops import ANY_BUNDLE
from polysub.valuations.multiunit.loops import first_type, partner

# A choice holds the types i, j and k of a condition, counted from 0, in so many bits each.
TYPE_BITS = 5


def make_submodular(v: Cells, floor: int, bundles: Cells, strides: Cells, present: Cells) -> int:
    """The first part of a phase, on bundles of size L. S3(L − 1) must hold."""
    for bundle in bundles:
        top = bundle & ANY_BUNDLE
        a = first_type(present[top])
        most = v[top - strides[a]] + partner(v, strides, present, top, a)[1]
        if most < floor:
            return OVERFLOW
        v[top] = min(v[top], most)
    return 0


def sweep(
    v: Cells, floor: int, tops: Cells, settled: Cells, choices: Cells, strides: Cells, present: Cells
) -> int:
    """Impose S3 at each T of size L + 1 in turn, and count the values lowered. S3(L − 1) must hold.

    The records are those of ``loops.sweep``. No choice is 0, since k is neither of the types i and j.
    """
    lowered = 0
    for bundle in tops:
        top = bundle & ANY_BUNDLE
        if len(settled) and settled[top]:
            continue
        a = partner(v, strides, present, top, first_type(present[top]))[0]
        b, through_b = partner(v, strides, present, top, a)
        less_a, less_b = (top - strides[a]) & ANY_BUNDLE, (top - strides[b]) & ANY_BUNDLE
        through_a = v[less_a] - v[(less_a - strides[b]) & ANY_BUNDLE]
        rest = present[top] & ~(1 << a | 1 << b)
        for k in range(len(strides)):
            if rest >> k & 1:
                below = (top - strides[k]) & ANY_BUNDLE
                most = max(
                    through_a + v[(less_b - strides[k]) & ANY_BUNDLE],
                    through_b + v[(less_a - strides[k]) & ANY_BUNDLE],
                )
                if most < v[below]:
                    if most < floor:
                        return OVERFLOW
                    v[below] = most
                    lowered += 1
                    if len(settled):
                        _unsettle(below, settled, strides, present)
                    if len(choices):
                        choices[below] = a | b << TYPE_BITS | k << 2 * TYPE_BITS
        if len(settled):
            settled[top] = 1
    return lowered


@helper
def _unsettle(bundle: int, settled: Cells, strides: Cells, present: Cells) -> None:
    """Forget that S3 holds just above a bundle. It has room for the types that its complement has."""
    room = present[len(present) - 1 - bundle]
    for k in range(len(strides)):
        if room >> k & 1:
            settled[(bundle + strides[k]) & ANY_BUNDLE] = 0


def evaluate(v: Cells, floor: int, bundles: Cells, choices: Cells, strides: Cells, present: Cells) -> int:
    """Make every chosen condition hold with equality, by the longest paths of ``loops.evaluate``."""
    unreached, mask = floor - 1, (1 << TYPE_BITS) - 1
    for bundle in bundles:
        if choices[bundle]:
            v[bundle] = unreached
    longer, backwards = True, False
    while longer:
        longer, backwards = False, not backwards
        for position in range(len(bundles)):
            bundle = bundles[len(bundles) - 1 - position if backwards else position]
            choice = choices[bundle]
            if choice:
                i, j = strides[choice & mask], strides[choice >> TYPE_BITS & mask]
                top = bundle + strides[choice >> 2 * TYPE_BITS]
                for swapped in (i, j):
                    if v[top - swapped] > unreached:
                        length = v[top - swapped] + v[bundle - i - j + swapped] - v[top - i - j]
                        if length > v[bundle]:
                            v[bundle], longer = length, True
    for bundle in bundles:
        if v[bundle] == unreached:
            return OVERFLOW
    return 0
