import random
from itertools import chain

import pytest
from hypothesis import given

from polysub import InputError
from polysub.valuations import Assignment, reduce_weights
from tests.valuations.assignments.matrices import matrices


@given(matrices(1, 7))
def test_a_reduced_matrix_has_the_same_values_and_few_entries(weights):
    reduced, goods = reduce_weights(weights), len(weights[0])
    assert Assignment(reduced).valuation() == Assignment(weights).valuation()
    assert len(reduced) <= goods and 2 * sum(map(bool, chain(*reduced))) <= goods * (goods + 1)
    assert all(
        any(all(w in (0, old) for w, old in zip(row, o, strict=True)) for o in weights) for row in reduced
    )
    assert reduce_weights(reduced) == reduced


def test_a_constant_matrix_and_a_monotone_one_meet_the_bound_beyond_any_table():
    draw = random.Random(1)
    monotone = [[10**4 * (30 - i) + i * k for k in range(30)] for i in range(30)]
    assert sum(map(bool, chain(*reduce_weights(monotone)))) == 30 * 31 // 2
    for weights in (monotone, [[1] * 30] * 40):
        before, after = Assignment(weights), Assignment(reduce_weights(weights))
        assert sum(map(bool, chain(*after.weights))) <= 30 * 31 // 2
        assert all(before(a) == after(a) for a in (draw.getrandbits(30) for _ in range(20)))


def test_bad_weights_are_named():
    with pytest.raises(InputError, match="ragged"):
        reduce_weights([[1, 2], [3]])


def test_every_pass_reports_its_rows():
    reports = []
    reduce_weights([[5, 7], [2, 3]], progress=lambda *report: reports.append(report))
    assert reports == [(f"reducing {entries} entries", row, 2) for entries in (4, 3) for row in (1, 2)]
