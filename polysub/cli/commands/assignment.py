"""``polysub assignment``."""

from dataclasses import asdict
from typing import Any, TypeGuard

import click

from polysub.cli.findings import violation_keys
from polysub.cli.output import answer_no, json_option, print_json, print_table, progress
from polysub.cli.reading import as_table, read_market, reading_options
from polysub.valuations import Assignment, AssignmentVerdict, Obstruction, check_assignment, reduce_weights
from polysub.valuations.assignments.matrices import Matrix
from polysub.valuations.assignments.obstructions import options_text
from polysub.valuations.assignments.presentations import MOST_GOODS_PRESENTED, refuse_many_goods
from polysub.valuations.bundles import good_text
from polysub.valuations.exact import number_text

Names = tuple[str, ...] | None


@click.command("assignment")
@click.argument("file")
@reading_options
@json_option
def command(file: str, as_json: bool, **reading: Any) -> None:
    """Find a weight matrix that presents a valuation, or show that none does.

    The matrix has at most K rows and K(K+1)/2 nonzero entries. Status 1 if there is none. The limit is 12
    goods, but a file that holds a weight matrix may have any number, and is reduced.

    \b
    Example:
      polysub generate 5 --seed 1 | polysub assignment -
    """
    [given], [bidder] = read_market(file, reading, "tables", single=True, refuse=_refuse_many_goods)
    if _only_reduced(given):
        with progress() as report:
            verdict, names = AssignmentVerdict(reduce_weights(given.weights, progress=report)), given.names
        standing = "It is the file's own, less the entries that no bundle needs."
    else:
        table = as_table(given, file)
        with progress() as report:
            verdict, names = check_assignment(table, progress=report), table.names
        standing = f"It was checked against all {len(table.values):,} values."
    if as_json:
        print_json({**_document(verdict), "names": names} | ({"bidder": bidder} if bidder else {}))
    elif verdict.weights:
        click.echo(f"An assignment valuation: this matrix presents it. {standing}\n")
        _print_weights(verdict.weights, names)
    elif verdict.obstruction:
        _print_obstruction(verdict.obstruction, names)
    elif violation := verdict.violation:
        fault = "nondecreasing" if violation.kind == "monotonicity" else "a substitute valuation"
        click.echo(f"Not an assignment valuation, because it is not {fault}: {violation.describe(names)}.")
    if not verdict:
        answer_no()


def _only_reduced(given: object) -> TypeGuard[Assignment]:
    return isinstance(given, Assignment) and given.goods > MOST_GOODS_PRESENTED


def _refuse_many_goods(given: object) -> None:
    if not _only_reduced(given):
        refuse_many_goods(given)


def _document(verdict: AssignmentVerdict) -> dict[str, Any]:
    found, violation = verdict.obstruction, verdict.violation
    return {
        "assignment": bool(verdict),
        "weights": verdict.weights,
        "prices": found and found.prices,
        "obstruction": found and {**asdict(found), "counted": found.counted},
        "substitute": violation is None,
        "violation": violation_keys([violation] if violation else [])["violation"],
    }


def _print_weights(weights: Matrix, names: Names) -> None:
    header = ["row", *(good_text(good, names) for good in range(1, len(weights[0]) + 1))]
    print_table(header, [(number, *row) for number, row in enumerate(weights, 1)])


def _print_obstruction(found: Obstruction, names: Names) -> None:
    goods = len(found.prices)
    prices = ", ".join(f"p({good_text(k, names)}) = {number_text(p)}" for k, p in enumerate(found.prices, 1))
    reason = (
        f"A matrix would split this buyer into {goods} buyers of at most one good each. At these prices no"
        " good is in every demanded bundle, so they would not compete: each would take one of its favourite"
        " options, a good or nothing. The demanded bundles reach their most from each group below without"
        " needing any particular good of it. So that most is the number of buyers with a favourite there."
    )
    click.echo(f"A substitute valuation, but not an assignment valuation. Take the prices\n  {prices}\n")
    click.echo(click.wrap_text(reason, 100) + "\n")
    rows = [(options_text(term.options, names), term.rows, f"{term.times:+}") for term in found.terms]
    print_table(("a favourite among", "buyers", "counted"), rows)
    ending = "That cannot be negative."
    if found.counted >= 0:
        ending = f"But a demanded bundle takes {found.needed} from their common options, which needs more."
    count = (
        f"By inclusion and exclusion, the number of buyers with a favourite in each of the first"
        f" {len(found.groups)} groups is {found.counted}. {ending} So there is no matrix."
    )
    click.echo("\n" + click.wrap_text(count, 100))
