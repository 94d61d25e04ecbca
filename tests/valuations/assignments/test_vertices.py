from hypothesis import given
from hypothesis import strategies as st

from polysub.valuations import Assignment
from polysub.valuations.assignments.vertices import walk
from scripts.benchmarks.assignments import vertices_by_cdd
from tests.valuations.assignments.matrices import matrices
from tests.valuations.samples import substitutes


@given(substitutes(1, 5) | matrices(4, 6).map(lambda weights: Assignment(weights).valuation()))
def test_the_walk_meets_the_vertices_that_cdd_lists_once_each(v):
    assert sorted(vertex.prices for vertex in walk(v)) == sorted(vertices_by_cdd(v))


@given(substitutes(1, 5), st.data())
def test_ranks_are_as_defined(v, data):
    vertex = data.draw(st.sampled_from(list(walk(v))))
    demanded = [bundle for bundle, loss in enumerate(vertex.loss) if not loss]
    assert vertex.rank.tolist() == [
        max((a & group).bit_count() + (group >> v.goods) * (v.goods - a.bit_count()) for a in demanded)
        for group in range(2 << v.goods)
    ]
