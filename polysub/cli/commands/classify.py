"""``polysub classify``."""

import warnings
from collections import defaultdict

import click

from polysub.cli.output import json_option, print_json, print_table, progress
from polysub.errors import InputError
from polysub.geometry import Classification, classification_certificate, classify, write_certificate
from polysub.geometry.polyhedra.cases import SUBCASES, case_of
from polysub.geometry.polyhedra.conditions import theta_equalities
from polysub.geometry.search.shards import Engine
from polysub.geometry.systems.relations import top_level
from polysub.runtime.threads import available_cores
from polysub.runtime.workers import MOST_JOBS
from polysub.verify.verifier import MAX_GOODS

_MOST_GOODS_CERTIFIED = MAX_GOODS["classification"]
_GOODS_WORTH_WORKERS = 5


@click.command("classify")
@click.argument("goods", metavar="K", type=int)
@click.option("--engine", type=click.Choice(["cdd", "compiled"]), help="By default, the quicker one.")
@click.option("--through-level", type=int, metavar="L", help="Impose only S3(2) to S3(L).")
@click.option(
    "--list", "listed", is_flag=True, help="Print every polyhedron (beyond four goods, every orbit)."
)
@click.option("--output", metavar="DIR", help="Save the result here. The same command resumes a broken run.")
@click.option("--certificate", metavar="FILE", help="Write a proof for `polysub verify` (K up to 5).")
@click.option("--jobs", type=int, metavar="N", help="Local workers. By default, one per core.")
@click.option("--scheduler", metavar="ADDRESS", help="Run on a Dask cluster, on a trusted network.")
@json_option
def command(
    goods: int,
    engine: Engine | None,
    through_level: int | None,
    listed: bool,
    output: str | None,
    certificate: str | None,
    jobs: int | None,
    scheduler: str | None,
    as_json: bool,
) -> None:
    """Compute the maximal polyhedra of substitute valuations on K goods.

    K runs from 1 to 6, and to 7 with --through-level.

    \b
    Example:
      polysub classify 4
      polysub classify 6 --output six-goods
    """
    if certificate is not None and goods > _MOST_GOODS_CERTIFIED:
        raise InputError(
            f"a classification is certified for up to {_MOST_GOODS_CERTIFIED} goods, not {goods}"
        )
    if listed and as_json:
        raise InputError("--list is for reading; --output DIR saves the polyhedra as JSON")
    if scheduler is not None:
        import logging

        logging.disable(logging.ERROR)  # Dask logs a traceback for each failure that is reported here anyway
    elif jobs is None and goods >= _GOODS_WORTH_WORKERS:
        jobs = min(available_cores(), MOST_JOBS)
    with progress() as report, warnings.catch_warnings():
        warnings.showwarning = lambda message, *_, **__: click.echo(f"polysub: {message}", err=True)
        found = classify(
            goods,
            engine=engine,
            through_level=through_level,
            output=output,
            jobs=jobs,
            scheduler=scheduler,
            progress=report,
        )
        if certificate is not None:
            write_certificate(classification_certificate(found, progress=report), certificate)
    if as_json:
        print_json(found.summary())
        return
    click.echo(_headline(found) + "\n")
    if (found.goods, found.through_level) == (4, top_level(4)):
        _print_cases(found)
    else:
        rows = [(dimension, size, n, size * n) for (dimension, size), n in found.census.items()]
        print_table(("dimension", "orbit size", "orbits", "polyhedra"), rows)
    if listed:
        _print_list(found)


def _headline(found: Classification) -> str:
    whole = found.through_level == top_level(found.goods)
    subject = f"S_{found.goods}" if whole else f"Through level {found.through_level}, S_{found.goods}"
    least, most = min(found.dimensions), max(found.dimensions)
    if len(found) == 1:
        return f"{subject} is 1 maximal polyhedron, of dimension {least}."
    sizes = f"each of dimension {least}" if least == most else f"of dimensions {least} to {most}"
    orbits = f"{len(found.orbits):,} orbit{'s' * (len(found.orbits) > 1)}"
    return f"{subject} has {len(found):,} maximal polyhedra, {sizes}, in {orbits} under relabelling."


def _print_cases(found: Classification) -> None:
    groups = defaultdict(list)
    for number, orbit in enumerate(found.orbits, 1):
        for polyhedron in orbit.representative.orbit():
            case = case_of(polyhedron.signature)
            key = (case.number, SUBCASES.index(case.subcase), case.name, orbit.dimension, number)
            groups[key].append((case.labelling, polyhedron))
    rows = []
    for (_, _, name, dimension, number), polyhedra in sorted(groups.items()):
        _, first = min(polyhedra, key=lambda each: each[0])
        equalities = theta_equalities(4, first.equalities)
        rows.append((name, len(polyhedra), dimension, number, ", ".join(equalities)))
    print_table(
        ("subcase", "polyhedra", "dimension", "orbit", "equalities in θ, for (i,j,k,l) = (1,2,3,4)"), rows
    )
    totals = [sum(len(group) for key, group in groups.items() if key[0] == number) for number in (1, 2)]
    click.echo(f"\nCase 1, {totals[0]} polyhedra: δij = δik = δil ≤ δjk = δjl ≤ δkl")
    click.echo(f"Case 2, {totals[1]} polyhedra: δij = δjk = δkl = δil ≤ δik, δjl")


def _print_list(found: Classification) -> None:
    if found.goods > 4:
        click.echo("\nsignature, dimension and size of each orbit")
        for orbit in found.orbits:
            click.echo(f"{orbit.signature} {orbit.dimension} {orbit.size}")
        return
    for polyhedron in sorted(found, key=lambda each: str(each.case)):
        name = f"{polyhedron.case}, signature" if polyhedron.case else "Signature"
        click.echo(f"\n{name} {polyhedron.signature or '(empty)'}")
        for condition in polyhedron.conditions:
            click.echo(f"  {condition}")
