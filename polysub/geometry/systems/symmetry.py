"""A system's group, as maps on signatures. Under π the image of v is the table A ↦ v(π(A))."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import permutations
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from polysub.errors import InputError
from polysub.geometry.systems import groups
from polysub.geometry.systems.groups import Permutation, Permutations
from polysub.geometry.systems.system import System

# Signatures as digits 0 to 3 along the last axis.
Digits: TypeAlias = NDArray[np.uint8]
# Map m gives relation t the digit DIGIT[4·order + old[source]], where action[t, m] is 8·source + order.
Action: TypeAlias = NDArray[np.uint16]

MOST_ENTRIES = 1 << 26  # of an action: the order of the group times the number of relations
MOST_MAPS = 1 << 19
MOST_RELATIONS = 1 << 13

_ORDERS = list(permutations(range(3)))  # term n of a relation is term order[n] of its source
DIGIT = np.array([[0, *(order.index(n) + 1 for n in range(3))] for order in _ORDERS], np.uint8).ravel()
_COMPOSED = np.array(
    [[_ORDERS.index(tuple(q[n] for n in p)) for p in (*_ORDERS, *_ORDERS[:2])] for q in _ORDERS], np.uint16
)


def to_digits(signature: str) -> Digits:
    """A signature as an array."""
    return np.frombuffer(signature.encode(), np.uint8) - np.uint8(ord("0"))


def to_signatures(digits: Digits) -> list[str]:
    """The rows of an array as signatures."""
    return [row.tobytes().decode() for row in digits + np.uint8(ord("0"))]


@lru_cache(maxsize=32)
def _group(system: System) -> tuple[Permutations, list[list[Permutation]]]:
    count = len(system.relations)
    if count > MOST_RELATIONS:
        raise InputError(f"orbits are computed for up to {MOST_RELATIONS:,} relations, not {count:,}")
    most = min(MOST_MAPS, MOST_ENTRIES // max(count, 1))
    if (found := groups.enumerated(system.generators, system.goods, most)) is None:
        raise InputError(
            f"{system.name} has too many symmetries: with {count:,} relations, the group is limited to"
            f" {most:,} elements"
        )
    return found


def group(system: System) -> Permutations:
    """The permutations of the goods that keep a system, a row each, in the order of its ``action``."""
    return group(system._next)[_kept(system._next, system)] if system._next else _group(system)[0]


def _kept(later: System, stage: System) -> NDArray[np.bool_]:
    """A stage has those maps of the next stage that keep its own relations. The search needs them nested."""
    count = len(stage.relations)
    return np.array(action(later)[:count].max(axis=0, initial=0) < max(8 * count, 1))


@lru_cache(maxsize=32)
def action(system: System) -> Action:
    """The whole group on signatures."""
    if system._next:
        return np.ascontiguousarray(
            action(system._next)[: len(system.relations), _kept(system._next, system)]
        )
    table = 8 * np.arange(len(system.relations), dtype=np.uint16)[:, None]
    for representatives in _group(system)[1]:
        cosets = [table]
        for permutation in representatives[1:]:
            own = action_of(system, system.moved(permutation))
            cosets.append((own & ~np.uint16(7) | _COMPOSED[own[:, 0] & 7]).ravel()[table])
        table = np.concatenate(cosets, axis=1)
    return table


def action_of(system: System, moved: Sequence[int]) -> Action:
    """The one map from v to the table A ↦ v(moved[A]), which must keep the relations."""
    own = [relation.marked(range(len(moved))) for relation in system.relations]
    number = {tuple(sorted(terms)): n for n, terms in enumerate(own)}
    entries = []
    for relation in system.relations:
        terms = relation.marked(moved)
        source = number[tuple(sorted(terms))]
        order = next(n for n, order in enumerate(_ORDERS) if terms == [own[source][m] for m in order])
        entries.append(8 * source + order)
    return np.array(entries, np.uint16).reshape(-1, 1)


@lru_cache(maxsize=32)
def blocks(system: System, count: int) -> NDArray[np.int64]:
    """The images of the first ``count`` relations under the group, a row each, with those relations first."""
    maps = action(system)
    member = np.zeros((maps.shape[1], len(maps) + 1), bool)
    for row in maps[:count]:
        member[np.arange(len(member)), row >> 3] = True
    packed = np.packbits(member, axis=1)
    _, first = np.unique(packed.view(f"V{packed.shape[1]}"), return_index=True)
    return np.nonzero(member[np.sort(first)])[1].reshape(len(first), count).copy()


def applied(maps: Action, digits: Digits) -> Digits:
    """Signatures under some maps. The last two axes of the result are the relations and the maps."""
    result: Digits = DIGIT[4 * (maps & 7) + digits[..., maps >> 3]]
    return result


def images(system: System, signature: str) -> list[str]:
    """A signature under each map of the group."""
    return to_signatures(applied(action(system), to_digits(signature)).T)


def orbit(system: System, signature: str) -> list[str]:
    """The distinct images of a signature, in order. The first is its canonical form."""
    return sorted(set(images(system, signature)))


def least(system: System, digits: Digits) -> tuple[Digits, int]:
    """The canonical form of a signature, and the size of its orbit."""
    maps = action(system)
    survivors, done = np.arange(maps.shape[1]), 0
    while done < len(maps):  # in blocks that grow as the maps that can still give the least image thin out
        block = min(max(4096 // len(survivors), 1), len(maps) - done)
        keys = np.ascontiguousarray(applied(maps[done : done + block, survivors], digits).T + np.uint8(1))
        if block == 1:
            survivors = survivors[keys[:, 0] == keys.min()]
        else:
            texts = keys.view(f"S{block}")[:, 0]
            survivors = survivors[texts == texts[texts.argmin()]]
        done += block
    return applied(maps[:, survivors[0], None], digits)[:, 0], maps.shape[1] // len(survivors)


def canonical(system: System, signature: str) -> str:
    """The least image of a signature."""
    return to_signatures(least(system, to_digits(signature))[0][None])[0]


def coordinate_maps(system: System) -> NDArray[np.intp]:
    """For each π in the group a row, which gives for each coordinate A the coordinate π(A)."""
    maps = np.arange(len(system.points))[None]
    for representatives in _group(system)[1]:
        maps = np.concatenate([np.array(system.moved(each))[maps] for each in representatives])
    return maps


def stack(signatures: Iterable[str], length: int) -> Digits:
    """Signatures of one length as the rows of an array."""
    listed = list(signatures)
    return to_digits("".join(listed)).reshape(len(listed), length)


def holding(signatures: Digits, signature: str) -> Digits:
    """The rows whose polyhedra hold that of ``signature``: ``relations.lies_in``, for many at once."""
    digits = to_digits(signature)
    agreeing: Digits = signatures[np.all((signatures == digits) | (digits == 0), axis=1)]
    return agreeing
