"""``polysub speckled``."""

from dataclasses import asdict
from typing import Any

import click

from polysub.cli.output import json_option, print_json, print_table
from polysub.cli.reading import standard_input
from polysub.errors import InputError
from polysub.speckled import SpeckledFamily, cited_levels, lower_bounds, read_code, speckled_family
from polysub.speckled.bounds import paper_bound
from polysub.speckled.codes import FAMILIES, parse_bundle, parse_code
from polysub.valuations.bundles import bundle_text, mask_of, members


@click.command("speckled")
@click.argument("goods", metavar="K", type=int)
@click.option("--family", type=click.Choice(FAMILIES), help="zchannel (the default), or the paper's even.")
@click.option("--code", metavar="FILE", help="Your own specks, one a line, as bits or as lists of goods.")
@click.option("--certificate", metavar="FILE", help="Write a certificate for polysub verify.")
@click.option("--cross-check", is_flag=True, help="Also find the dimension by SymPy and pycddlib (K ≤ 8).")
@click.option("--member", metavar="FILE", help="Write the seeded member as a valuation file (K ≤ 24).")
@click.option("--value", "bundles", metavar="BUNDLE", multiple=True, help="Print one value of that member.")
@click.option("--seed", type=int, help="The seed of that member's parameters.  [default: 0]")
@click.option("--bounds", is_flag=True, help="Instead, list the bounds that these families give, up to K.")
@json_option
def command(goods: int, bounds: bool, as_json: bool, **options: Any) -> None:
    """Build a speckled family, a polyhedron of high dimension inside S_K, for K from 2 to 26.

    \b
    Example:
      polysub speckled 16 --family even
      polysub speckled 24 --value 1,5,9 --seed 7
      polysub speckled 24 --bounds
    """
    if bounds:
        if any(option or type(option) is int for option in options.values()):
            raise click.UsageError("--bounds takes no other option but --json")
        _print_bounds(goods, as_json)
        return
    if "-" in (options["certificate"], options["member"]):
        raise click.UsageError("--certificate and --member need a file name, not -")
    if options["seed"] is not None and options["member"] is None and not options["bundles"]:
        raise click.UsageError("--seed needs --member or --value")
    name, family = _build(goods, options["family"], options["code"])
    report = _report(name, family, options)
    if options["certificate"] is not None:
        from polysub.geometry.proofs.certificates import write_certificate

        write_certificate(family.certificate(), options["certificate"])
    if as_json:
        print_json(report)
    else:
        _print_report(report)


def _build(goods: int, name: str | None, code: str | None) -> tuple[str, SpeckledFamily]:
    if code is None:
        return name or "zchannel", speckled_family(goods, family=name or "zchannel")
    words = parse_code(standard_input(), goods, "-") if code == "-" else read_code(code, goods)
    for word in words if name == "even" else ():
        if word.bit_count() % 2:
            raise InputError(f"{code}: {bundle_text(word)} has odd size, which --family even forbids")
    return "code", SpeckledFamily(goods, words)


def _report(name: str, family: SpeckledFamily, options: dict[str, Any]) -> dict[str, Any]:
    """Everything that is printed. The member is written last, once nothing else can be refused."""
    cited = cited_levels(family.goods) if name == "even" else {}
    report: dict[str, Any] = {
        "goods": family.goods,
        "family": name,
        "specks": len(family.specks),
        "dimension": family.dimension,
        "paper": paper_bound(family.goods),
        "levels": [
            {"size": size, "built": count, "cited": cited.get(size)} for size, count in family.levels.items()
        ],
        "cross_check": family.cross_check() if options["cross_check"] else {},
        "values": [],
    }
    if set(report["cross_check"].values()) - {family.dimension}:
        raise RuntimeError(f"the dimension is {family.dimension}, but {report['cross_check']}")
    if options["bundles"] or options["member"] is not None:
        member = family.member(seed=options["seed"] or 0)
        for text in options["bundles"]:
            bundle = parse_bundle(text, family.goods)
            report["values"].append({"bundle": members(bundle), "value": member(bundle)})
        if options["member"] is not None:
            from polysub.cli.writing import write_valuations

            write_valuations([member.valuation()], options["member"], None)
    return report


def _print_report(report: dict[str, Any]) -> None:
    origin = {"zchannel": "Z-channel family", "even": "Even family", "code": "Family of the given code"}
    click.echo(
        f"{origin[report['family']]} on {report['goods']} goods: {report['specks']:,} specks,"
        f" dimension {report['dimension']:,} (the paper's bound is {report['paper']:,})."
    )
    if levels := report["levels"]:
        columns = 3 if levels[0]["cited"] else 2
        click.echo()
        print_table(
            ("size", "specks", "cited by the paper")[:columns],
            [[*level.values()][:columns] for level in levels],
        )
    notes = [f"Dimension by {method}: {found}" for method, found in report["cross_check"].items()]
    notes += [f"v({bundle_text(mask_of(each['bundle']))}) = {each['value']}" for each in report["values"]]
    if notes:
        click.echo("\n" + "\n".join(notes))


def _print_bounds(goods: int, as_json: bool) -> None:
    rows = [{**asdict(bound), "best": bound.best} for bound in lower_bounds(goods)]
    if as_json:
        print_json({"goods": goods, "bounds": rows})
        return
    header = ("K", "zchannel", "even", "paper", "assignment", "best", "2^K - 1")
    print_table(header, [[*row.values(), 2 ** row["goods"] - 1] for row in rows])
    click.echo(
        "\nThese are lower bounds on dim S_K. A presentation that gives every substitute valuation on"
        f" {goods} goods\nas a piecewise linear function of its input needs at least"
        f" {rows[-1]['best']:,} numbers."
        "\nFor better lower bounds, and for upper bounds, see `polysub dimension`."
    )
