"""The names of goods and bidders, and a caller's numbers that go by name: a dict, or a pandas Series."""

import sys
from collections.abc import Iterable, Mapping, Sequence
from numbers import Integral
from typing import Any

from polysub.errors import InputError, shown


def checked_names(names: object, count: int, noun: str = "good") -> tuple[str, ...] | None:
    """One distinct, non-empty name for each of so many goods, or None."""
    if names is None:
        return None
    if isinstance(names, str | Mapping) or not isinstance(names, Iterable):
        raise InputError(f"names must be a list with one name per {noun}, not {shown(names)}")
    listed = list(names)
    if len(listed) != count:
        raise InputError(f"there are {count} {noun}s but {len(listed)} names")
    seen = set()
    for number, name in enumerate(listed, 1):
        if not isinstance(name, str) or not name.strip():
            raise InputError(f"the name of {noun} {number} must be some text, not {shown(name)}")
        if any(c < " " or "\x7f" <= c <= "\x9f" or "\ud800" <= c <= "\udfff" for c in name):
            raise InputError(f"the name of {noun} {number}, {shown(name)}, holds a control character")
        if name in seen:
            raise InputError(f"two {noun}s are named {shown(name)}")
        seen.add(name)
    return tuple(map(str, listed))


def called(number: int, bidders: Sequence[str | None] | None, noun: str = "buyer") -> str:
    """A buyer, numbered from 1, as a message names it: ``buyer 2``, or ``buyer 2 ('south')``."""
    name = bidders[number - 1] if bidders else None
    return f"{noun} {number}" if name is None else f"{noun} {number} ({shown(name)})"


def common_names(
    buyers: Sequence[object],
    counts: Sequence[int],
    noun: str = "good",
    bidders: Sequence[str | None] | None = None,
) -> tuple[str, ...] | None:
    """The goods' names, if any buyer has them. Buyers of so many goods each are refused unless they agree."""
    if not buyers:
        raise InputError("at least one valuation is needed")
    for number, count in enumerate(counts, 1):
        if count != counts[0]:
            one, two = (called(n, bidders, "valuation") for n in (1, number))
            raise InputError(f"the {noun}s differ: {one} has {counts[0]} {noun}s and {two} has {count}")
    given = [getattr(buyer, "names", None) for buyer in buyers]
    first, names = next(((n, each) for n, each in enumerate(given, 1) if each is not None), (1, None))
    names = checked_names(names, counts[0], noun)
    for number, others in enumerate(given, 1):
        if others is not None and others != names:
            pairs = zip(names or (), checked_names(others, counts[0], noun) or (), strict=True)
            for good, (ours, theirs) in enumerate(pairs, 1):
                if ours != theirs:
                    one, two = (called(n, bidders, "valuation") for n in (first, number))
                    raise InputError(
                        f"the {noun}s differ: {noun} {good} is {shown(ours)} in {one}"
                        f" and {shown(theirs)} in {two}"
                    )
    return names


def is_pandas(thing: object, kind: str = "Series") -> bool:
    """Whether it is of that class of pandas, which is never imported here."""
    return isinstance(thing, getattr(sys.modules.get("pandas"), kind, ()))


def labelled(thing: Any, what: str) -> dict[Any, Any] | None:
    """A dict, or a Series as one, or None for anything else."""
    if not is_pandas(thing):
        return dict(thing) if isinstance(thing, Mapping) else None
    if thing.index.has_duplicates:
        raise InputError(f"{what}: the label {shown(thing.index[thing.index.duplicated()][0])} stands twice")
    return dict(zip(thing.index, thing.array, strict=True))


def names_in(thing: Any, names: Sequence[str] | None) -> Sequence[str] | None:
    """The names that a caller gave, or else the labels of a Series by good, if they are text."""
    if names is None and is_pandas(thing) and len(thing) and all(isinstance(x, str) for x in thing.index):
        return list(thing.index)
    return names


def by_label(thing: Any, what: str, names: Sequence[str] | None = None, noun: str = "good") -> Any:
    """The entries of a Series or dict in the order of the goods. Anything else is returned as it is.

    Labels are the goods' names, or their numbers counted from 0 or from 1. If the goods have no names, text
    labels cannot say which is which, and a Series keeps its order.
    """
    entries = labelled(thing, what)
    if entries is None:
        return thing
    if not (names := checked_names(names, len(names)) if names is not None else None) and not is_pandas(
        thing
    ):
        return thing
    texts = {str(label): entry for label, entry in entries.items()}
    from_0, from_1 = ([str(n + first) for n in range(len(entries))] for first in (0, 1))
    mixed = texts.keys() & set(names or ())  # goods called 2 and 3 must not be taken for the 2nd and 3rd
    for order in names or (), from_0 if is_pandas(thing) else (), () if mixed else from_1:
        if len(order) == len(entries) and set(order) == texts.keys():
            return [texts[label] for label in order]
    if names and (unknown := [label for label in entries if str(label) not in names]):
        raise InputError(f"{what}: no {noun} is named {shown(unknown[0])}")
    if names:
        raise InputError(f"{what}: there is nothing for {shown(min(set(names) - texts.keys()))}")
    if any(isinstance(label, Integral) for label in entries):
        raise InputError(
            f"{what}: a Series goes by its labels, and {shown(list(entries))} do not count from 0 or from 1;"
            " to take it in its order, pass series.tolist()"
        )
    return list(entries.values())


def by_bundle(thing: Any) -> dict[Any, Any] | None:
    """A Series whose labels are bundles, as a dict from tuples. None if they are numbers, or it is no Series.

    A label is a tuple or frozenset, or text such as "a+b" or "{1,2}". pandas pads short tuples with NaN.
    """
    if not is_pandas(thing) or thing.index.dtype.kind in "iu":
        return None
    labels = labelled(thing, "the values") or {}
    if {str(label) for label in labels} == set(map(str, range(len(labels)))):
        return None
    entries = dict(zip(map(_bundle_in, labels), labels.values(), strict=True))
    if len(entries) < len(labels):
        raise InputError("the values: two labels stand for the same bundle")
    return entries


def _bundle_in(label: Any) -> Any:
    if isinstance(label, str):
        words = filter(None, map(str.strip, label.strip("{}()[]∅ ").replace("+", ",").split(",")))
        return tuple(int(word) if word.isdecimal() and len(word) < 20 else word for word in words)
    if isinstance(label, tuple):
        return tuple(int(x) if isinstance(x, float) and x.is_integer() else x for x in label if x == x)
    return label
