"""The faces of a cone, each as a bit mask of the extreme rays in it."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from polysub.errors import InputError
from polysub.geometry.polyhedra.span import Vector

MOST_FACES = 1_000_000


@dataclass(frozen=True)
class Face:
    """The cone of some of a polyhedron's ``rays``, plus its lines. ``signature`` is that of its interior."""

    dimension: int
    signature: str
    rays: tuple[Vector, ...]

    def __repr__(self) -> str:
        return f"<Face of dimension {self.dimension}, with {len(self.rays)} ray{'s' * (len(self.rays) != 1)}>"


def facets_of(face: int, walls: Iterable[int]) -> list[int]:
    """The facets of a face: the largest of its proper parts in ``walls``, which include the cone's facets."""
    found: list[int] = []
    for part in sorted({face & wall for wall in walls} - {face}, key=int.bit_count, reverse=True):
        if all(part & ~other for other in found):
            found.append(part)
    return found


def by_dimension(rays: int, walls: Sequence[int]) -> Iterator[list[int]]:
    """The faces of a cone with so many rays: first the cone, then its facets, and last the rays."""
    faces, total = [(1 << rays) - 1], 0
    while faces != [0]:
        yield faces
        total += len(faces)
        below: set[int] = set()
        for face in faces:
            below.update(facets_of(face, walls))
            if total + len(below) > MOST_FACES:
                raise InputError(f"faces are listed up to {MOST_FACES:,}, and this polyhedron has more")
        faces = sorted(below)


def chosen(rays: Sequence[Vector], face: int) -> tuple[Vector, ...]:
    """The rays of a face."""
    return tuple(ray for n, ray in enumerate(rays) if face >> n & 1)
