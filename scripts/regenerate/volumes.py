"""Rewrite polysub/generation/volumes.json: a triangulation of each orbit of the largest dimension.

Seeded ``volume`` draws depend on the order of the simplices and of their rays.
"""

import json
from pathlib import Path

from polysub import classify
from polysub.generation import volume
from polysub.geometry import Orbit
from polysub.geometry.volumes import triangulate
from polysub.runtime.files import atomic_writer

SIX_GOODS = Path(__file__).parents[2] / "data" / "k6" / "larger-orbits.json"


def largest_orbits(goods: int) -> list[Orbit]:
    """The orbits of polyhedra of dimension dim S_K. Those of six goods are read from the stored list."""
    if goods < 6:
        orbits = list(classify(goods).orbits)
    else:
        orbits = [Orbit(goods, **each) for each in json.loads(SIX_GOODS.read_text())["orbits"]]
    largest = max(orbit.dimension for orbit in orbits)
    return [orbit for orbit in orbits if orbit.dimension == largest]


def main() -> None:
    entries = {
        goods: volume.document_of(
            simplex for orbit in largest_orbits(goods) for simplex in triangulate(orbit)
        )
        for goods in range(1, volume.MOST_GOODS + 1)
    }
    text = json.dumps({"format": volume.FORMAT, "goods": entries}, separators=(",", ":"))
    with atomic_writer(Path(volume.__file__).with_name("volumes.json")) as stream:
        stream.write(text.replace("],[0,", "],\n[0,").replace('],["', '],\n["').encode() + b"\n")


if __name__ == "__main__":
    main()
