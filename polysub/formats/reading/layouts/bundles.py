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
from polysub.formats.reading.containers.text import BRACKETS, folded
from polysub.formats.reading.decision import Doubt, Way, doubt, explain, note
from polysub.formats.reading.layouts.lists import bases_listing, in_order
from polysub.formats.reading.layouts.spellings import NUMBER, SEPARATORS, Bundles, Column, Split, words_of
from polysub.formats.reading.limits import refuse_many_goods
from polysub.formats.reading.listing import Listing
from polysub.formats.reading.numbers import DATE, Place
from polysub.formats.reading.options import Hints
from polysub.valuations.partial.orders import sizes_of
from polysub.valuations.table import MAX_GOODS

# A style's name, and the reading in that style.
_Way: TypeAlias = tuple[str, Callable[[], Bundles]]

_EMPTY = {"-", "–", "—", "∅", "ø", "none", "empty", "empty set", "nothing", "set()", "frozenset()"}
_EMPTY |= {"int64[]", "int32[]", "int[]", "any[]"}  # Julia's
_LIKE_A_NUMBER = re.compile(r"-?\d+(?:\.0)?")  # a spreadsheet makes -1 of (1), and a data frame 1.0 of 1
SHEET_ERROR = re.compile(r"#(?:N/A|REF!|VALUE!|NAME\?|DIV/0!|NULL!|NUM!|SPILL!|CALC!)")


def read_bundles(cells: Sequence[str], place: Place, hints: Hints, numbered: bool = True) -> Bundles:
    """If ``numbered``, the cells may also be the numbers of a list's rows."""
    column = Column([_inside(cell) for cell in cells], place, hints)
    if not any(column.cells) and not hints.goods:
        raise InputError("no bundle holds any good")
    refuse_many_goods(hints.goods or 0, hints.most_goods)
    if hints.bundles == "counts":
        raise InputError("--bundles counts is for a sheet with a column of quantities for each type of good")
    if numbered and not hints.bundles and (hints.order or hints.levels) and (counted := _row_numbers(column)):
        return counted
    if hints.per_good and hints.bundles in (None, "names"):
        style, bundles = "single goods", _single_goods(column)
    elif hints.bundles == "names":
        style, bundles = _choose(column, _ways_with_names(column))
    else:
        style, bundles = (hints.bundles, column.read(hints.bundles)) if hints.bundles else _settle(column)
    explain("the bundles' spelling", style, "--bundles" if hints.bundles else "no other fits them all")
    if style == "mask":
        allowed = hints.per_good, "--levels", "--sparse", "--transpose"
        hints.refuse_for("states that its values go by bit mask", *allowed)
    elif hints.order:
        note("--order is not used, since the file names its bundles")
    if bundles.remark and not hints.bundles:
        note(bundles.remark)
    if hints.gaps == "fill" and not hints.bundles and not hints.names:
        _note_joined_names(bundles.names or ())
    return bundles


def read_bases(cells: Sequence[str], place: Place, hints: Hints, separated: bool = False) -> Listing:
    """If ``separated``, each cell was a list, so that 12 is one element."""
    if separated and not hints.bundles and all(re.fullmatch(r"[0-9]+|\{\}", cell) for cell in cells):
        cells = [f"{cell}+" for cell in cells]
    explain("each list or row", "a basis, worth 0", "--bases")
    bundles = read_bundles(cells, place, hints, numbered=False)
    hints = replace(hints, names=bundles.names or hints.names)
    return bases_listing(bundles.goods, bundles.masks, place, hints)


def _row_numbers(column: Column) -> Bundles | None:
    """Numbers that count up from 0 or from 1 are places in a list, whose order the options give."""
    hints = column.hints
    if not all(map(NUMBER.fullmatch, column.cells)) or any(re.match("0[0-9]", cell) for cell in column.cells):
        return None
    numbers = [int(cell.partition(".")[0]) for cell in column.cells]
    first, length = min(numbers), len(set(numbers))
    if first > 1 or max(numbers) != first + length - 1 or (hints.levels == (1,) and not hints.order):
        return None
    (goods, bundles), places = in_order(length, hints), np.array(numbers) - first
    return Bundles(places if bundles is None else bundles[places], goods)


def _single_goods(column: Column) -> Bundles:
    """A cell is one good, whatever marks its name holds."""
    if not column.hints.bundles:
        if _is_numeric(column):
            return _labelled(column) if _may_be_labels(column) else column.read("numbers")
        _refuse_strays(column)
    bundles = column.named(lambda cell: [cell])
    if not column.hints.bundles and not _plausible(column, "names", bundles):
        raise InputError(
            f"{column.hints.per_good} takes single goods, but some names here are made of others, as bundles"
            " are; if each is a good of its own, give --bundles names"
        )
    return bundles


def _is_numeric(column: Column) -> bool:
    return bool(re.fullmatch(r"[0-9\s+,;|&]*", "\n".join(column.cells).replace(".0", "")))


