"""``polysub locate``."""

from contextlib import suppress
from typing import Any

import click

from polysub.cli.output import answer_no, json_option, print_json
from polysub.cli.reading import _read, _whole, as_table, reading_options
from polysub.errors import InputError
from polysub.geometry import Location, cell_certificate, locate, write_certificate
from polysub.geometry.cell import MOST_GOODS_LOCATED, broken
from polysub.geometry.polyhedra.tables import has_own_system, system_of, table_of
from polysub.valuations import Valuation, check
from polysub.valuations.multiunit import MultiUnitValuation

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
    maximal polyhedra that hold it (up to 5 goods). Status 1 if it is not in S_K. For a valuated matroid or a
    multi-unit valuation, it first gives the same in the Dressian or the box.

    \b
    Example:
      polysub generate 4 --seed 1 | polysub locate -
      polysub locate pluecker.csv --levels 2
    """
    given = _read(file, reading, "test", single=True).buyers[0]
    own, document = has_own_system(given), dict[str, Any]()
    goods = sum(given.units) if isinstance(given, MultiUnitValuation) else given.goods
    if own and goods > MOST_GOODS_LOCATED and certificate is None:
        if fault := broken(system := system_of(given), table_of(system, given)):
            _say_nowhere(f"In no polyhedron of {system.name}: {fault}.", as_json)
        cone = _own_cone(given, as_json)
        if as_json:
            print_json({"substitute": True, "names": given.names, "cone": cone})
        return
    table = as_table(_whole(given, file, reading), file)
    if own:
        with suppress(InputError):  # it has no system or lies outside it, and S_K says the rest
            document["cone"] = _own_cone(given, as_json)
        if document and not as_json:
            click.echo(f"\nAs a valuation in S_{goods}:")
    _in_substitutes(table, certificate, as_json, document)


def _own_cone(given: object, as_json: bool) -> dict[str, Any]:
    location = locate(given, system := system_of(given))
    if not as_json:
        click.echo(f"In {system.name}:")
        _print_location(location, "  ")
    return {"system": system.description, **_document(location)}


def _say_nowhere(why: str, as_json: bool) -> None:
    if as_json:
        print_json({"substitute": False, "cell_dimension": None, "maximal": None, "polyhedra": 0})
    else:
        click.echo(why)
    answer_no()


def _in_substitutes(
    valuation: Valuation, certificate: str | None, as_json: bool, more: dict[str, Any]
) -> None:
    if violation := (verdict := check(valuation)).violation:
        _say_nowhere(f"In no polyhedron. {verdict.summary}: {violation.describe(valuation.names)}.", as_json)
    if certificate is not None:
        write_certificate(cell_certificate(valuation), certificate)
    location = locate(valuation)
    if as_json:
        print_json({"substitute": True, "names": valuation.names, **_document(location), **more})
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


def _print_location(location: Location, indent: str = "") -> None:
    maximal = {True: "yes", False: "no", None: "undecided: too many goods"}[location.maximal]
    click.echo(f"{indent}signature       {location.signature or '(empty)'}")
    click.echo(f"{indent}cell dimension  {location.cell_dimension}")
    click.echo(f"{indent}maximal         {maximal}")
    if location.polyhedra is None:
        return
    count = len(location.polyhedra)
    click.echo(f"{indent}lies in         {count:,} maximal polyhedr{'on' if count == 1 else 'a'}")
    for polyhedron in location.polyhedra[:_MOST_SHOWN]:
        if polyhedron.signature:
            click.echo(f"{indent}  {polyhedron.signature}  {polyhedron.case or ''}".rstrip())
    if count > _MOST_SHOWN:
        click.echo(f"{indent}  and {count - _MOST_SHOWN:,} more, which --json lists")
