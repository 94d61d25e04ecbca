"""Certificates on both sides of each rule's edge. The verifier must agree with the definitions on each."""

import json
import random
from functools import cache
from itertools import combinations, product
from pathlib import Path

import pytest

from polysub import Valuation, generate
from polysub.geometry import cell_certificate
from polysub.verify import Rejected, Unreadable, load, verifier, verify
from tests import oracles


def outcome(kind, goods, **keys):
    """The rule that fails, or "valid", or "unreadable"."""
    try:
        return verify({"format": verifier.FORMAT, "kind": kind, "goods": goods, **keys}) and "valid"
    except Rejected as error:
        return error.rule
    except Unreadable:
        return "unreadable"


def flaws_of(v):
    pairs = list(product(range(len(v)), repeat=2))
    flaws = {"monotonicity"} if not oracles.nondecreasing(v) else set()
    flaws |= {"submodularity" for a, b in pairs if v[a] + v[b] < v[a | b] + v[a & b]}
    return flaws or ({"s3"} if not oracles.substitute(v) else set())


@cache
def tables():
    """Small substitutes with one value moved, each with its flaws, and its certificate if it has none."""
    source, found = random.Random(1), []
    for seed in range(260):
        goods = (1, 2, 3, 3, 3, 3, 4, 4)[seed % 8]
        v = list(generate(goods, seed, distribution=source.choice(["uniform", "generic"]), scale=1).values)
        v[source.randrange(1, len(v))] += source.choice([-2, -1, -1, 0, 1, 1, 2])
        flaws = flaws_of(v)
        found.append((goods, v, flaws, None if flaws else cell_certificate(Valuation.from_values(v))))
    return found


def test_cells():
    assert len({frozenset(flaws) for _, _, flaws, _ in tables()}) == 5
    for goods, v, flaws, certificate in tables():
        if flaws:
            assert outcome("cell", goods, dimension=0, signature="", denominator=1, numerators=v) in flaws
        else:
            assert outcome(**certificate) == "valid"
            assert outcome(**certificate | {"dimension": certificate["dimension"] - 1}) == "dimension"


@pytest.mark.parametrize(
    "change", [{"numerators": [0, 1, 1]}, {"numerators": [0]}, {"numerators": [-1, 1]}, {"denominator": 0}]
)
def test_a_table_of_the_wrong_shape(change):
    cell = {"dimension": 1, "signature": "", "denominator": 1, "numerators": [0, 1]}
    assert outcome("cell", 1, **cell) == "valid" and outcome("cell", 1, **cell | change) == "table"


def speckled(goods, specks, mu=99, phi=None):
    phi = [5 * size * size for size in range(goods + 1)] if phi is None else phi
    return outcome("speckled", goods, dimension=2 * goods - 1 + len(specks), mu=mu, phi=phi, specks=specks)


def test_every_pair_of_specks():
    for a, b in combinations(range(-1, 18), 2):
        if not all(0 <= speck < 16 and speck.bit_count() in (2, 3) for speck in (a, b)):
            expected = "speck-size"
        elif a.bit_count() == b.bit_count():
            expected = "speck-swap" if (a ^ b).bit_count() == 2 else "valid"
        else:
            expected = "speck-subset" if (a ^ b).bit_count() == 1 else "valid"
        assert speckled(4, [a, b]) == expected


@cache
def families():
    """Families of three goods, with the flaws of their corners. The worst α is 0."""
    found = []
    for specks, first, second, last in product(([], [3]), (-1, 0), (1, 2, 3), (-9, 0, 1, 2)):
        phi = [0, 1, 2 + first, 3 + 2 * first + second]
        mu, flaws = phi[3] - phi[2] + last, set()
        for beta_2, beta_3, gamma in product((0, 1), repeat=3):
            by_size = [mu * size - phi[size] - (0, 0, beta_2, beta_3)[size] for size in range(4)]
            flaws |= flaws_of([by_size[a.bit_count()] - gamma * (a in specks) for a in range(8)])
        found.append((specks, mu, phi, flaws))
    return found


def test_the_worst_members_of_a_family():
    assert sum(not flaws for *_, flaws in families()) == 6
    for specks, mu, phi, flaws in families():
        assert speckled(3, specks, mu, phi) in (flaws or {"valid"})
    assert [speckled(1, [], mu, [0, 1]) for mu in (0, 1)] == ["monotonicity", "valid"]
    assert [speckled(2, [], mu, [0, 0, 0]) for mu in (0, 1)] == ["monotonicity", "valid"]
    assert speckled(3, [3], 1, [0, 0, 0, 3]) == speckled(3, [], 0, [0, 0, 0, 0]) == "monotonicity"
    assert {speckled(1, [], 9, phi) for phi in ([0], [0, 0, 0], [-1, 0])} == {"table"}


def test_a_member_that_falls_only_at_a_speck():
    assert speckled(3, [3], 1, [0, 0, 0, 0]) == "monotonicity"  # before size 2 is found not to be submodular


def bound(proof):
    """Three goods, whose bundles of sizes 2 and 3 have room for three new ones."""
    return outcome("upper-bound", 3, dimension=6, lemmas=[{"low": 2, "high": 3, "most": 3, "proof": proof}])


def test_proofs_at_the_edge_of_what_is_allowed():
    def nested(depth):
        return [[0, *nested(depth - 1)], "count"] if depth else ["count"]

    assert [bound(nested(depth)) for depth in (8, 9)] == ["valid", "unreadable"]
    assert bound([{"floor": 1}, {"floor": 0}, [2, "count"], "count"]) == "valid"


def test_a_lemma_may_cite_the_one_before():
    five = json.loads((Path(__file__).parents[2] / "data/certificates/upper-bound-5.json").read_text())
    five["lemmas"].append({"low": 1, "high": 5, "most": 15, "proof": ["count"]})
    assert outcome(**five) == "valid"


@pytest.mark.parametrize("sign", [1, -1])
def test_numbers_of_up_to_100_digits(sign):
    assert load(str(largest := sign * (10**100 - 1))) == largest
    assert speckled(1, [], phi=[0, largest]) == ("monotonicity" if sign > 0 else "valid")
    assert speckled(1, [], phi=[0, largest + sign]) == "unreadable"


@pytest.mark.parametrize(
    ("kind", "most"),
    [("speckled", 64), ("cell", 12), ("classification", 64), ("upper-bound", 8), ("statement", 16)],
)
def test_the_goods_of_each_kind(kind, most):
    for goods in 0, most + 1:
        with pytest.raises(Unreadable, match=f"from 1 to {most} "):
            verify({"format": verifier.FORMAT, "kind": kind, "goods": goods})
    assert outcome(kind.upper(), 1) == "unreadable"
