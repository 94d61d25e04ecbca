"""Ordinary files that invite a wrong guess: each gives its market, or a question that names the cure."""

import json
import shlex
from pathlib import Path

import pytest

FILES = Path(__file__).parents[1] / "misread"
TWO = [[0, 3, 5, 8], [0, 4, 2, 6]]


@pytest.fixture
def run(cli):
    def call(line):
        command, file, *options = shlex.split(line)
        return cli(command, FILES / file, *options)

    return call


def tables(outcome):
    assert outcome.status == 0, outcome.err
    return [json.loads(line)["values"] for line in outcome.out.splitlines()]


@pytest.mark.parametrize(
    ("line", "cure", "expected"),
    [
        ("numbered-bidders.csv --additive", "", TWO),
        ("unlabelled-totals.csv --additive", "--totals row", TWO),
        ("shapiq-no-empty.npz", "", [[0, 1, 1, 3, 1, 3, 3, 5]]),
        ("shapiq-game.json", "", [[0, 3, 4, 5]]),
        ("weight-matrix.csv --weights --table", "", [[0, 5, 7, 9, 4, 9, 11, 11]]),
        ("quantity-grid.csv", "", [[0, 5, 8, 4, 8, 10]]),
        ("identical-units.csv", "", [[0, 73, 122, 127], [0, 84, 167, 241], [0, 81, 144, 191]]),
        ("mask-without-empty.json --order mask", "", [[0, 15, 0, 36, 0, 47, 19, 68]]),
        ("strict.xlsx", "", [[0, 5, 7, 9]]),
    ],
)
def test_tables(run, line, cure, expected):
    if cure:
        assert (
            (refused := run(f"convert {line}")).status == 2
            and cure in refused.err
            and "line 4" in refused.err
        )
    assert tables(run(f"convert {line} {cure}")) == expected


@pytest.mark.parametrize(
    ("line", "cure", "optimum", "more"),
    [
        ("two-columns.txt --additive", "--separator space", 1888, {"prices": [882, 682]}),
        ("count-line.txt --additive", "", 2346, {}),
        ("named-rows.csv --fill", "--bidder-column name", 11, {"exists": False}),
        ("unit-demand.csv --unit-demand", "", 116, {"prices": [28, 34, 15], "greatest_prices": [40, 44, 23]}),
        ("lot-numbers.csv --fill", "--bundles words", 24, {}),
        ("nested-bidders.json", "", 24, {}),
    ],
)
def test_markets(run, line, cure, optimum, more):
    if cure:
        assert (refused := run(f"auction {line}")).status == 2 and cure in refused.err
    found = run(f"auction {line} {cure} --json").json
    assert found["optimum"] == optimum and more.items() <= found["equilibrium"].items()


@pytest.mark.parametrize(
    ("line", "verdicts"),
    [
        *(
            (f"{file} --levels 2 --goods 4", [True])
            for file in ("pairs.csv", "pair-matrix.csv", "braces.txt")
        ),
        *((f"{file} --levels 2 --goods 4 --convention min", [False]) for file in ("pairs.csv", "braces.txt")),
        ("bases.json --bases", [False]),
        ("revlex.txt --bases --levels 2 --goods 5", [True, False]),
        ("gfan-rays.txt --levels 2 --goods 5 --order size-colex", [True, False]),
        ("polymake-tropical-vector.json --levels 2 --goods 5", [True]),
        ("polymake-valuated-matroid.json", [True]),
    ],
)
def test_matroids(run, line, verdicts):
    found = run(f"check {line} --json").json
    assert [each["valuated_flag"] for each in found.get("verdicts", [found])] == verdicts


@pytest.mark.parametrize("file", ["polymake-tropical-vector.json", "polymake-valuated-matroid.json"])
def test_an_option_may_not_contradict_the_file(run, file):
    assert "under min" in run(f"check {file} --levels 2 --goods 5").out
    outcome = run(f"check {file} --levels 2 --goods 5 --convention max")
    assert outcome.status == 2 and "states the convention min" in outcome.err


