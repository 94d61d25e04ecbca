"""Codes: sets of specks in which no two clash.

Two bundles clash when one is the other plus a good, or when they differ by one swap. So a code is one that
corrects a single error on the Z-channel.
"""

import re
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import BinaryIO

import numpy as np

from polysub.errors import InputError, shown
from polysub.runtime.files import FilePath
from polysub.speckled.group_codes import constantin_rao, graham_sloane
from polysub.speckled.stored import stored_code
from polysub.speckled.words import WORD, checked_goods
from polysub.valuations.bundles import BundleLike, as_bundle, bundle_text, mask_of
from polysub.valuations.table import Integers

FAMILIES = ("zchannel", "even")
MAX_CODE_BYTES = 1 << 28  # well above the largest built-in code, written as lists of goods

_SEPARATORS = re.compile(r"[\s,;]+")


def built_in_code(goods: int, family: str) -> Integers:
    """The largest code at hand for one of ``FAMILIES``, not yet checked."""
    if family == "zchannel":
        stored = stored_code(goods, None)
        return constantin_rao(goods) if stored is None else stored
    if family == "even":
        return np.concatenate([np.empty(0, WORD), *(_level(goods, size) for size in range(2, goods, 2))])
    raise InputError(f"the family must be {' or '.join(FAMILIES)}, not {shown(family)}")


def _level(goods: int, weight: int) -> Integers:
    if 2 * weight > goods:
        return _level(goods, goods - weight) ^ ((1 << goods) - 1)
    stored = stored_code(goods, weight)
    return graham_sloane(goods, weight) if stored is None else stored


def checked_code(goods: int, specks: Iterable[BundleLike]) -> Integers:
    """The specks as sorted words, refused unless each has 2 to K − 1 goods and no two clash."""
    if isinstance(specks, str | bytes) or not isinstance(specks, Iterable) or getattr(specks, "ndim", 1) == 0:
        raise InputError(f"the specks must be a list of bundles, not {shown(specks)}")
    if (
        isinstance(specks, np.ndarray)
        and specks.dtype == WORD
        and specks.ndim == 1
        and not (specks >> goods).any()
    ):
        words = np.sort(specks)
    else:  # a list longer than the number of bundles repeats one, so an endless one is refused too
        words = np.sort(np.fromiter((as_bundle(s, goods) for s in islice(specks, (1 << goods) + 1)), WORD))
    sizes = np.bitwise_count(words)
    for word in words[(sizes < 2) | (sizes >= goods)][:1].tolist():
        raise InputError(_wrong_size(goods, word))
    if clash := find_clash(goods, words):
        first, second = clash
        raise InputError(f"the specks {bundle_text(first)} and {bundle_text(second)} clash: {_why(*clash)}")
    return words


def find_clash(goods: int, words: Integers) -> tuple[int, int] | None:
    """Two of the sorted words that clash or are equal, if there are any.

    Give each word the ball of itself and its subsets with one good fewer. Two words clash exactly when their
    balls meet, so it is enough to mark every ball in one table.
    """
    for word in words[1:][words[1:] == words[:-1]][:1].tolist():
        return word, word
    marked = np.zeros(1 << goods, dtype=bool)
    marked[words] = True
    for bit in range(goods):
        below = words[words & 1 << bit != 0] ^ 1 << bit
        for shared in below[marked[below]][:1].tolist():
            owners = words[(words & shared == shared) & (np.bitwise_count(words ^ shared) <= 1)]
            return int(owners[0]), int(owners[1])
        marked[below] = True
    return None


def _why(first: int, second: int) -> str:
    return ("they are the same", "one is the other plus a good", "they differ by one swap")[
        (first ^ second).bit_count()
    ]


def _wrong_size(goods: int, word: int) -> str:
    return f"{bundle_text(word)} cannot be a speck, which has at least 2 goods and fewer than all {goods}"


def read_code(path: FilePath, goods: int) -> tuple[int, ...]:
    """The checked code in a file, as bit masks in the file's order.

    Each line is one word: K bits with good 1 first (``1100``), or a list of goods (``1 2``, ``{1,2}``).
    Blank lines are skipped, and ``#`` starts a comment.
    """
    try:
        with open(path, "rb") as stream:
            return parse_code(stream, goods, str(path))
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror or error}") from None


def parse_code(stream: BinaryIO, goods: int, source: str) -> tuple[int, ...]:
    """As ``read_code``, for the open file named ``source``."""
    goods = checked_goods(goods)
    contents = stream.read(MAX_CODE_BYTES + 1)
    if len(contents) > MAX_CODE_BYTES:
        raise InputError(f"{source}: the file is larger than the limit of {MAX_CODE_BYTES >> 20} MiB")
    text = contents.decode("utf-16" if contents[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig", "replace")
    words = []
    for number, line in _lines(text):
        try:
            words.append(parse_bundle(line, goods))
            if not 2 <= words[-1].bit_count() < goods:
                raise InputError(_wrong_size(goods, words[-1]))
        except InputError as error:
            raise InputError(f"{source}, line {number}: {error}") from None
    if clash := find_clash(goods, np.sort(np.array(words, WORD))):
        places = (
            f"{bundle_text(word)} ({shown(line)}, line {number})"
            for word, (number, line) in zip(words, _lines(text), strict=True)
            if word in clash
        )
        raise InputError(f"{source}: the words {' and '.join(islice(places, 2))} clash: {_why(*clash)}")
    return tuple(words)


def _lines(text: str) -> Iterator[tuple[int, str]]:
    for number, line in enumerate(text.splitlines(), 1):
        if content := line.partition("#")[0].strip():
            yield number, content


def parse_bundle(text: str, goods: int) -> int:
    """A bundle written as K bits with good 1 first, or as a list of goods."""
    tokens = [token for token in _SEPARATORS.split(text.strip().strip("{}[]()")) if token]
    digits = "".join(tokens)
    # No list of different goods from 1 to K can look like this.
    if len(digits) == goods and not digits.strip("01") and len(tokens) in (1, goods):
        return int(digits[::-1], 2)
    if len(tokens) != len({str(good) for good in range(1, goods + 1)}.intersection(tokens)):
        raise InputError(
            f"{shown(text)} is neither {goods} bits nor a list of different goods from 1 to {goods}"
        )
    return mask_of(map(int, tokens))
