"""Search for the polyhedra in polysub/dimension/lower-bounds.json.

Each K is searched from the seed that is stored with it, which gives the same file again.
"""

import json
from collections.abc import Iterable
from pathlib import Path
from random import Random

import click

from polysub.dimension.lower import MAX_GOODS, checked_family, lower_bound
from polysub.dimension.stored import FORMAT, STORE, Entry, listed_entry, stored_entries
from polysub.geometry.cell import MOST_GOODS_LOCATED
from polysub.runtime.files import write_atomically
from scripts.search.annealing import Schedule
from scripts.search.codes import MOST_GOODS_ANNEALED, find_code, largest, partitioned, short_runs
from scripts.search.tables import search_tables

_MOST_GOODS_FROM_NOTHING = 10  # with more, the search over tables starts from good codes


def search_entry(goods: int, seed: int) -> Entry:
    """The best polyhedron found for 3 to 24 goods. Each K has its own stream, so it can be searched alone."""
    return {"goods": goods, "seed": seed} | _search(goods, seed, Random(f"{seed} {goods}"))


def _search(goods: int, seed: int, rng: Random) -> Entry:
    if goods > MOST_GOODS_ANNEALED:
        return partitioned(goods, seed)
    if goods > MOST_GOODS_LOCATED:  # tables would add one or two, and only a cell certificate covers them
        return listed_entry(goods, find_code(goods, seed, rng).tolist())
    if goods > _MOST_GOODS_FROM_NOTHING:
        codes, schedule = largest(short_runs(goods, seed, rng), 8), Schedule(30_000 << goods, 58, 85)
        found = [search_tables(goods, [(b,) for b in code.tolist()], schedule, 2, rng) for code in codes]
    else:
        found = [search_tables(goods, [], Schedule(2000 * 3**goods, 40, 90), 8, rng)]
    best = max(found, key=lambda family: family.dimension)
    return listed_entry(goods, best.specks, best.tables)


def store_text(entries: Iterable[Entry]) -> str:
    lines = ",\n".join(json.dumps(entry, separators=(",", ":")) for entry in entries)
    return f'{{"format":"{FORMAT}","bounds":[\n{lines}\n]}}\n'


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
