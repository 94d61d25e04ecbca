"""The best upper bound on dim S_K for each K, with its evidence."""

from dataclasses import dataclass
from typing import Any

from polysub.dimension.upper.general import most_added
from polysub.dimension.upper.stored import MOST_GOODS_CERTIFIED, stored_certificate, stored_dimension
from polysub.errors import whole_number

MOST_GOODS = 64


@dataclass(frozen=True)
class UpperBound:
    """dim S_K ≤ ``dimension`` for K = ``goods``.

    ``standing`` is "certified" if the bound has a certificate, and "proved" if the manual derives it from one
    that has. ``source`` names the method in a few words.
    """

    goods: int
    dimension: int
    standing: str
    source: str


def upper_bound(goods: int) -> UpperBound:
    """The best upper bound for 1 to 64 goods.

    >>> upper_bound(7)
    UpperBound(goods=7, dimension=33, standing='certified', source='case analysis')
    """
    goods = _checked(goods)
    if goods <= MOST_GOODS_CERTIFIED:
        return UpperBound(goods, stored_dimension(goods), "certified", "case analysis")
    added = sum(map(most_added, range(MOST_GOODS_CERTIFIED + 1, goods + 1)))
    return UpperBound(goods, stored_dimension(MOST_GOODS_CERTIFIED) + added, "proved", "one good at a time")


def upper_certificate(goods: int) -> dict[str, Any] | None:
    """The certificate of ``upper_bound(goods)``, or None if that bound is not certified.

    >>> from polysub.verify import verify
    >>> verify(upper_certificate(6))
    'No polyhedron in S_6 has a dimension above 23.'
    """
    goods = _checked(goods)
    return stored_certificate(goods) if goods <= MOST_GOODS_CERTIFIED else None


def _checked(goods: int) -> int:
    return whole_number(goods, "the number of goods", 1, MOST_GOODS)
