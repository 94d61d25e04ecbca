"""Reading ``polysub.compact/1``: a buyer with no table of values, as one JSON object."""

from collections.abc import Callable
from typing import Any

from polysub.errors import InputError, shown, whole_number
from polysub.formats.reading.options import Options
from polysub.valuations.assignments.matrices import Assignment
from polysub.valuations.compact.base import MAX_COMPACT_GOODS, Compact
from polysub.valuations.compact.bids import Bids
from polysub.valuations.compact.laminar import Laminar
from polysub.valuations.compact.speckled import Speckled
from polysub.valuations.exact import exact, listed
from polysub.valuations.valuation import count_and_names

FORMAT = "polysub.compact/1"

_Names = tuple[str, ...] | None
_SHARED = ("format", "kind", "goods", "names")


def from_document(document: dict[str, Any], options: Options) -> Compact:
    """The buyer in a JSON object whose decimals are text. A misspelt key is refused, not passed over."""
    kind = document.get("kind")
    if not isinstance(kind, str) or (kind := kind.strip().lower()) not in _KINDS:
        raise InputError(f'"kind" must be one of {", ".join(_KINDS)}, not {shown(kind)}')
    build, needed, optional = _KINDS[kind]
    fields = {key: value for key, value in document.items() if value is not None}
    for key in fields:
        if key not in (known := (*_SHARED, *needed, *optional)):
            raise InputError(
                f"a buyer of kind {kind} has no key {shown(key)}: its keys are {', '.join(known)}"
            )
    for key in needed:
        if key not in fields:
            raise InputError(f'a buyer of kind {kind} needs "{key}"')
    goods, names = _goods_and_names(fields, options)
    buyer = build(fields, goods or options.goods, names)
    if goods not in (None, buyer.goods):
        raise InputError(f"the file has {goods:,} goods, but weights for {buyer.goods:,}")
    return buyer


def _goods_and_names(fields: dict[str, Any], options: Options) -> tuple[int | None, _Names]:
    goods, names = fields.get("goods"), fields.get("names")
    if isinstance(goods, list) and names is None:
        goods, names = None, goods
    if goods is not None:
        goods = whole_number(_whole(goods), 'the number of "goods"', 1, MAX_COMPACT_GOODS)
    if names is not None:
        count, names = count_and_names(listed(names, '"names"'), MAX_COMPACT_GOODS)
        if goods not in (None, count):
            raise InputError(f"there are {goods} goods but {count} names")
        if options.names not in (None, names):
            raise InputError("the file names its goods, and --goods differs")
        goods = count
    return goods, names or options.names


def _whole(number: object) -> Any:
    """A number that a program wrote as 4.0 or "4", as an int. Anything else is left to be refused."""
    try:
        return exact(number)
    except InputError:
        return number


def _bundle(goods: object, what: str, names: _Names) -> list[Any]:
    """A list of goods. A bare number would be read as a bit mask, and a repeated good may mean two units."""
    found = [good if names and good in names else _whole(good) for good in listed(goods, what)]
    numbers = [names.index(good) + 1 if names and good in names else good for good in found]
    if len(set(map(repr, numbers))) < len(numbers):
        raise InputError(f"{what} holds a good twice")
    return numbers


def _assignment(fields: dict[str, Any], goods: int | None, names: _Names) -> Compact:
    return Assignment(fields["weights"], names=names)


def _laminar(fields: dict[str, Any], goods: int | None, names: _Names) -> Compact:
    groups = [
        _bundle(each, f"group {n}", names) for n, each in enumerate(listed(fields["groups"], "groups"), 1)
    ]
    weights = fields.get("weights", [0] * goods if goods else None)
    return Laminar(groups, fields["tables"], weights=weights, names=names)


def _speckled(fields: dict[str, Any], goods: int | None, names: _Names) -> Compact:
    given = {key: _whole(fields[key]) for key in ("seed", "unit", "grid", "residue") if key in fields}
    return Speckled(fields["weights"], **given, names=names)


def _xor(fields: dict[str, Any], goods: int | None, names: _Names) -> Compact:
    if not goods:
        raise InputError('a buyer of kind xor needs "goods"')
    bids = []
    for number, bid in enumerate(listed(fields["bids"], "bids"), 1):
        if not isinstance(bid, list) or len(bid) != 2:
            raise InputError(f"bid {number} must be a list of goods and a value, such as [[1, 2], 9]")
        bids.append((_bundle(bid[0], f"the bundle of bid {number}", names), bid[1]))
    return Bids(goods, bids, names)


# How to build each kind, the keys that it needs, and those that it may have.
_KINDS: dict[str, tuple[Callable[..., Compact], tuple[str, ...], tuple[str, ...]]] = {
    "assignment": (_assignment, ("weights",), ()),
    "laminar": (_laminar, ("groups", "tables"), ("weights",)),
    "speckled": (_speckled, ("weights", "seed"), ("unit", "grid", "residue")),
    "xor": (_xor, ("bids",), ()),
}
