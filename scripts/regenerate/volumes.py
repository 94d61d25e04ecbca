"""Rewrite polysub/generation/volumes.json: a triangulation of one maximal polyhedron per orbit, for K ≤ 5.

Seeded ``volume`` draws depend on the order of the simplices and of their rays.
"""

import json
from pathlib import Path

from polysub import classify
from polysub.generation import volume
from polysub.geometry.volumes import triangulate
from polysub.runtime.files import atomic_writer


def main() -> None:
    entries = {
        goods: volume.document_of(
            simplex for orbit in classify(goods).orbits for simplex in triangulate(orbit)
        )
        for goods in range(1, volume.MOST_GOODS + 1)
    }
    text = json.dumps({"format": volume.FORMAT, "goods": entries}, separators=(",", ":"))
    with atomic_writer(Path(volume.__file__).with_name("volumes.json")) as stream:
        stream.write(text.replace("],[", "],\n[").encode() + b"\n")


if __name__ == "__main__":
    main()
