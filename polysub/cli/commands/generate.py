"""``polysub generate``."""

from collections.abc import Iterator
from itertools import chain
from typing import Any

import click

from polysub.cli.output import progress
from polysub.cli.reading import read_one
from polysub.cli.writing import write_valuations, writing_options
from polysub.errors import InputError, whole_number
from polysub.generation import DISTRIBUTIONS, generate
from polysub.generation.generating import DEFAULT_SCALE, fresh_seed
from polysub.valuations import MAX_GOODS, Valuation
from polysub.valuations.valuation import checked_names

_GOODS_WORTH_A_BAR = 18


def _commas(context: click.Context, parameter: click.Parameter, text: str | None) -> list[str] | None:
    return None if text is None else [item.strip() for item in text.split(",")]


@click.command("generate")
@click.argument("goods", metavar="K", type=int)
@click.option("--seed", type=int, metavar="S", help="Fixes the output on every platform.")
@click.option("--count", type=int, default=1, metavar="N", help="How many valuations to draw.")
@click.option(
    "--distribution",
    type=click.Choice(DISTRIBUTIONS),
    default="generic",
    help="Of θ_o and μ_o: generic (the default), or the paper's uniform or sum.",
)
@click.option(
    "--scale", type=int, default=DEFAULT_SCALE, metavar="M", show_default=True, help="The noise's size."
)
@click.option("--denominator", type=int, default=1, metavar="D", help="Draw multiples of 1/D, not integers.")
@click.option(
    "--types", callback=_commas, metavar="A,B,...", help="A label per good; equal ones can be swapped."
)
@click.option("--theta", metavar="FILE", help="Your own θ_o, written as a valuation is.")
@click.option("--mu", callback=_commas, metavar="X,Y,...", help="Your own μ_o, a number per good.")
@click.option("--names", callback=_commas, metavar="A,B,...", help="A name per good.")
@writing_options
def command(
    goods: int,
    seed: int | None,
    count: int,
    theta: str | None,
    names: list[str] | None,
    output: str | None,
    to: str | None,
    **options: Any,
) -> None:
    """Draw random substitute valuations of K goods, up to 24, by Algorithm 1.

    They stream out one per line. Without --seed, the seed that was drawn goes to standard error.

    \b
    Example:
      polysub generate 6 --seed 1 --count 100 --output buyers.jsonl
    """
    labels = checked_names(names, whole_number(goods, "the number of goods", 1, MAX_GOODS))
    whole_number(count, "--count", 1)
    if theta is not None:
        given = read_one(theta, {})
        if labels and given.names and labels != given.names:
            raise InputError(f"--names differs from the names in {theta}: {', '.join(given.names)}")
        options["theta"] = given.values
        labels = labels or (given.names if given.goods == goods else None)
    options.update(goods=labels or goods, seed=fresh_seed() if seed is None else seed)
    with progress() as report:  # a large draw shows its levels; many draws into a file show their number
        first = generate(**options, progress=report if goods >= _GOODS_WORTH_A_BAR else None)
    if seed is None:
        click.echo(f"polysub: seed {options['seed']}", err=True)
    write_valuations(chain([first], _further(options, count, bool(output))), output, to)


def _further(options: dict[str, Any], count: int, with_bar: bool) -> Iterator[Valuation]:
    with progress() as report:
        for index in range(1, count):
            if with_bar:
                report("valuations", index, count)
            yield generate(**options, index=index)
