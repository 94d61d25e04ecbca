"""A column of bundles, however they are spelt. The spelling is settled by the whole column, not by cell.

Each spelling that the cells allow is tried. One that lists every bundle is right; failing that, the
plausible ones must agree, or the reader asks for ``--bundles``.
"""

import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TypeAlias

import numpy as np

from polysub.errors import InputError, shown
from polysub.formats.numbers import DATE, Place
from polysub.formats.options import Options, note
from polysub.valuations.bundles import bundle_text
from polysub.valuations.table import MAX_GOODS, Integers

_Split: TypeAlias = Callable[[str], Sequence[str]]

_BRACKETS = {"{": "}", "[": "]", "(": ")"}
_EMPTY = {"-", "–", "—", "∅", "ø", "none", "empty", "empty set", "nothing", "set()", "frozenset()"}
_SEPARATORS = "+,;|&"
_TO_SPACES = str.maketrans(_SEPARATORS, " " * len(_SEPARATORS))
_NUMBER = re.compile(r"([0-9]{1,30})(?:\.0+)?")  # a data frame with a blank cell writes 1 as 1.0
_TOTALS = {"total", "totals", "grand total", "sum", "average", "mean"}


@dataclass(frozen=True)
class Bundles:
    """The bit mask of each cell."""

    masks: Integers
    goods: int
    names: tuple[str, ...] | None = None
    remark: str = ""  # a convention that the reading rests on

    @property
    def complete(self) -> bool:
        size = 1 << self.goods
        return len(self.masks) >= size - 1 and bool(np.bincount(self.masks, minlength=size)[1:].all())

    def text(self, n: int) -> str:
        return bundle_text(int(self.masks[n]), self.names)


def folded(text: str) -> str:
    """Text without the differences that a person does not see or mean: case, spacing, composed accents."""
    return " ".join(unicodedata.normalize("NFC", text).casefold().split())


def read_bundles(cells: Sequence[str], place: Place, options: Options) -> Bundles:
    column = _Column([_inside(cell) for cell in cells], place, options)
    if not any(column.cells) and not options.goods:
        raise InputError("no bundle holds any good")
    bundles = column.read(options.bundles) if options.bundles else column.settle()
    if bundles.remark and not options.bundles:
        note(bundles.remark)
    return bundles


def _inside(cell: str) -> str:
    text = cell.strip()
    if text.startswith(("frozenset(", "set(")) and text.endswith(")"):
        text = text[text.index("(") + 1 : -1]
    if text and _BRACKETS.get(text[0]) == text[-1] and text.count(text[0]) == 1:
        text = text[1:-1].strip()
    return "" if len(text) < 12 and text.lower() in _EMPTY else text


def _words(cell: str) -> list[str]:
    return cell.translate(_TO_SPACES).split()


def _unquoted(word: str) -> str:
    return unicodedata.normalize("NFC", " ".join(word.strip().strip("'\"").split()))


class _Bits(dict[str, int]):
    """A bit for each word. Words with the same key are spellings of one good, and share it."""

    def __init__(self, key: Callable[[str], str]) -> None:
        self.key = key
        self.goods: dict[str, int] = {}

    def __missing__(self, word: str) -> int:
        key = self.key(word)
        bit = self[word] = self.goods.setdefault(key, 1 << len(self.goods)) if key else 0
        if len(self.goods) > MAX_GOODS + 1:  # one more, for a "0" that stands for the empty bundle
            raise InputError(f"there are more goods than the limit of {MAX_GOODS}")
        return bit


