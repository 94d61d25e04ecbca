import pickle
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from polysub import InputError
from polysub.valuations.table import Table, linear_table
from tests.valuations.samples import WIDTH_EDGES

edges = st.sampled_from([sign * (edge + past) for edge in WIDTH_EDGES for past in (0, 1) for sign in (1, -1)])
entries = st.one_of(edges, st.integers(-2, 2), st.fractions(max_denominator=300))
rows = st.lists(entries, min_size=4, max_size=4)


@pytest.mark.parametrize(
    ("largest", "kind"),
    [
        (127, "i1"),
        (128, "i2"),
        (-128, "i2"),
        (2**15, "i4"),
        (2**31, "i8"),
        (2**63 - 1, "i8"),
        (-(2**63), "O"),
    ],
)
def test_the_type_is_the_narrowest_that_can_be_negated(largest, kind):
    assert Table.of([0, largest]).numerators.dtype == np.dtype(kind)


@given(rows)
def test_a_table_is_the_tuple_of_its_entries(row):
    table = Table.of(row)
    assert list(table) == row
    assert table == tuple(row) and hash(table) == hash(tuple(row))
    assert table[-1] == row[-1] and table[1:3] == tuple(row[1:3])
    assert pickle.loads(pickle.dumps(table)) == table


@given(rows, rows)
def test_subtraction_is_exact_at_every_width(first, second):
    assert Table.of(first).minus(Table.of(second)) == [a - b for a, b in zip(first, second, strict=True)]


@given(entries, entries)
def test_linear_tables_are_exact_at_every_width(a, b):
    assert linear_table([a, b]) == [0, a, b, a + b]


def test_it_is_kept_in_lowest_terms():
    table = Table(np.array([0, 600]), 900)
    assert (table.numerators.tolist(), table.denominator, table[1]) == ([0, 2], 3, Fraction(2, 3))
    assert Table(np.zeros(2, dtype=np.int8), 10**30).denominator == 1


def test_it_shares_no_memory_with_the_caller():
    array = np.array([0, 1], dtype=np.int8)
    table = Table.of(array)
    array[1] = 5
    assert table[1] == 1
    with pytest.raises(ValueError, match="read-only"):
        table.numerators[1] = 5


def test_unsigned_arrays_do_not_wrap():
    assert Table.of(np.array([0, 2**64 - 1], dtype=np.uint64))[1] == 2**64 - 1


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ([], "there are 0"),
        ([0, 1, 2], "there are 3"),
        ("01", "must be a list"),
        (np.zeros((2, 2)), "flat array"),
        ([0, 1, "x", 2], r"values\[2\], for bundle \{2\}"),
        (np.broadcast_to(np.int8(0), 2**25), "limited to 24 goods"),
        ([0, 10**4000], "digits"),
    ],
    ids=range(7),
)
def test_bad_tables_are_refused(values, message):
    with pytest.raises(InputError, match=message):
        Table.of(values)


@pytest.mark.parametrize("kind", [np.float16, np.float32, np.float64])
@pytest.mark.parametrize("number", [3, -1024, 0.5, 2050, 60_000, 2.0**24 + 2, 2.0**52, 2.0**60, 1e23])
def test_an_array_of_floats_is_read_as_its_entries_are(kind, number):
    array = np.array([0, min(number, float(np.finfo(kind).max))], dtype=kind)
    assert Table.of(array) == Table.of(list(array))


@pytest.mark.parametrize("bad", [np.nan, np.inf])
def test_an_array_of_floats_must_be_finite(bad):
    with pytest.raises(InputError, match="is not a number"):
        Table.of(np.array([0, bad]))
