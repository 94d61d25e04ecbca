"""The tables that a question is about: a system, and how a person names and writes its bundles."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import comb
from typing import Any, TypeAlias

from polysub.errors import InputError, shown
from polysub.geometry import System
from polysub.questions.search.problem import Inequality
from polysub.valuations import Valuation
from polysub.valuations.box import Box, Quantities
from polysub.valuations.bundles import good_text
from polysub.valuations.exact import Exact, number_text, over_common_denominator
from polysub.valuations.multiunit import MultiUnitValuation
from polysub.valuations.partial.valuation import CONVENTIONS, PartialValuation
from polysub.valuations.valuation import count_and_names
from polysub.verify.verifier import MAX_GOODS, MAX_POINTS

Member: TypeAlias = Valuation | MultiUnitValuation | PartialValuation


@dataclass(frozen=True)
class Space:
    """A system with its goods' names. Under ``counted`` a bundle is written as quantities, not as goods.

    A *coordinate* is a place in the system's points, and a *key* is what users index by: a bit mask, or a
    place in a box. The two differ only for levels. The search sees a user's values times ``sign``.
    """

    system: System
    names: tuple[str, ...] | None = None
    counted: bool = False
    sign: int = 1

    @classmethod
    def of(
        cls,
        goods: int | Sequence[str] | None,
        levels: int | Iterable[int] | None = None,
        units: Iterable[int] | None = None,
        convention: str = "max",
    ) -> "Space":
        """From a caller's arguments, refused if there are too many bundles."""
        if convention not in CONVENTIONS or (convention == "min" and levels is None):
            raise InputError(f"the convention must be max, or for levels min, not {shown(convention)}")
        if levels is not None and units is not None:
            raise InputError("give levels or units, not both")
        box = None if units is None else Box.of(units)
        count, names = count_and_names(box.types if box and goods is None else goods, 1 << 16)  # type: ignore[arg-type]
        if box and box.types != count:
            raise InputError(f"there are {count} types of goods, but units for {box.types}")
        if count > MAX_GOODS["statement"]:
            raise InputError(
                f"a question is limited to {MAX_POINTS:,} bundles, of {MAX_GOODS['statement']} goods"
            )
        if levels is None:
            _refuse_large(box.size if box else 1 << count)
            return cls(System.on_box(box.units) if box else System.substitutes(count), names, box is not None)
        sizes = list(levels) if isinstance(levels, Iterable) else [levels]
        _refuse_large(sum(comb(count, size) for size in sizes if type(size) is int and size >= 0))
        return cls(System.on_levels(count, sizes), names, sign=1 if convention == "max" else -1)

    @classmethod
    def of_member(cls, member: Any) -> "Space":
        """That of a valuation of any kind."""
        if isinstance(member, MultiUnitValuation):
            return cls.of(member.names, units=member.units)
        goods = getattr(member, "names", None) or member.goods
        if isinstance(member, PartialValuation):
            return cls.of(goods, member.levels, convention=member.convention)
        return cls.of(goods)

    @property
    def size(self) -> int:
        return len(self.system.points)

    @property
    def free(self) -> range:
        """The coordinates, but for an empty bundle that must be worth 0."""
        return range(self.system.pointed, self.size)

    @cached_property
    def keys(self) -> Sequence[int]:
        if self.system.pointed:
            return range(self.size)
        return [sum(x << n for n, x in enumerate(point)) for point in self.system.points]

    @cached_property
    def coordinates(self) -> Mapping[Quantities, int]:
        return {point: n for n, point in enumerate(self.system.points)}

    @property
    def noun(self) -> str:
        """What a member is, in words."""
        goods = f"{self.system.goods} good{'s' * (self.system.goods != 1)}"
        if self.counted:
            return f"strong substitutes valuation on units {','.join(map(str, self.system.points[-1]))}"
        if self.system.pointed:
            return f"substitute valuation on {goods}"
        sizes = self.system.description["levels"]
        kind = "valuated flag of ranks" if len(sizes) > 1 else "valuated matroid of rank"
        return f"{kind} {','.join(map(str, sizes))} on {goods}"

    def spelt(self, coordinate: int) -> tuple[int, ...]:
        """A bundle's goods, numbered from 1, or its quantities."""
        point = self.system.points[coordinate]
        return point if self.counted else tuple(good for good, x in enumerate(point, 1) if x)

    def label(self, coordinate: int) -> str:
        """Such as ``v(1,3)``."""
        names = None if self.counted else self.names
        return f"v({','.join(good_text(good, names) for good in self.spelt(coordinate))})"

    def equation(self, coordinate: int, value: Exact) -> str:
        return f"{self.label(coordinate)} = {number_text(value)}"

    def text(self, inequality: Inequality) -> str:
        """An inequality that the search sees, as one on the user's values, with no minus signs."""
        sides = []
        for side in inequality, inequality.negated():
            terms = [(n, self.sign * weight) for n, weight in side.terms if self.sign * weight > 0]
            words = [f"{weight}*" * (weight > 1) + self.label(n) for n, weight in terms]
            sides.append(" + ".join(words + [number_text(side.constant)] * (side.constant > 0)) or "0")
        return (" > " if inequality.strict else " >= ").join(sides)

    def member(self, values: Sequence[Exact]) -> Member:
        """The valuation with these values, which are as the search sees them."""
        table = [self.sign * value for value in values[: self.size]]
        if self.counted:
            return MultiUnitValuation.from_values(self.system.points[-1], table, self.names)
        if self.system.pointed:
            return Valuation.from_values(table, self.names)
        return PartialValuation.from_dict(
            {self.spelt(n): value for n, value in enumerate(table)},
            self.names or self.system.goods,
            convention="max" if self.sign > 0 else "min",
        )

    def solves(self, values: Sequence[Exact]) -> bool:
        """Whether a table is a member, straight from the system."""
        values = over_common_denominator(values)[0]
        shaped = all(values[a] + values[b] >= values[c] + values[d] for a, b, c, d in self.system.shape)
        return shaped and all(relation.holds(values) for relation in self.system.relations)


def _refuse_large(bundles: int) -> None:
    if bundles > MAX_POINTS:
        raise InputError(
            f"a question is limited to {MAX_POINTS:,} bundles, as of 10 goods, but this one has {bundles:,}"
        )
