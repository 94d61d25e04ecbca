import random
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from polysub import InputError, is_substitute
from polysub.valuations import (
    Assignment,
    check_monotone_weights,
    check_triangular_weights,
    complete_weights,
    monotone_value,
)
from tests.valuations.oracles import assignment_values
from tests.valuations.samples import WIDTH_EDGES

W = [[32, 35, 25, 26, 22], [24, 30, 20, 21, 19], [16, 22, 14, 16, 14], [9, 15, 7, 9, 9], [2, 8, 1, 4, 5]]


def upper(weights):
    return [[w * (k >= i) for k, w in enumerate(row)] for i, row in enumerate(weights)]


@st.composite
def matrices(draw):
    top = draw(st.sampled_from([3, 30, *WIDTH_EDGES, *(edge // 4 - 1 for edge in WIDTH_EDGES), 10**30]))
    entries = st.sampled_from([0, 1, top // 2, top - 1, top, *([Fraction(5, 7)] if top == 3 else [])])
    goods = draw(st.integers(1, 4))
    return draw(st.lists(st.lists(entries, min_size=goods, max_size=goods), min_size=1, max_size=6))


@settings(max_examples=3 * settings.default.max_examples)
@given(matrices())
def test_the_matching_and_the_table_agree_with_trying_everything(weights):
    v, expected = Assignment(weights), assignment_values(weights)
    assert [v(bundle) for bundle in range(len(expected))] == expected
    assert v.valuation().values == expected
    assert is_substitute(v.valuation())
    pairs = v.matching(len(expected) - 1)
    assert len(pairs) == len({row for row, _ in pairs}) == len({good for _, good in pairs})


@pytest.mark.parametrize("seed", range(6))
def test_the_matching_agrees_with_networkx(seed):
    draw = random.Random(seed)
    weights = [[draw.randrange(30) for _ in range(20)] for _ in range(14 + 3 * seed)]
    graph = nx.Graph((i, -k, {"weight": w}) for i, row in enumerate(weights) for k, w in enumerate(row, 1))
    expected = sum(graph.edges[edge]["weight"] for edge in nx.max_weight_matching(graph))
    assert Assignment(weights)(range(1, 21)) == expected


def test_hundreds_of_goods_need_no_table():
    v = Assignment(np.outer(np.arange(1, 201), np.arange(1, 301)))
    assert v(range(1, 301)) == sum(n * (n + 100) for n in range(1, 201))  # the rearrangement inequality
    with pytest.raises(InputError, match="limited to 24 goods, not 300"):
        v.valuation()


def test_names_carry_over():
    v = Assignment([[1, 2]], names=["x", "<y>"])
    assert v("<y>") == 2 and v.valuation().names == ("x", "<y>") and "&lt;y&gt;" in v._repr_html_()


def test_the_papers_monotone_example():
    assert check_monotone_weights(W) and check_triangular_weights(upper(W))
    assert not check_monotone_weights(upper(W)) and not check_triangular_weights(W)
    for weights in (W, upper(W), complete_weights(upper(W))):
        assert [monotone_value(weights, bundle) for bundle in range(32)] == assignment_values(W)


def test_the_conditions_on_a_triangle_are_just_those_for_a_completion():
    draw, outcomes = random.Random(1), set()
    for _ in range(3000):
        hat = upper([[draw.randrange(4) + 4 - 2 * i for _ in range(3)] for i in range(3)])
        verdict = check_triangular_weights(hat)
        outcomes.add(frozenset(failure.condition for failure in verdict.failures))
        assert any(failure.condition == "extension" for failure in verdict.failures) is any(
            sum(hat[n][n] for n in range(k, 3)) < sum(hat[n][n + 1] for n in range(k, 2)) for k in range(2)
        )
        if verdict:
            full = complete_weights(hat)
            assert upper(full) == hat and check_monotone_weights(full)
            assert (
                [monotone_value(hat, a) for a in range(8)]
                == assignment_values(hat)
                == assignment_values(full)
            )
    assert {
        frozenset(names) for names in ([], ["extension"], ["supermodular"], ["nonincreasing"])
    } <= outcomes


@pytest.mark.parametrize(
    ("weights", "failure"),
    [
        ([[1, 1], [-1, 0]], "nonnegative"),
        ([[1, 1], [1, 2]], "nonincreasing"),
        ([[2, 2], [2, 1]], "supermodular"),
    ],
)
def test_each_condition_on_w_can_fail_alone(weights, failure):
    verdict = check_monotone_weights(weights)
    assert [found.condition for found in verdict.failures] == [failure] and failure in verdict._repr_html_()


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Assignment([[1, 2], [3, -1]]), "row 2 of the weights, entry 2: -1 is negative"),
        (lambda: Assignment([[1, 2], [3]]), "ragged: row 1 has 2 entries and row 2 has 1"),
        (lambda: Assignment([1, 2]), "row 1 of the weights must be a list"),
        (lambda: Assignment([[]]), "at least one row and one column"),
        (lambda: check_monotone_weights([[1, 2]]), "must be square, not 1 by 2"),
        (lambda: complete_weights([[1, 5], [0, 1]]), "extension condition fails by 3 at row 2, good 1"),
        (lambda: monotone_value([[1, 5], [0, 1]], [1]), "closed formula does not apply"),
    ],
)
def test_bad_input_is_named(build, message):
    with pytest.raises(InputError, match=message):
        build()
