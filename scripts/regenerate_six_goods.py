"""Classify six goods into the folder given, or resume there, and write its extracts to data/k6."""

import sys
from pathlib import Path

import polysub
from polysub.cli.output import progress
from polysub.files import write_atomically
from polysub.geometry import cell_certificate, storage, write_certificate

ROOT = Path(__file__).parents[1]


def regenerate(folder: str) -> None:
    """The summary, the orbits above the least dimension, and a certificate for the largest cell."""
    with progress() as report:
        found = polysub.classify(6, output=folder, progress=report)
    least = min(found.dimensions)
    larger = [orbit for orbit in found.orbits if orbit.dimension > least]
    largest = max(larger, key=lambda orbit: orbit.dimension)
    data = ROOT / "data" / "k6"
    data.mkdir(exist_ok=True)
    write_atomically(data / "summary.json", storage.manifest(found))
    write_atomically(data / "larger-orbits.json", storage.listing(6, larger))
    write_certificate(cell_certificate(largest.representative.interior_point), data / "largest-cell.json")
    for name in ("summary.json", "largest-cell.json"):  # `polysub reproduce` must find these when installed
        write_atomically(ROOT / "polysub" / "paper" / f"k6-{name}", (data / name).read_bytes())


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit("usage: python scripts/regenerate_six_goods.py FOLDER")
    regenerate(sys.argv[1])
