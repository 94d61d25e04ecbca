"""The search of ``cdd_engine``, step for step, as numba kernels over ``double_description``.

``forms[t, s]`` holds the equality and the inequality of the branch of triple t in which term s may be the
smallest, each as four columns. For s = 0 it holds two equalities that tie the triple.
"""

from typing import NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from polysub.geometry.polyhedra.symmetry import Action, Digits
from polysub.geometry.search.engines.double_description import (
    END,
    POSITION,
    RAYS,
    START,
    TRIED,
    Stack,
    cut,
    dimension,
    is_empty,
    mark,
    push,
    reset,
)
from polysub.runtime.compiling import kernel

Forms = NDArray[np.uint8]
Indices = NDArray[np.int64]

# Typed, because numba would compile a kernel once more for each plain literal that is passed to it.
ROOT, EQUALITY = cast(int, np.int64(0)), cast(int, np.int64(-1))


class Search(NamedTuple):
    """The constants and the working memory for refining cones through one level."""

    forms: Forms
    coordinates: int
    stack: Stack
    star: Stack
    leaf: Digits  # the signature of the current leaf
    tied: Indices
    recent: Digits  # a ring of the latest leaves with no tie
    written: Indices  # one number: how many leaves have gone into the ring
    survivors: Indices  # the relabellings that still give the least signature
    stabiliser: Indices


class Found(NamedTuple):
    """Room for the orbits over one parent."""

    digits: Digits
    dimensions: Indices
    sizes: Indices


@kernel
def load(stack: Stack, forms: Forms, coordinates: int, signature: Digits, as_star: np.bool_) -> None:
    """Make depth 0 the cone of a signature, or the space that keeps the equalities of its untied triples."""
    reset(stack, coordinates)
    for triple in range(len(signature)):
        digit = signature[triple]
        for side in range(1 if digit else 0 if as_star else 2):
            cut(stack, ROOT, forms[triple, digit, side], EQUALITY)
    if not as_star:
        for triple in range(len(signature)):
            if signature[triple]:
                cut(stack, ROOT, forms[triple, signature[triple], 1], triple)
    stack.frames[0, POSITION], stack.frames[0, TRIED] = -1, -1


@kernel
def _in_one_branch(stack: Stack, depth: int, forms: Forms, triple: int) -> bool:
    rows, frames = stack.rows, stack.frames
    a, b, c, d = (
        forms[triple, 0, 0, 0],
        forms[triple, 0, 0, 1],
        forms[triple, 0, 0, 2],
        forms[triple, 0, 0, 3],
    )
    e, f = forms[triple, 0, 1, 2], forms[triple, 0, 1, 3]
    possible = 7  # one bit for each branch that holds every row so far
    for row in range(frames[depth, START], frames[depth, END]):
        x, y, z = rows[row, a] + rows[row, b], rows[row, c] + rows[row, d], rows[row, e] + rows[row, f]
        holding = ((x == y) & (y >= z)) | ((x == z) & (z >= y)) << 1 | ((y == z) & (z >= x)) << 2
        if row < frames[depth, RAYS] and holding != 7:
            return False
        possible &= holding
    return possible != 0


@kernel
def next_open(stack: Stack, depth: int, forms: Forms, pending: Indices, position: int) -> int:
    """The first position from ``position`` on whose triple the cone does not satisfy already."""
    while position < len(pending) and _in_one_branch(stack, depth, forms, pending[position]):
        position += 1
    return position


@kernel
def descend(stack: Stack, depth: int, forms: Forms, triple: int, branch: int) -> bool:
    """Put the half-open branch 1, 2 or 3 of a triple at the next depth, and say whether it is non-empty."""
    push(stack, depth)
    if branch != 3:
        mark(stack.strict, depth + 1, triple)
    cut(stack, depth + 1, forms[triple, branch, 0], EQUALITY)
    cut(stack, depth + 1, forms[triple, branch, 1], triple)
    return not stack.failed[0] and not is_empty(stack, depth + 1)


@kernel
def _next_leaf(stack: Stack, depth: int, forms: Forms, pending: Indices, route: Indices) -> int:
    """Go on from ``depth`` to the next leaf and return its depth, or −1 once there is none."""
    frames = stack.frames
    while depth >= 0 and not stack.failed[0]:
        frames[depth, TRIED] += 1
        branch = frames[depth, TRIED]
        if branch == 0:  # a cone met for the first time
            frames[depth, POSITION] = next_open(stack, depth, forms, pending, frames[depth, POSITION] + 1)
            if frames[depth, POSITION] == len(pending):
                frames[depth, TRIED] = 3
                return depth
        elif branch > 3:
            depth -= 1
        elif (depth >= len(route) or branch == route[depth]) and descend(
            stack, depth, forms, pending[frames[depth, POSITION]], branch
        ):
            frames[depth + 1, POSITION], frames[depth + 1, TRIED] = frames[depth, POSITION], -1
            depth += 1
    return -1


