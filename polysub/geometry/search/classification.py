"""The result of a classification: the maximal polyhedra, held as one record per orbit."""

import hashlib
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, overload

import numpy as np

from polysub.errors import InputError
from polysub.geometry.polyhedra import symmetry
from polysub.geometry.polyhedra.polyhedron import Polyhedron
from polysub.geometry.search import records
from polysub.geometry.search.records import Records
from polysub.geometry.systems.relations import triple_count
from polysub.valuations.display import html_table

if TYPE_CHECKING:
    import networkx as nx

MOST_LISTED = 200_000


@dataclass(frozen=True)
class Orbit:
    """The ``size`` relabellings of one polyhedron. ``signature`` is the least of theirs."""

    goods: int
    signature: str
    dimension: int
    size: int

    @property
    def representative(self) -> Polyhedron:
        """The polyhedron of ``signature``."""
        return Polyhedron(self.goods, self.signature)


class _Orbits(Sequence[Orbit]):
    """Records seen as orbits, unpacked only as they are asked for."""

    def __init__(self, goods: int, length: int, packed: Records) -> None:
        self._goods, self._length, self._records = goods, length, packed

    def __len__(self) -> int:
        return len(self._records)

    def __iter__(self) -> Iterator[Orbit]:
        for chunk in records.chunks(self._records):
            signatures = symmetry.to_signatures(records.digits_of(chunk, self._length))
            numbers = records.dimensions_of(chunk).tolist(), records.sizes_of(chunk).tolist()
            yield from (Orbit(self._goods, *fields) for fields in zip(signatures, *numbers, strict=True))

    @overload
    def __getitem__(self, index: int) -> Orbit: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Orbit]: ...
    def __getitem__(self, index: int | slice) -> Orbit | Sequence[Orbit]:
        if isinstance(index, slice):
            return _Orbits(self._goods, self._length, self._records[index])
        return next(iter(_Orbits(self._goods, self._length, self._records[index][None])))


@dataclass(frozen=True, eq=False)
class Classification:
    """The maximal polyhedra on which S3(2) to S3(``through_level``) hold, from ``classify``.

    Its length counts the polyhedra, and iterating streams them orbit by orbit.
    """

    goods: int
    through_level: int
    _records: Records = field(repr=False)

    @property
    def orbits(self) -> Sequence[Orbit]:
        """The orbits under relabelling the goods, sorted by signature."""
        return _Orbits(self.goods, self._length, self._records)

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
        for chunk in records.chunks(self._records):
            both = records.dimensions_of(chunk) << 16 | records.sizes_of(chunk)
            for key, count in zip(*np.unique(both, return_counts=True), strict=True):
                totals[divmod(int(key), 1 << 16)] += int(count)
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

    def adjacency_graph(self) -> "nx.Graph[str]":
        """The graph on signatures in which two polyhedra are joined when they share a facet.

        A node has ``orbit`` (an index into ``orbits``), ``dimension``, and for four goods ``case`` and
        ``subcase``. An edge has ``facet``, the signature of the shared facet.
        """
        from polysub.geometry.search.adjacency import adjacency_graph

        orbits = ((orbit.signature, orbit.dimension) for orbit in self.orbits)
        return adjacency_graph(self.goods, self.through_level, self.polyhedra, orbits)

    def summary(self) -> dict[str, Any]:
        """The counts and the checksum, ready for JSON."""
        return {
            "goods": self.goods,
            "through_level": self.through_level,
            "polyhedra": len(self),
            "orbits": len(self.orbits),
            "dimensions": {str(dimension): count for dimension, count in self.dimensions.items()},
            "orbit_sizes": {str(size): count for size, count in self.orbit_sizes.items()},
            "census": [{"dimension": d, "size": s, "orbits": n} for (d, s), n in self.census.items()],
            "sha256": self.checksum,
        }

    @property
    def _length(self) -> int:
        return triple_count(self.goods, self.through_level)

    def __len__(self) -> int:
        return sum(self.dimensions.values())

    def __iter__(self) -> Iterator[Polyhedron]:
        for orbit in self.orbits:
            yield from (Polyhedron(self.goods, each) for each in symmetry.orbit(self.goods, orbit.signature))

    def __contains__(self, polyhedron: object) -> bool:
        """Whether a polyhedron is one of those listed, by a binary search for its canonical form."""
        if not isinstance(polyhedron, Polyhedron):
            return False
        if (polyhedron.goods, polyhedron.through_level) != (self.goods, self.through_level):
            return False
        least = symmetry.orbit(self.goods, polyhedron.signature)[0]
        key = records.as_keys(records.pack(symmetry.to_digits(least)[None], [0], [0]))
        index = int(np.searchsorted(records.as_keys(self._records), key)[0])
        return index < len(self.orbits) and self.orbits[index].signature == least

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Classification) and self.summary() == other.summary()

    def __hash__(self) -> int:
        return hash(self.checksum)

    def __repr__(self) -> str:
        return (
            f"<Classification of {self.goods} goods through level {self.through_level}:"
            f" {len(self):,} polyhedra in {len(self.orbits):,} orbits>"
        )

    def _repr_html_(self) -> str:
        rows = ((dimension, size, f"{n:,}", f"{size * n:,}") for (dimension, size), n in self.census.items())
        return html_table(("dimension", "orbit size", "orbits", "polyhedra"), rows, repr(self)[1:-1])
