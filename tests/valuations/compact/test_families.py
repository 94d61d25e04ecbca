import pickle
from fractions import Fraction
from itertools import combinations
from random import Random

import pytest

from polysub import InputError, Valuation, check, find_assignment
from polysub.speckled import SpeckledFamily
from polysub.valuations import Assignment, aggregate
from polysub.valuations.bundles import members
from polysub.valuations.compact.assumed import AssumedSubstitute
from polysub.valuations.compact.laminar import Laminar
from polysub.valuations.compact.speckled import Speckled
from polysub.valuations.valuation import Buyer, as_valuation
from tests.oracles import substitute
from tests.valuations.compact.samples import FAMILIES, UNITS, laminar, minor_at, values_of


@pytest.mark.parametrize("family", FAMILIES)
def test_every_family_meets_the_exchange_axiom_and_has_its_table(family):
    random = Random(1)
    for _ in range(25):
        buyer = family(random, random.randint(1, 5), random.choice(UNITS))
        assert substitute(values_of(buyer)) and as_valuation(buyer).values == values_of(buyer)
        assert isinstance(buyer, Buyer) and values_of(pickle.loads(pickle.dumps(buyer))) == values_of(buyer)


def test_laminar_values_follow_their_definition():
    random = Random(2)
    for _ in range(30):
        v = laminar(random, 5)
        for bundle in map(members, range(32)):
            counts = (len(set(group) & set(bundle)) for group in v.groups)
            bonus = sum(max(table[: count + 1]) for table, count in zip(v.tables, counts, strict=True))
            assert v(bundle) == bonus + sum(v.weights[good - 1] for good in bundle)


def test_any_family_of_groups_is_refused_just_when_two_cross():
    random = Random(3)
    for _ in range(300):
        groups = [set(random.sample(range(1, 7), random.randint(1, 5))) for _ in range(random.randint(2, 4))]
        if any(a & b and a - b and b - a for a, b in combinations(groups, 2)):
            with pytest.raises(InputError, match="not laminar"):
                Laminar(groups, [[0]] * len(groups))
        else:
            assert Laminar(groups, [[0]] * len(groups)).goods == max(map(max, groups))


@pytest.mark.parametrize("residue", range(7))
def test_a_speckled_buyer_is_a_member_of_the_papers_family(residue):
    v = Speckled([17, 18, "35/2", 17, 17, 18], seed=residue, residue=residue)
    specks = [a for a in range(63) if a.bit_count() > 1 and sum(members(a)) % 7 == residue]
    family, alpha = SpeckledFamily(6, specks), [weight - 17 for weight in v.weights]  # which refuses a clash
    plain = family.member(alpha=alpha)
    beta = [min(plain(a) - v(a) for a in range(64) if a.bit_count() == size) for size in range(2, 7)]
    gamma = [plain(a) - v(a) - beta[a.bit_count() - 2] for a in specks]
    assert family.member(alpha=alpha, beta=beta, gamma=gamma).valuation() == v.valuation()
    assert min(beta + gamma) > 0 and len(set(gamma)) > len(gamma) // 2


def test_specks_of_a_thousand_goods_keep_the_exchange_axiom():
    """A random minor rarely meets a speck, so these are built around one."""
    random, v = Random(4), Speckled([2999] * 1000, seed=1, residue=77)
    for size in (2, 3, 50, 500, 990):
        while True:
            goods = random.sample(range(1, 1001), size + 3)
            speck = [*goods[: size - 1], (77 - sum(goods[: size - 1])) % 1001]
            if speck[-1] and speck[-1] not in goods:
                break
        values = minor_at(v, [*speck[-2:], *goods[-3:]], speck[:-2])
        assert substitute(values) and values[0b00011] < max(values[0b00101], values[0b01001])


