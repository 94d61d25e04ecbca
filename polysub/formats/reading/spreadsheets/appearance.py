"""From the values that a workbook stores to the cells that a person sees in it."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import product

from polysub.errors import InputError
from polysub.formats.reading.limits import MAX_MERGED_CELLS
from polysub.formats.reading.spreadsheets.cells import Unusable
from polysub.formats.reading.spreadsheets.layout import Row
from polysub.formats.reading.spreadsheets.sheet_xml import Block, SheetFacts, cell_name

NOT_COMPUTED = "holds a formula that was never computed"
_RECALCULATE = "recalculate the workbook (Ctrl+Alt+F9 in Excel, Ctrl+Shift+F9 in LibreOffice) and save it"
_SHOWN = 5


class Appearance:
    """Goes through one sheet's rows, and remembers what a reader of the result should be told."""

    def __init__(self, facts: SheetFacts) -> None:
        self._facts = facts
        blocks = (*facts.arrays, *facts.merged)
        if (
            sum(abs((bottom - top + 1) * (right - left + 1)) for top, left, bottom, right in blocks)
            > MAX_MERGED_CELLS
        ):
            raise InputError(
                f"merged cells and array formulas cover more than the limit of {MAX_MERGED_CELLS:,} cells"
            )
        self._formulas: dict[int, dict[int, bool]] = defaultdict(dict)
        for block in facts.arrays:
            for row, column in _cells_of(block):
                self._formulas[row][column] = facts.formulas.get(block[:2], False)
        for (row, column), is_text in facts.formulas.items():
            self._formulas[row][column] = is_text
        self._merged: dict[int, list[Block]] = defaultdict(list)
        for block in facts.merged:
            for row in range(block[0], block[2] + 1):
                self._merged[row].append(block)
        self._shown: dict[Block, str] = {}
        self._results: set[str] = set()
        self._hidden_rows: list[int] = []
        self._filled: set[int] = set()
        self.first_fault = ""

    def rows(self, stored: Iterator[Row]) -> Iterator[Row]:
        """The rows that hold something."""
        for number, cells in stored:
            if number in self._formulas:
                self._mark_formulas(number, cells)
            if number in self._merged:
                self._unmerge(number, cells)
            if any(cells):
                if number in self._facts.hidden_rows:
                    self._hidden_rows.append(number)
                if self._facts.hidden_columns:
                    self._filled.update(n for n, cell in enumerate(cells, 1) if cell)
                yield number, cells

    def _mark_formulas(self, number: int, cells: list[str]) -> None:
        """openpyxl saves no result. XlsxWriter saves 0, and asks for the workbook to be calculated."""
        formulas = self._formulas[number]
        cells += [""] * (max(formulas) - len(cells))
        for column, is_text in formulas.items():
            result = cells[column - 1]
            stand_in = self._facts.awaits_calculation and result in ("", "0", "False")
            if stand_in or not (result or is_text):
                fault = f"row {number}: cell {cell_name(number, column)} {NOT_COMPUTED}: {_RECALCULATE}"
                cells[column - 1] = Unusable.of("0", fault)
                self.first_fault = self.first_fault or fault
            else:
                self._results.add(result if result == "0" else "")

    def _unmerge(self, number: int, cells: list[str]) -> None:
        """A block shows its first cell, whatever the others store, and that counts in each of its rows."""
        blocks = self._merged[number]
        cells += [""] * (max(right for *_, right in blocks) - len(cells))
        for block in blocks:
            top, left, _, right = block
            if number == top:
                self._shown[block] = cells[left - 1]
            fault = (
                f"row {top}: cell {cell_name(top, left)} is merged across columns of the table: unmerge it"
            )
            blank = Unusable.of("", fault) if self._shown.get(block) else ""
            cells[left - 1 : right] = [cells[left - 1] if number == top else "", *[blank] * (right - left)]
        if any(cells):
            for block in blocks:
                cells[block[1] - 1] = self._shown.get(block, "")

    def remarks(self) -> Iterator[str]:
        """What to say once all the rows are read."""
        spans = self._facts.hidden_columns
        columns = [cell_name(1, n)[:-1] for n in sorted(self._filled) if any(n in span for span in spans)]
        for what, hidden in (("rows", list(map(str, self._hidden_rows))), ("columns", columns)):
            if hidden:
                more = f" and {len(hidden) - _SHOWN:,} more" * (len(hidden) > _SHOWN)
                yield f"hidden {what} are read like any others: {', '.join(hidden[:_SHOWN])}{more}"
        if self._results and self._facts.awaits_calculation:
            yield (
                "formulas count by their saved results, which the file marks as out of date; to be"
                f" sure, {_RECALCULATE}"
            )
        elif self._results == {"0"}:
            yield f"every formula's saved result is 0; if they were never computed, {_RECALCULATE}"


def _cells_of(block: Block) -> Iterator[tuple[int, int]]:
    top, left, bottom, right = block
    return product(range(top, bottom + 1), range(left, right + 1))
