import json
import math
import shutil
from collections import defaultdict
from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest

from polysub import Valuation, classify
from polysub.generation.volume import orbit_probabilities, simplices
from polysub.geometry import Orbit, Polyhedron
from polysub.geometry.volumes import (
    assignment_probability,
    lattice_index,
    triangulate,
)
from scripts.regenerate.cross_check_volumes import normaliz_volume, stored_volumes
from scripts.regenerate.volumes import SIX_GOODS, largest_orbits


def weights(goods):
    totals = defaultdict(Fraction)
    for simplex in simplices(goods):
        totals[simplex.signature] += simplex.weight
    return totals


def conditions(goods, size):
    """Each bundle A with each ``size`` goods outside it."""
    for chosen in combinations([1 << bit for bit in range(goods)], size):
        yield from ((base, *chosen) for base in range(1 << goods) if not base & sum(chosen))


def integer_substitutes(goods, m, fixed):
    """Every integer substitute valuation that is m on the bundles ``fixed``, by trying each value in turn."""
    v, known = np.zeros((1 << goods, 1), np.int8), {0, *fixed}
    v[fixed] = m
    for bundle in sorted(set(range(1 << goods)) - known, key=lambda bundle: -bundle.bit_count()):
        v = np.repeat(v, m + 1, axis=1)
        v[bundle] = np.arange(v.shape[1]) % (m + 1)
        known.add(bundle)
        for a, i in conditions(goods, 1):
            if bundle in (a, a | i) and known >= {a, a | i}:
                v = v[:, v[a] <= v[a | i]]
        for a, i, j in conditions(goods, 2):
            if bundle in (used := {a, a | i, a | j, a | i | j}) and known >= used:
                v = v[:, v[a] + v[a | i | j] <= v[a | i] + v[a | j]]
        for a, *three in conditions(goods, 3):
            pairs = [(a | k, a | sum(three) - k) for k in three]
            if bundle in (used := {each for pair in pairs for each in pair}) and known >= used:
                terms = np.array([v[one] + v[other] for one, other in pairs])
                v = v[:, (terms == terms.max(axis=0)).sum(axis=0) > 1]
    return v


def test_three_goods_weigh_what_counting_integer_valuations_gives():
    # On even m the count is a polynomial of degree 5, whose fifth derivative is the weight.
    counts = [integer_substitutes(3, m, [7]).shape[1] for m in range(2, 15, 2)]
    assert [Fraction(int(each), 2**5) for each in np.diff(counts, 5)] == [sum(weights(3).values())] * 2


def test_each_orbit_of_four_goods_weighs_what_counting_gives():
    # An integer valuation is, in one way, a tight one plus whole multiples of the four single goods and of
    # min(|A|, r) for r = 1, 2, 3. Tight: no good adds anything last, and each level has a δ that is 0. So
    # the weight is the second derivative of the count of tight ones, over 1·2·3.
    def tight(m):
        v = integer_substitutes(4, m, [7, 11, 13, 14, 15])
        for size in range(3):
            level = [(a, i, j) for a, i, j in conditions(4, 2) if a.bit_count() == size]
            v = v[:, np.min([v[a | i] + v[a | j] - v[a] - v[a | i | j] for a, i, j in level], axis=0) == 0]
        return [Valuation.from_values(column) for column in v.T]

    found = [tight(m) for m in (0, 6, 12)]
    for orbit in classify(4).orbits:
        polyhedron = orbit.representative
        (second,) = np.diff([sum(v in polyhedron for v in each) for each in found], 2)
        assert weights(4)[orbit.signature] == Fraction(orbit.size * int(second), 6**2 * 6)


@pytest.mark.parametrize("goods", [1, 2, 3, 4])
def test_the_stored_simplices_are_rebuilt(goods):
    assert tuple(simplex for orbit in classify(goods).orbits for simplex in triangulate(orbit)) == simplices(
        goods
    )


def test_five_goods_have_every_orbit_and_a_sample_is_rebuilt():
    sizes = {simplex.signature: simplex.orbit_size for simplex in simplices(5)}
    assert (len(sizes), sum(sizes.values()), len(simplices(5))) == (580, 49_245, 882)
    for signature in list(sizes)[::97]:
        assert len(Polyhedron(5, signature).orbit()) == sizes[signature]
        stored = [simplex for simplex in simplices(5) if simplex.signature == signature]
        assert triangulate(Orbit(5, signature, 15, sizes[signature])) == stored


def test_six_goods_have_every_orbit_of_dimension_23_and_one_is_rebuilt():
    orbits = largest_orbits(6)
    census = json.loads(SIX_GOODS.with_name("summary.json").read_text())["dimensions"]
    assert sum(orbit.size for orbit in orbits) == census[max(census)] == 2430
    assert [(o.signature, o.size) for o in orbits] == list(
        {s.signature: s.orbit_size for s in simplices(6)}.items()
    )
    assert triangulate(orbits[0]) == [s for s in simplices(6) if s.signature == orbits[0].signature]
    assert sorted(p * 105 for p in orbit_probabilities(6).values()) == [4, 4, 6, 9, 12, 12, 16, 18, 24]


@pytest.mark.skipif(not shutil.which("normaliz"), reason="Normaliz is not installed")
@pytest.mark.parametrize(("goods", "step"), [(4, 1), (5, 41), (6, 1)])
def test_normaliz_finds_the_same_volumes_from_the_definitions(goods, step):
    for signature, volume in list(stored_volumes(goods).items())[::step]:
        assert normaliz_volume(goods, signature) == volume


def test_the_index_is_the_divisor_of_the_minors():
    assert lattice_index([(2, 4, 6)]) == 2
    assert lattice_index([(0, 1, 1, 0), (0, 1, 0, 1), (0, 0, 1, 1)]) == 2
    assert lattice_index([(3, 0, 2), (0, 5, 1)]) == math.gcd(15, 3, 10)


def test_the_probabilities_for_four_goods():
    fortieths = defaultdict(Fraction)
    for signature, probability in orbit_probabilities(4).items():
        for polyhedron in (orbit := Polyhedron(4, signature).orbit()):
            fortieths[polyhedron.case.name] += 40 * probability / len(orbit)
    assert fortieths == {
        **{"Case 1 main": 8, "Case 1i": 8, "Case 1j": 8, "Case 1k": 4, "Case 1l": 4},
        **{"Case 2 main": 4, "Case 2i": 1, "Case 2j": 1, "Case 2k": 1, "Case 2l": 1},
    }
    assert assignment_probability() == Fraction(4, 5)
