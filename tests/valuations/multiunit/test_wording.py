import random
from collections import Counter
from dataclasses import replace
from fractions import Fraction
from itertools import permutations, product

import pytest
from hypothesis import given

from polysub import InputError
from polysub.generation import generate_multi_unit
from polysub.valuations.multiunit import (
    DemandTie,
    MultiUnitValuation,
    check_multi_unit,
    concave_envelope,
    is_weak_substitute,
)
from tests.valuations.multiunit import oracles

ENVELOPE = generate_multi_unit([3, 2, 2], 2, weak=True, concave=True)
# 6 for any of (2,0,0), (0,3,0), (0,0,6) and (1,1,1), which all tie at the prices 3, 2, 1.
BIDS = MultiUnitValuation.from_function(
    lambda x: 6 * (x[0] == 2 or x[1] == 3 or x[2] == 6 or min(x) > 0), [2, 3, 6]
)
TIE = DemandTie((3, 2, 1), (3, 2, 2), (1, 1, 1), 3)


def agrees_with_every_face(v):
    verdict = check_multi_unit(v, literal=True)
    assert verdict.literal == oracles.keeps_the_wording(v)
    assert (verdict.tie is not None) == (verdict.weak and not verdict.literal)
    if tie := verdict.tie:
        assert oracles.breaks_the_wording(v, tie.p, tie.q, tie.bundle)
        assert verdict.violations[0].kind == "monotonicity" or min(tie.p) >= 0
    return verdict


@given(oracles.valuations())
def test_any_valuation(v):
    agrees_with_every_face(v)


def test_weak_valuations_with_some_bundles_raised_to_the_hull():
    source, seen = random.Random(1), Counter()
    for seed in range(24):
        units = source.choice([(3, 3, 3), (3, 3, 3), (3, 3, 2), (3, 2, 1, 1)])
        plain = generate_multi_unit(
            units, seed, weak=True, scale=2, distribution=source.choice(["uniform", "generic", "generic"])
        )
        share, tilt, factor = (
            source.choice([0.5, 0.9, 1]),
            source.choice([0, 0, 3]),
            source.choice([1, 10**18]),
        )
        pairs = zip(plain.values, concave_envelope(plain).values, oracles.bundles(units), strict=True)
        values = [
            factor * ((high if source.random() < share else low) - tilt * x[0]) for low, high, x in pairs
        ]
        verdict = agrees_with_every_face(MultiUnitValuation.from_values(units, values))
        seen[verdict.weak, verdict.literal] += 1
    assert len(seen) == 2 and min(seen.values()) >= 4, seen


@pytest.mark.parametrize("distribution", ["generic", "uniform"])
def test_draws_from_lots_meet_the_wording(distribution):
    for units, seed in product([(3, 2, 2), (3, 3, 3), (5, 4), (2, 2, 2, 2)], range(5)):
        v = generate_multi_unit(units, seed, weak=True, distribution=distribution, scale=3)
        assert is_weak_substitute(v, literal=True)


def test_a_draw_meets_the_definition_itself_at_every_pair_of_whole_prices():
    v = generate_multi_unit([3, 2], 4, weak=True, distribution="uniform", scale=1)
    prices = list(product(range(max(v.values) + 2), repeat=2))
    assert any(len(oracles.demanded(v, p)) > 2 for p in prices) and not check_multi_unit(v).strong
    for p, q in product(prices, prices):
        assert not any(oracles.breaks_the_wording(v, p, q, x) for x in oracles.demanded(v, p))


def test_an_envelope_that_is_weak_breaks_the_wording():
    p = (Fraction(10720957, 3), Fraction(11459103, 2), 5618670)
    assert DemandTie(p, (p[0], 6000000, p[2]), (1, 1, 1), 2).holds_for(ENVELOPE)
    assert is_weak_substitute(ENVELOPE) and not is_weak_substitute(ENVELOPE, literal=True)
    assert check_multi_unit(ENVELOPE).literal is None
    verdict = check_multi_unit(ENVELOPE, literal=True)
    assert verdict.tie.describe() in verdict._repr_html_()


@pytest.mark.parametrize(
    "forged",
    [
        {"p": (3, 2)},
        {"p": (3, 2, 1, 0)},
        {"q": (3, 2, 2, 0)},
        {"p": (3, 2), "q": (3, 3), "raised": 2},
        {"p": (3, 2, 1, 0), "q": (3, 2, 2, 0)},
        {"q": (3, 2, 1)},
        {"q": (3, 2, Fraction(1, 2))},  # the price falls
        {"q": (4, 2, 2)},  # two prices rise
        {"raised": 1},
        {"bundle": (2, 1, 1)},  # not demanded
        {"bundle": (2, 0, 0)},  # still demanded at q
        {"bundle": (0, 0, 6)},  # only the dearer type is given up
    ],
    ids=str,
)
def test_forged_evidence_does_not_hold(forged):
    assert TIE.holds_for(BIDS) and not replace(TIE, **forged).holds_for(BIDS)


def test_evidence_holds_just_when_the_definition_fails():
    held = 0
    for order in permutations(range(3)):
        values = {tuple(x[k] for k in order): BIDS(x) for x in oracles.bundles(BIDS.units)}
        v = MultiUnitValuation.from_function(values.get, [BIDS.units[k] for k in order])
        p = tuple(TIE.p[k] for k in order)
        for i, x in product(range(3), oracles.demanded(v, p)):
            q = (*p[:i], p[i] + 1, *p[i + 1 :])
            held += (holds := DemandTie(p, q, x, i + 1).holds_for(v))
            assert holds == oracles.breaks_the_wording(v, p, q, x)
    assert held == 18
    assert not DemandTie((1,), (2,), (1,), 1).holds_for(MultiUnitValuation.from_values([1], [0, 1]))


def test_past_the_limit_it_is_refused():
    with pytest.raises(InputError, match="10,000 bundles"):
        check_multi_unit(MultiUnitValuation.from_function(min, [100, 100]), literal=True)


def test_the_command(cli):
    plain, envelope = (
        cli("generate", "--units", "3,2,2", "--seed", 2, "--weak", *more).out for more in ([], ["--concave"])
    )
    assert cli("check", "-", "--literal", stdin=plain).status == 0
    assert "--literal decides" in cli("check", "-", "--weak", stdin=envelope).out
    run = cli("check", "-", "--literal", "--json", stdin=envelope)
    assert (run.status, run.json["weak"], run.json["literal"]) == (1, True, False)
    p, q = (list(map(Fraction, run.json["tie"][key])) for key in "pq")
    assert oracles.breaks_the_wording(ENVELOPE, p, q, tuple(run.json["tie"]["bundle"]))
    assert "in the paper's wording" in cli("check", "-", "--literal", stdin=plain + envelope).out
    assert "--literal excludes" in cli("check", "-", "--literal", "--levels", 2, stdin=plain).err
