"""Bytes to text, in the one place that decodes input, and text to a grid."""

import codecs
import csv
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain

from polysub.errors import InputError, shown
from polysub.formats.reading.containers.grid import Grid, Row
from polysub.formats.reading.decision import note
from polysub.runtime.progress import Progress

# UTF-32's little-endian mark begins with UTF-16's, so it goes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
# Western text has accented letters one or two at a time, next to plain ones. It has no UTF-8 sequence, no
# two symbols in a row, and none of the bytes that Windows-1252 leaves undefined.
_NOT_WESTERN = re.compile(
    rb"[\x80-\xff]{3}|(?<![A-Za-z])[\xc0-\xff][\x80-\xff](?![A-Za-z])|[\xc2-\xc5][\x80-\xbf]"
    rb"|[\xa1-\xbf]{2}|[\x81\x8d\x8f\x90\x9d]"
)
_FENCE = re.compile(r"\s*```\w*[ \t]*(?=\n)")
_RULE = re.compile(r"|:?--+:?")  # under the titles of a table in Markdown
_LINES_PER_REPORT = 1 << 16
_WORD = re.compile(r'"([^"]*)"|([^ \t\n]+)')
BRACKETS = {"{": "}", "[": "]", "(": ")"}


def decode(data: bytes, encoding: str | None) -> str:
    """The text of a file, without byte-order marks, and with every line ended by a line feed."""
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    chosen = marked or encoding or _unmarked_utf16(data)
    try:
        text = data.decode(chosen or "utf-8")
    except UnicodeDecodeError as error:
        if chosen or b"\0" in data or (not data.isascii() and _NOT_WESTERN.search(data)):
            raise _undecodable(data, error.start, chosen or "UTF-8") from None
        text = data.decode("cp1252")
        note("not UTF-8, so read as Windows-1252; if the names look wrong, give --encoding")
    except (LookupError, ValueError):
        raise InputError(f"--encoding: {shown(encoding)} is not a text encoding") from None
    text = text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
    text = text.replace("\n\ufeff", "\n").rstrip("\x1a")  # files joined end to end; DOS's end of file
    if "\0" in text:
        raise InputError(f"line {line_at(text, text.index(chr(0)))} holds a NUL byte, so this is not text")
    if (fence := _FENCE.match(text)) and text.rstrip().endswith("```"):
        text = "\n" * fence[0].count("\n") + text[fence.end() :].rstrip().removesuffix("```")
    return text if text.endswith("\n") else text + "\n"


def _unmarked_utf16(data: bytes) -> str | None:
    even, odd = data[0:400:2], data[1:400:2]
    if 2 * odd.count(0) > len(odd) > 4 * even.count(0):
        return "utf-16-le"
    if 2 * even.count(0) > len(even) > 4 * odd.count(0):
        return "utf-16-be"
    return None


def _undecodable(data: bytes, position: int, encoding: str) -> InputError:
    line = data.count(b"\n", 0, position) + 1
    return InputError(
        f"line {line} is not {encoding} text: save the file as UTF-8, or name its code page with --encoding"
        " (such as cp1252, cp1251, gbk or cp932)"
    )


def folded(text: str) -> str:
    """Text without the differences that a person does not see or mean: case, spacing, composed accents."""
    return " ".join(unicodedata.normalize("NFC", text).casefold().split())


def line_at(text: str, position: int) -> int:
    return text.count("\n", 0, position) + 1


@dataclass(frozen=True)
class Text:
    """Decoded text, which gives a grid for each separator."""

    text: str
    progress: Progress | None = None

    def lines(self) -> Iterator[str]:
        """The lines, with their ends. ``str.splitlines`` would also split inside names."""
        total = self.text.count("\n") if self.progress else 0
        for done, match in enumerate(re.finditer(r"[^\n]*\n", self.text), 1):
            if self.progress and not done % _LINES_PER_REPORT:
                self.progress("reading", done, total)
            yield match[0]

    def grid(self, separator: str) -> Grid:
        """With no separator, a line is one cell. A run of spaces and tabs is one space."""
        bracketed = separator and any(bracket in self.text for bracket in BRACKETS)

        def rows() -> Iterator[Row]:
            for line, cells in self._words() if separator == " " else self._cells(separator or "\x1f"):
                if any(cells) and not (separator == "|" and all(map(_RULE.fullmatch, cells))):
                    yield line, _rejoined(cells, separator) if bracketed and len(cells) > 1 else cells

        return Grid(rows, "line", separator)

    def _words(self) -> Iterator[Row]:
        return ((n, [a or b for a, b in _WORD.findall(line)]) for n, line in enumerate(self.lines(), 1))

    def _cells(self, separator: str) -> Iterator[Row]:
        # An open quote swallows the rest of the file, and with it this last empty line.
        reader = csv.reader(chain(self.lines(), ["\n"]), delimiter=separator, skipinitialspace=True)
        line, last = 1, self.text.count("\n") + 1
        try:
            for raw in reader:
                if raw and reader.line_num == last:
                    raise InputError(f"line {line}: a double quote is never closed")
                yield line, list(map(str.strip, raw))
                line = reader.line_num + 1
        except csv.Error as error:
            raise InputError(f"line {line}: {error}; is a double quote left open?") from None


def _rejoined(cells: list[str], separator: str) -> list[str]:
    """Mend the bundles that were typed without quotes, as in ``{1,2},9``."""
    mended, start, unclosed = [], 0, set()
    while start < len(cells):
        end, close = start, BRACKETS.get(cells[start][:1])
        if close and close not in cells[start] and close not in unclosed:
            end = next((n for n in range(start, len(cells)) if cells[n].endswith(close)), start)
            unclosed |= {close} if end == start else set()
        mended.append(separator.join(cells[start : end + 1]))
        start = end + 1
    return mended
