"""``polysub locate``."""

from typing import Any

import click

from polysub.cli.output import answer_no, json_option, print_json
from polysub.cli.reading import _read, _whole, as_table, reading_options
from polysub.errors import InputError
from polysub.geometry import Location, cell_certificate, locate, write_certificate
from polysub.geometry.cell import MOST_GOODS_LOCATED, broken
from polysub.geometry.polyhedra.tables import has_own_system, system_of, table_of
from polysub.valuations import PartialValuation, Valuation, check

_MOST_SHOWN = 100
_NOWHERE = {"substitute": False, "cell_dimension": None, "maximal": None, "polyhedra": 0}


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
    document: dict[str, Any] = {}
    partial = isinstance(given, PartialValuation)
    if has_own_system(given):
        goods = given.goods if partial else sum(given.units)
        alone = goods > MOST_GOODS_LOCATED and certificate is None
        document = {"cone": _own_cone(given, as_json, alone)}
        if alone:
            if as_json:
                print_json({"substitute": True, "names": given.names, **document})
            return
        if document["cone"] and not as_json:
            click.echo(f"\nAs a valuation in S_{goods}:")
    _in_substitutes(as_table(_whole(given, file, reading), file), certificate, as_json, document)


def _own_cone(given: Any, as_json: bool, alone: bool) -> dict[str, Any] | None:
    """The cone in the valuation's own system. Unless it is ``alone``, S_K says if there is none."""
    try:
        system = system_of(given)
    except InputError:
        if alone:
            raise
        return None
    if fault := broken(system, table_of(system, given)):
        if not alone and not isinstance(given, PartialValuation):
            return None
        if as_json:
            print_json(_NOWHERE)
        else:
            click.echo(f"In no polyhedron of {system.name}: {fault}.")
        answer_no()
    location = locate(given, system)
    if not as_json:
        click.echo(f"In {system.name}:")
        _print_location(location, "  ")
    return {"system": system.description, **_document(location)}


def _in_substitutes(
    valuation: Valuation, certificate: str | None, as_json: bool, more: dict[str, Any]
) -> None:
    if violation := (verdict := check(valuation)).violation:
        if as_json:
            print_json(_NOWHERE)
        else:
            click.echo(f"In no polyhedron. {verdict.summary}: {violation.describe(valuation.names)}.")
        answer_no()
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
