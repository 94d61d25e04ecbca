"""The size of a classification that is too large to run, by sampling. No exact result uses it.

The method is Knuth's: walk down the search tree at random, and multiply the numbers of non-empty branches
on the way. With no symmetry, the half-open branches reach every maximal polyhedron exactly once, so that
product, counted as 0 at a leaf that is not maximal, has the number of maximal polyhedra as its mean.
"""

import json
import random
from importlib.resources import files
from math import factorial, isqrt

import numpy as np

FORMAT = "polysub.estimates/1"
STORED = "estimates.json"


def sample_size(goods: int, level: int, walks: int, seed: int) -> dict[str, int]:
    """The mean of ``walks`` random walks and its standard error, both rounded down."""
    from polysub.geometry.search.engines.compiled_engine import new_search
    from polysub.geometry.search.engines.compiled_search import descend, is_maximal, load, next_open

    source, search = random.Random(seed), new_search(goods, level)
    stack, forms, pending = search.stack, search.forms, np.arange(len(search.leaf))
    weights = []
    for _ in range(walks):
        load(stack, forms, search.coordinates, search.leaf[:0], np.False_)
        weight, depth, triple = 1, 0, -1
        while weight and (triple := next_open(stack, depth, forms, pending, triple + 1)) < len(pending):
            branches = [branch for branch in (1, 2, 3) if descend(stack, depth, forms, triple, branch)]
            weight *= len(branches)
            if branches:
                descend(stack, depth, forms, triple, source.choice(branches))
                depth += 1
        weights.append(weight if weight and is_maximal(search, depth) else 0)
        if stack.failed[0] or search.star.failed[0]:
            raise OverflowError("a sampled cone outgrew the compiled engine")
    mean = sum(weights) // walks
    error = isqrt(sum((weight - mean) ** 2 for weight in weights) // (walks * (walks - 1)))
    return {
        "goods": goods,
        "through_level": level,
        "walks": walks,
        "seed": seed,
        "polyhedra": mean,
        "error": error,
    }


def refusal(goods: int, level: int) -> str:
    """Why a classification is refused, with the size that scripts/regenerate/estimates.py sampled for it."""
    stored = json.loads(files("polysub.geometry.search").joinpath(STORED).read_text())["estimates"]
    found = next(each for each in stored if (each["goods"], each["through_level"]) == (goods, level))
    count, orbits = found["polyhedra"], found["polyhedra"] // factorial(goods)
    return (
        f"{goods} goods through level {level} are out of reach: {found['walks']:,} sampled walks suggest"
        f" about {_rounded(count)} maximal polyhedra, in some {_rounded(orbits)} orbits."
    )


def _rounded(number: int) -> str:
    digits = str(number + 5 * 10 ** (len(str(number)) - 2))
    return f"{digits[0]}×10^{len(digits) - 1}"
