"""Search for a code on K goods, and write it to FILE for `polysub speckled K --code FILE`.

A good code has a regular pattern, which a run either falls into or misses. A symmetry makes that likelier
and then stands in the way, so many short runs under groups are followed by long runs without them. Past 15
goods, a code is joined from two shorter parts.
"""

from collections.abc import Sequence
from pathlib import Path
from random import Random

import click
import numpy as np

from polysub.dimension.stored import Entry, partitioned_entry, specks_of
from polysub.runtime.files import write_atomically
from polysub.speckled import SpeckledFamily, speckled_family
from polysub.valuations.bundles import members
from polysub.valuations.table import Integers
from scripts.search.annealing import Schedule, annealing
from scripts.search.groups import Group, affine, projective, random_subgroup, symmetric
from scripts.search.orbits import NOTHING, WordGraph, heavy_union
from scripts.search.partitions import partitioned_code, partitioned_level

# By K: the orders of the groups, the attempts under them, and the attempts with no symmetry.
_ATTEMPTS = {
    **dict.fromkeys(range(4, 12), ((2, 8), 240, 0)),
    12: ((2, 12), 0, 100),
    13: ((4, 24), 400, 0),
    14: ((8, 64), 500, 0),
    15: ((12, 128), 300, 0),
}
MOST_GOODS_ANNEALED = max(_ATTEMPTS)
# By K: the size of the second part in the partitioning construction, the best in short trials.
_SECOND_PART = {15: 8} | dict.fromkeys(range(16, 20), 10) | dict.fromkeys(range(20, 25), 12)
_EFFORT = 4000


def find_code(goods: int, seed: int, rng: Random) -> Integers:
    """A code of the sizes 2 to K − 1."""
    if goods > MOST_GOODS_ANNEALED:
        return specks_of(partitioned(goods, seed))
    return polished(WordGraph(goods, range(2, goods)), short_runs(goods, seed, rng), rng)


def find_level(goods: int, size: int, seed: int, rng: Random) -> Integers:
    """A code of one size, for up to 16 goods, or of an even size for 24."""
    graph = WordGraph(goods, [size])
    if goods == 24:  # too many words to go on without the group
        codes = symmetric_codes(graph, projective(23), (6072, 6072), 3, rng)
        return max(*codes, partitioned_level(12, size, _EFFORT, seed), key=len)
    ambient = affine(4) if goods == 16 else symmetric(goods)
    orders = (2, 24) if goods <= 12 else (12, 200)
    return polished(graph, symmetric_codes(graph, ambient, orders, 1500 if goods == 16 else 400, rng), rng)


def short_runs(goods: int, seed: int, rng: Random) -> list[Integers]:
    """Many codes of the sizes 1 to K − 1, to start longer runs from."""
    orders, with_groups, without = _ATTEMPTS[goods]
    graph = WordGraph(goods, range(1, goods))
    codes = symmetric_codes(graph, symmetric(goods), orders, with_groups, rng)
    # With no symmetry, patterns form only at this strictness.
    codes += [_annealed(graph, NOTHING, _schedule(graph, 25_000, 61, 66), rng) for _ in range(without)]
    return [*codes, specks_of(partitioned(goods, seed))] if goods in _SECOND_PART else codes


def partitioned(goods: int, seed: int) -> Entry:
    second = _SECOND_PART[goods]
    return partitioned_entry(goods, second, partitioned_code(goods, second, _EFFORT, seed))


def symmetric_codes(
    graph: WordGraph, ambient: Group, orders: tuple[int, int], attempts: int, rng: Random
) -> list[Integers]:
    """Codes under random subgroups of ``ambient``. A generator may also take complements."""
    search, found = annealing(_schedule(graph, 600, 40, 70), rng), []
    for _ in range(attempts):
        if group := random_subgroup(ambient, *orders, rng):
            images = [graph.images(each, graph.mirrored and rng.randrange(3) == 0) for each in group]
            found.append(heavy_union(images, graph.clashes, np.ones_like(graph.words), NOTHING, search))
    return [graph.words[points] for points in found]


def largest(codes: Sequence[Integers], share: int) -> list[Integers]:
    """The largest codes, about one in ``share``."""
    return sorted(codes, key=len, reverse=True)[: 1 + len(codes) // share]


def polished(graph: WordGraph, codes: Sequence[Integers], rng: Random) -> Integers:
    """The code that wins two rounds of longer runs in ``graph``."""
    for share, sweeps in ((8, 2000), (6, 30_000)):
        schedule = _schedule(graph, sweeps, 60, 80)
        codes = [_annealed(graph, code, schedule, rng) for code in largest(codes, share)]
    return max(codes, key=len)


def _annealed(graph: WordGraph, code: Integers, schedule: Schedule, rng: Random) -> Integers:
    start = graph.points(np.intersect1d(code, graph.words))
    points = heavy_union([], graph.clashes, np.ones_like(graph.words), start, annealing(schedule, rng))
    words: Integers = graph.words[points]
    return words


def _schedule(graph: WordGraph, sweeps: int, first: int, last: int) -> Schedule:
    return Schedule(sweeps << len(graph.words).bit_length(), first, last)


@click.command(help=__doc__)
@click.argument("goods", metavar="K", type=click.IntRange(4, 24))
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path))
@click.option(
    "--size", type=int, metavar="L", help="Only words of L goods, as in a level of the even family."
)
@click.option("--seed", default=1, show_default=True)
def main(goods: int, file: Path, size: int | None, seed: int) -> None:
    if size is not None and not (2 <= size <= goods // 2 and (goods <= 16 or (goods, size % 2) == (24, 0))):
        raise click.UsageError("--size takes 2 to K/2 for up to 16 goods, and the even ones of those for 24")
    rng = Random(f"{seed} {goods}")
    code = find_code(goods, seed, rng) if size is None else find_level(goods, size, seed, rng)
    specks = SpeckledFamily(goods, code).specks
    write_atomically(file, "".join("{" + ",".join(map(str, members(word))) + "}\n" for word in specks))
    if size is None:
        built = len(speckled_family(goods).specks)
    else:
        levels = speckled_family(goods, family="even").levels
        built = levels.get(size) or levels.get(goods - size, 0)
    click.echo(f"Found {len(specks):,} words. The built-in family has {built:,}.")


if __name__ == "__main__":
    main()
