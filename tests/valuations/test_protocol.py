"""One suite over every kind of buyer. To add a kind, add a line to KINDS."""

from fractions import Fraction
from random import Random

import numpy as np
import pytest
import sympy

from polysub import InputError, Valuation, check, generate, repair
from polysub.formats import read, write
from polysub.generation import generate_market, generate_multi_unit, repair_report
from polysub.markets import (
    ascending_auction,
    demand,
    greedy_demand,
    indirect_utility,
    vcg_payments,
    walrasian_equilibrium,
)
from polysub.valuations import (
    Assignment,
    AssumedSubstitute,
    Bids,
    PartialValuation,
    check_flag,
    check_monotone_weights,
    linear,
)
from polysub.valuations.bidders import arrays_of
from polysub.valuations.checks.local import counts_as_substitute
from polysub.valuations.compact.base import Compact
from polysub.valuations.multiunit import MultiUnitValuation, multi_unit_equilibrium
from tests import oracles as definitions
from tests.markets import oracles
from tests.valuations.compact.samples import FAMILIES, laminar


class BestTwo(Compact):
    """A new kind, of which nothing else knows: a bundle is worth its two best goods."""

    def __init__(self, weights):
        self.weights = weights

    @property
    def goods(self):
        return len(self.weights)

    def _numbers(self):
        return self.weights

    def _value(self, bundle):
        return sum(sorted(w for bit, w in enumerate(self.weights) if bundle >> bit & 1)[-2:])


KINDS = {
    **{family.__name__: family for family in FAMILIES},
    "function": lambda random, k: AssumedSubstitute(laminar(random, k), k),
    "multi-unit": lambda random, k: generate_multi_unit(
        [random.randint(1, 3) for _ in range(k)], random.randrange(99), distribution="uniform", scale=2
    ),
    "new": lambda random, k: BestTwo([Fraction(random.randint(0, 6), 2) for _ in range(k)]),
}


@pytest.fixture(params=KINDS)
def buyers(request):
    random = Random(request.param)
    return [KINDS[request.param](random, goods) for goods in (1, 2, 3, 3, 4)]


def by_calls(buyer):
    """Every value by the public call, in the order of the box."""
    box = buyer.box
    return {box.quantities(n): buyer(box.spell(n)) for n in range(box.size)}


def test_values_and_table(buyers):
    for buyer in buyers:
        values, table = list(by_calls(buyer).values()), buyer.tabulated()
        assert (
            values
            == list(map(buyer.at, range(len(values))))
            == list(table.values)
            == np.array(buyer).tolist()
        )
        assert table.box == buyer.box and table.stored
        assert buyer.assumed or buyer.denominator % table.denominator == 0
        assert counts_as_substitute(buyer) and repair(buyer) == table
        assert buyer.box.counted or check_flag(buyer)
        if sum(buyer.box.units) < 6:
            assert definitions.substitute(list(buyer.valuation().values if buyer.box.counted else values))


def test_exchanges(buyers):
    for buyer in buyers:
        box, v, scale = buyer.box, by_calls(buyer), 6 * buyer.denominator
        bidder, steps = buyer.bidder(scale), np.eye(box.types + 1, box.types, dtype=int)
        for n, x in enumerate(v):
            held, counts = arrays_of(box.contents(n))
            full, exchanges = bidder.full(held, counts).tolist(), bidder.exchanges(held, counts)
            assert full == [k for k in range(box.types) if x[k] == box.units[k]]
            for row, released in enumerate([*held, box.types]):
                for taken in set(range(box.types + 1)) - set(full):
                    other = tuple(x + steps[taken] - steps[released])
                    assert exchanges[row, taken] == scale * (v[other] - v[x])


def test_demand(buyers):
    random = Random(1)
    for buyer in buyers * 4:
        box, v = buyer.box, by_calls(buyer)
        prices = [random.choice([0, -1, 1, Fraction(3, 2), buyer.at(stride)]) for stride in box.strides]
        best = oracles.demanded(v, prices)
        assert demand(buyer, prices) == tuple(box.spell(box.index(x)) for x in best)
        assert indirect_utility(buyer, prices) == v[best[0]] - oracles.cost(prices, best[0])
        assert greedy_demand(buyer, prices) in demand(buyer, prices)


