"""Linear spaces of tables modulo 2, as numba kernels for the proofs of upper bounds.

A bundle's *place* is its position in the order by size and then by mask. A vector has one bit for each place,
so nothing here can overflow. Equations are numbered from 0 within the sizes searched, three to a triple.
"""

from itertools import permutations
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from polysub.geometry.systems.relations import triples
from polysub.runtime.compiling import kernel

Indices = NDArray[np.int64]
Vectors = NDArray[np.uint64]

_SLOTS = 1 << 14  # a hash table that the 5,376 equations of eight goods leave two thirds empty


class Equations(NamedTuple):
    """The equations of some triples, and how relabelling moves them."""

    bundles: Indices  # two for each side, and then the two of the term that the equation leaves out
    urgency: Indices  # per triple: the lowest is split first
    leaving_out: NDArray[np.int16]  # the equation, by the two bundles of the term that it leaves out
    moved: NDArray[np.uint8]  # the image of each bundle under each permutation


class Space(NamedTuple):
    """What is known in one case of the search."""

    sums: Vectors  # each bundle's value, over the places that are still free
    excluded_by: NDArray[np.int32]  # per equation, −1 or: refutation · (number of permutations) + permutation
    held: NDArray[np.uint8]  # per permutation, how many of the first suppositions hold after it


class Trail(NamedTuple):
    """The suppositions on the way to the current case, and the equations refuted along it."""

    supposed: Indices
    refuted: Indices
    ends: Indices  # refuted[: ends[k]] were refuted under at most the first k suppositions


class Survey(NamedTuple):
    """Every equation in the current case."""

    residues: Vectors
    last: Indices  # the last place in each residue, or −1 if the equation holds
    twin: Indices  # an excluded equation with the same residue, or −1
    slots: NDArray[np.int16]


def equations_of(goods: int, first: int, stop: int) -> Equations:
    """The equations x = y, x = z and y = z of the triples numbered from ``first`` up to ``stop``."""
    chosen = triples(goods)[first:stop]
    terms = np.array([triple.terms for triple in chosen], np.int64).reshape(-1, 3, 2)
    bundles = terms[:, [[0, 1, 2], [0, 2, 1], [1, 2, 0]]].reshape(-1, 6)
    leaving_out = np.zeros((1 << goods, 1 << goods), np.int16)
    leaving_out[bundles[:, 4], bundles[:, 5]] = range(len(bundles))
    moved = np.zeros((1, 1), np.uint8)
    for images in 1 << np.array(list(permutations(range(goods))), np.uint8).T:
        moved = np.concatenate([moved | np.zeros_like(images), moved | images])
    urgency = [t.base.bit_count() * goods + max(t.base.bit_length(), t.goods[-1]) for t in chosen]
    return Equations(np.ascontiguousarray(bundles), np.array(urgency, np.int64), leaving_out, moved)


def new_survey(equations: int, words: int) -> Survey:
    """Room for so many residues."""
    last = np.zeros(equations, np.int64)
    return Survey(np.zeros((equations, words), np.uint64), last, last.copy(), np.zeros(_SLOTS, np.int16))


@kernel
def _reduce(equations: Equations, sums: Vectors, equation: int, residues: Vectors) -> int:
    """Write an equation's residue, and return its last place, or −1."""
    bundles, last = equations.bundles, -1
    for word in range(sums.shape[1]):
        bits = np.uint64(0)
        for n in range(4):
            bits ^= sums[bundles[equation, n], word]
        residues[equation, word] = bits
        if bits:
            last = 64 * word
            for shift in (32, 16, 8, 4, 2, 1):
                if bits >> np.uint64(shift):
                    bits >>= np.uint64(shift)
                    last += shift
    return last


@kernel
def impose(equations: Equations, sums: Vectors, equation: int, residues: Vectors) -> int:
    """Solve an equation that does not hold yet for its last place, and return that place."""
    last = _reduce(equations, sums, equation, residues)
    for bundle in range(len(sums)):
        if sums[bundle, last >> 6] >> np.uint64(last & 63) & np.uint64(1):
            for word in range(sums.shape[1]):
                sums[bundle, word] ^= residues[equation, word]
    return last


@kernel
def _image(equations: Equations, equation: int, permutation: int) -> int:
    one, other = equations.bundles[equation, 4], equations.bundles[equation, 5]
    image: int = equations.leaving_out[equations.moved[one, permutation], equations.moved[other, permutation]]
    return image


@kernel
def _exclude_images(
    equations: Equations, space: Space, trail: Trail, depth: int, seen: int, last: Indices
) -> None:
    """Exclude the image of a refuted equation wherever the images of its suppositions all hold."""
    for permutation in range(len(space.held)):
        held = int(space.held[permutation])
        start = min(seen, trail.ends[held])
        while held < depth and last[_image(equations, trail.supposed[held], permutation)] < 0:
            held += 1
        space.held[permutation] = held
        for refutation in range(start, trail.ends[held]):
            image = _image(equations, trail.refuted[refutation], permutation)
            if space.excluded_by[image] < 0:
                space.excluded_by[image] = refutation * equations.moved.shape[1] + permutation


@kernel
def _slot(survey: Survey, equation: int) -> int:
    """The slot that holds an equation with this residue, or else the empty one where it belongs."""
    residues, mixed = survey.residues, np.uint64(0)
    for word in range(residues.shape[1]):
        mixed = (mixed ^ mixed >> np.uint64(32) ^ residues[equation, word]) * np.uint64(0x2545F4914F6CDD1D)
    slot = int(np.int64(mixed >> np.uint64(50)))
    while survey.slots[slot] >= 0:
        differs = np.uint64(0)
        for word in range(residues.shape[1]):
            differs |= residues[equation, word] ^ residues[survey.slots[slot], word]
        if not differs:
            break
        slot = (slot + 1) % _SLOTS
    return slot


@kernel
def inspect(equations: Equations, space: Space, trail: Trail, depth: int, seen: int, survey: Survey) -> int:
    """Fill in the survey, unless an excluded equation holds: return that one, or −1.

    There are ``depth`` suppositions, and ``space`` has met the first ``seen`` refutations before.
    """
    count = len(survey.last)
    for equation in range(count):
        survey.last[equation] = _reduce(equations, space.sums, equation, survey.residues)
    _exclude_images(equations, space, trail, depth, seen, survey.last)
    for slot in range(_SLOTS):
        survey.slots[slot] = -1
    for equation in range(count):
        if space.excluded_by[equation] >= 0:
            if survey.last[equation] < 0:
                return equation
            survey.slots[_slot(survey, equation)] = equation
    for equation in range(count):
        survey.twin[equation] = survey.slots[_slot(survey, equation)]
    return -1


@kernel
def best_triple(equations: Equations, survey: Survey, needed: NDArray[np.bool_]) -> int:
    """The triple to split next, or −1 if each has an equation that holds.

    An equation is open unless it has a twin, or its last place is ``needed`` for the count. A triple with at
    most one open equation costs nothing, and goes first. Otherwise the blocks are taken in order.
    """
    best, least = -1, (0, 0, 0)
    for triple in range(len(equations.urgency)):
        live, earliest, latest = 0, 0, 0
        for equation in range(3 * triple, 3 * triple + 3):
            last = survey.last[equation]
            earliest, latest = min(earliest, last), max(latest, last)
            live += survey.twin[equation] < 0 and not needed[last]
        score = (equations.urgency[triple] if live > 1 else 0, live, latest)
        if earliest == 0 and (best < 0 or score < least):
            best, least = triple, score
    return best
