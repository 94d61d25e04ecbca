"""Cones by incremental double description, on machine integers, for the compiled engine.

A ``Stack`` holds one cone per depth of the search, in consecutive rows: first its lines, then its extreme
rays. Bit t of a ray's mask says that the ray is positive on the inequality imposed for relation t.

No entry exceeds ``limit`` ≤ 2^13. So a form is at most 2^15, and a combination of two rows at most 2^29,
which 32 bits hold. A row that stays above the limit once divided by its gcd, or a lack of rows, sets
``failed``: nothing computed from then on is used.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from polysub.runtime.compiling import kernel

MAX_ENTRY = 1 << 13

# The columns of Stack.frames: where a depth's lines start, its rays start and its rows end, the position of
# the relation that it branches on, how many branches it has tried, a bit for each to try, and the closed one.
START, RAYS, END, POSITION, TRIED, BRANCHES, CLOSED = range(7)


class Stack(NamedTuple):
    """The working memory of one depth-first search."""

    rows: NDArray[np.int32]
    masks: NDArray[np.uint64]
    values: NDArray[np.int32]  # of the form being imposed, on each row
    frames: NDArray[np.int64]
    strict: NDArray[np.uint64]  # per depth, the inequalities that must not vanish on the whole cone
    failed: NDArray[np.bool_]
    limit: int


def new_stack(columns: int, relations: int, capacity: int, limit: int) -> Stack:
    """Room for ``capacity`` rows in all, in a search over ``relations`` relations."""
    if limit > MAX_ENTRY:
        raise ValueError(f"entries above {MAX_ENTRY} could overflow")
    words = relations // 64 + 1
    return Stack(
        np.zeros((capacity, columns), np.int32),
        np.zeros((capacity, words), np.uint64),
        np.zeros(capacity, np.int32),
        np.zeros((relations + 2, CLOSED + 1), np.int64),
        np.zeros((relations + 2, words), np.uint64),
        np.zeros(1, np.bool_),
        limit,
    )


def as_masks(flags: NDArray[np.bool_], words: int) -> NDArray[np.uint64]:
    """Rows of flags, one per relation, as masks."""
    packed = np.zeros((len(flags), 8 * words), np.uint8)
    packed[:, : (flags.shape[1] + 7) // 8] = np.packbits(flags, axis=1, bitorder="little")
    return packed.view("<u8").astype(np.uint64)


@kernel
def _gcd(a: int, b: int) -> int:
    while b:
        a, b = b, a % b
    return abs(a)


@kernel
def _move(stack: Stack, source: int, target: int) -> None:
    for column in range(stack.rows.shape[1]):
        stack.rows[target, column] = stack.rows[source, column]
    for word in range(stack.masks.shape[1]):
        stack.masks[target, word] = stack.masks[source, word]


@kernel
def mark(masks: NDArray[np.uint64], row: int, bit: int) -> None:
    """Set one bit in a row of masks."""
    masks[row, bit >> 6] |= np.uint64(1) << np.uint64(bit & 63)


@kernel
def _combine(stack: Stack, positive: int, other: int, target: int) -> None:
    """Add a multiple of row ``positive`` to a positive multiple of ``other``, so that the form vanishes."""
    rows = stack.rows
    a, b = stack.values[positive], stack.values[other]
    if a > 1:
        common = _gcd(a, b)
        a, b = np.int32(a // common), np.int32(b // common)
    for column in range(rows.shape[1]):
        rows[-1, column] = a * rows[other, column] - b * rows[positive, column]  # the last row is scratch
    largest = np.int32(0)
    for column in range(rows.shape[1]):
        rows[target, column] = rows[-1, column]
        largest = max(largest, np.int32(abs(rows[-1, column])))
    if largest > stack.limit:
        common = 0
        for column in range(rows.shape[1]):
            common = _gcd(rows[target, column], common)
        for column in range(rows.shape[1]):
            rows[target, column] //= common
        if largest // common > stack.limit:
            stack.failed[0] = True


@kernel
def reset(stack: Stack, lines: int) -> None:
    """Make depth 0 the space of the first ``lines`` coordinates."""
    stack.frames[0, START], stack.frames[0, RAYS], stack.frames[0, END] = 0, 0, 0
    for word in range(stack.strict.shape[1]):
        stack.strict[0, word] = 0
    if lines >= len(stack.rows):
        stack.failed[0] = True
        return
    for row in range(lines):
        for column in range(stack.rows.shape[1]):
            stack.rows[row, column] = 0
        stack.rows[row, row] = 1
    stack.frames[0, RAYS], stack.frames[0, END] = lines, lines


@kernel
def push(stack: Stack, depth: int) -> None:
    """Copy the cone at ``depth`` to the next depth."""
    frames = stack.frames
    start, end = frames[depth, START], frames[depth, END]
    count = end - start
    if end + count >= len(stack.rows):
        stack.failed[0] = True
        return
    for row in range(start, end):
        _move(stack, row, row + count)
    for column in (START, RAYS, END):
        frames[depth + 1, column] = frames[depth, column] + count
    for word in range(stack.strict.shape[1]):
        stack.strict[depth + 1, word] = stack.strict[depth, word]


@kernel
def cut(stack: Stack, depth: int, form: NDArray[np.uint8], bit: int) -> None:
    """Impose form ≥ 0, under the mask bit ``bit``, on the top cone; or form = 0 if ``bit`` is negative."""
    if stack.failed[0]:
        return
    rows, values, frames = stack.rows, stack.values, stack.frames
    pivot = -1
    for row in range(frames[depth, START], frames[depth, END]):
        values[row] = rows[row, form[0]] + rows[row, form[1]] - rows[row, form[2]] - rows[row, form[3]]
        if (
            row < frames[depth, RAYS]
            and values[row]
            and (pivot < 0 or abs(values[row]) <= abs(values[pivot]))
        ):
            pivot = row
    if pivot >= 0:
        _cut_line(stack, depth, pivot, bit)
    else:
        _cut_rays(stack, depth, bit)


@kernel
def _cut_line(stack: Stack, depth: int, pivot: int, bit: int) -> None:
    """Slide every row along the line ``pivot`` onto the hyperplane. Half of that line stays, as a ray."""
    rows, values, frames = stack.rows, stack.values, stack.frames
    if values[pivot] < 0:
        values[pivot] = -values[pivot]
        for column in range(rows.shape[1]):
            rows[pivot, column] = -rows[pivot, column]
    for row in range(frames[depth, START], frames[depth, END]):
        if values[row] and row != pivot:
            _combine(stack, pivot, row, row)
    frames[depth, RAYS] -= 1
    freed = frames[depth, RAYS]
    _move(stack, pivot, len(rows) - 1)
    _move(stack, freed, pivot)
    if bit < 0:
        frames[depth, END] -= 1
        _move(stack, frames[depth, END], freed)
    else:
        _move(stack, len(rows) - 1, freed)
        for word in range(stack.masks.shape[1]):
            stack.masks[freed, word] = 0
        mark(stack.masks, freed, bit)


@kernel
def _cut_rays(stack: Stack, depth: int, bit: int) -> None:
    """Add a ray where each edge crosses the hyperplane, and drop the rays that are cut off."""
    values, masks, frames = stack.values, stack.masks, stack.frames
    first, end = frames[depth, RAYS], frames[depth, END]
    new_end = end
    for negative in range(first, end):
        if values[negative] >= 0:
            continue
        for positive in range(first, end):
            if values[positive] > 0 and _adjacent(masks, first, end, positive, negative):
                if new_end + 1 >= len(stack.rows):
                    stack.failed[0] = True
                    return
                _combine(stack, positive, negative, new_end)
                for word in range(masks.shape[1]):
                    masks[new_end, word] = masks[positive, word] | masks[negative, word]
                new_end += 1
    for row in range(end - 1, first - 1, -1):
        if values[row] > 0 and bit >= 0:
            mark(masks, row, bit)
        elif values[row]:
            new_end -= 1
            _move(stack, new_end, row)
    frames[depth, END] = new_end


@kernel
def _adjacent(masks: NDArray[np.uint64], first: int, end: int, one: int, other: int) -> bool:
    """Whether two rays span a face: no third ray is tight wherever both are."""
    for row in range(first, end):
        outside = np.uint64(0)
        for word in range(masks.shape[1]):
            outside |= masks[row, word] & ~(masks[one, word] | masks[other, word])
            if outside:
                break
        if not outside and row != one and row != other:
            return False
    return True


@kernel
def is_empty(stack: Stack, depth: int) -> bool:
    """Whether an inequality that must be strict vanishes on the whole cone."""
    for word in range(stack.masks.shape[1]):
        positive = np.uint64(0)
        for row in range(stack.frames[depth, RAYS], stack.frames[depth, END]):
            positive |= stack.masks[row, word]
        if stack.strict[depth, word] & ~positive:
            return True
    return False


@kernel
def meets_all(stack: Stack, depth: int, masks: NDArray[np.uint64]) -> bool:
    """Whether each of ``masks`` names an inequality that is positive on some ray."""
    for wanted in range(len(masks)):
        met = np.uint64(0)
        for row in range(stack.frames[depth, RAYS], stack.frames[depth, END]):
            for word in range(masks.shape[1]):
                met |= stack.masks[row, word] & masks[wanted, word]
            if met:
                break
        if not met:
            return False
    return True


@kernel
def _bit_count(word: np.uint64) -> int:
    count = 0
    while word:  # LLVM turns this loop into one instruction
        word &= word - np.uint64(1)
        count += 1
    return count


@kernel
def dimension(stack: Stack, depth: int) -> int:
    """The number of lines, plus the length of a chain of faces that each cover the one before.

    The smallest face that holds a face and a ray has the union of their masks, so the ray that adds the
    fewest bits, but some, leads to a covering face.
    """
    masks, frames, face = stack.masks, stack.frames, len(stack.masks) - 1
    for word in range(masks.shape[1]):
        masks[face, word] = 0
    found = int(frames[depth, RAYS] - frames[depth, START])
    while True:
        best, fewest = -1, 0
        for row in range(frames[depth, RAYS], frames[depth, END]):
            added = 0
            for word in range(masks.shape[1]):
                added += _bit_count(masks[row, word] & ~masks[face, word])
            if added and (best < 0 or added < fewest):
                best, fewest = row, added
        if best < 0:
            return found
        for word in range(masks.shape[1]):
            masks[face, word] |= masks[best, word]
        found += 1
