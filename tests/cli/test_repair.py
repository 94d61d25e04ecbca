import json

import pytest

COMPLEMENTS = '{"names": ["x", "y"], "values": [0, 1, "1/2", 3]}'


def test_the_valuation_and_the_report_go_to_different_streams(cli):
    outcome = cli("repair", "-", stdin=COMPLEMENTS)
    assert outcome.status == 0
    assert (outcome.json["values"], outcome.json["names"]) == ([0, 1, "1/2", "3/2"], ["x", "y"])
    assert "1 of 4 values moved, by at most 1.5" in outcome.err and "v({x, y}): 3 -> 1.5" in outcome.err


def test_each_valuation_is_repaired(cli):
    outcome = cli("repair", "-", "--show", 1, stdin='{"values": [0, 2]}\n{"values": [0, 3, 3, 1]}')
    assert [json.loads(line)["values"] for line in outcome.out.splitlines()] == [[0, 2], [0, 5, 5, 5]]
    assert "Valuation 1: Already a substitute" in outcome.err
    assert "and 2 more" in outcome.err and "μ rose for good 1 by 2, good 2 by 2" in outcome.err


@pytest.mark.parametrize("flags", [[], ["--literal"]])
def test_the_json_report_is_still_a_valuation_file(cli, tmp_path, flags):
    outcome = cli("repair", "-", "--json", "--output", tmp_path / "out.csv", *flags, stdin=COMPLEMENTS)
    assert outcome.json["report"] == {
        "moved": 1,
        "largest_change": "3/2",
        "changes": [{"bundle": [1, 2], "before": 3, "after": "3/2"}],
        "mu_increase": [0, 0],
        "sweeps": {"2": 1},
        "strategy_rounds": {"2": 0},
    }
    assert cli("convert", "-", stdin=outcome.out).out == cli("convert", tmp_path / "out.csv").out
    assert cli("check", "-", stdin=outcome.out).status == 0


def test_a_file_can_be_repaired_in_place(cli, tmp_path):
    file = tmp_path / "v.json"
    file.write_text(COMPLEMENTS)
    assert cli("repair", file, "--output", file).out == ""
    assert cli("check", file).status == 0


@pytest.mark.parametrize("flags", [["--show", -1], ["--json", "--to", "csv"]])
def test_bad_options_are_refused(cli, flags):
    outcome = cli("repair", "-", *flags, stdin=COMPLEMENTS)
    assert (outcome.status, outcome.out) == (2, "") and flags[0] in outcome.err
