"""The size of a classification that is too large to run, by sampling. No exact result uses it.

The method is Knuth's: walk down the search tree at random, and take the reciprocal of the walk's probability,
or 0 at a leaf that is not maximal. With no symmetry, the half-open branches reach every maximal polyhedron
exactly once, so the mean is their number. Rare walks weigh most, so a short sample tends to fall short of it.
"""

import json
import random
from collections.abc import Iterator
from functools import lru_cache
from importlib.resources import files
from itertools import islice
from math import isqrt, prod
from typing import Any

import numpy as np

from polysub.errors import InputError
from polysub.geometry.search.engines import is_small
from polysub.geometry.systems import symmetry
from polysub.geometry.systems.system import System

FORMAT = "polysub.estimates/1"
STORED = "estimates.json"

MOST_COORDINATES = 255  # a dimension is one byte
MOST_CONES = 5 * 10**10
MOST_ORBITS = 5 * 10**7

_SURELY_SMALL = 10**6
_PROBES, _WALKS, _SEED = 2, (200, 2000), 1


def _walks(system: System, seed: int) -> Iterator[tuple[int, bool]]:
    """The weight of each random walk, and whether a cone outgrew the engine on the way."""
    from polysub.geometry.search.engines.compiled_engine import new_search
    from polysub.geometry.search.engines.compiled_search import random_walk

    source, search, count = random.Random(seed), new_search(system), len(system.relations)
    while True:
        draws = np.frombuffer(source.randbytes(12 * count), "<u4").reshape(count, 3) / 2**32
        yield round(random_walk(search, np.arange(count), draws)), bool(search.stack.failed[0])


def sample_size(system: System, walks: int, seed: int) -> dict[str, Any]:
    """The mean of ``walks`` random walks and its standard error, both rounded down."""
    weights = [weight for weight, _ in islice(_walks(system, seed), walks)]
    mean = sum(weights) // walks
    error = isqrt(sum((weight - mean) ** 2 for weight in weights) // (walks * (walks - 1)))
    return {**system.description, "walks": walks, "seed": seed, "polyhedra": mean, "error": error}


@lru_cache(maxsize=8)
def size_of(system: System) -> dict[str, Any] | None:
    """A stored estimate, or else a quick one; None for a system that is surely small.

    A system that is past the limit on coordinates, on its group or on the size of a cone is refused.
    """
    if stored := _stored(system):
        return stored
    if (count := len(system.points) - system.pointed) > MOST_COORDINATES:
        raise InputError(
            f"the search takes up to {MOST_COORDINATES} coordinates, and {system.name} has {count:,}"
        )
    symmetry.group(system)
    if is_small(system):
        return None
    for weight, outgrown in islice(_walks(system, _SEED), _PROBES):
        if outgrown:
            size = f", and the walk suggests some {_rounded(weight)} maximal polyhedra" * (weight > 1)
            raise InputError(
                f"{system.title} is out of reach: a sampled walk met a cone whose rays are too many or too"
                f" large for the search{size}"
            )
    if prod(len(relation.branches) for relation in system.relations) <= _SURELY_SMALL:
        return None
    for walks in _WALKS:
        found = sample_size(system, walks, _SEED)
        if found["polyhedra"] > min(2 * found["error"], MOST_CONES):
            break
    return found


def refuse_if_too_large(system: System, most_orbits: int = MOST_ORBITS, what: str = "") -> None:
    """Refuse a system whose sampled size is past the limits. ``what`` names a task with its own limit."""
    if (found := size_of(system)) is None:
        return
    count = found["polyhedra"]
    orbits = count // (found.get("maps") or len(symmetry.group(system)))
    if count > MOST_CONES or orbits > most_orbits:
        substitutes = system.kind == "substitutes"
        raise InputError(
            f"{what}{system.title} {'are' if substitutes or what else 'is'} out of reach: {found['walks']:,}"
            f" sampled walks suggest about {_rounded(count)} maximal polyhedra, in some {_rounded(orbits)}"
            f" orbits. The limits are {_rounded(MOST_CONES)} polyhedra and {most_orbits:,} orbits."
            + " Use --through-level 3 or less."
            * (substitutes and not what)
        )


def _stored(system: System) -> dict[str, Any] | None:
    """What scripts/regenerate/estimates.py sampled for a system, or for its dual."""
    if system.kind not in ("substitutes", "levels"):
        return None
    own = system.description
    dual = own | {"levels": sorted(system.goods - size for size in own.get("levels", ()))}
    stored = json.loads(files("polysub.geometry.search").joinpath(STORED).read_text())["estimates"]
    return next(
        (each for each in stored if own.items() <= each.items() or dual.items() <= each.items()), None
    )


def _rounded(number: int) -> str:
    """To two digits."""
    if number < 1000:
        return str(number)
    digits = str(number + 5 * 10 ** (len(str(number)) - 3))
    return f"{digits[0]}.{digits[1]}×10^{len(digits) - 1}".replace(".0×", "×")
