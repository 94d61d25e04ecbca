from fractions import Fraction
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from polysub import InputError
from polysub.valuations import walrasian_equilibrium
from polysub.valuations.multiunit import (
    MultiUnitValuation,
    check_multi_unit,
    concave_envelope,
    is_strong_substitute,
    multi_unit_demand,
    multi_unit_equilibrium,
)
from tests.valuations.multiunit import oracles

BOXES = st.sampled_from([(3,), (2, 1), (2, 2), (1, 1, 1), (2, 1, 1)])
MARKETS = BOXES.flatmap(lambda units: st.lists(oracles.valuations([units]), min_size=1, max_size=3))


@st.composite
def strong_markets(draw):
    """Sums of concave functions of the counts in a chain of sets of types."""
    units = draw(BOXES)

    def buyer():
        order = draw(st.permutations(range(len(units))))
        sets = [*([k] for k in order), order[:2], order]
        terms = [(each, draw(st.integers(0, 4)), draw(st.integers(1, 3))) for each in sets]
        return lambda x: sum(worth * min(cap, sum(x[k] for k in each)) for each, worth, cap in terms)

    return [MultiUnitValuation.from_function(buyer(), units) for _ in range(draw(st.integers(1, 4)))]


def best_welfare(buyers):
    units = buyers[0].units
    return max(
        sum(v(x) for v, x in zip(buyers, bundles, strict=True))
        for bundles in product(oracles.bundles(units), repeat=len(buyers))
        if all(sum(counts) <= n for n, *counts in zip(units, *bundles, strict=True))
    )


def proves_its_answer(buyers, found):
    units = buyers[0].units
    unsold = [n - sum(counts) for n, *counts in zip(units, *found.bundles, strict=True)]
    assert min(unsold) >= 0
    assert found.values == tuple(v(x) for v, x in zip(buyers, found.bundles, strict=True))
    if found:
        assert min(found.prices) >= 0 == oracles.cost(found.prices, unsold)
        assert all(x in oracles.demanded(v, found.prices) for v, x in zip(buyers, found.bundles, strict=True))
        return
    assert all(s.weight > 0 and s.value == buyers[s.buyer - 1](s.bundle) for s in found.shares)
    assert all(sum(s.weight for s in found.shares if s.buyer == n + 1) <= 1 for n in range(len(buyers)))
    assert all(sum(s.weight * s.bundle[k] for s in found.shares) <= n for k, n in enumerate(units))
    assert found.fractional_welfare > found.welfare


@given(oracles.valuations(), st.data())
def test_demand_is_every_best_bundle(v, data):
    prices = [Fraction(data.draw(st.integers(-2, 9)), 2) for _ in v.units]
    assert list(multi_unit_demand(v, prices)) == oracles.demanded(v, prices)


@settings(max_examples=2 * settings.default.max_examples)
@given(MARKETS)
def test_every_answer_comes_with_its_proof(buyers):
    found = multi_unit_equilibrium(buyers)
    assert found.welfare == best_welfare(buyers)
    proves_its_answer(buyers, found)
    assert "<table" in found._repr_html_()


@given(strong_markets())
def test_strong_substitutes_get_the_least_prices_of_a_good_per_unit(buyers):
    assert all(map(is_strong_substitute, buyers))
    found, expected = multi_unit_equilibrium(buyers), walrasian_equilibrium(v.valuation() for v in buyers)
    proves_its_answer(buyers, found)
    assert [p for p, n in zip(found.prices, buyers[0].units, strict=True) for _ in range(n)] == list(
        expected.prices
    )


def test_concave_weak_substitutes_may_have_no_equilibrium():
    buyers = [MultiUnitValuation.from_values([2, 1], v) for v in ([0, 2, 4, 4, 4, 4], [0, 3, 3, 2, 5, 5])]
    assert [(verdict.weak, verdict.strong) for verdict in map(check_multi_unit, buyers)] == [
        (True, False),
        (True, True),
    ]
    assert list(map(concave_envelope, buyers)) == buyers
    found = multi_unit_equilibrium(buyers)
    assert (bool(found), found.welfare, found.fractional_welfare) == (False, 7, 8)
    proves_its_answer(buyers, found)


def test_bad_markets_are_named():
    one, other = (MultiUnitValuation.from_values([1], [0, 1], [name]) for name in "ab")
    with pytest.raises(InputError, match=r"valuation 1 has \(1\) and valuation 2 has \(2\)"):
        multi_unit_equilibrium([one, MultiUnitValuation.from_function(sum, [2])])
    with pytest.raises(InputError, match="the types differ"):
        multi_unit_equilibrium([one, other])
    with pytest.raises(InputError, match="at least one"):
        multi_unit_equilibrium([])
    with pytest.raises(InputError, match="expected a MultiUnitValuation"):
        multi_unit_equilibrium([one.valuation()])
    with pytest.raises(InputError, match="1 types but 2 numbers"):
        multi_unit_demand(one, [1, 2])
    with pytest.raises(InputError, match="limited to 1,000,000,000 pairs"):
        multi_unit_equilibrium([MultiUnitValuation.from_values([255, 255], [0] * (256**2 - 1) + [1])] * 3)
