"""The files of polymake and shapiq, which state much of their layout."""

import re
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from polysub.errors import InputError, shown, whole_number
from polysub.formats.reading.containers.trees import Object, keys_of
from polysub.formats.reading.decision import explain, leave, note
from polysub.formats.reading.layouts.lists import REVLEX, bases_listing, list_listing, revlex_listing
from polysub.formats.reading.limits import MAX_VALUATIONS, refuse_many_cells
from polysub.formats.reading.listing import Entry, Listing
from polysub.formats.reading.numbers import Scaled, Values, read_values, scaled
from polysub.formats.reading.options import Hints
from polysub.valuations.exact import exact, number_text, ratio
from polysub.valuations.partial.orders import MAX_LEVEL_GOODS, mask_type
from polysub.valuations.table import Integers, integer_type, magnitude
from polysub.valuations.valuation import checked_names

_NUMBERS = r"(?:common::)?(?:Sparse)?(Matrix|Vector)<(?:TropicalNumber<(Min|Max)|Rational|Int|Float)"
_MATROID = r"(?:matroid::)?(?:Matroid$|ValuatedMatroid<(Min|Max))|(?:common::)?(Array<Set<Int)"


def entries(value: Object, hints: Hints) -> list[Entry] | None:
    """None for an object that is neither's."""
    keys = keys_of(value)
    if "values" in keys or not ({"data_type", "data"} <= keys or "_type" in keys):
        return None
    fields = value.fields()
    if "oscar" in keys_of(fields.get("_ns")):
        raise InputError("the file is Oscar's .mrdi: write the values as a JSON list, or save polymake's own")
    if "data_type" in keys:
        return [Entry(partial(_shapiq, fields, hints))]
    kind = str(fields["_type"])
    explain("key '_type'", f"polymake's {kind[:60]}", "the format")
    if match := re.match(_MATROID, kind):
        hints = hints.stating(convention=match[1] and match[1].lower())
        return [Entry(partial(_matroid, fields, hints, match[2]))]
    if not (match := re.match(_NUMBERS, kind)) or not isinstance(data := fields.get("data"), list | Object):
        raise InputError(f"of polymake's types, vectors, matrices and matroids are read, not {shown(kind)}")
    hints = hints.stating(convention=match[2] and match[2].lower())
    hints.refuse_for("holds polymake's vectors", *hints.OF_SETS)
    rows, length = [data] if match[1] == "Vector" else list(data), None
    if rows and keys_of(rows[-1]) == {"cols"}:
        length = rows.pop()[0][1]
    zero = {"Min": "inf", "Max": "-inf"}.get(match[2], 0)  # what a sparse vector leaves out

    def load(row: Any) -> Listing:
        if isinstance(row, Object):
            given = row.fields()
            count = whole_number(given.pop("_dim", length), "the length", 1, MAX_VALUATIONS)
            refuse_many_cells(count * len(rows))
            if row := [given.pop(str(n), zero) for n in range(count)]:
                for key in given:
                    raise InputError(f"key {shown(key)} is no place in a vector of length {count:,}")
        if not isinstance(row, list) or not row:
            raise InputError(f"{shown(row)} is not a vector")
        return list_listing(read_values(row, lambda n: f"values[{n}]"), hints)

    return [Entry(partial(load, row)) for row in rows]


def _masks(sets: Any, goods: int, what: str) -> Integers:
    """The bit masks of lists of goods that are counted from 0."""
    if not isinstance(sets, list) or not sets:
        raise InputError(f"expected a list with each {what}")
    for n, members in enumerate(sets, 1):
        fits = isinstance(members, list) and all(type(good) is int and 0 <= good < goods for good in members)
        if not fits or len(set(members)) < len(members):
            raise InputError(f"{what} {n}: {shown(members)} is not a set of numbers from 0 to {goods - 1}")
    explain("the elements", "goods, with element 0 as good 1", "the format counts from 0")
    return np.array([sum(1 << good for good in members) for members in sets], dtype=mask_type(goods))


