"""Certificates of statements. Their forgeries are with the others."""

import copy
import json
import random
from collections import Counter
from itertools import permutations, product
from operator import sub

import pytest

from polysub.geometry import System
from polysub.verify import Rejected, Unreadable, verifier, verify
from polysub.verify.verifier import Atom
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
    + [{"goods": len(units), "units": units} for units in ([3], [7, 1], [2, 2], [3, 1, 2], [2, 1, 1, 2])]
    + [{"goods": 6, "levels": levels} for levels in ([3], [0, 1, 2], [2, 3, 4], [5, 6])],
    ids=str,
)
def test_the_verifier_and_the_search_build_the_same_system(keys):
    ours, theirs = verifier.read_system(keys["goods"], dict(keys)), System.from_description(keys)

    assert len(ours.labels) == len(theirs.points) and ours.pointed == theirs.pointed
    assert ours.relations == [list(relation.terms) for relation in theirs.relations]
    steps = product(enumerate(theirs.points), repeat=2) if theirs.pointed else ()
    rises = {(m, 0, n, 0) for (m, x), (n, y) in steps if min(map(sub, x, y)) >= 0 and sum(x) == sum(y) + 1}
    assert set(ours.shape) == set(theirs.shape) | rises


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
    "levels that are too large together": ({"goods": 12, "levels": [5, 6]}, "1024 bundles"),
    "levels that fall": ({"levels": [2, 1]}, "consecutive"),
    "row that is no list": ({"rows": [5]}, "type int"),
    "row with no constant": ({"rows": [[]]}, "a fraction"),
    "zero denominator": ({"rows": [[1, 0, 1, 1]]}, "positive denominator"),
    "second coefficient zero": ({"rows": [[0, 1, 1, 1, 2, 0]]}, "a row must"),
    "first variable unknown": ({"rows": [[0, 1, -1, 1, 2, 1]]}, "a row must"),
    "last variable unknown": ({"rows": [[0, 1, 1, 1, 16, 1]]}, "a row must"),
    "hypothesis that is no formula": ({"statement": {"given": [5], "claim": {"or": []}}}, "a formula has"),
    "step that is no object": ({"steps": [5]}, "exactly the keys"),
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


def meets(atom, v):
    value = atom.constant + sum(c * v[n] for n, c in atom.terms)
    return value > 0 or (value == 0 and not atom.strict)


@pytest.mark.parametrize(
    "keys",
    [{"goods": 4}, {"goods": 2, "units": [2, 2]}, {"goods": 4, "levels": [1, 2], "positive": True}],
    ids=str,
)
def test_the_clauses_are_the_shape_and_three_for_each_relation(keys):
    def atom(*row):
        weights = Counter(row[:2])
        weights.subtract(row[2:])
        return Atom(tuple(sorted((n, c) for n, c in weights.items() if c and (n or not system.pointed))))

    system = verifier.read_system(keys["goods"], dict(keys))
    expected = {frozenset([atom(*row)]) for row in system.shape + [system.rows[r] for r in system.given]}
    orders = (order for terms in system.relations for order in permutations(terms))
    expected |= {frozenset([atom(*y, *x), atom(*z, *x)]) for x, y, z in orders}
    assert verifier.system_clauses(system) == expected


NEAR = {
    "max": lambda v, w, bound: all(abs(a - b) < bound for a, b in zip(v, w, strict=True)),
    "sum": lambda v, w, bound: sum(abs(a - b) for a, b in zip(v, w, strict=True)) < bound,
    "ratio": lambda v, w, bound: (
        bound > 1 and all(b <= a < bound * b or a == b for a, b in zip(v, w, strict=True))
    ),
}


@pytest.mark.parametrize("norm", NEAR)
@pytest.mark.parametrize("w", [(1, 0, 2), (0, 0, 0)], ids=str)
def test_the_opposite_of_a_bound_is_to_be_nearer(norm, w):
    for bound in 0, 1, 2:
        statement = {"norm": norm, "lower": [bound, 1], "numerators": list(w), "denominator": 1}
        atoms, _ = verifier.read_statement(verifier.read_system(2, {}), statement)
        for v in product(range(3), range(-1, 2), range(5)):
            changes = [abs(a - b) for a, b in zip(v, w, strict=True)]
            assert all(meets(atom, [0, *v, 0, *changes]) for atom in atoms) == NEAR[norm](v, w, bound)