@kernel
def _read_signature(stack: Stack, depth: int, forms: Forms, signature: Digits) -> None:
    rows, total = stack.rows, len(stack.rows) - 1
    for column in range(rows.shape[1]):
        rows[total, column] = 0
    for row in range(stack.frames[depth, RAYS], stack.frames[depth, END]):  # under 2^16 rows of 2^13
        for column in range(rows.shape[1]):
            rows[total, column] += rows[row, column]
    for t in range(len(signature)):
        x = rows[total, forms[t, 0, 0, 0]] + rows[total, forms[t, 0, 0, 1]]
        y = rows[total, forms[t, 0, 0, 2]] + rows[total, forms[t, 0, 0, 3]]
        z = rows[total, forms[t, 0, 1, 2]] + rows[total, forms[t, 0, 1, 3]]
        signature[t] = (x < y) + 2 * (y < x) + 3 * ((z < x) & (z < y))


@kernel
def _in_recent_leaf(search: Search) -> bool:
    leaf, recent, written = search.leaf, search.recent, search.written[0]
    for age in range(min(written, len(recent))):
        row, triple = (written - 1 - age) % len(recent), len(leaf) - 1
        while triple >= 0 and (leaf[triple] == 0 or leaf[triple] == recent[row, triple]):
            triple -= 1
        if triple < 0:
            return True
    return False


@kernel
def is_maximal(search: Search, depth: int) -> bool:
    """Whether the leaf at ``depth`` lies in no other cone. Its signature is left in ``search.leaf``."""
    _read_signature(search.stack, depth, search.forms, search.leaf)
    ties = 0
    for triple in range(len(search.leaf)):
        if not search.leaf[triple]:
            search.tied[ties] = triple
            ties += 1
    if not ties:
        row = search.written[0] % len(search.recent)
        for triple in range(len(search.leaf)):
            search.recent[row, triple] = search.leaf[triple]
        search.written[0] += 1
        return True
    if _in_recent_leaf(search):
        return False
    star = search.star
    load(star, search.forms, search.coordinates, search.leaf, np.True_)
    reached = ROOT
    while True:
        reached = _next_leaf(star, reached, search.forms, search.tied[:ties], search.tied[:0])
        if reached < 0 or star.frames[reached, END] > star.frames[reached, RAYS]:
            return reached < 0


@kernel
def least_image(
    action: Action, signature: Digits, start: int, survivors: Indices, count: int, out: Digits
) -> int:
    """Write the least image of a signature from position ``start`` on, among ``survivors[:count]``.

    The maps that give it stay at the front of ``survivors``, and their number is returned.
    """
    for triple in range(start, len(signature)):
        least, kept = 4, 0
        for index in range(count):
            image = survivors[index]
            digit = action.digit[triple, image, signature[action.source[triple, image]]]
            if digit < least:
                least, kept = digit, 0
            survivors[kept] = image
            kept += digit == least
        out[triple], count = least, kept
    return count


@kernel
def canonical_form(action: Action, signature: Digits, survivors: Indices, out: Digits) -> int:
    """Write the least relabelling of a signature, and return the size of its stabiliser."""
    for image in range(len(survivors)):
        survivors[image] = image
    return least_image(action, signature, ROOT, survivors, len(survivors), out)


@kernel
def _canonical_leaf(search: Search, action: Action, parent: Digits, fixing: int, out: Digits) -> int:
    """A leaf that extends its canonical parent needs only the ``fixing`` relabellings that fix it."""
    for triple in range(len(parent)):
        if search.leaf[triple] != parent[triple]:
            return canonical_form(action, search.leaf, search.survivors, out)
        out[triple] = parent[triple]
    for index in range(fixing):
        search.survivors[index] = search.stabiliser[index]
    return least_image(action, search.leaf, len(parent), search.survivors, fixing, out)


@kernel
def refine_parent(
    search: Search, action: Action, parent: Digits, pending: Indices, route: Indices, found: Found, count: int
) -> int:
    """Write the maximal cones over a canonical parent to ``found``, from row ``count`` on.

    Returns the new count, which exceeds the room in ``found`` if that ran out, or −1 after a failure.
    """
    stack = search.stack
    stack.failed[0], search.star.failed[0] = False, False
    fixing = canonical_form(action, parent, search.stabiliser, search.leaf)
    load(stack, search.forms, search.coordinates, parent, np.False_)
    depth = ROOT
    while True:
        depth = _next_leaf(stack, depth, search.forms, pending, route)
        if depth < 0:
            return -1 if stack.failed[0] or search.star.failed[0] else count
        if is_maximal(search, depth):
            if count == len(found.digits):
                return count + 1
            stabiliser = _canonical_leaf(search, action, parent, fixing, found.digits[count])
            found.sizes[count] = len(search.survivors) // stabiliser
            found.dimensions[count] = dimension(stack, depth)
            count += 1
