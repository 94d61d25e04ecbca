"""A pandas Series goes by its labels, wherever prices or values are taken."""

import subprocess
import sys

import pytest

from polysub import InputError, Valuation, generate
from polysub.generation import generate_multi_unit
from polysub.markets import ascending_auction, demand, greedy_demand, indirect_utility, walrasian_equilibrium
from polysub.valuations import (
    Assignment,
    Bids,
    Laminar,
    PartialValuation,
    Speckled,
    extend_level,
    linear,
    matroid_rank,
    reduce_weights,
    single_unit,
)
from polysub.valuations.multiunit import MultiUnitValuation, multi_unit_demand

pd = pytest.importorskip("pandas")

NAMES = ["a", "b"]
V = Valuation.from_values([0, 30, 20, 45], NAMES)
BOX = MultiUnitValuation.from_values([30, 30], [min(n % 31 + n // 31, 9) * 15 for n in range(961)], NAMES)
TAKERS = {
    "demand": lambda x: demand(V, x),
    "greedy": lambda x: greedy_demand(Assignment([[30, 20]], names=NAMES), x),
    "utility": lambda x: indirect_utility(V, x),
    "quantities": lambda x: multi_unit_demand(BOX, x),
    "bundle": lambda x: MultiUnitValuation.from_function(lambda y: y[0], [30, 30], NAMES)(x),
    "reserve": lambda x: walrasian_equilibrium([V], reserve=x),
    "auction": lambda x: ascending_auction([V], reserve=x),
    "supply": lambda x: walrasian_equilibrium([V], supply=x).allocation.supply,
    "linear": lambda x: linear(x, names=NAMES),
    "single": lambda x: single_unit(x, names=NAMES),
    "row": lambda x: Assignment([x], names=NAMES),
    "laminar": lambda x: Laminar([], [], weights=x, names=NAMES),
    "speckled": lambda x: Speckled(x, seed=1, names=NAMES),
    "matroid": lambda x: matroid_rank(NAMES, [[1, 2]], weights=x),
    "interaction": lambda x: Valuation.from_interaction([0] * 4, x, NAMES),
    "generate": lambda x: generate(NAMES, 1, mu=x, scale=2),
    "generate units": lambda x: generate_multi_unit([1, 2], 1, mu=x, names=NAMES, scale=2),
}


@pytest.mark.parametrize("take", TAKERS.values(), ids=TAKERS)
def test_a_number_per_good(take):
    assert take([5, 28]) != take([28, 5])
    for labels in ["b", "a"], [1, 0], [2, 1]:
        assert take(pd.Series([28, 5], index=labels)) == take([5, 28])
    for labels, message in (["b", "c"], "is named 'c'"), (["b", "b"], "twice"), ([7, 8], "is named 7"):
        with pytest.raises(InputError, match=message):
            take(pd.Series([28, 5], index=labels))


def test_mu_of_a_level_extension():
    v = linear([1, 2, 3], names=["a", "b", "c"])
    assert extend_level(v, 1, mu=pd.Series({"c": 9, "b": 5, "a": 1})) == extend_level(v, 1, mu=[1, 5, 9])
    assert extend_level(v, 1, mu=[9, 5, 1]) != extend_level(v, 1, mu=[1, 5, 9])


def test_labels_name_the_goods_so_that_two_orders_cannot_be_mixed():
    one, other = pd.Series({"a": 1, "b": 2}), pd.Series({"b": 2, "a": 1})
    assert Assignment([one, other]) == Assignment([[1, 2], [1, 2]], names=NAMES)
    with pytest.raises(InputError, match="good 1 is 'a' in valuation 1 and 'b'"):
        walrasian_equilibrium([linear(one), linear(other)])


def test_labels_that_do_not_fit():
    assert demand(V, {"b": 28, "a": 5}) == ((1,),)
    with pytest.raises(InputError, match="there is nothing for 'b'"):
        demand(V, pd.Series({"a": 1}))
    with pytest.raises(InputError, match="do not count from 0 or from 1"):
        demand(linear([1, 2]), pd.Series({7: 1, 8: 1}))
    with pytest.raises(InputError, match="no good is named 1"):
        demand(linear([1, 2], names=["2", "3"]), pd.Series({1: 1, 2: 1}))


def test_a_frame_of_weights_keeps_its_columns_exact():
    frame = pd.DataFrame({"b": [0.5, 1], "a": [2**60 + 1, 3]})
    assert Assignment(frame, names=NAMES) == Assignment([[2**60 + 1, 0.5], [3, 1]], names=NAMES)
    assert Assignment(frame).names == ("b", "a")
    assert reduce_weights(pd.DataFrame({1: [7], 0: [5]})) == ((5, 7),)


@pytest.mark.parametrize(
    "labels",
    [
        [3, 0, 2, 1],
        ["a+b", "", "b", "a"],
        ["{1,2}", "{}", "{2}", "{1}"],
        [("a", "b"), (), ("b",), ("a",)],
        [frozenset("ab"), frozenset(), frozenset("b"), frozenset("a")],
    ],
)
def test_a_value_per_bundle(labels):
    values = pd.Series(dict(zip(labels, [45, 0, 20, 30], strict=True)))
    assert Valuation.from_values(values, NAMES) == V
    assert PartialValuation.from_values(values, NAMES).valuation() == V
    if labels[0] != 3:
        assert Valuation.from_dict(values, NAMES) == Bids(NAMES, values).valuation() == V


def test_labels_that_are_no_bundles_are_refused():
    values = pd.Series([0, 30, 20, 45], index=["none", "a", "b", "ab"])
    for build in Valuation.from_values, Valuation:
        with pytest.raises(InputError, match="tolist"):
            build(values)


def test_a_value_per_quantity():
    v = MultiUnitValuation.from_values([2, 1], [0, 5, 8, 4, 8, 10], NAMES)
    frame = pd.DataFrame([(a, b, v([a, b])) for a in range(3) for b in range(2)], columns=[*NAMES, "value"])
    assert MultiUnitValuation.from_values([2, 1], frame.set_index(NAMES).value) == v
    assert MultiUnitValuation.from_values([2, 1], frame.set_index(["b", "a"]).value, NAMES) == v
    with pytest.raises(InputError, match=r"no value for \(2,1\)"):
        MultiUnitValuation.from_values([2, 1], frame.set_index(NAMES).value[:-1])


def test_pandas_is_never_imported():
    script = "import sys, polysub as p; p.markets.demand(p.generate(1), [1]); print('pandas' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "False\n"
