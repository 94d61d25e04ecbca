"""Certificates of statements. Their forgeries are with the others."""

import copy
import json
import random
from collections import Counter
from itertools import product

import pytest

from polysub.geometry import System
from polysub.verify import Rejected, Unreadable, verifier, verify
from tests import oracles
from tests.verify.test_forgeries import FORGERIES, SAMPLES, STATEMENT
from tests.verify.test_mutations import mutate

SAMPLE = json.loads((SAMPLES / STATEMENT).read_text())
HEAD = {"format": verifier.FORMAT, "kind": "statement"}
SUBMODULAR = [0, 1, 1, 1, 2, 1, 3, -1]


def one_sum(statement, rows, literals, goods=2):
    """A certificate in which every literal is given, and their plain sum is false."""
    steps = [{"given": [n]} for n in literals]
    steps += [{"sum": [-n for n in literals], "by": [1] * len(steps)}, {"chain": [], "by": [len(steps)]}]
    return {**HEAD, "goods": goods, "statement": statement, "rows": rows, "steps": steps}


TABLE = {"numerators": [1, 1, 5], "denominator": 1}
KNOWN = one_sum(
    {"bundles": [1, 2, 3], **TABLE}, [SUBMODULAR, [1, 1, 1, -1], [1, 1, 2, -1], [-5, 1, 3, 1]], [1, 2, 3, 4]
)
LARGEST = one_sum(
    {"norm": "max", "lower": [1, 1], **TABLE},
    [SUBMODULAR, [-2, 1, 1, 1], [-2, 1, 2, 1], [4, 1, 3, -1]],
    [1, -2, -3, -4],
)
SUM = one_sum(
    {"norm": "sum", "lower": [3, 1], **TABLE},
    [SUBMODULAR, [1, 1, 1, -1, 5, 1], [1, 1, 2, -1, 6, 1], [-5, 1, 3, 1, 7, 1], [-3, 1, 5, 1, 6, 1, 7, 1]],
    [1, 2, 3, 4, -5],
)
RATIO = one_sum(
    {"norm": "ratio", "lower": [5, 2], **TABLE},
    [SUBMODULAR, [-5, 2, 1, 1], [-5, 2, 2, 1], [-5, 1, 3, 1]],
    [1, -2, -3, 4],
)


def test_each_statement_is_restated():
    none, w = "No nondecreasing substitute valuation on 2 goods has", "w(1) = 1, w(2) = 1, w(1,2) = 5."
    assert list(map(verify, [SAMPLE, KNOWN, LARGEST, SUM, RATIO])) == [
        "Every nondecreasing substitute valuation on 3 goods with [v(1) + v(2) >= v(1,2) + 1/2] satisfies"
        " v(1) > 0 or 0 > v(1,2,3).",
        f"{none} v(1) = 1, v(2) = 1, v(1,2) = 5.",
        f"{none} |v(A) − w(A)| < 1 for all A, where w is the table {w}",
        f"{none} Σ |v(A) − w(A)| < 3, where w is the table {w}",
        f"{none} w ≤ v ≤ α·w with 1 ≤ α < 5/2, where w is the table {w}",
    ]


@pytest.mark.parametrize("certificate", [LARGEST, SUM, RATIO], ids=["max", "sum", "ratio"])
def test_a_raised_bound_is_rejected(certificate):
    top, bottom = certificate["statement"]["lower"]
    raised = {**certificate["statement"], "lower": [100 * top + 1, 100 * bottom]}
    with pytest.raises(Rejected, match="rule given"):
        verify({**certificate, "statement": raised})


@pytest.mark.parametrize("flaw", [flaw for flaw, (sample, _, _) in FORGERIES.items() if sample == STATEMENT])
def test_only_its_own_rule_rejects_a_forgery(flaw, monkeypatch):
    _, spared, forge = FORGERIES[flaw]
    require, certificate = verifier.require, copy.deepcopy(SAMPLE)
    forge(certificate)
    monkeypatch.setattr(
        verifier, "require", lambda holds, rule, why: require(holds or rule == spared, rule, why)
    )
    assert verify(certificate)


