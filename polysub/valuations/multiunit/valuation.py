"""The ``MultiUnitValuation``: an immutable, exact value for every bundle of a box."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, cast

import numpy as np

from polysub.errors import InputError, shown, whole_number
from polysub.valuations.box import Box, Entries, Quantities, quantities_text
from polysub.valuations.bundles import bundle_text
from polysub.valuations.buyer import Tabulated
from polysub.valuations.display import brief, html_table
from polysub.valuations.exact import Exact, listed, number_text
from polysub.valuations.labels import by_bundle, by_label, labelled
from polysub.valuations.table import MAX_GOODS, Integers, Table, subset_sums
from polysub.valuations.valuation import Buyer, Valuation, as_valuation, checked_names, refuse_unless_callable


@brief
@dataclass(frozen=True)
class MultiUnitValuation(Tabulated):
    """A function v on the bundles of at most ``units[k]`` units of each type k, with v(0) = 0.

    In ``values`` the first type's count varies fastest. ``names`` has one name per type.

    >>> v = MultiUnitValuation.from_values([2, 1], [0, 5, 8, 4, 8, 10], names=["oak", "elm"])
    >>> v([1, 1]), v({"oak": 2})
    (8, 8)
    """

    units: Quantities
    values: Entries
    names: tuple[str, ...] | None = None

    def __post_init__(self) -> None:
        box = Box.of(self.units)
        object.__setattr__(self, "units", box.units)
        object.__setattr__(self, "values", Entries.of(self.values))
        refuse_wrong_length(box, len(self.values))
        if self.values[0] != 0:
            raise InputError(f"the empty bundle must be worth 0, not {number_text(self.values[0])}")
        object.__setattr__(self, "names", checked_names(self.names, box.types, "type"))

    @classmethod
    def from_values(
        cls, units: Iterable[int], values: Iterable[object], names: Sequence[str] | None = None
    ) -> "MultiUnitValuation":
        """From ints, Fractions, strings or floats, or a flat NumPy array: one value per bundle.

        A pandas Series goes by its labels, which are indices or quantities. Its levels may name the types.
        """
        box = Box.of(units)
        if (entries := by_bundle(values)) is not None:
            values, names = _in_order(entries, list(cast(Any, values).index.names), box, names)
        return cls(box.units, Entries.of(values), checked_names(names, box.types, "type"))

    @classmethod
    def from_function(
        cls,
        function: Callable[[Quantities], object],
        units: Iterable[int],
        names: Sequence[str] | None = None,
    ) -> "MultiUnitValuation":
        """From a function of the bundle, which is a tuple with a count per type.

        >>> MultiUnitValuation.from_function(lambda x: min(x[0] + 2 * x[1], 2), [2, 1]).values
        (0, 1, 2, 2, 2, 2)
        """
        refuse_unless_callable(function)
        box = Box.of(units)
        return cls.from_values(box.units, map(function, map(box.quantities, range(box.size))), names)

    @classmethod
    def from_valuation(cls, valuation: Buyer, types: Sequence[Hashable]) -> "MultiUnitValuation":
        """From a valuation with a good per unit, and a label per good that gives its type.

        Types are numbered in order of appearance, and labels that are all text become their names.

        >>> MultiUnitValuation.from_valuation(Valuation.from_values([0, 5, 5, 8]), ["oak", "oak"])
        MultiUnitValuation(units=(2,), values=(0, 5, 8), names=('oak',))
        """
        valuation = as_valuation(valuation)
        table = valuation.values
        type_of, labels = numbered_types(types, valuation.goods)
        box = Box(tuple(map(type_of.count, range(len(labels)))))
        index = _indices(box, type_of)
        values = np.zeros(box.size, dtype=table.numerators.dtype)
        values[index] = table.numerators
        if (differs := values[index] != table.numerators).any():
            one = int(differs.argmax())
            other = int(((index == index[one]) & ~differs).argmax())
            first, second = (
                f"v({bundle_text(bundle, valuation.names)}) = {number_text(table[bundle])}"
                for bundle in (one, other)
            )
            raise InputError(f"{first} but {second}, though the bundles hold goods of the same types")
        names = tuple(label for label in labels if isinstance(label, str))
        return cls(box.units, Entries(values, table.denominator), names if len(names) == box.types else None)

    def valuation(self) -> Valuation:
        """The same valuation with a good per unit, type by type. The units of oak are oak#1, oak#2, ….

        >>> MultiUnitValuation.from_values([2, 1], [0, 5, 8, 4, 8, 10]).valuation().values
        (0, 5, 5, 8, 4, 8, 8, 10)
        """
        if sum(self.units) > MAX_GOODS:
            raise InputError(
                f"a table with a good per unit is limited to {MAX_GOODS} goods,"
                f" but there are {sum(self.units):,} units"
            )
        index = _indices(self.box, [k for k, n in enumerate(self.units) for _ in range(n)])
        counted = zip(self.names or (), self.units, strict=False)
        names = tuple(f"{name}#{unit + 1}" for name, n in counted for unit in range(n))
        return Valuation(Table(self.values.numerators[index], self.values.denominator), names or None)

    @cached_property
    def box(self) -> Box:
        return Box(self.units)

    def __call__(self, bundle: Iterable[int] | Mapping[str, int]) -> Exact:
        """v(x), for a count per type, or for a dict from the names of some types to their counts."""
        what, named = "a bundle's quantities", labelled(bundle, "a bundle's quantities")
        if named is not None and (isinstance(bundle, Mapping) or named.keys() <= set(self.names or ())):
            if unknown := [name for name in named if name not in (self.names or ())]:
                raise InputError(f"no type is named {shown(unknown[0])}")
            bundle = [named.get(name, 0) for name in self.names or [""] * len(self.units)]
        counts = listed(by_label(bundle, what, self.names, "type"), what)
        if len(counts) != len(self.units):
            raise InputError(f"there are {len(self.units)} types but {len(counts)} quantities")
        return self.values[
            self.box.index(
                whole_number(count, f"the quantity of type {k}", 0, n)
                for k, (count, n) in enumerate(zip(counts, self.units, strict=True), 1)
            )
        ]

    def _repr_html_(self) -> str:
        header = self.names or [f"type {k + 1}" for k in range(len(self.units))]
        rows = ((*self.box.quantities(index), value) for index, value in enumerate(self.values))
        return html_table((*header, "value"), rows, total=len(self.values))


def _in_order(
    entries: dict[Any, Any], levels: list[Any], box: Box, names: Sequence[str] | None
) -> tuple[list[object], Sequence[str] | None]:
    """The values of a Series by quantities, and the names. The ``levels`` of its index go by name."""
    order: Sequence[int] = range(box.types)
    if len(levels) == box.types and all(isinstance(level, str) for level in levels):
        names = checked_names(levels if names is None else names, box.types, "type")
        order = by_label(dict(zip(levels, order, strict=True)), "the levels of the index", names, "type")
    keys = [tuple(x[order.index(n)] for n in range(box.types)) for x in map(box.quantities, range(box.size))]
    if missing := [index for index, key in enumerate(keys) if key not in entries and index]:
        raise InputError(f"the Series has no value for {quantities_text(box.quantities(missing[0]))}")
    if beyond := entries.keys() - set(keys):
        raise InputError(f"the label {shown(min(beyond, key=str))} is no bundle of {box.description}")
    return [entries.get(key, 0) for key in keys], names


def _indices(box: Box, type_of: Sequence[int]) -> Integers:
    """For every set of goods, of these types, the index of its bundle in the box."""
    return subset_sums([box.strides[k] for k in type_of], np.dtype(np.int32))


def numbered_types(types: Sequence[Hashable], goods: int) -> tuple[list[int], list[Hashable]]:
    """From a caller's label per good: each good's type, numbered from 0 as they appear, and their labels."""
    labels = listed(types, "the types")
    if len(labels) != goods:
        raise InputError(f"there are {goods} goods but {len(labels)} types")
    numbers: dict[Hashable, int] = {}
    try:
        return [numbers.setdefault(label, len(numbers)) for label in labels], list(numbers)
    except TypeError:
        raise InputError(f"each type must be a label such as a number or text: {shown(labels)}") from None


def refuse_wrong_length(box: Box, length: int) -> None:
    if length != box.size:
        raise InputError(
            f"units {quantities_text(box.units)} need {box.size:,} values, one per bundle,"
            f" but there are {length:,}"
        )


def checked_type_names(names: object, box: Box) -> tuple[str, ...] | None:
    """One distinct, non-empty name per type, or None."""
    if isinstance(names, list | tuple) and len(names) != box.types:
        raise InputError(f"there are {box.types} types but {len(names)} names")
    return checked_names(names, box.types)


def checked_multi_unit(thing: object) -> MultiUnitValuation:
    """A caller's argument, refused unless it is a ``MultiUnitValuation``."""
    if not isinstance(thing, MultiUnitValuation):
        raise InputError(
            f"expected a MultiUnitValuation, not {shown(thing)}: see MultiUnitValuation.from_values"
        )
    return thing