@pytest.mark.parametrize("seed", range(3))
def test_no_weight_matrix_presents_a_speckled_buyer(seed):
    assert find_assignment(Speckled([11] * 4, seed=seed).valuation()) is None
    restricted = minor_at(Speckled([2999] * 1000, seed=seed), [1, 2, 999, 1000], [])
    assert find_assignment(Valuation.from_values(restricted)) is None


def test_the_hash_is_the_same_on_every_machine():
    v = Speckled([299] * 100, seed=2**100)
    assert (v([1, 99]), v([1, 100]), v([2, 99])) == (
        Fraction(594789, 1000),
        Fraction(148467, 250),
        Fraction(148677, 250),
    )


def test_an_object_of_ones_own_is_a_buyer():
    class Pairs:
        goods, names = 3, ("a", "b", "c")

        def __call__(self, bundle):
            return min(len(bundle), 2) / 2

    half = Fraction(1, 2)
    assert as_valuation(Pairs()) == Valuation.from_values([0, half, half, 1, half, 1, 1, 1], ["a", "b", "c"])
    assert aggregate(Pairs(), Assignment([[0, 0, 2]]))([1, 2, 3]) == 3


def test_an_assumed_substitute_is_still_tested_on_request():
    both = AssumedSubstitute(lambda bundle: int(bundle == {"x", "y"}), ["x", "y"])
    assert both(["x", "y"]) == 1 and both.verdict() == check(Valuation.from_values([0, 0, 0, 1]))


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (
            lambda: Laminar([[1, 2], [4], [2, 3]], [[0]] * 3),
            "groups 1 and 3 share good 2, but only the first has good 1",
        ),
        (lambda: Laminar([[1, 2]], [[0, 1, 3]]), "table 1 is not concave: unit 2 adds 2"),
        (lambda: Laminar([[1, 2]], [[0, 2, 1]]), "table 1 decreases"),
        (lambda: Laminar([[1, 2]], [[4, 2]]), r"table 1 must list φ\(0\) = 0"),
        (lambda: Laminar([[1]], [[0, 2, 3]]), r"to at most φ\(1\)"),
        (lambda: Laminar([[1]], [[]]), "table 1 must list"),
        (lambda: Laminar([[1]], []), "1 groups but 0 tables"),
        (lambda: Laminar([], []), "there are no goods"),
        (lambda: Laminar([[10**12]], [[0]]), "group 1: a good must be a whole number from 1 to 100000"),
        (lambda: Laminar([[3]], [[0]], weights=[1, 1]), "from 1 to 2, not 3"),
        (lambda: Laminar([], [], weights=[1, -1]), "weights, entry 2: -1 is negative"),
        (lambda: Laminar([["x"]], [[0]], names=["y"]), "no good is named 'x'"),
        (lambda: Speckled([5, 4], seed=1), r"good 2 weighs 4, .* = 5"),
        (lambda: Speckled([5, 5], seed=-1), "the seed"),
        (lambda: Speckled([5, 5], seed=1, unit=0), "the unit must be positive"),
        (lambda: Speckled([5, 5], seed=1, grid=0), "the grid"),
        (lambda: Speckled([5, 5], seed=1, residue=3), "the residue"),
        (lambda: Speckled([99] * 25, seed=1).valuation(), "limited to 24 goods, not 25"),
        (lambda: Speckled([999] * 99, seed=1)(1 << 99), "holds good 100, but there are only 99"),
        (lambda: AssumedSubstitute(3, 3), "expected a function"),
        (lambda: AssumedSubstitute(lambda bundle: 1, 3), "the empty bundle must be worth 0"),
        (lambda: AssumedSubstitute(lambda bundle: len(bundle) and "x", 3)([2]), "bundle .2.: 'x' is not"),
        (lambda: AssumedSubstitute(len, 25).verdict(), "only through its table"),
        (lambda: as_valuation(len), "expected a Valuation"),
        (lambda: as_valuation(Assignment), "expected a Valuation"),
    ],
)
def test_bad_input_is_named(build, message):
    with pytest.raises(InputError, match=message):
        build()
