"""The options that name a system, for the commands that classify."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeVar

import click

from polysub.cli.options import whole_numbers
from polysub.errors import InputError

if TYPE_CHECKING:
    from polysub.geometry import System

_Command = TypeVar("_Command", bound=Callable[..., Any])


_OPTIONS = (
    click.argument("goods", metavar="[K]", type=int, required=False),
    click.option(
        "--levels",
        callback=whole_numbers,
        metavar="L,...",
        help="Only these sizes: a Dressian, or a flag Dressian.",
    ),
    click.option("--positive", is_flag=True, help="With --levels, the positive part."),
    click.option("--units", callback=whole_numbers, metavar="N,...", help="Strong substitutes on this box."),
    click.option("--matroid", metavar="FILE", help="The valuated matroids on the bases in this file."),
)


def system_options(command: _Command) -> _Command:
    """Add K and the options that name a system. The command hands them to ``named_system``."""
    for option in reversed(_OPTIONS):
        command = option(command)
    return command


def named_system(goods: int | None, matroid: str | None, **options: Any) -> "System":
    """The system of a command's options."""
    from polysub.geometry.search.levels import chosen_system

    if matroid is None or options.get("units"):
        return chosen_system(goods, matroid=None if matroid is None else (), **options)
    from polysub.cli.reading import read_to_test, say

    bases: Any
    reading: dict[str, Any] = {"bases": True} | ({} if goods is None else {"goods": goods})
    try:
        bases, *more = read_to_test(matroid, reading)
    except InputError:
        if not options.get("levels") or matroid == "-":
            raise
        # A revlex string does not state its rank, so there --levels describes the file and not the system.
        bases, *more = read_to_test(matroid, reading | {"levels": options.pop("levels")})
    if more:
        raise InputError(f"{matroid} holds {len(more) + 1} matroids, and --matroid takes one")
    if bases.names:
        say(matroid, "the goods are " + ", ".join(f"{n} = {name}" for n, name in enumerate(bases.names, 1)))
    return chosen_system(goods, matroid=bases, **options)