@dataclass(frozen=True)
class _Column:
    cells: list[str]
    place: Place
    options: Options

    def read(self, style: str) -> Bundles:
        if style in ("numbers", "digits"):
            return self._numbered(_words if style == "numbers" else lambda cell: "".join(_words(cell)))
        if style in ("bits", "binary"):
            return self._bit_strings(first_is_lowest=style == "bits")
        if style == "mask":
            return self._masks()
        if style == "names":
            return self._choose([("names", partial(self._named, split)) for split in self._separators()])
        return self._named(_words if style == "words" else lambda cell: "".join(_words(cell)))

    def settle(self) -> Bundles:
        joined = "\n".join(self.cells)
        if re.fullmatch(r"[0-9\s+,;|&]*", joined.replace(".0", "")):
            return self._choose([(style, partial(self.read, style)) for style in self._numeric_styles()])
        self._refuse_strays()
        ways = [("names", partial(self._named, split)) for split in self._separators()]
        if " " in joined:
            ways.append(("words", partial(self.read, "words")))
        elif any(len(cell) == 1 for cell in self.cells) and all(c.isalpha() for c in self.cells if c):
            ways.append(("letters", partial(self.read, "letters")))
        return self._choose(ways)

    def _numeric_styles(self) -> list[str]:
        cells = [cell for cell in self.cells if cell]
        if not all(_NUMBER.fullmatch(cell) for cell in cells):  # some cell separates its goods
            vectors = len(cells) > 1 and all(set(_words(cell)) <= {"0", "1"} for cell in cells)
            return ["bits" if vectors and len({len(_words(cell)) for cell in cells}) == 1 else "numbers"]
        if all(not cell.strip("01") for cell in cells) and max(map(len, cells), default=0) > 1:
            return ["bits"] if len(set(map(len, cells))) == 1 else ["bits", "numbers"]
        numbers = {int(cell.partition(".")[0]) for cell in cells} - {0}
        if len(numbers) > 2 and len(numbers) == max(numbers) and not len(numbers) & (len(numbers) + 1):
            if len(numbers) > MAX_GOODS:
                return ["mask"]
            raise InputError(
                f"the bundles 1 to {len(numbers)} may be bit masks or single goods: say which with"
                " --bundles mask or --bundles numbers"
            )
        return ["numbers", "digits"]

    def _separators(self) -> Iterator[_Split]:
        """Each separator alone, since the others may be part of a name, and then all of them."""
        joined = "".join(self.cells)
        present = [mark for mark in _SEPARATORS if mark in joined]
        if len(present) > 1:
            yield from (partial(str.split, sep=mark) for mark in present)
        yield re.compile(f"[{_SEPARATORS}]").split

    def _refuse_strays(self) -> None:
        """Refuse cells that would otherwise pass for the names of further goods."""
        last = len(self.cells) - 1
        word = folded(self.cells[last]).rstrip(":")
        if word in _TOTALS and not any(word in cell.casefold() for cell in self.cells[:last]):
            raise self._fault(last, "looks like a row of totals, not a bundle: delete the row")
        if any(cell.isdigit() and cell != "0" for cell in self.cells):
            n = next(n for n, cell in enumerate(self.cells) if not all(map(_NUMBER.fullmatch, _words(cell))))
            if len(self.cells[n]) < 40 and DATE.fullmatch(self.cells[n]):
                raise self._fault(n, "is a date, so a spreadsheet has changed the bundle: write it as {1,2}")
            raise self._fault(
                n, "is not made of goods' numbers, as other bundles are; for names, give --bundles names"
            )

    def _choose(self, ways: Sequence[tuple[str, Callable[[], Bundles]]]) -> Bundles:
        readings: list[tuple[str, Bundles]] = []
        errors = []
        for style, read in ways:
            try:
                bundles = read()
            except InputError as error:
                errors.append(error)
                continue
            if bundles.complete:
                return bundles
            readings.append((style, bundles))
        if not readings:
            raise errors[0]
        (style, first), *others = [reading for reading in readings if self._plausible(*reading)] or readings
        for other_style, other in others:
            for n in range(len(self.cells)):
                if first.text(n) != other.text(n):
                    cure = f"say which with --bundles {style} or --bundles {other_style}"
                    raise self._fault(
                        n,
                        f"may be {self._counted(first, n)} or {self._counted(other, n)} and bundles are"
                        f" missing either way: {cure if style != other_style else 'list them with --goods'}",
                    )
        return first

    @staticmethod
    def _counted(bundles: Bundles, n: int) -> str:
        count = int(bundles.masks[n]).bit_count()
        return f"{count} good{'s' * (count != 1)}, {bundles.text(n)},"

    def _plausible(self, style: str, bundles: Bundles) -> bool:
        """Whether the rest of the column leaves this reading standing."""
        if style == "words":  # beside a proper separator, a space is part of a name
            return not any(mark in cell for cell in self.cells for mark in _SEPARATORS) or self._compound()
        if style == "names" and bundles.names:  # a name that is made of other names is a bundle
            names = set(map(folded, bundles.names))
            parts = [_words(name) if len(_words(name)) > 1 else list(name) for name in names]
            return not any(len(part) > 1 and set(part) <= names for part in parts)
        return True

    def _compound(self) -> bool:
        alone = {folded(cell) for cell in self.cells}
        return all(folded(word) in alone for cell in self.cells for word in _words(cell))

    def _fault(self, n: int, problem: str) -> InputError:
        return InputError(f"{self.place(n)}: {shown(self.cells[n])} {problem}")

    def _gather(self, split: _Split, key: Callable[[str], str]) -> tuple[Integers, _Bits]:
        """Masks over the goods in order of appearance."""
        bits, masks = _Bits(key), []
        for n, cell in enumerate(self.cells):
            try:
                found = list(map(bits.__getitem__, split(cell)))
            except InputError as error:
                raise InputError(f"{self.place(n)}: {error}") from None
            masks.append(mask := sum(found))
            if mask.bit_count() != len(found) - found.count(0):
                raise self._fault(n, "holds a good twice")
        return np.array(masks, dtype=np.int64), bits

    def _numbered(self, split: _Split) -> Bundles:
        masks, bits = self._gather(split, _good_number)
        zero = bits.goods.get("0", 0)
        # A 0 that only stands alone is the empty bundle. Beside another good, it is the first good.
        shift = int(bool(((masks & zero > 0) & (masks != zero)).any()))
        numbers = {bit: int(key) + shift for key, bit in bits.goods.items() if int(key) + shift}
        largest = max(numbers.values(), default=1)
        goods = self.options.goods or largest
        if largest > min(goods, MAX_GOODS):
            n = int(np.argmax(masks & max(numbers, key=numbers.__getitem__)))
            raise self._fault(n, f"holds good {largest}, but there are at most {min(goods, MAX_GOODS)} goods")
        if self.options.fill and not self.options.goods and len(numbers) < largest:
            unused = min({*range(1, largest + 1)} - {*numbers.values()})
            raise InputError(
                f"good {largest} is in a bundle, but good {unused}"
                f" is in none: if there are {largest} goods, give --goods {largest}"
            )
        remark = "the file numbers its goods from 0, so its good 0 is good 1 here" * shift
        return Bundles(_renumbered(masks, numbers), goods, None, remark)

    def _named(self, split: _Split) -> Bundles:
        masks, bits = self._gather(split, self._name_key)
        spellings: dict[int, list[str]] = {bit: [] for bit in bits.goods.values()}
        for word, bit in bits.items():
            spellings.get(bit, []).append(_unquoted(word))
        # Both the spelling and the order are chosen so that the order of the rows cannot matter.
        found = {bit: max(words) for bit, words in spellings.items()}
        names = self.options.names or tuple(sorted(found.values(), key=_natural_order))
        if len(names) > MAX_GOODS or not names:
            raise InputError(f"the bundles name {len(names)} goods, and there must be 1 to {MAX_GOODS}")
        order = {self._name_key(name): number for number, name in enumerate(names, 1)}
        for key, bit in bits.goods.items():
            if key not in order:
                raise self._fault(int(np.argmax(masks & bit)), "holds a good that is not among the names")
        return Bundles(
            _renumbered(masks, {bit: order[k] for k, bit in bits.goods.items()}), len(names), names
        )

    def _name_key(self, word: str) -> str:
        name, given = _unquoted(word), self.options.names or ()
        if name == "0" and name not in given:
            return ""
        return name if len(set(map(folded, given))) < len(given) else folded(name)

    def _bit_strings(self, first_is_lowest: bool) -> Bundles:
        strings = [cell if cell.isdigit() else "".join(_words(cell)) for cell in self.cells]
        goods = self.options.goods or max(map(len, strings))
        for n, string in enumerate(strings):
            if string.strip("01") or len(string) > min(goods, MAX_GOODS):
                raise self._fault(n, f"is not a string of at most {min(goods, MAX_GOODS)} bits")
        step = -1 if first_is_lowest else 1
        # A spreadsheet drops leading zeros.
        masks = np.array([int(string.zfill(goods)[::step], 2) for string in strings], dtype=np.int64)
        return Bundles(
            masks, goods, None, "the first bit is read as good 1; if it is the last, give --bundles binary"
        )

    def _masks(self) -> Bundles:
        limit, masks = 1 << (self.options.goods or MAX_GOODS), []
        for n, cell in enumerate(self.cells):
            if not (match := _NUMBER.fullmatch(cell or "0")) or int(match[1]) >= limit:
                raise self._fault(n, f"is not a bit mask from 0 to {limit - 1:,}")
            masks.append(int(match[1]))
        return Bundles(np.array(masks, dtype=np.int64), self.options.goods or max(*masks, 1).bit_length())


def _good_number(word: str) -> str:
    if not (match := _NUMBER.fullmatch(word)):
        raise InputError(f"{shown(word)} is not a good's number")
    return str(int(match[1]))


def _natural_order(name: str) -> tuple[str, str]:
    """Alphabetical, with "lot 2" before "lot 10"."""
    return re.sub("[0-9]+", lambda digits: digits[0].zfill(20), folded(name)), name


def _renumbered(masks: Integers, numbers: dict[int, int]) -> Integers:
    result = np.zeros_like(masks)
    for bit, number in numbers.items():
        result |= (masks & bit > 0).astype(np.int64) << (number - 1)
    return result
