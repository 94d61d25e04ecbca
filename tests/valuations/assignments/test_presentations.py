import random
from functools import cache
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from polysub import InputError, Valuation, classify, find_assignment, generate
from polysub.valuations import Assignment, linear
from polysub.valuations.assignments.presentations import candidates
from tests.valuations.oracles import assignment_values
from tests.valuations.samples import scaled, substitutes


def assert_presented(v):
    weights = find_assignment(v)
    assert weights and min(map(min, weights)) >= 0
    assert assignment_values(weights) == list(v.values)


@given(substitutes(1, 3))
def test_every_substitute_of_up_to_three_goods_is_an_assignment(v):
    assert_presented(v)


@given(
    st.lists(st.lists(st.sampled_from([0, 0, 1, 2, 3, 7]), min_size=4, max_size=4), min_size=1, max_size=5)
)
def test_every_matrix_is_recovered(weights):
    assert_presented(Assignment(weights).valuation())


def test_all_over_every_polyhedron_and_its_faces():
    draw, seen = random.Random(1), set()
    for polyhedron in classify(4):
        rays = polyhedron.rays
        for keep in (1, 0.8, 0.5, 0.3):
            mix = [draw.randint(1, 9) * (draw.random() < keep) for _ in rays]
            v = Valuation.from_values(
                [sum(m * ray[a] for m, ray in zip(mix, rays, strict=True)) for a in range(16)]
            )
            pairings = sorted(sorted([v.theta[a], v.theta[15 - a]]) for a in (3, 5, 9))
            (a, a2), (a3, a4), (least_of_b_c, _) = pairings
            obstructed = 0 < a == a2 == a3 == a4 < least_of_b_c
            seen.add((polyhedron.case.number, obstructed))
            if obstructed:
                assert find_assignment(v) is None
            else:
                assert_presented(v)
    assert seen == {(1, False), (2, False), (2, True)}


def test_one_pattern_presents_the_whole_of_each_case_one_polyhedron_and_each_boundary_of_case_two():
    """The computed half of the proof in docs/valuations.md: rays and their sum decide a whole cone."""
    presenting = cache(
        lambda v: {n for n, w in enumerate(candidates(v)) if Assignment(w).valuation().values == v.values}
    )
    cones = []
    for polyhedron in (orbit.representative for orbit in classify(4).orbits):
        rays = [Valuation.from_values(ray) for ray in polyhedron.rays]
        if polyhedron.case.number == 1:
            cones.append(rays)
        else:
            *cycle, b, c = sorted((3, 5, 6, 9, 10, 12), key=polyhedron.interior_point.theta.__getitem__)
            assert b + c == 15 and all(len({ray.theta[pair] for pair in cycle}) == 1 for ray in rays)
            # θ is 0 on the empty bundle, so these are the faces a = 0, a = b and a = c.
            cones += [[ray for ray in rays if ray.theta[cycle[0]] == ray.theta[other]] for other in (0, b, c)]
    assert len(cones) == 4 + 2 * 3
    for rays in cones:
        middle = Valuation.from_values(map(sum, zip(*(ray.values for ray in rays), strict=True)))
        assert set.intersection(*map(presenting, [*rays, middle]))


def test_the_matrix_outside_the_papers_sixty_polyhedra():
    assert_presented(scaled(Assignment([[1, 0, 1, 0], [0, 1, 0, 1]]).valuation(), 10**30))


def test_no_small_matrix_presents_a_valuation_that_is_refused():
    v = Valuation.from_values([0, 2, 2, 2, 2, 3, 3, 3, 2, 3, 3, 3, 2, 3, 3, 3])
    assert find_assignment(v) is None
    columns = [column for column in product(range(3), repeat=3) if max(column) == 2]
    pair = {
        (x, y): max(x[i] + y[j] for i in range(3) for j in range(3) if i != j)
        for x in columns
        for y in columns
    }
    assert not any(
        pair[a, b] == pair[c, d] == 2 and pair[a, c] == pair[a, d] == pair[b, c] == pair[b, d] == 3
        for a, b, c, d in product(columns, repeat=4)
    )


@pytest.mark.parametrize("values", [[0, -1], [0, 0, 0, 1], [0, 2, 2, 1], [0, 1, 2, 3, 3, 3, 3, 3]])
def test_only_substitutes_are_assignments(values):
    assert find_assignment(Valuation.from_values(values)) is None


def test_the_zero_valuation_gets_one_row():
    assert find_assignment(linear([0, 0])) == ((0, 0),)


def test_it_cannot_decide_beyond_four_goods():
    with pytest.raises(InputError, match="cannot decide"):
        find_assignment(generate(5, seed=1))
