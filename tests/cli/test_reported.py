"""Files in the shapes that the field writes, each with its right result."""

import json
from fractions import Fraction
from itertools import combinations
from pathlib import Path

import pytest

from polysub import formats
from polysub.valuations import linear
from tests.valuations.oracles import largest_gaps

REPORTED = Path(__file__).parents[1] / "formats" / "reported"


@pytest.fixture
def run(cli, monkeypatch):
    monkeypatch.chdir(REPORTED)
    return lambda line, **stdin: cli(*line.split(), **stdin)


def tables(outcome):
    assert outcome.status == 0, outcome.err
    return [list(map(Fraction, json.loads(line)["values"])) for line in outcome.out.splitlines()]


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ("hidden-sheet.xlsx", [[0, 5, 7, 20]]),
        ("escaped-return.xlsx", [[0, 5, 7, 9]]),
        ("by-size-additive.json --order size", [[0, 2, 3, 5, 7, 9, 10, 12]]),
        ("by-size-no-empty.json --order size", [[0, 2, 3, 5, 7, 9, 10, 12]]),
        ("by-size-false-yes.json --order size", [[0, 0, 0, 6, 0, 6, 6, 6]]),
        ("by-size-false-yes.json --order mask", [[0, 0, 0, 0, 6, 6, 6, 6]]),
        ("by-size-r-vector.csv --order size", [linear([2, 3, 7, 11, 13]).values]),
        ("coalitions-values.npz", [linear([2, 3, 7]).values]),
        ("one-valuation-per-row.csv", [[0, 3, 4, 5], [0, 1, 1, 4]]),
        ("additive-dict.json --additive", [[0, 3, 5, 8, 4, 7, 9, 12]]),
        ("additive-matrix.json --additive", [linear([0, 9, 4, 7]).values, linear([0, 2, 8, 5]).values]),
        ("cats-nan-price.txt --bidder 2", [[0, 4, 0, 4]]),
        ("multi-unit.csv", [[0, 5, 8, 4, 8, 10]]),
        ("sats-xorq.json", [[0, 5, 8]]),
    ],
)
def test_read_with_no_note(run, arguments, expected):
    outcome = run(f"convert {arguments}")
    assert (tables(outcome), outcome.err) == (expected, "")


@pytest.mark.parametrize(
    ("arguments", "expected", "note"),
    [
        ("by-size-additive.json", [[0, 2, 3, 7, 5, 9, 10, 12]], "by bit mask"),
        ("by-size-false-yes.json", [[0, 0, 0, 0, 6, 6, 6, 6]], "--order size"),
        ("additive-matrix.json", [[0, 9, 4, 7], [0, 2, 8, 5]], "--additive"),
        ("sats-xor-single.json", [[0, 4.25, 6, 8.5]], "from 0"),
        ("sats-xor-market.json", [[0, 4, 6, 6], [0, 0, 0, 9]], "from 0"),
        ("paths-extra-edge-silent.txt", [[0, 6, 6, 6]], "understates the goods: if so, give --goods 3"),
        ("paths-extra-edge-silent.txt --goods 3", [[0, 6, 0, 6, 0, 6, 6, 6]], "the header has only 2"),
        ("cats-stale-count.txt --ignore-count", [[0, 4, 0, 4], [0, 0, 3, 3], [0, 0, 0, 6]], "bids 6"),
        ("multi-unit.csv --table", [[0, 5, 5, 8, 4, 8, 8, 10]], "each unit"),
        ("sats-xorq.json --table", [[0, 5, 5, 8]], "each unit"),
        ("cats-40-goods-small-bidders.txt --bidder 1", [[0, 8, 6, 11]], "own goods"),
    ],
)
def test_read_with_one_note(run, arguments, expected, note):
    outcome = run(f"convert {arguments}")
    assert tables(outcome) == expected
    assert note in outcome.err and outcome.err.count("\n") == 1


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("check formulas-saved-as-zero.xlsx", "B2 holds a formula that was never computed"),
        ("check row-of-formulas.xlsx --fill", "B4 holds a formula"),
        ("check formula-in-good-column.xlsx --fill", "A3 holds a formula"),
        ("check by-size-no-empty.json", "--order size"),
        ("check additive-dict.json", "--additive"),
        ("check pluecker-2-4.csv", "--levels 2"),
        ("check minus-infinity.json", "--without-monotonicity"),
        ("check paths-extra-edge-refused.txt", "understates the goods: if so, give --goods 3"),
        ("check cats-stale-count.txt", "--ignore-count"),
        ("check cats-nan-price.txt", "bidder 1: line 5: '-nan' is not a number (--bidder N"),
        ("check decimals.csv --sparse", "--sparse needs"),
        ("check decimals.csv --convention min", "needs --levels"),
        ("check pluecker-2-4.csv --levels two", "such as 2,3"),
        ("check pluecker-2-4.csv --levels 2 --weak", "excludes"),
        ("locate pluecker-2-4.csv --levels 2 --convention min", "not a valuated matroid under min"),
        ("locate pluecker-2-4.csv --sparse", "infeasible bundles"),
        ("locate cats-40-goods-small-bidders.txt --bidder 1", "24 goods, not 40; convert --bidder"),
        ("convert cats-40-goods-small-bidders.txt --to csv", "write json or cats"),
        ("convert multi-unit.csv --to cats", "convert --table"),
    ],
)
def test_refused_with_the_cause_and_no_advice_to_fill(run, arguments, message):
    outcome = run(arguments)
    assert (outcome.status, outcome.out) == (2, "")
    assert message in outcome.err and "--fill" not in outcome.err


