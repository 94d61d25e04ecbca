"""The verifier's systems, and each step of a classification on systems small enough to follow by hand."""

import json
from functools import cache
from itertools import combinations, product

import pytest

from polysub import classify
from polysub.geometry import System, classification_certificate
from polysub.verify import Unreadable, verifier, verify
from polysub.verify.verifier import Goal, cover, derive, read_system, rows_of
from tests.verify.test_forgeries import CLASSIFICATION, POSITIVE, SAMPLES
from tests.verify.test_statements import rule_of

# Two relations with nothing in common. In the first, the rows 0, 4 and 2 say x ≥ y, y ≥ z and x ≥ z.
TWO = {"relations": [[0, 1, 2, 3, 4, 5], [6, 7, 8, 9, 10, 11]]}
IDENTITY = list(range(1, 13))


def two():
    return read_system(12, dict(TWO))


@pytest.mark.parametrize("parallel", [{1, 2}, {2, 3}, {4, 5}], ids=str)
def test_a_matroids_relations_lose_the_terms_with_no_basis(parallel):
    bases = [list(pair) for pair in combinations(range(1, 6), 2) if set(pair) != parallel]
    expected = []
    for i, j, k, m in combinations(range(1, 6), 4):
        terms = [([i, j], [k, m]), ([i, k], [j, m]), ([i, m], [j, k])]
        expected.append([tuple(map(bases.index, term)) for term in terms if all(b in bases for b in term)])
    system = read_system(5, {"bases": bases})
    assert sorted(system.relations) == sorted(terms for terms in expected if len(terms) == 3)
    equations = [terms for terms in expected if len(terms) == 2]
    assert {system.rows[r] for r in system.given} == {row for x, y in equations for row in (x + y, y + x)}
    assert system.shape == []


def test_listed_relations():
    system = read_system(3, {"relations": [[0, 1, 2, 2]]})
    assert (system.rows, system.given) == ([(0, 1, 2, 2), (2, 2, 0, 1)], {0, 1})
    assert (system.points, system.labels) == ([(1, 0, 0), (0, 1, 0), (0, 0, 1)], ["v(1)", "v(2)", "v(3)"])
    assert two().relations == [[(0, 1), (2, 3), (4, 5)], [(6, 7), (8, 9), (10, 11)]]


GOOD = [0, 1, 2, 3]
UNREADABLE = {
    "bases of two sizes": (3, {"bases": [[1], [2, 3]]}, "of one size"),
    "a basis twice": (3, {"bases": [[1], [1]]}, "different sets"),
    "too many bases": (7, {"bases": [[n] for n in range(1, 8)]}, "up to 6"),
    "two bases with no exchange": (4, {"bases": [[1, 2], [3, 4]]}, "not those of a matroid"),
    "too many goods": (17, {"levels": [0]}, "at most 16 goods"),
    "a relation of five places": (4, {"relations": [GOOD, [0] * 5, GOOD]}, "four or six"),
    "a first relation of one term": (4, {"relations": [[0, 1], GOOD]}, "four or six"),
    "a last relation with no such place": (4, {"relations": [GOOD, [0, 1, 2, 4]]}, "four or six"),
}


@pytest.mark.parametrize("flaw", UNREADABLE)
def test_unreadable_systems(flaw):
    goods, keys, message = UNREADABLE[flaw]
    with pytest.raises(Unreadable, match=message):
        read_system(goods, dict(keys), 6)


def test_systems_at_their_limit():
    assert (verifier.MAX_POINTS, verifier.MAX_TABLES) == (1024, 2**22)  # as the specification has them
    for goods, keys in (4, {"levels": [2]}), (6, {"bases": [[n] for n in range(1, 7)]}):
        assert len(read_system(goods, keys, 6).points) == 6


def test_bases_of_rank_two_are_read_just_when_they_exchange():
    pairs = [set(pair) for pair in combinations(range(1, 6), 2)]
    for missing in (each for n in (2, 3) for each in combinations(pairs, n)):
        bases = [pair for pair in pairs if pair not in missing]
        steps = ((x, y, i) for x in bases for y in bases for i in x - y)
        if not all(any(x ^ {i, j} in bases for j in y - x) for x, y, i in steps):
            with pytest.raises(Unreadable, match="not those of a matroid"):
                read_system(5, {"bases": list(map(sorted, bases))})


@pytest.mark.parametrize("v", [[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]], ids=str)
def test_a_witness_must_meet_both_rows_of_every_equation(v):
    system = read_system(4, {"relations": [[0, 0, 1, 1], [2, 2, 3, 3]]})
    assert rule_of(verifier.cell_dimension, system, "", v) == "given-row"


def test_a_signature_has_a_digit_for_each_relation_at_most():
    assert rule_of(rows_of, two(), "111") == "signature"
    assert len(rows_of(read_system(4, {}), "0123")) == 18


