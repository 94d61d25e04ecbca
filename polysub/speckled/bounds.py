"""Lower bounds on dim S_K, the largest dimension of a polyhedron in S_K, beside the paper's."""

from dataclasses import dataclass

from polysub.speckled.family import speckled_family
from polysub.speckled.words import checked_goods

# The sizes of codes that the paper cites from Brouwer, Shearer, Sloane and Smith (1990), by weight to K/2.
_CITED = {
    16: {2: 8, 4: 140, 6: 615, 8: 1170},
    24: {2: 12, 4: 498, 6: 7084, 8: 34914, 10: 96496, 12: 146552},
}


@dataclass(frozen=True)
class Bound:
    """Lower bounds on dim S_K for one K.

    ``zchannel`` and ``even`` are the computed dimensions of the two families. ``paper`` is the paper's bound
    from speckled valuations, rounded up, and ``assignment`` is K(K+1)/2, from assignment valuations.
    """

    goods: int
    zchannel: int
    even: int
    paper: int
    assignment: int

    @property
    def best(self) -> int:
        """The best bound. A piecewise linear presentation of all of S_K needs at least this many numbers."""
        return max(self.zchannel, self.even, self.paper, self.assignment)


def cited_levels(goods: int) -> dict[int, int]:
    """The number of specks of each size that the paper cites. It is empty unless K is 16 or 24."""
    cited = _CITED.get(checked_goods(goods))
    return {size: cited[min(size, goods - size)] for size in range(2, goods, 2)} if cited else {}


def paper_bound(goods: int) -> int:
    """The paper's claim: 2K − 1 and the cited sizes, or else 2K − 1 + (2^(K−1) − 2)/K rounded up."""
    return 2 * goods - 1 + (sum(cited_levels(goods).values()) or -((2 - 2 ** (goods - 1)) // goods))


def lower_bound(goods: int) -> Bound:
    """The bounds for K goods, from families that are built and checked now.

    >>> lower_bound(8)
    Bound(goods=8, zchannel=49, even=37, paper=31, assignment=36)
    """
    goods = checked_goods(goods)
    zchannel, even = (speckled_family(goods, family=name).dimension for name in ("zchannel", "even"))
    return Bound(goods, zchannel, even, paper_bound(goods), goods * (goods + 1) // 2)


def lower_bounds(up_to: int = 24) -> tuple[Bound, ...]:
    """The bounds for every K from 2 to ``up_to``."""
    return tuple(map(lower_bound, range(2, checked_goods(up_to) + 1)))
