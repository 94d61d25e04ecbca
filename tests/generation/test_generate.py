from collections import Counter
from fractions import Fraction
from hashlib import sha256, shake_128
from itertools import combinations, product

import pytest

from polysub import InputError, Valuation, classify, generate, repair
from polysub.generation import DISTRIBUTIONS, draw_nominal
from polysub.generation.randomness import uniform_integers
from polysub.geometry import System
from polysub.geometry.polyhedra.span import Span
from polysub.geometry.systems.relations import (
    constraints,
    signature_of,
    triples,
)
from tests import oracles
from tests.valuations.oracles import algorithm_one, outside
from tests.valuations.samples import WIDTH_EDGES, force


def strictly_increasing_and_submodular(v):
    return all(
        v[a] < v[a | i] and v[a | j] < v[a | i | j] < v[a | i] + v[a | j] - v[a]
        for a in range(len(v))
        for i, j in combinations(outside(v, a), 2)
    )


@pytest.mark.parametrize(("goods", "distribution"), list(product(range(1, 6), DISTRIBUTIONS)))
def test_the_output_is_the_repair_of_the_nominal_draw(goods, distribution):
    for options in ({}, {"scale": 1}, {"scale": 10**30}, {"scale": 2, "denominator": 6}):
        values = list(generate(goods, 7, distribution=distribution, **options).values)
        nominal = draw_nominal(goods, 7, distribution=distribution, **options)
        assert values == algorithm_one(list(nominal.values))[0] and oracles.substitute(values)


@pytest.mark.parametrize("way", ["interpreted", "compiled", "threaded"])
@pytest.mark.parametrize(
    ("distribution", "digest"),
    [("generic", "58e1a41a15bd"), ("uniform", "ac817b7e507a"), ("sum", "101319599fef")],
)
def test_a_seed_fixes_the_output_for_good(monkeypatch, way, distribution, digest):
    force(monkeypatch, way)
    values = list(generate(9, seed=1, distribution=distribution).values)
    assert sha256(str(values).encode()).hexdigest()[:12] == digest


def test_the_random_stream_is_as_documented():
    stream = shake_128(b"key/0").digest(400)
    words = [int.from_bytes(stream[n : n + 4], "little") % 1024 for n in range(0, 400, 4)]
    assert uniform_integers("key", 600, 50).tolist() == [word for word in words if word <= 600][:50]


@pytest.mark.parametrize(
    "most", [1, 2**32 - 1, 2**32, 2**64 - 1, 2**64, *WIDTH_EDGES, *(e + 1 for e in WIDTH_EDGES)]
)
def test_draws_fill_their_range_at_every_width(most):
    drawn = uniform_integers("key", most, 400).tolist()
    assert 0 <= min(drawn) <= most // 10 and most - most // 10 <= max(drawn) <= most


def test_seeds_and_indices_give_different_draws():
    draws = [generate(3, seed, index=index) for seed in (0, 1, 17, 2**80) for index in (0, 1, 17)]
    assert len({*draws, generate(3), generate(3)}) == 14


@pytest.mark.parametrize(
    ("distribution", "chances"),
    [("uniform", [1 / 4] * 4), ("sum", [1 / 8, 3 / 8, 3 / 8, 1 / 8])],
)
def test_the_papers_distributions(distribution, chances):
    draws = (draw_nominal(12, seed, distribution=distribution, scale=1).theta for seed in range(20))
    counts = Counter(t for theta in draws for a, t in enumerate(theta) if a.bit_count() == 3)
    assert sorted(counts) == [0, 1, 2, 3]
    assert [counts[n] / counts.total() for n in range(4)] == pytest.approx(chances, abs=0.025)


def test_the_default_reaches_every_polyhedron_of_four_goods():

    missing = {polyhedron.signature for polyhedron in classify(4)}
    assert len(missing) == 75
    for seed in range(5000):
        missing.discard(signature_of(generate(4, seed).values[:], triples(4)))
        if not missing:
            break
    assert not missing


def test_the_default_is_generic_for_five_goods():

    def inside(v):
        equalities = constraints(triples(5), signature_of(v, triples(5)))[0]
        dimension = Span.of(System.substitutes(5)).restricted(equalities).dimension
        return dimension == 15 and strictly_increasing_and_submodular(v)

    assert sum(inside(generate(5, seed).values[:]) for seed in range(300)) >= 297
    assert sum(inside(generate(5, seed, distribution="uniform").values[:]) for seed in range(50)) < 25


def test_values_are_integers_unless_a_denominator_is_asked_for():
    assert all(type(value) is int for value in generate(4, 1).values)
    assert generate(4, 1, denominator=12).values.denominator == 12


@pytest.mark.parametrize("distribution", DISTRIBUTIONS)
def test_goods_of_one_type_can_be_swapped(distribution):
    types = ["x", "y", "x", "z", "y", "x"]
    v = generate(6, 1, types=types, distribution=distribution)
    worth = {(tuple(sorted(t for n, t in enumerate(types) if a >> n & 1)), v(a)) for a in range(64)}
    assert len(worth) == 4 * 3 * 2 and oracles.substitute(list(v.values))
    assert distribution != "generic" or len(set(v.mu)) == 3


def test_the_users_own_theta_and_mu():
    theta, mu = [0, 0, 0, "1/2", 0, 3, 2, 1], [1, 9, Fraction(7, 3)]
    assert generate(3, theta=theta, mu=mu) == repair(Valuation.from_interaction(theta, mu))
    assert draw_nominal(3, 1, theta=theta).mu == draw_nominal(3, 1).mu
    assert draw_nominal(3, 1, mu=mu).theta == draw_nominal(3, 1).theta
    v = generate(["x", "y"], theta=lambda bundle: 3 * (bundle == {"x", "y"}), mu=[5, 5], types=[0, 0])
    assert v == Valuation.from_values([0, 5, 5, 7], ["x", "y"])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"goods": 0}, "from 1 to 24, not 0"),
        ({"goods": 25}, "from 1 to 24, not 25"),
        ({"goods": 24, "scale": 10**1000}, "GiB"),
        ({"seed": -1}, "the seed"),
        ({"seed": 1.5}, "the seed"),
        ({"index": -1}, "the index"),
        ({"scale": 0}, "the scale"),
        ({"denominator": 0}, "the denominator"),
        ({"distribution": "normal"}, "one of generic, uniform, sum"),
        ({"types": [1, 1]}, "3 goods but 2 types"),
        ({"types": [[], [], []]}, "each type must be a label"),
        ({"theta": [0, 0]}, "θ needs 8 values"),
        ({"theta": [0, 1, 0, 0, 0, 0, 0, 0]}, "θ must be 0"),
        ({"mu": [1, 2]}, "3 goods but 2 numbers"),
        ({"mu": [1, 2, 3], "types": [0, 1, 0]}, r"μ differs between \{1\} and \{3\}"),
        ({"theta": [0, 0, 0, 1, 0, 0, 0, 0], "types": [0, 1, 0]}, r"θ differs between \{1,2\} and \{2,3\}"),
    ],
)
def test_bad_input_is_named(arguments, message):
    with pytest.raises(InputError, match=message):
        generate(**{"goods": 3, **arguments})
