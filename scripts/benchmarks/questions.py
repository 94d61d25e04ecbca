"""Time prove, complete and nearest beside z3 on the same questions, and print a Markdown table.

Times are CPU seconds over all threads, after start-up. Both solvers get their question as text or numbers,
and must agree. A search that reaches the limit counts as the limit.
"""

import random
import resource
import statistics
import time
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import combinations
from typing import Any, NamedTuple

import click

from polysub.generation import generate, repair_report
from polysub.geometry.systems import relations, system
from polysub.questions import complete, nearest, prove
from polysub.questions.search import problem
from polysub.valuations import Assignment, Valuation
from polysub.valuations.bundles import mask_of, members
from polysub.valuations.exact import Exact, ratio
from scripts.benchmarks import z3_peer

NOISE = 5


class Question(NamedTuple):
    ours: Callable[..., object]
    theirs: Callable[[float], object]


def _inequality(goods: int, left: list[int], options: list[list[int]]) -> Question:
    """That a sum of values is at most the largest of some others."""

    def text(bundles: Iterable[int]) -> str:
        return " + ".join(f"v({','.join(map(str, members(bundle)))})" for bundle in bundles)

    claim = f"{text(left)} <= max({', '.join(map(text, options))})"
    script = z3_peer.script(goods, [f"(> {z3_peer.total(left)} {z3_peer.total(each)})" for each in options])
    return Question(
        lambda **more: prove(goods, claim, **more).holds, lambda limit: not z3_peer.solvable(script, limit)
    )


def ingleton(*sets: list[int]) -> Question:
    a, b, c, d = map(mask_of, sets)
    left, right = [a, b, a | b | c, a | b | d, c | d], [a | b, a | c, a | d, b | c, b | d]
    return _inequality((a | b | c | d).bit_length(), left, [right])


def exchange(first: list[int], second: list[int], moved: list[int]) -> Question:
    x, y, i = map(mask_of, (first, second, moved))
    back = (mask_of(j) for size in range(len(second) + 1) for j in combinations(members(y & ~x), size))
    return _inequality((x | y).bit_length(), [x, y], [[x - i + j, y - j + i] for j in back])


def assignment(goods: int, source: random.Random) -> list[Any]:
    weights = [[source.randint(0, 100) for _ in range(goods)] for _ in range(goods)]
    return list(Assignment(weights).valuation().values)


def noisy(goods: int, seed: int) -> list[Exact]:
    """An assignment valuation with whole noise, or for an even seed a generic draw with finer noise."""
    source, parts = random.Random(seed), 1 if seed % 2 else 100
    table = assignment(goods, source) if seed % 2 else list(generate(goods, seed, scale=100).values)
    return [0, *(max(x + ratio(source.randint(-NOISE * parts, NOISE * parts), parts), 1) for x in table[1:])]


