"""What a sheet's XML says and openpyxl's rows of values do not: formulas, merging and hiding."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import IO, TypeAlias
from xml.parsers import expat

from polysub.errors import InputError

# The first row and column, and the last, counted from 1.
Block: TypeAlias = tuple[int, int, int, int]

ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")  # how xlsx spells a UTF-16 code unit
_MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main "
_YES = ("1", "true", "on")
_NO = ("0", "false", "off")


def unescaped(text: str) -> str:
    """``_x000D_`` is a carriage return, and ``_x005F_x000D_`` is the text ``_x000D_``."""
    if "_x" not in text:
        return text
    units = ESCAPE.sub(lambda match: chr(int(match[1], 16)), text)
    return units.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def cell_name(row: int, column: int) -> str:
    from openpyxl.utils import get_column_letter

    return f"{get_column_letter(column)}{row}"


def awaits_calculation(workbook: IO[bytes]) -> bool:
    """Whether the workbook says that its formulas' saved results are not to be relied on."""
    settings: dict[str, str] = {}
    _parse(workbook, lambda tag, given: settings.update(given if tag == f"{_MAIN}calcPr" else {}))
    by_hand = settings.get("calcMode") == "manual" and settings.get("calcOnSave") in _NO
    return by_hand or settings.get("fullCalcOnLoad") in _YES or settings.get("calcCompleted") in _NO


def _parse(stream: IO[bytes], start: Callable[[str, dict[str, str]], object]) -> None:
    """Tags come with their namespace, since extensions have a ``row`` and an ``f`` of their own."""
    parser = expat.ParserCreate(namespace_separator=" ")
    parser.StartElementHandler = start
    parser.ParseFile(stream)


@dataclass
class SheetFacts:
    """``formulas`` has each formula's cell, and whether a text stands as its result, which may be empty.

    ``arrays`` are the blocks that one formula fills, and ``merged`` those that show as one cell.
    """

    formulas: dict[tuple[int, int], bool] = field(default_factory=dict)
    arrays: list[Block] = field(default_factory=list)
    merged: list[Block] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: list[range] = field(default_factory=list)
    awaits_calculation: bool = False

    @classmethod
    def of(cls, sheet: IO[bytes]) -> "SheetFacts":
        from openpyxl.utils import column_index_from_string, range_boundaries

        facts, row, column, is_text = cls(), 0, 0, False

        def block(reference: str) -> Block:
            left, top, right, bottom = (int(end or 0) for end in range_boundaries(reference))
            return top, left, bottom, right

        def start(tag: str, given: dict[str, str]) -> None:
            nonlocal row, column, is_text
            tag = tag.removeprefix(_MAIN)
            if tag == "v":
                if is_text and (row, column) in facts.formulas:
                    facts.formulas[row, column] = True
            elif tag == "c":
                before, is_text = column, given.get("t") == "str"
                column = (
                    column_index_from_string(given["r"].rstrip("0123456789")) if "r" in given else column + 1
                )
                if column <= before:  # openpyxl would drop cells, as it would rows
                    raise InputError(f"the cells of row {row} are stored out of order")
            elif tag == "row":
                before, row, column = row, int(float(given.get("r", row + 1))), 0
                if row <= before:
                    raise InputError(f"row {row} is stored out of order")
                if given.get("hidden") in _YES or not float(given.get("ht", 1)):
                    facts.hidden_rows.add(row)
            elif tag == "f":
                facts.formulas[row, column] = False
                if given.get("t") in ("array", "dataTable") and "ref" in given:
                    facts.arrays.append(block(given["ref"]))
            elif tag == "mergeCell":
                facts.merged.append(block(given["ref"]))
            elif tag == "col":
                if given.get("hidden") in _YES or not float(given.get("width", 1)):
                    facts.hidden_columns.append(range(int(given["min"]), int(given["max"]) + 1))
            elif tag == "sheetCalcPr":
                facts.awaits_calculation = given.get("fullCalcOnLoad") in _YES

        _parse(sheet, start)
        return facts
