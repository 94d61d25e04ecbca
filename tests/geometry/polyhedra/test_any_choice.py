"""Any branch choice, faces, cuts and decompositions."""

from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import polysub
from polysub import InputError
from polysub.geometry import Polyhedron, decompose
from polysub.geometry.systems.relations import constraints, evaluate, triples
from polysub.runtime import cdd_backend
from polysub.valuations.multiunit import MultiUnitValuation

P = Polyhedron(4, "11113311")


def dot(row, values):
    return sum(a * b for a, b in zip(row, values, strict=True))


def rank(rows):
    return sympy.Matrix(rows).to_DM().rank() if rows else 0


@settings(max_examples=25)
@given(st.text("0123", min_size=8, max_size=8))
def test_a_choice_has_the_rays_of_the_whole_fan_that_satisfy_it(classified, digits):
    equalities, inequalities = constraints(triples(4), digits)
    rays = {
        ray
        for polyhedron in classified(4).polyhedra
        for ray in polyhedron.rays
        if not any(evaluate(f, ray) for f in equalities) and all(evaluate(f, ray) >= 0 for f in inequalities)
    }
    chosen = Polyhedron.from_branches(4, digits)
    assert set(chosen.rays) == rays and chosen.dimension == rank(list(rays))
    assert chosen == Polyhedron.from_branches(4, map(int, chosen.signature))


def test_the_constructor_points_to_from_branches():
    with pytest.raises(InputError, match="from_branches"):
        _ = Polyhedron(4, "12312312").dimension
    for digits in "1231231", "12312314", [12, 3, 1, 2, 3, 1, 2]:
        with pytest.raises(InputError, match="8 digits"):
            Polyhedron.from_branches(4, digits)


@pytest.mark.parametrize("p", [P, Polyhedron(4, "0" * 8), Polyhedron(2, "")], ids=repr)
def test_the_faces_are_the_intersections_of_facets(p):
    subsets = (rows for size in range(len(p.facets) + 1) for rows in combinations(p.facets, size))
    expected = {tuple(r for r in p.rays if not any(dot(row, r) for row in rows)) for rows in subsets} - {()}
    assert {face.rays for face in p.faces()} == expected and len(p.faces()) == sum(p.f_vector) == len(
        expected
    )
    assert all(face.dimension == rank(list(face.rays)) for face in p.faces()[::25])
    assert sorted(face.rays[0] for face in p.faces(1)) == list(p.rays)


def test_the_cones_of_a_dressian_have_lines():
    orbits = polysub.classify(6, levels=3, engine="compiled").orbits
    shapes = {orbit.representative.f_vector for orbit in orbits}
    assert shapes == {(4, 6, 4, 1), (5, 9, 6, 1)}
    cone = orbits[0].representative
    assert len(cone.lines) == 6 and all(tuple(-x for x in line) in cone for line in cone.lines)


def test_rays_and_columns_are_members():
    for thing in P.rays[0], P.rays[0][1:], np.array(P.rays[0]), sympy.Matrix(P.rays[0]) / 3:
        assert thing in P
    v, w = P.sample(1), P.sample(2)
    assert v + w in P and 2 * v in P and np.array(v) in P and [-x for x in P.rays[0]] not in P
    with pytest.raises(InputError, match="16 numbers"):
        _ = [0, 1, 2] in P


def test_sympy_and_cdd_get_the_same_polyhedron(classified):
    relations = P.to_sympy()
    for other in classified(4).polyhedra[::9]:
        for ray in other.rays[::3]:
            at = dict(zip(P.symbols, ray[1:], strict=True))
            assert all(each.xreplace(at) for each in relations) == (ray in P)
    matrix = P.to_cdd()
    rows = [tuple(row) for row in getattr(matrix, "array", matrix)]
    assert [rows[n] for n in sorted(matrix.lin_set)] == list(P.equalities)
    found = cdd_backend.generators([*rows, *([-x for x in rows[n]] for n in matrix.lin_set)], 15)
    assert len(found.rays) == len(P.rays) and all(ray in P for ray in found.rays)


def test_a_cut_by_rows_or_by_sympy():
    whole = P.symbols[-1]
    unit = P.cut(equalities=[([0] * 15 + [1], 1)])
    assert set(unit.vertices) == {tuple(Fraction(x, ray[-1]) for x in ray) for ray in P.rays}
    assert (unit.dimension, unit.rays) == (P.dimension - 1, ())
    assert P.cut([sympy.Eq(whole, 1)]).vertices == P.cut([whole <= 1, whole >= 1]).vertices == unit.vertices
    assert unit.vertices[0] in unit and P.interior_point not in unit
    assert unit.cut([whole >= 2]).dimension == -1
    for row, words in (
        (whole > 1, "closed"),
        (whole**2 >= 1, "linear"),
        (whole >= 0.1, "inexact"),
        ([1], "16"),
    ):
        with pytest.raises(InputError, match=words):
            P.cut([row])


@settings(max_examples=25)
@given(st.integers(1, 5), st.integers(0, 999), st.sampled_from(["generic", "uniform"]))
def test_a_valuation_is_a_sum_of_extreme_rays_of_its_cell(goods, seed, distribution):
    v = Fraction(2, 3) * polysub.generate(goods, seed=seed, distribution=distribution)
    parts, cell = decompose(v), Polyhedron(goods, polysub.locate(v).signature)
    assert [sum(weight * ray.values[b] for weight, ray in parts) for b in range(2**goods)] == list(v.values)
    assert all(weight > 0 and ray.values[:] in cell.rays for weight, ray in parts)
    assert len(parts) <= cell.dimension


def test_decompose_takes_boxes_and_refuses_complements():
    parts = decompose(MultiUnitValuation.from_values([2], [0, 5, 7]))
    assert [(weight, ray.values[:]) for weight, ray in parts] == [(3, (0, 1, 1)), (2, (0, 1, 2))]
    with pytest.raises(InputError, match="not a substitute"):
        decompose(polysub.Valuation.from_values([0, 0, 0, 1]))


def test_everything_displays_within_a_screen(classified):
    found, large = classified(5), polysub.locate(polysub.generate(9, seed=1))
    for thing in found, found.orbits, found.orbits[0], found.orbits[0].representative, large:
        assert len(repr(thing)) < 400 and 0 < thing._repr_html_().count("<tr>") < 70
    assert max(len(repr(each)) for each in (P.cut(), P.faces()[-1], found.system)) < 80
