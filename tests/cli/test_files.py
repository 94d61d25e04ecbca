"""check, convert, export and plot."""

import json
import os
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import pytest

from polysub import Valuation, formats
from polysub.geometry import Polyhedron
from tests import oracles

INPUTS = Path(__file__).parents[1] / "formats" / "inputs"
GOOD, BAD = '{"values": [0, 2, 2, 3]}\n', '{"names": ["tea", "milk"], "values": [0, 0, 0, 3]}\n'


def test_check_says_yes(cli):
    outcome = cli("check", INPUTS / "semicolons.csv", "--json")
    assert outcome.status == 0 and outcome.err.endswith("not read: line 1 ('Valuation of bidder A')\n")
    assert (outcome.json["substitute"], outcome.json["violation"], outcome.json["prices"]) == (
        True,
        None,
        None,
    )


def test_check_says_no_with_evidence_and_names(cli):
    outcome = cli("check", "-", "--json", stdin=BAD)
    p, q = ([Fraction(price) for price in outcome.json["prices"][key]] for key in "pq")
    assert (outcome.status, outcome.json["violation"]["kind"], outcome.json["noise"]) == (
        1,
        "submodularity",
        None,
    )
    assert oracles.breaks_the_definition([0, 0, 0, 3], p, q, outcome.json["prices"]["bundle"])
    text = cli("check", "-", stdin=BAD).out
    assert "fails by 3: v({tea, milk})" in text
    assert "--round" not in text


def test_a_tiny_failure_is_still_a_failure_and_names_its_cure(cli):
    outcome = cli("check", INPUTS / "float-noise.json")
    assert outcome.status == 1
    assert "fails by 4e-17" in outcome.out
    assert "--round 12, it is a substitute valuation" in outcome.out
    assert cli("check", INPUTS / "float-noise.json", "--round", 12).status == 0


def test_rounding_is_not_promised_where_it_does_not_help(cli):
    thirds = json.dumps([0, 1 / 3, 1 / 3, 2 / 3 + 1e-16])
    outcome = cli("check", "-", "--json", stdin=thirds)
    assert outcome.json["noise"]["cured"] is False
    assert cli("check", "-", "--round", outcome.json["noise"]["places"], stdin=thirds).status == 1
    assert cli("check", "-", "--scale", 3, "--round", 9, stdin=thirds).status == 0


def test_check_of_a_market(cli):
    assert cli("check", "-", stdin=GOOD * 3).out == "All 3 are substitute valuations.\n"
    outcome = cli("check", "-", "--json", stdin=GOOD + BAD + GOOD)
    assert (outcome.status, outcome.json["substitute"], outcome.json["bidder"]) == (1, False, 2)
    assert outcome.json["prices"] == outcome.json["verdicts"][1]["prices"] is not None
    assert [verdict["substitute"] for verdict in outcome.json["verdicts"]] == [True, False, True]
    text = cli("check", "-", stdin=GOOD + BAD * 25).out
    assert "25 of 26" in text and "and 5 more" in text and "Bidder 2" in text
    assert cli("check", "-", "--bidder", 3, stdin=GOOD + BAD + GOOD).status == 0


def test_unusable_input_is_status_2_and_a_note_goes_to_standard_error(cli):
    outcome = cli("check", "-", "--json", stdin="bundle,value\n1,x\n")
    assert (outcome.status, outcome.out) == (2, "")
    assert outcome.err == "polysub: standard input: line 2: 'x' is not a number\n"
    outcome = cli("convert", INPUTS / "indicators.csv")
    assert outcome.json["names"] == ["apple", "crêpe"]
    assert "note: not UTF-8" in outcome.err


def test_convert(cli, tmp_path):
    outcome = cli("convert", INPUTS / "missing-bundle.csv", "--fill", "--goods", "tea, milk", "--scale", 4)
    assert outcome.json == {
        "format": "polysub.valuation/1",
        "goods": 2,
        "names": ["tea", "milk"],
        "values": [0, 20, 0, 37],
    }
    assert cli("convert", "-", "--to", "csv", stdin="[0, 0.5]").out == "bundle,value\n{},0\n{1},0.5\n"
    (path := tmp_path / "same.csv").write_bytes((INPUTS / "semicolons.csv").read_bytes())
    assert cli("convert", path, "--output", path).status == 0
    assert formats.read(path) == formats.read(INPUTS / "clean.csv")


