"""Write the classifications of three, four and five goods to data/, or to the folder given."""

import shutil
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import polysub


def regenerate(data: Path) -> None:
    """Compute each classification afresh, and only then replace its folder."""
    for goods in (3, 4, 5):
        with TemporaryDirectory() as fresh:
            polysub.classify(goods, output=fresh)
            shutil.copytree(fresh, data / f"k{goods}", dirs_exist_ok=True)
            (data / f"k{goods}").chmod(0o755)


if __name__ == "__main__":
    regenerate(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parents[2] / "data")
