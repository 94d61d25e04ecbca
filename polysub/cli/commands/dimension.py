"""``polysub dimension``."""

from dataclasses import asdict
from pathlib import Path

import click

from polysub.cli.options import Renamed
from polysub.cli.output import json_option, print_json, print_table
from polysub.dimension import DimensionBounds, dimension_bounds, dimension_table
from polysub.errors import InputError
from polysub.geometry import write_certificate

_SIDES = ("lower", "upper")


@click.command("dimension")
@click.argument("goods", metavar="K", type=int)
@click.option(
    "--certificates",
    "--certificate",
    "certificate",
    cls=Renamed,
    metavar="DIR",
    help="Write the certificates for polysub verify into a folder.",
)
@click.option(
    "--member", metavar="FILE", help="Write a valuation whose cell reaches the lower bound (K ≤ 12)."
)
@click.option(
    "--all", "--table", "table", cls=Renamed, is_flag=True, help="Instead, list the bounds from 1 good to K."
)
@json_option
def command(goods: int, certificate: str | None, member: str | None, table: bool, as_json: bool) -> None:
    """Bound dim S_K, the largest dimension of a polyhedron in S_K, for K from 1 to 24.

    A bound is certified (polysub verify checks it), proved (in the manual) or computed. For the table in
    LaTeX and as a picture, see `polysub export bounds` and `polysub plot bounds`.

    \b
    Example:
      polysub dimension 6 --certificates proofs
      polysub dimension 24 --all
    """
    if table:
        if certificate is not None or member is not None:
            raise click.UsageError("--all takes no other option but --json")
        _print_table(dimension_table(goods), as_json)
        return
    if {certificate, member} & {"-", ""}:
        raise click.UsageError("--certificates needs the name of a folder, and --member that of a file")
    if certificate is not None and member is not None:
        taken = (Path(certificate, f"{side}-{goods}.json").resolve() for side in _SIDES)
        if Path(member).resolve() in taken:
            raise InputError(f"{member} is the name of a certificate: give --member another")
    bounds = dimension_bounds(goods)
    valuation = None if member is None else bounds.member()  # refused, if at all, before anything is written
    folder = None if certificate is None else _folder(certificate)
    if valuation is not None:
        from polysub.cli.writing import write_valuations

        write_valuations([valuation], member, None)
    files = {} if folder is None else _write_certificates(bounds, folder)
    if as_json:
        print_json({**asdict(bounds), "certificates": files})
        return
    _print_bounds(bounds)
    if files:
        click.echo(f"\nWrote {' and '.join(files.values())}.")
        if "upper" not in files:
            click.echo(f"The upper bound is {bounds.upper_standing}, and has no certificate.")


def _folder(name: str) -> Path:
    try:
        Path(name).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make the folder {name}: {error.strerror or error}") from None
    return Path(name)


def _write_certificates(bounds: DimensionBounds, folder: Path) -> dict[str, str]:
    files = {}
    for side, certificate in bounds.certificates().items():
        files[side] = str(folder / f"{side}-{bounds.goods}.json")
        write_certificate(certificate, files[side])
    return files


def _print_bounds(bounds: DimensionBounds) -> None:
    name = f"dim S_{bounds.goods}"
    exact = bounds.lower == bounds.upper
    click.echo(f"{name} = {bounds.lower:,}\n" if exact else f"{bounds.lower:,} ≤ {name} ≤ {bounds.upper:,}\n")
    rows = [[side, *(getattr(bounds, side + key) for key in ("", "_standing", "_source"))] for side in _SIDES]
    print_table(("bound", "dimension", "standing", "source"), rows)


def _print_table(table: tuple[DimensionBounds, ...], as_json: bool) -> None:
    if as_json:
        print_json({"goods": table[-1].goods, "bounds": list(map(asdict, table))})
        return
    rows = [[b.goods, b.lower, b.lower_standing, b.upper, b.upper_standing, 2**b.goods - 1] for b in table]
    print_table(("K", "lower", "standing", "upper", "standing", "2^K - 1"), rows)