def _may_be_labels(column: Column) -> bool:
    """Whether numbers may be names, as those of lots 21, 22 and 23 are. Then there is no good 1."""
    if not (hints := column.hints).names and "1" in column.cells:
        return False
    labels = set(words_of(" ".join({*column.cells} - {"0"})))
    if hints.names or labels & {"0", "1", "1.0"} or any(label[0] == "0" for label in labels):
        names = set(hints.names or ())
        return bool(names) and labels <= names and not labels <= set(map(str, range(len(names) + 1)))
    return hints.goods in (None, len(labels)) and not (hints.per_good and "0" in column.cells)


def _labelled(column: Column) -> Bundles:
    remark = "" if column.hints.names else "the numbers are read as the goods' names"
    return replace(column.read("words"), remark=remark)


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


def _settle(column: Column) -> tuple[str, Bundles]:
    if _is_numeric(column):
        hints, styles = column.hints, _numeric_styles(column)
        if styles == ["mask"]:
            return "row numbers", replace(column.read("mask"), source="row numbers")
        ways: list[_Way] = [(style, partial(column.read, style)) for style in styles]
        separated = styles == ["numbers"] or hints.gaps == "fill" or hints.names
        if separated and "bits" not in styles and not (hints.levels or hints.bases or hints.gaps == "sparse"):
            ways += [("words", partial(_labelled, column))] * _may_be_labels(column)
        return _choose(column, ways)
    _refuse_strays(column)
    ways, sized = _ways_with_names(column), column.hints.levels or column.hints.bases
    if any(len(cell.split()) > 1 for cell in column.cells):
        ways.append(("words", partial(column.read, "words")))
    elif "".join(column.cells).isalpha() and (sized or 1 in map(len, column.cells)):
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
    if column.hints.levels or column.hints.bases:
        return ["numbers", "digits"]
    if MAX_GOODS < len(numbers) == max(numbers) and len(numbers).bit_count() == 1:
        raise InputError(f"the bundles 1 to {len(numbers):,} look like row numbers: give --order")
    if len(numbers) > 2 and len(numbers) == max(numbers) and not len(numbers) & (len(numbers) + 1):
        if len(numbers) > (column.hints.goods or MAX_GOODS):
            return ["mask"]
        if len(numbers) != column.hints.goods:
            raise Doubt(
                f"the bundles 1 to {len(numbers)} may be bit masks or single goods: say which with"
                " --bundles mask or --bundles numbers; for units give --bundles counts, for a list --order"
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
    if any(_LIKE_A_NUMBER.fullmatch(cell) and cell != "0" for cell in column.cells):
        n = next(n for n, cell in enumerate(column.cells) if not all(map(NUMBER.fullmatch, words_of(cell))))
        if len(column.cells[n]) < 40 and DATE.fullmatch(column.cells[n]):
            raise column.fault(n, "is a date, so a spreadsheet has changed the bundle: write it as {1,2}")
        raise column.fault(n, "is not made of goods' numbers, as others are; for names, give --bundles names")
    for n, cell in enumerate(column.cells):
        if "#" in cell and SHEET_ERROR.search(cell):
            raise column.fault(n, "is a spreadsheet's error, not a bundle")
        if "{" in cell or "}" in cell:
            raise column.fault(n, "has a stray brace; if that is part of a name, give --bundles names")


def _choose(column: Column, ways: Sequence[_Way]) -> tuple[str, Bundles]:
    readings: list[tuple[str, Bundles]] = []
    errors: list[InputError] = []
    for style, read in ways:
        try:
            bundles = read()
        except InputError as error:
            errors.append(error)
            continue
        # Where the numbers leave some goods out, only digits that also stand alone are a sure sign.
        if errors and isinstance(errors[0], Doubt) and (style != "digits" or 1 not in map(len, column.cells)):
            raise Doubt(
                str(errors[0]) + "; if each digit is a good, give --bundles digits" * (style == "digits")
            )
        if _fits(column, bundles):
            return style, bundles
        readings.append((style, bundles))
    if not readings:
        raise errors[0]
    (style, first), *others = [reading for reading in readings if _plausible(column, *reading)] or readings
    for other_style, other in others:
        for n in (n for n in range(len(column.cells)) if first.text(n) != other.text(n)):
            one, two = (f"--bundles {s}" if style != other_style else "--goods" for s in (style, other_style))
            both = [Way(_counted(first, n), one, None), Way(_counted(other, n), two, None)]
            raise doubt(f"{column.place(n)}: {shown(column.cells[n])}", both)
    return style, first


def _fits(column: Column, bundles: Bundles) -> bool:
    """Whether a reading gives every bundle, or under --levels gives bundles of just those sizes."""
    if levels := column.hints.levels:
        return set(np.unique(sizes_of(bundles.masks)).tolist()) - {0} == set(levels) - {0}
    return not column.hints.bases and bundles.complete


def _counted(bundles: Bundles, n: int) -> str:
    count = int(bundles.masks[n]).bit_count()
    return f"{count} good{'s' * (count != 1)} ({bundles.text(n)})"


def _plausible(column: Column, style: str, bundles: Bundles) -> bool:
    """Whether the rest of the column leaves this reading standing."""
    if style == "words" and bundles.remark:  # numbers as names, in a table that is not whole
        return column.hints.gaps == "fill"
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
