import json

import pytest


@pytest.fixture
def files(tmp_path):
    def write(*tables):
        paths = [tmp_path / f"buyer{n}.json" for n in range(1, len(tables) + 1)]
        for path, values in zip(paths, tables, strict=True):
            path.write_text(json.dumps({"values": values}))
        return paths

    return write


def test_substitutes(cli, files):
    buyers = files([0, 5, 1, 5], [0, 4, 3, 4])
    found = cli("auction", *buyers, "--increment", 1, "--json").json
    assert (found["allocation"], found["prices"], found["payments"]) == ([[1], [2]], [2, 1], [2, 1])
    assert (found["welfare"], found["optimum"], found["bound"]) == (8, 8, 2)
    assert found["equilibrium"] == {"exists": True, "allocation": [[1], [2]], "prices": [1, 0], "shares": []}
    assert "Welfare 8 against an optimum of 8" in cli("auction", *buyers).out


def test_a_market_with_no_equilibrium(cli, files):
    buyers = files([0, 0, 0, 30], [0, 20, 20, 20])
    outcome = cli("auction", *buyers, "--json")
    assert (outcome.status, outcome.json["substitutes"], outcome.json["bound"]) == (0, [False, True], None)
    assert [share["weight"] for share in outcome.json["equilibrium"]["shares"]] == ["1/2"] * 3
    assert "No Walrasian equilibrium exists" in cli("auction", *buyers).out


def test_generated_buyers_can_be_piped_in(cli):
    buyers = cli("generate", 3, "--seed", 1, "--count", 3, "--names", "x,y,z").out
    found = cli("auction", "-", "--json", stdin=buyers).json
    assert found["names"] == ["x", "y", "z"] and found["substitutes"] == [True] * 3
    assert 0 <= found["optimum"] - found["welfare"] <= found["bound"]


def test_mismatched_goods_name_the_file(cli, files):
    outcome = cli("auction", *files([0, 1], [0, 1, 1, 1]))
    assert outcome.status == 2 and "buyer2.json: the goods differ" in outcome.err


@pytest.mark.parametrize("increment", ["0", "-1", "x", "1e-30"])
def test_a_bad_increment_is_refused(cli, files, increment):
    outcome = cli("auction", *files([0, 1]), "--increment", increment)
    assert (outcome.status, outcome.out) == (2, "") and "increment" in outcome.err


def test_buyers_whose_values_add_up_to_too_many_digits_are_refused(cli):
    outcome = cli("auction", "-", stdin="[0, 1e3000, 1e3000, 1e3000]\n[0, 1e-3000, 1e-3000, 1e-3000]\n")
    assert (outcome.status, outcome.out) == (2, "")
    assert "more than 4000 digits" in outcome.err
