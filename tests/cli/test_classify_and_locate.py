import json

import pytest

import polysub


def file_of(valuation):
    return json.dumps({"values": list(valuation.values)})


def test_the_table_for_four_goods_can_be_held_against_the_proposition(cli):
    lines = cli("classify", 4).out.splitlines()
    assert lines[0].startswith("S_4 has 75 maximal polyhedra, each of dimension 10")
    counts = [line[11:].split()[:2] for line in lines[3:13]]
    assert counts == [["12", "10"]] * 5 + [["3", "10"]] * 5
    assert cli("classify", 4, "--list").out.count(", signature ") == 75


def test_json(cli):
    found = cli("classify", 4, "--json").json
    assert (found["goods"], found["polyhedra"], found["orbits"]) == (4, 75, 6)
    assert found["dimensions"] == {"10": 75}
    assert found["orbit_sizes"] == {"3": 1, "12": 4, "24": 1}
    assert cli("classify", 4, "--through-level", 2, "--json").json["dimensions"] == {"12": 15}


@pytest.mark.parametrize("goods", [1, 2, 3, 4])
def test_certificates_verify(cli, tmp_path, goods):
    assert cli("classify", goods, "--certificate", tmp_path / "all.json").status == 0
    stdin = file_of(polysub.generate(goods, seed=1))
    assert cli("locate", "-", "--certificate", tmp_path / "one.json", stdin=stdin).status == 0
    assert [cli("verify", tmp_path / name).status for name in ("all.json", "one.json")] == [0, 0]


@pytest.mark.parametrize(
    "arguments",
    [[0], [7], [8], ["four"], [6, "--certificate", "x"], [4, "--jobs", -1], [4, "--list", "--json"]],
)
def test_unusable_requests(cli, arguments):
    outcome = cli("classify", *arguments)
    assert (outcome.status, outcome.out) == (2, "")
    assert outcome.err


def test_locate_names_the_case(cli):
    polyhedron = polysub.classify(4).polyhedra[40]
    stdin = file_of(polyhedron.sample(5))
    assert str(polyhedron.case) in cli("locate", "-", stdin=stdin).out
    found = cli("locate", "-", "--json", stdin=stdin).json
    assert (found["cell_dimension"], found["maximal"], found["polyhedra"]) == (10, True, 1)
    assert found["signature"] == polyhedron.signature


def test_locate_six_goods_without_the_list(cli):
    found = cli("locate", "-", "--json", stdin=file_of(polysub.generate(6, seed=1))).json
    assert (found["cell_dimension"], found["maximal"], "polyhedra" in found) == (21, True, False)


def test_locate_says_no_to_complements(cli):
    outcome = cli("locate", "-", "--json", stdin='{"values": [0, 0, 0, 1]}')
    assert (outcome.status, outcome.json["polyhedra"]) == (1, 0)


@pytest.mark.parametrize(
    ("arguments", "stdin", "expected"),
    [
        ("5 --levels 2", "", {"polyhedra": 15, "lineality": 5, "f_vector": [10, 15], "ray_orbits": 1}),
        ("5 --levels 2 --positive", "", {"polyhedra": 5, "f_vector": [5, 5], "rays": 5}),
        ("--units 2,1,1", "", {"dimensions": {"9": 9}, "units": [2, 1, 1]}),
        ("--matroid -", "[[1, 2], [1, 3]]", {"dimensions": {"2": 1}, "f_vector": [], "rays": 0}),
    ],
)
def test_other_systems_with_faces_and_rays(cli, arguments, stdin, expected):
    command = ["classify", *arguments.split(), "--faces", "--rays"]
    assert expected.items() <= json.loads(cli(*command, "--json", stdin=stdin).out).items()
    assert "extreme rays" in cli(*command, "--list", stdin=stdin).out


def test_a_valuated_matroid_is_located_in_its_dressian(cli):
    command = ["locate", "-", "--levels", "2", "--goods", "4", "--order", "size"]
    cone = json.loads(cli(*command, "--json", stdin="[0, 1, 1, 1, 1, 0]").out)["cone"]
    assert (cone["signature"], cone["cell_dimension"], cone["system"]["levels"]) == ("1", 5, [2])
    command[5] = "13"  # too many goods for S_K
    assert "cell dimension  13" in cli(*command, stdin=str([0] * 78)).out
    outside = cli(*command, stdin=str([1] + [0] * 77))
    assert outside.status == 1 and "the largest is reached only once" in outside.out


def test_only_a_revlex_string_takes_levels_beside_matroid(cli, tmp_path):
    (tmp_path / "revlex.txt").write_text("0*********\n")
    (tmp_path / "bases.json").write_text("[[1, 2], [1, 3]]")
    command = ["classify", "5", "--levels", "2", "--json", "--matroid"]
    assert json.loads(cli(*command, tmp_path / "revlex.txt").out)["polyhedra"] == 3
    assert "different systems" in cli(*command, tmp_path / "bases.json").err
