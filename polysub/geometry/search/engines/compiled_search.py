"""The search of ``cdd_engine``, with shortcuts, as numba kernels over ``double_description``."""

from typing import NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from polysub.geometry.search.engines.double_description import (
    BRANCHES,
    CLOSED,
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
    meets_all,
    push,
    reset,
)
from polysub.geometry.systems.symmetry import DIGIT, Action, Digits
from polysub.runtime.compiling import kernel

Forms = NDArray[np.uint8]
Indices = NDArray[np.int64]

# Typed, because numba would compile a kernel once more for each plain literal that is passed to it.
ROOT, EQUALITY = cast(int, np.int64(0)), cast(int, np.int64(-1))

_OTHERS = 62  # in a set of rows, this bit stands for the lines and for every ray from the 63rd on


class Problem(NamedTuple):
    """A system in the columns of the search.

    ``forms[t, s]`` holds the equality and the inequality of the branch of relation t in which term s may be
    the smallest, each as four columns. For s = 0 it holds two equalities that tie the relation.
    """

    forms: Forms
    branches: Indices  # bit s says that the relation allows branch s
    equations: Forms
    coordinates: int


class Search(NamedTuple):
    """The constants and the working memory for refining cones through one stage."""

    problem: Problem
    stack: Stack
    star: Stack
    leaf: Digits  # the signature of the current leaf
    tied: Indices
    recent: Digits  # a ring of the latest leaves with no tie
    written: Indices  # one number: how many leaves have gone into the ring


class Walk(NamedTuple):
    """The relations to branch on, the first branches to take, and masks that must each meet a ray's."""

    pending: Indices
    route: Indices
    avoided: NDArray[np.uint64]


class Growth(NamedTuple):
    """The group on one stage, with working memory.

    ``blocks`` has a row for each image of the parents' relations, and first for those themselves. In a
    Dressian a block is the relations that avoid one element.
    """

    action: Action
    blocks: Indices
    terms: Indices  # the coordinates of each term of each relation
    maps: Indices  # two rows: the maps that may still give the least image, and those that fix the parent
    counts: Indices  # per coordinate
    scores: Indices  # per relation


class Found(NamedTuple):
    """Room for the orbits over one parent."""

    digits: Digits
    dimensions: Indices
    sizes: Indices


@kernel
def load(stack: Stack, problem: Problem, signature: Digits, as_star: np.bool_) -> None:
    """Make depth 0 the cone of a signature, or the space with the equalities of its untied relations."""
    forms = problem.forms
    reset(stack, problem.coordinates)
    for equation in range(len(problem.equations)):
        cut(stack, ROOT, problem.equations[equation], EQUALITY)
    for relation in range(len(signature)):
        digit = signature[relation]
        for side in range(1 if digit else 0 if as_star else 2):
            cut(stack, ROOT, forms[relation, digit, side], EQUALITY)
    if not as_star:
        for relation in range(len(signature)):
            if signature[relation]:
                cut(stack, ROOT, forms[relation, signature[relation], 1], relation)
    stack.frames[0, POSITION], stack.frames[0, TRIED] = -1, -1


@kernel
def _may_hold(stack: Stack, depth: int, face: int) -> bool:
    """Whether a face of the cone keeps its strict inequalities."""
    first, end = stack.frames[depth, RAYS], stack.frames[depth, END]
    for word in range(stack.masks.shape[1]):
        missing = stack.strict[depth, word]
        if missing:
            for row in range(first, end):
                if face >> min(row - first, _OTHERS) & 1:
                    missing &= ~stack.masks[row, word]
            if missing:
                return False
    return True


@kernel
def _room(stack: Stack, depth: int, pq: int, qp: int, pr: int, qr: int) -> int:
    """For terms p, q and r, where pq marks the rows with p > q: 0 if p = q > r is seen to be impossible.

    Otherwise it is 1 if that needs a proper face, 2 if p = q cuts the cone, and 3 if p = q holds throughout.
    """
    lost = (0 if pq else qp) | (0 if qp else pq)
    face = ~lost | 1 << _OTHERS
    if not (pr & face and qr & face):
        return 0
    if lost:
        return 1 if _may_hold(stack, depth, face) else 0
    return 2 if pq else 3


