import json
from random import Random

import numpy as np
import pytest

from polysub.speckled import SpeckledFamily, stored
from polysub.speckled.search import groups, products
from polysub.speckled.search.orbits import NOTHING, WordGraph, invariant_code
from polysub.speckled.search.plan import search_codes
from polysub.speckled.words import joined, relabelled


def test_the_seed_reproduces_the_stored_codes():
    entries = [entry for entry in json.loads(stored.STORE.read_text())["codes"] if entry["goods"] in (7, 8)]
    assert list(search_codes(1, lambda goods: goods in (7, 8))) == entries != []


@pytest.mark.parametrize(
    ("group", "order"), [(groups.symmetric(5), 120), (groups.affine(3), 1344), (groups.projective(23), 6072)]
)
def test_the_groups_have_their_orders(group, order):
    assert groups.order(group, 10**4) == order


def test_a_group_finds_the_steiner_quadruple_system():
    translations = [bytes(x ^ bit for x in range(8)) for bit in (1, 2, 4)]
    graph = WordGraph(8, [4])
    words = graph.words[invariant_code(graph, translations, NOTHING, 200, Random(0)).points]
    assert len(SpeckledFamily(8, words).specks) == 14
    assert all(set(relabelled(words, each)) == set(words) for each in translations)


def test_the_partitioning_construction_finds_it_too(monkeypatch):
    monkeypatch.setattr(products, "_STEPS", 100)
    blocks = products.product_blocks(4, 4, 1, Random(0))
    assert SpeckledFamily(8, np.concatenate([joined(*block, 4) for block in blocks])).levels == {4: 14}
