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
    assert found["equilibrium"] == {
        "exists": True,
        "allocation": [[1], [2]],
        "prices": [1, 0],
        "shares": [],
        "greatest_prices": [5, 3],
    }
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


def market(cli, goods, family, count):
    return cli("generate", goods, "--family", family, "--count", count, "--seed", 1).out


def test_tables_get_vcg_payments(cli, files):
    buyers = files([0, 5, 1, 5], [0, 4, 3, 4])
    assert cli("auction", *buyers, "--json").json["vcg"] == [1, 0]
    assert cli("auction", *buyers).out.splitlines()[2].endswith("optimal bundle  VCG payment")


def test_a_table_that_decreases_is_not_called_no_substitute(cli, files):
    rows = cli("auction", *files([0, 2, 2, 1], [0, 0, 0, 3])).out.splitlines()[3:5]
    assert "not monotone" in rows[0] and rows[1].split()[1] == "no"


def test_compact_buyers_print_what_their_tables_do(cli):
    buyers = market(cli, 5, "mixed", 4)
    tables = cli("convert", "-", "--table", stdin=buyers).out
    assert "compact" in buyers and "compact" not in tables
    for options in [], ["--json"], ["--equilibrium-only"]:
        assert cli("auction", "-", *options, stdin=buyers) == cli("auction", "-", *options, stdin=tables)


def test_the_equilibrium_alone_keeps_every_key(cli):
    buyers = market(cli, 30, "mixed", 12)
    whole = cli("auction", "-", "--json", stdin=buyers).json
    skipped = ["increment", "rounds", "allocation", "values", "payments", "prices", "welfare", "bound", "vcg"]
    assert None not in map(whole.get, skipped)
    assert cli("auction", "-", "--json", "--equilibrium-only", stdin=buyers).json == whole | dict.fromkeys(
        skipped
    )
    brief = cli("auction", "-", "--equilibrium-only", stdin=buyers).out
    assert "and 2 more" in brief and "and 20 more" in brief and f"welfare is {whole['optimum']}." in brief
    assert cli("auction", "-", "--equilibrium-only", "--increment", 1, stdin=buyers).status == 2


def test_wide_bids_are_auctioned_only_if_they_are_substitutes(cli):
    header = "goods 40\nbids 3\ndummy 1\n0 5 0 40 #\n1 7 39 40 #\n"
    found = cli("auction", "-", "--json", stdin=header + "2 3 39 #\n").json
    assert (found["optimum"], found["vcg"], found["equilibrium"]["prices"][39]) == (8, [0, 2], 2)
    refused = cli("auction", "-", stdin=header + "2 3 38 39 #\n")
    assert (refused.status, refused.out) == (2, "") and "buyer 2" in refused.err and "NP-hard" in refused.err


def units(*market):
    return "\n".join(
        json.dumps({"format": "polysub.multi-unit/1", "units": [len(v) - 1], "values": v}) for v in market
    )


IDENTICAL = units([0, 73, 122, 127], [0, 84, 167, 241], [0, 81, 144, 191])


@pytest.mark.parametrize(
    ("options", "optimum", "bundles", "vcg", "prices"),
    [
        ([], 248, [[0], [2], [1]], [0, 136, 74], [[74], [81]]),
        (["--supply", 4], 322, [[0], [3], [1]], [0, 185, 73], [[73], [74]]),
        (["--supply", 4, "--reserve", 80], 328, [[0], [2], [1]], [0, 160, 80], [[80], [80]]),
    ],
)
def test_identical_units(cli, options, optimum, bundles, vcg, prices):
    found = cli("auction", "-", "--json", *options, stdin=IDENTICAL).json
    best = found["equilibrium"]
    assert (found["optimum"], best["allocation"], found["vcg"]) == (optimum, bundles, vcg)
    assert [best["prices"], best["greatest_prices"]] == prices and found["rounds"] is None
    run = cli("auction", "-", "--json", "--increment", "0.1", *options, stdin=IDENTICAL).json
    assert (run["welfare"], run["allocation"]) == (optimum, bundles)


