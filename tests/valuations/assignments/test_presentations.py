import random
from functools import cache
from itertools import chain, combinations, product

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from polysub import InputError, Valuation, classify, find_assignment
from polysub.speckled import speckled_family
from polysub.valuations import Assignment, Obstruction, check_assignment, demand, is_substitute, linear
from polysub.valuations.assignments.patterns import candidates
from polysub.valuations.assignments.presentations import presentation
from tests.valuations.assignments.matrices import matrices
from tests.valuations.oracles import assignment_values
from tests.valuations.samples import scaled, substitutes


def is_transversal(goods, demanded):
    """Mason and Ingleton's criterion in β, on every set of the goods that holds all K dummies or none."""
    dummies = frozenset(range(-goods, 0))

    def rank(group):
        return max(len(group.intersection(a)) + min(goods - len(a), len(group & dummies)) for a in demanded)

    subsets = [frozenset(s) for n in range(goods, -1, -1) for s in combinations(range(1, goods + 1), n)]
    flats = {}
    for group in [s | dummies for s in subsets] + subsets:
        beta = goods - rank(group) - sum(b for flat, b in flats.items() if flat > group)
        if beta < 0:
            return False
        outside = (subsets[0] | dummies) - group
        if beta and all(rank(group - {e}) == rank(group) for e in group):
            flats[group] = beta * all(rank(group | {e}) > rank(group) for e in outside)
    return True


def is_case_two_with_positive_a(v):
    (a, a2), (a3, a4), (least_of_b_c, _) = sorted(sorted([v.theta[a], v.theta[15 - a]]) for a in (3, 5, 9))
    return 0 < a == a2 == a3 == a4 < least_of_b_c


def assert_presented(v):
    short = check_assignment(v).weights
    assert len(short) <= v.goods and 2 * sum(map(bool, chain(*short))) <= v.goods * (v.goods + 1)
    for weights in {short, find_assignment(v) if v.goods < 6 else short}:
        assert min(map(min, weights)) >= 0
        values = assignment_values(weights) if v.goods < 6 else Assignment(weights).valuation().values
        assert values == list(v.values)


def assert_refused(v):
    """The evidence holds, and its demand set fails a test that shares no code with the search."""
    verdict = check_assignment(v)
    assert not verdict and verdict.violation is None and verdict.obstruction.holds_for(v)
    assert min(verdict.obstruction.prices) >= 0
    assert not is_transversal(v.goods, demand(v, verdict.obstruction.prices))


@given(substitutes(1, 3))
def test_every_substitute_of_up_to_three_goods_is_an_assignment(v):
    assert_presented(v)


@given(
    st.lists(st.lists(st.sampled_from([0, 0, 1, 2, 3, 7]), min_size=4, max_size=4), min_size=1, max_size=5)
)
def test_every_matrix_is_recovered(weights):
    assert_presented(Assignment(weights).valuation())


@pytest.mark.slow
def test_all_over_every_polyhedron_and_its_faces():
    draw, seen = random.Random(1), set()
    for polyhedron in classify(4):
        rays = polyhedron.rays
        for keep in (1, 0.8, 0.5, 0.3):
            mix = [draw.randint(1, 9) * (draw.random() < keep) for _ in rays]
            v = Valuation.from_values(
                [sum(m * ray[a] for m, ray in zip(mix, rays, strict=True)) for a in range(16)]
            )
            obstructed = is_case_two_with_positive_a(v)
            seen.add((polyhedron.case.number, obstructed))
            if obstructed:
                assert_refused(v)
            else:
                assert_presented(v)
    assert seen == {(1, False), (2, False), (2, True)}


def test_one_pattern_presents_the_whole_of_each_case_one_polyhedron_and_each_boundary_of_case_two():
    """The computed half of docs/proofs/assignments.md: rays and their sum decide a whole cone."""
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


def test_the_limit_is_refused_before_a_table_is_built():
    assert_presented(linear(range(12)))
    for goods in (13, 1000):
        with pytest.raises(InputError, match="the limit is 12 goods"):
            find_assignment(Assignment([[1] * goods]))


@given(matrices(5, 7))
def test_matrices_with_ties_zeros_fractions_and_spare_rows_come_back(weights):
    assert_presented(Assignment(weights).valuation())


@pytest.mark.parametrize("goods", [5, 8, 10])
def test_the_papers_triangular_matrices_come_back_whole(goods):
    draw = random.Random(goods)
    weights = [
        [(10**7 * (goods - i) + 10**4 * i * k + draw.randrange(99)) * 10**20 * (k >= i) for k in range(goods)]
        for i in range(goods)
    ]
    assert sorted(find_assignment(Assignment(weights)), reverse=True) == list(map(tuple, weights))


@given(substitutes(5, 6))
def test_every_substitute_gets_a_matrix_or_evidence(v):
    (assert_presented if find_assignment(v) else assert_refused)(v)


@pytest.mark.slow
def test_the_walk_agrees_with_the_theorem_on_every_face_of_four_goods():
    """A face is the set of rays on some facets. Relabelling changes nothing, so one polyhedron per orbit."""
    faces = set()
    for polyhedron in (orbit.representative for orbit in classify(4).orbits):
        found = {frozenset(polyhedron.rays)}
        for facet in polyhedron.facets:
            found |= {frozenset(ray for ray in face if not np.dot(facet, ray)) for face in found}
        faces |= found
    assert len(faces) > 1000
    for face in faces:
        v = Valuation.from_values(map(sum, zip([0] * 16, *face, strict=True)))
        assert isinstance(presentation(v), Obstruction) == is_case_two_with_positive_a(v)


def test_the_graphic_matroid_of_k4_is_refused():
    edges = list(combinations(range(4), 2))
    graphs = ([edge for n, edge in enumerate(edges) if bundle >> n & 1] for bundle in range(64))
    assert_refused(Valuation.from_values(len(nx.minimum_spanning_tree(nx.Graph(g)).edges) for g in graphs))


def test_a_generic_speckled_member_of_eight_goods_is_refused():
    assert_refused(speckled_family(8).member(seed=1).valuation())


def test_specks_on_a_matrix_get_a_matrix_or_evidence():
    draw, refused = random.Random(1), 0
    weights = [[9 * (200 - 20 * i + i * (k > 3)) for k in range(7)] for i in range(7)]
    for _ in range(20):
        v = Assignment(weights).valuation()
        for bundle in draw.sample(range(1, 127), 12):
            trial = Valuation.from_values(value - (a == bundle) for a, value in enumerate(v.values))
            v = trial if is_substitute(trial) else v
        refused += (weighted := find_assignment(v)) is None
        (assert_presented if weighted else assert_refused)(v)
    assert refused > 0


def test_a_demand_set_with_a_good_in_every_bundle_is_no_evidence():
    """Rows that compete for a free good can have a demand set that is not transversal."""
    v = Assignment([[2, 2, 0, 0, 0, 0, 1], [0, 0, 2, 2, 0, 0, 1], [0, 0, 0, 0, 2, 2, 1]]).valuation()
    demanded = demand(v, [2, 2, 2, 2, 2, 2, 0])
    assert all(7 in bundle for bundle in demanded) and not is_transversal(7, demanded)
    assert_presented(v)
