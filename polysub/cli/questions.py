"""What ``prove``, ``complete`` and ``nearest`` share: their options, and how they show and write a table."""

import json
import os
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any, NoReturn, TypeVar

import click

from polysub.cli.writing import refuse_unwritable, write_valuations
from polysub.errors import InputError
from polysub.questions.spaces import Member, Space
from polysub.runtime.files import write_atomically
from polysub.valuations.exact import to_json
from polysub.valuations.partial.valuation import PartialValuation

_Command = TypeVar("_Command", bound=Callable[..., Any])

UNDECIDED = 3

time_option = click.option("--time", metavar="SECONDS", help="Stop the search after this long.")


def certificate_option(what: str) -> Callable[[_Command], _Command]:
    return click.option("--certificate", metavar="FILE", help=f"Write a proof {what}, for `polysub verify`.")


def answer_undecided() -> NoReturn:
    """End the command with the status of a search that ran out of time."""
    raise click.exceptions.Exit(UNDECIDED)


def space_keys(space: Space) -> dict[str, Any]:
    """Under --json, what the values are of. A list that is not by bit mask comes with its bundles."""
    listed = space.counted or not space.system.pointed
    bundles = {"bundles": list(map(space.spelt, range(space.size)))} if listed else {}
    return {"goods": space.system.goods, "names": space.names, **bundles}


def by_size(space: Space, coordinates: Iterable[int]) -> list[int]:
    """In the order in which a person lists bundles."""
    return sorted(coordinates, key=lambda n: (sum(space.system.points[n]), space.spelt(n)))


def check_output(space: Space, output: str | None, to: str | None, as_json: bool, *more: str | None) -> None:
    """Refuse before a long search what could not be written after it."""
    to_file = output not in (None, "-")
    for path in (Path(name) for name in (output, *more) if name is not None):
        if os.path.isdir(path) or not os.path.isdir(path.parent):
            reason = "it is a folder" if os.path.isdir(path) else f"there is no folder {path.parent}"
            raise InputError(f"cannot write {path}: {reason}")
    if as_json and to not in (None, "json") and not to_file:
        raise InputError(f"--json takes standard output, so --to {to} needs --output")
    refuse_unwritable(space.size, space.counted, output, to)
    if (
        not space.system.pointed
        and (to or ("json" if not to_file else str(output).lower().rpartition(".")[2])) != "json"
    ):
        raise InputError("values on some levels are written as JSON only: name a .json file")


def write_members(
    members: Iterable[Member], output: str | None, to: str | None, bidders: Sequence[str | None] | None = None
) -> None:
    """As ``write_valuations``. Values on some levels are JSON by bundle, which ``--levels`` reads."""
    members = list(members)
    partial = [each for each in members if isinstance(each, PartialValuation)]
    if not partial:
        write_valuations(
            [each for each in members if not isinstance(each, PartialValuation)], output, to, bidders
        )
    elif output in (None, "-"):
        click.echo("".join(map(_levels_text, partial)), nl=False)
    else:
        write_atomically(str(output), "".join(map(_levels_text, partial)))


def _levels_text(member: PartialValuation) -> str:
    space = Space.of_member(member)
    labels = (",".join(map(str, space.spelt(n))) for n in range(space.size))
    values = {label: to_json(member(key) or 0) for label, key in zip(labels, space.keys, strict=True)}
    names = {"names": member.names} if member.names else {}
    return json.dumps({"goods": member.goods, **names, "values": values}) + "\n"
