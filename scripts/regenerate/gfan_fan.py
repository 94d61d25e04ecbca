"""Store the fan that gfan computes for Dr(3,6), with which the tests compare ours."""

import gzip
import subprocess
from pathlib import Path

from polysub.formats import to_gfan_input
from polysub.geometry import System

STORED = Path(__file__).parents[2] / "tests/formats/exports/gfan-3-6.fan.gz"
COMMAND = ["gfan_tropicalintersection", "--symmetryPrinting", "--symmetryExploit"]


def with_symmetry(system: System) -> str:
    """The input of ``COMMAND``: the polynomials, and the group's generators on their variables."""
    start = system.pointed
    maps = (",".join(str(n - start) for n in system.moved(each)[start:]) for each in system.generators)
    return to_gfan_input(system) + "{(" + "),(".join(maps) + ")}\n"


if __name__ == "__main__":
    text = with_symmetry(System.on_levels(6, 3)).encode()
    fan = subprocess.run(COMMAND, input=text, capture_output=True, check=True).stdout
    STORED.write_bytes(gzip.compress(fan, mtime=0))
