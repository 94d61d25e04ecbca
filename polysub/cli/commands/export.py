"""``polysub export``."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from polysub import formats
from polysub.cli.output import progress
from polysub.cli.reading import given_bundle, given_option, read_one, reading_options
from polysub.cli.systems import named_system, system_options
from polysub.cli.writing import output_option
from polysub.errors import InputError, whole_number
from polysub.runtime.files import write_atomically

if TYPE_CHECKING:
    from polysub.geometry import Classification, System

_BY_EXTENSION = {
    ".ine": "ine",
    ".ext": "ext",
    ".fan": "gfan",
    ".gfan": "gfan",
    ".graphml": "graphml",
    ".tex": "latex",
}
_MOST_GOODS = 5
_MOST_GOODS_WHOLE = 4
_MOST_ORBITS = 10_000


@click.group("export")
def command() -> None:
    """Write results for cddlib, gfan, LaTeX and graph tools.

    For valuations as CSV, xlsx or CATS, see `polysub convert`.

    \b
    Example:
      polysub export polyhedra 4 --output four.fan
    """


@command.command()
@system_options
@click.option(
    "--to",
    type=click.Choice(["ine", "ext", "gfan", "gfan-input", "graphml", "latex"]),
    help="By default, the output's extension decides: .ine, .ext, .fan, .graphml or .tex.",
)
@click.option("--signature", metavar="DIGITS", help="Only this polyhedron, as ine, ext or latex.")
@click.option("--output", "-o", metavar="PATH", help="A file; for ine or ext with no signature, a folder.")
def polyhedra(to: str | None, signature: str | None, output: str | None, **named: Any) -> None:
    """The maximal polyhedra on K goods, for K up to 5, or those of another system.

    ine and ext are cddlib's inequalities and rays, one file per polyhedron (beyond S_4, per orbit). gfan
    is their fan, in the max convention, and gfan-input the polynomials from which gfan computes it. graphml
    is their adjacency graph, and latex a table of them.

    \b
    Example:
      polysub export polyhedra 4 --to ine --output cones
      polysub export polyhedra 4 --to ext --signature 11113311
      polysub export polyhedra 6 --levels 3 --output dressian.fan
    """
    from polysub.geometry import Polyhedron

    to = to or _BY_EXTENSION.get(Path(output or "").suffix.lower())
    if to is None:
        raise InputError("name the format with --to, or with the extension of --output")
    system = named_system(**named)
    if signature is not None:
        if to not in ("ine", "ext", "latex"):
            raise InputError(f"--signature picks a polyhedron for ine, ext or latex, not for {to}")
        _emit(
            getattr(formats, f"to_{to}")(
                Polyhedron(system.goods, signature, None if system.kind == "substitutes" else system)
            ),
            output,
        )
    elif to == "gfan-input":
        _emit(formats.to_gfan_input(system), output)
    elif to in ("ine", "ext"):
        _fill_folder(system, to, output)
    else:
        _emit(getattr(formats, f"to_{to}")(_classified(system)), output)


def _classified(system: "System") -> "Classification":
    from polysub.geometry.search.classification import refuse_many
    from polysub.geometry.search.estimate import refuse_if_too_large
    from polysub.geometry.search.levels import classify

    if system.kind == "substitutes":
        whole_number(system.goods, "K", 1, _MOST_GOODS)
    refuse_if_too_large(system, _MOST_ORBITS, "exports of ")
    with progress() as report:
        found = classify(system, progress=report)
    refuse_many("exports", len(found.orbits), _MOST_ORBITS)
    return found


def _fill_folder(system: "System", to: str, output: str | None) -> None:
    if output in (None, "-") or Path(output).suffix.lower() == f".{to}":
        raise InputError(f"an .{to} file holds one polyhedron: give --signature, or a folder as --output")
    folder, found, substitutes = Path(output), _classified(system), system.kind == "substitutes"
    whole = substitutes and system.goods <= _MOST_GOODS_WHOLE
    folder.mkdir(parents=True, exist_ok=True)
    with progress() as report:
        chosen = found.polyhedra if whole else [o.representative for o in found.orbits]
        for done, polyhedron in enumerate(chosen, 1):
            text = formats.to_ine(polyhedron) if to == "ine" else formats.to_ext(polyhedron)
            name = f"k{system.goods}-{polyhedron.signature or 'all'}" if substitutes else f"orbit-{done}"
            write_atomically(folder / f"{name}.{to}", text)
            report("writing", done, len(chosen))
    each = "polyhedron" if whole else "orbit"
    click.echo(f"Wrote one .{to} file per {each} to {folder}: {len(chosen):,} in all.")


@command.command()
@click.argument("file")
@output_option
@reading_options
def valuation(file: str, output: str | None, **reading: Any) -> None:
    """A valuation's values, as a LaTeX table.

    \b
    Example:
      polysub export valuation bids.csv --output bids.tex
    """
    _emit(formats.to_latex(read_one(file, reading)), output)


@command.command()
@click.argument("file")
@given_option
@output_option
@reading_options
def delta(file: str, given: str | None, output: str | None, **reading: Any) -> None:
    """A valuation's δ graph, as GraphML.

    \b
    Example:
      polysub generate 5 | polysub export delta - --bundle 1 --output delta.graphml
    """
    read = read_one(file, reading)
    _emit(formats.to_graphml(read, given=given_bundle(given, read)), output)


@command.command()
@click.option("--up-to", default=24, metavar="K", show_default=True, help="The most goods.")
@output_option
def bounds(up_to: int, output: str | None) -> None:
    """The bounds on the dimension, as a LaTeX table.

    \b
    Example:
      polysub export bounds --up-to 16 --output bounds.tex
    """
    from polysub.dimension.bounds import bounds_of
    from polysub.speckled.words import checked_goods

    _emit(formats.to_latex([bounds_of(goods) for goods in range(1, checked_goods(up_to) + 1)]), output)


def _emit(text: str, output: str | None) -> None:
    if output is None or output == "-":
        sys.stdout.buffer.write(text.encode())
    else:
        write_atomically(output, text)
