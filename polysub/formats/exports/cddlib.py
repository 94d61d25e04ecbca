"""A polyhedron in cddlib's two formats."""

from collections.abc import Sequence

from polysub.errors import InputError
from polysub.geometry import Polyhedron
from polysub.valuations.bundles import bundle_text

_MOST_GOODS_WITH_RAYS = 6


def to_ine(polyhedron: Polyhedron) -> str:
    """The equalities and facets, as a ``.ine`` file. A row (0, a) means a·v ≥ 0, or = 0 under ``linearity``.

    >>> print(to_ine(Polyhedron(1, "")), end="")
    * polysub.ine/1: K = 1, signature (empty), dimension 1
    * After the first column come the values of the bundles, by bit mask: {1}
    H-representation
    begin
     1 2 rational
     0 1
    end
    """
    rows = _matrix(polyhedron, polyhedron.equalities + polyhedron.facets)
    return _file(polyhedron, "ine", ["H-representation", *_linearity(len(polyhedron.equalities))], rows)


def to_ext(polyhedron: Polyhedron) -> str:
    """Any lines, the apex (1, 0, …, 0) and the extreme rays (0, r), as a ``.ext`` file. S_K needs K ≤ 6."""
    if not polyhedron.system and polyhedron.goods > _MOST_GOODS_WITH_RAYS:
        raise InputError(f"rays are listed for up to {_MOST_GOODS_WITH_RAYS} goods; write the .ine file")
    lines, rays = _matrix(polyhedron, polyhedron.lines), _matrix(polyhedron, polyhedron.rays)
    apex = (1,) + (0,) * (_width(polyhedron) - 1)
    return _file(polyhedron, "ext", ["V-representation", *_linearity(len(lines))], [*lines, apex, *rays])


def _width(polyhedron: Polyhedron) -> int:
    return 1 + len(polyhedron._system.points) - polyhedron._system.pointed


def _matrix(polyhedron: Polyhedron, vectors: Sequence[Sequence[int]]) -> list[Sequence[int]]:
    return [(0, *vector[polyhedron._system.pointed :]) for vector in vectors]


def _linearity(count: int) -> list[str]:
    return [" ".join(map(str, ("linearity", count, *range(1, count + 1))))] if count else []


def _file(polyhedron: Polyhedron, kind: str, preamble: list[str], rows: Sequence[Sequence[int]]) -> str:
    width, system = _width(polyhedron), polyhedron.system
    bundles = (
        "the bundles, by bit mask: "
        + " ".join(map(bundle_text, range(1, min(width, 8))))
        + " ..." * (width > 8)
    )
    if system:
        bundles = " ".join(ascii(label)[1:-1] for label in system.labels[system.pointed :])
    lines = [
        f"* polysub.{kind}/1: {system.name if system else f'K = {polyhedron.goods}'},"
        f" signature {polyhedron.signature or '(empty)'}, dimension {polyhedron.dimension}",
        *([f"* {polyhedron.case}"] if polyhedron.case else []),
        f"* After the first column come the values of {bundles}",
        *preamble,
        "begin",
        f" {len(rows)} {width} rational",
        *(" " + " ".join(map(str, row)) for row in rows),
        "end",
    ]
    return "\n".join(lines) + "\n"
