"""A column of numbers, read exactly and brought over one denominator."""

import math
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np

from polysub.errors import InputError, shown
from polysub.formats.reading.containers.grid import Typed
from polysub.formats.reading.decision import Doubt
from polysub.formats.reading.limits import refuse_many_bits
from polysub.valuations.exact import Exact, exact, number_text, ratio
from polysub.valuations.partial.valuation import infinite_under
from polysub.valuations.table import Integers, integer_type, magnitude, refuse_if_huge

# Where entry n stands in the file, such as "line 7". It is called only for a message.
Place: TypeAlias = Callable[[int], str]

BLANK = "the value is blank"
_UNKNOWN = {"", "?", "na", "n/a", "#n/a", "nan", "null", "none"}

_WHOLE = re.compile(r"(?:-?[0-9]{1,40}+(?: |$))++")
_SHORT = re.compile(r"(-?[0-9]{1,40})(?:\.([0-9]{1,40})|/([1-9][0-9]{0,40}))?")
_NUMERIC = re.compile(r"[+-]?[.,]?[0-9][0-9.,/ ]*(?:[eE][+-]?[0-9]+)?")
_PLAIN = re.compile(r"[-0-9./]*")
_LOOKALIKES = str.maketrans("０１２３４５６７８９．，／＋－−⁄\u00a0\u202f\u2009’", "0123456789.,/+--/   '")
_CURRENCY = re.compile(r"[$€£¥₹]")
_MIXED = re.compile(r"(-?)([0-9]{1,40}) +([0-9]{1,40}/[0-9]{1,40})")
_SPACED = re.compile(r"[+-]?[1-9][0-9]{0,2}(?:[ '][0-9]{3})+(?:[.,][0-9]*)?")
_MARKED = {
    mark: re.compile(
        rf"[+-]?(?:[1-9][0-9]{{0,2}}(?:[{group}][0-9]{{3}})+|[0-9]*)(?:[{point}][0-9]*)?(?:[eE][+-]?[0-9]+)?"
    )
    for mark, point, group in (("point", ".", ","), ("comma", ",", "."))
}
_TO_POINT = {"point": str.maketrans("", "", ","), "comma": str.maketrans(",", ".", ".")}
MONTH = r"(?:jan|feb|m[aä]r|apr|ma[iy]|jun|jul|aug|sep|o[ck]t|nov|de[cz])[a-z]*\.?"
DATE = re.compile(
    rf"\d{{1,4}}[-./ ]+{MONTH}.*|{MONTH}[-./ ]*\d{{1,4}}|\d{{1,4}}([-./])\d\d?\1\d{{1,4}}(?:[ T].*)?", re.I
)


@dataclass(frozen=True)
class Scaled:
    """Numbers as integers over a common denominator. Unlike a ``Table``, there may be any number of them."""

    numerators: Integers
    denominator: int = 1

    def times(self, factor: Exact) -> "Scaled":
        if factor == 1:
            return self
        bound = max(magnitude(self.numerators), 1) * factor.numerator
        refuse_many_bits(bound.bit_length() * len(self.numerators))
        widened = self.numerators.astype(integer_type(bound))
        return Scaled(widened * factor.numerator, self.denominator * factor.denominator)

    def rounded(self, places: int) -> "Scaled":
        """To ``places`` decimal places, with halves going to the even neighbour."""
        if 10**places % self.denominator == 0:
            return self
        shifted = self.times(10**places).numerators
        shifted = shifted.astype(integer_type(magnitude(shifted) + 2 * self.denominator))
        floor = shifted // self.denominator
        up = 2 * (shifted % self.denominator) + floor % 2 > self.denominator
        return Scaled(floor + up.astype(floor.dtype), 10**places)


@dataclass(frozen=True)
class Values:
    """A file's values. Those in ``marks`` are infinite or unknown, and stand as 0 in ``numbers``."""

    numbers: Scaled
    place: Place
    marks: dict[int, Any] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.numbers.numerators)

    def text(self, n: int) -> str:
        if n in self.marks:
            return "unknown" if is_unknown(self.marks[n]) else "infeasible"
        return number_text(ratio(int(self.numbers.numerators[n]), self.numbers.denominator))


def read_values(entries: Sequence[Any], place: Place, parse: Callable[[Any], Exact] = exact) -> Values:
    try:
        return Values(scaled(entries, place, parse), place)
    except InputError:
        marks = {n: entry for n, entry in enumerate(entries) if is_unknown(entry) or infinite_under(entry)}
        if not marks:
            raise
    finite = ["0" if n in marks else entry for n, entry in enumerate(entries)]
    return Values(scaled(finite, place, parse), place, marks)


def is_unknown(entry: object) -> bool:
    return entry is None or (isinstance(entry, str) and entry.strip().lower() in _UNKNOWN)


def integer_array(integers: Sequence[int]) -> Integers:
    return np.array(integers, dtype=integer_type(max(max(integers, default=0), -min(integers, default=0))))


