import json
from fractions import Fraction

import pytest

from polysub.generation import generate_multi_unit
from polysub.valuations.multiunit import MultiUnitValuation
from tests.valuations.multiunit import oracles

STRONG, WEAK, NEITHER = [0, 3, 3, 2, 5, 5], [0, 2, 4, 4, 4, 4], [0, 7, 14, 11, 19, 25]


def lines(*market, units=(2, 1)):
    return "\n".join(
        json.dumps({"format": "polysub.multi-unit/1", "units": units, "values": v}) for v in market
    )


@pytest.mark.parametrize(
    ("values", "strong", "weak"), [(STRONG, True, True), (WEAK, False, True), (NEITHER, False, False)]
)
def test_the_status_follows_the_verdict_asked_for(cli, values, strong, weak):
    for option, passed in (([], strong), (["--weak"], weak)):
        outcome = cli("check", "-", "--json", *option, stdin=lines(values))
        assert (outcome.status, outcome.json["strong"], outcome.json["weak"]) == (
            int(not passed),
            strong,
            weak,
        )
        assert (outcome.json["prices"] is None) == weak
        assert cli("check", "-", *option, stdin=lines(STRONG, values)).status == int(not passed)


def test_the_prices_in_the_json_show_the_fall(cli):
    prices = cli("check", "-", "--json", stdin=lines(NEITHER)).json["prices"]
    p, q = (list(map(Fraction, prices[key])) for key in "pq")
    (before,), (after,) = (
        oracles.demanded(MultiUnitValuation.from_values([2, 1], NEITHER), at) for at in (p, q)
    )
    assert p[0] < q[0] and p[1] == q[1] and after[1] < before[1]


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ([0, 5, 4, 0, 5, 4], "but M♮-concave"),
        ([0, -1, 4, 0, -1, 4], "it is a weak substitute"),
        ([0, -1, -2, 0, 5, 4], "it is not a weak substitute"),
    ],
)
def test_a_falling_valuation_is_not_called_no_substitute(cli, values, words):
    first = cli("check", "-", stdin=lines(values)).out.splitlines()[0]
    assert first.startswith("Not nondecreasing") and words in first


def test_a_box_past_the_weak_limit_says_so(cli):
    large = lines([0] * (101**2 - 1) + [1], units=(100, 100))
    outcome = cli("check", "-", stdin=large)
    assert outcome.status == 1 and "not decided" in outcome.out
    outcome = cli("check", "-", "--weak", stdin=large)
    assert outcome.status == 2 and "limited to boxes of 10,000 bundles" in outcome.err


@pytest.mark.parametrize("flags", [[], ["weak"], ["weak", "concave"]])
def test_each_line_is_a_draw_of_the_library(cli, flags):
    options = ["--seed", 3, "--count", 2, "--scale", 9, "--names", "a,b", *(f"--{flag}" for flag in flags)]
    drawn = map(json.loads, cli("generate", "--units", "3,2", *options).out.splitlines())
    assert [MultiUnitValuation.from_values(v["units"], v["values"], v["names"]) for v in drawn] == [
        generate_multi_unit([3, 2], 3, index=n, scale=9, names=["a", "b"], **dict.fromkeys(flags, True))
        for n in range(2)
    ]


def test_repair_keeps_the_box(cli):
    outcome = cli("repair", "-", stdin=lines(WEAK))
    assert (outcome.json["units"], outcome.json["values"]) == ([2, 1], [0, 2, 2, 4, 4, 4])
    assert "v(2,0): 4 -> 2, by -2" in outcome.err
    report = cli("repair", "-", "--json", stdin=lines(WEAK)).json["report"]
    assert report["changes"] == [{"bundle": [2, 0], "before": 4, "after": 2}]
    assert "Already a strong substitute" in cli("repair", "-", stdin=lines(STRONG)).err
    assert "μ rose for type 2 by 1" in cli("repair", "-", stdin=lines([0, 1, 2, -1, 0, 1])).err


def test_auction_gives_prices_per_type_or_the_proof_of_none(cli):
    found = cli("auction", "-", "--json", stdin=lines(STRONG, STRONG)).json
    assert (found["optimum"], found["equilibrium"]["prices"]) == (8, [0, 2])
    assert "reach welfare 8, above the optimum" in cli("auction", "-", stdin=lines(WEAK, STRONG)).out
