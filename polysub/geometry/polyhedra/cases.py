"""The paper's names for the maximal polyhedra of four goods (section 3.4). The search never uses them."""

from dataclasses import dataclass
from itertools import combinations, permutations

from polysub.geometry.systems.relations import triples

SUBCASES = ("main", "i", "j", "k", "l")


@dataclass(frozen=True)
class Case:
    """Case 1 or 2, a subcase, and the goods that play i, j, k and l.

    In Case 1, δij = δik = δil < δjk = δjl < δkl, and k < l. In Case 2, δij = δjk = δkl = δil is less than δik
    and δjl, with i = 1 and j < l. In subcase x, θ of the three goods other than x is so large that it is in
    no row minimum of the paper's table; in the main subcase there is no such x.
    """

    number: int
    subcase: str
    labelling: tuple[int, ...]

    @property
    def name(self) -> str:
        """Such as "Case 1k" or "Case 2 main"."""
        return f"Case {self.number}{' ' * (self.subcase == 'main')}{self.subcase}"

    def __str__(self) -> str:
        return f"{self.name}, (i,j,k,l) = ({','.join(map(str, self.labelling))})"


def case_of(signature: str) -> Case:
    """The case of a maximal polyhedron of four goods, read from where each triple has its larger δ."""
    larger_pairs, in_a_minimum = [], set[int]()
    for triple, digit in zip(triples(4), signature, strict=True):
        pair = list(combinations(triple.goods, 2))[int(digit) - 1]
        if triple.base:
            in_a_minimum.update(pair)  # the two least entries of the row each leave out one of this pair
        else:
            larger_pairs.append(pair)
    for labelling in permutations((1, 2, 3, 4)):
        i, j, k, m = labelling
        for number, pairs in enumerate(([(j, k), (j, m), (k, m), (k, m)], [(i, k), (j, m)] * 2), 1):
            if sorted(map(sorted, pairs)) == sorted(map(sorted, larger_pairs)):
                large = (x for x, g in zip(SUBCASES[1:], labelling, strict=True) if g not in in_a_minimum)
                return Case(number, next(large, "main"), labelling)
    raise ValueError(f"{signature} is not the signature of a maximal polyhedron")
