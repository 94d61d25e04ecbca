from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from polysub import InputError
from polysub.valuations.exact import exact, exact_list, number_text, to_json


@pytest.mark.parametrize(
    ("written", "value"),
    [
        (7, 7),
        (np.uint64(2**64 - 1), 2**64 - 1),
        (Fraction(4, 2), 2),
        (" -15 / 2 ", Fraction(-15, 2)),
        ("1e3", 1000),
        ("2.5E-1", Fraction(1, 4)),
        (".5", Fraction(1, 2)),
        (0.1, Fraction(1, 10)),
        (np.float32(0.1), Fraction(1, 10)),
        (1e22, 10**22),
        (Decimal("0.30"), Fraction(3, 10)),
    ],
)
def test_numbers_are_read_exactly(written, value):
    assert exact(written) == value
    assert type(exact(written)) is type(value)


@pytest.mark.parametrize(
    "bad",
    [
        True,
        np.True_,
        None,
        "",
        ".",
        "1/0",
        "1/2/3",
        "0x10",
        "1e999999999",
        float("nan"),
        float("inf"),
        1j,
        [1],
    ],
)
def test_other_things_are_refused(bad):
    with pytest.raises(InputError):
        exact(bad)


@given(st.fractions())
def test_the_json_form_reads_back(number):
    assert exact(to_json(exact(number))) == number


@pytest.mark.parametrize("bad", ["12", 12, {1, 2}, {1: 2}, None, np.array(3)])
def test_a_list_of_numbers_must_be_a_list(bad):
    with pytest.raises(InputError, match="prices must be a list"):
        exact_list(bad, "prices")


def test_a_bad_entry_is_placed():
    with pytest.raises(InputError, match="prices, entry 2: 'x' is not a number"):
        exact_list([1, "x"], "prices")


@given(
    st.fractions()
    | st.builds(lambda n, a, b: Fraction(n, 2**a * 5**b), st.integers(), *[st.integers(0, 30)] * 2)
)
def test_what_people_are_shown_is_exact(number):
    assert exact(number_text(number)) == number


@pytest.mark.parametrize("text", ["31.49", "-0.5", "7", "1/3", "1/4096", "0.30000000000000004", "0.000001"])
def test_a_decimal_is_shown_where_it_is_short(text):
    assert number_text(exact(text)) == text
