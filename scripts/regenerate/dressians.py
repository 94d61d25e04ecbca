"""Write what `polysub classify K --levels L --json` prints to data/dressians/L-K.json."""

import argparse
import subprocess
import sys
from pathlib import Path

from polysub.runtime.files import write_atomically

FOLDER = Path(__file__).parents[2] / "data" / "dressians"
# The others up to eight goods are their duals, or have no relation.
DRESSIANS = [(level, goods) for goods in range(4, 9) for level in range(2, goods // 2 + 1)]

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("runs", type=Path, help="a folder in which each run is kept, as L-K, and resumed")
    runs = parser.parse_args().runs
    FOLDER.mkdir(exist_ok=True)
    for level, goods in DRESSIANS:
        name, faces = f"{level}-{goods}", ["--faces"] * ((level, goods) != (4, 8))
        arguments = [str(goods), "--levels", str(level), "--rays", *faces, "--json", "-o", str(runs / name)]
        text = subprocess.check_output([sys.executable, "-m", "polysub", "classify", *arguments], text=True)
        write_atomically(FOLDER / f"{name}.json", text)
