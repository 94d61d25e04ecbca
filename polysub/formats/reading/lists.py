"""A list of values that does not name its bundles: in JSON, an array, or a sheet's row or column."""

from contextlib import suppress

from polysub.errors import InputError
from polysub.formats.reading.listing import Listing, Source, Values
from polysub.formats.reading.numbers import Place
from polysub.formats.reading.options import Options, note
from polysub.valuations.partial.orders import bundles_of_list
from polysub.valuations.table import MAX_GOODS, goods_for_length

WHAT_A_LIST_NEEDS = (
    "for a list of every bundle's value give --order, for one value per good --additive, and for bundles of"
    " some sizes only --levels"
)


def list_listing(
    values: Values,
    place: Place,
    options: Options,
    source: Source,
    goods: int | None = None,
    names: tuple[str, ...] | None = None,
) -> Listing:
    """The options say what the list holds. By default it is every bundle's value, by bit mask.

    ``goods`` and ``names`` are what the file itself states.
    """
    length = len(values)
    if options.additive and source != "masks":
        if goods not in (None, length):
            raise InputError(f"the file has {goods} goods but {length} values, and --additive takes one each")
        return Listing(length, names, values, place, None, "option")
    if source != "masks" and (options.levels or options.order not in (None, "mask")):
        count, bundles = bundles_of_list(
            length, options.order or "size", goods or options.goods, options.levels
        )
        if not options.levels and bundles[0] and values.text(0) == "0":
            note("the first 0 is read as good 1's value; if it is the empty bundle's, a value is missing")
        if options.levels and not options.order:
            note_order_of_levels(count, options.levels)
        return Listing(count, names, values, place, bundles, "option")
    try:
        count = goods_for_length(length)
        if goods not in (None, count):
            raise InputError(f"the file has {goods} goods but {length} values, not 2^{goods}")
    except InputError as error:
        raise InputError(f"{error}{'' if source == 'masks' else _advice(length)}") from None
    return Listing(
        count, names, values, place, None, "option" if options.order and source != "masks" else source
    )


def note_order_of_levels(goods: int, levels: tuple[int, ...]) -> None:
    if any(1 < level < goods - 1 for level in levels):  # elsewhere the orders agree
        note(
            "the list is read in lexicographic order within a size (12, 13, 14, 23, ...); if it runs 12, 13,"
            " 23, 14, ..., give --order size-colex"
        )


def _advice(length: int) -> str:
    if length > 1 << MAX_GOODS:
        return ""
    by_size = ""
    with suppress(InputError):
        goods_for_length(length + 1)
        by_size = (
            "if the list lacks the empty bundle and goes by bit mask (1, 2, 12, 3, ...), put a 0 in front; if"
            " it lacks it and goes by size (1, 2, 3, 12, ...), give --order size; "
        )
    return (
        f"; {by_size}if it has one value per good, give --additive; if it has the bundles of some sizes only,"
        " give --levels and --goods"
    )
