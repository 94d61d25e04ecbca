"""``polysub complete``."""

from typing import Any

import click

from polysub.cli.output import answer_no, json_option, print_json, print_table, progress
from polysub.cli.questions import (
    answer_undecided,
    by_size,
    certificate_option,
    check_output,
    space_keys,
    time_option,
    write_members,
)
from polysub.cli.reading import read_incomplete, reading_options
from polysub.cli.writing import writing_options
from polysub.errors import InputError
from polysub.geometry import write_certificate
from polysub.questions import Completion, complete
from polysub.questions.spaces import Space
from polysub.valuations.exact import Exact


@click.command("complete")
@click.argument("file")
@click.option("--ranges", is_flag=True, help="Also find each unknown's least and greatest value.")
@certificate_option("that there is no completion")
@time_option
@json_option
@writing_options
@reading_options
def command(
    file: str,
    ranges: bool,
    certificate: str | None,
    time: str | None,
    as_json: bool,
    output: str | None,
    to: str | None,
    **reading: Any,
) -> None:
    """Fill in the unknown values of FILE so that it is a substitute valuation.

    A null, a blank cell or a missing row is unknown. If there is no completion, the answer is a conflict:
    known values that no substitute valuation has together, though it can have all but any one of them.
    --output or --to writes the completion as a valuation file.

    Status 0: it completes. 1: it does not. 3: the time ran out.

    \b
    Example:
      echo '{"goods": 2, "values": [0, 5, 7, null]}' | polysub complete - --ranges
    """
    table = read_incomplete(file, reading)
    piped = not as_json and (output == "-" or (output is None and to is not None))
    if piped and ranges:
        raise InputError("the valuation takes standard output, so --ranges needs --output FILE or --json")
    goods = table.names or table.goods
    system: dict[str, Any] = {"levels": table.levels, "units": table.units, "convention": table.convention}
    space = Space.of(goods, **system)
    check_output(space, output, to, as_json, certificate)
    with progress() as bar:
        found = complete(table.values, goods, ranges=ranges, time=time, progress=bar, **system)
    known = {n: table.values[key] for n, key in enumerate(space.keys) if key in table.values}
    if as_json:
        keys = "completes", "values", "conflict", "irreducible", "ranges"
        print_json({**{key: getattr(found, key) for key in keys}, **space_keys(space)})
    elif found.completes is None:
        click.echo("Undecided: the time ran out.", err=piped)
    elif not found.completes:
        _show_conflict(found, space, known, piped)
    elif not piped:
        _show_completion(found, space, known, ranges)
    if found.valuation is not None and (piped or output not in (None, "-")):
        write_members([found.valuation], output, to)
    if found.completes is False:
        if certificate is not None:
            write_certificate(found.certificate(), certificate)
        answer_no()
    if found.completes is None or (ranges and found.ranges is None):
        answer_undecided()


def _show_conflict(found: Completion, space: Space, known: dict[int, Exact], to_error: bool) -> None:
    conflict = set(found.conflict or ())
    lines = [f"No {space.noun} has these values together:"]
    listed = by_size(space, (n for n in known if space.spelt(n) in conflict))
    lines += (f"  {space.equation(n, known[n])}" for n in listed)
    if not found.irreducible:
        lines.append("The time ran out, so fewer of them may conflict too.")
    elif len(listed) > 1:
        lines.append("Without any one of them, the others in this list complete.")
    click.echo("\n".join(lines), err=to_error)


def _show_completion(found: Completion, space: Space, known: dict[int, Exact], ranges: bool) -> None:
    unknown, values = by_size(space, (n for n in space.free if n not in known)), found.values or ()
    if not unknown:
        click.echo(f"No value is unknown, and the table is a {space.noun}.")
        return
    click.echo(f"The table completes to a {space.noun}:\n")
    header, rows = ["unknown", "value"], [[space.label(n), values[n]] for n in unknown]
    if found.ranges:
        header += "least", "greatest"
        for row, n in zip(rows, unknown, strict=True):
            row += ("no bound" if end is None else end for end in found.ranges[n])
    print_table(header, rows)
    if found.ranges:
        click.echo("\nEach bound is reached by some completion. A value between the two need not be.")
    elif ranges:
        click.echo("\nThe time ran out before the ranges were found.")
