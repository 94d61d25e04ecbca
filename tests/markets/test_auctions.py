from fractions import Fraction
from hashlib import sha256
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from polysub import InputError, Valuation, generate
from polysub.valuations import (
    Assignment,
    aggregate,
    ascending_auction,
    demand,
    greedy_demand,
    indirect_utility,
    linear,
    optimal_allocation,
    single_unit,
    walrasian_equilibrium,
)
from polysub.valuations.bundles import mask_of, members
from tests.oracles import demanded
from tests.valuations.oracles import best_welfare
from tests.valuations.samples import markets, numbers, scaled, substitutes, tables

LINKS_IN_SERIES = Valuation.from_values([0, 0, 0, 30])


def prices_for(v):
    return st.lists(numbers, min_size=v.goods, max_size=v.goods)


def assert_allocates(allocation, buyers):
    goods = [good for bundle in allocation.bundles for good in bundle]
    assert len(goods) == len(set(goods))
    assert list(allocation.values) == [
        v(bundle) for v, bundle in zip(buyers, allocation.bundles, strict=True)
    ]
    return set(range(1, buyers[0].goods + 1)) - set(goods)


def assert_proved(equilibrium, buyers):
    """Either finding comes with evidence, which is checked here from the definitions."""
    unsold = assert_allocates(equilibrium.allocation, buyers)
    if equilibrium:
        assert min(equilibrium.prices) >= 0 and not any(equilibrium.prices[good - 1] for good in unsold)
        for v, bundle in zip(buyers, equilibrium.allocation.bundles, strict=True):
            assert mask_of(bundle) in demanded(list(v.values), equilibrium.prices)
        return
    shares = equilibrium.shares
    assert all(share.weight > 0 and share.value == buyers[share.buyer - 1](share.bundle) for share in shares)
    assert all(sum(s.weight for s in shares if s.buyer == n + 1) <= 1 for n in range(len(buyers)))
    assert all(sum(s.weight for s in shares if n + 1 in s.bundle) <= 1 for n in range(buyers[0].goods))
    assert equilibrium.fractional_welfare > best_welfare([v.values for v in buyers])


@given(tables(), st.data())
def test_demand_and_indirect_utility_follow_their_definitions(v, data):
    prices = data.draw(prices_for(v))
    best = demanded(list(v.values), prices)
    assert demand(v, prices) == tuple(map(members, best))
    assert indirect_utility(v, prices) == v(best[0]) - sum(prices[good - 1] for good in members(best[0]))


@given(substitutes(), st.data())
def test_greedy_demand_is_exact_for_substitutes(v, data):
    prices = [data.draw(st.integers(0, 8)) * mu * Fraction(1, 8) for mu in v.mu]
    assert mask_of(greedy_demand(v, prices)) in demanded(list(v.values), prices)


def test_greedy_demand_misses_complements():
    assert greedy_demand(LINKS_IN_SERIES, [1, 1]) == () and demand(LINKS_IN_SERIES, [1, 1]) == ((1, 2),)


def test_greedy_demand_needs_no_table():
    assert greedy_demand(Assignment([range(40), range(40)]), [1] * 40) == (39, 40)


@settings(max_examples=3 * settings.default.max_examples)
@given(
    st.one_of(markets(substitutes), markets(tables), markets(lambda k, _: tables(k, k, st.integers(0, 9))))
)
def test_the_equilibrium_or_its_absence_is_proved(buyers):
    equilibrium = walrasian_equilibrium(buyers)
    assert equilibrium.allocation.welfare == best_welfare([v.values for v in buyers])
    assert_proved(equilibrium, buyers)


@given(markets(substitutes, 6))
def test_substitutes_sell_everything_at_the_least_prices(buyers):
    equilibrium, together = walrasian_equilibrium(buyers), aggregate(*buyers)
    assert not assert_allocates(equilibrium.allocation, buyers)
    assert equilibrium.allocation.welfare == together.values[-1]
    assert_proved(equilibrium, buyers)
    # Gul and Stacchetti: the least price of a good is what a second copy of it would add.
    for bit, price in enumerate(equilibrium.prices):
        copied = (
            Valuation.from_values([*v.values, *(v(a | 1 << bit) for a in range(len(v.values)))])
            for v in buyers
        )
        assert price == aggregate(*copied).values[-1] - together.values[-1]


def test_a_larger_market_of_generic_substitutes():
    buyers = [generate(10, seed=1, index=n) for n in range(5)]
    equilibrium = walrasian_equilibrium(buyers)
    assert equilibrium
    assert_proved(equilibrium, buyers)


def test_complements_can_leave_no_equilibrium():
    buyers = [LINKS_IN_SERIES, single_unit([20, 20])]
    equilibrium = walrasian_equilibrium(buyers)
    assert not equilibrium and equilibrium.prices is None and equilibrium.fractional_welfare == 35
    assert_proved(equilibrium, buyers)
    assert "No Walrasian equilibrium" in equilibrium._repr_html_()
    assert "Walrasian prices" in walrasian_equilibrium(buyers[:1])._repr_html_()


