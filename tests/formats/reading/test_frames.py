"""A pandas DataFrame is read as a sheet is, by its labels."""

from fractions import Fraction

import pytest

from polysub import InputError
from polysub.formats import read, read_market

pd = pytest.importorskip("pandas")

MARKET = pd.DataFrame({"lamp": [3, 4], "rug": [5, 2]}, index=["ann", "bo"])


@pytest.mark.parametrize(
    ("frame", "options"),
    [
        (MARKET, {}),
        (MARKET.reset_index(), {}),
        (MARKET.T, {"transpose": True}),
        (MARKET[["rug", "lamp"]], {"goods": ["lamp", "rug"]}),
        (MARKET.rename_axis("bidder").reset_index().melt("bidder", var_name="item"), {}),
        (MARKET.rename_axis(index="bidder", columns="item").stack().rename("value"), {}),
    ],
)
def test_a_market(frame, options):
    buyers, names = read_market(frame, additive=True, **options)
    assert names == ["ann", "bo"] and buyers[0].names == ("lamp", "rug")
    assert [buyer.valuation().values for buyer in buyers] == [(0, 3, 5, 8), (0, 4, 2, 6)]


@pytest.mark.parametrize(
    ("frame", "options"),
    [
        (pd.DataFrame({"bundle": [(1,), (2,), (1, 2)], "value": [5, 7.1, 9]}).iloc[::-1], {}),
        (pd.DataFrame({"a": [True, False, True], "b": [False, True, True], "value": [5, 7.1, 9]}), {}),
        (pd.Series({"a+b": 9, "b": 7.1, "a": 5}, dtype="float32"), {}),
        (pd.Series([0, 5, 7.1, 9]).iloc[::-1], {"order": "mask"}),
    ],
)
def test_one_buyer(frame, options):
    assert read(frame, **options).values == (0, 5, Fraction(71, 10), 9)


def test_a_missing_value_is_refused_with_its_place():
    with pytest.raises(InputError, match="row 2, column 'rug': the value is blank"):
        read_market(MARKET.where(MARKET != 2), additive=True)