def restated(statement, **keys):
    return verifier.read_statement(verifier.read_system(keys.pop("goods", 2), keys), statement)[1]


def test_the_words_of_a_claim():
    either = {"or": [{">=": [0, 1, 1, 2]}, {"and": []}, {"or": []}]}
    claim = {"and": [either, {">": [0, 1, 1, 1, 2, -3]}]}
    given = [{">=": [0, 1, n, 1]} for n in (1, 2)]
    assert restated({"given": given, "claim": claim}, units=[2, 1]) == (
        "Every nondecreasing strong substitutes valuation on units [2, 1] with [v(1,0) >= 0] and with"
        " [v(2,0) >= 0] satisfies (2*v(1,0) >= 0 or (true) or (false)) and v(1,0) > 3*v(2,0)."
    )
    assert restated({"bundles": [0], "numerators": [1], "denominator": 2}, goods=3, levels=[2]) == (
        "No solution of the tropical three-term Plücker relations on levels [2] of 3 goods has v(1,2) = 1/2."
    )


def rule_of(function, *arguments):
    try:
        function(*arguments)
    except Rejected as error:
        return error.rule


@pytest.mark.parametrize(
    ("bundles", "numerators"),
    [([1, 2], [1]), ([1], [1, 1]), ([4], [1]), ([0, 1, 2], [1] * 3), ([1, 2, 4], [1] * 3)],
    ids=str,
)
def test_values_for_the_wrong_bundles(bundles, numerators):
    assert rule_of(restated, {"bundles": bundles, "numerators": numerators, "denominator": 1}) == "values"


def test_one_negative_value_has_no_ratio():
    assert rule_of(restated, {**RATIO["statement"], "numerators": [1, -1, 1]}) == "ratio"


@pytest.mark.parametrize(("constant", "strict"), list(product((-1, 0, 1), (False, True))))
def test_a_comparison_of_numbers(constant, strict):
    atom = Atom((), constant, strict)
    assert verifier.possible(atom, set()) == meets(atom, [])
    assert rule_of(verifier.check_sum, [atom], [1]) == ("absurd" if meets(atom, []) else None)


@pytest.mark.parametrize("multipliers", [[1], [1, 1, 1], [1, 0]], ids=str)
def test_each_literal_needs_a_positive_multiplier(multipliers):
    assert rule_of(verifier.check_sum, [Atom((), -1)] * 2, multipliers) == "multiplier"
    assert rule_of(verifier.check_sum, [], []) == "multiplier"


def test_a_chain_learns_the_literal_that_is_left():
    assert rule_of(verifier.check_chain, set(), set(), [[1], [-1, 2], [-2]]) is None
    assert rule_of(verifier.check_chain, set(), set(), [[1], [1]]) == "chain"


@pytest.mark.parametrize("by", [[3, 4], [-1, 3], [3, -1, 3]], ids=str)
def test_every_step_of_a_chain_is_earlier(by):
    steps = [*SAMPLE["steps"][:4], {"chain": [], "by": by}]
    assert rule_of(verify, SAMPLE | {"steps": steps}) == "earlier"


def test_a_clause_may_hold_every_literal():
    certificate = SAMPLE | {"rows": [SUBMODULAR], "steps": [{"sum": [1, -1], "by": [1, 1]}]}
    assert rule_of(verify, certificate) == "unfinished"


def test_the_keys_may_come_in_any_order():
    assert verify(dict(reversed(SAMPLE.items()))) == verify(SAMPLE)


def test_a_certificate_with_no_steps():
    assert rule_of(verify, SAMPLE | {"steps": []}) == "unfinished"


def test_a_clause_may_be_given_by_every_hypothesis_or_by_a_relation():
    given = [{">=": [-n, 1, n, 1]} for n in (1, 2, 3)]
    rows = [
        *(each[">="] for each in given),
        [0, 1, 2, 1, 3, -1, 4, -1, 5, 1],
        [0, 1, 1, 1, 3, -1, 4, -1, 6, 1],
    ]
    steps = [{"given": clause} for clause in ([1], [2], [3], [4, 5])]
    certificate = SAMPLE | {"statement": {"given": given, "claim": {"or": []}}, "rows": rows, "steps": steps}
    assert rule_of(verify, certificate) == "unfinished"


def test_systems_and_formulas_at_their_limits():
    assert len(verifier.read_system(1, {"units": [1023]}).labels) == 1024
    assert restated({"given": [], "claim": nested(200)})
