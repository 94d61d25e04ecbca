"""The result of a classification: the maximal polyhedra, held as one record per orbit."""

import hashlib
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, overload

import numpy as np

from polysub.errors import InputError, shown
from polysub.geometry.polyhedra.cone import lineality
from polysub.geometry.polyhedra.polyhedron import Polyhedron, abridged
from polysub.geometry.polyhedra.span import Vector
from polysub.geometry.search import engines, fan, records
from polysub.geometry.search.records import Records
from polysub.geometry.systems import symmetry
from polysub.geometry.systems.system import System
from polysub.valuations.display import html_table

if TYPE_CHECKING:
    import networkx as nx

MOST_LISTED = 200_000
# The most orbits of maximal cones whose faces are counted, and whose rays are, by whether they are pointed.
MOST_ORBITS_FOR_FACES = 25_000
MOST_ORBITS_FOR_RAYS = {True: 5_000, False: 500_000}
MOST_FACES_OF_SIMPLICES = 1 << 23  # over one cone of each orbit, had it no more rays than dimensions
MOST_DIMENSIONS_FOR_RAYS = 24  # of a pointed polyhedron


@dataclass(frozen=True, repr=False)
class Orbit:
    """The ``size`` images of one polyhedron, by their least signature. ``system`` is None for S_K."""

    goods: int
    signature: str
    dimension: int
    size: int
    system: System | None = None

    @property
    def representative(self) -> Polyhedron:
        """The polyhedron of ``signature``."""
        return Polyhedron(self.goods, self.signature, self.system)

    def __repr__(self) -> str:
        system = f", system={self.system!r}" if self.system else ""
        return (
            f"Orbit(goods={self.goods}, signature='{abridged(self.signature)}', dimension={self.dimension},"
            f" size={self.size}{system})"
        )

    def _repr_html_(self) -> str:
        return _table([self], 1)


def _table(orbits: Sequence[Orbit], total: int) -> str:
    rows = ((abridged(orbit.signature), orbit.dimension, f"{orbit.size:,}") for orbit in orbits)
    return html_table(("least signature", "dimension", "orbit size"), rows, total=total)


class _Orbits(Sequence[Orbit]):
    """Records seen as orbits, unpacked only as they are asked for."""

    def __init__(self, system: System, packed: Records) -> None:
        self._system, self._records = system, packed

    def __len__(self) -> int:
        return len(self._records)

    def __iter__(self) -> Iterator[Orbit]:
        system, layout = self._system, records.layout(self._system)
        named = None if system.kind == "substitutes" else system
        for chunk in records.chunks(self._records):
            signatures = symmetry.to_signatures(layout.digits(chunk))
            numbers = layout.dimensions(chunk).tolist(), layout.sizes(chunk).tolist()
            yield from (Orbit(system.goods, *row, named) for row in zip(signatures, *numbers, strict=True))

    def __repr__(self) -> str:
        return f"<{len(self):,} orbit{'s' * (len(self) != 1)} of {self._system.name}>"

    def _repr_html_(self) -> str:
        return _table(self, len(self))

    @overload
    def __getitem__(self, index: int) -> Orbit: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Orbit]: ...
    def __getitem__(self, index: int | slice) -> Orbit | Sequence[Orbit]:
        if isinstance(index, slice):
            return _Orbits(self._system, self._records[index])
        return next(iter(_Orbits(self._system, self._records[index][None])))