@pytest.mark.parametrize(
    ("arguments", "optimum"),
    [
        ("additive-matrix.json --additive", 24),
        ("paths-extra-edge-refused.txt --goods 3", 12),
        ("cats-stale-count.txt --ignore-count", 7),
    ],
)
def test_markets(run, arguments, optimum):
    assert run(f"auction {arguments} --json").json["optimum"] == optimum


def test_row_numbers_get_the_strong_note(run):
    assert "PROBABLY WRONG: the row numbers are read as bit masks" in run("check by-size-r-vector.csv").err


def test_people_see_decimals_and_json_keeps_fractions(run):
    assert (
        "fails by 1.01: v({a, b}) + v({}) = 31.49 exceeds v({a}) + v({b}) = 30.48"
        in run("check decimals.csv").out
    )
    assert run("check decimals.csv --json").json["violation"]["terms"] == ["3149/100", "762/25"]


@pytest.mark.parametrize("values", ["[0, 5, 5, 4]", "[0, 5, 4, 3]"])
def test_when_only_monotonicity_fails(run, values):
    outcome, document = run("check -", stdin=values), run("check - --json", stdin=values).json
    assert outcome.status == 1
    assert outcome.out.startswith("Not nondecreasing, and so outside S_K, but M♮-concave")
    assert (document["substitute"], document["m_natural_concave"]) == (False, True)
    assert run("check - --without-monotonicity", stdin=values).status == 0
    assert run("check -", stdin=values * 2).out.startswith("Not nondecreasing substitute valuations: 2 of 2")


def test_no_claim_is_made_about_the_definition_without_monotonicity(run):
    """This buyer wants nothing at any nonnegative prices, and so meets the definition."""
    assert "substitute" not in run("check -", stdin="[0, -5, -5, -1]").out


@pytest.mark.parametrize(
    ("values", "exchange"),
    [
        ('[0, 3, 4, "-inf"]', None),
        ('["-inf", 3, 4, 99]', None),
        ("[1, 5, 5, 4]", None),
        ('[0, "-Infinity", 4, 9]', ([1, 2], [], 1, 9, [(None, None)], None)),
        ("[0, -5, -5, -1]", ([1, 2], [], 1, -1, [(None, -10)], 9)),
        ("[0, 1, 2, 3, 3, 3, 3, 3]", ([1, 2], [3], 1, 6, [(None, 5), (3, 4)], 1)),
    ],
)
def test_without_monotonicity(run, values, exchange):
    outcome = run("check - --without-monotonicity --json", stdin=values)
    assert (outcome.status, outcome.json["m_natural_concave"]) == (int(bool(exchange)), not exchange)
    if found := outcome.json["exchange"]:
        found["swaps"] = [(swap["good"], swap["total"]) for swap in found["swaps"]]
    assert (found and tuple(found.values())) == exchange


