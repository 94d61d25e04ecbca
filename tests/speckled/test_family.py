import random
from fractions import Fraction
from itertools import combinations, product
from operator import mul

import pytest
from hypothesis import given
from hypothesis import strategies as st

from polysub import is_substitute, locate
from polysub.errors import InputError
from polysub.speckled import SpeckledFamily, cited_levels, lower_bounds, speckled_family
from polysub.speckled.dimension import affine_dimension, dimension_by_sympy
from tests import oracles

FAMILIES = ["zchannel", "even"]


def by_the_paper(member):
    """The table, from the formulas of section 6."""
    goods, gamma = member.family.goods, dict(zip(member.family.specks, member.gamma, strict=True))
    mu, beta = [3 * goods - 1 + alpha for alpha in member.alpha], [0, 0, *member.beta]
    return [
        sum(m for n, m in enumerate(mu) if a >> n & 1)
        - beta[size]
        - gamma.get(a, 0)
        - Fraction(3, 2) * size * (size - 1)
        for a, size in enumerate(map(int.bit_count, range(1 << goods)))
    ]


def test_every_corner_of_the_box_is_a_substitute():
    family = SpeckledFamily(4, [(1, 2), (1, 3, 4)])
    for corner in product((0, 1), repeat=9):
        member = family.member(alpha=corner[:4], beta=corner[4:7], gamma=corner[7:])
        assert oracles.substitute(list(member.valuation().values))


@given(st.integers(2, 5), st.sampled_from(FAMILIES), st.data())
def test_members_follow_the_formula_and_are_substitutes(goods, name, data):
    family = speckled_family(goods, family=name)
    number = st.sampled_from([0, 1, Fraction(1, 2**70)]) | st.fractions(0, 1, max_denominator=50)
    alpha, beta, gamma = (
        [data.draw(number) for _ in range(n)] for n in (goods, goods - 1, len(family.specks))
    )
    member = family.member(alpha=alpha, beta=beta, gamma=gamma)
    values = by_the_paper(member)
    assert member.valuation().values == values == [member(bundle) for bundle in range(1 << goods)]
    assert oracles.substitute(values)


@pytest.mark.parametrize("name", FAMILIES)
@pytest.mark.parametrize("goods", [2, 6, 9, 12, 16])
def test_seeded_members_are_substitutes(goods, name):
    assert is_substitute(speckled_family(goods, family=name).member(seed=goods).valuation())


@pytest.mark.parametrize("goods", [4, 5, 8])
def test_a_members_cell_is_at_least_as_large_as_the_family(goods):
    family = speckled_family(goods)
    assert locate(family.member(seed=0).valuation()).cell_dimension >= family.dimension


def test_one_value_needs_no_table():
    family = speckled_family(25)
    member, speck = family.member(gamma={family.specks[5]: "1/3"}), family.specks[5]
    size = speck.bit_count()
    assert member(speck) == 74 * size - 3 * size * (size - 1) // 2 - Fraction(1, 3)
    with pytest.raises(InputError, match="limited to 24 goods"):
        member.valuation()


def test_a_seed_fixes_the_parameters_that_are_not_given():
    family = SpeckledFamily(4, [(1, 2), (3, 4)])
    member = family.member(seed=1)
    assert [1000 * gamma for gamma in member.gamma] == [413, 749]
    assert member == family.member(seed=1) != family.member(seed=2)
    mixed = family.member(seed=1, alpha=[0] * 4, gamma={(3, 4): 1})
    assert (mixed.alpha, mixed.beta, mixed.gamma) == ((0,) * 4, member.beta, (member.gamma[0], 1))


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"alpha": [0, 0, 0]}, "alpha must have 4 numbers, but has 3"),
        ({"beta": [0] * 4}, "beta must have 3 numbers, but has more"),
        ({"beta": [0, "3/2", 0]}, r"beta\[1\] must be from 0 to 1"),
        ({"gamma": [-1]}, "from 0 to 1"),
        ({"gamma": ["x"]}, r"gamma\[0\]: 'x' is not a number"),
        ({"gamma": 1}, "must be a list"),
        ({"gamma": {(1, 3): 1}}, r"\{1,3\} is not a speck"),
        ({"gamma": {(1, 2): 1, 3: 0}}, "given twice"),
        ({"seed": -1}, "the seed"),
    ],
)
def test_parameters_outside_the_box_are_refused(parameters, message):
    with pytest.raises(InputError, match=message):
        SpeckledFamily(4, [(1, 2)]).member(**parameters)


@pytest.mark.parametrize(
    ("goods", "name"), [(1, "even"), (27, "even"), (10**9, "even"), (4.0, "even"), (4, "odd")]
)
def test_unsupported_families_are_refused(goods, name):
    with pytest.raises(InputError):
        speckled_family(goods, family=name)


@pytest.mark.parametrize("name", FAMILIES)
@pytest.mark.parametrize("goods", range(2, 7))
def test_three_computations_of_the_dimension_agree(goods, name):
    family = speckled_family(goods, family=name)
    assert family.cross_check() == {"sympy": family.dimension, "pycddlib": family.dimension}


def test_the_rank_is_computed_and_not_the_count_of_parameters():
    level = [a | b for a, b in combinations((1, 2, 4, 8), 2)]
    assert affine_dimension(4, level) == 12 < 7 + len(level)  # β_2 is now the sum of the γ
    source = random.Random(1)
    for _ in range(60):
        specks = source.sample(range(1, 16), source.randint(0, 15))
        assert affine_dimension(4, specks) == dimension_by_sympy(4, specks)


def test_the_inequalities_hold_on_members_and_fail_off_the_box():
    family = speckled_family(5)
    rows, values = family.inequalities(), by_the_paper(family.member(seed=3))

    def inside(values):
        return all(sum(map(mul, row, [1, *values[1:]])) >= 0 for row in rows)

    assert inside(values)
    for bundle, step in product(range(1, 32), (-1, 1)):
        assert not inside([value + step * (n == bundle) for n, value in enumerate(values)])


def test_the_bounds_reach_their_targets():
    bounds = {bound.goods: bound for bound in lower_bounds()}
    for goods, bound in bounds.items():
        assert (
            bound.zchannel
            >= bound.even
            >= bound.paper
            >= 2 * goods - 1 + Fraction(2 ** (goods - 1) - 2, goods)
        )
        assert bound.best == max(bound.zchannel, goods * (goods + 1) // 2)
    assert [bounds[goods].paper for goods in (5, 16, 24)] == [12, 2727, 424607]
    assert [bounds[goods].zchannel for goods in (8, 9, 16, 24)] == [49, 78, 4067, 671149]
    assert [bounds[goods].even for goods in (16, 24)] == [2745, 431399]


@pytest.mark.parametrize("goods", [16, 24])
def test_every_level_reaches_the_size_that_the_paper_cites(goods):
    built, cited = speckled_family(goods, family="even").levels, cited_levels(goods)
    assert built.keys() == cited.keys() and all(built[size] >= cited[size] for size in cited)
