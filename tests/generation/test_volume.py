import hashlib
from collections import Counter
from fractions import Fraction

import numpy as np
import pytest

from polysub import InputError, generate, is_substitute, locate
from polysub.generation import draw_nominal, orbit_probabilities
from polysub.generation.volume import GRID
from polysub.geometry import Polyhedron
from polysub.geometry.systems.relations import signature_of, triples
from tests.geometry.test_volumes import integer_substitutes


def draws(goods, count, **options):
    return [generate(goods, 1, index=index, distribution="volume", **options) for index in range(count)]


@pytest.mark.parametrize(("goods", "finer"), [(1, 1), (2, 1), (3, 2), (4, 6), (5, 60), (6, 60)])
def test_draws_are_substitutes_on_the_stated_grid(goods, finer):
    for v in draws(goods, 30, scale=7):
        assert is_substitute(v) and v.values[-1] == 7
        assert all((Fraction(value, 7) * GRID * finer).denominator == 1 for value in v.values)


def test_each_of_the_75_polyhedra_gets_its_share():
    expected = {}
    for signature, probability in orbit_probabilities(4).items():
        orbit = Polyhedron(4, signature).orbit()
        expected |= {each.signature: 3000 * probability / len(orbit) for each in orbit}
    seen = Counter(signature_of(v.values.numerators.tolist(), triples(4)) for v in draws(4, 3000))
    assert seen.keys() == expected.keys() and len(seen) == 75
    assert sum((seen[each] - mean) ** 2 / mean for each, mean in expected.items()) < 118  # χ²(74), at 0.1%


def test_draws_of_six_goods_lie_inside_the_largest_polyhedra_in_their_shares():
    shares = orbit_probabilities(6)
    orbit_of = {each.signature: first for first in shares for each in Polyhedron(6, first).orbit()}
    assert len(orbit_of) == 2430
    sample = draws(6, 1000)
    seen = Counter(orbit_of[signature_of(v.values.numerators.tolist(), triples(6))] for v in sample)
    assert (
        sum((seen[each] - 1000 * p) ** 2 / (1000 * p) for each, p in shares.items()) < 26.2
    )  # χ²(8), at 0.1%
    assert locate(sample[0]).cell_dimension == 23


def test_the_means_are_near_those_of_all_integer_valuations():
    exact = integer_substitutes(3, 24, [7]).mean(axis=1) / 24
    sampled = np.mean([list(map(float, v.values)) for v in draws(3, 1500, scale=1)], axis=0)
    assert sampled == pytest.approx(exact, abs=0.015)


def test_a_seed_fixes_the_draws():
    text = repr([v.values for goods in range(1, 6) for v in draws(goods, 20)])
    assert hashlib.sha256(text.encode()).hexdigest()[:16] == "61a61f9e58d14cf9"
    assert draw_nominal(["a", "b"], 1, distribution="volume") == generate(
        ["a", "b"], 1, distribution="volume"
    )


def test_seven_goods_are_refused_with_the_reason():
    with pytest.raises(InputError, match=r"limited to 6 goods, not 7.*largest dimension"):
        generate(7, distribution="volume")


@pytest.mark.parametrize(
    "option", [{"types": [0, 0]}, {"mu": [1, 1]}, {"theta": [0] * 4}, {"denominator": 2}]
)
def test_options_that_would_change_the_distribution_are_refused(option):
    with pytest.raises(InputError, match=f"cannot take .*{next(iter(option))}"):
        generate(2, distribution="volume", **option)
