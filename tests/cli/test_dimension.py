import pytest

from polysub.dimension import dimension_bounds


def test_both_sides_come_with_their_standing(cli):
    report = cli("dimension", 16, "--json").json
    bounds = dimension_bounds(16)
    assert (report["goods"], report["lower"], report["upper"]) == (16, bounds.lower, bounds.upper)
    assert (report["lower_standing"], report["upper_standing"]) == ("certified", "proved")
    text = cli("dimension", 16).out
    assert text.startswith(f"{bounds.lower:,} ≤ dim S_16 ≤ {bounds.upper:,}\n")
    assert bounds.lower_source in text and bounds.upper_source in text
    assert cli("dimension", 4).out.startswith("dim S_4 = 10\n")


@pytest.mark.parametrize(("goods", "sides"), [(1, "lower upper"), (4, "lower upper"), (14, "lower")])
def test_each_certified_bound_gets_a_certificate(cli, tmp_path, goods, sides):
    folder = tmp_path / "new" / "proofs"
    report = cli("dimension", goods, "--certificate", folder, "--json").json
    assert list(report["certificates"]) == sides.split()
    assert sorted(map(str, folder.iterdir())) == list(report["certificates"].values())
    for side, path in report["certificates"].items():
        verdict = cli("verify", path)
        assert verdict.status == 0 and f" {report[side]}" in verdict.out


def test_a_bound_with_no_certificate_is_said_to_have_none(cli, tmp_path):
    assert "proved, and has no certificate" in cli("dimension", 14, "--certificate", tmp_path).out


@pytest.mark.parametrize("name", ["member.json", "member.csv"])
def test_the_member_lies_in_a_cell_of_that_dimension(cli, tmp_path, name):
    report = cli("dimension", 8, "--member", tmp_path / name, "--json").json
    assert cli("locate", tmp_path / name, "--json").json["cell_dimension"] == report["lower"]


def test_the_table(cli):
    rows = cli("dimension", 6, "--table", "--json").json["bounds"]
    assert [(row["lower"], row["upper"]) for row in rows] == [(d, d) for d in (1, 3, 6, 10, 15, 23)]
    assert cli("dimension", 6, "--table").out.splitlines()[-1].split()[:4] == ["6", "23", "certified", "23"]


def test_the_latex_table_keeps_the_speckled_columns_and_adds_both_sides(cli):
    lines = cli("export", "bounds", "--up-to", 6).out.splitlines()
    assert lines[5] == r"$1$ & $1$ &  &  &  & $2$ & $1$ & $1$ & certified \\"
    assert lines[10] == r"$6$ & $21$ & $16$ & $17$ & $21$ & $64$ & $23$ & $23$ & certified \\"


def test_the_speckled_table_points_here(cli):
    assert "polysub dimension" in cli("speckled", 4, "--bounds").out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("0", "from 1 to 24"),
        ("25", "from 1 to 24"),
        ("25 --table", "from 1 to 24"),
        ("13 --member v.json --certificate proofs", "up to 12 goods"),
        ("4 --member -", "name"),
        ("4 --certificate -", "name"),
        ("4 --table --member v.json", "no other option"),
        ("4 --certificate taken --member v.json", "cannot make the folder taken"),
        ("4 --member missing/v.json", "cannot write"),
    ],
)
def test_a_refusal_writes_nothing(cli, tmp_path, monkeypatch, arguments, message):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "taken").write_text("mine")
    outcome = cli("dimension", *arguments.split())
    assert (outcome.status, outcome.out) == (2, "") and message in outcome.err
    assert [path.name for path in tmp_path.iterdir()] == ["taken"]


def test_a_member_may_not_take_the_place_of_a_certificate(cli, tmp_path):
    run = cli("dimension", 4, "--certificate", tmp_path, "--member", tmp_path / "lower-4.json")
    assert (run.status, list(tmp_path.iterdir())) == (2, [])