@pytest.mark.parametrize(
    ("text", "cure"),
    [
        ("Student No,lamp,rug\n20231187,3,5\n20230042,4,2\n", "--bidder-column 'Student No'"),
        ("Kunde,lamp,rug\n1,3,5\n2,4,2\n", "--bidder-column Kunde"),
        ("bidder,budget,lamp,rug\nann,100,3,5\nbo,80,4,2\n", "--goods lamp,rug"),
        ("lamp,rug,player\n3,5,1\n4,2,2\n", "--goods lamp,rug"),
        ("Name,Email,lamp,rug\nann,a1@x.org,3,5\nbo,b@x.org,4,2\n", "--goods lamp,rug"),
        ("bidder,lamp,rug\nann,3,5\nbo,4,2\nReserve price,1,1\n", "--totals row"),
        ("bidder,lamp,rug,all\nann,3,5,8\nbo,4,2,6\n", "--totals column"),
        ("bidder,Item A,Item B\nann,3,5\nbo,4,2\n", ""),
        (",bidder 1,bidder 2\nlamp,3,4\nrug,5,2\n", "--transpose"),
        ("item,ann,bo\nlamp,3,4\nrug,5,2\n", "--transpose"),
        ("ann,lamp,3\nann,rug,5\nbo,lamp,4\nbo,rug,2\n", "--bidder-column 1"),
        ("user_id,item_id,rating\n1,1,3\n1,2,5\n2,1,4\n2,2,2\n", ""),
        ("lamp,rug\n1,3,5\n2,4,2\n", ""),
        ("     lamp rug\nann     3   5\nbo      4   2\n", ""),
        ("| bidder | lamp | rug |\n|---|--:|--:|\n| ann | 3 | 5 |\n| bo | 4 | 2 |\n", ""),
        ("# two bidders\n3.0e+00 5.0e+00\n4.0e+00 2.0e+00\n", ""),
        ("[[3 5]\n [4 2]]\n", ""),
        ("{{3, 5}, {4, 2}}\n", ""),
        ('[{"Bidder ID": 101, "lamp": 3, "rug": 5}, {"Bidder ID": 102, "lamp": 4, "rug": 2}]', ""),
    ],
)
def test_two_additive_bidders(cli, text, cure):
    if cure:
        assert (refused := cli("convert", "-", "--additive", stdin=text)).status == 2 and cure in refused.err
    assert tables(cli("convert", "-", "--additive", *shlex.split(cure), stdin=text)) == TWO


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("4\n1 2 3\n4 5 6\n", "--additive", "nor counts their 2 rows"),
        ("lamp,rug\n101,3,5\n107,4,2\n", "--additive", "line 2: '5' stands beyond"),
        ("1,1,3\n1,2,5\n2,1,4\n2,2,2\n", "--additive", "--layout lists or --layout rows"),
        ("team,a,b,value\n0,1,1,9\n1,0,1,8\n", "--fill", "--bidder-column team"),
        ("who,bundle,bid\nann,a,5\nann,b,6\nbo,a+b,9\n", "--fill", "--bidder-column who"),
        ("units,marginal value\n1,5\n2,3\n3,1\n", "", "add them up"),
        ('{"values": [0, 5, 7, 9], "offset": 3}', "", "key 'offset' may change the values"),
        (",0,1\n0,0,4\n1,5,8\n2,8,10\n", "", "--layout grid"),
        ("bidder,tickets,value\n1,1,5\n1,2,8\n1,3,9\n", "", "--bundles counts"),
        ("oak\\elm,0,1\n0,0,4\n1.5,5,8\n", "", "a grid needs a whole quantity"),
        ("Wert\n520\n2122\n", "--layout titles --goods 2", "but the file has 1"),
        ("[0, 5, 8, 4]", "--units 2,1", "need 6 values"),
        ('{"_ns": {"Oscar": ["", "1.0"]}, "_type": {"name": "Vector"}, "data": ["1"]}', "", "Oscar's .mrdi"),
        ('<?xml version="1.0"?><data xmlns="http://www.math.tu-berlin.de/polymake/#3"/>', "", "old XML"),
        pytest.param("1," * 100_000 + "1\n", "--unit-demand", "limit is 100,000", id="goods in a sheet"),
        pytest.param(json.dumps([[1] * 100_001] * 2), "--weights", "limit is 100,000", id="goods in JSON"),
        pytest.param(f"1/{3**4500},1\n1/{7**2500},1\n", "--weights", "digits", id="digits over all rows"),
        pytest.param(f"a,b\n1,{'9' * 4001}\n", "--additive", "digits", id="digits in a cell"),
    ],
)
def test_refused(cli, text, options, message):
    outcome = cli("convert", "-", *options.split(), stdin=text)
    assert outcome.status == 2 and message in outcome.err


