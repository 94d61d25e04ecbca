import json
from fractions import Fraction
from itertools import combinations
from math import comb

import networkx as nx
import pytest

from polysub import generate, locate
from polysub.dimension.upper import upper_bound, upper_certificate
from polysub.dimension.upper.general import johnson_bound, most_added
from polysub.speckled import speckled_family
from polysub.verify.verifier import most_apart
from tests.dimension.upper.oracles import DATA, maximal_signatures, new_bundles


def known_cells():
    for goods in (3, 4, 5):
        yield from ((goods, signature) for signature in maximal_signatures(goods))
    larger = json.loads((DATA / "k6" / "larger-orbits.json").read_text())["orbits"]
    yield from (
        (6, orbit["signature"]) for n, orbit in enumerate(larger) if orbit["dimension"] > 22 or n % 20 == 0
    )
    for path in (*DATA.glob("*/largest-cell.json"), *DATA.glob("certificates/cell-*.json")):
        cell = json.loads(path.read_text())
        yield cell["goods"], cell["signature"]
    for goods in (6, 7, 8):
        yield goods, locate(generate(goods, seed=goods)).signature
        yield goods, locate(speckled_family(goods).member(seed=1).valuation()).signature


@pytest.mark.slow
def test_known_cells_obey_each_step_of_the_proof():
    lemmas = {goods: upper_certificate(goods)["lemmas"] for goods in range(3, 9)}
    for goods, signature in known_cells():
        new = new_bundles(goods, signature)
        for lemma in lemmas[goods]:
            assert sum(lemma["low"] <= bundle.bit_count() <= lemma["high"] for bundle in new) <= lemma["most"]
        assert len(new) <= upper_bound(goods).dimension
        for good in range(1, goods + 1):
            added = [bundle for bundle in new if bundle.bit_length() == good]
            assert len(added) <= most_added(good)
            assert not any(
                a.bit_count() == b.bit_count() == (a | b).bit_count() - 1 for a, b in combinations(added, 2)
            )


@pytest.mark.parametrize("goods", range(8))
def test_the_johnson_bound_is_exact_for_few_goods(goods):
    for size in range(goods + 1):
        bundles = [bundle for bundle in range(2**goods) if bundle.bit_count() == size]
        apart = nx.Graph((a, b) for a, b in combinations(bundles, 2) if (a ^ b).bit_count() > 2)
        apart.add_nodes_from(bundles)
        assert (
            johnson_bound(goods, size) == most_apart(tuple(bundles)) == nx.max_weight_clique(apart, None)[1]
        )


def test_the_closed_forms_hold():
    for goods in range(2, 65):
        for size in range(1, goods):
            assert johnson_bound(goods, size) * max(size + 1, goods - size + 1) <= comb(goods, size)
        assert sum(map(most_added, range(1, goods + 1))) <= 2 * goods + Fraction(2 ** (goods + 1), goods - 1)


def test_the_bound_beats_cutting_on_one_good_and_counting_level_by_level():
    for goods in range(2, 65):
        assert upper_bound(goods).dimension <= 2 * upper_bound(goods - 1).dimension + 1
    assert upper_bound(16).dimension <= 11_463 and upper_bound(24).dimension <= 2_123_581
