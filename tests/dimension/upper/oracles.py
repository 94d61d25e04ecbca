"""New bundles over the rationals, straight from the definition."""

import json
from fractions import Fraction
from functools import cache
from itertools import combinations, combinations_with_replacement
from pathlib import Path

from tests.oracles import bits

DATA = Path(__file__).parents[3] / "data"


def new_bundles(goods, signature):
    """The nonempty bundles whose values a cell's equalities do not give by those of earlier bundles."""
    order = sorted(range(2**goods), key=lambda bundle: (bundle.bit_count(), bundle))
    place = {bundle: n for n, bundle in enumerate(order)}
    triples = [(a, *chosen) for a in order for chosen in combinations(bits(2**goods - 1 - a), 3)]
    solved = {}
    for (a, i, j, k), digit in zip(triples, signature, strict=True):
        terms = [(a | i | j, a | k), (a | i | k, a | j), (a | j | k, a | i)]
        first, *others = (term for n, term in enumerate(terms, 1) if n != int(digit))
        for other in others:
            row = {place[b]: 1 for b in first} | {place[b]: -1 for b in other}
            while row and (last := max(row)) in solved:
                pivot = solved[last]
                factor = (
                    row[last] * pivot[last] if abs(pivot[last]) == 1 else Fraction(row[last], pivot[last])
                )
                row = {
                    n: entry for n in {*row, *pivot} if (entry := row.get(n, 0) - factor * pivot.get(n, 0))
                }
            if row:
                solved[last] = row
    return [bundle for n, bundle in enumerate(order) if n and n not in solved]


def maximal_signatures(goods):
    """One for each orbit, up to five goods."""
    if goods < 3:
        return [""]
    return [
        orbit["signature"] for orbit in json.loads((DATA / f"k{goods}/polyhedra.json").read_text())["orbits"]
    ]


@cache
def most_new_by_range(goods):
    """For each range of sizes, the most new bundles in any maximal polyhedron."""
    cells = {tuple(map(int.bit_count, new_bundles(goods, each))) for each in maximal_signatures(goods)}
    return {
        (low, high): max(sum(low <= size <= high for size in sizes) for sizes in cells)
        for low, high in combinations_with_replacement(range(1, goods + 1), 2)
    }
