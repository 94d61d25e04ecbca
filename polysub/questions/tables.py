"""A caller's table, whole or with unknown values, as a space and its values by coordinate."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from polysub.errors import InputError, shown
from polysub.questions.spaces import Space
from polysub.valuations.bundles import as_bundle
from polysub.valuations.exact import Exact, exact, listed
from polysub.valuations.multiunit import MultiUnitValuation
from polysub.valuations.partial.valuation import PartialValuation
from polysub.valuations.valuation import Buyer, as_valuation


def read_table(
    table: Any,
    goods: int | Sequence[str] | None,
    levels: int | Iterable[int] | None,
    units: Iterable[int] | None,
    convention: str,
) -> tuple[Space, dict[int, Any]]:
    """The known entries as they were given, from a valuation, a list with None, or a dict by bundle."""
    if isinstance(table, MultiUnitValuation | PartialValuation | Buyer):
        if (goods, levels, units, convention) != (None, None, None, "max"):
            raise InputError("goods, levels, units and convention describe a list or a dict, not a valuation")
        return _of_valuation(table)
    if not isinstance(table, Mapping):
        table = listed(table, "the values")
        if goods is None and units is None and levels is None:
            if len(table) < 2 or len(table) & (len(table) - 1):
                raise InputError(f"a table has 2^K values for some K of at least 1, not {len(table):,}")
            goods = len(table).bit_length() - 1
    elif goods is None and units is None:
        raise InputError("a dict of values needs goods: their number, or their names")
    space = Space.of(goods, levels, units, convention)
    if isinstance(table, list) and len(table) != space.size:
        raise InputError(f"there are {space.size:,} bundles, but {len(table):,} values")
    entries = dict(enumerate(table)) if isinstance(table, list) else _of_dict(space, table)
    return space, {n: value for n, value in sorted(entries.items()) if value is not None}


def _of_valuation(table: Any) -> tuple[Space, dict[int, Any]]:
    space = Space.of_member(table)
    if isinstance(table, MultiUnitValuation):
        return space, dict(enumerate(table.values))
    if isinstance(table, PartialValuation):
        values = {n: table(key) for n, key in enumerate(space.keys)}
        for n in (n for n, value in values.items() if value is None):
            raise InputError(f"{space.label(n)} is infinite, but a question is about finite values")
        return space, values
    return space, dict(enumerate(as_valuation(table).values))


def _of_dict(space: Space, table: Mapping[Any, Any]) -> dict[int, Any]:
    places, entries = {key: n for n, key in enumerate(space.keys)}, dict[int, Any]()
    for key, value in table.items():
        if space.counted:
            n = space.coordinates.get(key) if isinstance(key, tuple) else places.get(key)
        else:
            n = places.get(as_bundle(key, space.system.goods, space.names))
        if n is None:
            raise InputError(f"{shown(key)} is not a bundle of a {space.noun}")
        if n in entries:
            raise InputError(f"{space.label(n)} is given twice")
        entries[n] = value
    return entries


def as_numbers(space: Space, entries: Mapping[int, Any]) -> dict[int, Exact]:
    """The entries as the search sees them, without an empty bundle that must be worth 0."""
    numbers = {}
    for n, value in entries.items():
        try:
            numbers[n] = space.sign * exact(value)
        except InputError as error:
            raise InputError(f"{space.label(n)}: {error}") from None
    if space.system.pointed and numbers.pop(0, 0):
        raise InputError(f"the empty bundle must be worth 0, not {shown(entries[0])}")
    return numbers
