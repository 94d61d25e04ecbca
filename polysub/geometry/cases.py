"""The paper's names for the maximal polyhedra of four goods (section 3.4). The search never uses them."""

from dataclasses import dataclass
from itertools import combinations, permutations

from polysub.valuations import Valuation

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


def case_of(valuation: Valuation) -> Case:
    """The case of a substitute valuation of four goods that has no tied triple."""
    d, goods = valuation.delta, (1, 2, 3, 4)
    in_a_minimum = set()
    for given in goods:
        others = set(goods) - {given}
        row = {min(others - {x, y}): d(x, y, [given]) for x, y in combinations(others, 2)}
        in_a_minimum |= {left_out for left_out, entry in row.items() if entry == min(row.values())}
    for labelling in permutations(goods):
        i, j, k, m = labelling
        first = d(i, j) == d(i, k) == d(i, m) < d(j, k) == d(j, m) < d(k, m)
        if first or d(i, j) == d(j, k) == d(k, m) == d(i, m) < min(d(i, k), d(j, m)):
            large = (x for x, good in zip(SUBCASES[1:], labelling, strict=True) if good not in in_a_minimum)
            return Case(1 if first else 2, next(large, "main"), labelling)
    raise ValueError("the valuation is not interior to a maximal polyhedron")
