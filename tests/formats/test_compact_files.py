import io
import json
from pathlib import Path
from random import Random

import pytest

from polysub import InputError, check
from polysub.formats import read, read_all, write
from polysub.valuations import Assignment
from polysub.valuations.compact.bids import Bids
from polysub.valuations.compact.laminar import Laminar
from polysub.valuations.compact.speckled import Speckled
from tests.valuations.compact.samples import (
    UNITS,
    assert_refuted,
    assignment,
    bids,
    laminar,
    speckled,
    values_of,
)

SAVED = Path(__file__).parent / "saved_compact" / "market.jsonl"


def document(kind, **fields):
    return io.StringIO(json.dumps({"format": "polysub.compact/1", "kind": kind, **fields}))


def test_the_saved_sample_keeps_its_meaning():
    names = ["north", "süd", "east"]
    buyers = read_all(SAVED)
    assert buyers == [
        Assignment([[5, 7, 1], [2, 0, "9/2"]], names=names),
        Laminar([[1, 2], [1, 2, 3]], [[0, 4], [0, 3, 5, 6]], weights=[1, 0, "1/3"], names=names),
        Speckled([4, "9/2", 5], seed=7, unit="1/2", grid=10, residue=1, names=names),
        Bids(names, [([1, 3], 9), ([2], "5/2")]),
    ]
    assert list(map(str, values_of(buyers[2]))) == [
        "0",
        "4",
        "9/2",
        "139/20",
        "5",
        "149/20",
        "31/4",
        "179/20",
    ]


@pytest.mark.parametrize("goods", [1, 5, 40])
def test_what_is_written_reads_back_equal(goods):
    random = Random(goods)
    buyers = [
        family(random, goods, unit) for family in (assignment, laminar, speckled, bids) for unit in UNITS
    ]
    write(buyers, stream := io.BytesIO())
    assert read_all(io.BytesIO(stream.getvalue())) == buyers


def test_files_as_people_write_them():
    assert read(document("Assignment", weights=[[0.1, "1/3"]], names=None)) == Assignment([["1/10", "1/3"]])
    assert read(document("laminar", goods=3.0, groups=[[1.0, "2"]], tables=[[0, 1]])).goods == 3
    named = read(document("xor", goods=["a", "b"], bids=[[["b"], 2]]))
    assert (named.names, named.bids) == (("a", "b"), (((2,), 2),))


@pytest.mark.parametrize(
    ("kind", "fields", "message"),
    [
        ("matrix", {}, '"kind" must be one of assignment, laminar, speckled, xor'),
        ("assignment", {}, 'needs "weights"'),
        ("assignment", {"weights": [[1]], "goods": 2}, "2 goods, but weights for 1"),
        ("assignment", {"weights": [[1], [1, 2]]}, "ragged"),
        ("assignment", {"weights": [[True]]}, "row 1 of the weights, entry 1"),
        ("laminar", {"groups": [[1]], "tables": [[0]], "weight": [3]}, "no key 'weight'"),
        ("laminar", {"groups": [3], "tables": [[0]]}, "group 1 must be a list"),
        ("laminar", {"groups": [[1, 1]], "tables": [[0]]}, "group 1 holds a good twice"),
        ("laminar", {"groups": [[0, 1]], "tables": [[0]]}, "group 1: a good must be a whole number from 1"),
        ("laminar", {"groups": [[1, 2], [2, 3]], "tables": [[0], [0]]}, "not laminar"),
        ("speckled", {"weights": [5, 5], "seed": 1.5}, "the seed"),
        ("xor", {"bids": []}, 'needs "goods"'),
        ("xor", {"goods": 10**9, "bids": []}, "from 1 to 100000"),
        ("xor", {"goods": 2, "bids": [[1, 2]]}, "the bundle of bid 1 must be a list"),
        ("xor", {"goods": 2, "bids": [[[1], 2, 3]]}, "bid 1 must be a list of goods and a value"),
    ],
)
def test_a_faulty_file_is_named(kind, fields, message):
    with pytest.raises(InputError, match=message):
        read(document(kind, **fields))


@pytest.mark.parametrize("name", ["regions-32", "hard-128", "regions-256"])
def test_public_bidders_are_decided_with_evidence(reference, name):
    for bidder in read_all(reference / "public" / f"{name}.cats"):
        if check(bidder):
            assert check(bidder.own_valuation())
        else:
            assert_refuted(bidder)
