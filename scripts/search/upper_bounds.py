"""Find an upper bound on dim S_K with its certificate, for K up to 8.

FILE is rewritten after each lemma, and always holds a valid certificate. If it exists, the search resumes
from it. Without FILE, the result replaces the certificate that is stored in the package.
"""

from pathlib import Path

import click

from polysub.cli.output import progress
from polysub.dimension.upper.search import EFFORT, improvements
from polysub.dimension.upper.stored import store
from polysub.errors import InputError
from polysub.geometry import write_certificate
from polysub.verify import Unreadable, load, verify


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
        store(certificate)


if __name__ == "__main__":
    main()
