"""Between a caller's valuations and the tables of a system, which have one value per coordinate."""

from collections.abc import Sequence
from math import comb
from typing import Any

from polysub.errors import InputError, shown
from polysub.geometry.systems.system import System
from polysub.valuations import Buyer, PartialValuation, Valuation, as_valuation
from polysub.valuations.bundles import mask_of, members
from polysub.valuations.exact import Exact, exact_list
from polysub.valuations.multiunit import MultiUnitValuation


def has_own_system(valuation: object) -> bool:
    """Whether a valuation's coordinates are other than all the bundles of its goods."""
    if isinstance(valuation, PartialValuation):
        return len(valuation.bundles) < 1 << valuation.goods
    return isinstance(valuation, MultiUnitValuation)


def system_of(valuation: object) -> System:
    """The system whose coordinates are the bundles on which a valuation is finite."""
    if isinstance(valuation, MultiUnitValuation):
        return System.on_box(valuation.units)
    if not isinstance(valuation, PartialValuation):
        return System.substitutes(as_valuation(valuation).goods)
    goods, levels = valuation.goods, valuation.levels
    if len(valuation.bundles) == sum(comb(goods, size) for size in levels):
        return System.on_levels(goods, levels)
    if len(levels) > 1:
        raise InputError("where some bundles are infeasible, the feasible ones must all have one size")
    return System.on_matroid(goods, map(members, valuation.bundles.tolist()))


def table_of(system: System, thing: object) -> Sequence[Exact]:
    """A valuation, or a list, array or SymPy column of values, as a table in the max convention."""
    values: Sequence[Any]
    if isinstance(thing, PartialValuation):
        fits = thing.goods == system.goods and len(thing.bundles) == len(system.points)
        fits = fits and system.kind in ("substitutes", "levels", "bases")
        values = [thing(_mask(point)) for point in system.points] if fits else [None]
        if None not in values:
            return values if thing.convention == "max" else [-value for value in values]
    elif isinstance(thing, MultiUnitValuation):
        if system.pointed and thing.units == system.points[-1]:
            return thing.values[:]
    elif isinstance(thing, Buyer):
        if system.kind == "substitutes" and thing.goods == system.goods:
            return as_valuation(thing).values[:]
    elif not isinstance(thing, str) and (hasattr(thing, "__len__") or hasattr(thing, "__iter__")):
        return vector_of(system, thing, "the values")
    wanted = f"a Valuation of {system.goods} goods" if system.kind == "substitutes" else "a valuation on them"
    raise InputError(
        f"{system.name} needs its {len(system.points):,} values, or {wanted}, not {shown(thing)}"
    )


def vector_of(system: System, thing: Any, what: str) -> list[Exact]:
    """One exact number per coordinate. Where the empty bundle is worth 0, its entry may be left out."""
    shape = getattr(thing, "shape", ())
    if len(shape) == 2 and 1 in shape:  # a row or a column of NumPy or SymPy
        thing = [entry for row in thing.tolist() for entry in row]
    numbers, width = exact_list(thing, what), len(system.points)
    if len(numbers) not in (width, width - system.pointed):
        shorter = f", or {width - 1:,} without the empty bundle" * system.pointed
        raise InputError(f"{what} must be {width:,} numbers for {system.name}{shorter}, not {len(numbers):,}")
    return [0] * (width - len(numbers)) + numbers


def valuation_of(system: System, table: Sequence[Exact], names: Sequence[str] | None = None) -> Any:
    """A table as a ``Valuation``, a ``MultiUnitValuation`` or a ``PartialValuation``; or else as a tuple."""
    if system.kind == "substitutes":
        return Valuation.from_values(table, names=names)
    if system.kind == "units":
        return MultiUnitValuation.from_values(system.points[-1], table, names)
    if system.kind == "coordinates":
        return tuple(table)
    bundles = (members(_mask(point)) for point in system.points)
    return PartialValuation.from_dict(dict(zip(bundles, table, strict=True)), names or system.goods)


def _mask(point: Sequence[int]) -> int:
    return mask_of(good for good, present in enumerate(point, 1) if present)
