"""``polysub generate``."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain
from typing import Any

import click
from click.core import ParameterSource

from polysub.cli.options import commas
from polysub.cli.output import progress
from polysub.cli.reading import read_one
from polysub.cli.writing import refuse_unwritable, write_valuations, writing_options
from polysub.errors import InputError, whole_number
from polysub.generation import DISTRIBUTIONS, generate, generate_multi_unit
from polysub.generation.generating import DEFAULT_SCALE, fresh_seed
from polysub.generation.markets import FAMILIES, draw_buyers
from polysub.valuations import MAX_GOODS
from polysub.valuations.box import Box
from polysub.valuations.valuation import checked_names

_BUNDLES_WORTH_A_BAR = 1 << 18

# The options that each way of drawing takes, beside those that all take.
_TABLE = ("distribution", "denominator", "types", "theta", "mu")
_TAKEN = {"family": ("rows",), "units": ("distribution", "denominator", "mu", "weak", "concave")}


@click.command("generate")
@click.argument("goods", metavar="K", type=int, required=False)
@click.option("--seed", type=int, metavar="S", help="Fixes the output on every platform.")
@click.option("--count", type=int, default=1, metavar="N", help="How many valuations to draw.")
@click.option(
    "--distribution",
    type=click.Choice([*DISTRIBUTIONS, "volume"]),
    default="generic",
    help="Of θ_o and μ_o: generic (the default), or the paper's uniform or sum. For K up to 6, volume is"
    " uniform on the substitute valuations whose v(all) is the scale.",
)
@click.option(
    "--scale", type=int, default=DEFAULT_SCALE, metavar="M", show_default=True, help="The noise's size."
)
@click.option("--denominator", type=int, default=1, metavar="D", help="Draw multiples of 1/D, not integers.")
@click.option(
    "--types", callback=commas, metavar="A,B,...", help="A label per good; equal ones can be swapped."
)
@click.option("--theta", metavar="FILE", help="Your own θ_o, written as a valuation is.")
@click.option("--mu", callback=commas, metavar="X,Y,...", help="Your own μ_o, a number per good or type.")
@click.option("--names", callback=commas, metavar="A,B,...", help="A name per good or type.")
@click.option(
    "--units",
    callback=commas,
    metavar="N,N,...",
    help="In place of K: multi-unit, with so many of each type.",
)
@click.option("--weak", is_flag=True, help="With --units: draw weak substitutes, not strong ones.")
@click.option(
    "--concave",
    is_flag=True,
    help="With --weak: give the concave envelope of each draw, which may fail check --literal.",
)
@click.option(
    "--family",
    type=click.Choice(FAMILIES),
    help="Draw one market of compact buyers, of up to 4,096 goods. mixed takes the three in turn.",
)
@click.option(
    "--rows", type=int, metavar="R", help="With --family: how many goods a buyer can use. By default 1.5K/N."
)
@writing_options
def command(
    goods: int | None,
    seed: int | None,
    count: int,
    scale: int,
    names: list[str] | None,
    output: str | None,
    to: str | None,
    **options: Any,
) -> None:
    """Draw random substitute valuations of K goods, up to 24, by Algorithm 1.

    With --units they are multi-unit valuations, and with --family they are buyers without a table. They
    stream out one per line. Without --seed, the seed that was drawn goes to standard error.

    \b
    Examples:
      polysub generate 6 --seed 1 --count 100 --output buyers.jsonl
      polysub generate --units 3,2,2 --weak --seed 1
    """
    way, options = _way_and_options(options)
    if goods is None and way != "units":
        raise click.UsageError("Missing argument 'K'. Give the number of goods, or --units.")
    if goods is not None and way == "units":
        raise InputError("--units stands in place of K: give one or the other")
    whole_number(count, "--count", 1)
    options.update(seed=fresh_seed() if seed is None else seed, scale=scale)
    drawn: Iterator[Any]
    if goods is None:
        box = _box(options.pop("units"))
        refuse_unwritable(count * box.size, True, output, to)
        drawn = _draws(
            partial(generate_multi_unit, box.units, names=names, **options), box.size, count, output
        )
    elif way == "family":
        drawn = draw_buyers(checked_names(names, goods) or goods, count=count, **options)
    else:
        drawn = _draws(_table_drawer(goods, names, **options), 1 << goods, count, output)
        refuse_unwritable(count << goods, False, output, to)
    first: Any = next(drawn)
    if seed is None:
        click.echo(f"polysub: seed {options['seed']}", err=True)
    write_valuations(chain([first], drawn), output, to)


def _way_and_options(options: dict[str, Any]) -> tuple[str | None, dict[str, Any]]:
    """Which of --family and --units was given, and the options that go with it. Any other is refused."""
    source = click.get_current_context().get_parameter_source
    given = [name for name in options if source(name) is not ParameterSource.DEFAULT]
    way = next((name for name in _TAKEN if name in given), None)
    taken = (way, *_TAKEN[way]) if way else _TABLE
    for name in given:
        if name not in taken:
            needed = (f"needs --{other}" for other in _TAKEN if name in _TAKEN[other])
            raise InputError(f"--{name} {f'does not go with --{way}' if way else next(needed)}")
    return way, {name: options[name] for name in taken}


def _box(units: list[str]) -> Box:
    try:
        return Box.of([int(n) if n.removeprefix("-").isdecimal() and len(n) < 20 else n for n in units])
    except InputError as error:
        raise InputError(f"--units: {error}") from None


def _table_drawer(
    goods: int, names: list[str] | None, theta: str | None, **options: Any
) -> Callable[..., Any]:
    labels = checked_names(names, whole_number(goods, "the number of goods", 1, MAX_GOODS))
    if theta is not None:
        given = read_one(theta, {})
        if labels and given.names and labels != given.names:
            raise InputError(f"--names differs from the names in {theta}: {', '.join(given.names)}")
        options["theta"] = given.values
        labels = labels or (given.names if given.goods == goods else None)
    return partial(generate, labels or goods, **options)


def _draws(draw: Callable[..., Any], bundles: int, count: int, output: str | None) -> Iterator[Any]:
    """A large first draw shows its levels, and many draws into a file show their number."""
    with progress() as report:
        first = draw(progress=report if bundles >= _BUNDLES_WORTH_A_BAR else None)
    yield first
    with progress() as report:
        for index in range(1, count):
            if output:
                report("valuations", index, count)
            yield draw(index=index)
