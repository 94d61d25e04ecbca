from fractions import Fraction
from itertools import combinations, product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from polysub import InputError, is_substitute
from polysub.valuations import additively_concave, linear, matroid_rank, single_unit
from polysub.valuations.bundles import members
from tests.oracles import bits

weight = st.sampled_from([0, 1, 2, 100, 127, Fraction(1, 3), 2**62, 2**70])


@given(st.lists(weight, min_size=1, max_size=5))
def test_linear_and_single_unit(weights):
    chosen = [[weights[good - 1] for good in members(a)] for a in range(2 ** len(weights))]
    assert linear(weights).values == [sum(each) for each in chosen]
    assert single_unit(weights).values == [max(each, default=0) for each in chosen]


@given(st.lists(weight, min_size=5, max_size=5))
def test_additively_concave(steps):
    first, second = sorted(steps[:3], reverse=True), sorted(steps[3:], reverse=True)
    phi = [[sum(each[:n]) for n in range(len(each) + 1)] for each in (first, second)]
    v = additively_concave([["a", "c", "e"], ["d", "b"]], phi, names=list("abcde"))
    assert v.values == [
        phi[0][(a & 0b10101).bit_count()] + phi[1][(a & 0b01010).bit_count()] for a in range(32)
    ]
    assert is_substitute(v)


@given(st.lists(weight, min_size=5, max_size=5))
def test_a_weighted_graphic_matroid(weights):
    cycles = [{1, 2, 5}, {3, 4, 5}, {1, 2, 3, 4}]  # a square with one diagonal

    def forest(edges):
        return not any(cycle <= set(edges) for cycle in cycles)

    v = matroid_rank(5, forest, weights=weights)
    assert v == matroid_rank(5, filter(forest, combinations(range(1, 6), 3)), weights=weights)
    for a in range(32):
        forests = [members(b) for b in range(32) if b & a == b and forest(members(b))]
        assert v(a) == max(sum(weights[edge - 1] for edge in edges) for edges in forests)
    assert is_substitute(v)


def test_exactly_the_families_with_basis_exchange_are_accepted():
    pairs = [a for a in range(16) if a.bit_count() == 2]
    accepted = 0
    for chosen in list(product([0, 1], repeat=6))[1:]:
        bases = {pair for pair, keep in zip(pairs, chosen, strict=True) if keep}
        if all(
            any(x ^ i | j in bases for j in bits(y & ~x)) for x in bases for y in bases for i in bits(x & ~y)
        ):
            assert {a for a in pairs if matroid_rank(4, bases)(a) == 2} == bases
            accepted += 1
        else:
            with pytest.raises(InputError, match="do not form a matroid"):
                matroid_rank(4, bases)
    assert accepted == 36  # the labelled matroids of rank 2 on 4 elements


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: linear([1, -2]), "weights, entry 2: -2 is negative"),
        (lambda: single_unit([]), "from 1 to 24"),
        (lambda: linear([1] * 25), "from 1 to 24"),
        (lambda: matroid_rank(2, [[1]], weights=[1, -1]), "-1 is negative"),
        (lambda: matroid_rank(2, [[3]]), "from 1 to 2"),
        (lambda: matroid_rank(2, lambda a: len(a) == 2), r"\{1\} is not one, but lies in one"),
        (lambda: additively_concave([[1, 2]], [[0, 1, 3]]), "table 1 is not concave: unit 2 adds 2"),
        (lambda: additively_concave([[1, 2]], [[0, 2, 1]]), "table 1 decreases"),
        (lambda: additively_concave([[1, 2]], [[2, 3]]), r"φ\(0\) = 0 to φ\(2\)"),
        (lambda: additively_concave([[1], [3]], [[0, 1]] * 2), "good 2 is in 0 of them"),
        (lambda: additively_concave([[1], [1]], [[0, 1]] * 2), "good 1 is in 2 of them"),
        (lambda: additively_concave([[1]], []), "1 groups but 0 tables"),
        (lambda: additively_concave([], []), "good 1 is in 0 of them"),
    ],
)
def test_bad_input_is_named(build, message):
    with pytest.raises(InputError, match=message):
        build()