@pytest.mark.parametrize(
    ("text", "options", "values"),
    [
        ('{"values": [0, 7, 5, 9], "bundles": ["", "b", "a", "a+b"]}', "", [0, 5, 7, 9]),
        ("# a b value\n1 0 5\n0 1 7\n1 1 9\n", "", [0, 5, 7, 9]),
        ("[1]|5\n[2]|7\n[1, 2]|9\n", "", [0, 5, 7, 9]),
        ("bundle,a,b,a+b\nvalue,5,7,9\n", "--transpose", [0, 5, 7, 9]),
        ("quantity,value,source\n1,5,mail\n2,7,phone\n", "", [0, 5, 7]),
        ("bidder,bundle,value\n1,a,5\n１,b,7\n1,a+b,9\n", "", [0, 5, 7, 9]),
        ("[0, 5, 8, 4, 8, 10]", "--units 2,1", [0, 5, 8, 4, 8, 10]),
        ('{"_type": "SparseVector<Rational>", "data": {"3": "9", "1": "5", "_dim": 4}}', "", [0, 5, 0, 9]),
    ],
)
def test_one_buyer(cli, text, options, values):
    assert tables(cli("convert", "-", *options.split(), stdin=text)) == [values]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("891,715\n652,753\n", "if it is one number, give --separator none"),
        ("Kunde,lamp\n3,9\n17,2\n42,5\n", "if it names the rows, give --bidder-column Kunde"),
    ],
)
def test_the_usual_reading_is_taken_with_a_note(cli, text, message):
    outcome = cli("convert", "-", "--additive", stdin=text)
    assert len(tables(outcome)[0]) == 4 and message in outcome.err


@pytest.mark.parametrize(
    "text", ["[[3, 4], [5, 2]]", "3 4\n5 2\n", '{"x": {"a": 3, "b": 4}, "y": {"a": 5, "b": 2}}']
)
def test_transposed(cli, text):
    assert tables(cli("convert", "-", "--additive", "--transpose", stdin=text)) == TWO


def test_explain_accounts_for_every_column(cli):
    text = "Spring sale\nid,bidder,lamp,rug,value,note\n1,ann,1,0,5,late\n2,bo,1,1,9,\n"
    lines = cli("convert", "-", "--fill", "--explain", stdin=text).out.splitlines()
    taken = {"id": "numbers", "bidder": "bidders", "lamp": "good", "value": "values", "note": "nothing"}
    for title, meaning in taken.items():
        assert any(line.startswith(f"column '{title}'") and meaning in line for line in lines)
    assert any("Spring sale" in line and "nothing" in line for line in lines)
    assert lines[-1] == "2 bidders (ann, bo) on 2 goods (lamp, rug)."


def test_what_assignment_prints_is_that_buyer(cli):
    given = '{"names": ["a", "b", "c"], "values": [0, 5, 7, 9, 4, 9, 11, 11]}'
    printed = cli("assignment", "-", "--json", stdin=given).out
    assert cli("convert", "-", "--table", stdin=printed).out == cli("convert", "-", stdin=given).out


@pytest.mark.parametrize("format", ["json", "csv", "tsv", "xlsx", "npz", "cats"])
def test_names_of_bidders_survive_convert(cli, tmp_path, format):
    names = ["north", "Total", "reserve", "7", "=1+1", "Ann", "ann", "value", "a,b"]
    text = "".join(json.dumps({"bidder": name, "values": [0, n + 1]}) + "\n" for n, name in enumerate(names))
    assert cli("convert", "-", "--output", path := tmp_path / f"market.{format}", stdin=text).status == 0
    assert [json.loads(line)["bidder"] for line in cli("convert", path).out.splitlines()] == names


def test_many_additive_bidders_on_24_goods_need_no_tables(cli):
    rows = [[7 * bidder * good % 31 + 2 for good in range(24)] for bidder in range(20)]
    found = cli("auction", "-", "--additive", "--json", stdin=json.dumps(rows)).json
    assert found["optimum"] == sum(map(max, zip(*rows, strict=True)))


PAGE = (Path(__file__).parents[3] / "docs/reference/formats.md").read_text(encoding="utf-8")
LAYOUTS = [line.split(" | ")[1:] for line in PAGE.split("\n## ")[1].splitlines() if " | `" in line]


@pytest.mark.parametrize(("example", "options"), LAYOUTS)
def test_each_layout_in_the_manual_is_read(cli, example, options):
    text = example.strip("`").replace("⏎", "\n")
    outcome = cli("convert", "-", "--explain", *options.strip("`| ").split(), stdin=text)
    assert outcome.status == 0 and "not read" not in outcome.err, outcome.err


def test_a_row_of_maxima_is_asked_about_but_a_bidder_called_max_is_not(cli):
    sheet = "name,lamp,rug\nAda,5,2\nBen,3,7\nMax,5,{}\n"
    asked = cli("auction", "-", "--additive", stdin=sheet.format(7))
    assert asked.status == 2 and "--totals row" in asked.err
    for value, options, names in (7, ["--totals", "row"], ["Ada", "Ben"]), (6, [], ["Ada", "Ben", "Max"]):
        read = cli("auction", "-", "--additive", "--json", *options, stdin=sheet.format(value))
        assert read.json["bidders"] == names
