"""What a workbook stores is not always what a person sees in it."""

import io
import re
import zipfile

import openpyxl
import pytest

from polysub import InputError
from tests.formats.reading.test_shapes import load, noted

TABLE = [["bundle", "value"], ["a", 5], ["b", 7], ["a+b", 9]]
FLAGS = [["a", "b", "value"], [1, 0, 5], [0, 1, 7], [1, 1, 9]]
VALUES = (0, 5, 7, 9)
CALCULATED = (r' fullCalcOnLoad="1"', "")


def workbook(rows, *edits, arrange=lambda sheet: None, **cells):
    """A workbook with these cells changed, and then these patterns replaced in its XML."""
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for name, value in cells.items():
        book.active[name] = value
    arrange(book.active)
    book.save(saved := io.BytesIO())
    with zipfile.ZipFile(saved) as source, zipfile.ZipFile(edited := io.BytesIO(), "w") as target:
        parts = {name: source.read(name).decode() for name in source.namelist()}
        for pattern, replacement in edits:
            assert any(re.search(pattern, text) for text in parts.values()), pattern
            parts = {name: re.sub(pattern, replacement, text) for name, text in parts.items()}
        for name, text in parts.items():
            target.writestr(name, text)
    return edited.getvalue()


def result(text, kind="n"):
    return (
        r'<c r="(\w+)"[^>]*><f>([^<]*)</f><v ?(?:/>|></v>)',
        rf'<c r="\1" t="{kind}"><f>\2</f><v>{text}</v>',
    )


@pytest.mark.parametrize(
    "edits", [(), (result(0),), (CALCULATED,)], ids=["openpyxl", "XlsxWriter", "no flag"]
)
@pytest.mark.parametrize(
    ("rows", "options"),
    [
        (TABLE, {"fill": True}),
        (TABLE[1:], {"fill": True}),
        (FLAGS, {"fill": True}),
        ([["bidder", "bundle", "value"], [1, "a", 5], [2, "a", 7]], {"fill": True}),
        ([["{1}", "{2}", "{1,2}"], [5, 7, 9]], {"fill": True}),
        ([["a", "b"], [5, 7]], {"additive": True}),
        ([[5, 7, 9]], {"order": "size"}),
    ],
)
def test_a_formula_that_was_never_computed_is_refused_in_every_cell(rows, options, edits):
    for name in (f"{'ABC'[n]}{number}" for number, row in enumerate(rows, 1) for n in range(len(row))):
        with pytest.raises(InputError, match=f"cell {name} holds a formula that was never computed"):
            load(workbook(rows, *edits, **{name: "=1+0"}), **options)


@pytest.mark.parametrize(
    "edit",
    [
        (r'fullCalcOnLoad="1"', 'calcCompleted="false"'),
        (r'fullCalcOnLoad="1"', 'calcMode="manual" calcOnSave="0"'),
        (
            r' fullCalcOnLoad="1"|(</sheetData>)',
            lambda m: m[1] + '<sheetCalcPr fullCalcOnLoad="1"/>' if m[1] else "",
        ),
    ],
)
def test_the_other_ways_to_say_that_results_are_not_computed(edit):
    with pytest.raises(InputError, match="B2 holds a formula"):
        load(workbook(TABLE, result(0), edit, B2="=2+3"))


def test_an_array_formula_counts_in_all_its_cells():
    rows = [["note", "bundle", "value"], ["=X", "a", 0]]
    with pytest.raises(InputError, match="never computed"):
        load(workbook(rows, result(0), ("<f>", '<f t="array" ref="A2:C2">')))


def test_formulas_that_were_computed_count():
    assert noted(workbook(TABLE, result(5), CALCULATED, B2="=2+3")) == noted(workbook(TABLE))
    assert load(workbook(FLAGS, result("", "str"), CALCULATED, B2='=""'))[0].values == VALUES
    found, notes = noted(workbook(FLAGS, result(0), CALCULATED, B2="=1-1"))
    assert found[0].values == VALUES and "every formula's saved result is 0" in notes
    found, notes = noted(workbook(TABLE, result(5), B2="=2+3"))
    assert found[0].values == VALUES and "out of date" in notes


