"""Permutation groups to search under: random small subgroups of a few large groups."""

from collections.abc import Callable, Sequence
from random import Random

# The images of 0..K-1. As bytes, permutations compose by ``translate``.
Permutation = bytes
Group = Sequence[Permutation]


def _table(permutation: Permutation) -> bytes:
    return permutation.ljust(256, b"\0")


def _from(degree: int, *maps: Callable[[int], int]) -> Group:
    return [bytes(map(image, range(degree))) for image in maps]


def symmetric(degree: int) -> Group:
    return _from(degree, lambda x: (x + 1) % degree, lambda x: 1 - x if x < 2 else x)


def affine(bits: int) -> Group:
    """AGL(bits, 2)."""
    size = 1 << bits
    return _from(size, lambda x: x ^ 1, lambda x: x ^ (x & 1) << 1, lambda x: x >> 1 | (x & 1) << (bits - 1))


def projective(prime: int) -> Group:
    """PSL(2, prime), where the point ``prime`` is infinity."""
    return _from(
        prime + 1,
        lambda x: x if x == prime else (x + 1) % prime,
        lambda x: prime - x if x in (0, prime) else -pow(x, -1, prime) % prime,
    )


def order(group: Group, most: int) -> int:
    """The order of a group, or some number above ``most`` if it is larger."""
    tables = [_table(generator) for generator in group]
    seen = fresh = set(group)
    while fresh and len(seen) <= most:
        fresh = {element.translate(table) for element in fresh for table in tables} - seen
        seen |= fresh
    return len(seen)


def random_element(group: Group, rng: Random) -> Permutation:
    """A random power of a random element, since elements of small order generate small groups."""
    element = identity = bytes(range(len(group[0])))
    for generator in rng.choices(group, k=rng.randrange(60, 80)):
        element = element.translate(_table(generator))
    powers = [element]
    while powers[-1] != identity:
        powers.append(powers[-1].translate(_table(element)))
    return powers[rng.choice([d for d in range(1, len(powers)) if len(powers) % d == 0] or [1]) - 1]


def random_subgroup(group: Group, least: int, most: int, rng: Random) -> Group | None:
    """Generators of a subgroup whose order is from ``least`` to ``most``, unless this attempt fails."""
    generators: list[Permutation] = []
    reached, wanted = 1, rng.randint(least, max(least, most // 2))
    for _ in range(12):
        extended = [*generators, random_element(group, rng)]
        if reached < (size := order(extended, most)) <= most:
            generators, reached = extended, size
        if reached >= wanted:
            break
    return generators if reached >= least else None