def test_a_symmetry_must_keep_the_bundles_even_where_there_is_no_relation():
    system = read_system(3, {"bases": [[1], [2]]})
    assert rule_of(verifier.relabellings, 3, system, [[1, 3, 2]]) == "symmetry"


def test_the_largest_group(monkeypatch):
    swap, size = [[2, 1, *IDENTITY[2:]]], 2 * (12 + 12)
    monkeypatch.setattr(verifier, "MAX_TABLES", size)
    assert len(verifier.relabellings(12, two(), swap)) == 2
    monkeypatch.setattr(verifier, "MAX_TABLES", size - 1)
    with pytest.raises(Unreadable):
        verifier.relabellings(12, two(), swap)


@pytest.mark.parametrize("used", [[0, 1, 4, 1], [4, 1, 0, 1]], ids=str)
def test_a_sum_is_an_equality_only_if_every_part_is(used):
    for reverses in set(), {1}, {5}, {1, 5}:
        derive(two(), [2, 1, *used], known := {0, 4} | reverses)
        assert 2 in known and (3 in known) == (len(reverses) == 2)


def test_derivations_of_the_wrong_shape():
    assert (
        rule_of(derive, two(), [-1, 1, 11, 1], {11}) == rule_of(derive, two(), [12, 1], set()) == "known-row"
    )
    for step in [], [0, 1, 0]:
        with pytest.raises(Unreadable, match="a derivation must"):
            derive(two(), step, {0})


def ending(node, known=(), strict=()):
    goal = Goal(system := two(), verifier.relabellings(12, system, []), [{0, 1, 2, 4}])
    return rule_of(cover, goal, node, set(known), set(strict), set())


def test_a_leaf_needs_every_row_of_its_target():
    leaf, rows = {"derive": [], "inside": 0, "permutation": IDENTITY}, {0, 1, 2, 4}
    assert ending(leaf, rows) is None and ending(leaf | {"inside": -1}, rows) == "target"
    assert {ending(leaf, rows - {row}) for row in rows} == {"inside"}


def test_an_empty_leaf_needs_the_reverse_of_its_own_row():
    assert [ending({"derive": [], "empty": 5}, {known}, {5}) for known in (4, 1)] == [None, "empty"]


def test_each_solution_of_s3_lies_in_one_branch():
    def holds(branch, terms):
        gaps = [terms[a] - terms[b] for a, b in verifier.PAIRS]
        return all(gaps[row] >= 0 for row in branch[0]) and all(gaps[row] > 0 for row in branch[1])

    for terms in product(range(3), repeat=3):
        assert sum(holds(branch, terms) for branch in verifier.BRANCHES) == (terms.count(max(terms)) > 1)


def test_branches_of_the_wrong_shape():
    def branch(triple, child, children=3):
        return {"derive": [], "branch": triple, "children": [child] * children}

    leaf = {"derive": [], "inside": 0, "permutation": IDENTITY}
    assert ending(branch(0, branch(1, leaf)), range(12)) is None
    for node in branch(-1, leaf), branch(0, leaf, 4), branch(0, branch(1, branch(0, leaf))):
        assert ending(node, range(12)) == "branch"
    with pytest.raises(Unreadable):
        ending(5)


def test_a_polyhedron_is_maximal_unless_another_has_fewer_rows():
    system = two()
    rows = {a + b: rows_of(system, a + b) for a, b in product("0123", repeat=2)}
    for first, second in product(rows, repeat=2):
        flags = {bytes(b"01"[r in rows[each]] for r in range(12)) for each in (first, second)}
        nested = rows[first] < rows[second] or rows[second] < rows[first]
        assert rule_of(verifier.verify_maximal, system, [first, second], flags) == (
            "maximal" if nested else None
        )


@cache
def uneven():
    """The largest of a, b, c occurs twice, and so does that of a, b, d. Seven more coordinates are free."""
    system = System.from_relations("abcdefghijk", [["aa", "bb", "cc"], ["aa", "bb", "dd"]])
    return classification_certificate(classify(system, engine="cdd"))


def test_a_classification_is_restated():
    for order in 1, -1:
        assert verify(uneven() | {"representatives": uneven()["representatives"][::order]}) == (
            "The set of every solution of the listed relations is the union of the listed polyhedra and their"
            " relabellings, and none lies in another. Polyhedra: 3 (2 of dimension 9, 1 of dimension 10)."
            " Orbits: 3, under a group of order 1."
        )
    whole, positive = (
        verify(json.loads((SAMPLES / name).read_text())) for name in (CLASSIFICATION, POSITIVE)
    )
    assert whole.startswith("S_4 is the union") and whole.endswith("Orbits: 6.")
    assert positive.startswith("The set of every positive solution")


@pytest.mark.parametrize(
    "change", [{"dimensions": {"9": 2, "10": True}}, {"orbit_sizes": {"1": 3.0}}, {"positive": True}], ids=str
)
def test_unreadable_classifications(change):
    with pytest.raises(Unreadable):
        verify(uneven() | change)