def scaled(entries: Sequence[Any], place: Place, parse: Callable[[Any], Exact] = exact) -> Scaled:
    """The exact values of ints and strings. ``parse`` reads all but short decimals and fractions."""
    kinds = set(map(type, entries))
    if kinds <= {int} or (kinds == {str} and _WHOLE.fullmatch(" ".join(entries))):
        with suppress(ValueError):  # an entry has a space of its own
            return Scaled(integer_array(list(map(int, entries))))
    numerators: list[int] = []
    denominators: list[int] = []
    bits = 0
    for entry in entries:
        if isinstance(entry, str) and (match := _SHORT.fullmatch(entry)):  # a Fraction costs five times this
            whole, decimals, below = match.groups("")
            numerators.append(int(whole + decimals))
            denominators.append(int(below) if below else 10 ** len(decimals))
            continue
        try:
            number = parse(entry)
        except InputError as error:
            raise InputError(f"{place(len(numerators))}: {error}") from None
        numerators.append(number.numerator)
        denominators.append(number.denominator)
        bits += number.numerator.bit_length() + number.denominator.bit_length()
        refuse_many_bits(bits)
    common, distinct = 1, set(denominators)
    for denominator in distinct:
        common = math.lcm(common, denominator)
        refuse_if_huge(common, len(entries))
    if len(distinct) > 1:
        factors = {denominator: common // denominator for denominator in distinct}
        numerators = [n * factors[d] for n, d in zip(numerators, denominators, strict=True)]
    return Scaled(integer_array(numerators), common)


def plain_cells(
    cells: Sequence[str], place: Place, decimal: str | None, point_is_usual: bool
) -> Sequence[str]:
    """A spreadsheet's values as ``cell_value`` reads them. The decimal mark is settled by all of them.

    Where ``point_is_usual``, as in a comma-separated file, ``1.200`` needs no other cell to confirm it.
    """
    joined = "".join(cells)
    if len(symbols := sorted(set(_CURRENCY.findall(joined)))) > 1:
        raise InputError(f"the values are in several currencies: {' and '.join(symbols)}")
    plain = _PLAIN.fullmatch(joined)
    texts = cells if plain else [cell if type(cell) is Typed else _tidy(cell) for cell in cells]
    if decimal is None and not (plain and (point_is_usual or "." not in joined)):
        decimal = _decimal_mark(texts, place, point_is_usual)
    if decimal and not (plain and decimal == "point"):
        texts = [_with_point(text, decimal, place, n) for n, text in enumerate(texts)]
    return texts


def looks_numeric(cell: str) -> bool:
    """Whether a cell could be a number in some locale."""
    return not cell[:1].isalpha() and bool(_NUMERIC.fullmatch(cell) or _NUMERIC.fullmatch(_tidy(cell)))


def is_value(cell: str) -> bool:
    return looks_numeric(cell) or infinite_under(cell) is not None


def is_entry(cell: str) -> bool:
    """Whether a cell is a value, or stands for a missing one."""
    return is_value(cell) or cell == "-" or (is_unknown(cell) and cell != "")


def is_one_number(text: str) -> bool:
    """Whether the spaces and commas in a text could all be part of a single number."""
    whole = any(pattern.fullmatch(_tidy(text)) for pattern in (_MIXED, *_MARKED.values()))
    return whole or not re.search("[ ,]", _tidy(text))


def _tidy(cell: str) -> str:
    text = _CURRENCY.sub("", cell.translate(_LOOKALIKES), count=1) if _has_edge(cell) else cell
    text = text.translate(_LOOKALIKES).strip().strip("'")
    if text == "-" and _CURRENCY.search(cell):  # zero, in a spreadsheet's accounting format
        return "0"
    return re.sub("[ ']", "", text) if _SPACED.fullmatch(text) else text


def _has_edge(cell: str) -> bool:
    """Whether a currency sign stands at an end. Inside a number, as in 5€50, it is a decimal mark."""
    return bool(_CURRENCY.match(cell.lstrip("+-")) or _CURRENCY.match(cell[-1:]))


def _decimal_mark(texts: Sequence[str], place: Place, point_is_usual: bool) -> str:
    proofs: dict[str, int] = {}
    doubt = None
    for n, text in enumerate(texts):
        if type(text) is Typed or not ("," in text or "." in text):
            continue
        marks = [mark for mark, pattern in _MARKED.items() if pattern.fullmatch(text)]
        if len(marks) == 1:
            proofs.setdefault(marks[0], n)
        elif marks and doubt is None and ("," in text or not point_is_usual):
            doubt = n
    if len(proofs) > 1:
        point, comma = (f"{shown(texts[proofs[mark]])} ({place(proofs[mark])})" for mark in _MARKED)
        raise InputError(f"{point} needs a decimal point, but {comma} a decimal comma: use one mark")
    if not proofs and doubt is not None:
        raise Doubt(
            f"{place(doubt)}: the mark in {shown(texts[doubt])} may set off decimals or thousands, and no"
            " other value settles it: give the decimal mark with --decimal point or --decimal comma"
        )
    return next(iter(proofs), "point")


def _with_point(text: str, mark: str, place: Place, n: int) -> str:
    if type(text) is Typed:
        return text
    if _MARKED[mark].fullmatch(text):
        return text.translate(_TO_POINT[mark])
    if any(pattern.fullmatch(text) for pattern in _MARKED.values()):
        raise InputError(f"{place(n)}: {shown(text)} is not a number with a decimal {mark}")
    return text


def cell_value(text: str) -> Exact:
    if (mixed := _MIXED.fullmatch(text)) and (part := exact(mixed[3])) < 1:
        return (int(mixed[2]) + part) * (-1 if mixed[1] else 1)
    if len(text) < 40 and DATE.fullmatch(text):
        raise InputError(
            f"{shown(text)} is a date, so a spreadsheet has probably turned a fraction into a date: format"
            " the column as text and type the fraction again, or write it as a decimal"
        )
    return exact(text)
