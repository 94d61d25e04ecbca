"""``polysub.compact/1``: a buyer with no table of values, as one JSON object."""

from contextlib import suppress
from typing import Any

from polysub.errors import InputError, shown, whole_number
from polysub.formats.reading.decision import explain
from polysub.formats.reading.options import Hints
from polysub.valuations import Assignment, Bids, Laminar, Speckled
from polysub.valuations.compact.base import MAX_COMPACT_GOODS, Compact
from polysub.valuations.exact import exact, listed
from polysub.valuations.valuation import checked_names

FORMAT = "polysub.compact/1"

# The keys that each kind needs, and those that it may have.
_KINDS = {
    "assignment": (("weights",), ()),
    "laminar": (("groups", "tables"), ("weights",)),
    "speckled": (("weights", "seed"), ("unit", "grid", "residue")),
    "xor": (("bids",), ()),
}


def buyer(document: dict[str, Any], hints: Hints) -> Compact:
    """The buyer in a JSON object whose decimals are text. A misspelt key is refused, not passed over."""
    hints.refuse_for("holds a compact buyer", "--weights")
    if "kind" not in document and "assignment" in document:  # what the command of that name prints
        if not document["assignment"]:
            raise InputError("the file says that no weight matrix presents its valuation")
        document = {"kind": "assignment", "weights": document.get("weights"), "names": document.get("names")}
    if not isinstance(kind := document.get("kind"), str) or (kind := kind.strip().lower()) not in _KINDS:
        raise InputError(f'"kind" must be one of {", ".join(_KINDS)}, not {shown(kind)}')
    fields, (needed, optional) = {key: v for key, v in document.items() if v is not None}, _KINDS[kind]
    known = ("format", "kind", "goods", "names", *needed, *optional)
    for key in (key for key in fields if key not in known):
        raise InputError(f"a buyer of kind {kind} has no key {shown(key)}: its keys are {', '.join(known)}")
    for key in (key for key in needed if key not in fields):
        raise InputError(f'a buyer of kind {kind} needs "{key}"')
    explain("the object", f"a compact buyer of kind {kind}", "its keys")
    found = _built(kind, fields, (hints := with_goods(fields, hints)).goods, hints.names)
    if hints.goods not in (None, found.goods):
        raise InputError(f"there are {hints.goods:,} goods, but weights for {found.goods:,}")
    return found


def _built(kind: str, fields: dict[str, Any], goods: int | None, names: tuple[str, ...] | None) -> Compact:
    def bundle(given: object, what: str) -> list[Any]:
        """A bare number would be read as a bit mask, and a repeated good may mean two units."""
        found = [names.index(g) + 1 if names and g in names else whole(g) for g in listed(given, what)]
        if len(set(map(repr, found))) < len(found):
            raise InputError(f"{what} holds a good twice")
        return found

    if kind == "assignment":
        return Assignment(fields["weights"], names=names)
    if kind == "laminar":
        groups = [bundle(each, f"group {n}") for n, each in enumerate(listed(fields["groups"], "groups"), 1)]
        weights = fields.get("weights", goods and [0] * goods)
        return Laminar(groups, fields["tables"], weights=weights, names=names)
    if kind == "speckled":
        given = {key: whole(fields[key]) for key in ("seed", "unit", "grid", "residue") if key in fields}
        return Speckled(fields["weights"], **given, names=names)
    if not goods:
        raise InputError('a buyer of kind xor needs "goods"')
    for n, bid in enumerate(bids := listed(fields["bids"], "bids"), 1):
        if not isinstance(bid, list) or len(bid) != 2:
            raise InputError(f"bid {n} must be a list of goods and a value, such as [[1, 2], 9]")
    pairs = [(bundle(bid[0], f"the bundle of bid {n}"), bid[1]) for n, bid in enumerate(bids, 1)]
    return Bids(goods, pairs, names)


def with_goods(fields: dict[str, Any], hints: Hints, most: int = 0) -> Hints:
    """With the number of goods, and their names, where an object states them."""
    goods, names = fields.get("goods"), fields.get("names")
    if isinstance(goods, list) and names is None:
        goods, names = None, goods
    if goods is None and names is None:
        return hints
    count = len(listed(names, '"names"')) if goods is None else whole(goods)
    count = whole_number(count, 'the number of "goods"', 1, most or MAX_COMPACT_GOODS)
    return hints.stating(goods=count, names=checked_names(names, count))


def whole(number: object) -> Any:
    """A number that a program wrote as 4.0 or "4", as an int. Anything else is left to be refused."""
    with suppress(InputError):
        return exact(number)
    return number
