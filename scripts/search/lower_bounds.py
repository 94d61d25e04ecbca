"""Search for the polyhedra in polysub/dimension/lower-bounds.json.

Each K is searched from the seed that is stored with it, which gives the same file again.
"""

from pathlib import Path

import click

from polysub.dimension.lower import MAX_GOODS, checked_family, lower_bound
from polysub.dimension.search.plan import search_entry
from polysub.dimension.stored import STORE, store_text, stored_entries
from polysub.runtime.files import write_atomically


@click.command(help=__doc__)
@click.option("--seed", type=int, help="Try this seed, and keep what beats the present bound.")
@click.option("--goods", type=click.IntRange(3, MAX_GOODS), multiple=True, help="Search only this K.")
@click.option("--output", type=Path, default=STORE, help="Write here, not into the package.")
def main(seed: int | None, goods: tuple[int, ...], output: Path) -> None:
    entries = dict(stored_entries())
    for count in dict.fromkeys(goods or entries):
        repeating = seed is None and count in entries
        entry = search_entry(count, entries[count]["seed"] if repeating else 1 if seed is None else seed)
        found, (present, _) = checked_family(entry).dimension, lower_bound(count)
        click.echo(f"K={count}: dimension {found:,}, against {present:,}", err=True)
        if found > present or (repeating and found == present):
            entries[count] = entry
        # After each K, so that an interruption loses little.
        write_atomically(output, store_text(entries[each] for each in sorted(entries)))


if __name__ == "__main__":
    main()
