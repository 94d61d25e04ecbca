from fractions import Fraction

import pytest
from hypothesis import given, settings

from polysub import InputError, check
from polysub.runtime import kernels
from polysub.valuations.multiunit import (
    MultiUnitValuation,
    check_multi_unit,
    is_strong_substitute,
    is_weak_substitute,
)
from polysub.valuations.multiunit.hull import concave_envelope
from tests import oracles as plain_oracles
from tests.valuations.multiunit import oracles


def agrees_with_a_good_per_unit(v):
    verdict, expected = check_multi_unit(v), check(v.valuation())
    assert [(found.kind, found.gap) for found in verdict.violations] == [
        (found.kind, found.gap) for found in expected.violations
    ]
    assert verdict.strong == bool(verdict) == is_strong_substitute(v) == expected.substitute


@settings(max_examples=3 * settings.default.max_examples)
@given(oracles.valuations())
def test_strong_is_the_test_with_a_good_per_unit(v):
    agrees_with_a_good_per_unit(v)


@given(oracles.valuations([(3,), (2, 1), (2, 2), (2, 1, 1)]))
def test_strong_is_the_exchange_axiom(v):
    assert is_strong_substitute(v) == plain_oracles.substitute(list(v.valuation().values))


def test_the_compiled_kernels_agree(monkeypatch):
    def value(x):
        return 40 * min(sum(x), 4) + 9 * min(x[0] + x[1], 2)

    boxes = [
        MultiUnitValuation.from_function(lambda x, moved=moved: value(x) + 7 * (x == moved), [3, 2, 2])
        for moved in [None, *oracles.bundles([3, 2, 2])[1:]]
    ]
    monkeypatch.setattr(kernels, "worth_compiling", lambda bound, steps: False)
    interpreted = list(map(check_multi_unit, boxes))
    monkeypatch.setattr(kernels, "worth_compiling", lambda bound, steps: True)
    assert list(map(check_multi_unit, boxes)) == interpreted
    assert interpreted[0] and not all(interpreted)


def test_a_violation_may_repeat_a_type():
    (violation,) = check_multi_unit(MultiUnitValuation.from_values([2], [0, 1, 3])).violations
    assert (violation.kind, violation.bundle, violation.types) == ("submodularity", (0,), (1, 1))
    assert violation.describe() == "v(2) + v(0) = 3 exceeds v(1) + v(1) = 2"


@settings(max_examples=5 * settings.default.max_examples)
@given(oracles.valuations())
def test_weak_agrees_with_all_the_edges_of_the_hull(v):
    verdict = check_multi_unit(v)
    assert verdict.weak == is_weak_substitute(v) == oracles.weak(v)
    assert (verdict.prices is None) == verdict.weak
    assert verdict.summary in verdict._repr_html_()
    if verdict.prices:
        assert oracles.shows_a_fall(v, verdict.prices)
        assert verdict.violations[0].kind == "monotonicity" or min(verdict.prices.p) >= 0


def test_a_tie_that_the_literal_definition_forbids_is_weak():
    bids = {(2, 0, 0): 6, (0, 3, 0): 6, (0, 0, 6): 6, (1, 1, 1): 6}

    def value(x):
        return 6 * any(all(a >= b for a, b in zip(x, bid, strict=True)) for bid in bids)

    v = MultiUnitValuation.from_function(value, [2, 3, 6])
    assert set(bids) <= set(oracles.demanded(v, [3, 2, 1]))
    assert not any(x[0] and x[1] for x in oracles.demanded(v, [3, 2, 2]))
    assert is_weak_substitute(v)


def test_a_diagonal_of_a_facet_is_no_edge():
    # The facet is a trapezoid, so no other pair has the sum of its diagonal from (0,0) to (1,2).
    v = MultiUnitValuation.from_values([2, 2], [0, 0, 6, 0, 0, 6, 2, 5, 6])
    assert oracles.weak(v) and is_weak_substitute(v)


def test_a_worthless_type_gets_no_negative_price():
    v = MultiUnitValuation.from_function(lambda x: Fraction(x[1] * x[2], 7), [2, 1, 1])
    fall = check_multi_unit(v).prices
    assert oracles.shows_a_fall(v, fall) and min(fall.p) >= 0


@pytest.mark.parametrize("bump", [0, 1])
def test_a_thousand_entries(bump):
    def value(x):
        lots = [x[0] // 3, x[1], x[2] // 2]
        return (
            1000 * sum(lots) - 9 * sum(lots) ** 2 - sum(n * n for n in lots) + bump * (x == (7, 8, 9)) * 900
        )

    v = MultiUnitValuation.from_function(value, [9, 9, 9])
    verdict = check_multi_unit(v)
    assert (verdict.strong, verdict.weak) == (False, not bump)
    assert verdict.weak or oracles.shows_a_fall(v, verdict.prices)


def test_past_the_limit_weak_is_decided_only_by_strong():
    assert is_weak_substitute(MultiUnitValuation.from_function(sum, [100, 100]))
    v = MultiUnitValuation.from_function(min, [100, 100])
    assert check_multi_unit(v).weak is None
    with pytest.raises(InputError, match=r"limited to boxes of 10,000 bundles.* 10,201"):
        is_weak_substitute(v)


@given(oracles.valuations())
def test_the_envelope_is_the_lowest_of_the_planes(v):
    assert concave_envelope(v).values == oracles.envelope(v)
