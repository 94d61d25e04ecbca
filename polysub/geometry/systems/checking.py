"""What a caller says about a system, checked at the public edge."""

from collections.abc import Iterable, Mapping, Set
from itertools import pairwise
from numbers import Integral
from typing import Any

from polysub.errors import InputError, shown, whole_number
from polysub.valuations.bundles import bundle_text, mask_of, members
from polysub.valuations.exact import listed

MOST_ELEMENTS = 255  # a permutation is a row of bytes
MOST_OWN_RELATIONS = 4096


def _items(things: object, what: str) -> list[Any]:
    """As ``listed``, where order does not matter or a string stands for its letters."""
    return list(things) if isinstance(things, str | Set) else listed(things, what)


def consecutive(levels: object, goods: int) -> list[int]:
    """Sizes of bundles, in order and with no gap."""
    given = [levels] if isinstance(levels, Integral) else _items(levels, "the levels")
    sizes = sorted({whole_number(size, f"for {goods} goods a level", 0, goods) for size in given})
    if not sizes:
        raise InputError("the levels must list at least one size")
    for low, high in pairwise(sizes):
        if high > low + 1:
            raise InputError(
                f"the levels must be consecutive, but there is a gap between {low} and {high}:"
                " no three-term relation joins those sizes"
            )
    return sizes


def matroid(bases: object, goods: int, most: int) -> list[int]:
    """The bit masks of a matroid's bases. Any other family is refused, with the exchange that fails."""
    masks: dict[int, None] = {}
    for n, basis in enumerate(_items(bases, "the bases"), 1):
        chosen = [
            whole_number(good, f"a good of basis {n}", 1, goods) for good in _items(basis, f"basis {n}")
        ]
        if len(set(chosen)) < len(chosen):
            raise InputError(f"basis {n} repeats a good: {shown(chosen)}")
        masks[mask_of(chosen)] = None
    if not 0 < len(masks) <= most:
        raise InputError(f"a matroid must have from 1 to {most:,} bases, not {len(masks):,}")
    first, tested = next(iter(masks)), set()
    for one in masks:
        if one.bit_count() != first.bit_count():
            raise InputError(
                f"this is no matroid: the bases {bundle_text(first)} and {bundle_text(one)} differ in size"
            )
    for one in masks:
        for good in members(one):
            rest = one ^ 1 << (good - 1)
            replacing = sum(1 << n for n in range(goods) if not rest >> n & 1 and rest | 1 << n in masks)
            if replacing not in tested:
                tested.add(replacing)
                for other in (other for other in masks if not other & replacing):
                    raise InputError(
                        f"this is no matroid: in the basis {bundle_text(one)}, no good of the basis"
                        f" {bundle_text(other)} can replace good {good}"
                    )
    return list(masks)


def own(coordinates: Iterable[str], relations: object, symmetries: object) -> dict[str, Any]:
    """The description of a caller's own system."""
    names = list(coordinates) if isinstance(coordinates, str) else listed(coordinates, "the coordinates")
    whole_number(len(names), "the number of coordinates", 1, MOST_ELEMENTS)
    for n, name in enumerate(names):
        if not isinstance(name, str) or not name or name in names[:n]:
            raise InputError(f"coordinate {n + 1} needs a name of its own, as text, not {shown(name)}")

    def known(name: object, place: str) -> str:
        if not isinstance(name, str) or name not in names:
            raise InputError(f"{place} names {shown(name)}, which is not a coordinate")
        return name

    checked, seen = [], dict[Any, int]()
    given = listed(relations, "the relations")
    whole_number(len(given), "the number of relations", 0, MOST_OWN_RELATIONS)
    for n, relation in enumerate(given, 1):
        place = f"relation {n}"
        pairs = [_items(term, f"a term of {place}") for term in listed(relation, place)]
        if len(pairs) not in (2, 3) or any(len(pair) != 2 for pair in pairs):
            raise InputError(f"{place} must be two or three pairs of coordinates, not {shown(relation)}")
        checked.append([sorted(known(name, place) for name in pair) for pair in pairs])
        if (first := seen.setdefault(tuple(sorted(map(tuple, checked[-1]))), n)) != n:
            raise InputError(f"{place} repeats relation {first}")
    maps = []
    for n, symmetry in enumerate(listed(symmetries, "the symmetries"), 1):
        place = f"symmetry {n}"
        if not isinstance(symmetry, Mapping):
            raise InputError(
                f"{place} must be a dict from coordinates to their images, not {shown(symmetry)}"
            )
        maps.append({known(name, place): known(image, place) for name, image in symmetry.items()})
        if set(maps[-1].values()) != maps[-1].keys():
            raise InputError(
                f"{place} is no permutation: its keys and its values must be the same coordinates"
            )
    return {"goods": len(names), "coordinates": names, "relations": checked, "symmetries": maps}
