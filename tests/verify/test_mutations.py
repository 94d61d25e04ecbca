"""Damage certificates at random. Whatever the verifier still accepts must be true, by a slow oracle."""

import copy
import json
import random
from collections import Counter
from itertools import combinations, product
from pathlib import Path

import pytest
from sympy import Matrix

from polysub import classify
from polysub.dimension.upper import upper_certificate
from polysub.speckled import SpeckledFamily
from polysub.verify import Rejected, Unreadable, verify
from tests import oracles
from tests.dimension.upper.oracles import most_new_by_range

SAMPLES = Path(__file__).with_name("samples")


def places(thing):
    for key in list(thing) if isinstance(thing, dict) else range(len(thing)):
        yield thing, key
        if isinstance(thing[key], dict | list):
            yield from places(thing[key])


def mutate(certificate, source):
    # Choosing the top-level key first keeps the long trees from drowning out the claims.
    top = source.choice([key for key in certificate if key not in ("format", "kind")])
    inner = list(places(certificate[top])) if isinstance(certificate[top], dict | list) else []
    holder, key = source.choice([(certificate, top), *inner])
    old, move = holder[key], source.randrange(10)
    if move == 0:
        holder[key] = source.choice([None, True, 1.0, "1", [], {}, -1, 10**99])
    elif move == 1 and holder is not certificate:
        del holder[key]
    elif move == 2 and isinstance(holder, list):
        holder.insert(key, copy.deepcopy(source.choice(holder)))
    elif type(old) is int:
        holder[key] = source.choice([old + 1, old - 1, old ^ 1 << source.randrange(4), -old])
    elif isinstance(old, str) and old:
        at = source.randrange(len(old))
        holder[key] = old[:at] + source.choice("0123") + old[at + 1 :]
    elif isinstance(old, list):
        source.shuffle(old)


def cell_is_true(c):
    v, digits, equalities = c["numerators"], "", []
    for base in sorted(range(len(v)), key=int.bit_count):
        for i, j, k in combinations(oracles.bits(len(v) - 1 - base), 3):
            terms = [(base | i | j, base | k), (base | i | k, base | j), (base | j | k, base | i)]
            sums = [v[a] + v[b] for a, b in terms]
            digits += "0" if len(set(sums)) == 1 else str(sums.index(min(sums)) + 1)
            tied = [term for term, total in zip(terms, sums, strict=True) if total == max(sums)]
            equalities += [[(n in tied[0]) - (n in term) for n in range(len(v))] for term in tied]
    dimension = len(v) - 1 - Matrix(equalities).rank()
    shape = len(v) == 2 ** c["goods"] and c["denominator"] > 0
    return shape and oracles.substitute(v) and (digits, dimension) == (c["signature"], c["dimension"])


def speckled_is_true(c):
    goods, specks = c["goods"], c["specks"]
    corners = []
    for corner in product((0, 1), repeat=goods - 1 + len(specks)):  # α = 0 is the worst case
        beta, gamma = (0, 0, *corner), dict(zip(specks, corner[goods - 1 :], strict=True))
        sizes = enumerate(map(int.bit_count, range(2**goods)))
        corners.append([c["mu"] * size - c["phi"][size] - beta[size] - gamma.get(a, 0) for a, size in sizes])
    directions = [[a >> n & 1 for a in range(2**goods)] for n in range(goods)]
    directions += [[a - b for a, b in zip(v, corners[0], strict=True)] for v in corners]
    return all(map(oracles.substitute, corners)) and Matrix(directions).rank() == c["dimension"]


def classification_is_true(c):
    truth = classify(c["goods"])
    orbits = [
        (each.size, each.dimension, {p.signature for p in each.representative.orbit()})
        for each in truth.orbits
    ]
    matches = [
        n
        for entry in c["representatives"]
        for n, (size, dimension, signatures) in enumerate(orbits)
        if (entry["orbit_size"], entry["dimension"]) == (size, dimension) and entry["signature"] in signatures
    ]
    counts = all(
        c[key] == truth.summary()[key] for key in ("polyhedra", "orbits", "dimensions", "orbit_sizes")
    )
    return (
        counts and sorted(matches) == list(range(len(orbits))) and len(matches) == len(c["representatives"])
    )


def upper_bound_is_true(c):
    most = most_new_by_range(c["goods"])
    lemmas = all(lemma["most"] >= most[lemma["low"], lemma["high"]] for lemma in c["lemmas"])
    return lemmas and most[1, c["goods"]] <= c["dimension"] < 2 ** c["goods"]


@pytest.mark.parametrize(
    ("original", "is_true"),
    [
        (json.loads((SAMPLES / "cell-3.json").read_text()), cell_is_true),
        (SpeckledFamily(4, [(1, 2), (1, 3, 4)]).certificate(), speckled_is_true),
        (json.loads((SAMPLES / "classification-4.json").read_text()), classification_is_true),
        (upper_certificate(5), upper_bound_is_true),
    ],
    ids=["cell", "speckled", "classification", "upper-bound"],
)
@pytest.mark.slow
def test_no_false_statement_is_accepted(original, is_true):
    assert not is_true({**original, "dimension": 99, "polyhedra": 99})
    source, outcomes, seen = random.Random(1), Counter(), {json.dumps(original)}
    for _ in range(400 if "lemmas" in original else 600):
        certificate = copy.deepcopy(original)
        for _ in range(source.choice([1, 1, 2, 3])):
            mutate(certificate, source)
        if (text := json.dumps(certificate)) in seen:
            continue
        seen.add(text)
        try:
            verify(certificate)
        except (Rejected, Unreadable) as error:
            outcomes[type(error)] += 1
        else:
            assert is_true(certificate), text
            outcomes["accepted"] += 1
    assert len(outcomes) == 3, outcomes
