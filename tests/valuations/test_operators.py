import pytest
from hypothesis import given
from hypothesis import strategies as st

from polysub import InputError, Valuation, check, is_substitute
from polysub.valuations import aggregate, condition, linear, restrict, satiate
from tests import oracles
from tests.valuations.samples import WIDTH_EDGES, markets, path, substitutes, tables  # noqa: F401


def subsets(a):
    return [b for b in range(a + 1) if b & a == b]


@pytest.mark.usefixtures("path")
@given(markets(tables))
def test_aggregation_follows_its_definition(buyers):
    v = buyers[0].values
    for buyer in buyers[1:]:
        v = [max(v[a - b] + buyer(b) for b in subsets(a)) for a in range(len(v))]
    assert aggregate(*buyers).values == v


@pytest.mark.usefixtures("path")
@pytest.mark.parametrize("total", [edge + past for edge in WIDTH_EDGES for past in (0, 1)])
def test_aggregation_on_both_sides_of_every_width(total):
    assert aggregate(linear([total - 1, 0]), linear([0, 1])).values == [0, total - 1, 1, total]


@given(tables(), st.data())
def test_satiation_follows_its_definition(v, data):
    level = data.draw(st.integers(0, v.goods))
    expected = [max(v(b) for b in subsets(a) if b.bit_count() <= level) for a in range(len(v.values))]
    assert satiate(v, level).values == expected


@given(markets(substitutes, 5))
def test_substitutes_are_closed_under_aggregation_and_satiation(buyers):
    v = aggregate(*buyers)
    assert oracles.substitute(list(v.values))
    assert all(is_substitute(satiate(v, level)) for level in range(v.goods + 1))


def test_satiation_need_not_keep_submodularity():
    v = Valuation.from_values([0, 3, 3, 4, 3, 4, 4, 5, 3, 4, 4, 5, 5, 5, 5, 5])
    assert [violation.kind for violation in check(v).violations] == ["s3"]
    assert check(satiate(v, 2)).violation.kind == "submodularity"


@given(tables(4, 4, st.integers(-127, 127)))
def test_restriction_and_conditioning(v):
    named = Valuation.from_values(v.values, list("abcd"))
    assert restrict(named, ["d", "b"]) == Valuation.from_values([v(a) for a in (0, 2, 8, 10)], ["b", "d"])
    assert condition(v, [1, 3]).values == [v(a | 5) - v(5) for a in (0, 2, 8, 10)]


def test_an_aggregate_takes_the_names_that_there_are():
    assert aggregate(linear([1]), linear([2], names=["x"])).names == ("x",)


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: aggregate(), "at least one"),
        (lambda: aggregate(linear([1]), linear([1, 2])), "valuation 1 has 1 goods and valuation 2 has 2"),
        (
            lambda: aggregate(linear([1], names=["x"]), linear([1], names=["y"])),
            "good 1 is 'x' in valuation 1",
        ),
        (lambda: aggregate(linear([1]), [0, 1]), "expected a Valuation"),
        (lambda: aggregate(*[linear([1] * 21)] * 2), "limited to 20 goods"),
        (lambda: aggregate(*[linear([2**57] * 18)] * 2), "limited to 17 goods when"),
        (lambda: satiate(linear([1]), 2), "from 0 to 1"),
        (lambda: restrict(linear([1]), []), "leaves no goods"),
        (lambda: condition(linear([1]), [1]), "leaves no goods"),
    ],
)
def test_bad_input_is_named(build, message):
    with pytest.raises(InputError, match=message):
        build()
