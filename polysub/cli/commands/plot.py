"""``polysub plot``."""

import warnings
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import click

from polysub import formats
from polysub.cli.reading import given_bundle, given_option, read_one, reading_options
from polysub.formats.plots import require_matplotlib

if TYPE_CHECKING:
    from polysub.formats.plots.picture import Picture

_output_option = click.option(
    "--output", "-o", required=True, metavar="FILE", help="An .svg, .pdf or .png file."
)


@click.group("plot")
def command() -> None:
    """Draw δ graphs, the polyhedra of four goods, or the dimension bounds.

    Needs matplotlib: in the checkout, run pip install ".[plot]".

    \b
    Example:
      polysub plot polyhedra --output polyhedra.pdf
    """


@command.command()
@click.argument("file")
@given_option
@_output_option
@reading_options
def delta(file: str, given: str | None, output: str, **reading: Any) -> None:
    """A valuation's δ graph, with a violated triangle marked.

    \b
    Example:
      polysub generate 4 | polysub plot delta - --output delta.svg
    """
    valuation = read_one(file, reading)
    _save(lambda: formats.plot_delta(valuation, given=given_bundle(given, valuation)), output)


@command.command()
@_output_option
def cases(output: str) -> None:
    """The δ graphs of the paper's Cases 1 and 2.

    \b
    Example:
      polysub plot cases --output cases.pdf
    """
    _save(formats.plot_cases, output)


@command.command()
@_output_option
def polyhedra(output: str) -> None:
    """The maximal polyhedra of four goods and their adjacency, by case.

    \b
    Example:
      polysub plot polyhedra --output polyhedra.svg
    """
    _save(formats.plot_polyhedra, output)


@command.command()
@click.option("--up-to", default=24, metavar="K", show_default=True, help="The most goods.")
@_output_option
def bounds(up_to: int, output: str) -> None:
    """The bounds on the dimension against K.

    \b
    Example:
      polysub plot bounds --output bounds.png
    """
    _save(lambda: formats.plot_bounds(up_to=up_to), output)


def _save(draw: Callable[[], "Picture"], output: str) -> None:
    require_matplotlib()
    from polysub.formats.plots.picture import picture_format

    picture_format(output)  # refuse before the work
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        draw().save(output)
    if any("missing from" in str(warning.message) for warning in caught):
        click.echo(
            "polysub: note: the font lacks some of the names' characters; an .svg keeps them", err=True
        )