def half_known(goods: int, seed: int) -> Question:
    """Half the values of an assignment valuation, or for an even seed of a generic draw."""
    source = random.Random(seed)
    table = assignment(goods, source) if seed % 2 else list(generate(goods, seed).values)
    for n in source.sample(range(1, len(table)), len(table) // 2):
        table[n] = None
    script = z3_peer.script(goods, z3_peer.known(table))
    return Question(lambda **more: complete(table, **more).completes, partial(z3_peer.solvable, script))


def fit(goods: int, norm: str, seed: int) -> Question:
    script = z3_peer.script(goods, z3_peer.within(table := noisy(goods, seed), norm))
    return Question(lambda **more: nearest(table, norm, **more).distance, partial(z3_peer.least, script))


def questions(seeds: range) -> Iterator[tuple[str, list[Question]]]:
    yield "Ingleton on 15, 26, 3, 4", [ingleton([1, 5], [2, 6], [3], [4])]
    yield "Ingleton on 15, 26, 37, 4", [ingleton([1, 5], [2, 6], [3, 7], [4])]
    yield "Ingleton on 1, 25, 36, 47", [ingleton([1], [2, 5], [3, 6], [4, 7])]
    yield "Ingleton on 15, 26, 37, 48", [ingleton([1, 5], [2, 6], [3, 7], [4, 8])]
    yield "Multiple exchange, 12 from 123 to 456", [exchange([1, 2, 3], [4, 5, 6], [1, 2])]
    yield "Multiple exchange, 12 from 1234 to 56", [exchange([1, 2, 3, 4], [5, 6], [1, 2])]
    yield "Multiple exchange, 12 from 1234 to 567", [exchange([1, 2, 3, 4], [5, 6, 7], [1, 2])]
    for goods in 6, 7, 8:
        yield f"Complete half a table, K = {goods}", [half_known(goods, seed) for seed in seeds]
    for goods, norm in (6, "max"), (7, "max"), (5, "sum"), (6, "ratio"):
        yield f"Nearest, {norm}, K = {goods}", [fit(goods, norm, seed) for seed in seeds]


def start_up() -> None:
    """Load the compiled code, and z3."""
    exchange([1, 2, 3], [4, 5, 6], [1]).ours()
    nearest(noisy(6, 1))
    z3_peer.solvable(z3_peer.script(2, []))


def timed(call: Callable[[], object], limit: float) -> tuple[float, object]:
    """The CPU seconds of a call and its answer, or the limit and None."""
    began = time.process_time()
    try:
        answer = call()
    except TimeoutError:
        return limit, None
    return min(time.process_time() - began, limit), answer


def ours(question: Question, limit: float) -> tuple[float, object]:
    for cached in problem._axioms, system._built, relations.box_triples:  # z3 too reads its clauses each time
        cached.cache_clear()
    deadline = time.process_time() + limit

    def look(*_: object) -> None:
        if time.process_time() > deadline:
            raise TimeoutError

    return timed(partial(question.ours, progress=look), limit)


def _cell(runs: list[tuple[float, object]]) -> str:
    return ", ".join("none" if answer is None else f"{seconds:.2f}" for seconds, answer in runs)


def compare(rows: Iterable[tuple[str, list[Question]]], limit: float) -> None:
    click.echo("| Question | polysub | z3 | z3 ÷ polysub |\n|---|--:|--:|--:|")
    ratios = []
    for title, row in rows:
        mine = [ours(question, limit) for question in row]
        theirs = [timed(partial(question.theirs, limit), limit) for question in row]
        if any(len({a, b} - {None}) > 1 for (_, a), (_, b) in zip(mine, theirs, strict=True)):
            raise click.ClickException(f"{title}: the answers differ: {mine} and {theirs}")
        ratios.append(statistics.geometric_mean(b / a for (a, _), (b, _) in zip(mine, theirs, strict=True)))
        click.echo(f"| {title} | {_cell(mine)} | {_cell(theirs)} | {ratios[-1]:.1f} |")
    click.echo(f"| Geometric mean | | | {statistics.geometric_mean(ratios):.1f} |")


def under_time(seeds: range, seconds: float) -> None:
    click.echo(
        "| Goods | Seed | Distance | Lower bound | `repair` | CPU seconds |\n|--:|--:|--:|--:|--:|--:|"
    )
    for goods in 8, 10:
        for seed in seeds:
            table, began = noisy(goods, seed), time.process_time()
            found = nearest(table, time=seconds)
            used, repaired = time.process_time() - began, repair_report(Valuation.from_values(table))
            figures = (f"{float(x):.2f}" for x in (found.distance, found.lower, repaired.largest_change))
            click.echo(f"| {goods} | {seed} | {' | '.join(figures)} | {used:.0f} |")


@click.command(help=__doc__)
@click.option(
    "--limit", type=click.FloatRange(1), default=30, show_default=True, help="CPU seconds a search."
)
@click.option("--seeds", type=click.IntRange(1), default=3, show_default=True, help="Tables in a random row.")
@click.option("--only", default="", metavar="TEXT", help="Only the rows with this in their title.")
@click.option(
    "--large", type=click.FloatRange(1), metavar="SECONDS", help="Instead, nearest under this time."
)
def main(limit: float, seeds: int, only: str, large: float | None) -> None:
    start_up()
    if large:
        under_time(range(1, seeds + 1), large)
        click.echo(f"\nPeak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss >> 10} MB")
    else:
        compare((row for row in questions(range(1, seeds + 1)) if only in row[0]), limit)


if __name__ == "__main__":
    main()
