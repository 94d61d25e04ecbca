"""Files that give only some bundles: matroids as other programs save them, and tables with unknown values."""

import io
import json
from itertools import combinations

import pytest

from polysub import InputError
from polysub.formats import read, read_all
from polysub.formats.reading.reader import account_of
from polysub.valuations.partial.valuation import PartialValuation

pytestmark = pytest.mark.filterwarnings("ignore::polysub.formats.ReadingWarning")

BASES = [[0, 1], [0, 2], [1, 2], [0, 3], [1, 3]]
MATROID = {"_type": "matroid::Matroid", "N_ELEMENTS": 4, "RANK": 2}


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (json.dumps(BASES), {"bases": True}),
        (json.dumps({"bases": BASES}), {"bases": True}),
        ("{{1, 2}, {1, 3}, {2, 3}, {1, 4}, {2, 4}}", {"bases": True}),
        ("{0 1}\n{0 2}\n{1 2}\n{0 3}\n{1 3}\n", {"bases": True}),
        ("basis\n1 2\n1 3\n2 3\n1 4\n2 4\n", {"bases": True}),
        ("i,j\n1,2\n1,3\n2,3\n1,4\n2,4\n", {"bases": True}),
        ("*****0\n", {"bases": True, "levels": 2, "goods": 4}),
        (json.dumps({**MATROID, "BASES": BASES}), {}),
        (json.dumps({**MATROID, "REVLEX_BASIS_ENCODING": "*****0"}), {}),
        (json.dumps({"_type": "common::Array<Set<Int>>", "data": BASES}), {"bases": True}),
    ],
)
def test_the_bases_of_one_matroid(text, options):
    expected = PartialValuation.from_dict({(a + 1, b + 1): 0 for a, b in BASES}, 4)
    assert read(io.StringIO(text), **options) == expected


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("[[1, 2], [3]]", {"bases": True}, "basis 2: the basis has size 1"),
        ("*****0\n", {}, "give --bases"),
        ("*****0\n", {"bases": True}, "--levels and --goods"),
        (json.dumps({**MATROID, "BASES": BASES}), {"goods": 5}, "the file states the goods 4"),
        (json.dumps({**MATROID, "BASES": [[0, 4]]}), {}, "numbers from 0 to 3"),
        (json.dumps({**MATROID, "CIRCUITS": [[2, 3]]}), {}, "ask polymake for the BASES"),
        (",a,b,c\na,0,1,2\nb,4,0,3\nc,2,3,0\n", {"levels": 2}, r"\{a, b\} is worth both 1 .* and 4"),
    ],
)
def test_refused(text, options, message):
    with pytest.raises(InputError, match=message):
        read(io.StringIO(text), **options)


def test_a_sparse_tropical_matrix_leaves_out_infinity():
    kind = "common::SparseMatrix<TropicalNumber<Min, Rational>, NonSymmetric>"
    text = json.dumps({"_type": kind, "data": [{"0": "1/2", "2": "3"}, ["0", "1", "2"], {"cols": 3}]})
    assert read_all(io.StringIO(text), levels=2, goods=3) == [
        PartialValuation.from_values(row, 3, levels=2, convention="min")
        for row in (["1/2", "inf", 3], [0, 1, 2])
    ]


def test_the_rays_of_a_fan():
    rays = "RAYS\n1 0 2\t# 0\n0 -1 0\t# 1\n\nN_RAYS\n2\n"
    found = read_all(io.StringIO(f"_application fan\n\nAMBIENT_DIM\n3\n\n{rays}"), levels=2, goods=3)
    assert [[each(pair) for pair in combinations((1, 2, 3), 2)] for each in found] == [[1, 0, 2], [0, -1, 0]]


def test_public_rays(reference):
    assert len(read_all(reference / "public/GrRays38.data", levels=3, goods=8)) == 95
    assert len(read_all(reference / "public/Fl_123_4_lex.trop", levels=[1, 2, 3], goods=4)) == 20


@pytest.mark.parametrize(
    "text",
    [
        "[0, 5, null, 9]",
        "bundle,value\n1,5\n2,\n1+2,9\n",
        "a,b,value\n1,0,5\n1,1,9\n",
        '{"a": 5, "b": "?", "a+b": 9}',
    ],
)
def test_unknown_values(text):
    (found,) = account_of(io.StringIO(text), {}, "incomplete", True).result.buyers
    assert (found.goods, found.values) == (2, {0: 0, 1: 5, 3: 9})


def test_goods_past_a_machine_word_keep_their_numbers():
    pairs = [(n, 3 * n % 97 + 1) for n in range(100, 0, -1) if n != 3 * n % 97 + 1]
    table = {tuple(sorted(pair)): sum(pair) * min(pair) for pair in pairs}
    text = "".join(f"{b} {a},{value}\n" for (a, b), value in table.items())
    assert read(io.StringIO(text), levels=2, sparse=True) == PartialValuation.from_dict(table, 100)
