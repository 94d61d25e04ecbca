"""Markets of compact buyers: against their tables, against brute force, and against SciPy's matching."""

from fractions import Fraction
from itertools import combinations_with_replacement
from random import Random

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

from polysub import InputError, Valuation
from polysub.generation.markets import generate_market
from polysub.markets import chains, market
from polysub.markets.payments import vcg_payments
from polysub.valuations import (
    Assignment,
    aggregate,
    ascending_auction,
    demand,
    greedy_demand,
    indirect_utility,
    linear,
    operators,
    optimal_allocation,
    walrasian_equilibrium,
)
from polysub.valuations.bundles import mask_of, members
from polysub.valuations.compact import base, bids
from polysub.valuations.compact.assumed import AssumedSubstitute
from polysub.valuations.compact.bids import Bids
from polysub.valuations.compact.laminar import Laminar
from tests.oracles import demanded, substitute
from tests.valuations.compact.samples import FAMILIES, UNITS, assignment, laminar, speckled, values_of
from tests.valuations.oracles import best_welfare
from tests.valuations.samples import force

MIXES = list(combinations_with_replacement(FAMILIES, 3))


@pytest.fixture(params=["interpreted", "compiled"])
def each_path(request, monkeypatch):
    force(monkeypatch, request.param)


def small_markets(seed):
    """One market for every mix of three families, some with a buyer fewer or more."""
    random = Random(seed)
    for mix in MIXES:
        goods, unit = random.randint(1, 5), random.choice(UNITS)
        families = (
            random.sample([*mix, *mix], 6)[: random.choice([1, 2, 4])] if random.random() < 0.2 else mix
        )
        yield [family(random, goods, unit) for family in random.sample(families, len(families))], unit


def assert_vcg(buyers):
    tables, allocation = list(map(values_of, buyers)), optimal_allocation(buyers)
    for n, payment in enumerate(vcg_payments(buyers)):
        others = tables[:n] + tables[n + 1 :]
        without = best_welfare(others) if others else 0
        assert payment == without - (allocation.welfare - allocation.values[n])


@pytest.mark.slow
def test_every_mix_gets_what_its_tables_get(each_path):
    for buyers, unit in small_markets(1):
        tables = [Valuation.from_values(values_of(buyer)) for buyer in buyers]
        assert walrasian_equilibrium(buyers) == walrasian_equilibrium(tables)
        assert ascending_auction(buyers, increment=unit) == ascending_auction(tables, increment=unit)
        assert vcg_payments(buyers) == vcg_payments(tables)


def test_the_method_for_large_markets_against_brute_force(each_path, monkeypatch):
    monkeypatch.setattr(market, "MAX_GOODS", 0)
    for buyers, _ in small_markets(2):
        tables, found = list(map(values_of, buyers)), walrasian_equilibrium(buyers)
        assert found.allocation.welfare == best_welfare(tables)
        for table, bundle in zip(tables, found.allocation.bundles, strict=True):
            assert mask_of(bundle) in demanded(table, found.prices)
        assert_vcg(buyers)


def test_vcg_of_any_tables_against_brute_force():
    random = Random(3)
    for _ in range(60):
        goods, least = random.randint(1, 3), random.choice([0, -3])
        draws = ([random.randint(least, 9) for _ in range(2**goods - 1)] for _ in range(random.randint(1, 5)))
        assert_vcg([Valuation.from_values([0, *values]) for values in draws])


@pytest.mark.parametrize("family", FAMILIES[:-1])
def test_demand_follows_its_definition(each_path, family):
    random = Random(4)
    for _ in range(20):
        goods, unit = random.randint(1, 6), random.choice(UNITS)
        buyer = family(random, goods, unit)
        values = values_of(buyer)
        margins = [values[-1] - values[-1 - (1 << bit)] for bit in range(goods)]
        prices = [
            random.choice([0, -1, low, values[1 << n], Fraction(low + 1, 2)]) for n, low in enumerate(margins)
        ]
        best = demanded(values, prices)
        assert demand(buyer, prices) == tuple(map(members, best))
        assert indirect_utility(buyer, prices) == values[best[0]] - sum(
            prices[g - 1] for g in members(best[0])
        )
        assert greedy_demand(buyer, prices) == greedy_demand(Valuation.from_values(values), prices)


