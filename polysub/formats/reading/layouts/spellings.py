"""Reading a column of bundles in one given style: numbers, names, bit strings or masks."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from polysub.errors import InputError, shown
from polysub.formats.reading.containers.text import folded
from polysub.formats.reading.decision import Doubt
from polysub.formats.reading.listing import Listing, Source
from polysub.formats.reading.numbers import Place, Values
from polysub.formats.reading.options import Hints
from polysub.valuations.bundles import bundle_text
from polysub.valuations.partial.orders import mask_type
from polysub.valuations.table import Integers

Split: TypeAlias = Callable[[str], Sequence[str]]

SEPARATORS = "+,;|&"
_TO_SPACES = str.maketrans(SEPARATORS, " " * len(SEPARATORS))
NUMBER = re.compile(r"([0-9]{1,30})(?:\.0+)?")  # a data frame with a blank cell writes 1 as 1.0
FROM_ZERO = "the file numbers its goods from 0, so its good 0 is good 1 here"
_FIRST_BIT = "the first bit is read as good 1; if it is the last, give --bundles binary"


@dataclass(frozen=True)
class Bundles:
    """The bit mask of each cell."""

    masks: Integers
    goods: int
    names: tuple[str, ...] | None = None
    remark: str = ""  # a convention that the reading rests on
    source: Source = "stated"

    @property
    def complete(self) -> bool:
        size = 1 << self.goods
        return len(self.masks) >= size - 1 and bool(np.bincount(self.masks, minlength=size)[1:].all())

    def text(self, n: int) -> str:
        return bundle_text(int(self.masks[n]), self.names)

    def listing(self, values: Values, hints: Hints, own: Integers | slice = slice(None)) -> Listing:
        """The listing of one bidder, who has these values for the cells ``own``."""
        names, masks = self.names or hints.names, self.masks[own]
        return Listing(self.goods, names, values, masks, self.source, **hints.matroid)


def words_of(cell: str) -> list[str]:
    return cell.translate(_TO_SPACES).split()


def _digits_of(cell: str) -> str:
    return "".join(words_of(cell)).removesuffix(".0")


def _unquoted(word: str) -> str:
    return unicodedata.normalize("NFC", " ".join(word.strip().strip("'\"").split()))


class _Bits(dict[str, int]):
    """A bit for each word. Words with the same key are spellings of one good, and share it."""

    def __init__(self, key: Callable[[str], str], most: int) -> None:
        self.key, self.most = key, most
        self.goods: dict[str, int] = {}

    def __missing__(self, word: str) -> int:
        key = self.key(word)
        bit = self[word] = self.goods.setdefault(key, 1 << len(self.goods)) if key else 0
        if len(self.goods) > self.most + 1:  # one more, for a "0" that stands for the empty bundle
            raise InputError(f"there are more goods than the limit of {self.most}")
        return bit


@dataclass(frozen=True)
class Column:
    """The cells, without their brackets."""

    cells: list[str]
    place: Place
    hints: Hints

    def read(self, style: str) -> Bundles:
        """Any style but "names", which ``named`` reads once its separator is known."""
        if style in ("numbers", "digits"):
            return self._numbered(words_of if style == "numbers" else _digits_of)
        if style in ("bits", "binary"):
            return self._bit_strings(first_is_lowest=style == "bits")
        if style == "mask":
            return self._masks()
        return self.named(words_of if style == "words" else lambda cell: "".join(words_of(cell)))

    def fault(self, n: int, problem: str) -> InputError:
        return InputError(f"{self.place(n)}: {shown(self.cells[n])} {problem}")

    def _gather(self, split: Split, key: Callable[[str], str]) -> tuple[Integers, _Bits]:
        """Masks over the goods in order of appearance."""
        bits, masks = _Bits(key, self.hints.most_goods), []
        for n, cell in enumerate(self.cells):
            try:
                found = list(map(bits.__getitem__, split(cell)))
            except InputError as error:
                raise InputError(f"{self.place(n)}: {error}") from None
            masks.append(mask := sum(found))
            if mask.bit_count() != len(found) - found.count(0):
                raise self.fault(n, "holds a good twice")
        return np.array(masks, dtype=mask_type(len(bits.goods))), bits

    def _numbered(self, split: Split) -> Bundles:
        masks, bits = self._gather(split, _good_number)
        zero = bits.goods.get("0", 0)
        # A 0 that only stands alone is the empty bundle. Beside another good, it is the first good.
        # So it is in a file of single goods.
        singles = self.hints.per_good or self.hints.bases or (self.hints.levels or (0,))[0] == 1
        shift = int(bool(zero and singles) or bool(((masks & zero > 0) & (masks != zero)).any()))
        numbers = {bit: int(key) + shift for key, bit in bits.goods.items() if int(key) + shift}
        largest = max(numbers.values(), default=1)
        goods = self.hints.goods or largest
        if largest > (most := min(goods, self.hints.most_goods)):
            n = int(np.argmax(masks & max(numbers, key=numbers.__getitem__)))
            raise self.fault(n, f"holds good {largest}, but there are at most {most} goods")
        if self.hints.gaps == "fill" and not self.hints.goods and len(numbers) < largest:
            unused = min({*range(1, largest + 1)} - {*numbers.values()})
            raise Doubt(
                f"good {largest} is in a bundle, but good {unused} is in none: if the numbers name"
                f" {len(numbers)} goods, give --bundles words, and if there are {largest}, --goods {largest}"
            )
        return Bundles(_renumbered(masks, numbers, goods), goods, None, FROM_ZERO * shift)

    def named(self, split: Split) -> Bundles:
        masks, bits = self._gather(split, self._name_key)
        spellings: dict[int, list[str]] = {bit: [] for bit in bits.goods.values()}
        for word, bit in bits.items():
            spellings.get(bit, []).append(_unquoted(word))
        # Both the spelling and the order are chosen so that the order of the rows cannot matter.
        found = {bit: max(words) for bit, words in spellings.items()}
        names = self.hints.names or tuple(sorted(found.values(), key=natural_order))
        if len(names) > (most := self.hints.most_goods) or not names:
            raise InputError(f"the bundles name {len(names)} goods, and there must be 1 to {most}")
        order = {self._name_key(name): number for number, name in enumerate(names, 1)}
        for key, bit in bits.goods.items():
            if key not in order:
                raise self.fault(int(np.argmax(masks & bit)), "holds a good that is not among the names")
        numbers = {bit: order[key] for key, bit in bits.goods.items()}
        return Bundles(_renumbered(masks, numbers, len(names)), len(names), names)

    def _name_key(self, word: str) -> str:
        name, given = _unquoted(word), self.hints.names or ()
        if name == "0" and name not in given:
            return ""
        return name if len(set(map(folded, given))) < len(given) else folded(name)

    def _bit_strings(self, first_is_lowest: bool) -> Bundles:
        strings = [cell if cell.isdigit() else "".join(words_of(cell)) for cell in self.cells]
        goods = self.hints.goods or max(1, *map(len, strings))
        most = min(goods, self.hints.most_goods)
        for n, string in enumerate(strings):
            if string.strip("01") or len(string) > most:
                raise self.fault(n, f"is not a string of at most {most} bits")
        step = -1 if first_is_lowest else 1
        # A spreadsheet drops leading zeros.
        masks = np.array([int(string.zfill(goods)[::step], 2) for string in strings], dtype=mask_type(goods))
        return Bundles(masks, goods, None, _FIRST_BIT)

    def _masks(self) -> Bundles:
        limit, masks = 1 << (self.hints.goods or self.hints.most_goods), []
        for n, cell in enumerate(self.cells):
            if not (match := NUMBER.fullmatch(cell or "0")) or int(match[1]) >= limit:
                raise self.fault(n, f"is not a bit mask from 0 to {limit - 1:,}")
            masks.append(int(match[1]))
        goods = self.hints.goods or max(*masks, 1).bit_length()
        return Bundles(np.array(masks, dtype=mask_type(goods)), goods)


def _good_number(word: str) -> str:
    if not (match := NUMBER.fullmatch(word)):
        raise InputError(f"{shown(word)} is not a good's number")
    return str(int(match[1]))


def natural_order(name: str) -> tuple[str, str]:
    """Alphabetical, with "lot 2" before "lot 10"."""
    return re.sub("[0-9]+", lambda digits: digits[0].zfill(20), folded(name)), name


def _renumbered(masks: Integers, numbers: dict[int, int], goods: int) -> Integers:
    result, rest = np.zeros(len(masks), dtype=mask_type(goods)), masks
    while rest.dtype == object and rest.any():  # big integers, of which each has few of many goods
        lowest = rest & -rest
        result |= np.array([1 << numbers[bit] - 1 if bit in numbers else 0 for bit in lowest], result.dtype)
        rest = rest ^ lowest
    for bit, number in numbers.items() if rest.dtype != object else ():
        result |= (masks & bit > 0).astype(result.dtype) << (number - 1)
    return result
