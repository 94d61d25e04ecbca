"""Redraw the pictures in docs/pictures. The same matplotlib gives the same bytes."""

from pathlib import Path

from polysub import Valuation, formats

FOLDER = Path(__file__).parents[2] / "docs" / "pictures"


def main() -> None:
    # The paper's example of a satiated valuation that is not a substitute valuation.
    values = [0, 3, 3, 4, 3, 4, 4, 5, 3, 4, 4, 5, 5, 5, 5, 5]
    satiated = Valuation.from_values(values, ["north", "east", "south", "west"])
    formats.plot_delta(satiated).save(FOLDER / "delta.svg")
    formats.plot_cases().save(FOLDER / "cases.svg")
    formats.plot_polyhedra().save(FOLDER / "polyhedra.svg")
    formats.plot_bounds().save(FOLDER / "bounds.svg")


if __name__ == "__main__":
    main()