def test_bids_need_not_be_substitutes_to_have_a_demand():
    bidder, prices = Bids(100, [([1, 100], 30), ([2], 25)]), [5, 0, *[9] * 97, 0]
    assert demand(bidder, prices) == ((2,), (1, 100), (2, 100), (1, 2, 100))
    assert indirect_utility(bidder, prices) == 25


def test_too_large_a_demand_takes_the_table_or_is_refused(monkeypatch):
    for module in base, bids:
        monkeypatch.setattr(module, "MAX_DEMANDED", 20)
    assert len(demand(Assignment([[1] * 6] * 6), [1] * 6)) == 64
    for buyer in Laminar([], [], weights=[0] * 100), Bids(100, []):
        with pytest.raises(InputError, match="more than 20 bundles"):
            demand(buyer, [0] * 100)


def matched(matrices):
    """SciPy's optimum. Its floats are exact on these small whole numbers."""
    weights = np.vstack(matrices)
    return int(weights[linear_sum_assignment(weights, maximize=True)].sum())


@pytest.mark.parametrize(("buyers", "rows", "most"), [(32, 12, 10**6), (8, 32, 20), (10, 5, 3)])
def test_256_goods_against_an_independent_matching(buyers, rows, most):
    matrices = list(np.random.default_rng(1).integers(0, most, (buyers, rows, 256)))
    market = list(map(Assignment, matrices))
    found, welfare = walrasian_equilibrium(market), matched(matrices)
    assert found.allocation.welfare == welfare
    for good in range(
        0, 256, 32
    ):  # a good's least price is what a copy would add, if its holder cannot use both
        copies = [
            m[:, good] * (good + 1 not in own)
            for m, own in zip(matrices, found.allocation.bundles, strict=True)
        ]
        assert (
            found.prices[good]
            == matched(list(map(np.column_stack, zip(matrices, copies, strict=True)))) - welfare
        )
    for n, payment in enumerate(vcg_payments(market)):
        assert payment == matched(matrices[:n] + matrices[n + 1 :]) - welfare + found.allocation.values[n]


def test_the_rows_of_one_buyer_do_not_bid_against_each_other():
    assert walrasian_equilibrium([Assignment([[9], [8]]), Assignment([[3]])]).prices == (3,)


def test_a_mixed_market_of_many_goods_checked_one_value_at_a_time():
    buyers = generate_market(60, seed=1, family="mixed", count=9)
    found, outcome, vcg = walrasian_equilibrium(buyers), ascending_auction(buyers), vcg_payments(buyers)
    welfare, price = found.allocation.welfare, dict(enumerate(found.prices, 1)) | {None: 0}
    for n, (v, bundle) in enumerate(zip(buyers, found.allocation.bundles, strict=True)):
        for released in (None, *bundle):
            for taken in price.keys() - set(bundle):
                other = {*bundle, taken} - {released, None}
                assert v(other) - price[taken] + price[released] <= found.allocation.values[n]
        without = optimal_allocation(buyers[:n] + buyers[n + 1 :]).welfare
        assert vcg[n] == without - welfare + v(bundle) <= sum(map(price.get, bundle))
    assert 0 <= welfare - outcome.allocation.welfare <= outcome.bound


def test_big_integers_scale_every_result():
    def market(unit):
        random = Random(5)
        return [family(random, 30, unit) for family in (assignment, laminar, speckled, speckled)]

    plain, large = market(1), market(10**40)
    assert walrasian_equilibrium(large).prices == tuple(
        10**40 * p for p in walrasian_equilibrium(plain).prices
    )
    assert vcg_payments(large) == tuple(10**40 * payment for payment in vcg_payments(plain))


def test_a_function_joins_as_an_assumed_substitute():
    class Own:
        goods = 30

        def __call__(self, bundle):
            return Fraction(sum(bundle[-3:]), 7)

    rival = laminar(Random(6), 30)
    same = Assignment([[Fraction(good, 7) for good in range(1, 31)]] * 3)
    for own in Own(), AssumedSubstitute(lambda bundle: Own()(sorted(bundle)), 30):
        found, expected = walrasian_equilibrium([rival, own]), walrasian_equilibrium([rival, same])
        assert (found.prices, found.allocation.welfare) == (expected.prices, expected.allocation.welfare)
        assert (found.allocation.assumed, expected.allocation.assumed) == ((2,), ())
        assert "not checked: buyers 2" in found._repr_html_()
        outcomes = (ascending_auction([rival, each], increment=1) for each in (own, same))
        assert next(outcomes).prices == next(outcomes).prices
        assert demand(own, [4] * 30) == demand(same, [4] * 30)


