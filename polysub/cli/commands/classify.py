"""``polysub classify``."""

import warnings
from collections import defaultdict
from typing import Any

import click

from polysub.cli.output import json_option, print_json, print_table, progress
from polysub.cli.systems import named_system, system_options
from polysub.errors import InputError
from polysub.geometry import Classification, System, classification_certificate, classify, write_certificate
from polysub.geometry.polyhedra.cases import SUBCASES, case_of
from polysub.geometry.polyhedra.conditions import theta_equalities
from polysub.geometry.proofs.certificates import refuse_uncertifiable
from polysub.geometry.search.classification import MOST_ORBITS_FOR_FACES, MOST_ORBITS_FOR_RAYS
from polysub.geometry.search.engines import Engine, is_quick
from polysub.geometry.search.estimate import refuse_if_too_large
from polysub.geometry.systems import symmetry
from polysub.geometry.systems.relations import top_level
from polysub.runtime.threads import available_cores
from polysub.runtime.workers import MOST_JOBS


@click.command("classify")
@system_options
@click.option("--engine", type=click.Choice(["cdd", "compiled"]), help="By default, the quicker one.")
@click.option("--through-level", type=int, metavar="L", help="Impose only S3(2) to S3(L).")
@click.option("--list", "listed", is_flag=True, help="Print every polyhedron (beyond S_4, every orbit).")
@click.option("--faces", is_flag=True, help="Count the cones of each dimension, modulo lineality.")
@click.option("--rays", is_flag=True, help="Count the rays and their orbits. With --list, print one of each.")
@click.option("--output", "-o", metavar="DIR", help="Save the result here. The same command resumes a run.")
@click.option("--certificate", metavar="FILE", help="Write a proof for `polysub verify` (small systems).")
@click.option("--jobs", type=int, metavar="N", help="Local workers. By default, one per core.")
@click.option("--scheduler", metavar="ADDRESS", help="Run on a Dask cluster, on a trusted network.")
@json_option
def command(
    engine: Engine | None,
    listed: bool,
    faces: bool,
    rays: bool,
    output: str | None,
    certificate: str | None,
    jobs: int | None,
    scheduler: str | None,
    as_json: bool,
    **named: Any,
) -> None:
    """Compute the maximal polyhedra of substitute valuations on K goods, or of another system.

    K runs from 1 to 6, and to 7 with --through-level. With --levels it reaches 8 and beyond. --units and
    --matroid need no K.

    \b
    Example:
      polysub classify 4
      polysub classify 6 --levels 3 --faces
      polysub classify --units 2,2,1 --rays
      polysub classify 6 --output six-goods
    """
    system = named_system(**named)
    if certificate is not None:
        refuse_uncertifiable(system)
    refuse_if_too_large(system)
    if faces:
        refuse_if_too_large(system, MOST_ORBITS_FOR_FACES, "the faces of ")
    if rays:
        refuse_if_too_large(system, MOST_ORBITS_FOR_RAYS[system.pointed], "the rays of ")
    if listed and as_json:
        raise InputError("--list is for reading; --output DIR saves the polyhedra as JSON")
    if scheduler is not None:
        import logging

        logging.disable(logging.ERROR)  # Dask logs a traceback for each failure that is reported here anyway
    elif jobs is None and not is_quick(system):
        jobs = min(available_cores(), MOST_JOBS)
    with progress() as report, warnings.catch_warnings():
        warnings.showwarning = lambda message, *_, **__: click.echo(f"polysub: {message}", err=True)
        found = classify(
            system,
            engine=engine,
            output=output,
            jobs=jobs,
            scheduler=scheduler,
            progress=report,
        )
        if certificate is not None:
            write_certificate(classification_certificate(found, progress=report), certificate)
    summary = found.summary(faces=faces, rays=rays)
    if as_json:
        print_json(summary)
        return
    click.echo(_headline(found) + "\n")
    if system == System.substitutes(4):
        _print_cases(found)
    else:
        rows = [(dimension, size, n, size * n) for (dimension, size), n in found.census.items()]
        print_table(("dimension", "orbit size", "orbits", "polyhedra"), rows)
    if not system.pointed or faces:
        click.echo(f"\nThe lineality space has dimension {found.lineality}.")
    if faces:
        counts = ", ".join(f"{count:,}" for count in found.f_vector) or "none"
        click.echo(f"Cones modulo lineality, by dimension from the rays on: {counts}")
    if rays:
        whose = "\nThe polyhedra have" if system.pointed else "Modulo lineality there are"
        click.echo(f"{whose} {summary['rays']:,} extreme rays, in {_orbits(summary['ray_orbits'])}.")
    if listed:
        _print_list(found)
    if listed and rays:
        click.echo(f"\nsize of each orbit of rays, and a ray, on the coordinates {' '.join(system.labels)}")
        for ray, size in found.ray_orbits.items():
            click.echo(f"{size}: {' '.join(map(str, ray))}")


def _orbits(count: int) -> str:
    return f"{count:,} orbit{'s' * (count != 1)}"


def _headline(found: Classification) -> str:
    system, subject = found.system, found.system.name
    if system.kind == "substitutes" and found.through_level != top_level(found.goods):
        subject = f"Through level {found.through_level}, {subject}"
    one, many = ("polyhedron", "polyhedra") if system.pointed else ("cone", "cones")
    least, most = min(found.dimensions), max(found.dimensions)
    if len(found) == 1:
        return f"{subject} is 1 maximal {one}, of dimension {least}."
    sizes = f"each of dimension {least}" if least == most else f"of dimensions {least} to {most}"
    group = (
        "relabelling" if system.kind == "substitutes" else f"a group of order {len(symmetry.group(system)):,}"
    )
    orbits = _orbits(len(found.orbits))
    return f"{subject} has {len(found):,} maximal {many}, {sizes}, in {orbits} under {group}."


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
    if found.goods > 4 or found.system.kind != "substitutes":
        click.echo("\nsignature, dimension and size of each orbit")
        for orbit in found.orbits:
            click.echo(f"{orbit.signature} {orbit.dimension} {orbit.size}")
        return
    for polyhedron in sorted(found, key=lambda each: str(each.case)):
        name = f"{polyhedron.case}, signature" if polyhedron.case else "Signature"
        click.echo(f"\n{name} {polyhedron.signature or '(empty)'}")
        for condition in polyhedron.conditions:
            click.echo(f"  {condition}")
