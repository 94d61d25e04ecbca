"""The best bounds on dim S_K from both sides, with their evidence."""

from dataclasses import dataclass
from typing import Any

from polysub.dimension.family import TableFamily
from polysub.dimension.lower import MAX_GOODS, largest_family, lower_bound, lower_certificate
from polysub.dimension.upper import upper_bound, upper_certificate
from polysub.errors import InputError, whole_number
from polysub.geometry.cell import MOST_GOODS_LOCATED
from polysub.valuations import Valuation


@dataclass(frozen=True)
class DimensionBounds:
    """``lower`` ≤ dim S_K ≤ ``upper`` for K = ``goods``, as made by ``dimension_bounds``.

    A standing is "certified" (there is a certificate for ``polysub.verify``), "proved" (in the manual) or
    "computed" (by a search that has no certificate). A source says in a few words where the bound is from.
    """

    goods: int
    lower: int
    upper: int
    lower_standing: str
    upper_standing: str
    lower_source: str
    upper_source: str

    def certificates(self) -> dict[str, dict[str, Any]]:
        """The certificate of each certified bound, under the key "lower" or "upper"."""
        found = {"lower": lower_certificate(self.goods), "upper": upper_certificate(self.goods)}
        return {side: certificate for side, certificate in found.items() if certificate is not None}

    def member(self) -> Valuation:
        """A substitute valuation with integer values whose cell has dimension ``lower``, for K ≤ 12."""
        if self.goods <= MOST_GOODS_LOCATED and isinstance(
            family := largest_family(self.goods)[0], TableFamily
        ):
            return family.member()
        raise InputError(f"a member is given for up to {MOST_GOODS_LOCATED} goods, not {self.goods}")


def dimension_bounds(goods: int) -> DimensionBounds:
    """The bounds for 1 to 24 goods. The polyhedron behind the lower one is built and checked.

    >>> bounds = dimension_bounds(6)
    >>> bounds.lower, bounds.upper
    (23, 23)
    """
    return bounds_of(_checked(goods))


def dimension_table(up_to: int = 24) -> tuple[DimensionBounds, ...]:
    """The bounds for every K from 1 to ``up_to``."""
    return tuple(map(bounds_of, range(1, _checked(up_to) + 1)))


def bounds_of(goods: int) -> DimensionBounds:
    """As ``dimension_bounds``, for any K that has a speckled family. Pictures and exports go that far."""
    (lower, source), upper = lower_bound(goods), upper_bound(goods)
    return DimensionBounds(goods, lower, upper.dimension, "certified", upper.standing, source, upper.source)


def _checked(goods: object) -> int:
    return whole_number(goods, "the number of goods", 1, MAX_GOODS)
