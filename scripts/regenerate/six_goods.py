"""Classify six goods into the folder given, or resume there, and write its extracts into the package."""

import sys
from pathlib import Path

import polysub
from polysub.cli.output import progress
from polysub.geometry import cell_certificate, write_certificate
from polysub.geometry.search import storage
from polysub.runtime.files import write_atomically

FOLDER = Path(storage.__file__).with_name("k6")


def regenerate(folder: str) -> None:
    """The summary, the orbits above the least dimension, and a certificate for the largest cell."""
    with progress() as report:
        found = polysub.classify(6, output=folder, progress=report)
    least = min(found.dimensions)
    larger = [orbit for orbit in found.orbits if orbit.dimension > least]
    largest = max(larger, key=lambda orbit: orbit.dimension)
    write_atomically(FOLDER / "summary.json", storage.manifest(found))
    write_atomically(FOLDER / "larger-orbits.json", storage.listing(found.system, larger))
    write_certificate(cell_certificate(largest.representative.interior_point), FOLDER / "largest-cell.json")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit("usage: python -m scripts.regenerate.six_goods FOLDER")
    regenerate(sys.argv[1])
