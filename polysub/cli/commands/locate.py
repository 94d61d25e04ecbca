"""``polysub locate``."""

from typing import Any

import click

from polysub.cli.output import answer_no, json_option, print_json
from polysub.cli.reading import read_one, reading_options
from polysub.geometry import Location, cell_certificate, locate, write_certificate
from polysub.valuations import check

_MOST_SHOWN = 100


@click.command("locate")
@click.argument("file")
@click.option(
    "--certificate", metavar="FILE", help="Write a proof of the cell's dimension, for `polysub verify`."
)
@reading_options
@json_option
def command(file: str, certificate: str | None, as_json: bool, **reading: Any) -> None:
    """Find the polyhedra that hold a valuation.

    Prints its signature, the dimension of its cell (up to 12 goods), whether the cell is maximal, and the
    maximal polyhedra that hold it (up to 5 goods). Status 1 if it is not in S_K.

    \b
    Example:
      polysub generate 4 --seed 1 | polysub locate -
    """
    valuation = read_one(file, reading)
    if violation := (verdict := check(valuation)).violation:
        if as_json:
            print_json({"substitute": False, "cell_dimension": None, "maximal": None, "polyhedra": 0})
        else:
            click.echo(f"In no polyhedron. {verdict.summary}: {violation.describe(valuation.names)}.")
        answer_no()
    if certificate is not None:
        write_certificate(cell_certificate(valuation), certificate)
    location = locate(valuation)
    if as_json:
        print_json({"substitute": True, "names": valuation.names, **_document(location)})
        return
    if valuation.names:
        click.echo(
            "goods           " + ", ".join(f"{n} = {name}" for n, name in enumerate(valuation.names, 1))
        )
    _print_location(location)


def _document(location: Location) -> dict[str, Any]:
    document = {
        "signature": location.signature,
        "cell_dimension": location.cell_dimension,
        "maximal": location.maximal,
    }
    if location.polyhedra is None:
        return document
    holding = [
        {"signature": p.signature, "case": str(p.case) if p.case else None} for p in location.polyhedra
    ]
    return {**document, "polyhedra": len(holding), "holding": holding}


def _print_location(location: Location) -> None:
    maximal = {True: "yes", False: "no", None: "undecided: too many goods"}[location.maximal]
    click.echo(f"signature       {location.signature or '(empty)'}")
    click.echo(f"cell dimension  {location.cell_dimension}")
    click.echo(f"maximal         {maximal}")
    if location.polyhedra is None:
        return
    count = len(location.polyhedra)
    click.echo(f"lies in         {count:,} maximal polyhedr{'on' if count == 1 else 'a'}")
    for polyhedron in location.polyhedra[:_MOST_SHOWN]:
        if polyhedron.signature:
            click.echo(f"  {polyhedron.signature}  {polyhedron.case or ''}".rstrip())
    if count > _MOST_SHOWN:
        click.echo(f"  and {count - _MOST_SHOWN:,} more, which --json lists")
