import json

import pytest

S3 = "v(1,2) + v(3) <= max(v(1,3) + v(2), v(2,3) + v(1))"


def table(*values):
    return json.dumps({"goods": len(values).bit_length() - 1, "values": values})


def test_a_claim_that_holds(cli, tmp_path):
    proof, certificate = tmp_path / "proof.tex", tmp_path / "c.json"
    outcome = cli("prove", 3, S3, "--json", "--proof", proof, "--certificate", certificate)
    assert outcome.status == 0
    assert [outcome.json[key] for key in ("holds", "counterexample", "vacuous")] == [True, None, False]
    assert proof.read_text().startswith(r"\begin{proof}") and cli("verify", certificate).status == 0


def test_a_claim_that_fails(cli, tmp_path):
    file, certificate = tmp_path / "v.csv", tmp_path / "c.json"
    outcome = cli(
        "prove", "tea,milk", "v(tea) <= v(milk)", "--json", "-o", file, "--certificate", certificate
    )
    assert (outcome.status, outcome.json["holds"], outcome.json["counterexample"]) == (1, False, [0, 1, 0, 1])
    assert cli("check", file).status == 0 and not certificate.exists()


def test_what_a_yes_says(cli):
    assert "only because no" in cli("prove", 2, "v(1) = 7", "--given", "v(1) > v(1,2)").out
    assert "Submodularity alone suffices" in cli("prove", 2, "-theta(1,2) <= 0", "--given", "-v(1) < 0").out


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ([S3], "number of goods"),
        ([3, "v(1)", "<=", "v(2)"], "in quotes"),
        ([S3, S3], "--given"),
        ([3, "-v(1) <"], "column 8"),
        ([3, S3, "--certificate", "no-such-folder/c.json"], "no folder"),
        ([3, S3, "--time", "0"], "the time"),
        ([3, S3, "--units", "2,2"], "units for 2"),
        ([3, S3, "--levels", "2"], "size 1"),
        ([4, "v(1,2) > 0", "--levels", "2", "-o", "v.csv"], "JSON only"),
    ],
)
def test_prove_refuses(cli, arguments, words):
    outcome = cli("prove", *arguments)
    assert (outcome.status, outcome.out) == (2, "") and words in outcome.err


def test_out_of_time(cli):
    outcome = cli("prove", 3, S3, "--time", "1e-9", "--json")
    assert (outcome.status, outcome.json["holds"]) == (3, None)
    outcome = cli("complete", "-", "--time", "1e-9", "--json", stdin=table(0, 5, 7, None))
    assert (outcome.status, outcome.json["completes"]) == (3, None)
    outcome = cli("nearest", "-", "--time", "1e-9", "--json", stdin=table(0, 1, 1, 5))
    assert (outcome.status, outcome.json["optimal"]) == (0, False)


@pytest.mark.parametrize(
    "text", [table(0, 5, 7, None), "bundle,value\n1,5\n2,7\n1 2,\n", "bundle,value\n1,5\n2,7\n"]
)
def test_a_null_a_blank_and_a_missing_row_are_unknown(cli, text):
    outcome = cli("complete", "-", "--ranges", "--json", stdin=text)
    assert (outcome.status, outcome.json["ranges"]) == (0, [[0, 0], [5, 5], [7, 7], [7, 12]])
    assert cli("check", "-", stdin=cli("complete", "-", "--to", "json", stdin=text).out).status == 0


def test_a_conflict(cli, tmp_path):
    outcome = cli("complete", "-", "--json", "--certificate", tmp_path / "c.json", stdin=table(0, 5, None, 4))
    assert (outcome.status, outcome.json["values"], outcome.json["conflict"]) == (1, None, [[1], [1, 2]])
    assert "has v(1) = 5, v(1,2) = 4." in cli("verify", tmp_path / "c.json").out


def test_nearest(cli, tmp_path):
    file, certificate = tmp_path / "v.csv", tmp_path / "c.json"
    outcome = cli("nearest", "-", "--json", "-o", file, "--certificate", certificate, stdin=table(0, 1, 1, 4))
    assert [outcome.json[key] for key in ("distance", "lower", "optimal")] == ["2/3", "2/3", True]
    assert cli("check", file).status == cli("check", "-", stdin=outcome.out).status == 0
    assert "< 2/3" in cli("verify", certificate).out


def test_nearest_takes_each_valuation_of_a_file(cli):
    two = f"{table(0, 1, 1, 5)}\n{table(0, 1, 1, 2)}\n"
    outcome = cli("nearest", "-", stdin=two)
    assert [json.loads(line)["values"] for line in outcome.out.splitlines()] == [[0, 2, 2, 4], [0, 1, 1, 2]]
    assert "Valuation 2: Already" in outcome.err and cli("nearest", "-", "--json", stdin=two).status == 2


@pytest.mark.parametrize("goods", ["4", "a,b,c,d"])
@pytest.mark.parametrize("convention", ["max", "min"])
def test_levels_are_written_as_they_are_read(cli, goods, convention):
    options = "--levels", "0,1,2", "--convention", convention
    text = "[1, 0, 0, 2, 0, 4, 7, 6, 6, 5, 9]"
    fitted = cli("nearest", "-", *options, "--goods", goods, "--order", "size", stdin=text).out
    assert cli("check", "-", *options, stdin=fitted).status == 0


def test_a_box(cli):
    outcome = cli("complete", "-", "--units", 3, "--ranges", "--json", stdin="[0, 4, null, 9]")
    assert (outcome.json["bundles"][2], outcome.json["ranges"][2]) == ([2], ["13/2", 8])
    outcome = cli("nearest", "-", "--json", stdin='{"units": [2], "values": [0, 1, 5]}')
    assert (outcome.json["units"], outcome.json["values"]) == ([2], [0, 2, 4])


def test_check_names_nearest(cli):
    assert "polysub nearest" in cli("check", "-", stdin=table(0, 1, 1, 5)).out
    assert "nearest" not in cli("check", "-", stdin=table(0, 1, 1, 2)).out
