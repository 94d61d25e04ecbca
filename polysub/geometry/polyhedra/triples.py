"""The triples (A; i,j,k) on which S3 is a condition, their branches, and signatures.

Triples are ordered by |A|, then by the bit mask of A, then by (i,j,k) with i < j < k. A signature has one
digit per triple: 0 when its three terms are tied, and otherwise the term that is strictly smaller, where

    1: v(Aij) + v(Ak)      2: v(Aik) + v(Aj)      3: v(Ajk) + v(Ai)
"""

from collections.abc import Sequence
from functools import cache
from itertools import combinations
from math import comb
from typing import NamedTuple, TypeAlias

from polysub.errors import InputError, shown
from polysub.valuations.bundles import members
from polysub.valuations.exact import Exact

TIED = "0"
MOST_GOODS = 7  # for polyhedra and their orbits, which need a table of all K! relabellings

# (a, b, c, d) stands for the linear form v(a) + v(b) − v(c) − v(d).
Form: TypeAlias = tuple[int, int, int, int]


class Triple(NamedTuple):
    """A bundle A (``base``), three goods outside it, and the two bundles in each of its three terms."""

    base: int
    goods: tuple[int, ...]
    terms: tuple[tuple[int, int], ...]

    def branch(self, smaller: int) -> tuple[Form, Form]:
        """The form that is 0 and the form that is ≥ 0 where term ``smaller`` (1 to 3) may be the least."""
        first, second = (term for n, term in enumerate(self.terms, 1) if n != smaller)
        return (*first, *second), (*first, *self.terms[smaller - 1])


def top_level(goods: int) -> int:
    """The last L for which S3(L) is a condition, or 1 if there is none."""
    return max(goods - 1, 1)


def triple_count(goods: int, level: int) -> int:
    """How many triples S3(2) to S3(level) have."""
    return sum(comb(goods, size) * comb(goods - size, 3) for size in range(level - 1))


@cache
def triples(goods: int, level: int | None = None) -> tuple[Triple, ...]:
    """The triples of S3(2) to S3(level), by default of every level."""
    if level is not None:
        return triples(goods)[: triple_count(goods, level)]
    found = []
    for base in sorted(range(1 << goods), key=int.bit_count):
        for chosen in combinations(members((1 << goods) - 1 - base), 3):
            i, j, k = (1 << (good - 1) for good in chosen)
            terms = ((base | i | j, base | k), (base | i | k, base | j), (base | j | k, base | i))
            found.append(Triple(base, chosen, terms))
    return tuple(found)


def level_of(goods: int, signature: str) -> int:
    """The level through which a signature runs. Anything that is not a signature is refused."""
    if isinstance(signature, str) and not signature.strip("0123"):
        for level in range(1, top_level(goods) + 1):
            if triple_count(goods, level) == len(signature):
                return level
    length = triple_count(goods, top_level(goods))
    raise InputError(f"a signature for {goods} goods is {length} digits from 0 to 3, not {shown(signature)}")


def signature_of(values: Sequence[Exact], among: Sequence[Triple]) -> str:
    """The signature of a table that satisfies S3 on the triples ``among``."""
    digits = []
    for triple in among:
        x, y, z = (values[a] + values[b] for a, b in triple.terms)
        digits.append("1" if x < y else "2" if y < x else "3" if z < x else TIED)
    return "".join(digits)


def lies_in(signature: str, other: str) -> bool:
    """Whether one signature's polyhedron lies in another's: they agree wherever the first is not tied."""
    return all(mine in (TIED, theirs) for mine, theirs in zip(signature, other, strict=True))


def constraints(goods: int, signature: str) -> tuple[list[Form], list[Form]]:
    """The forms that are 0, and those that are ≥ 0, on the closed cone of a signature."""
    equalities: list[Form] = []
    inequalities: list[Form] = []
    for triple, digit in zip(triples(goods), signature, strict=False):
        if digit == TIED:
            equalities += triple.branch(3)
        else:
            equality, inequality = triple.branch(int(digit))
            equalities.append(equality)
            inequalities.append(inequality)
    return equalities, inequalities


def evaluate(form: Form, values: Sequence[Exact]) -> Exact:
    """The value of a form on a table."""
    a, b, c, d = form
    return values[a] + values[b] - values[c] - values[d]


def free_bundles(goods: int, level: int) -> list[int]:
    """The coordinates of the search through ``level``, which runs modulo the trivial directions.

    Adding a linear function or a function of |A| changes no signature. Those 2K − 1 directions are used
    up by setting v to 0 on the single goods and on {1,2}, {1,2,3}, …, {1,…,K}.
    """
    return [b for b in range(1 << goods) if 2 <= b.bit_count() <= level and b & (b + 1)]


def omitted_dimensions(goods: int, level: int) -> int:
    """What a dimension in the search lacks: the trivial directions, and the bundles above ``level``."""
    return (1 << goods) - 1 - len(free_bundles(goods, level))
