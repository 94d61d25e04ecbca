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
    count = len(polyhedron.equalities)
    linearity = [" ".join(map(str, ("linearity", count, *range(1, count + 1))))] if count else []
    rows = [(0, *row[1:]) for row in (*polyhedron.equalities, *polyhedron.facets)]
    return _file(polyhedron, "ine", ["H-representation", *linearity], rows)


def to_ext(polyhedron: Polyhedron) -> str:
    """The apex (1, 0, …, 0) and the extreme rays (0, r), as a ``.ext`` file, for up to six goods."""
    if polyhedron.goods > _MOST_GOODS_WITH_RAYS:
        raise InputError(f"rays are listed for up to {_MOST_GOODS_WITH_RAYS} goods; write the .ine file")
    apex = (1,) + (0,) * ((1 << polyhedron.goods) - 1)
    return _file(polyhedron, "ext", ["V-representation"], [apex, *((0, *r[1:]) for r in polyhedron.rays)])


def _file(polyhedron: Polyhedron, kind: str, preamble: list[str], rows: Sequence[Sequence[int]]) -> str:
    width = 1 << polyhedron.goods
    bundles = " ".join(map(bundle_text, range(1, min(width, 8)))) + " ..." * (width > 8)
    lines = [
        f"* polysub.{kind}/1: K = {polyhedron.goods}, signature {polyhedron.signature or '(empty)'},"
        f" dimension {polyhedron.dimension}",
        *([f"* {polyhedron.case}"] if polyhedron.case else []),
        f"* After the first column come the values of the bundles, by bit mask: {bundles}",
        *preamble,
        "begin",
        f" {len(rows)} {width} rational",
        *(" " + " ".join(map(str, row)) for row in rows),
        "end",
    ]
    return "\n".join(lines) + "\n"
