from hashlib import sha256
from random import Random

import pytest

from polysub import InputError
from polysub.generation.markets import FAMILIES, generate_market
from polysub.valuations import walrasian_equilibrium
from tests.oracles import substitute
from tests.valuations.compact.samples import minor, values_of


@pytest.mark.parametrize("scale", [1, 20, 10**6, 10**25])
def test_small_draws_meet_the_exchange_axiom_with_whole_values(scale):
    for goods in range(1, 6):
        for buyer in generate_market(goods, seed=goods, family="mixed", count=3, scale=scale):
            assert substitute(values := values_of(buyer)) and set(map(type, values)) == {int}


def test_random_minors_of_a_thousand_goods_meet_the_exchange_axiom():
    random = Random(1)
    for buyer in generate_market(1000, seed=1, family="mixed", count=3, rows=6):
        assert all(substitute(minor(buyer, random, 4)) for _ in range(10))


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("count", [3, 12])
def test_buyers_compete(family, count):
    found = walrasian_equilibrium(generate_market(48, seed=1, family=family, count=count))
    assert min(found.prices) > 0 and len(set(found.prices)) > 40
    assert sum(map(bool, found.allocation.bundles)) >= 0.75 * count


def test_a_seed_fixes_the_market():
    buyers = generate_market(["a", "b", "c", "d", "e", "f"], seed=1, family="mixed", count=3)
    assert [buyer.names for buyer in buyers] == [tuple("abcdef")] * 3 and len(buyers[0].weights) == 3
    assert sha256(repr(list(map(values_of, buyers))).encode()).hexdigest()[:16] == "4ee65853c0f59116"
    assert generate_market(6, seed=2) != generate_market(6, seed=1) != generate_market(6)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"goods": 4097}, "from 1 to 4096"),
        ({"family": "table"}, "one of assignment, laminar, speckled, mixed"),
        ({"count": 0}, "the number of buyers"),
        ({"count": 10**9}, "is limited to"),
        ({"rows": 11}, "from 1 to 10"),
        ({"rows": 2, "family": "speckled"}, "no rows"),
        ({"scale": 10**4000}, "4000 digits"),
        ({"seed": -1}, "the seed"),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises(InputError, match=message):
        generate_market(**{"goods": 10, **arguments})
