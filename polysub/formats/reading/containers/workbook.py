"""Excel's xlsx, Transitional or Strict, as the cells that a person sees in it.

The XML is read here, in one pass. openpyxl's rows lack formulas, merging and hiding, and it knows no Strict.
"""

import posixpath
import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cache
from itertools import product
from typing import Any, TypeAlias
from xml.parsers import expat

from polysub.errors import InputError
from polysub.formats.reading import limits
from polysub.formats.reading.containers.archives import damage_reported, open_archive
from polysub.formats.reading.containers.grid import HEAD, Grid, Typed, Unusable
from polysub.formats.reading.decision import some
from polysub.runtime.progress import Progress

FORMAT, MULTI_UNIT_FORMAT = "polysub.workbook/1", "polysub.multi-unit-workbook/1"
SHEET_ROWS = 1 << 20
ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")  # how xlsx spells a UTF-16 code unit
NOT_COMPUTED = "holds a formula that was never computed"

# The first row and column, and the last, counted from 1.
_Block: TypeAlias = tuple[int, int, int, int]

_RECALCULATE = "recalculate the workbook (Ctrl+Alt+F9 in Excel, Ctrl+Shift+F9 in LibreOffice) and save it"
_YES, _NO = ("1", "true", "on"), ("0", "false", "off")
_CELL = re.compile(r"([A-Za-z]+)\$?([0-9]+)")
# Extensions have a ``row`` and an ``f`` of their own, so a tag counts only in these namespaces.
_SPACES = ("schemas.openxmlformats.org/spreadsheetml/2006/main", "purl.oclc.org/ooxml/spreadsheetml/main")
_READ = ("c", "v", "t", "f", "si", "rPh", "row", "col", "mergeCell", "sheetCalcPr")
_TAGS = {f"http://{space} {tag}": tag for space in _SPACES for tag in _READ}


class Workbook:
    """``sheets`` has each worksheet's title, and whether it is visible."""

    def __init__(self, data: bytes, progress: Progress | None) -> None:
        from openpyxl.styles.numbers import builtin_format_code, is_date_format

        self.archive, self.progress = open_archive(data, limits.MAX_WORKBOOK_BYTES), progress
        self.strings: list[str] = []
        self.dates: set[str] = set()  # the styles that show a number as a date
        self._read: dict[str, Sheet] = {}
        with damage_reported("xlsx workbook"):
            package = dict(self._links("").values())
            book, links = self._tags(package["officeDocument"]), self._links(package["officeDocument"])
            tabs = [tab for tab in book["sheet"] if links.get(tab.get("id", ""), [""])[0] == "worksheet"]
            self._paths = {_unescaped(tab["name"]): links[tab["id"]][1] for tab in tabs}
            self.sheets = {_unescaped(tab["name"]): tab.get("state", "visible") == "visible" for tab in tabs}
            settings = {key: text for tag in book["calcPr"] + book["workbookPr"] for key, text in tag.items()}
            self.from_1904 = settings.get("date1904") in _YES
            self.stale = (
                (settings.get("calcMode") == "manual" and settings.get("calcOnSave") in _NO)
                or settings.get("fullCalcOnLoad") in _YES
                or settings.get("calcCompleted") in _NO
            )
            stored = set(self.archive.namelist())
            parts = {kind: path for kind, path in (*package.items(), *links.values()) if path in stored}
            styles = self._tags(parts["styles"]) if "styles" in parts else defaultdict(list)
            codes = {tag["numFmtId"]: tag.get("formatCode") for tag in reversed(styles["numFmt"])}
            for n, number in enumerate(style.get("numFmtId", "0") for style in styles["xf"]):
                if is_date_format(codes.get(number) or builtin_format_code(int(number))):
                    self.dates.add(str(n))
            for tag in self._tags("[Content_Types].xml")["Override"]:
                if tag["ContentType"].endswith("sharedStrings+xml"):
                    parts["sharedStrings"] = tag["PartName"].lstrip("/")
            about = self.archive.read(parts["core-properties"]) if "core-properties" in parts else b""
            self.holds_tables = f">{FORMAT}<".encode() in about
            if "sharedStrings" in parts:
                Sheet(self, parts["sharedStrings"])

    def sheet(self, title: str, whole: bool = True) -> "Sheet":
        with damage_reported("xlsx workbook"):
            if whole and title not in self._read:
                self._read[title] = Sheet(self, self._paths[title])
            return self._read.get(title) or Sheet(self, self._paths[title], HEAD)

    def parse(self, path: str, enough: Callable[[], bool] = bool, **handlers: Any) -> None:
        def refuse(*_: object) -> None:
            raise InputError(f"{path} declares XML entities, which no workbook does")

        parser = expat.ParserCreate(namespace_separator=" ")
        for name, handler in {"buffer_text": True, "StartDoctypeDeclHandler": refuse, **handlers}.items():
            setattr(parser, name, handler)
        with self.archive.open(path) as stream:
            while (chunk := stream.read(1 << 16)) and not enough():
                parser.Parse(chunk)
            parser.Parse(b"", not chunk)

    def _tags(self, path: str) -> dict[str, list[dict[str, str]]]:
        """The attributes of a small part's elements, by tag, without namespaces."""
        found: dict[str, list[dict[str, str]]] = defaultdict(list)

        def start(tag: str, given: dict[str, str]) -> None:
            if tag.endswith(" cellXfs"):  # the styles before these are not the cells'
                found["xf"].clear()
            found[tag.split()[-1]].append({key.split()[-1]: text for key, text in given.items()})

        self.parse(path, StartElementHandler=start)
        return found

    def _links(self, path: str) -> dict[str, tuple[str, str]]:
        """The kind and the path of each part that this one refers to."""
        folder, name = posixpath.split(path)
        links = self._tags(posixpath.join(folder, "_rels", f"{name}.rels"))["Relationship"]
        paths = (posixpath.normpath(posixpath.join(folder, link["Target"])).lstrip("/") for link in links)
        return {link["Id"]: (link["Type"].split("/")[-1], to) for link, to in zip(links, paths, strict=True)}


