"""The ``PartialValuation``: exact values on the feasible bundles, and none on the others."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from numbers import Real

import numpy as np

from polysub.errors import InputError, shown
from polysub.valuations.bundles import BundleLike, as_bundle, bundle_text
from polysub.valuations.display import html_table
from polysub.valuations.exact import Exact, exact, listed, ratio
from polysub.valuations.labels import by_bundle, by_label
from polysub.valuations.partial.orders import (
    MAX_LEVEL_GOODS,
    bundles_of_list,
    checked_levels,
    mask_type,
    order_of,
    sizes_of,
)
from polysub.valuations.table import Integers, Table, integer_type, magnitude, refuse_if_huge
from polysub.valuations.valuation import Buyer, Valuation, as_valuation, count_and_names

CONVENTIONS = ("max", "min")

_INFINITY = re.compile(r"\s*([-−+]?)\s*(?:inf|infinity|infty|oo|∞)\s*", re.IGNORECASE)


def infinite_under(value: object) -> str | None:
    """The convention in which a value marks an infeasible bundle: "max" for −∞, "min" for +∞, else None."""
    if isinstance(value, Real | Decimal) and abs(value) == math.inf:
        value = str(value)
    match = _INFINITY.fullmatch(value) if isinstance(value, str) else None
    return None if match is None else "min" if match[1] in "+" else "max"


def is_infeasible(value: object, convention: str) -> bool:
    """Whether a value is the infinity of this convention. The other infinity is refused."""
    found = infinite_under(value)
    if found not in (None, convention):
        ours = "-inf" if convention == "max" else "inf"
        raise InputError(
            f"{shown(value)} marks an infeasible bundle under the {found} convention, but the convention is"
            f" {convention}, where that is {ours}"
        )
    return found is not None


@dataclass(frozen=True, eq=False, repr=False)
class PartialValuation:
    """A function on some bundles of K goods. The others are infeasible: −∞, or +∞ under the min convention.

    The empty bundle need not be feasible, nor worth 0. Only the feasible bundles are stored, so K may be up
    to 256. Make one with ``from_values`` or ``from_dict``.

    >>> p = PartialValuation.from_values([4, 7, 6, 6, 5, "-inf"], goods=4, levels=[2])
    >>> p([1, 3]), p([3, 4]), p.levels
    (7, None, (2,))
    """

    goods: int
    bundles: Integers  # the feasible ones, as increasing bit masks
    numerators: Integers
    denominator: int = 1
    names: tuple[str, ...] | None = None
    convention: str = "max"

    def __post_init__(self) -> None:
        if not len(self.bundles):
            raise InputError("no bundle is feasible")
        order = order_of(self.bundles)
        bound = magnitude(self.numerators)
        refuse_if_huge(max(bound, self.denominator), len(order))
        for field, kind in (("bundles", mask_type(self.goods)), ("numerators", integer_type(bound))):
            array = getattr(self, field)[order].astype(kind, copy=False)
            array.flags.writeable = False
            object.__setattr__(self, field, array)

    @classmethod
    def from_values(
        cls,
        values: Iterable[object],
        goods: int | Sequence[str] | None = None,
        *,
        levels: int | Iterable[int] | None = None,
        order: str | None = None,
        convention: str = "max",
    ) -> "PartialValuation":
        """From a value for every bundle, or for every bundle whose size is in ``levels``.

        ``order`` is "mask" (the default for all bundles), "size" (the default for levels: 12, 13, 14, 23, …)
        or "size-colex" (12, 13, 23, 14, …). "-inf" marks an infeasible bundle, or "inf" under "min".
        """
        if (labels := by_bundle(values)) is not None:
            if goods is None:
                raise InputError("a Series whose labels are bundles needs the goods' number or names")
            return cls.from_dict(labels, goods, convention=convention).on_levels(levels)
        entries = listed(by_label(values, "the values"), "the values")
        count, names = (None, None) if goods is None else count_and_names(goods, MAX_LEVEL_GOODS)
        sizes = None if levels is None else checked_levels(levels)
        count, bundles = bundles_of_list(len(entries), order or ("size" if sizes else "mask"), count, sizes)
        pairs = list(zip(bundles.tolist(), entries, strict=True))
        if not sizes and bundles[0]:
            pairs.append((0, 0))
        return cls._of(pairs, count, names, convention).on_levels(sizes)

    @classmethod
    def from_dict(
        cls, values: Mapping[object, object], goods: int | Sequence[str], *, convention: str = "max"
    ) -> "PartialValuation":
        """From the values of the feasible bundles. A key is a tuple of goods' numbers or names.

        >>> PartialValuation.from_dict({(1, 2, 3): 0, (4, 5, 6): 0}, 6).levels
        (3,)
        """
        if not isinstance(values := by_bundle(values) or values, Mapping):
            raise InputError(f"the values must be a dict from bundles to numbers, not {shown(values)}")
        count, names = count_and_names(goods, MAX_LEVEL_GOODS)
        pairs: dict[int, object] = {}
        for key, value in values.items():
            if not isinstance(key, tuple | frozenset | str):
                raise InputError(f"the key {shown(key)} is not a bundle: write its goods as a tuple")
            if (bundle := as_bundle(key, count, names)) in pairs:
                raise InputError(f"bundle {bundle_text(bundle, names)} is given twice")
            pairs[bundle] = value
        return cls._of(pairs.items(), count, names, convention)

    @classmethod
    def _of(
        cls, pairs: Iterable[tuple[int, object]], goods: int, names: tuple[str, ...] | None, convention: str
    ) -> "PartialValuation":
        if convention not in CONVENTIONS:
            raise InputError(f"the convention must be max or min, not {shown(convention)}")
        feasible: dict[int, Exact] = {}
        denominator = 1
        for bundle, value in pairs:
            try:
                if type(value) is int or not is_infeasible(value, convention):
                    number = feasible[bundle] = exact(value)
                    denominator = math.lcm(denominator, number.denominator)
                    refuse_if_huge(denominator, len(feasible))
            except InputError as error:
                raise InputError(f"bundle {bundle_text(bundle, names)}: {error}") from None
        numerators = np.array([int(number * denominator) for number in feasible.values()], dtype=object)
        return cls(goods, np.array(list(feasible), dtype=object), numerators, denominator, names, convention)

    @cached_property
    def sizes(self) -> Integers:
        """The size of each of ``bundles``."""
        return sizes_of(self.bundles)

    @cached_property
    def levels(self) -> tuple[int, ...]:
        """The sizes that have a feasible bundle."""
        return tuple(np.flatnonzero(np.bincount(self.sizes)).tolist())

    def __call__(self, bundle: BundleLike) -> Exact | None:
        """The value of a bundle, or None if it is infeasible."""
        mask = as_bundle(bundle, self.goods, self.names)
        n = int(np.searchsorted(self.bundles, np.array(mask, dtype=self.bundles.dtype)))
        if n == len(self.bundles) or self.bundles[n] != mask:
            return None
        return ratio(int(self.numerators[n]), self.denominator)

    def valuation(self) -> Valuation:
        """The table of all 2^K values, if every bundle is feasible."""
        if len(self.bundles) < 1 << self.goods or self.convention != "max":
            raise InputError(
                "a table needs every bundle feasible, under the max convention: test this function with"
                " check_concavity or check_flag, or make a table of it with extend_flag"
            )
        return Valuation(Table(self.numerators, self.denominator), self.names)

    def on_levels(self, levels: int | Iterable[int] | None) -> "PartialValuation":
        """The function on the bundles of these sizes alone, each of which must have a feasible bundle."""
        if levels is None:
            return self
        sizes = checked_levels(levels, self.goods)
        if empty := sorted(set(sizes) - set(self.levels)):
            raise InputError(f"no bundle of size {empty[0]} is feasible, and a matroid needs a basis")
        return self if sizes == self.levels else part_of(self, np.isin(self.sizes, sizes))

    def _key(self) -> tuple[object, ...]:
        values = tuple(ratio(numerator, self.denominator) for numerator in self.numerators.tolist())
        return self.goods, self.names, self.convention, tuple(self.bundles.tolist()), values

    def __eq__(self, other: object) -> bool:
        return self._key() == other._key() if isinstance(other, PartialValuation) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._key())

    def __repr__(self) -> str:
        return (
            f"<PartialValuation: {len(self.bundles):,} feasible bundles of {self.goods} goods,"
            f" levels {self.levels}, {self.convention}>"
        )

    def _repr_html_(self) -> str:
        rows = ((bundle_text(int(bundle), self.names), self(int(bundle))) for bundle in self.bundles)
        return html_table(("feasible bundle", "value"), rows, total=len(self.bundles))


def as_partial(function: object) -> PartialValuation:
    """A caller's ``PartialValuation``, or a buyer's table as one in which every bundle is feasible."""
    if isinstance(function, PartialValuation):
        return function
    if not isinstance(function, Buyer):
        raise InputError(f"expected a PartialValuation or a Valuation, not {shown(function)}")
    whole = as_valuation(function)
    table = whole.values
    bundles = np.arange(len(table))
    return PartialValuation(whole.goods, bundles, table.numerators, table.denominator, whole.names)


def part_of(function: PartialValuation, kept: Integers) -> PartialValuation:
    """The function on those of its feasible bundles that ``kept`` marks."""
    return replace(function, bundles=function.bundles[kept], numerators=function.numerators[kept])


def heights_of(function: PartialValuation) -> Integers:
    """The numerators in the max convention, shifted so that the least is 0. No test depends on a shift."""
    signed = function.numerators.astype(integer_type(2 * magnitude(function.numerators)))
    signed = signed if function.convention == "max" else -signed
    heights: Integers = signed - signed.min()
    return heights
