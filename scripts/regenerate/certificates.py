"""Regenerate data/certificates/, byte for byte. Each certificate is verified before it is written."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import click

from polysub.dimension import dimension_bounds
from polysub.dimension.upper.stored import stored_certificate
from polysub.geometry import classify
from polysub.geometry.proofs.certificates import (
    cell_certificate,
    classification_certificate,
    write_certificate,
)
from polysub.speckled import speckled_family
from polysub.verify import verify

FOLDER = Path(__file__).parents[2] / "data" / "certificates"


def _classification(goods: int) -> dict[str, Any]:
    return classification_certificate(classify(goods, engine="cdd", jobs=1))


def _speckled(goods: int, family: str) -> dict[str, Any]:
    return speckled_family(goods, family=family).certificate()


def _cell(goods: int) -> dict[str, Any]:
    return cell_certificate(speckled_family(goods).member(seed=1).valuation())


def _largest_cell(goods: int) -> dict[str, Any]:
    return cell_certificate(dimension_bounds(goods).member())


# The two families on 24 goods are left out: they take 4 and 6 MB, and under a second to build.
RECIPES: dict[str, Callable[[], dict[str, Any]]] = {
    **{f"classification-{goods}.json": partial(_classification, goods) for goods in (3, 4, 5)},
    **{f"speckled-{goods}.json": partial(_speckled, goods, "zchannel") for goods in (8, 9, 16)},
    "speckled-16-even.json": partial(_speckled, 16, "even"),
    "cell-7.json": partial(_largest_cell, 7),
    "cell-8.json": partial(_cell, 8),
    **{f"upper-bound-{goods}.json": partial(stored_certificate, goods) for goods in (5, 6, 7)},
}


@click.command(help=__doc__)
@click.option("--output", type=Path, default=FOLDER, help="Write into this folder instead.")
def main(output: Path) -> None:
    output.mkdir(parents=True, exist_ok=True)
    for name, recipe in RECIPES.items():
        certificate = recipe()
        click.echo(f"{name}: {verify(certificate)}")
        write_certificate(certificate, output / name)


if __name__ == "__main__":
    main()