class Sheet:
    """One worksheet's ``grid``, what a reader of it should be told, and the first ``fault`` in a formula."""

    def __init__(self, book: Workbook, path: str, most: int = SHEET_ROWS) -> None:
        self._book, self._stale, self._rows = book, book.stale, dict[int, list[str]]()
        self._formulas: dict[tuple[int, int], bool] = {}  # whether the result is a text, which may be empty
        self._blocks: dict[str, list[_Block]] = {"f": [], "mergeCell": []}
        self._hidden: dict[str, list[range]] = {"row": [], "col": []}
        self._row = self._column = self._seen = self._filled = 0
        self._cells: list[str] = []
        self._given, self._text, self._data = dict[str, str](), "", list[str]()
        handlers = {"StartElementHandler": self._start, "EndElementHandler": self._end}
        book.parse(path, lambda: self._filled > most, CharacterDataHandler=self._data.append, **handlers)
        blocks = (block for blocks in self._blocks.values() for block in blocks)
        if sum(abs((r2 - r1 + 1) * (c2 - c1 + 1)) for r1, c1, r2, c2 in blocks) > limits.MAX_MERGED_CELLS:
            raise InputError(f"merged cells and array formulas pass the limit of {limits.MAX_MERGED_CELLS:,}")
        self.fault = ""
        self.remarks = list(self._mark_formulas())
        self._unmerge()
        rows = {number: cells for number, cells in self._rows.items() if any(cells)}
        self.remarks[:0] = self._hidden_parts(rows)
        for n, title in enumerate(rows.get(1, []) if book.holds_tables else ()):
            if title.lower().endswith("units)"):  # in our workbook of tables, that is part of a good's name
                rows[1][n] = f"'{title}'"
        self.grid = Grid(lambda: iter(rows.items()))

    def _start(self, name: str, given: dict[str, str]) -> None:
        tag = _TAGS.get(name)
        self._data.clear()
        if tag in ("c", "si"):
            self._given, self._text = given, ""
            before, place = self._column, given.get("r")
            self._column = _column_number(place.rstrip("0123456789")) if place else before + 1
            if self._column <= before:
                raise InputError(f"the cells of row {self._row} are stored out of order")
        elif tag == "row":
            before, self._row, self._column = self._row, int(float(given.get("r", self._row + 1))), 0
            if self._row > SHEET_ROWS or self._seen > limits.MAX_WORKBOOK_CELLS:
                most = f"{SHEET_ROWS:,} rows or {limits.MAX_WORKBOOK_CELLS:,} cells"
                raise InputError(f"the sheet passes the limit of {most}")
            if self._row <= before:
                raise InputError(f"row {self._row} is stored out of order")
            if self._book.progress and not self._row % 4096:
                self._book.progress("reading", self._row, SHEET_ROWS)
            self._cells = self._rows[self._row] = []
        elif tag == "f":
            self._formulas[self._row, self._column] = False
        elif tag == "rPh":  # the pronunciation of a text is no part of it
            self._given = {**self._given, "rPh": ""}
        elif tag == "sheetCalcPr":
            self._stale |= given.get("fullCalcOnLoad") in _YES
        if tag == "mergeCell" or (tag == "f" and given.get("t") in ("array", "dataTable") and "ref" in given):
            ends = [(int(n), _column_number(c)) for c, n in _CELL.findall(given["ref"])]
            self._blocks[tag].append((*ends[0], *ends[-1]))
        elif tag in ("row", "col") and _is_hidden(given):
            first, last = (int(given.get(end, self._row)) for end in ("min", "max"))
            self._hidden[tag].append(range(first, last + 1))

    def _end(self, name: str) -> None:
        tag = _TAGS.get(name)
        if tag in ("v", "t") and "rPh" not in self._given:
            self._text += "".join(self._data)
            if self._given.get("t") == "str" and (self._row, self._column) in self._formulas:
                self._formulas[self._row, self._column] = True
        elif tag == "c" and self._text:
            self._cells += [*[""] * (self._column - 1 - len(self._cells)), self._shown(self._text)]
        elif tag == "si":
            self._book.strings.append(_unescaped(self._text).strip())
        elif tag == "row":
            self._seen, self._filled = self._seen + self._column, self._filled + any(self._cells)

    def _shown(self, text: str) -> str:
        kind = self._given.get("t", "n")
        if kind == "s":
            return self._book.strings[abs(int(text))]
        if kind != "n":
            return {"b": str(text in _YES), "d": text[:10]}.get(kind) or _unescaped(text).strip()
        if self._given.get("s", "0") not in self._book.dates:
            return text if text.isdigit() else Typed(repr(float(text)).removesuffix(".0"))
        from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel

        epoch = MAC_EPOCH if self._book.from_1904 else WINDOWS_EPOCH
        return str(from_excel(float(text), epoch))[:10] if 0 <= float(text) < 2 * 10**6 else "#VALUE!"

    def _padded(self, row: int, width: int) -> list[str]:
        cells = self._rows.get(row, [])
        cells += [""] * (width - len(cells))
        return cells

    def _mark_formulas(self) -> Iterator[str]:
        """openpyxl saves no result. XlsxWriter saves 0, and asks for the workbook to be calculated."""
        results = set()
        for top, left, bottom, right in self._blocks["f"]:
            for place in product(range(top, bottom + 1), range(left, right + 1)):
                self._formulas.setdefault(place, self._formulas.get((top, left), False))
        for (row, column), is_text in self._formulas.items():
            result = self._padded(row, column)[column - 1]
            if (self._stale and result in ("", "0", "False")) or not (result or is_text):
                fault = f"row {row}: cell {_letters(column)}{row} {NOT_COMPUTED}: {_RECALCULATE}"
                self._padded(row, column)[column - 1] = Unusable.of("0", fault)
                self.fault = self.fault or fault
            else:
                results.add(result == "0")
        if results and self._stale:
            yield f"the file marks its formulas' saved results as out of date; to be sure, {_RECALCULATE}"
        elif results == {True}:
            yield f"every formula's saved result is 0; if they were never computed, {_RECALCULATE}"

    def _unmerge(self) -> None:
        """A block shows its first cell, whatever the others store, and that counts in each of its rows."""
        below = []
        for top, left, bottom, right in self._blocks["mergeCell"]:
            first = self._padded(top, right)[left - 1]
            fault = f"row {top}: cell {_letters(left)}{top} is merged across columns of the table: unmerge it"
            blanks = [Unusable.of("", fault) if first else ""] * (right - left)
            for row in filter(self._rows.get, range(top, bottom + 1)):
                self._padded(row, right)[left - 1 : right] = [first if row == top else "", *blanks]
                below.append((self._rows[row], left, first))
        for cells, left, first in [each for each in below if any(each[0])]:
            cells[left - 1] = first

    def _hidden_parts(self, rows: dict[int, list[str]]) -> Iterator[str]:
        spans = self._hidden["col"]
        filled = sorted({n for cells in rows.values() if spans for n, cell in enumerate(cells, 1) if cell})
        numbers = [str(span[0]) for span in self._hidden["row"] if span and span[0] in rows]
        found = ("rows", numbers), ("columns", [_letters(n) for n in filled if any(n in s for s in spans)])
        return (f"hidden {what} are read like any others: {some(own)}" for what, own in found if own)


def _is_hidden(given: dict[str, str]) -> bool:
    return given.get("hidden") in _YES or not float(given.get("ht", given.get("width", 1)))


def _unescaped(text: str) -> str:
    """``_x000D_`` is a carriage return, and ``_x005F_x000D_`` is the text ``_x000D_``."""
    if "_x" not in text:
        return text
    units = ESCAPE.sub(lambda match: chr(int(match[1], 16)), text)
    return units.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


@cache
def _column_number(letters: str) -> int:
    if not 0 < len(letters) < 4 or not letters.isalpha() or not letters.isascii():
        raise ValueError(f"{letters[:20]} is no column")
    return sum((ord(letter) & 31) * 26**n for n, letter in enumerate(reversed(letters)))


def _letters(column: int) -> str:
    return _letters((column - 1) // 26) + chr(65 + (column - 1) % 26) if column > 0 else ""
