"""The step that refines a cone, compiled. A cone that outgrows machine integers is redone on pycddlib."""

from collections.abc import Sequence
from math import factorial

import numpy as np

from polysub.geometry.polyhedra.symmetry import Digits, relabellings
from polysub.geometry.search import records
from polysub.geometry.search.engines import cdd_engine
from polysub.geometry.search.engines.compiled_search import Found, Search, refine_parent
from polysub.geometry.search.engines.double_description import MAX_ENTRY, new_stack
from polysub.geometry.systems.relations import free_bundles, omitted_dimensions, triples
from polysub.runtime import cache

_ROWS = 1 << 15
_RECENT_LEAVES = 1024


def new_search(goods: int, level: int, limit: int = MAX_ENTRY, rows: int = _ROWS) -> Search:
    """The tables and working memory for one level, with entries up to ``limit`` in ``rows`` rows."""
    free = sorted(free_bundles(goods, level), key=int.bit_count)
    column = np.full(1 << goods, len(free), np.uint8)  # every other bundle reads a column of zeros
    column[free] = range(len(free))
    imposed = triples(goods, level)
    forms = column[np.array([[triple.branch(smaller) for smaller in (3, 1, 2, 3)] for triple in imposed])]
    columns = (len(free) // 32 + 1) * 32  # whole vector registers
    return Search(
        forms,
        len(free),
        new_stack(columns, len(imposed), rows, limit),
        new_stack(columns, len(imposed), rows, limit),
        np.zeros(len(imposed), np.uint8),
        np.zeros(len(imposed), np.int64),
        np.zeros((_RECENT_LEAVES, len(imposed)), np.uint8),
        np.zeros(1, np.int64),
        np.zeros(factorial(goods), np.int64),
        np.zeros(factorial(goods), np.int64),
    )


def refine(goods: int, level: int, parents: Digits, route: Sequence[int] = ()) -> records.Records:
    """As ``cdd_engine.refine``, for canonical parents."""
    search, action = new_search(goods, level), relabellings(goods)
    length = len(search.leaf)
    pending, steps = np.arange(parents.shape[1], length), np.array(route, np.int64)
    found = Found(np.zeros((256, length), np.uint8), np.zeros(256, np.int64), np.zeros(256, np.int64))
    count, redone = 0, []
    for parent in parents:
        while (total := refine_parent(search, action, parent, pending, steps, found, count)) > len(
            found.sizes
        ):
            found = Found._make(np.concatenate([array] * 8) for array in found)
        if total < 0:
            redone.append(cdd_engine.refine(goods, level, parent[None], route))
        else:
            count = total
    dimensions = found.dimensions[:count] + omitted_dimensions(goods, level)
    return np.concatenate([records.pack(found.digits[:count], dimensions, found.sizes[:count]), *redone])


def is_cached() -> bool:
    """Whether the kernels seem to be compiled already, in this process or on disk."""
    return cache.is_cached(refine_parent)