def test_a_false_assumption_ends_and_is_blamed_on_the_right_buyer():
    random, refused = Random(7), 0
    for _ in range(150):
        values = [0, *(random.randint(0, 3) + 2 * bundle.bit_count() for bundle in range(1, 16))]
        own = AssumedSubstitute(lambda bundle, values=values: values[mask_of(bundle)], 4)
        buyers = [laminar(random, 4), own, AssumedSubstitute(len, 4)]
        try:
            walrasian_equilibrium(buyers), vcg_payments(buyers), ascending_auction(buyers, increment=1)
        except InputError as error:
            assert "buyer 2 was assumed" in str(error) and not substitute(values)
            refused += 1
    assert refused


@pytest.mark.parametrize("family", [assignment, laminar])
@pytest.mark.parametrize("shift", [-1, 10**6])
def test_wrong_prices_are_never_returned(monkeypatch, family, shift):
    least = chains.Chains.least_prices
    monkeypatch.setattr(chains.Chains, "least_prices", lambda self: least(self) + shift)
    with pytest.raises(AssertionError, match="does not demand"):
        walrasian_equilibrium([family(Random(seed), 30) for seed in range(3)])


def test_compact_buyers_meet_complements_as_tables():
    buyers = [Bids(2, [([1, 2], 30)]), Assignment([[20, 20]])]
    assert walrasian_equilibrium(buyers).fractional_welfare == 35 and vcg_payments(buyers) == (20, 0)


def test_progress_reaches_the_end_of_each_stage():
    stages = {}
    vcg_payments(
        generate_market(30, 1, count=3), progress=lambda stage, *counts: stages.update({stage: counts})
    )
    assert stages == {"goods allocated": (30, 30), "VCG payments": (3, 3)}


@pytest.mark.parametrize(
    "solve", [optimal_allocation, walrasian_equilibrium, vcg_payments, ascending_auction]
)
@pytest.mark.parametrize(
    ("buyers", "message"),
    [
        ([Bids(25, [([3], 1)]), Bids(25, [([1, 2], 1)])], "buyer 2 is not a substitute .* NP-hard .* not 25"),
        ([Bids(4097, [])], "limited to 4,096 goods, not 4,097"),
        ([Bids(4096, [])] * 8193, "limited to 8,192 buyers"),
        ([Bids(30, []), linear([1])], "valuation 1 has 30 goods and valuation 2 has 1"),
        ([Assignment([[1]], names=["a"]), Bids(["b"], [])], "good 1 is 'a' in valuation 1 and 'b'"),
        ([Assignment([["1e3000"]]), Assignment([["1e-3000"]])], "more than 4000 digits"),
    ],
)
def test_a_market_past_a_limit_is_refused(solve, buyers, message):
    with pytest.raises(InputError, match=message):
        solve(buyers)


@pytest.mark.parametrize(
    ("solve", "goods", "count", "message"),
    [
        (walrasian_equilibrium, 21, 3, "not every buyer .* limited to 20 goods, not 21"),
        (vcg_payments, 24, 200, "not every buyer .* limited to 20 goods, not 24"),
        (optimal_allocation, 20, 257, "not every buyer .* at most 256 are made, not 257"),
        (ascending_auction, 24, 17, "not every buyer .* at most 16 are made, not 17"),
        (lambda buyers: aggregate(*buyers), 24, 2, "limited to 20 goods, not 24"),
    ],
)
def test_complements_past_a_limit_are_refused_before_any_table_is_made(
    monkeypatch, solve, goods, count, message
):
    monkeypatch.setattr(Bids, "_table", lambda _: pytest.fail("a table was made"))
    with pytest.raises(InputError, match=message):
        solve([Bids(goods, [([1, 2], 5)])] * count)


def test_the_auction_alone_needs_no_aggregate(monkeypatch):
    monkeypatch.setattr(operators, "MAX_AGGREGATE_GOODS", 2)
    buyers = [Bids(3, [([1, 2], value)]) for value in (0, 2, 9)]
    assert ascending_auction(buyers, increment=1).allocation.welfare == 9
    with pytest.raises(InputError, match="limited to 2 goods"):
        optimal_allocation(buyers)
