import json

import pytest

from polysub.cli.main import run
from polysub.speckled import speckled_family


def test_a_valid_certificate_prints_its_statement(cli):
    text = json.dumps(speckled_family(8).certificate())
    result = cli("verify", "-", stdin=text)
    assert result.status == 0 and "dimension 49 in S_8" in result.out
    assert cli("verify", "-", "--json", stdin=text).json["valid"] is True


def test_a_rejection_names_its_rule(cli):
    text = json.dumps({**speckled_family(8).certificate(), "dimension": 50})
    result = cli("verify", "-", stdin=text)
    assert (result.status, result.out) == (
        1,
        "Rejected by rule dimension: the family has dimension 49, not 50.\n",
    )
    result = cli("verify", "-", "--json", stdin=text)
    assert (result.status, result.json["valid"], result.json["rule"]) == (1, False, "dimension")


def test_an_unreadable_file_is_no_verdict(cli, tmp_path):
    for result in cli("verify", "-", stdin="{"), cli("verify", tmp_path / "none"), cli("verify", tmp_path):
        assert (result.status, result.out) == (2, "") and "Traceback" not in result.err


@pytest.mark.parametrize("arguments", ["verify -", "check -", "speckled 4 --code -"])
def test_a_closed_standard_input_is_unusable_input(arguments, monkeypatch, capsys):
    monkeypatch.setattr("sys.stdin", None)
    assert run(arguments.split()) == 2
    assert "standard input is closed" in capsys.readouterr().err
