"""Bundles as bit masks: bit 0 is good 1. Goods are numbered from 1 wherever a person sees them."""

from collections.abc import Iterable, Sequence
from typing import TypeAlias

from polysub.errors import InputError, shown, whole_number

# A bit mask, or the goods themselves by number (from 1) or by name.
BundleLike: TypeAlias = int | Iterable[int | str]

_GOODS_WITH_A_SHORT_MASK = 64  # which a message can show


def members(bundle: int) -> tuple[int, ...]:
    """The goods of a bundle, numbered from 1.

    >>> members(0b101)
    (1, 3)
    """
    found = []
    while bundle > 0:
        found.append((bundle & -bundle).bit_length())
        bundle &= bundle - 1
    return tuple(found)


def mask_of(numbers: Iterable[int]) -> int:
    """The bit mask of distinct goods numbered from 1."""
    return sum(1 << (number - 1) for number in numbers)


def as_good(good: object, goods: int, names: Sequence[str] | None = None) -> int:
    """The number of a good that a caller gave by number or by name."""
    if type(good) is int and 1 <= good <= goods:
        return good
    if isinstance(good, str):
        if names is None or good not in names:
            raise InputError(f"no good is named {shown(good)}")
        return names.index(good) + 1
    return whole_number(good, "a good", 1, goods)


def as_bundle(bundle: object, goods: int, names: Sequence[str] | None = None) -> int:
    """The bit mask of a bundle that a caller gave as a mask, as a good's name, or as its goods."""
    if isinstance(bundle, str):
        bundle = [bundle]
    if isinstance(bundle, Iterable):
        return mask_of({as_good(good, goods, names) for good in bundle})
    if goods <= _GOODS_WITH_A_SHORT_MASK:
        return whole_number(bundle, "a bundle's bit mask", 0, (1 << goods) - 1)
    mask = whole_number(bundle, "a bundle's bit mask", 0)
    if mask >> goods:
        raise InputError(f"a bundle's bit mask holds good {mask.bit_length()}, but there are only {goods}")
    return mask


def good_text(good: int, names: Sequence[str] | None = None) -> str:
    """A good's name, or its number where the goods have no names."""
    return names[good - 1] if names else str(good)


def bundle_text(bundle: int, names: Sequence[str] | None = None) -> str:
    """A bundle as a person reads it: ``{1,3}`` or ``{apple, pear}``."""
    return "{" + (", " if names else ",").join(good_text(good, names) for good in members(bundle)) + "}"
