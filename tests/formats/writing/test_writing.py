import csv
import datetime
import io
from fractions import Fraction as F
from itertools import pairwise
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from polysub import InputError, Valuation
from polysub.formats import read, read_all, write

FORMATS = ("json", "csv", "tsv", "xlsx", "npz", "cats")
ODD = [
    *("value", "Bundle", "bidder", "id", "v(S)", "total", "set", "x", "X", "0", "1", "2", "12", "1.5", "-"),
    *(
        "a,b",
        "a;value;b",
        "a|b",
        "a+b",
        "a b",
        " a",
        "a ",
        "{",
        "}",
        "{a}",
        "[",
        '"',
        '{"a":',
        "'",
        "''",
        "'a'",
    ),
    *(
        "=1+1",
        "@x",
        "#N/A",
        "TRUE",
        "Mar1",
        "sep=;",
        "```",
        "% x",
        "e\u0301",
        "é",
        "\ufeffa",
        "a\u2028b",
        "梨",
    ),
]
names = st.sampled_from(ODD) | st.text(st.characters(exclude_categories=["Cc", "Cs", "Cn"])).filter(str.strip)
decimals = st.builds(lambda n, d: F(n, 10**d), st.integers(0, 2000) | st.integers(0), st.integers(0, 20))

pytestmark = pytest.mark.filterwarnings("error::polysub.formats.ReadingWarning")


def written(valuations, format):
    write(valuations, stream := io.BytesIO(), format=format)
    return stream.getvalue()


@st.composite
def markets(draw, for_cats):
    goods = draw(st.integers(1, 3))
    named = draw(st.none() | st.lists(names, min_size=goods, max_size=goods, unique=True))
    numbers = decimals if for_cats else decimals | st.fractions() | st.integers(-1, 1)
    tables = draw(st.lists(st.lists(numbers, min_size=7, max_size=7), min_size=1, max_size=3))
    return [Valuation.from_values([0, *(sorted(t) if for_cats else t)][: 1 << goods], named) for t in tables]


@pytest.mark.parametrize("format", FORMATS)
@given(data=st.data())
def test_what_is_written_reads_back_equal(format, data):
    market = data.draw(markets(format == "cats"))
    assert read_all(io.BytesIO(written(market, format))) == market


@pytest.mark.parametrize("format", FORMATS)
def test_every_odd_name_reads_back(format):
    for pair in (*pairwise(ODD), *((name,) for name in ODD)):
        valuation = Valuation.from_values([0, 1, 1, 1][: 1 << len(pair)], pair)
        assert read(io.BytesIO(written(valuation, format))) == valuation


@pytest.mark.parametrize("format", FORMATS)
@given(decimals)
@example(F(1234, 1000))
@example(F(10**3999))
@example(F(0))
def test_a_lone_value_reads_back(format, value):
    assert read(io.BytesIO(written(Valuation.from_values([0, value]), format))).values == (0, value)


@pytest.mark.parametrize("extension", ["jsonl", *FORMATS[1:]])
def test_files_saved_by_the_first_release(extension, tmp_path):
    market = [
        Valuation.from_values(v, ["crêpe", "=1+1"]) for v in ([0, 5, "15/2", "37/4"], [0, 1, 2, 10**30])
    ]
    assert read_all(Path(__file__).parents[1] / "saved" / f"market.{extension}") == market
    write(market, path := tmp_path / f"again.{extension.upper()}")
    assert read_all(path, format=extension.removesuffix("l")) == market


def test_a_spreadsheet_sees_neither_formulas_nor_dates():
    valuation = Valuation.from_values([0, "1/3", "15/2", 10**17 + 1], ["=1+1", "Mar1"])
    rows = list(csv.reader(io.StringIO(written(valuation, "csv").decode())))
    assert rows[0] == ["'=1+1'", "'Mar1'", "value"]
    assert [row[2] for row in rows[2:4]] == ["'1/3'", "7.5"]
    sheet = openpyxl.load_workbook(io.BytesIO(written(valuation, "xlsx"))).active
    for place, text in (("A1", "=1+1"), ("C3", "1/3"), ("C5", str(10**17 + 1))):
        assert (sheet[place].value, sheet[place].data_type, sheet[place].number_format) == (text, "s", "@")
    assert sheet["C4"].value == 7.5


def workbook(**sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(stream := io.BytesIO())
    return io.BytesIO(stream.getvalue())


def test_workbooks_as_people_keep_them():
    rows = [["Bids"], [], [None, "Bundle", "Value"], [None, 1, 1.234], [None, 2.0, "7,5"], [None, "1 2", 9]]
    with pytest.warns(UserWarning, match="not read: sheet 'Notes', row 1"):
        assert read(workbook(Notes=[["read me"]], Bids=rows)).values == (0, F(1234, 1000), F(15, 2), 9)
    assert read(workbook(A=rows, B=rows[1:4]), sheet="b").values == (0, F(1234, 1000))
    with pytest.raises(InputError, match="--sheet"):
        read(workbook(A=rows, B=rows))
    with pytest.raises(InputError, match=r"row 2: .*fraction into a date"):
        read(workbook(A=[["bundle", "value"], [1, datetime.datetime(2024, 2, 15)]]))
    with pytest.raises(InputError, match=r"row 2: .*formula"):
        read(workbook(A=[["bundle", "value"], [1, "=2+3"]]))


def test_numpy_reads_our_archive_and_we_read_its_arrays(tmp_path):
    archive = np.load(io.BytesIO(written(Valuation.from_values([0, "1/2"]), "npz")), allow_pickle=False)
    assert archive["numerators_1"].tolist() == [0, 1]
    np.save(tmp_path / "v.npy", np.array([0, 0.1], dtype=np.float32))
    np.savez_compressed(tmp_path / "v.npz", np.array([0, 2**64 - 1], dtype=">u8"))
    assert read(tmp_path / "v.npy").values == (0, F(1, 10))
    assert read(tmp_path / "v.npz").values == (0, 2**64 - 1)
    np.save(tmp_path / "v.npy", np.array([0, F(1, 2)], dtype=object))
    with pytest.raises(InputError, match="never unpickles"):
        read(tmp_path / "v.npy")


def test_a_cats_file_lists_only_the_bids_that_matter():
    text = written([Valuation.from_values([0, 5, 7.5, 7.5]), Valuation.from_values([0, 0, 0, 1])], "cats")
    assert text.decode().splitlines()[2:] == [
        *("goods 2", "bids 3", "dummy 2", ""),
        *("0\t5\t0\t2\t#", "1\t7.5\t1\t2\t#", "2\t1\t0\t1\t3\t#"),
    ]


@pytest.mark.parametrize(
    ("tables", "name", "message"),
    [
        ([[0, 2, 1, 1]], "v.cats", r"\{1,2\} is worth less than \{1\}"),
        ([[0, "1/3"], [0, "1/2"]], "v.cats", "by 6, .*--multiply"),
        ([[0, 1], [0, 1, 1, 1]], "v.csv", "valuation 2 has other goods"),
        ([np.zeros(1 << 20, int)], "v.xlsx", "rows"),
        ([], "v.csv", "no valuation"),
        ([[0, 1]], "v.xls", "not written as .xls"),
    ],
)
def test_a_refusal_leaves_the_old_file(tables, name, message, tmp_path):
    (path := tmp_path / name).write_text("old")
    with pytest.raises(InputError, match=message):
        write(map(Valuation.from_values, tables), path)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]