@kernel
def choose(
    stack: Stack, depth: int, problem: Problem, pending: Indices, position: int, plain: np.bool_
) -> int:
    """Choose how to branch on ``pending[position:]``, and return the chosen relation's new position.

    The relations that the cone satisfies are moved before it, so the result is ``len(pending)`` at a leaf. A
    ``plain`` choice is that of ``branching.leaves``. Any other takes the relation with the fewest branches
    that may be non-empty, and closes the roomiest, so that a face seldom becomes a leaf of its own.
    """
    rows, frames, forms = stack.rows, stack.frames, problem.forms
    start, first, end = frames[depth, START], frames[depth, RAYS], frames[depth, END]
    best, least = -1, 1 << 62
    for at in range(position, len(pending)):
        t = pending[at]
        a, b, c, d = forms[t, 0, 0, 0], forms[t, 0, 0, 1], forms[t, 0, 0, 2], forms[t, 0, 0, 3]
        e, f, allowed = forms[t, 0, 1, 2], forms[t, 0, 1, 3], int(problem.branches[t])
        xy = yx = xz = zx = yz = zy = ROOT  # xy has a bit for each ray with x > y
        for row in range(start, first):
            x, y, z = rows[row, a] + rows[row, b], rows[row, c] + rows[row, d], rows[row, e] + rows[row, f]
            xy, xz, yz = xy | (x != y), xz | (x != z), yz | (y != z)
        free = xy | xz
        yx, zx, zy = xy, xz, yz = xy << _OTHERS, xz << _OTHERS, yz << _OTHERS
        for row in range(first, end):
            x, y, z = rows[row, a] + rows[row, b], rows[row, c] + rows[row, d], rows[row, e] + rows[row, f]
            bit = min(row - first, _OTHERS)
            xy, xz, yz = xy | (x > y) << bit, xz | (x > z) << bit, yz | (y > z) << bit
            yx, zx, zy = yx | (y > x) << bit, zx | (z > x) << bit, zy | (z > y) << bit
        if allowed & ((not yz | zy | xy) << 1 | (not xz | zx | yx) << 2 | (not xy | yx | zx) << 3):
            pending[at], pending[position] = pending[position], t
            best = at if best == position else best
            position += 1
            continue
        branches, closed = allowed, 3 if allowed & 8 else 1
        if not plain:
            one = _room(stack, depth, yz, zy, yx, zx) if allowed & 2 else 0
            two = _room(stack, depth, xz, zx, xy, zy) if allowed & 4 else 0
            three = _room(stack, depth, xy, yx, xz, yz) if allowed & 8 else 0
            if one or two or three:
                closed = 3 if three >= one and three >= two else 2 if two >= one else 1
            branches = (one > 0) << 1 | (two > 0) << 2 | (three > 0) << 3 | 1 << closed
        count = (branches >> 1 & 1) + (branches >> 2 & 1) + (branches >> 3)
        if not allowed & (allowed - 1):  # a mere inequality multiplies the rays, so it comes last
            count = 7
        cost = (count + 3 * free * (count > 1)) << 32 | t
        if cost < least:
            best, least = at, cost
            frames[depth, BRANCHES], frames[depth, CLOSED] = branches, closed
        if plain or count == 1:
            break
    if best >= 0:
        pending[best], pending[position] = pending[position], pending[best]
    return position


@kernel
def descend(stack: Stack, depth: int, problem: Problem, relation: int, branch: int) -> bool:
    """Put branch 1, 2 or 3 of the chosen relation at the next depth, and say whether it is non-empty."""
    if not stack.frames[depth, BRANCHES] >> branch & 1:
        return False
    push(stack, depth)
    if branch != stack.frames[depth, CLOSED]:
        mark(stack.strict, depth + 1, relation)
    cut(stack, depth + 1, problem.forms[relation, branch, 0], EQUALITY)
    cut(stack, depth + 1, problem.forms[relation, branch, 1], relation)
    return not stack.failed[0] and not is_empty(stack, depth + 1)


