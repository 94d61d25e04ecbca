import json
from itertools import combinations, product, repeat
from math import comb

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from polysub.errors import InputError
from polysub.speckled import SpeckledFamily, read_code, speckled_family, stored
from polysub.speckled.codes import find_clash
from polysub.speckled.group_codes import abelian_groups, constantin_rao, graham_sloane


def clash(a, b):
    """Straight from the definition: equal, one good apart, or one swap apart."""
    return (a & ~b).bit_count() <= 1 and (b & ~a).bit_count() <= 1


@given(st.lists(st.integers(0, 127), max_size=7))
def test_a_clash_is_found_exactly_when_there_is_one(words):
    found = find_clash(7, np.array(sorted(words), np.int32))
    pairs = {tuple(sorted(pair)) for pair in combinations(words, 2) if clash(*pair)}
    assert found in pairs if pairs else found is None


@pytest.mark.parametrize("family", ["zchannel", "even"])
@pytest.mark.parametrize("goods", range(2, 14))
def test_built_in_codes_have_no_clash(goods, family):
    specks = speckled_family(goods, family=family).specks
    assert not any(clash(a, b) for a, b in combinations(specks, 2))
    assert {s.bit_count() for s in specks} <= set(range(2, goods, 2 if family == "even" else 1))


@pytest.mark.parametrize("goods", range(2, 19))
def test_graham_sloane_codes_hold_their_share_of_each_level(goods):
    for weight in range(1, goods):
        words = np.sort(graham_sloane(goods, weight))
        assert len(words) * goods >= comb(goods, weight)
        assert set(np.bitwise_count(words)) == {weight} and find_clash(goods, words) is None


@pytest.mark.parametrize("goods", [3, 7, 8])
def test_constantin_rao_takes_the_best_group_and_sum(goods):
    best = 0
    for factors in abelian_groups(goods + 1):
        labels = np.array(list(product(*map(range, factors)))[1:])
        sums = [tuple(sum(c) % factors) for size in range(2, goods) for c in combinations(labels, size)]
        best = max(best, *map(sums.count, set(sums)))
    assert len(constantin_rao(goods)) == best


def test_group_codes_have_the_known_sizes():
    assert [len(constantin_rao(goods)) + 2 * goods - 1 for goods in (16, 24)] == [3885, 671149]
    assert [len(list(abelian_groups(order))) for order in (16, 17, 24, 25, 27)] == [5, 1, 3, 2, 3]


@pytest.mark.parametrize(
    ("specks", "message"),
    [
        ([(1, 2), (1, 3)], r"\{1,2\} and \{1,3\} clash: they differ by one swap"),
        ([(1, 2, 3), (1, 2)], r"\{1,2\} and \{1,2,3\} clash: one is the other plus a good"),
        ([3, (1, 2)], "they are the same"),
        (repeat(3), "they are the same"),
        ([(1,)], "cannot be a speck"),
        ([15], "cannot be a speck"),
        ([(1, 5)], "from 1 to 4"),
        ([True], "bit mask"),
        (np.array([-3], np.int32), "bit mask"),
        (np.array([19], np.int32), "bit mask"),
        (np.array([3.0]), "bit mask"),
        (np.array([[1, 1, 0, 0]]), "a good must be"),
        ("1100", "list of bundles"),
        (3, "list of bundles"),
    ],
)
def test_bad_specks_are_refused(specks, message):
    with pytest.raises(InputError, match=message):
        SpeckledFamily(4, specks)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize(
    "line", ["11010", "1 1 0 1 0", "1 2 4", "4,1, 2", "{1,2,4}", "[1, 2, 4]", "1\t2\t4 # x"]
)
def test_a_word_may_be_bits_or_goods(tmp_path, line, encoding):
    (tmp_path / "code").write_bytes(f"# mine\r\n\r\n{line}\r\n3 5".encode(encoding))
    assert read_code(tmp_path / "code", 5) == (0b01011, 0b10100)


def test_goods_that_look_like_bits_are_goods(tmp_path):
    (tmp_path / "code").write_text("1 10 11\n")
    assert read_code(tmp_path / "code", 11) == (0b11000000001,)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (b"1100\n\n1 3\n", r"\{1,2\} \('1100', line 1\) and \{1,3\} \('1 3', line 3\) clash"),
        (b"1100\n0011\n2 1\n", "line 1.*line 3.*the same"),
        (b"1100\n110\n", "line 2: '110' is neither 4 bits"),
        (b"1 1 2\n", "different goods"),
        (b"0 1\n", "from 1 to 4"),
        (b"1 " + b"9" * 5000, "from 1 to 4"),
        (b"0000\n", r"line 1: \{\} cannot be a speck"),
        (b"\x80\x00", "line 1"),
    ],
)
def test_a_bad_file_is_refused_with_the_place(tmp_path, text, message):
    (tmp_path / "code").write_bytes(text)
    with pytest.raises(InputError, match=message):
        read_code(tmp_path / "code", 4)


@pytest.mark.parametrize(
    ("words", "size", "message"), [([3, 5], 2, "clash"), ([3, 12], 3, "damaged"), ([3, 28], 2, "damaged")]
)
def test_a_stored_code_is_checked_on_loading(monkeypatch, words, size, message):
    entry = {"size": size, "generators": [list(range(6))], "representatives": words}
    monkeypatch.setattr(stored, "_entries", lambda: {(6, 2): entry})
    with pytest.raises(InputError, match=message):
        speckled_family(6, family="even")


def test_every_stored_code_beats_the_group_codes():
    for entry in json.loads(stored.STORE.read_text())["codes"]:
        goods, weight = entry["goods"], entry["weight"]
        rival = constantin_rao(goods) if weight is None else graham_sloane(goods, weight)
        assert len(stored.stored_code(goods, weight)) > len(rival)