@pytest.mark.parametrize("extension", ["cats", "csv", "xlsx", "npz"])
def test_a_generated_market_survives_every_format(cli, tmp_path, extension):
    generate = ("generate", 5, "--count", 3, "--seed", 1)
    assert cli(*generate, "--output", path := tmp_path / f"market.{extension}").status == 0
    assert cli("convert", path).out == cli(*generate).out
    assert cli("check", path).status == 0


@pytest.mark.parametrize("to", ["csv", "xlsx", "npz", "cats"])
def test_a_closed_pipe_ends_quietly(to):
    reader, writer = os.pipe()
    os.close(reader)
    command = [sys.executable, "-m", "polysub", "convert", "-", "--order", "mask", "--to", to]
    values = json.dumps(list(range(4096))).encode()
    result = subprocess.run(command, input=values, stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (result.returncode, result.stderr) == (141, b"")


def test_export(cli, tmp_path):
    assert cli("export", "polyhedra", 3, "--to", "ine", "--output", tmp_path / "cones").status == 0
    assert {path.name: path.read_text() for path in (tmp_path / "cones").iterdir()} == {
        f"k3-{signature}.ine": formats.to_ine(Polyhedron(3, signature)) for signature in "123"
    }
    assert "V-representation" in cli("export", "polyhedra", 3, "--to", "ext", "--signature", 0).out
    for extension, mark in (("fan", "F_VECTOR\n1 3\n"), ("graphml", "<edge"), ("tex", r"\toprule")):
        assert cli("export", "polyhedra", 3, "--output", path := tmp_path / f"out.{extension}").status == 0
        assert mark in path.read_text()
    assert cli("export", "polyhedra", 3, "--to", "gfan-input").out == formats.to_gfan_input(3)
    assert r"\{tea, milk\} & $3$" in cli("export", "valuation", "-", stdin=BAD).out
    assert "$16$" in cli("export", "bounds", "--up-to", 4).out


@pytest.mark.parametrize(("given", "goods"), [("{}", []), ("a,b", ["a,b"]), ("1", ["1"]), ("{c, 4}", [3, 4])])
def test_given_takes_names_or_numbers(cli, given, goods):
    valuation = Valuation.from_values([n * n for n in range(16)], ["a,b", "1", "c", "d"])
    stdin = json.dumps({"names": valuation.names, "values": list(valuation.values)})
    for option in "--bundle", "--given":
        graph = cli("export", "delta", "-", option, given, stdin=stdin).out
        assert graph == formats.to_graphml(valuation, given=goods)
    assert "--given" not in cli("export", "delta", "--help").out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("export polyhedra 4", "--to"),
        ("export polyhedra 4 --to ine", "--signature"),
        ("export polyhedra 6 --to gfan", "from 1 to 5"),
        ("export polyhedra 4 --to ine --signature 12", "8 digits"),
        ("export polyhedra 4 --to gfan --signature 11111111", "not for gfan"),
        ("export polyhedra 7 --to ext --signature " + "0" * 35, "up to 6 goods"),
        ("plot cases --output x.jpg", ".svg, .pdf or .png"),
        ("plot bounds --up-to 99 --output x.svg", "99"),
    ],
)
def test_refusals(cli, arguments, message):
    outcome = cli(*arguments.split())
    assert (outcome.status, outcome.out) == (2, "")
    assert message in outcome.err


@pytest.mark.parametrize("picture", ["delta -", "cases", "polyhedra", "bounds --up-to 6"])
def test_plot(cli, tmp_path, picture):
    outcome = cli("plot", *picture.split(), "--output", path := tmp_path / "out.svg", stdin=BAD)
    assert (outcome.status, outcome.out, outcome.err) == (0, "", "")
    assert "</svg>" in path.read_text(encoding="utf-8")


def test_plot_says_when_the_font_cannot_draw_a_name(cli, tmp_path):
    outcome = cli("plot", "delta", "-", "--goods", "梨,tea", "--output", tmp_path / "out.png", stdin=GOOD)
    assert outcome.status == 0
    assert "an .svg keeps them" in outcome.err


@pytest.mark.parametrize(
    "command",
    [
        *("check", "convert", "export", "plot"),
        *(f"export {what}" for what in ("polyhedra", "valuation", "delta", "bounds")),
        *(f"plot {what}" for what in ("polyhedra", "cases", "delta", "bounds")),
    ],
)
def test_help_has_an_example(cli, command):
    assert f"polysub {command}" in cli(*command.split(), "--help").out.split("Example:")[1]
