"""Find an upper bound on dim S_K with its certificate, for K up to 8.

The search is given ranges of sizes, and no bounds. It lowers the bound on each range by one at a time, until
the triples of those sizes allow no lower one, or a proof takes too many cases.

FILE is rewritten after each lemma, and always holds a valid certificate. If it exists, the search resumes
from it. Without FILE, the result replaces the certificate that is stored in the package.
"""

import lzma
from collections.abc import Iterator
from itertools import count
from pathlib import Path
from typing import Any

import click

from polysub.cli.output import progress
from polysub.dimension.upper.stored import path_of
from polysub.errors import InputError, whole_number
from polysub.geometry import write_certificate
from polysub.geometry.proofs.certificates import certificate_text
from polysub.runtime.files import write_atomically
from polysub.runtime.progress import Progress, silent
from polysub.verify import load
from polysub.verify.verifier import FORMAT, MAX_GOODS, Lemma, Rejected, Unreadable, at_most, verify
from scripts.search.lemmas import NoProof, prove

KIND = "upper-bound"
EFFORT = 200_000  # cases for one proof
_CASES_PER_REPORT = 256


class _TooLong(Exception):
    """A proof has used up its cases."""


def outline(goods: int) -> list[tuple[int, int, int]]:
    """The ranges of sizes to bound, in order: the lowest size, the highest, and the floor to start at.

    The sizes 2 and 3 together are far quicker from floor 3, since few spaces have many new bundles of size 3.
    """
    ranges = [(3, 3, 3), (2, 3, 3), *((size, size, size) for size in range(5, goods - 1)), (4, goods, 4)]
    return ranges if goods >= 4 else []


def improvements(
    goods: int, start: dict[str, Any] | None = None, *, effort: int = EFFORT, progress: Progress = silent
) -> Iterator[dict[str, Any]]:
    """A certificate at once, and another after each lemma that is proved. The last is the result.

    Any of them, given as ``start``, resumes the search, which then ends with the same certificate.

    >>> [certificate["dimension"] for certificate in improvements(5)]
    [16, 15]
    """
    goods = whole_number(goods, "the number of goods", 1, MAX_GOODS[KIND])
    effort = whole_number(effort, "the effort", 1)
    ranges = outline(goods)
    entries = [] if start is None else _resumed(goods, start, ranges)
    yield _certificate(goods, entries)
    reached = [(low, high) for low, high, _ in ranges].index(_lemmas(entries)[-1][:2]) if entries else 0
    for low, high, floor in ranges[reached:]:
        while True:
            lemma = Lemma(low, high, at_most(goods, low, high, _lemmas(entries)) - 1)
            # A proof of the sharper lemma stands without the one that it replaces.
            earlier = [entry for entry in entries if (entry["low"], entry["high"]) != (low, high)]
            proof = _attempt(goods, lemma, floor, _lemmas(earlier), effort, progress)
            if proof is None:
                break
            entries = [*earlier, {**lemma._asdict(), "proof": proof}]
            yield _certificate(goods, entries)


def _resumed(goods: int, start: dict[str, Any], ranges: list[tuple[int, int, int]]) -> list[dict[str, Any]]:
    try:
        verify(start)
    except (Rejected, Unreadable) as error:
        raise InputError(f"cannot resume from a certificate that is not valid: {error}") from None
    if (start["kind"], start["goods"]) != (KIND, goods):
        raise InputError(f"cannot resume: this is no certificate of an upper bound for {goods} goods")
    if not {lemma[:2] for lemma in _lemmas(start["lemmas"])} <= {each[:2] for each in ranges}:
        raise InputError("cannot resume: the certificate has a lemma on sizes that this search does not take")
    return list(start["lemmas"])


def _attempt(
    goods: int, lemma: Lemma, floor: int, earlier: list[Lemma], effort: int, progress: Progress
) -> list[Any] | None:
    stage, cases = f"at most {lemma.most} on sizes {lemma.low} to {lemma.high}", count()

    def tick() -> None:
        if (done := next(cases)) == effort:
            raise _TooLong
        if done % _CASES_PER_REPORT == 0:
            progress(stage, done, effort)

    try:
        return prove(goods, lemma, floor, earlier, tick)
    except (NoProof, _TooLong):
        return None


def _lemmas(entries: list[dict[str, Any]]) -> list[Lemma]:
    return [Lemma(entry["low"], entry["high"], entry["most"]) for entry in entries]


def _certificate(goods: int, entries: list[dict[str, Any]]) -> dict[str, Any]:
    dimension = at_most(goods, 1, goods, _lemmas(entries))
    return {"format": FORMAT, "kind": KIND, "goods": goods, "dimension": dimension, "lemmas": entries}


@click.command(help=__doc__)
@click.argument("goods", metavar="K", type=int)
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path), required=False)
@click.option("--effort", default=EFFORT, show_default=True, help="Give up a lemma after so many cases.")
def main(goods: int, file: Path | None, effort: int) -> None:
    try:
        start = (load(file.read_bytes()) or {}) if file and file.exists() else None
        with progress() as report:
            for certificate in improvements(goods, start, effort=effort, progress=report):
                if file:
                    write_certificate(certificate, file)
    except (InputError, Unreadable, OSError) as error:
        raise click.UsageError(str(error)) from None
    for lemma in certificate["lemmas"]:
        click.echo("Sizes {low} to {high}: at most {most} new bundles.".format_map(lemma))
    click.echo(verify(certificate))
    if not file:
        write_atomically(path_of(goods), lzma.compress(certificate_text(certificate).encode()))


if __name__ == "__main__":
    main()
