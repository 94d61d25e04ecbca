"""``polysub nearest``."""

from collections.abc import Iterator
from typing import Any

import click

from polysub.cli.output import print_json, progress
from polysub.cli.questions import certificate_option, check_output, space_keys, time_option, write_members
from polysub.cli.reading import as_table, read_market_to_test, reading_options
from polysub.cli.writing import writing_options
from polysub.errors import InputError, whole_number
from polysub.formats.kinds import AnyValuation
from polysub.formats.writing.valuation_json import document_of
from polysub.geometry import write_certificate
from polysub.questions import Fit, nearest
from polysub.questions.distances import NORMS
from polysub.questions.fitting import short_text
from polysub.questions.spaces import Member, Space
from polysub.valuations.exact import number_text
from polysub.valuations.labels import called
from polysub.valuations.multiunit import MultiUnitValuation
from polysub.valuations.partial.valuation import PartialValuation

_AT_ONCE = "1e-9"  # seconds, for the valuations that are still to do at Ctrl-C
_DISTANCES = {"max": "largest change", "sum": "sum of the changes", "ratio": "ratio"}


@click.command("nearest")
@click.argument("file")
@click.option(
    "--norm",
    type=click.Choice(NORMS),
    default="max",
    show_default=True,
    help="The largest change, the sum of the changes, or the least α with w ≤ v ≤ α·w.",
)
@click.option(
    "--show", type=int, default=10, metavar="N", show_default=True, help="List the N largest changes."
)
@certificate_option("of the lower bound")
@time_option
@click.option("--json", "as_json", is_flag=True, help="Print the valuation file with the distance in it.")
@writing_options
@reading_options
def command(
    file: str,
    norm: str,
    show: int,
    certificate: str | None,
    time: str | None,
    as_json: bool,
    output: str | None,
    to: str | None,
    **reading: Any,
) -> None:
    """Find the substitute valuation v nearest to each table w in FILE.

    The result goes to standard output, and a report to standard error. From seven goods on the search may be
    very long. After --time, which is for each table, or at Ctrl-C, it gives its best so far with a proved
    lower bound. That is never further than the result of `polysub repair`.

    \b
    Example:
      echo '{"goods": 2, "values": [0, 1, 1, 5]}' | polysub nearest -
    """
    show = whole_number(show, "--show", 0)
    market, bidders = read_market_to_test(file, reading)
    tables = [_table(each, file, reading) for each in market]
    check_output(Space.of_member(tables[0]), output, to, as_json, certificate)
    if len(tables) > 1 and (as_json or certificate is not None):
        option = "--json" if as_json else "--certificate"
        raise InputError(
            f"{option} is for one valuation, but there are {len(tables):,}: pick one with --bidder"
        )
    fits: list[Fit] = []
    for number, table in enumerate(tables, 1):
        with progress() as bar:
            fits.append(fit := nearest(table, norm, time=time, progress=bar))
        time = _AT_ONCE if fit.interrupted else time
        if not as_json:
            click.echo(
                f"{called(number, bidders, 'Valuation')}: " * (len(tables) > 1)
                + "\n".join(_lines(fit, show)),
                err=True,
            )
    if not as_json or output not in (None, "-"):
        write_members([each.valuation for each in fits], output, to, bidders)
    if as_json:
        member = fit.valuation
        head = (
            space_keys(Space.of_member(member))
            if isinstance(member, PartialValuation)
            else document_of(member)
        )
        keys = "values", "norm", "distance", "lower", "optimal"
        print_json(
            head | {key: getattr(fit, key) for key in keys} | ({"bidder": bidders[0]} if bidders[0] else {})
        )
    if certificate is not None:
        write_certificate(fit.certificate(), certificate)


def _table(valuation: AnyValuation, file: str, reading: dict[str, Any]) -> Member:
    if isinstance(valuation, PartialValuation) and reading.get("levels"):
        valuation = valuation.on_levels(reading["levels"])
    Space.of_member(valuation)  # refuses a large one before its table is made
    return (
        valuation
        if isinstance(valuation, MultiUnitValuation | PartialValuation)
        else as_table(valuation, file)
    )


def _lines(fit: Fit, show: int) -> Iterator[str]:
    space = Space.of_member(fit.valuation)
    moved = [(n, w, v) for n, (w, v) in enumerate(zip(fit.table, fit.values, strict=True)) if v != w]
    if not moved:
        yield f"Already a {space.noun}: nothing moved."
        return
    head = f"{len(moved):,} of {len(space.free):,} values moved."
    head += f" The {_DISTANCES[fit.norm]} is {_text(fit.distance)}"
    if fit.optimal:
        yield f"{head}, which is the least possible."
    else:
        yield f"{head}, and cannot be below {_text(fit.lower)}."
        yield f"{'Interrupted' if fit.interrupted else 'The time ran out'}, so a nearer valuation may exist."
    for n, w, v in sorted(moved, key=lambda change: min(change[2] - change[1], change[1] - change[2]))[:show]:
        yield f"  {space.label(n)}: {number_text(w)} -> {number_text(v)}, by {number_text(v - w)}"
    if 0 < show < len(moved):
        yield f"  and {len(moved) - show:,} more"


def _text(number: Any) -> str:
    """Exactly, and in decimals too if it is a long fraction."""
    text = number_text(number)
    return f"{text} (about {short_text(number)})" if "/" in text else text
