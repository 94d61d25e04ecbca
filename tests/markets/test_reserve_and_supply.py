"""Reserves and supplies, for sets and quantities, against a brute force over whole prices."""

from fractions import Fraction
from itertools import product
from random import Random

import pytest

from polysub import InputError, Valuation
from polysub.generation import generate_market
from polysub.markets import (
    ascending_auction,
    demand,
    optimal_allocation,
    vcg_payments,
    walrasian_equilibrium,
)
from polysub.valuations import Assignment, AssumedSubstitute, Bids, Laminar, linear
from polysub.valuations.multiunit import MultiUnitValuation, multi_unit_equilibrium
from tests.markets import oracles
from tests.valuations.samples import force


def strong(random, types, most=3, worth=2):
    """A sum of concave functions of the counts in a chain of sets of types."""
    order = random.sample(range(types), types)
    groups = [*([k] for k in order), order[:2], order]
    terms = [(group, random.randint(0, worth), random.randint(1, most)) for group in groups]
    return MultiUnitValuation.from_function(
        lambda x: sum(each * min(cap, sum(x[k] for k in group)) for group, each, cap in terms),
        [random.randint(1, most) for _ in range(types)],
    )


def of_sets(random, goods):
    weights = [[random.randint(0, 6) for _ in range(goods)] for _ in range(random.randint(1, 3))]
    matrix = Assignment(weights)
    nested = Laminar([range(1, goods + 1)], [[0, 2]], weights=[w // 2 for w in weights[0]])
    bids = Bids(goods, [([good], weight) for good, weight in enumerate(weights[0], 1)])
    return random.choice([matrix, matrix, matrix.valuation(), nested, bids, AssumedSubstitute(matrix, goods)])


def anything(random, types, counted):
    least = random.choice([0, 0, -2])
    units = [random.randint(1, 2 if counted else 1) for _ in range(types)]
    shapes = [lambda x: random.randint(least, 3 * sum(x)), lambda x: 8 * all(x), lambda x: 6]
    shape = random.choice(shapes)
    v = MultiUnitValuation.from_function(lambda x: shape(x) if any(x) else 0, units)
    return v if counted else v.valuation()


def draw(random, buyer, most):
    types = random.randint(1, 3)
    buyers = [buyer(types) for _ in range(random.randint(1, 4 if types < 3 else 3 if most < 3 else 2))]
    supply = [random.choice([0, *range(1, most + 1), *range(1, most + 1), 9]) for _ in range(types)]
    supply = [1] * types if not any(supply) or random.random() < 0.3 else supply
    return buyers, supply, [random.choice([0, 0, 1, 2, 4]) for _ in range(types)]


def as_dict(buyer):
    if isinstance(buyer, MultiUnitValuation):
        return {x: buyer(x) for x in product(*(range(n + 1) for n in buyer.units))}
    return {x: buyer([k for k, n in enumerate(x, 1) if n]) for x in product((0, 1), repeat=buyer.goods)}


def quantities(allocation, bundle):
    return (
        bundle if allocation.counted else tuple(int(k + 1 in bundle) for k in range(len(allocation.supply)))
    )


def assert_optimum_and_vcg(buyers, supply, reserve):
    tables, found = list(map(as_dict, buyers)), walrasian_equilibrium(buyers, supply=supply, reserve=reserve)
    best = found.allocation
    held = [quantities(best, bundle) for bundle in best.bundles]
    assert list(best.values) == [v[x] for v, x in zip(tables, held, strict=True)]
    assert list(best.unsold) == oracles.left(supply, held) and min(best.unsold) >= 0
    assert (
        best.welfare
        == sum(best.values) + oracles.cost(reserve, best.unsold)
        == oracles.optimum(tables, supply, reserve)
    )
    for n, payment in enumerate(vcg_payments(buyers, supply=supply, reserve=reserve)):
        without = oracles.optimum(tables[:n] + tables[n + 1 :], supply, reserve)
        assert payment == without - (best.welfare - best.values[n]) >= oracles.cost(reserve, held[n])
    if found:
        assert oracles.clears(held, found.prices, supply, reserve)
        assert all(x in oracles.demanded(v, found.prices) for v, x in zip(tables, held, strict=True))
    return tables, found


def run_auction(buyers, tables, supply, reserve, step):
    outcome = ascending_auction(buyers, increment=step, supply=supply, reserve=reserve)
    held = [quantities(outcome.allocation, bundle) for bundle in outcome.allocation.bundles]
    unsold = oracles.left(supply, held)
    assert min(unsold) >= 0 and list(outcome.allocation.values) == [
        v[x] for v, x in zip(tables, held, strict=True)
    ]
    assert all(p >= r and (p == r or not n) for p, r, n in zip(outcome.prices, reserve, unsold, strict=True))
    assert all(
        paid >= oracles.cost(outcome.prices, x) for paid, x in zip(outcome.payments, held, strict=True)
    )
    return outcome, held


@pytest.mark.parametrize("path", ["interpreted", "compiled"])
@pytest.mark.parametrize("kind", ["sets", "quantities", "mixed"])
def test_substitutes(monkeypatch, path, kind):
    force(monkeypatch, path)
    random = Random(f"{kind} {path}")
    kinds = {"sets": [of_sets], "quantities": [strong], "mixed": [of_sets, strong]}[kind]
    for _ in range(25):
        buyers, supply, reserve = draw(
            random, lambda k: random.choice(kinds)(random, k), 2 if kind == "sets" else 4
        )
        tables, found = assert_optimum_and_vcg(buyers, supply, reserve)
        ceiling = 13 if 0 in supply else 7  # no unit is worth more than 6
        columns = list(zip(*oracles.walrasian_prices(tables, supply, reserve, ceiling), strict=True))
        assert found.prices == tuple(map(min, columns))
        assert found.greatest_prices == tuple(None if max(each) == ceiling else max(each) for each in columns)
        outcome, _ = run_auction(buyers, tables, supply, reserve, Fraction(1, sum(supply) + 1))
        assert outcome.bound < 1 and outcome.allocation.welfare == found.allocation.welfare
        assert all(
            paid <= value for paid, value in zip(outcome.payments, outcome.allocation.values, strict=True)
        )


@pytest.mark.parametrize("counted", [False, True])
def test_any_buyers(counted):
    random, answers = Random(counted), set()
    for _ in range(70):
        buyers, supply, reserve = draw(random, lambda k: anything(random, k, counted), 2 + counted)
        tables, found = assert_optimum_and_vcg(buyers, supply, reserve)
        answers.add(bool(found))
        if found and len(supply) < 3:
            assert all(
                sum(found.prices) <= sum(p) for p in oracles.walrasian_prices(tables, supply, reserve, 9)
            )
        if not found:
            shares = [(s.buyer - 1, quantities(found.allocation, s.bundle), s.weight) for s in found.shares]
            assert all(sum(w for n, _, w in shares if n == buyer) <= 1 for buyer in range(len(buyers)))
            left = oracles.left(supply, [[w * count for count in x] for _, x, w in shares])
            assert min(left) >= 0 and min(w for _, _, w in shares) > 0
            welfare = sum(w * tables[n][x] for n, x, w in shares) + oracles.cost(reserve, left)
            assert found.fractional_welfare == welfare > found.allocation.welfare
        outcome, held = run_auction(buyers, tables, supply, reserve, 1)
        for v, x in zip(tables, held, strict=True):  # nobody wants the unsold units at their reserve
            for y in v:
                more = oracles.left(y, [x])
                if all(0 <= m <= n for m, n in zip(more, outcome.allocation.unsold, strict=True)):
                    assert v[y] - v[x] <= oracles.cost(reserve, more)
    assert answers == {True, False}


def test_a_reserve_is_one_more_additive_buyer_at_any_size():
    buyers = generate_market(60, seed=2, family="mixed", count=6, scale=100)
    reserve = [Random(good).choice([0, 100, 150, 400]) for good in range(60)]
    found = walrasian_equilibrium(buyers, reserve=reserve)
    with_seller = [*buyers, Laminar([], [], weights=reserve)]
    expected = walrasian_equilibrium(with_seller)
    assert any(found.allocation.unsold) and found.allocation.welfare == expected.allocation.welfare
    assert found.prices == tuple(map(max, expected.prices, reserve))
    assert found.greatest_prices == expected.greatest_prices
    for good in range(0, 60, 12):  # the greatest price is what the optimum loses without the good
        without = optimal_allocation(buyers, reserve=reserve, supply=[int(k != good) for k in range(60)])
        assert found.greatest_prices[good] == found.allocation.welfare - without.welfare


def test_a_supply_far_larger_than_any_box():
    random = Random(1)
    buyers = [strong(random, 3, 8, 1000) for _ in range(40)]
    supply = [60, 70, 10**12]
    found, vcg = multi_unit_equilibrium(buyers, supply=supply), vcg_payments(buyers, supply=supply)
    assert oracles.clears(found.bundles, found.greatest_prices, supply, [0] * 3) and min(found.prices[:2]) > 0
    for prices in found.prices, found.greatest_prices:
        assert all(x in demand(v, prices) for v, x in zip(buyers, found.bundles, strict=True))
    for n in range(0, 40, 8):
        without = optimal_allocation(buyers[:n] + buyers[n + 1 :], supply=supply).welfare
        assert vcg[n] == without - found.welfare + found.values[n]


@pytest.mark.parametrize("unit", [Fraction(1, 3), 10**17, 10**30])
def test_every_result_scales(unit):
    random = Random(2)
    buyers = [strong(random, 2, 3, 9) for _ in range(4)]

    def results(buyers, unit):
        terms = {"supply": [3, 4], "reserve": [8 * unit, unit]}
        found, outcome = (
            walrasian_equilibrium(buyers, **terms),
            ascending_auction(buyers, increment=unit, **terms),
        )
        return [*found.prices, *found.greatest_prices, *vcg_payments(buyers, **terms), *outcome.payments]

    assert results([unit * v for v in buyers], unit) == [unit * each for each in results(buyers, 1)]


def test_a_bid_equal_to_the_reserve_wins_the_optimum_and_the_auction_opens_there():
    assert optimal_allocation([linear([5, 4])], reserve=5).bundles == ((1,),)
    outcome = ascending_auction([linear([10, 4])], reserve="9.5", increment=1)
    assert (outcome.allocation.bundles, outcome.payments) == (((1,),), (Fraction(19, 2),))


def test_a_supply_may_be_whole_floats():
    assert optimal_allocation([linear([5, 4])], supply=[3.0, 0.0]).unsold == (2, 0)


def test_a_dict_names_the_buyers():
    buyers = {"north": Valuation.from_values([0, 0, 0, 30]), "<south>": Assignment([[20, 20]])}
    found = walrasian_equilibrium(buyers)
    assert found.allocation.bidders == ("north", "<south>") and "north" in repr(found)
    assert found._repr_html_().count("&lt;south&gt;") == 3
    with pytest.raises(InputError, match=r"buyer 2 \('south'\) is not a substitute"):
        vcg_payments({"north": Bids(25, []), "south": Bids(25, [([1, 2], 1)])})


BUMP = MultiUnitValuation.from_function(lambda x: x[0] * x[1], [99, 99])


@pytest.mark.parametrize(
    ("buyers", "terms", "message"),
    [
        ([linear([1, 2])], {"reserve": -1}, "the reserve: -1 is negative"),
        ([linear([1, 2])], {"reserve": [1, -1]}, "the reserve, entry 2: -1 is negative"),
        ([linear([1, 2])], {"reserve": [1]}, "the reserve: there are 2 goods but 1 numbers"),
        ([linear([1, 2])], {"reserve": "1,2"}, "the reserve must be a price or a list"),
        ([linear([1, 2])], {"supply": 3}, "the supply: there are 2 goods but 1 numbers"),
        ([linear([1, 2])], {"supply": [1, -1]}, "the supply of good 2 must be a whole number"),
        ([Bids(4096, [])] * 3, {"supply": [3] * 4096}, "a supply of 8,192 units in all, not 12,288"),
        ([MultiUnitValuation([10**4], range(10**4 + 1))] * 101, {"supply": [10**7]}, "1,000,000 units"),
        ([BUMP] * 50, {"supply": [4500, 4500]}, "not every buyer .* table of the whole supply"),
        ([BUMP] * 5, {"supply": [450, 450]}, "not every buyer .* 1,000,000,000 pairs"),
    ],
)
def test_bad_terms_are_named(buyers, terms, message):
    with pytest.raises(InputError, match=message):
        walrasian_equilibrium(buyers, **terms)
