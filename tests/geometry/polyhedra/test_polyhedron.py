import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import polysub
from polysub.geometry import Polyhedron, System, locate
from polysub.geometry.polyhedra import backend
from polysub.geometry.polyhedra.branching import larger_cell
from polysub.geometry.polyhedra.span import Span
from polysub.geometry.systems.relations import constraints, evaluate, lies_in, signature_of, triples
from polysub.speckled import speckled_family
from polysub.valuations import Assignment, Valuation
from tests import oracles


def rank(rows):
    return sympy.Matrix(rows).to_DM().rank() if rows else 0


def dot(row, values):
    return sum(a * b for a, b in zip(row, values, strict=True))


def dense(form, length):
    return [evaluate(form, [int(b == n) for b in range(length)]) for n in range(1, length)]


@pytest.fixture
def some(classified):
    orbits = [*classified(5).orbits[::200], *polysub.classify(4, through_level=2).orbits]
    orbits += [orbit for goods in range(1, 5) for orbit in classified(goods).orbits]
    return [orbit.representative for orbit in orbits] + [Polyhedron(4, "0" * 8), Polyhedron(3, "0")]


def test_dimensions_equal_sympys_ranks(classified):
    for orbit in (*classified(3).orbits, *classified(4).orbits, *classified(5).orbits[::10]):
        polyhedron, length = orbit.representative, 2**orbit.goods
        rows = [dense(form, length) for form in constraints(triples(orbit.goods), orbit.signature)[0]]
        assert orbit.dimension == polyhedron.dimension == length - 1 - rank(rows)


def test_equalities_facets_and_rays_describe_one_cone(some):
    for p in some:
        assert rank(p.rays) == p.dimension == 2**p.goods - 1 - len(p.equalities)
        assert rank(p.equalities) == len(p.equalities)
        assert not any(dot(row, ray) for row in p.equalities for ray in p.rays)
        faces = [tuple(ray for ray in p.rays if not dot(row, ray)) for row in p.facets]
        assert len(set(faces)) == len(faces)
        assert all(rank(face) == p.dimension - 1 for face in faces)
        for ray in p.rays:
            assert Valuation.from_values(ray) in p
            assert rank([*p.equalities, *(row for row in p.facets if not dot(row, ray))]) == 2**p.goods - 2


def test_points_are_interior_and_substitutes(some):
    for p in some:
        for point in (p.interior_point, p.sample(1), p.sample(2, spread=10**30)):
            assert point in p
            assert point.values.denominator == 1
            assert all(dot(row, point.values) > 0 for row in p.facets)
            assert oracles.substitute(list(point.values)) or p.through_level < p.goods - 1
        assert p.sample(1) == p.sample(1) != p.sample(2)


def test_membership_needs_monotonicity_and_submodularity():
    everything = Polyhedron(2, "")
    assert Valuation.from_values([0, 2, 2, 3]) in everything
    assert Valuation.from_values([0, 2, 2, 5]) not in everything
    assert Valuation.from_values([0, 2, 2, 1]) not in everything


def test_membership_takes_a_valuation_without_a_table():
    assert Assignment([[1, 2, 3]]) in Polyhedron(3, "3")
    assert Assignment([[1, 2, 3]]) not in Polyhedron(3, "1")


def test_an_intersection_holds_just_the_common_rays(classified):
    first = classified(4).polyhedra[0]
    for other in classified(4).polyhedra[::4]:
        assert set((first & other).rays) == set(first.rays) & set(other.rays)


def test_conditions_for_three_goods_are_the_papers():
    assert Polyhedron(3, "3").conditions == (
        "δ12 = δ13",
        "δ12 ≥ 0",
        "δ23 ≥ δ12",
        "θ123 ≥ δ12 + δ23",
        "μ1 + δ23 ≥ θ123",
        "μ2 + δ12 ≥ θ123",
        "μ3 + δ12 ≥ θ123",
    )


def test_printed_conditions_hold_exactly_on_the_polyhedron(classified):
    def holds(condition, v):
        def side(text):
            terms = [term for term in text.split(" + ") if term != "0"]
            return sum(
                (v.values if t[0] == "μ" else v.theta)[sum(1 << int(g) - 1 for g in t[1:])] for t in terms
            )

        if "≥" in condition:
            left, right = map(side, condition.split(" ≥ "))
            return left >= right
        return len(set(map(side, condition.split(" = ")))) == 1

    rays = {ray for orbit in classified(4).orbits for ray in orbit.representative.rays}
    points = [*map(Valuation.from_values, rays), *(p.interior_point for p in classified(4))]
    for orbit in classified(4).orbits:
        p = orbit.representative
        assert [all(holds(c, v) for c in p.conditions) for v in points] == [v in p for v in points]


