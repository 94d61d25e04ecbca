from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given

from polysub import InputError, Valuation
from tests.valuations.samples import tables

FRUIT = Valuation.from_values([0, 5, "15/2", 9], names=["apple", "pear"])


def test_every_constructor_gives_the_same_valuation():
    values = {("apple",): 5, "pear": 7.5, frozenset(["pear", "apple"]): 9}
    by_set = {frozenset(): 0, frozenset(["apple"]): 5, frozenset(["pear"]): "15/2"}
    assert Valuation.from_dict(values) == FRUIT
    assert Valuation.from_function(lambda bundle: by_set.get(bundle, 9), ["apple", "pear"]) == FRUIT
    assert Valuation.from_interaction([0, 0, 0, "7/2"], [5, 7.5], FRUIT.names) == FRUIT
    assert hash(Valuation.from_values(np.array([0, 5, 7.5, 9]), FRUIT.names)) == hash(FRUIT)


def test_a_bundle_can_be_given_in_any_form():
    assert FRUIT(0b10) == FRUIT([2]) == FRUIT("pear") == FRUIT({"pear"}) == Fraction(15, 2)


@given(tables(2))
def test_theta_mu_and_delta_follow_their_definitions(v):
    assert v.theta == [sum(m for n, m in enumerate(v.mu) if a >> n & 1) - x for a, x in enumerate(v.values)]
    assert Valuation.from_interaction(v.theta, v.mu) == v
    rest = len(v.values) - 4
    assert v.delta(1, 2, rest) == v.theta[rest | 3] - v.theta[rest | 1] - v.theta[rest | 2] + v.theta[rest]


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Valuation.from_values([1, 2]), "empty bundle must be worth 0"),
        (lambda: Valuation.from_values([0, 2], ["a", "b"]), "1 goods but 2 names"),
        (lambda: Valuation.from_values([0, 1, 1, 2], ["a", "a"]), "two goods are named 'a'"),
        (lambda: Valuation.from_dict({(1,): 1, (2,): 1}), r"bundle \{1,2\} has no value"),
        (lambda: Valuation.from_dict({(1,): 1, frozenset([1]): 2}), "is both 1 and 2"),
        (lambda: Valuation.from_function(len, 25), "from 1 to 24"),
        (lambda: Valuation.from_interaction([0, 0, 1, 1], [1, 1]), r"θ\(\{2\}\) = 1"),
        (lambda: Valuation.from_interaction([0, 0, 0, 1], [1]), "2 goods but 1 numbers"),
        (lambda: FRUIT(4), "from 0 to 3"),
        (lambda: FRUIT([0]), "from 1 to 2"),
        (lambda: FRUIT("plum"), "no good is named 'plum'"),
        (lambda: FRUIT.delta(1, 1), "two different goods"),
    ],
)
def test_bad_input_is_named(build, message):
    with pytest.raises(InputError, match=message):
        build()


def test_the_notebook_display_is_short_and_keeps_names_as_text():
    html = Valuation.from_function(len, ["<b>", *"bcdefg"])._repr_html_()
    assert "&lt;b&gt;" in html and "<b>" not in html
    assert "and 64 more" in html
