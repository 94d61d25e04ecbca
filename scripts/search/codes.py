"""Search for the codes that ship in polysub/speckled/codes.json. One seed always gives the same file."""

import json
from pathlib import Path

import click

from polysub.runtime.files import write_atomically
from polysub.speckled.search.plan import search_codes
from polysub.speckled.stored import FORMAT, STORE


@click.command(help=__doc__)
@click.option("--seed", default=1, show_default=True)
@click.option("--goods", type=int, multiple=True, help="Search only this K, and keep the other stored codes.")
@click.option("--output", type=Path, default=STORE, help="Write here, not into the package.")
def main(seed: int, goods: tuple[int, ...], output: Path) -> None:
    stored = json.loads(STORE.read_bytes())["codes"] if goods else []
    entries = [entry for entry in stored if entry["goods"] not in goods]
    for entry in search_codes(seed, lambda count: not goods or count in goods):
        click.echo(
            f"K={entry['goods']}, weight {entry['weight'] or 'any'}: {entry['size']:,} words", err=True
        )
        entries.append(entry)
    entries.sort(key=lambda entry: (entry["goods"], entry["weight"] or 0))
    lines = ",\n".join(json.dumps(entry, separators=(",", ":")) for entry in entries)
    write_atomically(output, f'{{"format":"{FORMAT}","codes":[\n{lines}\n]}}\n')


if __name__ == "__main__":
    main()
