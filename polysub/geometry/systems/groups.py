"""Groups of permutations of the goods. A permutation lists the image of each good, numbered from 0."""

from collections import Counter
from collections.abc import Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from polysub.valuations.box import Quantities

Permutation: TypeAlias = tuple[int, ...]
Permutations: TypeAlias = NDArray[np.uint8]


def moved(point: Quantities, permutation: Permutation) -> Quantities:
    """The bundle π(A)."""
    image = [0] * len(point)
    for good, quantity in zip(permutation, point, strict=True):
        image[good] = quantity
    return tuple(image)


def automorphisms(points: Sequence[Quantities]) -> tuple[Permutation, ...]:
    """Generators of the group that maps a set of bundles onto itself.

    From the last good to the first, it looks for a map that fixes the goods before it and takes it to a later
    good, unless those found so far do that. Such maps generate the group.
    """
    columns = list(zip(*points, strict=True))
    goods = len(columns)
    traces = [Counter(zip(*columns[:count], strict=True)) for count in range(goods + 1)]

    def extended(start: Permutation) -> Permutation | None:
        if Counter(zip(*(columns[good] for good in start), strict=True)) != traces[len(start)]:
            return None
        longer = (extended((*start, good)) for good in range(goods) if good not in start)
        return start if len(start) == goods else next(filter(None, longer), None)

    found: list[Permutation] = []
    for good in reversed(range(goods)):
        reached = {good}
        for image in range(good + 1, goods):
            if image not in reached and (permutation := extended((*range(good), image))):
                found.append(permutation)
                while more := {each[old] for each in found for old in reached} - reached:
                    reached |= more
    return tuple(found)


def enumerated(
    generators: Sequence[Permutation], goods: int, most: int
) -> tuple[Permutations, list[list[Permutation]]] | None:
    """A group's elements and the cosets that built them (Dimino's method), or None past ``most`` elements.

    Each generator enlarges the group H so far to the union of the r∘H, for the r in one list of the result.
    """
    elements, chain = np.arange(goods, dtype=np.uint8)[None], []
    known = {elements[0].tobytes()}
    for count in range(1, len(generators) + 1):
        representatives, cosets = [tuple(range(goods))], [elements]
        for old in representatives:  # grows as it is read
            for generator in generators[:count]:
                new = tuple(generator[good] for good in old)
                if bytes(new) not in known:
                    if len(known) + len(elements) > most:
                        return None
                    representatives.append(new)
                    cosets.append(np.array(new, np.uint8)[elements])
                    known.update(cosets[-1].view(f"V{goods}").ravel().tolist())
        elements = np.concatenate(cosets)
        chain.append(representatives)
    return elements, chain