@pytest.mark.parametrize(
    "keys",
    [{"goods": goods} for goods in (1, 2, 3, 5)]
    + [{"goods": len(units), "units": units} for units in ([3], [2, 2], [3, 1, 2], [2, 1, 1, 2])]
    + [{"goods": 6, "levels": levels} for levels in ([3], [0, 1, 2], [2, 3, 4], [5, 6])],
    ids=str,
)
def test_the_verifier_and_the_search_build_the_same_system(keys):
    ours, theirs = verifier.read_system(keys["goods"], dict(keys)), System.from_description(keys)

    def unordered(relations):
        return Counter(tuple(sorted(tuple(sorted(term)) for term in terms)) for terms in relations)

    assert len(ours.labels) == len(theirs.points) and ours.pointed == theirs.pointed
    assert unordered(ours.relations) == unordered(relation.terms for relation in theirs.relations)
    rises = {row for row in ours.shape if row[1] == 0}
    assert set(ours.shape) == set(theirs.shape) | rises
    for above, _, below, _ in rises:
        assert sorted(map(int.__sub__, theirs.points[above], theirs.points[below]))[-2:] in ([1], [0, 1])


def nested(depth):
    return {"and": [nested(depth - 1)]} if depth else {">=": [0, 1]}


UNREADABLE = {
    "too many bundles": ({"goods": 11}, "1024 bundles"),
    "units for another K": ({"units": [2, 1]}, "units"),
    "no units": ({"units": [2, 0, 1]}, "units"),
    "levels and units": ({"units": [1, 1, 1], "levels": [2]}, "exactly the keys"),
    "levels with a gap": ({"levels": [1, 3]}, "consecutive"),
    "levels past K": ({"levels": [3, 4]}, "consecutive"),
    "no levels": ({"levels": []}, "consecutive"),
    "negative level": ({"levels": [-1, 0]}, "consecutive"),
    "large level": ({"goods": 16, "levels": [8]}, "1024 bundles"),
    "odd row": ({"rows": [[0, 1, 1]]}, "a row must"),
    "repeated variable": ({"rows": [[0, 1, 1, 1, 1, -1]]}, "a row must"),
    "zero coefficient": ({"rows": [[0, 1, 1, 0]]}, "a row must"),
    "negative denominator": ({"rows": [[1, -1, 1, 1]]}, "positive denominator"),
    "claim on no bundle": ({"statement": {"given": [], "claim": {">": [0, 1, 8, 1]}}}, "a row must"),
    "claim on the empty bundle": ({"statement": {"given": [], "claim": {">": [0, 1, 0, 1]}}}, "a row must"),
    "unknown connective": ({"statement": {"given": [], "claim": {"not": []}}}, "a formula has"),
    "two connectives": ({"statement": {"given": [], "claim": {"or": [], "and": []}}}, "exactly the keys"),
    "deep claim": ({"statement": {"given": [], "claim": nested(201)}}, "200 deep"),
    "unknown norm": ({"goods": 2, "statement": {**SUM["statement"], "norm": "square"}}, "the norm"),
    "step of two kinds": ({"steps": [{"given": [], "chain": [], "by": []}]}, "exactly the keys"),
}


@pytest.mark.parametrize("flaw", UNREADABLE)
def test_unreadable_statements(flaw):
    change, message = UNREADABLE[flaw]
    with pytest.raises(Unreadable, match=message):
        verify(SAMPLE | change)


def test_no_false_claim_is_accepted():
    def true(formula, v):
        [(key, inner)] = formula.items()
        if key in ("and", "or"):
            return (all if key == "and" else any)(true(part, v) for part in inner)
        value = inner[0] + inner[1] * sum(v[n] * c for n, c in zip(inner[2::2], inner[3::2], strict=True))
        return value > 0 or (key == ">=" and value == 0)

    members = [v for v in product([0], *[range(3)] * 7) if oracles.substitute(v)]
    source, accepted = random.Random(1), set()
    for _ in range(1500):
        certificate = copy.deepcopy(SAMPLE)
        mutate(certificate["statement"] if source.random() < 0.7 else certificate, source)
        try:
            verify(certificate)
        except (Rejected, Unreadable):
            continue
        if (text := json.dumps(statement := certificate["statement"])) not in accepted:
            accepted.add(text)
            assert all(true(statement["claim"], v) for v in members if true({"and": statement["given"]}, v))
    assert len(accepted) > 10