def test_markets_answer_as_for_the_tables(buyers):
    for buyer in buyers:
        terms = {"supply": [2] * buyer.box.types, "reserve": "1/2"}

        def results(*market, terms=terms):
            found, outcome = (
                walrasian_equilibrium(market, **terms),
                ascending_auction(market, increment=1, **terms),
            )
            payoffs = np.array(found.allocation.values) - vcg_payments(market, **terms)
            return found.prices, found.greatest_prices, payoffs.tolist(), outcome.prices, outcome.payments

        rival, table = linear([2] * buyer.box.types), buyer.tabulated()
        assert results(buyer, rival, buyer) == results(table, rival, table)


@pytest.mark.parametrize("name", ["buyer.json", "buyer.csv"])
def test_files(buyers, tmp_path, name):
    for buyer in buyers:
        write(buyer, tmp_path / name)
        assert read(tmp_path / name).tabulated().values == buyer.tabulated().values


def test_arithmetic(buyers):
    for v in buyers:
        values, w = np.array(v, dtype=object), repair(v)
        for found, expected in [
            (v + w, 2 * values),
            (v - 3 * w, -2 * values),
            (-v, -values),
            (np.int64(2) * v, 2 * values),
            (v * 0.1, values * Fraction(1, 10)),
            (sympy.Rational(2, 3) * v, values * Fraction(2, 3)),
            (10**30 * v / 7, values * Fraction(10**30, 7)),
            (0 * v, 0 * values),
            (sum([v, w, v]), 3 * values),
        ]:
            assert type(found) is type(w) and list(found.values) == expected.tolist()


def test_arrays_are_wide_exact_and_the_callers_own():
    small = Valuation.from_values([0, 100, 100, 127])
    assert (2 * np.array(small)).tolist() == [0, 200, 200, 254] and np.array(small).flags.writeable
    assert np.array(Valuation.from_values([0, "1/3"])).tolist() == [0, Fraction(1, 3)]
    assert np.array(Valuation.from_values([0, 2**63])).tolist() == [0, 2**63]
    assert np.array(Valuation.from_values([0, "1/4"]), dtype=float).tolist() == [0, 0.25]


def test_sums_need_the_same_bundles_and_names():
    named = linear([1, 2], names=["a", "b"])
    assert (linear([1, 1]) + named).names == ("a", "b")
    for other, message in [
        (linear([1]), "has 2 goods and valuation 2 has 1"),
        (linear([1, 2], names=["b", "a"]), "good 1 is 'a'"),
        (MultiUnitValuation.from_function(sum, [1, 1]), "different bundles"),
    ]:
        with pytest.raises(InputError, match=message):
            named + other
    for operation in (lambda: named + 1), (lambda: named * named), (lambda: "2" * named):
        with pytest.raises(TypeError):
            operation()


@pytest.mark.parametrize(
    "build", [Valuation.from_function, MultiUnitValuation.from_function, AssumedSubstitute]
)
@pytest.mark.parametrize("caught", [InputError, TypeError])
def test_what_cannot_be_called_is_named(build, caught):
    with pytest.raises(caught, match=r"expected a function of the bundle, not \[0, 1\]"):
        build([0, 1], 1)


def test_no_repr_runs_past_a_screen():
    market = dict(
        zip(map("bidder {}".format, range(150)), generate_market(150, 1, count=150, rows=1), strict=True)
    )
    box = MultiUnitValuation([2000], [0, *[10**900] * 2000])
    things = [
        generate(8, 1, scale=10**900),
        generate(8, 1, scale=10**900).values,
        linear([1], names=["x" * 9000]),
        box,
        repair_report(box),
        Assignment([[1] * 300] * 300),
        check(Bids(9999, [(range(1, 999), 1)])),
        check_flag(PartialValuation.from_dict({tuple(range(1, 101)): 0, tuple(range(101, 201)): 0}, 200)),
        check_monotone_weights([[-1] * 20] * 20),
        walrasian_equilibrium(market),
        ascending_auction(market, increment=10**6),
        multi_unit_equilibrium([MultiUnitValuation([1], [0, 1])] * 999),
    ]
    for thing in things:
        assert 30 < len(repr(thing)) <= 1500 and "..." in repr(thing)
    assert repr(linear([1])) == "Valuation(values=(0, 1), names=None)"
