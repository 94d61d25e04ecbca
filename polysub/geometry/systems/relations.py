"""Three-term relations, their branches, and signatures.

A relation asks that the largest of its three terms be reached twice. A signature has one digit per relation:
0 when the terms are tied, and otherwise the term that is strictly smaller. The terms are

    digit    of a triple (A; i,j,k)    of a quadruple (A; i,j,k,l)
    1        v(Aij) + v(Ak)            v(Aij) + v(Akl)
    2        v(Aik) + v(Aj)            v(Aik) + v(Ajl)
    3        v(Ajk) + v(Ai)            v(Ail) + v(Ajk)
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import combinations
from math import comb
from typing import NamedTuple, TypeAlias

from polysub.errors import InputError, shown
from polysub.valuations.box import Box
from polysub.valuations.bundles import members
from polysub.valuations.exact import Exact

TIED = "0"
MOST_GOODS = 7  # for the polyhedra of S_K and their orbits, which need a table of all K! relabellings

# (a, b, c, d) stands for the linear form v(a) + v(b) − v(c) − v(d).
Form: TypeAlias = tuple[int, int, int, int]
Term: TypeAlias = tuple[int, int]


class Relation(NamedTuple):
    """Three terms, each a sum of two coordinates, and the terms that may be smaller than the other two.

    ``base`` and ``goods`` are the A and the i, j, … of a triple or a quadruple.
    """

    terms: tuple[Term, ...]
    branches: tuple[int, ...] = (1, 2, 3)
    base: int = 0
    goods: tuple[int, ...] = ()

    def branch(self, smaller: int) -> tuple[Form, Form]:
        """The form that is 0 and the form that is ≥ 0 where term ``smaller`` (1 to 3) may be the least."""
        first, second = (term for n, term in enumerate(self.terms, 1) if n != smaller)
        return (*first, *second), (*first, *self.terms[smaller - 1])

    def marked(self, to: Sequence[int]) -> list[tuple[int, int, bool]]:
        """The terms once coordinate a is renamed ``to[a]``, each with whether it may be the smaller one."""
        return [
            (min(to[a], to[b]), max(to[a], to[b]), n in self.branches)
            for n, (a, b) in enumerate(self.terms, 1)
        ]

    def holds(self, values: Sequence[Exact]) -> bool:
        """Whether a table lies in one of the branches."""
        sums = [values[a] + values[b] for a, b in self.terms]
        return any(sums[d % 3] == sums[d - 2] >= sums[d - 1] for d in self.branches)


def _additions(box: Box, count: int) -> Iterator[tuple[int, tuple[int, ...]]]:
    """Each bundle A by size and then by index, with each ``count`` more units, at most two of a type."""
    for base in sorted(range(box.size), key=lambda index: sum(box.quantities(index))):
        room = [min(n - x, 2) for n, x in zip(box.units, box.quantities(base), strict=True)]
        outside = [good for good, spare in enumerate(room, 1) for _ in range(spare)]
        yield from ((base, chosen) for chosen in dict.fromkeys(combinations(outside, count)))


@cache
def box_triples(units: tuple[int, ...]) -> tuple[Relation, ...]:
    """The triples of a box. A repeated type makes two terms the same, so only the other can be smaller."""
    box, found = Box(units), []
    steps = (0, *box.strides)
    for base, chosen in _additions(box, 3):
        i, j, k = steps[chosen[0]], steps[chosen[1]], steps[chosen[2]]
        terms = ((base + i + j, base + k), (base + i + k, base + j), (base + j + k, base + i))
        found.append(Relation(terms, (1,) if i == j else (3,) if j == k else (1, 2, 3), base, chosen))
    return tuple(found)


def box_shape(units: tuple[int, ...]) -> tuple[Form, ...]:
    """Monotonicity at the full bundle, one form per type, and then submodularity, which implies the rest."""
    box = Box(units)
    forms = [(box.size - 1, 0, box.size - 1 - stride, 0) for stride in box.strides]
    for base, chosen in _additions(box, 2):
        i, j = (box.strides[good - 1] for good in chosen)
        forms.append((base + i, base + j, base + i + j, base))
    return tuple(forms)


def among_bundles(bundles: Sequence[int]) -> Iterator[tuple[tuple[int, int], Relation]]:
    """The triples and quadruples of some bundles, in order, each after the stage of the search that adds it.

    The lowest level grows by one good at a time. Then each higher level brings the triples that join it to
    the one below, and its own quadruples. A term is left out if it needs a bundle that is not given.
    """
    index = {bundle: n for n, bundle in enumerate(bundles)}
    around: dict[int, int] = defaultdict(int)  # A, and all the i for which some Aij is given
    for bundle in bundles:
        for i, j in combinations(members(bundle), 2):
            pair = 1 << (i - 1) | 1 << (j - 1)
            around[bundle ^ pair] |= pair
    for bundle in bundles:  # and those for which Ai is
        for i in members(bundle):
            if bundle ^ 1 << (i - 1) in around:
                around[bundle ^ 1 << (i - 1)] |= 1 << (i - 1)
    lowest, found = min(map(int.bit_count, bundles)), []
    for base, outside in around.items():
        level = base.bit_count() + 2
        for size in (4,) if level == lowest else (3, 4):
            for chosen in combinations(members(outside), size):
                i, j, k, m = (*(1 << (good - 1) for good in chosen), 0)[:4]
                pairs = [(i | j, k | m), (i | k, j | m), (i | m, j | k) if m else (j | k, i)]
                terms = [(index.get(base | a, -1), index.get(base | b, -1)) for a, b in pairs]
                if kept := tuple(term for term in terms if min(term) >= 0):
                    used = base | i | j | k | m if level == lowest else 0
                    key = (level, used.bit_length(), size, used, base, chosen)
                    found.append((key, Relation(kept, (1, 2, 3), base, chosen)))
    return ((key[:2], relation) for key, relation in sorted(found))


def top_level(goods: int) -> int:
    """The last L for which S3(L) is a condition, or 1 if there is none."""
    return max(goods - 1, 1)


def triple_count(goods: int, level: int) -> int:
    """How many triples S3(2) to S3(level) have."""
    return sum(comb(goods, size) * comb(goods - size, 3) for size in range(level - 1))


def triples(goods: int, level: int | None = None) -> tuple[Relation, ...]:
    """The triples of S3(2) to S3(level) on K goods, by default of every level."""
    return box_triples((1,) * goods)[: None if level is None else triple_count(goods, level)]


def level_of(goods: int, signature: str) -> int:
    """The level through which a signature runs. Anything that is not a signature is refused."""
    if isinstance(signature, str) and not signature.strip("0123"):
        for level in range(1, top_level(goods) + 1):
            if triple_count(goods, level) == len(signature):
                return level
    length = triple_count(goods, top_level(goods))
    raise InputError(f"a signature for {goods} goods is {length} digits from 0 to 3, not {shown(signature)}")


def signature_of(values: Sequence[Exact], among: Sequence[Relation]) -> str:
    """The signature of a table that satisfies the relations ``among``."""
    digits = []
    for relation in among:
        x, y, z = (values[a] + values[b] for a, b in relation.terms)
        digits.append("1" if x < y else "2" if y < x else "3" if z < x else TIED)
    return "".join(digits)


def lies_in(signature: str, other: str) -> bool:
    """Whether one signature's polyhedron lies in another's: they agree wherever the first is not tied."""
    return all(mine in (TIED, theirs) for mine, theirs in zip(signature, other, strict=True))


def constraints(among: Sequence[Relation], signature: str) -> tuple[list[Form], list[Form]]:
    """The forms that are 0, and those that are ≥ 0, on the closed cone of a signature, or of its start."""
    equalities: list[Form] = []
    inequalities: list[Form] = []
    for relation, digit in zip(among, signature, strict=False):
        if digit == TIED:
            equalities += relation.branch(3)
        else:
            equality, inequality = relation.branch(int(digit))
            equalities.append(equality)
            inequalities.append(inequality)
    return equalities, inequalities


def evaluate(form: Form, values: Sequence[Exact]) -> Exact:
    """The value of a form on a table."""
    a, b, c, d = form
    return values[a] + values[b] - values[c] - values[d]