@pytest.mark.parametrize(
    "call",
    [
        lambda: Polyhedron(4, "123"),
        lambda: Polyhedron(3, "4"),
        lambda: Polyhedron(8, ""),
        lambda: Polyhedron(4, "10000000").dimension,
        lambda: Polyhedron(3, "1") & Polyhedron(2, ""),
        lambda: Valuation.from_values([0, 1]) in Polyhedron(3, "1"),
        lambda: locate(Valuation.from_values([0, 0, 0, 1])),
        lambda: locate(Valuation.from_values([0] * 2**13)),
    ],
)
def test_refusals(call):
    with pytest.raises(polysub.InputError):
        call()


@pytest.mark.parametrize(
    ("rows", "width", "lines", "rays", "dimension"),
    [
        ([], 2, 2, 0, 2),
        ([], 0, 0, 0, 0),
        ([(0, 0)], 2, 2, 0, 2),
        ([(1, 0), (0, 0)], 2, 1, 1, 2),
        ([(1, 0), (-1, 0)], 2, 1, 0, 1),
        ([(1, 0), (0, 1), (-1, -1)], 2, 0, 0, 0),
        ([(10**40, 1), (-(10**40) - 1, -1)], 2, 0, 2, 2),
    ],
)
def test_the_backend_steps_around_cddlibs_traps(rows, width, lines, rays, dimension):
    assert tuple(map(len, backend.generators(rows, width))) == (lines, rays)
    assert backend.dimension(rows, width) == dimension


@given(st.lists(st.tuples(*[st.integers(0, 7)] * 4), max_size=9))
def test_elimination_agrees_with_sympy(forms):
    span = Span.of(System.substitutes(3)).restricted(forms)
    assert span.dimension == 7 - rank([dense(form, 8) for form in forms])
    table = span.table(range(1, span.dimension + 1))
    assert any(table) == bool(span.dimension)
    assert not any(evaluate(form, table) for form in forms)


@given(st.integers(1, 4), st.integers(0, 1000), st.sampled_from([1, 3, 1000]))
def test_locate_agrees_with_membership(classified, goods, seed, scale):
    valuation = polysub.generate(goods, seed=seed, distribution="uniform", scale=scale)
    found = locate(valuation)
    holding = [p for p in classified(goods) if valuation in p]
    assert list(found.polyhedra) == holding
    common = holding[0]
    for other in holding[1:]:
        common &= other
    assert (found.signature, found.cell_dimension) == (common.signature, common.dimension)
    assert found.maximal == (common in classified(goods))


@pytest.mark.parametrize("seed", range(6))
def test_climbing_from_a_cell_ends_in_the_list(classified, seed):
    valuation = polysub.generate(5, seed=seed, distribution="uniform", scale=20)
    signature = signature_of(valuation.values[:], triples(5))
    while larger := larger_cell(System.substitutes(5), signature):
        assert lies_in(signature, larger)
        assert Polyhedron(5, larger).dimension > Polyhedron(5, signature).dimension
        signature = larger
    assert Polyhedron(5, signature) in locate(valuation).polyhedra


def test_the_zero_valuation_lies_in_every_polyhedron():
    found = locate(Valuation.from_values([0] * 32))
    assert (found.cell_dimension, found.maximal, len(found.polyhedra)) == (9, False, 49_245)


def test_cells_of_many_goods():
    flat = locate(Valuation.from_values([0] * 2**10))
    assert (flat.cell_dimension, flat.maximal, flat.polyhedra) == (19, None, None)
    assert locate(Valuation.from_values([0] * 64)).maximal is False
    generic = locate(polysub.generate(8, seed=1))
    assert (generic.cell_dimension, generic.maximal) == (36, True)
    family = speckled_family(10)
    assert locate(family.member(seed=1).valuation()).cell_dimension >= family.dimension


@pytest.mark.parametrize("integer", [np.int8, np.uint8, np.int64])
def test_numpy_integers_count_goods(integer):
    assert Polyhedron(integer(3), "1").conditions == Polyhedron(3, "1").conditions
    assert Polyhedron(integer(7), "").dimension == 127


@pytest.mark.parametrize(
    "use",
    [lambda p: p.equalities, lambda p: p.facets, lambda p: p.case, lambda p: Polyhedron(4, "11333311") & p],
)
def test_a_signature_that_no_valuation_has_is_refused(use):
    with pytest.raises(polysub.InputError, match="no valuation has"):
        use(Polyhedron(4, "12312312"))


@pytest.mark.parametrize("goods, signature", [(3, "1"), (4, "1133"), (4, "0" * 8), (5, "1" * 40)])
def test_a_polyhedron_without_a_name_solves_no_cone_to_say_so(goods, signature, monkeypatch):
    monkeypatch.delattr(backend, "generators")
    assert Polyhedron(goods, signature).case is None
