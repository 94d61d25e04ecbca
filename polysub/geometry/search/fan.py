"""The faces of all the maximal cones, an orbit at a time.

The rays of a cone agree wherever they are not tied, so a face's signature is the largest digit of its rays.
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from polysub.geometry.polyhedra import faces
from polysub.geometry.polyhedra.cone import lineality
from polysub.geometry.polyhedra.span import Vector
from polysub.geometry.search.engines import Steps
from polysub.geometry.systems import symmetry
from polysub.geometry.systems.symmetry import Digits
from polysub.geometry.systems.system import System
from polysub.valuations.table import integer_type


class Cell(NamedTuple):
    """One of an orbit of ``size`` cones. Its dimension and its rays are taken modulo lineality."""

    dimension: int
    size: int
    maximal: bool
    rays: tuple[Vector, ...]


class _Maximal(NamedTuple):
    """A maximal cone. Its faces are bit masks of its rays."""

    rays: list[Vector]
    digits: Digits  # the signature of each ray
    walls: list[int]

    @classmethod
    def of(cls, system: System, signature: str, engine: Steps) -> "_Maximal":
        rays = engine.rays(system, signature)
        digits = signatures(system, rays)
        tight = np.packbits(digits.T == 0, axis=1, bitorder="little")
        walls = {int.from_bytes(row.tobytes(), "little") for row in tight}
        return cls(rays, digits, faces.facets_of((1 << len(rays)) - 1, walls))

    @property
    def whole(self) -> int:
        return (1 << len(self.rays)) - 1

    def signature(self, face: int) -> Digits:
        found: Digits = self.digits[[n for n in range(len(self.rays)) if face >> n & 1]].max(
            axis=0, initial=0
        )
        return found


def signatures(system: System, tables: list[Vector]) -> Digits:
    """The signature of each table, a row each."""
    bound = 2 * max((max(map(abs, table)) for table in tables), default=0)
    values = np.array(tables, integer_type(bound)).reshape(len(tables), len(system.points))
    x, y, z = np.moveaxis(values[:, system.term_array].sum(axis=3), 2, 0)
    return np.array((x < y) + 2 * (y < x) + 3 * ((z < x) & (z < y)), np.uint8)


def cells(system: System, maximal: Iterable[tuple[str, int]], engine: Steps) -> Iterator[Cell]:
    """One cone of each orbit, from the largest to the rays, given the maximal ones with their dimensions."""
    waiting: dict[int, list[tuple[_Maximal, int]]] = {}
    for signature, dimension in maximal:
        cone = _Maximal.of(system, signature, engine)
        waiting.setdefault(dimension - lineality(system).dimension, []).append((cone, cone.whole))
    for dimension in range(max(waiting), 0, -1):
        below, met, orbits = waiting.setdefault(dimension - 1, []), set(), set()
        for cone, face in waiting.pop(dimension):
            own = cone.signature(face)
            if (key := own.tobytes()) not in met:
                met.add(key)
                least, size = engine.least(system, own)
                if (key := least.tobytes()) not in orbits:
                    orbits.add(key)
                    below += [(cone, facet) for facet in faces.facets_of(face, cone.walls)]
                    yield Cell(dimension, size, face == cone.whole, faces.chosen(cone.rays, face))


def shared_faces(system: System, maximal: Digits, engine: Steps) -> list[Digits]:
    """For each maximal cone, the largest faces that lie in an image of an earlier one, as signatures."""
    owner: dict[bytes, int] = {}
    shared = []
    for number, signature in enumerate(symmetry.to_signatures(maximal)):
        cone, old = _Maximal.of(system, signature, engine), list[int]()
        new = {cone.whole}
        while new:
            below, new = sorted({facet for face in new for facet in faces.facets_of(face, cone.walls)}), set()
            for face in (face for face in below if all(face & ~other for other in old)):
                least, _ = engine.least(system, cone.signature(face))
                (new.add if owner.setdefault(least.tobytes(), number) == number else old.append)(face)
        rows = sorted(cone.signature(face).tobytes() for face in old)
        shared.append(np.frombuffer(b"".join(rows), np.uint8).reshape(len(rows), len(signature)))
    return shared


def ray_orbits(system: System, rays: Iterable[Vector], engine: Steps) -> dict[Vector, int]:
    """A ray of each orbit, with the orbit's size. Modulo lineality, a ray is known by its signature."""
    found: dict[object, tuple[Vector, int]] = {}
    if system.pointed:
        maps, met = symmetry.coordinate_maps(system), set[Vector]()
        for ray in sorted(set(rays)):
            if ray not in met:
                met |= (images := {tuple(ray[n] for n in each) for each in maps.tolist()})
                found[ray] = min(images), len(images)
    else:
        for ray in sorted(set(rays)):
            least, size = engine.least(system, signatures(system, [ray])[0])
            found.setdefault(least.tobytes(), (ray, size))
    return dict(sorted(found.values()))
