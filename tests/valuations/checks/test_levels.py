import pytest
from hypothesis import given
from hypothesis import strategies as st

from polysub import InputError, Valuation
from polysub.valuations import extend_level, linear, satisfies_f4, satisfies_s3
from tests.oracles import bits
from tests.valuations.oracles import f4, s3
from tests.valuations.samples import near_substitutes, numbers, path, substitutes, tables  # noqa: F401


@pytest.mark.usefixtures("path")
@given(st.one_of(tables(2, 5, st.integers(0, 1)), near_substitutes(4, 5)))
def test_s3_and_f4_follow_their_definitions(v):
    v = Valuation.from_values(v.values.numerators.astype(int) * 2**32)  # one width, so one compilation
    for level in range(2, v.goods + 1):
        assert satisfies_s3(v, level) is s3(list(v.values), level)
        assert satisfies_f4(v, level) is f4(list(v.values), level)
        assert satisfies_f4(v, level) or not satisfies_s3(v, level)


def test_f4_is_weaker_than_s3_and_can_fail():
    tilted = Valuation.from_function(lambda bundle: sum(bundle) * (len(bundle) == 2), 4)
    assert satisfies_f4(tilted, 2) and not satisfies_s3(tilted, 2)
    assert not satisfies_f4(Valuation.from_function(lambda bundle: int(bundle == {1, 2}), 4), 2)


@given(substitutes(3, 6), st.data())
def test_the_extension_follows_its_formula_and_gives_s3(v, data):
    level = data.draw(st.integers(1, v.goods - 1))
    mu = data.draw(st.lists(numbers, min_size=v.goods, max_size=v.goods))
    extended = extend_level(v, level, mu=mu)
    assert extended.mu == v.mu
    for a, theta in enumerate(v.theta):
        if a.bit_count() == level + 1:
            theta = min(v.theta[a - i] + mu[i.bit_length() - 1] for i in bits(a))
        assert extended.theta[a] == theta
    assert s3(list(extended.values), level + 1)


def test_the_default_extension_satiates_one_level():
    assert extend_level(linear([1, 2, 4]), 1).values == (0, 1, 2, 2, 4, 4, 4, 7)


@pytest.mark.parametrize("function", [satisfies_s3, satisfies_f4, extend_level])
@pytest.mark.parametrize("level", [0, 4, 2.0])
def test_a_level_out_of_range_is_refused(function, level):
    with pytest.raises(InputError, match="the level must be"):
        function(linear([1, 2, 3]), level)