def test_from_a_pluecker_vector_to_its_cell(run):
    assert run("check pluecker-2-4.csv --levels 2 --json").json["valuated_flag"] is True
    refuted = run("check pluecker-2-4.csv --levels 2 --convention min --json")
    assert (refuted.status, refuted.json["valuated_flag"], refuted.json["exchange"]["gap"]) == (1, False, 5)
    extended = run("convert pluecker-2-4.csv --levels 2")
    assert "extended to a valuation in S_K" in extended.err
    values = tables(extended)[0]
    assert [values[mask] - values[3] for mask in (3, 5, 9, 6, 10, 12)] == [0, 3, 2, 2, 1, -1]
    located = run("locate pluecker-2-4.csv --levels 2 --json").json
    assert located.pop("cone")["maximal"] and located == run("locate - --json", stdin=extended.out).json


def test_rank_3_on_30_goods_in_a_list_and_in_a_table(run):
    bundles = list(combinations(range(1, 31), 3))
    values = [max(bundle) for bundle in bundles]
    assert run("check - --levels 3 --goods 30", stdin=json.dumps(values)).status == 0
    rows = "".join(f"{i} {j} {k},{k + (i + j + k == 6) * 9}\n" for i, j, k in bundles)
    assert run("check - --levels 3", stdin=rows).out.startswith(
        "Not a valuated matroid of rank 3 on 30 goods"
    )


def test_bids_on_many_goods(run, tmp_path):
    verdicts = run("check cats-40-goods-small-bidders.txt --json").json["verdicts"]
    assert [verdict["substitute"] for verdict in verdicts] == [True, False]
    assert len(verdicts[1]["prices"]["p"]) == 40
    assert "each other" in run("check cats-40-goods-small-bidders.txt").out
    bidders = formats.read_all("cats-40-goods-small-bidders.txt")
    assert (bidders[0].goods, bidders[0]([4, 32, 40])) == (40, 11)
    for name in ("bids.cats", "bids.json"):
        formats.write(bidders, tmp_path / name)
        assert formats.read_all(tmp_path / name) == bidders


@pytest.mark.slow
def test_a_few_bids_get_the_verdict_of_their_table_without_it(run):
    bids = "0 5 0 {0} #\n1 7 3 {0} #\n2 12.0000001 0 3 {0} #\n"
    text = "goods 16\nbids 3\ndummy 1\n" + bids.format(16)
    from_bids = run("check - --json", stdin=text).json
    assert from_bids == run("check - --json", stdin=run("convert -", stdin=text).out).json
    assert from_bids["noise"]["cured"]
    many = "goods 24\nbids 1000\ndummy 0\n" + "0 1 0 #\n" * 1000
    assert run("check -", stdin=many).out == "All 1,000 are substitute valuations.\n"


def test_compact_buyers_are_expanded_where_a_table_is_needed(run):
    buyer = '{"format": "polysub.compact/1", "kind": "assignment", "weights": [[5, 7], [2, 0]]}'
    assert run("convert -", stdin=buyer).json["kind"] == "assignment"
    assert tables(run("convert - --table", stdin=buyer)) == [[0, 5, 7, 9]]
    assert run("convert - --to csv", stdin=buyer).out.endswith('"{1,2}",9\n')
    assert run("check -", stdin=buyer).status == run("locate -", stdin=buyer).status == 0
    assert "do not apply" in run("check - --scale 2", stdin=buyer).err


@pytest.mark.parametrize("name", ["regions-32.cats", "hard-128.cats", "regions-256.cats"])
def test_public_cats_files(cli, reference, name):
    verdicts = cli("check", path := reference / "public" / name, "--json").json["verdicts"]
    for bidder, verdict in zip(formats.read_all(path), verdicts, strict=True):
        if len(bidder.own_goods) <= 7:
            assert verdict["substitute"] == (not largest_gaps(list(bidder.own_valuation().values)))


def test_other_public_files(cli, reference):
    public = reference / "public"
    assert cli("check", public / "substitutes-1-100.csv").out == "All 101 are substitute valuations.\n"
    assert cli("check", public / "california8.npz", "--json").json["m_natural_concave"] is False
    rays = cli("check", public / "GrRays38.data", "--levels", 3, "--goods", 8, "--json").json["verdicts"]
    assert all(ray["valuated_flag"] for ray in rays[:12])