def test_unit_demand_with_and_without_reserves(cli):
    rows = [2, 34, 15], [49, 29, 32], [36, 15, 23], [15, 44, 15]
    flats = "\n".join(
        json.dumps({"format": "polysub.compact/1", "kind": "assignment", "weights": [r]}) for r in rows
    )
    found = cli("auction", "-", "--json", stdin=flats).json
    best = found["equilibrium"]
    assert (found["optimum"], best["prices"], best["greatest_prices"]) == (116, [28, 34, 15], [40, 44, 23])
    found = cli("auction", "-", "--json", "--reserve", "39,28,11", stdin=flats).json
    assert found["equilibrium"]["prices"] == [39, 34, 22]
    shown = cli("auction", "-", "--reserve", 45, stdin=flats).out
    assert "optimum of 139" in shown and "the seller is one more buyer" in shown and "unsold" in shown


def test_boxes_that_differ_need_a_supply(cli, files):
    buyers = units([0, 9, 15], [0, 8, 15, 21])
    refused = cli("auction", "-", stdin=buyers)
    assert refused.status == 2 and "--supply" in refused.err
    found = cli("auction", "-", *files([0, 10]), "--supply", 4, "--json", stdin=buyers).json
    assert found["equilibrium"]["allocation"] == [[1], [2], [1]]


@pytest.mark.parametrize(
    ("option", "text", "message"),
    [
        ("--reserve", "-1", "--reserve, entry 1: -1 is negative"),
        ("--reserve", "1,x", "--reserve, entry 2: 'x' is not a number"),
        ("--reserve", "", "--reserve, entry 1"),
        ("--reserve", "1,2,3", "--reserve takes one price, or one per good, which is 2, not 3"),
        ("--supply", "4", "--supply takes one number per good, which is 2, not 1"),
        ("--supply", "1,-1", "--supply, entry 2: -1 is negative"),
        ("--supply", "1,1.5", "--supply takes whole numbers, not 1.5"),
        ("--supply", "1,000", "--supply: commas part the numbers"),
        ("--reserve", "2,05", "--reserve: commas part the numbers"),
        ("--supply", "0,0", "nothing is on sale"),
    ],
)
def test_a_bad_reserve_or_supply_is_named(cli, files, option, text, message):
    outcome = cli("auction", *files([0, 1, 1, 2]), option, text)
    assert (outcome.status, outcome.out) == (2, "") and message in outcome.err


def test_bidders_keep_their_names(cli, files):
    sheet = "bundle,north,south\na,0,20\nb,0,20\na+b,30,20\n"
    columns = ["--column", "north", "--column", "south"]
    found = cli("auction", "-", "--json", *columns, stdin=sheet).json
    assert found["bidders"] == ["north", "south"]
    assert [share["bidder"] for share in found["equilibrium"]["shares"]] == ["north", "south", "south"]
    shown = [line.split()[0] for line in cli("auction", "-", *columns, stdin=sheet).out.splitlines() if line]
    assert [word for word in shown if word in ("north", "south")] == [
        "north",
        "south",
        "north",
        "south",
        "south",
    ]
    assert cli("auction", *files([0, 1]), "--json").json["bidders"] is None
    assert cli("check", "-", "--json", *columns, stdin=sheet).json["bidders"] == ["north", "south"]
    checked = cli("check", "-", *columns, stdin=sheet).out
    assert "\nnorth " in checked and "Bidder 1 ('north')" in checked
    repaired = cli("repair", "-", *columns, stdin=sheet)
    assert "Valuation 2 ('south'): Already" in repaired.err
    assert cli("repair", "-", "--json", "--bidder", 2, stdin=repaired.out).json["bidder"] == "south"
    matrix = cli("assignment", "-", "--json", "--bidder", 2, stdin=repaired.out).out
    assert cli("auction", "-", "--json", stdin=matrix).json["bidders"] == ["south"]
    for format in "json", "csv", "cats":
        saved = cli("convert", "-", "--to", format, stdin=repaired.out).out
        assert cli("auction", "-", "--json", stdin=saved).json["bidders"] == ["north", "south"]
