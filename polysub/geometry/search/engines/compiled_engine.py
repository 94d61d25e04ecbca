"""The steps of a classification, compiled. A cone that outgrows machine integers is redone on pycddlib."""

import threading
from collections.abc import Sequence

import numpy as np

from polysub.geometry.polyhedra.cone import free_coordinates, lineality
from polysub.geometry.polyhedra.span import Vector, primitive
from polysub.geometry.search import records
from polysub.geometry.search.engines import cdd_engine
from polysub.geometry.search.engines.compiled_search import (
    Found,
    Growth,
    Problem,
    Search,
    Walk,
    canonical_form,
    load,
    refine_parent,
)
from polysub.geometry.search.engines.double_description import END, MAX_ENTRY, RAYS, as_masks, new_stack
from polysub.geometry.systems import symmetry
from polysub.geometry.systems.symmetry import Digits
from polysub.geometry.systems.system import System
from polysub.runtime import cache

_ROWS = 1 << 15
_RECENT_LEAVES = 1024

_own = threading.local()


def new_search(system: System, limit: int = MAX_ENTRY, rows: int = _ROWS) -> Search:
    """The tables and working memory for one system, with entries up to ``limit`` in ``rows`` rows."""
    free, count = free_coordinates(system), len(system.relations)
    column = np.full(len(system.points), len(free), np.uint8)  # the other coordinates read a column of zeros
    column[list(free)] = range(len(free))
    forms = [[relation.branch(smaller) for smaller in (3, 1, 2, 3)] for relation in system.relations]
    columns = (len(free) // 32 + 1) * 32  # whole vector registers
    return Search(
        Problem(
            column[np.array(forms, np.intp).reshape(count, 4, 2, 4)],
            np.array([sum(1 << d for d in relation.branches) for relation in system.relations], np.int64),
            column[np.array(system.equations, np.intp).reshape(-1, 4)],
            len(free),
        ),
        new_stack(columns, count, rows, limit),
        new_stack(columns, count, rows, limit),
        np.zeros(count, np.uint8),
        np.zeros(count, np.int64),
        np.zeros((_RECENT_LEAVES, count), np.uint8),
        np.zeros(1, np.int64),
    )


def _search(system: System) -> Search:
    """This thread's working memory, which is kept from one shard to the next."""
    if getattr(_own, "system", None) != system:
        _own.search, _own.system = new_search(system), system
    search: Search = _own.search
    return search


def refine(
    system: System, parents: Digits, route: Sequence[int] = (), shared: Sequence[Digits] = ()
) -> records.Records:
    """As ``cdd_engine.refine``, for canonical parents. It may leave out what another parent gives."""
    length, before = len(system.relations), parents.shape[1]
    growth = Growth(
        symmetry.action(system),
        symmetry.blocks(system, before),
        system.term_array,
        np.empty((2, symmetry.action(system).shape[1]), np.int64),
        np.empty(len(system.points), np.int64),
        np.empty(length, np.int64),
    )
    found = Found(np.zeros((256, length), np.uint8), np.zeros(256, np.int64), np.zeros(256, np.int64))
    count, redone = 0, []
    search = _search(system)
    walk = Walk(np.arange(before, length), np.array(route, np.int64), search.stack.masks[:0])
    for number, parent in enumerate(parents):
        walk.pending.sort()  # the search reorders it, and a route follows the system's order
        if shared:  # a cone lies over a face unless a ray is positive on a relation that the face ties
            walk = walk._replace(avoided=as_masks(shared[number] == 0, walk.avoided.shape[1]))
        step = search, growth, parent, walk
        total, depth = refine_parent(*step, found, count, -1)
        while depth >= 0:
            found = Found._make(np.concatenate([array] * 2) for array in found)
            total, depth = refine_parent(*step, found, total, depth)
        if total < 0:
            redone.append(cdd_engine.refine(system, parent[None], route))
        else:
            count = total
    dimensions = found.dimensions[:count] + lineality(system).dimension
    packed = records.layout(system).pack(found.digits[:count], dimensions, found.sizes[:count])
    return np.concatenate([packed, *redone])


def rays(system: System, signature: str) -> list[Vector]:
    """As ``cdd_engine.rays``."""
    search, free = _search(system), list(free_coordinates(system))
    stack = search.stack
    stack.failed[0] = False
    load(stack, search.problem, symmetry.to_digits(signature), np.False_)
    if stack.failed[0]:
        return cdd_engine.rays(system, signature)
    rows = stack.rows[stack.frames[0, RAYS] : stack.frames[0, END]]
    tables = np.zeros((len(rows), len(system.points)), np.int64)
    tables[:, free] = rows[:, : len(free)]
    return sorted(map(primitive, tables.tolist()))


def least(system: System, digits: Digits) -> tuple[Digits, int]:
    """As ``cdd_engine.least``."""
    action, out = symmetry.action(system), np.empty_like(digits)
    order = action.shape[1]
    return out, order // canonical_form(action, digits, np.empty(order, np.int64), out)


def is_cached() -> bool:
    """Whether the kernels seem to be compiled already, in this process or on disk."""
    return cache.is_cached(refine_parent)
