import json
from collections import Counter
from itertools import combinations, permutations, product

import cdd
import networkx as nx
import numpy as np
import pytest

import polysub
from polysub.geometry import Polyhedron, System
from polysub.geometry.systems import symmetry
from polysub.geometry.systems.relations import signature_of, triples
from polysub.paper import subcases


@pytest.mark.parametrize(
    ("goods", "polyhedra", "orbits", "dimension"),
    [(1, 1, 1, 1), (2, 1, 1, 3), (3, 3, 1, 6), (4, 75, 6, 10), (5, 49_245, 580, 15)],
)
def test_counts(classified, goods, polyhedra, orbits, dimension):
    found = classified(goods)
    assert (len(found), len(found.orbits), found.dimensions) == (polyhedra, orbits, {dimension: polyhedra})
    assert len(set(found)) == polyhedra


@pytest.mark.parametrize(
    ("goods", "trees", "shapes"), [(4, 15, 2), (5, 105, 3), (6, 945, 6), (7, 10_395, 11)]
)
def test_level_two_gives_the_rooted_binary_trees(goods, trees, shapes):
    found = polysub.classify(goods, through_level=2)
    higher_bundles = 2**goods - 1 - goods - goods * (goods - 1) // 2
    assert found.dimensions == {goods + (goods - 1) + higher_bundles: trees}
    assert len(found.orbits) == shapes


@pytest.mark.slow  # the guide goes through the same choices
def test_four_goods_by_brute_force_over_every_branch_choice(classified):
    """Raw cdd on θ of the pairs and triples, with containment decided by generators, not by signatures."""
    bundles = [b for b in range(16) if b.bit_count() in (2, 3)]
    terms = np.array([[[int(b in term) for b in bundles] for term in t.terms] for t in triples(4)])
    cones = {}
    for choice in product(range(3), repeat=8):
        tied = np.array([terms[t, (s + 1) % 3] - terms[t, (s + 2) % 3] for t, s in enumerate(choice)])
        larger = np.array([terms[t, s] - terms[t, (s + 1) % 3] for t, s in enumerate(choice)])
        matrix = cdd.Matrix([[0, *row] for row in larger.tolist()], number_type="fraction")
        matrix.extend([[0, *row] for row in tied.tolist()], linear=True)
        matrix.rep_type = cdd.RepType.INEQUALITY
        output = cdd.Polyhedron(matrix).get_generators()
        rays = [output[n][1:] for n in range(output.row_size) if n not in output.lin_set]
        point = np.array([[0] * 10, *rays], object).sum(axis=0)
        cones[choice] = tied, larger, point
    assert len(cones) == 6561
    # A cone lies in another exactly when a relative interior point of it does.
    points = np.array(list({tuple(int(x * 720) for x in point) for _, _, point in cones.values()}))
    holds = [
        np.all(points @ e.T == 0, axis=1) & np.all(points @ i.T >= 0, axis=1) for e, i, _ in cones.values()
    ]
    distinct = {
        frozenset(np.flatnonzero(row).tolist()): choice for row, choice in zip(holds, cones, strict=True)
    }
    maximal = [choice for held, choice in distinct.items() if not any(held < other for other in distinct)]
    signatures = {"".join(str(s + 1) for s in choice) for choice in maximal}
    assert signatures == {polyhedron.signature for polyhedron in classified(4)}


def test_five_goods_match_the_tropical_flag_variety(classified, reference):
    flag = json.loads((reference / "flag5.json").read_text())
    signatures = set()
    for cone in flag["max_cone_orbit_reps"]:
        inside = map(sum, zip(*(flag["rays"][ray] for ray in cone), strict=True))
        by_bundle = dict(zip(flag["coordinate_bitmasks"], inside, strict=True))
        values = [by_bundle.get(bundle, 0) for bundle in range(32)]
        for table in (values, values[::-1]):
            signatures.update(symmetry.orbit(System.substitutes(5), signature_of(table, triples(5))))
    assert signatures == {polyhedron.signature for polyhedron in classified(5)}


