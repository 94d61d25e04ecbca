from fractions import Fraction
from itertools import combinations
from random import Random

import pytest

from polysub import InputError, check
from polysub.valuations.bundles import members
from polysub.valuations.compact import bids as module
from polysub.valuations.compact.bids import Bids
from tests.oracles import breaks_the_definition, substitute
from tests.valuations.compact.samples import FAMILIES, UNITS, assert_refuted, values_of


def random_bids(random):
    """Any few bids, or a substitute's bids up to some size, perhaps with one of them moved."""
    goods, unit = random.randint(1, 6), random.choice(UNITS)
    if random.randrange(2):
        bundles = (
            random.getrandbits(goods) & ~(random.getrandbits(goods) & random.getrandbits(goods))
            for _ in range(9)
        )
        most = random.choice([2, 30])
        return Bids(
            goods, [(a, unit * random.randint(-1, most)) for a in bundles if a][: random.randint(0, 9)]
        )
    size, values = random.randint(1, goods), values_of(random.choice(FAMILIES[:3])(random, goods, unit))
    bids = [[a, value] for a, value in enumerate(values) if 0 < a.bit_count() <= size]
    random.choice(bids)[1] += unit * random.choice([0, 1, -1, -100])
    return Bids(goods, bids)


@pytest.mark.parametrize("entries_per_pair", [0, 10**9], ids=["from the bids", "from their table"])
def test_the_verdict_is_that_of_the_whole_table(monkeypatch, entries_per_pair):
    monkeypatch.setattr(module, "_ENTRIES_PER_PAIR", entries_per_pair)
    random, kinds = Random(1), set()
    for _ in range(250):
        bidder = random_bids(random)
        values = [
            max([0, *(value for goods, value in bidder.bids if set(goods) <= set(members(bundle)))])
            for bundle in range(1 << bidder.goods)
        ]
        verdict = bidder.verdict()
        assert values == values_of(bidder) == bidder.valuation().values
        assert verdict == check(bidder.valuation())
        assert bidder.goods > 4 or bool(verdict) == substitute(values)
        assert verdict or breaks_the_definition(
            values, verdict.prices.p, verdict.prices.q, verdict.prices.bundle
        )
        kinds.add(tuple(violation.kind for violation in verdict.violations))
    assert kinds == {(), ("submodularity",), ("s3",), ("submodularity", "s3")}


def test_long_bids_on_many_goods_are_refuted_by_prices():
    random = Random(2)
    for count in (1, 6, 200):
        bundles = (random.sample(range(1, 257), random.randint(20, 120)) for _ in range(count))
        assert_refuted(Bids(256, [(bundle, Fraction(random.randrange(10**6), 100)) for bundle in bundles]))


def test_a_substitute_with_too_many_goods_for_a_table():
    goods = range(10, 310, 10)
    bids = {bundle: sum(bundle) for size in (1, 2) for bundle in combinations(goods, size)}
    assert Bids(1000, bids).verdict()
    few = {bundle: value for bundle, value in bids.items() if len(bundle) == 1 or bundle[1] < 100}
    assert_refuted(Bids(1000, few))


def test_the_table_on_a_bidders_own_goods_keeps_their_names():
    names = [f"lot {n}" for n in range(1, 41)]
    own = Bids(40, [(["lot 40", 3], "7/2"), ([3], 1), ([3], -1)], names).own_valuation()
    assert (own.names, own.values) == (("lot 3", "lot 40"), (0, 1, 0, Fraction(7, 2)))


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Bids(3, [([1], 1), ([4], 1)]), "bid 2: a good must be a whole number from 1 to 3"),
        (lambda: Bids(3, [([], 1)]), "bid 1: the empty bundle must be worth 0"),
        (lambda: Bids(3, [([1], "nan")]), "bid 1: 'nan' is not a number"),
        (lambda: Bids(3, [5]), "bid 1: expected a bundle and its value"),
        (lambda: Bids(10**9, []), "from 1 to 100000"),
        (lambda: Bids(3, [], ["a"]), "3 goods but 1 names"),
        (lambda: Bids(30, [(range(1, 26), 1)]).own_valuation(), "the bids are on 25 goods"),
    ],
)
def test_bad_input_is_named(build, message):
    with pytest.raises(InputError, match=message):
        build()