@given(markets(substitutes), st.sampled_from([Fraction(1, 3), 1, 4, 1000]))
def test_substitutes_come_within_the_bound_of_the_optimum(buyers, increment):
    outcome = ascending_auction(buyers, increment=increment)
    assert not assert_allocates(outcome.allocation, buyers)
    assert outcome.bound == buyers[0].goods * increment
    assert 0 <= best_welfare([v.values for v in buyers]) - outcome.allocation.welfare <= outcome.bound
    for v, won, paid in zip(buyers, outcome.allocation.bundles, outcome.payments, strict=True):
        asks = [price + increment * (good not in won) for good, price in enumerate(outcome.prices, 1)]
        assert mask_of(won) in demanded(list(v.values), asks)
        assert paid <= v(won)


@given(markets(tables))
def test_any_auction_ends_with_no_wish_to_bid(buyers):
    outcome = ascending_auction(buyers, increment="1/2")
    for v, won in zip(buyers, outcome.allocation.bundles, strict=True):
        for more in map(members, range(len(v.values))):
            asked = sum(outcome.prices[good - 1] + Fraction(1, 2) for good in more if good not in won)
            assert v([*won, *more]) - asked <= v(won)


def test_the_introductions_complements_miss_the_bound():
    buyers = [single_unit([0, 10]), LINKS_IN_SERIES, single_unit([40, 0])]
    outcome = ascending_auction(buyers, increment=1)
    assert outcome.allocation.bundles == ((), (2,), (1,))
    assert outcome.allocation.values[1] == 0 < outcome.payments[1]  # stuck with one link
    assert optimal_allocation(buyers).welfare - outcome.allocation.welfare == 10 > outcome.bound
    assert "Welfare 40" in outcome._repr_html_()


@pytest.mark.parametrize("factor", [Fraction(1, 10**30), 10**4, 10**18, 10**30])
def test_the_default_increment_follows_the_scale(factor):
    buyers = [LINKS_IN_SERIES, single_unit([20, 25])]
    plain, large = ascending_auction(buyers), ascending_auction([scaled(v, factor) for v in buyers])
    assert plain.increment == Fraction(1, 10)
    assert large.prices == tuple(price * factor for price in plain.prices)


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: demand(linear([1, 2]), [1]), "prices: there are 2 goods but 1 numbers"),
        (lambda: greedy_demand([0, 1], [1]), "expected a Valuation"),
        (lambda: ascending_auction([]), "at least one"),
        (lambda: ascending_auction(linear([1])), "expected a list of valuations"),
        (lambda: ascending_auction([linear([1])], increment=0), "must be positive"),
        (lambda: ascending_auction([linear([1])], increment="x"), "the increment: 'x' is not a number"),
        (lambda: ascending_auction([linear([10**9])] * 2, increment=1), "such as 10000000"),
        (lambda: walrasian_equilibrium([linear([1]), linear([1, 2])]), "the goods differ"),
    ],
)
def test_bad_input_is_named(build, message):
    with pytest.raises(InputError, match=message):
        build()


def test_ties_fall_as_in_the_first_release():
    random, results = Random(1), []
    for index in range(60):
        goods, count = random.randint(2, 6), random.randint(2, 4)
        buyers = [generate(goods, n, index=index, distribution="uniform", scale=1) for n in range(count)]
        if index % 4 == 0:
            buyers[1] = Valuation.from_values([0, *(random.randint(0, 3) for _ in range(2**goods - 1))])
        results += [walrasian_equilibrium(buyers), ascending_auction(buyers, increment="1/2")]
    assert sha256(repr(results).encode()).hexdigest()[:16] == "8717a1618a265210"


def meets_a_tie(tables, goods):
    """Run the auction at increment 1 from its definition, until some buyer has two best bids."""
    prices, held, sold = [0] * goods, [2**goods - 1] + [0] * (len(tables) - 1), True
    while sold:
        sold = 0
        for buyer, (v, own) in enumerate(zip(tables, list(held), strict=True)):
            # A negative price stands for the rule that a good cannot be given back.
            best, *others = demanded(v, [-1 if own >> bit & 1 else p + 1 for bit, p in enumerate(prices)])
            if others:
                return True
            won = best & ~own & ~sold
            held, sold = (
                [each | won if n == buyer else each & ~won for n, each in enumerate(held)],
                sold | won,
            )
        prices = [price + (sold >> bit & 1) for bit, price in enumerate(prices)]
    return False


def test_with_whole_values_only_ties_lose_welfare():
    random, untied = Random(2), 0
    for _ in range(150):
        goods = random.randint(1, 3)
        buyers = [
            Assignment([random.sample(range(30), goods) for _ in range(2)]).valuation() for _ in range(2)
        ]
        if not meets_a_tie([list(v.values) for v in buyers], goods):
            outcome, untied = ascending_auction(buyers, increment=1), untied + 1
            for v, won in zip(buyers, outcome.allocation.bundles, strict=True):
                assert mask_of(won) in demanded(list(v.values), outcome.prices)
    assert untied > 10
    assert ascending_auction([linear([0] * 3), linear([1] * 3)], increment=1).allocation.welfare == 0