def _matroid(fields: dict[str, Any], hints: Hints, bare: str | None) -> Listing:
    hints.refuse_for("holds a matroid", "--levels", "--bases", "--sparse", "--order")
    read = ("bases", "n_elements", "rank", "valuation_on_bases", "revlex_basis_encoding", "data")
    leave(*(f"key {shown(key.upper())}" for key in fields if key not in read and key[:1] != "_"))
    if bare and not hints.bases:
        raise InputError("the file holds polymake's sets: if they are the bases of a matroid, give --bases")
    if not bare:
        goods = whole_number(fields.get("n_elements"), "N_ELEMENTS", 1, MAX_LEVEL_GOODS)
        rank = (whole_number(fields["rank"], "RANK", 0, goods),) if "rank" in fields else None
        hints = hints.stating(goods=goods, levels=rank)
    valued = hints.convention and "valuated" in str(fields["_type"]).lower() and not hints.bases
    marks = str(fields.get("revlex_basis_encoding"))
    if "bases" not in fields and REVLEX.fullmatch(marks) and not valued:
        return revlex_listing(marks, "REVLEX_BASIS_ENCODING", hints)
    if not bare and not fields.keys() >= {"bases", *["valuation_on_bases"] * bool(valued)}:
        raise InputError(f"ask polymake for the {'VALUATION_ON_' * bool(valued)}BASES, and save it again")
    masks = _masks(fields.get("data" if bare else "bases"), hints.goods or MAX_LEVEL_GOODS, "basis")
    goods = hints.goods or max(int(masks.max()).bit_length(), 1)
    listing = bases_listing(goods, masks, lambda n: f"basis {n + 1}", hints)
    note("the file numbers its goods from 0, so its good 0 is good 1 here")
    if not valued:
        leave(*["key 'VALUATION_ON_BASES'"] * ("valuation_on_bases" in fields))
        return listing
    if not isinstance(values := fields["valuation_on_bases"], list) or len(values) != len(masks):
        raise InputError(f"VALUATION_ON_BASES needs a value for each of the {len(masks):,} BASES")
    return replace(listing, values=read_values(values, lambda n: f"VALUATION_ON_BASES[{n}]"))


def _shapiq(fields: dict[str, Any], hints: Hints) -> Listing:
    data, about = fields["data"], fields.get("metadata")
    if fields["data_type"] != "game" or not isinstance(data, Object) or not isinstance(about, Object):
        raise InputError(f"of shapiq's files, a game with metadata is read, not {shown(fields['data_type'])}")
    stated = about.fields()
    goods = whole_number(stated.get("n_players"), "n_players", 1, hints.most_goods)
    words = ([] if key == "Empty" else key.split(",") for key, _ in data)
    sets = [[int(word) if re.fullmatch(" *[0-9]{1,9}", word) else word for word in each] for each in words]
    values = read_values([value for _, value in data], lambda n: f"key {shown(data[n][0])}")
    hints = hints.stating(goods=goods, names=checked_names(stated.get("player_names"), goods))
    return game(goods, _masks(sets, goods, "coalition"), values, stated.get("normalization_value", 0), hints)


def game(goods: int, masks: Integers, values: Values, offset: object, hints: Hints) -> Listing:
    """shapiq stores raw values, and subtracts its ``normalization_value`` from each that it returns."""
    hints.refuse_for("holds shapiq's game", *hints.OF_SETS)
    explain("the coalitions", "the bundles", "the format is shapiq's")
    shift, numbers = scaled([offset], lambda n: "normalization_value"), values.numbers
    empty = [values.text(int(n)) for n in np.flatnonzero(masks == 0)[:1] if n not in values.marks]
    if (amount := ratio(int(shift.numerators[0]), shift.denominator)) and empty and exact(empty[0]) != amount:
        note(f"normalization_value is left aside, as the empty coalition is worth {empty[0]}")
    elif amount:
        note(f"the file's normalization_value, {number_text(amount)}, is subtracted from every value")
        numbers, taken = numbers.times(shift.denominator), int(shift.numerators[0]) * numbers.denominator
        wide = numbers.numerators.astype(integer_type(magnitude(numbers.numerators) + abs(taken)))
        numbers = Scaled(wide - taken, numbers.denominator * shift.denominator)
    elif not empty:
        note("the empty coalition is not listed, and is taken to be worth 0")
    return Listing(goods, hints.names, replace(values, numbers=numbers), masks, **hints.matroid)
