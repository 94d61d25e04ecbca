"""The ``volume`` distribution: uniform on the substitute valuations with a given v(all), for K ≤ 6.

Volume is measured by the integer tables. Only the polyhedra of the largest dimension have any, and
``volumes.json`` has one of each orbit, cut into simplicial cones. ``geometry.volumes`` makes them, and
docs/proofs/volume.md has the method.
"""

import json
import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from importlib import resources
from itertools import accumulate, count, groupby, pairwise, permutations
from typing import Any

import numpy as np

from polysub.errors import InputError, whole_number
from polysub.generation.randomness import uniform_integers
from polysub.valuations.exact import over_common_denominator
from polysub.valuations.table import Table, subset_sums

FORMAT = "polysub.volumes/2"
MOST_GOODS = 6
# The weights of a simplex's corners are positive multiples of 1/GRID.
GRID = 10**9


@dataclass(frozen=True)
class Simplex:
    """A simplicial cone in the polyhedron ``signature``, whose orbit has ``orbit_size`` polyhedra.

    The integer combinations of the ``rays`` have this ``index`` among the integer tables of their span.
    """

    signature: str
    orbit_size: int
    index: int
    rays: tuple[tuple[int, ...], ...]

    @property
    def weight(self) -> Fraction:
        """With d rays, its copies hold about weight·m^(d−1)/(d − 1)! integer valuations with v(all) = m."""
        return Fraction(self.orbit_size * self.index, math.prod(ray[-1] for ray in self.rays))


def document_of(simplices: Iterable[Simplex]) -> dict[str, Any]:
    """One K's entry in ``volumes.json``: its distinct rays, and its orbits with the numbers of their rays.

    A simplex is a bit mask over the rays of its orbit, with its index.
    """
    numbers: dict[tuple[int, ...], int] = {}
    orbits = []
    for (signature, size), group in groupby(simplices, lambda each: (each.signature, each.orbit_size)):
        cones = list(group)
        rays = sorted({ray for cone in cones for ray in cone.rays})
        masks = [[sum(1 << rays.index(ray) for ray in cone.rays), cone.index] for cone in cones]
        orbits.append([signature, size, [numbers.setdefault(ray, len(numbers)) for ray in rays], masks])
    return {"rays": list(map(list, numbers)), "orbits": orbits}


def simplices(goods: int) -> tuple[Simplex, ...]:
    """The stored simplices for K goods."""
    if whole_number(goods, "the number of goods", 1) > MOST_GOODS:
        raise InputError(
            f"the volume distribution is limited to {MOST_GOODS} goods, not {goods}: it needs every"
            " polyhedron of the largest dimension, and those are not known for more goods"
        )
    return _stored(int(goods))


@cache
def _stored(goods: int) -> tuple[Simplex, ...]:
    stored = json.loads(resources.files(__package__).joinpath("volumes.json").read_bytes())
    entry = stored["goods"][str(goods)]
    rays = list(map(tuple, entry["rays"]))
    return tuple(
        Simplex(signature, size, index, tuple(rays[n] for bit, n in enumerate(numbers) if mask >> bit & 1))
        for signature, size, numbers, masks in entry["orbits"]
        for mask, index in masks
    )


def orbit_probabilities(goods: int) -> dict[str, Fraction]:
    """For the signature of each orbit, the probability that a ``volume`` draw lies in one of its polyhedra.

    Orbits below the largest dimension have probability 0, and are left out.

    >>> orbit_probabilities(3)
    {'1': Fraction(1, 1)}
    """
    weights: dict[str, Fraction] = defaultdict(Fraction)
    for simplex in simplices(goods):
        weights[simplex.signature] += simplex.weight
    total = sum(weights.values())
    return {signature: weight / total for signature, weight in weights.items()}


def draw(key: str, goods: int, whole: int) -> Table:
    """A random table with v(all) = ``whole``: a simplex, a point inside it, and a relabelling."""
    totals, orders = _running_weights(goods), _orders(goods)
    ticket, order = divmod(
        int(uniform_integers(f"{key}/volume", totals[-1] * len(orders) - 1, 1)[0]), len(orders)
    )
    rays = simplices(goods)[bisect_right(totals, ticket)].rays
    common = math.lcm(*(ray[-1] for ray in rays))
    factors = [
        whole * part * (common // ray[-1]) for part, ray in zip(_parts(key, len(rays)), rays, strict=True)
    ]
    values = np.array(factors, dtype=object) @ np.array(rays, dtype=object)
    return Table(values[subset_sums(orders[order], np.dtype(np.int8))], GRID * common)


@cache
def _running_weights(goods: int) -> list[int]:
    return list(accumulate(over_common_denominator([simplex.weight for simplex in simplices(goods)])[0]))


@cache
def _orders(goods: int) -> list[tuple[int, ...]]:
    return list(permutations(1 << bit for bit in range(goods)))


def _parts(key: str, parts: int) -> list[int]:
    """Positive integers that add up to GRID, every such list being equally likely."""
    attempts = (uniform_integers(f"{key}/point/{n}", GRID - 1, parts - 1).tolist() for n in count())
    cuts = next(cuts for cuts in attempts if len({0, *cuts}) == parts)
    return [high - low for low, high in pairwise([0, *sorted(cuts), GRID])]