@kernel
def _next_leaf(stack: Stack, depth: int, problem: Problem, walk: Walk) -> int:
    """Go on from ``depth`` to the next leaf and return its depth, or −1 once there is none."""
    frames, pending, route = stack.frames, walk.pending, walk.route
    while depth >= 0 and not stack.failed[0]:
        frames[depth, TRIED] += 1
        branch = frames[depth, TRIED]
        if branch == 0:  # a cone met for the first time
            at = choose(
                stack, depth, problem, pending, frames[depth, POSITION] + 1, np.bool_(depth < len(route))
            )
            frames[depth, POSITION] = at
            if at == len(pending):
                frames[depth, TRIED] = 3
                return depth
        elif branch > 3:
            depth -= 1
        elif (
            (depth >= len(route) or branch == route[depth])
            and descend(stack, depth, problem, pending[frames[depth, POSITION]], branch)
            and meets_all(stack, depth + 1, walk.avoided)
        ):
            frames[depth + 1, POSITION], frames[depth + 1, TRIED] = frames[depth, POSITION], -1
            depth += 1
    return -1


@kernel
def read_signature(stack: Stack, depth: int, forms: Forms, signature: Digits) -> None:
    """Write the signature of the cone at ``depth``."""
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
        row, relation = (written - 1 - age) % len(recent), len(leaf) - 1
        while relation >= 0 and (leaf[relation] == 0 or leaf[relation] == recent[row, relation]):
            relation -= 1
        if relation < 0:
            return True
    return False


@kernel
def is_maximal(search: Search) -> bool:
    """Whether the cone of ``search.leaf`` lies in no other."""
    ties = 0
    for relation in range(len(search.leaf)):
        if not search.leaf[relation]:
            search.tied[ties] = relation
            ties += 1
    if not ties:
        row = search.written[0] % len(search.recent)
        for relation in range(len(search.leaf)):
            search.recent[row, relation] = search.leaf[relation]
        search.written[0] += 1
        return True
    if _in_recent_leaf(search):
        return False
    star = search.star
    load(star, search.problem, search.leaf, np.True_)
    reached, walk = ROOT, Walk(search.tied[:ties], search.tied[:0], star.masks[:0])
    while True:
        reached = _next_leaf(star, reached, search.problem, walk)
        if reached < 0 or star.frames[reached, END] > star.frames[reached, RAYS]:
            return reached < 0


@kernel
def random_walk(search: Search, pending: Indices, draws: NDArray[np.float64]) -> float:
    """One walk of ``estimate``, led by three uniform ``draws`` per depth. It favours the larger branches."""
    stack, problem = search.stack, search.problem
    stack.failed[0], search.star.failed[0] = False, False
    load(stack, problem, search.leaf[:0], np.False_)
    weight, depth, at = 1.0, ROOT, choose(stack, ROOT, problem, pending, ROOT, np.False_)
    while at < len(pending):
        total, taken, share = 0.0, ROOT, 0.0
        for branch in range(1, 4):
            if descend(stack, depth, problem, pending[at], branch):
                odds = 16.0 ** (dimension(stack, depth + 1) - dimension(stack, depth))
                total += odds
                if draws[depth, branch - 1] * total < odds:
                    taken, share = branch, odds
        if stack.failed[0] or not taken:  # a cone that outgrows the engine counts for what led to it
            return weight if stack.failed[0] else 0.0
        descend(stack, depth, problem, pending[at], taken)
        weight, depth = weight * total / share, depth + 1
        at = choose(stack, depth, problem, pending, at + 1, np.False_)
    read_signature(stack, depth, problem.forms, search.leaf)
    return weight * is_maximal(search)


