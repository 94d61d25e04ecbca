import io
import json
from pathlib import Path

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from polysub import InputError, Valuation
from polysub.formats import read, read_all, write
from polysub.valuations.multiunit import MultiUnitValuation
from tests.valuations.multiunit import oracles

pytestmark = pytest.mark.filterwarnings("ignore::polysub.formats.ReadingWarning")

TREES = MultiUnitValuation.from_values([2, 1], [0, 5, 8, 4, 8, 10], ["oak", "elm"])
SHEET = "oak,elm,value\n1,0,5\n2,0,8\n0,1,4\n1,1,8\n2,1,10\n"
NAMES = ["oak", "value", "a,b", "=1+1", "7", "x (units)", "'q'", " pad", "bidder", "quantity", "é", "1"]


def parsed(text, **options):
    return read(io.BytesIO(text.encode()), **options)


def document(**fields):
    return json.dumps(
        {"format": "polysub.multi-unit/1", "units": [2, 1], "values": list(TREES.values), **fields}
    )


def xor_q(*bids):
    def quantities(counts):
        return [{"generic definition": {"band": band}, "quantity": n} for band, n in counts.items()]

    return json.dumps([{"quantities": quantities(counts), "value": value} for counts, value in bids])


@pytest.mark.parametrize("extension", ["jsonl", "csv", "tsv", "xlsx"])
def test_saved_files_open(extension):
    values = [0, 5, 8, 4, 8, 10], [0, "1/3", "0.5", 2, 3, 10**20]
    assert read_all(Path(__file__).parent / "saved_multi_unit" / f"market.{extension}") == [
        MultiUnitValuation.from_values([2, 1], each, ["oak", "elm, old"]) for each in values
    ]


@given(oracles.valuations(), st.sampled_from(["json", "csv", "tsv", "xlsx"]), st.integers(1, 2), st.data())
def test_what_is_written_reads_back(v, format, count, data):
    names = data.draw(st.none() | st.permutations(NAMES).map(lambda names: names[: len(v.units)]))
    market = [MultiUnitValuation.from_values(v.units, v.values, names)] * count
    write(market, stream := io.BytesIO(), format=format)
    assert read_all(io.BytesIO(stream.getvalue())) == market


def test_rows_may_come_in_any_order():
    header, *rows = SHEET.splitlines()
    assert parsed("\n".join([header, *reversed(rows), "0,0,0"])) == TREES


def test_options_apply():
    assert parsed(SHEET.replace("1,1,8\n", ""), fill=True).values == (0, 5, 8, 4, 5, 10)
    assert parsed(SHEET + "0,0,1\n", normalize=True).values == (0, 4, 7, 3, 7, 9)
    assert parsed(document(), scale="1/3", round=0, goods=["a", "b"]) == MultiUnitValuation.from_values(
        [2, 1], [0, 2, 3, 1, 3, 3], ["a", "b"]
    )


def test_a_bundle_is_worth_the_best_bid_inside_it():
    v = parsed(xor_q(({"low": 2}, "7.5"), ({"low": 1, "high": 1}, "6"), ({"low": 2, "high": 1}, "1")))
    assert [v({"low": low, "high": high}) for high in (0, 1) for low in (0, 1, 2)] == [0, 0, 7.5, 0, 6, 7.5]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (SHEET.replace("1,1,8\n", ""), r"quantities \(1,1\) have no value.*--fill"),
        (SHEET.replace("1,1,8", "1,-1,8"), "line 5: '-1', under 'elm'"),
        (SHEET.replace("1,1,8", "1,,8"), "line 5"),
        (SHEET.replace("1,1,8", "1,1.5,8"), "line 5"),
        (SHEET + "1,1,9\n", r"\(1,1\) are worth both 8 \(line 5.*\) and 9 \(line 7"),
        (SHEET + "0,0,1\n", "line 7.*must be worth 0"),
        ("a (units),b (units),value\n4999,4999,1\n", r"16,777,216 bundles.*line 2.* lists \(4999,4999\)"),
        (SHEET + f"{10**30},1,1\n", "line 7"),
        (document(units=[2, 2]), r"units \(2,2\) need 9 values"),
        (document(units=[2, -1]), "units of type 2"),
        (document(units=[2, True]), "units of type 2"),
        (document(units=[999, 999, 999]), "limited to 16,777,216 bundles"),
        (document(units=2), 'a list under "units"'),
        (document(values=[0, 5, 8, None, 8, 10]), r"values\[3\], for quantities \(0,1\)"),
        (document(names=["oak"]), "2 types but 1 names"),
        (document(format="polysub.multi-unit/2"), "polysub.multi-unit/2"),
        (xor_q(({"low": 1}, "5"), ({"low": -1}, "5")), "bid 2.*quantity of 'low'.* -1"),
        (xor_q(({"low": 10**6}, "5")), "limited to 10,000 units"),
    ],
)
def test_faults_are_named(text, message):
    with pytest.raises(InputError, match=message):
        parsed(text)


@pytest.mark.parametrize("name", ["quantity", "count", "oak (units)"])
def test_a_good_whose_name_suggests_quantities_stays_one_good(name):
    """The workbook and the sheet are as version 0.1.0 writes them."""
    book, table = openpyxl.Workbook(), Valuation.from_values([0, 5], [name])
    book.properties.identifier = "polysub.workbook/1"
    for row in ([name, "value"], [0, 0], [1, 5]):
        book.active.append(row)
    book.save(stream := io.BytesIO())
    title = name if name.isalpha() else f"'{name}'"
    assert read(io.BytesIO(stream.getvalue())) == parsed(f"{title},value\n0,0\n1,5\n") == table
