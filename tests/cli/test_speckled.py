import json
from fractions import Fraction

import pytest


def test_the_default_family(cli):
    result = cli("speckled", 8, "--json").json
    assert (result["goods"], result["specks"], result["dimension"]) == (8, 34, 49)
    assert cli("speckled", 2).out.startswith("Z-channel family on 2 goods: 0 specks, dimension 3")


def test_levels_stand_beside_the_cited_sizes(cli):
    lines = [line.split() for line in cli("speckled", 16, "--family", "even").out.splitlines()]
    assert ["6", "624", "615"] in lines and "2,745" in lines[0]


def test_a_users_code_is_certified(cli, tmp_path):
    file = tmp_path / "proof.json"
    result = cli(
        "speckled", 4, "--code", "-", "--certificate", file, "--cross-check", "--json", stdin="1100\n3 4\n"
    )
    assert (result.json["dimension"], result.json["cross_check"]) == (9, {"sympy": 9, "pycddlib": 9})
    assert json.loads(file.read_text())["specks"] == [3, 12]
    assert cli("verify", file).status == 0


def test_a_bad_code_leaves_the_old_certificate(cli, tmp_path):
    (file := tmp_path / "proof.json").write_text("old")
    result = cli("speckled", 4, "--code", "-", "--certificate", file, stdin="1100\n1110\n")
    assert (result.status, result.out, file.read_text()) == (2, "", "old")
    assert "{1,2}" in result.err and "{1,2,3}" in result.err


def test_a_value_is_that_of_the_written_member(cli, tmp_path):
    file = tmp_path / "member.json"
    result = cli("speckled", 5, "--seed", 4, "--member", file, "--value", "1,3", "--value", "", "--json").json
    values = json.loads(file.read_text())["values"]
    assert [Fraction(each["value"]) for each in result["values"]] == [Fraction(values[0b101]), 0]
    assert cli("check", file).status == 0


def test_the_table_of_bounds(cli):
    last = cli("speckled", 8, "--bounds", "--json").json["bounds"][-1]
    assert last == {"goods": 8, "zchannel": 49, "even": 37, "paper": 31, "assignment": 36, "best": 49}
    assert "at least 49 numbers" in cli("speckled", 8, "--bounds").out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("1", "from 2 to 26"),
        ("1000000", "from 2 to 26"),
        ("27 --bounds", "from 2 to 26"),
        ("9 --cross-check", "from 2 to 8"),
        ("4 --code missing.txt", "cannot read missing.txt"),
        ("4 --code - --family even", "odd size"),
        ("4 --value 5", "from 1 to 4"),
        ("4 --seed 0", "--seed needs"),
        ("4 --bounds --seed 0", "no other option"),
        ("4 --certificate -", "file name"),
        ("4 --certificate missing/proof.json", "cannot write"),
    ],
)
def test_unusable_requests(cli, tmp_path, monkeypatch, arguments, message):
    monkeypatch.chdir(tmp_path)
    result = cli("speckled", *arguments.split(), stdin="1 2 3")
    assert (result.status, result.out) == (2, "") and message in result.err


def test_an_oversized_code_is_refused(cli, monkeypatch):
    monkeypatch.setattr("polysub.speckled.codes.MAX_CODE_BYTES", 8)
    assert cli("speckled", 4, "--code", "-", stdin="1 2\n3 4\n").status == 0
    outcome = cli("speckled", 4, "--code", "-", stdin="1 2\n3 4\n\n")
    assert outcome.status == 2
    assert "larger than the limit" in outcome.err