@kernel
def _comes_first(search: Search, growth: Growth) -> bool:
    """Whether no block of the leaf has a higher score than that of its parent.

    Up to symmetry each cone is met over every one of its blocks, and one of them is enough. Any score that
    the group keeps will do. This one prefers few ties, as leaves over a parent's boundary are seldom maximal.
    """
    leaf, blocks, counts, scores, terms = (
        search.leaf,
        growth.blocks,
        growth.counts,
        growth.scores,
        growth.terms,
    )
    if len(blocks) == 1:
        return True
    for coordinate in range(len(counts)):
        counts[coordinate] = 0
    for t in range(len(leaf)):
        if leaf[t]:
            counts[terms[t, leaf[t] - 1, 0]] += 1
            counts[terms[t, leaf[t] - 1, 1]] += 1
    for t in range(len(leaf)):  # counts are at most 2^14, and there are at most 2^13 relations
        scores[t] = 0
        if leaf[t]:
            scores[t] = (1 << 42) + counts[terms[t, leaf[t] - 1, 0]] * counts[terms[t, leaf[t] - 1, 1]]
    own = 0
    for block in range(len(blocks)):
        score = 0
        for t in blocks[block]:
            score += scores[t]
        if block == 0:
            own = score
        elif score > own:
            return False
    return True


@kernel
def least_image(
    action: Action, signature: Digits, start: int, survivors: Indices, count: int, out: Digits
) -> int:
    """Write the least image of a signature from position ``start`` on, among ``survivors[:count]``.

    The maps that give it stay at the front of ``survivors``, and their number is returned.
    """
    for relation in range(start, len(signature)):
        least, kept = 4, 0
        for index in range(count):
            image = survivors[index]
            entry = action[relation, image]
            digit = DIGIT[4 * (entry & 7) + signature[entry >> 3]]
            if digit < least:
                least, kept = digit, 0
            survivors[kept] = image
            kept += digit == least
        out[relation], count = least, kept
    return count


@kernel
def canonical_form(action: Action, signature: Digits, survivors: Indices, out: Digits) -> int:
    """Write the least image of a signature, and return the size of its stabiliser."""
    for image in range(len(survivors)):
        survivors[image] = image
    return least_image(action, signature, ROOT, survivors, len(survivors), out)


@kernel
def _canonical_leaf(
    leaf: Digits, action: Action, maps: Indices, parent: Digits, fixing: int, out: Digits
) -> int:
    """A leaf that extends its canonical parent needs only the ``fixing`` maps that fix it, if any."""
    for relation in range(len(parent)):
        if leaf[relation] != parent[relation]:
            fixing = 0
        out[relation] = parent[relation]
    if not fixing:
        return canonical_form(action, leaf, maps[0], out)
    for index in range(fixing):
        maps[0, index] = maps[1, index]
    return least_image(action, leaf, len(parent), maps[0], fixing, out)


@kernel
def refine_parent(
    search: Search,
    growth: Growth,
    parent: Digits,
    walk: Walk,
    found: Found,
    count: int,
    depth: int,
) -> tuple[int, int]:
    """Write the maximal cones over a canonical parent to ``found``, from row ``count`` on.

    ``depth`` is −1 at the start. Returns the new count, or −1 after a failure; and −1, or the depth from
    which to go on once ``found`` has more room.
    """
    stack, action, maps = search.stack, growth.action, growth.maps
    kept = len(growth.blocks) == 1
    fixing = canonical_form(action, parent, maps[1], search.leaf) if kept else 0
    if depth < 0:
        stack.failed[0], search.star.failed[0] = False, False
        load(stack, search.problem, parent, np.False_)
        depth = ROOT
    while count < len(found.digits):
        depth = _next_leaf(stack, depth, search.problem, walk)
        if depth < 0:
            return -1 if stack.failed[0] or search.star.failed[0] else count, depth
        read_signature(stack, depth, search.problem.forms, search.leaf)
        if _comes_first(search, growth) and is_maximal(search):
            stabiliser = _canonical_leaf(search.leaf, action, maps, parent, fixing, found.digits[count])
            found.sizes[count] = action.shape[1] // stabiliser
            found.dimensions[count] = dimension(stack, depth)
            count += 1
    return count, depth
