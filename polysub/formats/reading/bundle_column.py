"""A column of bundles, however they are spelt. The spelling is settled by the whole column, not by cell.

Each spelling that the cells allow is tried. One that lists every bundle is right; failing that, the
plausible ones must agree, or the reader asks for ``--bundles``.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import TypeAlias

import numpy as np

from polysub.errors import InputError, shown
from polysub.formats.reading.bundle_styles import NUMBER, SEPARATORS, Bundles, Column, Split, words_of
from polysub.formats.reading.limits import refuse_many_goods
from polysub.formats.reading.lists import note_order_of_levels
from polysub.formats.reading.numbers import DATE, Place
from polysub.formats.reading.options import Options, note
from polysub.formats.reading.text import folded
from polysub.valuations.partial.orders import bundles_of_list, sizes_of
from polysub.valuations.table import MAX_GOODS

# A style's name, and the reading in that style.
_Way: TypeAlias = tuple[str, Callable[[], Bundles]]

BRACKETS = {"{": "}", "[": "]", "(": ")"}
_EMPTY = {"-", "–", "—", "∅", "ø", "none", "empty", "empty set", "nothing", "set()", "frozenset()"}
_EMPTY |= {"int64[]", "int32[]", "int[]", "any[]"}  # Julia's
_LIKE_A_NUMBER = re.compile(r"-?\d+(?:\.0)?")  # a spreadsheet makes -1 of (1), and a data frame 1.0 of 1
SHEET_ERROR = re.compile(r"#(?:N/A|REF!|VALUE!|NAME\?|DIV/0!|NULL!|NUM!|SPILL!|CALC!)")
TOTALS = {"total", "totals", "grand total", "sum", "average", "mean"}


def read_bundles(cells: Sequence[str], place: Place, options: Options) -> Bundles:
    column = Column([_inside(cell) for cell in cells], place, options)
    if not any(column.cells) and not options.goods:
        raise InputError("no bundle holds any good")
    refuse_many_goods(options.goods or 0, options.most_goods)
    if options.bundles == "counts":
        raise InputError("--bundles counts is for a sheet with a column of quantities for each type of good")
    if not options.bundles and (options.order or options.levels) and (counted := _row_numbers(column)):
        return counted
    if options.additive and options.bundles in (None, "names"):
        bundles = _single_goods(column)
    elif options.bundles == "names":
        bundles = _choose(column, _ways_with_names(column))
    else:
        bundles = column.read(options.bundles) if options.bundles else _settle(column)
    if bundles.remark and not options.bundles:
        note(bundles.remark)
    if options.fill and not options.bundles and not options.names:
        _note_joined_names(bundles.names or ())
    return bundles


def _row_numbers(column: Column) -> Bundles | None:
    """Numbers that count up from 0 or from 1 are places in a list, whose order the options give."""
    options = column.options
    if not all(map(NUMBER.fullmatch, column.cells)) or any(re.match("0[0-9]", cell) for cell in column.cells):
        return None
    numbers = [int(cell.partition(".")[0]) for cell in column.cells]
    first, length = min(numbers), len(set(numbers))
    if first > 1 or max(numbers) != first + length - 1 or (options.levels == (1,) and not options.order):
        return None
    if options.order == "mask" and not options.levels and first == 1 and length % 2:
        first, length = 0, length + 1  # masks, without the empty bundle
    goods, bundles = bundles_of_list(length, options.order or "size", options.goods, options.levels)
    if options.levels and not options.order:
        note_order_of_levels(goods, options.levels)
    return Bundles(bundles[np.array(numbers) - first], goods, source="option")


def _single_goods(column: Column) -> Bundles:
    """Under --additive a cell is one good, whatever marks its name holds."""
    if not column.options.bundles:
        if _is_numeric(column):
            return column.read("numbers")
        _refuse_strays(column)
    bundles = column.named(lambda cell: [cell])
    if not column.options.bundles and not _plausible(column, "names", bundles):
        raise InputError(
            "--additive takes single goods, but some names here are made of others, as bundles are; if each"
            " is a good of its own, give --bundles names"
        )
    return bundles


def _is_numeric(column: Column) -> bool:
    return bool(re.fullmatch(r"[0-9\s+,;|&]*", "\n".join(column.cells).replace(".0", "")))


def _note_joined_names(names: Sequence[str]) -> None:
    """Goods joined by an unknown mark make a further good, and filling hides the gaps that would show it."""
    known = set(map(folded, names))
    for name in names:
        parts = [part.strip() for part in re.split(r"[^\w ]|_", folded(name))]
        if len(parts) > 1 and set(parts) <= known:
            note(f"{shown(name)} is read as one good; if it is a bundle, join its goods with +")


def _inside(cell: str) -> str:
    text = cell.strip()
    if text.startswith(("frozenset(", "set(")) and text.endswith(")"):
        text = text[text.index("(") + 1 : -1]
    if text and BRACKETS.get(text[0]) == text[-1] and text.count(text[0]) == 1:
        text = text[1:-1].strip()
    return "" if len(text) < 12 and text.lower() in _EMPTY else text


def _settle(column: Column) -> Bundles:
    if _is_numeric(column):
        bundles = _choose(column, [(style, partial(column.read, style)) for style in _numeric_styles(column)])
        return replace(bundles, source="row numbers") if bundles.source == "masks" else bundles
    _refuse_strays(column)
    ways = _ways_with_names(column)
    if any(len(cell.split()) > 1 for cell in column.cells):
        ways.append(("words", partial(column.read, "words")))
    elif (column.options.levels or 1 in map(len, column.cells)) and all(
        c.isalpha() for c in column.cells if c
    ):
        ways.append(("letters", partial(column.read, "letters")))
    return _choose(column, ways)


def _numeric_styles(column: Column) -> list[str]:
    cells = [cell for cell in column.cells if cell]
    if not all(NUMBER.fullmatch(cell) for cell in cells):  # some cell separates its goods
        vectors = len(cells) > 1 and all(set(words_of(cell)) <= {"0", "1"} for cell in cells)
        return ["bits" if vectors and len({len(words_of(cell)) for cell in cells}) == 1 else "numbers"]
    if all(not cell.strip("01") for cell in cells) and max(map(len, cells), default=0) > 1:
        return ["bits"] if len(set(map(len, cells))) == 1 else ["bits", "numbers"]
    numbers = {int(cell.partition(".")[0]) for cell in cells} - {0}
    if column.options.levels:
        return ["numbers", "digits"]
    if MAX_GOODS < len(numbers) == max(numbers) and len(numbers).bit_count() == 1:
        raise InputError(f"the bundles 1 to {len(numbers):,} look like row numbers: give --order")
    if len(numbers) > 2 and len(numbers) == max(numbers) and not len(numbers) & (len(numbers) + 1):
        if len(numbers) > (column.options.goods or MAX_GOODS):
            return ["mask"]
        if len(numbers) != column.options.goods:
            raise InputError(
                f"the bundles 1 to {len(numbers)} may be bit masks or single goods: say which with"
                " --bundles mask or --bundles numbers; if they only number the rows of a list, give --order"
            )
    return ["numbers", "digits"]


def _ways_with_names(column: Column) -> list[_Way]:
    return [("names", partial(column.named, split)) for split in _separators(column)]


def _separators(column: Column) -> Iterator[Split]:
    """Each separator alone, since the others may be part of a name, and then all of them."""
    joined = "".join(column.cells)
    present = [mark for mark in SEPARATORS if mark in joined]
    if len(present) > 1:
        yield from (partial(str.split, sep=mark) for mark in present)
    yield re.compile(f"[{SEPARATORS}]").split


def _refuse_strays(column: Column) -> None:
    """Refuse cells that would otherwise pass for the names of further goods."""
    last = len(column.cells) - 1
    word = folded(column.cells[last]).rstrip(":")
    if word in TOTALS and not any(word in cell.casefold() for cell in column.cells[:last]):
        raise column.fault(last, "looks like a row of totals, not a bundle: delete the row")
    if any(_LIKE_A_NUMBER.fullmatch(cell) and cell != "0" for cell in column.cells):
        n = next(n for n, cell in enumerate(column.cells) if not all(map(NUMBER.fullmatch, words_of(cell))))
        if len(column.cells[n]) < 40 and DATE.fullmatch(column.cells[n]):
            raise column.fault(n, "is a date, so a spreadsheet has changed the bundle: write it as {1,2}")
        raise column.fault(
            n, "is not made of goods' numbers, as other bundles are; for names, give --bundles names"
        )
    for n, cell in enumerate(column.cells):
        if "#" in cell and SHEET_ERROR.search(cell):
            raise column.fault(n, "is a spreadsheet's error, not a bundle")
        if "{" in cell or "}" in cell:
            raise column.fault(n, "has a stray brace; if that is part of a name, give --bundles names")


def _choose(column: Column, ways: Sequence[_Way]) -> Bundles:
    readings: list[tuple[str, Bundles]] = []
    errors = []
    for style, read in ways:
        try:
            bundles = read()
        except InputError as error:
            errors.append(error)
            continue
        if _fits(column, bundles):
            return bundles
        readings.append((style, bundles))
    if not readings:
        raise errors[0]
    (style, first), *others = [reading for reading in readings if _plausible(column, *reading)] or readings
    for other_style, other in others:
        for n in range(len(column.cells)):
            if first.text(n) != other.text(n):
                cure = f"say which with --bundles {style} or --bundles {other_style}"
                raise column.fault(
                    n,
                    f"may be {_counted(first, n)} or {_counted(other, n)} and bundles are"
                    f" missing either way: {cure if style != other_style else 'list them with --goods'}",
                )
    return first


def _fits(column: Column, bundles: Bundles) -> bool:
    """Whether a reading gives every bundle, or under --levels gives bundles of just those sizes."""
    if levels := column.options.levels:
        return set(np.unique(sizes_of(bundles.masks)).tolist()) - {0} == set(levels) - {0}
    return bundles.complete


def _counted(bundles: Bundles, n: int) -> str:
    count = int(bundles.masks[n]).bit_count()
    return f"{count} good{'s' * (count != 1)}, {bundles.text(n)},"


def _plausible(column: Column, style: str, bundles: Bundles) -> bool:
    """Whether the rest of the column leaves this reading standing."""
    if style == "words":  # beside a proper separator, a space is part of a name
        return not any(mark in cell for cell in column.cells for mark in SEPARATORS) or _compound(column)
    if style == "names" and bundles.names:  # a name that is made of other names is a bundle
        names = set(map(folded, bundles.names))
        parts = [words_of(name) if len(words_of(name)) > 1 else list(name) for name in names]
        return not any(len(part) > 1 and set(part) <= names for part in parts)
    return True


def _compound(column: Column) -> bool:
    alone = {folded(cell) for cell in column.cells}
    return all(folded(word) in alone for cell in column.cells for word in words_of(cell))
