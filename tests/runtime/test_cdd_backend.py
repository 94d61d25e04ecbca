"""The same answers, in the same types, from pycddlib 2 and 3. CI runs this on both."""

from fractions import Fraction

import pytest

from polysub.runtime.cdd_backend import Generators, canonical, generators, matrix, maximize

TRIANGLE = [(0, 1, 0), (0, 0, 1), (1, -2, -1)]


def test_whole_numbers_come_back_as_integers():
    assert repr(sorted(generators(TRIANGLE, 2).points)) == "[(0, 0), (0, 1), (Fraction(1, 2), 0)]"
    assert repr(maximize([4, 1], TRIANGLE)) == "(2, [Fraction(1, 2), 0])"
    assert repr(canonical([(0, 1), (1, 1)])) == "([], [(0, 1)])"


def test_nothing_is_rounded():
    tiny = Fraction(1, 10**40)
    assert maximize([1], [(10**40 + tiny, -1)])[0] == 10**40 + tiny


def test_lines_and_empty_shapes():
    assert generators([(0, 1, 0)], 2) == Generators([(0, 0)], [(1, 0)], [(0, 1)])
    assert generators([(0, 0)], 1) == Generators([(0,)], [], [(1,)])
    assert generators([(-1, 1), (0, -1)], 1).points == []
    assert canonical([(0, 0)]) == ([], [])


def test_hidden_equalities_are_found():
    (equality,), inequalities = canonical([(0, 1, -1), (0, -1, 1), (0, 1, 0), (5, 1, 0)])
    assert equality in [(0, 1, -1), (0, -1, 1)] and inequalities == [(0, 1, 0)]


def test_a_matrix_marks_its_equalities():
    assert set(matrix(TRIANGLE, [(0, 1, -1)]).lin_set) == {3}


def test_a_program_with_no_optimum_is_a_fault():
    with pytest.raises(RuntimeError, match="no optimum"):
        maximize([1], [(0, 1)])