def test_a_formula_outside_the_table_does_not_matter():
    rows = [["=TODAY()"], ["bundle", "value", "share"], *([*row, "=1/3"] for row in TABLE[1:])]
    assert load(workbook(rows))[0].values == VALUES


@pytest.mark.parametrize("state", ["hidden", "veryHidden"])
def test_a_hidden_sheet_is_read_only_when_named(state):
    def hide(sheet, rows=(("a", 1),)):
        sheet.sheet_state, shown = state, sheet.parent.create_sheet("New")
        sheet.parent.active = 1
        for row in rows:
            shown.append(row)

    assert load(workbook(TABLE, arrange=hide))[0].values == (0, 1)
    assert load(workbook(TABLE, arrange=hide), sheet="Sheet")[0].values == VALUES
    with pytest.raises(InputError, match=r"'Sheet' \(hidden\), 'New' with --sheet"):
        load(workbook(TABLE, arrange=lambda sheet: hide(sheet, ())))


def test_hidden_rows_and_columns_are_read_and_named():
    def hide(sheet):
        sheet.row_dimensions[3].hidden = sheet.column_dimensions["B"].hidden = True
        sheet.row_dimensions[9].hidden = sheet.column_dimensions["F"].hidden = True

    found, notes = noted(workbook(FLAGS, arrange=hide))
    assert found[0].values == VALUES
    assert notes == "hidden rows are read like any others: 3 | hidden columns are read like any others: B"


def merging(*blocks):
    return "</sheetData>", "</sheetData><mergeCells>" + "".join(
        f'<mergeCell ref="{b}"/>' for b in blocks
    ) + "</mergeCells>"


def test_a_merged_cell_counts_in_each_of_its_rows():
    assert load(workbook(FLAGS, merging("B3:B4"), B4=None))[0].values == VALUES
    assert (
        load(workbook(FLAGS, merging("B3:B4"), B4=0))[0].values == VALUES
    )  # LibreOffice keeps what it covers
    market = [["bidder", "bundle", "value"], ["ann", "a", 5], [None, "b", 7], [None, "a+b", 9]]
    assert load(workbook([["Bids"], [], *market], merging("A1:C2", "A4:A6")))[0].values == VALUES


def test_cells_that_are_merged_across_the_table_are_refused():
    with pytest.raises(InputError, match="cell A4 is merged across"):
        load(workbook(FLAGS, merging("A4:B4"), B4=None), fill=True)
    with pytest.raises(InputError, match="limit"):
        load(workbook(FLAGS, merging("A9:XFD99999")))


@pytest.mark.parametrize(
    ("stored", "name"),
    [
        ("a_x000D_", "a"),
        ("_x0061_", "a"),
        ("_x005F_x0061_", "_x0061_"),
        ("x005F_", "x005F_"),
        ("_xD83C__xDF4E_", "🍎"),
    ],
)
@pytest.mark.parametrize("shared", [False, True])
def test_escapes(stored, name, shared):
    data = workbook([["HERE", "value"], [1, 5]], ("HERE", stored))
    if shared:
        data = with_shared_string(data, stored)
    assert load(data)[0].names == (name,)


def with_shared_string(data, stored):
    kind = "application/vnd.openxmlformats-officedocument.spreadsheetml.sharedStrings+xml"
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(edited := io.BytesIO(), "w") as target:
        if "xl/sharedStrings.xml" in source.namelist():
            return data
        for name in source.namelist():
            text = re.sub(r'<c r="A1".*?</c>', '<c r="A1" t="s"><v>0</v></c>', source.read(name).decode())
            target.writestr(
                name,
                text.replace("</Types>", f'<Override PartName="/xl/s.xml" ContentType="{kind}"/></Types>'),
            )
        main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
        target.writestr("xl/s.xml", f'<sst xmlns="{main}"><si><t>{stored}</t></si></sst>')
    return edited.getvalue()


@pytest.mark.parametrize("edit", [('<row r="3"', '<row r="2"'), ('<c r="A3"', '<c r="D3"')])
def test_cells_that_openpyxl_would_drop(edit):
    with pytest.raises(InputError, match="out of order"):
        load(workbook(FLAGS, edit), fill=True)