def test_the_papers_three_goods_are_the_computed_ones(classified):
    assert subcases.three_goods() == {frozenset(polyhedron.rays) for polyhedron in classified(3)}


def test_the_papers_subcases_are_the_polyhedra_that_bear_their_names(classified):
    printed = {(case, sub): subcases.four_goods(case, sub) for case in (1, 2) for sub in ("main", *"ijkl")}
    for polyhedron in classified(4):
        case = polyhedron.case
        assert subcases.relabelled(printed[case.number, case.subcase], case.labelling) == set(polyhedron.rays)
    counts = Counter((p.case.number, p.case.subcase) for p in classified(4))
    assert counts == {key: 12 if key[0] == 1 else 3 for key in printed}
    everything = {
        subcases.relabelled(rays, p) for rays in printed.values() for p in permutations((1, 2, 3, 4))
    }
    assert len(everything) == 75


def test_adjacency_is_meeting_in_codimension_one(classified):
    graph = classified(4).adjacency_graph()
    assert nx.is_connected(graph)
    assert len({facet for _, _, facet in graph.edges(data="facet")}) == 76  # gfan's f-vector
    assert Counter(case for _, case in graph.nodes(data="case")) == {1: 60, 2: 15}
    for p, q in product([orbit.representative for orbit in classified(4).orbits], classified(4).polyhedra):
        assert graph.has_edge(p.signature, q.signature) == ((p & q).dimension == 9)


def test_adjacency_of_few_goods(classified):
    assert sorted(classified(3).adjacency_graph().edges) == list(combinations("123", 2))
    assert list(classified(2).adjacency_graph().nodes) == [""]


def test_membership_and_indexing(classified):
    found = classified(4)
    assert all(polyhedron in found for polyhedron in found)
    assert Polyhedron(4, "0" * 8) not in found
    assert Polyhedron(3, "1") not in found
    assert Polyhedron(1, "") in classified(1)
    assert list(found.orbits[1:3]) == [found.orbits[1], found.orbits[-4]]
    assert [len(orbit.representative.orbit()) for orbit in found.orbits] == [o.size for o in found.orbits]


def test_relabelling_and_complementing_act_as_on_valuations():
    values, everything = polysub.generate(5, seed=3).values[:], triples(5)
    signature = signature_of(values, everything)
    five = System.substitutes(5)
    assert sorted(map(tuple, symmetry.group(five).tolist())) == list(permutations(range(5)))
    for image, order in zip(symmetry.images(five, signature), symmetry.group(five).tolist(), strict=True):
        moved = [values[sum(1 << order[n] for n in range(5) if b >> n & 1)] for b in range(32)]
        assert image == signature_of(moved, everything)
    mirrored = symmetry.applied(symmetry.action_of(five, range(31, -1, -1)), symmetry.to_digits(signature)).T
    assert symmetry.to_signatures(mirrored) == [signature_of(values[::-1], everything)]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"goods": 0}, "from 1 to 7"),
        ({"goods": 10**9}, "from 1 to 7"),
        ({"goods": 4.0}, "whole number"),
        ({"goods": np.array(3.5)}, "whole number"),
        ({"goods": 7}, "sampled walks suggest about [.0-9]+×10\\^1[5-7]"),
        ({"goods": 7, "through_level": 4}, "--through-level 3"),
        ({"goods": 4, "through_level": 4}, "from 1 to 3"),
        ({"goods": 4, "engine": "fast"}, "engine"),
        ({"goods": 4, "jobs": 0}, "jobs"),
        ({"goods": 4, "jobs": 2, "scheduler": "tcp://127.0.0.1:1"}, "either"),
    ],
)
def test_refusals(arguments, words):
    with pytest.raises(polysub.InputError, match=words):
        polysub.classify(**arguments)


def test_a_notebook_shows_the_census():
    html = polysub.classify(3)._repr_html_()
    assert "3 polyhedra in 1 orbits</caption>" in html
    assert "<tr><td>6</td><td>3</td><td>1</td><td>3</td></tr>" in html