@dataclass(frozen=True, eq=False)
class Classification:
    """The maximal polyhedra of a ``system``, from ``classify``.

    Its length counts the polyhedra, and iterating streams them orbit by orbit.
    """

    goods: int
    through_level: int | None
    _records: Records = field(repr=False)
    _system: System | None = None

    @classmethod
    def _of(cls, system: System, packed: Records) -> "Classification":
        return cls(system.goods, system.through_level, packed, system)

    @property
    def system(self) -> System:
        """What was classified."""
        return self._system or System.substitutes(self.goods, self.through_level)

    @property
    def lineality(self) -> int:
        """The dimension of the space of tables that tie every relation. It counts in ``dimensions``."""
        return lineality(self.system).dimension

    @property
    def orbits(self) -> Sequence[Orbit]:
        """The orbits under the system's group, sorted by signature."""
        return _Orbits(self.system, self._records)

    @property
    def dimensions(self) -> dict[int, int]:
        """How many polyhedra have each dimension."""
        totals: Counter[int] = Counter()
        for (dimension, size), orbits in self.census.items():
            totals[dimension] += size * orbits
        return dict(totals)

    @property
    def orbit_sizes(self) -> dict[int, int]:
        """How many orbits have each size."""
        totals: Counter[int] = Counter()
        for (_, size), orbits in self.census.items():
            totals[size] += orbits
        return dict(sorted(totals.items()))

    @cached_property
    def census(self) -> dict[tuple[int, int], int]:
        """How many orbits have each pair (dimension, size)."""
        totals: Counter[tuple[int, int]] = Counter()
        layout = records.layout(self.system)
        for chunk in records.chunks(self._records):
            both = layout.dimensions(chunk) << 32 | layout.sizes(chunk)
            for key, count in zip(*np.unique(both, return_counts=True), strict=True):
                totals[divmod(int(key), 1 << 32)] += int(count)
        return dict(sorted(totals.items()))

    @cached_property
    def checksum(self) -> str:
        """The SHA-256 of the sorted records, which is that of a saved ``orbits.bin``."""
        return hashlib.sha256(self._records.data).hexdigest()

    @cached_property
    def polyhedra(self) -> tuple[Polyhedron, ...]:
        """Every polyhedron, orbit by orbit. Beyond 200,000 of them, iterate instead."""
        if len(self) > MOST_LISTED:
            raise InputError(f"{len(self):,} polyhedra are too many to hold; the limit is {MOST_LISTED:,}")
        return tuple(self)

    @cached_property
    def f_vector(self) -> tuple[int, ...]:
        """How many cones of each dimension the fan has modulo lineality, from the rays on.

        >>> from polysub import classify
        >>> classify(5, levels=2).f_vector
        (10, 15)
        """
        totals: Counter[int] = Counter()
        for cell in self._cells():
            totals[cell.dimension] += cell.size
        return tuple(count for _, count in sorted(totals.items()))

    @cached_property
    def ray_orbits(self) -> dict[Vector, int]:
        """One ray of each orbit, with the orbit's size. They are the rays of ``Polyhedron.rays``."""
        system = self.system
        refuse_many("rays", len(self.orbits), MOST_ORBITS_FOR_RAYS[system.pointed])
        if system.pointed and (most := max(self.dimensions)) > MOST_DIMENSIONS_FOR_RAYS:
            raise InputError(f"rays are found up to dimension {MOST_DIMENSIONS_FOR_RAYS}, not {most}")
        engine = engines.named("cdd" if system.pointed else engines.quicker(system))
        each = (
            o.representative.rays if system.pointed else engine.rays(system, o.signature) for o in self.orbits
        )
        return fan.ray_orbits(system, (ray for rays in each for ray in rays), engine)

    def _cells(self) -> Iterator[fan.Cell]:
        refuse_many("faces", len(self.orbits), MOST_ORBITS_FOR_FACES)
        least = sum(n << dimension - self.lineality for (dimension, _), n in self.census.items())
        if least > MOST_FACES_OF_SIMPLICES:
            raise InputError(
                f"one cone of each orbit may have {MOST_FACES_OF_SIMPLICES:,} faces in all, and those of"
                f" {self.system.name} have at least {shown(least)}"
            )
        orbits = ((orbit.signature, orbit.dimension) for orbit in self.orbits)
        return fan.cells(self.system, orbits, engines.named(engines.quicker(self.system)))

    def adjacency_graph(self) -> "nx.Graph[str]":
        """The graph on signatures in which two polyhedra are joined when they share a facet.

        A node has ``orbit`` (an index into ``orbits``), ``dimension``, and for four goods ``case`` and
        ``subcase``. An edge has ``facet``, the signature of the shared facet.
        """
        from polysub.geometry.search.adjacency import adjacency_graph

        orbits = ((orbit.signature, orbit.dimension) for orbit in self.orbits)
        return adjacency_graph(self.system, self.polyhedra, orbits)

    def summary(self, *, faces: bool = False, rays: bool = False) -> dict[str, Any]:
        """The system, the counts and the checksum, ready for JSON. Faces and rays are counted on request."""
        summary = {
            "goods": self.goods,
            "through_level": self.through_level,
            **self.system.description,
            "polyhedra": len(self),
            "orbits": len(self.orbits),
            "lineality": self.lineality,
            "dimensions": {str(dimension): count for dimension, count in self.dimensions.items()},
            "orbit_sizes": {str(size): count for size, count in self.orbit_sizes.items()},
            "census": [{"dimension": d, "size": s, "orbits": n} for (d, s), n in self.census.items()],
            "sha256": self.checksum,
        }
        if faces:
            summary["f_vector"] = list(self.f_vector)
        if rays:
            summary |= {"rays": sum(self.ray_orbits.values()), "ray_orbits": len(self.ray_orbits)}
        return summary

    def __len__(self) -> int:
        return sum(self.dimensions.values())

    def __iter__(self) -> Iterator[Polyhedron]:
        for orbit in self.orbits:
            yield from orbit.representative.orbit()

    def __contains__(self, polyhedron: object) -> bool:
        """Whether a polyhedron is one of those listed, by a binary search for its canonical form."""
        if not isinstance(polyhedron, Polyhedron) or polyhedron._system != self.system:
            return False
        least, _ = symmetry.least(self.system, symmetry.to_digits(polyhedron.signature))
        layout = records.layout(self.system)
        key = records.as_keys(layout.pack(least[None], [0], [0]))
        index = int(np.searchsorted(records.as_keys(self._records), key)[0])
        return np.array_equal(layout.digits(self._records[index : index + 1]), least[None])

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Classification) and self.summary() == other.summary()

    def __hash__(self) -> int:
        return hash(self.checksum)

    def __repr__(self) -> str:
        return (
            f"<Classification of {self.system.title}: {len(self):,} polyhedra in {len(self.orbits):,} orbits>"
        )

    def _repr_html_(self) -> str:
        rows = ((dimension, size, f"{n:,}", f"{size * n:,}") for (dimension, size), n in self.census.items())
        return html_table(("dimension", "orbit size", "orbits", "polyhedra"), rows, repr(self)[1:-1])


def refuse_many(what: str, orbits: int, most: int) -> None:
    """Refuse to go through more than ``most`` orbits."""
    if orbits > most:
        raise InputError(f"{what} are limited to {most:,} orbits of maximal cones, and here are {orbits:,}")
