import pickle
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given

from polysub import InputError, Valuation
from polysub.valuations.multiunit import MultiUnitValuation
from tests.valuations.multiunit import oracles

TREES = MultiUnitValuation.from_values([2, 1], [0, 5, 8, 4, 8, 10], ["oak", "elm"])


def test_the_first_count_varies_fastest():
    assert [TREES(x) for x in [(1, 0), (2, 0), (0, 1), (2, 1)]] == [5, 8, 4, 10]
    assert TREES({"elm": 1}) == 4


def test_three_types_of_nine_units_take_a_thousand_values():
    v = MultiUnitValuation.from_function(lambda x: Fraction(x[0] + 10 * x[1] + 100 * x[2], 3), [9, 9, 9])
    assert v.values == [Fraction(n, 3) for n in range(1000)]
    with pytest.raises(InputError, match="24 goods, but there are 27 units"):
        v.valuation()


@given(oracles.valuations())
def test_a_good_per_unit_and_back(v):
    types = [k for k, n in enumerate(v.units) for _ in range(n)]
    table = v.valuation()
    for mask, value in enumerate(table.values):
        held = [k for bit, k in enumerate(types) if mask >> bit & 1]
        assert value == v([held.count(k) for k in range(len(v.units))])
    assert MultiUnitValuation.from_valuation(table, types) == v


def test_names_follow_the_conversions():
    assert TREES.valuation().names == ("oak#1", "oak#2", "elm#1")
    mixed = Valuation.from_values([0, 5, 4, 8, 5, 8, 8, 10])
    assert MultiUnitValuation.from_valuation(mixed, ["oak", "elm", "oak"]) == TREES


def test_it_is_a_value():
    assert pickle.loads(pickle.dumps(TREES)) == TREES
    assert len({TREES, MultiUnitValuation((2, 1), np.array([0, 5, 8, 4, 8, 10]), ["oak", "elm"])}) == 1
    assert "<th>oak</th>" in TREES._repr_html_()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: MultiUnitValuation.from_values([2, 1], [0, 1, 2, 3]), r"\(2,1\) need 6 values.* are 4"),
        (lambda: MultiUnitValuation.from_values([2, -1], [0, 1]), "units of type 2 .* not -1"),
        (lambda: MultiUnitValuation.from_values([], [0]), "at least one type"),
        (lambda: MultiUnitValuation.from_values(3, [0]), "must be a list"),
        (lambda: MultiUnitValuation.from_values([2], [0, "x", 1]), r"values\[1\]: 'x' is not a number"),
        (lambda: MultiUnitValuation.from_values([2], [1, 1, 1]), "must be worth 0, not 1"),
        (lambda: MultiUnitValuation.from_values([2], [0, 1, 1], ["a", "b"]), "1 types but 2 names"),
        (lambda: MultiUnitValuation.from_function(sum, [99] * 4), "16,777,216 bundles.* 100,000,000"),
        (lambda: MultiUnitValuation.from_function(sum, [10**5]), "10,000 units in all"),
        (lambda: MultiUnitValuation.from_function(sum, [1] * 25), "24 types"),
        (lambda: TREES([3, 0]), "quantity of type 1 .* from 0 to 2"),
        (lambda: TREES([-1, 1]), "quantity of type 1"),
        (lambda: TREES([1]), "2 types but 1 quantities"),
        (lambda: TREES({"ash": 1}), "no type is named 'ash'"),
        (
            lambda: MultiUnitValuation.from_valuation(Valuation.from_values([0, 1, 2, 3]), [0, 0]),
            r"v\(\{1\}\) = 1 but v\(\{2\}\) = 2",
        ),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(InputError, match=message):
        call()
