from random import Random

import networkx as nx
import numpy as np
import pytest

from polysub.dimension.search.annealing import Schedule, annealing
from polysub.dimension.search.codes import plain_codes, polished, symmetric_codes
from polysub.dimension.search.partitions import partitioned_code
from polysub.dimension.search.plan import search_entry
from polysub.dimension.stored import partitioned_entry, specks_of, stored_entries
from polysub.speckled import SpeckledFamily
from polysub.speckled.group_codes import constantin_rao
from polysub.speckled.search.colourings import joined_size
from polysub.speckled.search.orbits import NOTHING, WordGraph
from polysub.speckled.search.unions import Graph


def graph_of(network, weights):
    rows = [sorted(network[vertex]) for vertex in network]
    edges = np.array([other for row in rows for other in row], np.int32)
    return Graph(np.cumsum([0, *map(len, rows)]), edges, np.array(weights, np.int32))


@pytest.mark.parametrize("seed", range(5))
def test_annealing_finds_the_heaviest_independent_set_of_a_small_graph(seed):
    rng, network = Random(seed), nx.gnp_random_graph(20, 0.3, seed)
    weights = [rng.randint(1, 9) for _ in network]
    chosen = np.flatnonzero(annealing(Schedule(10**5, 20, 80), rng)(graph_of(network, weights), NOTHING))
    assert not network.subgraph(chosen).edges
    opposite = nx.complement(network)
    nx.set_node_attributes(opposite, dict(enumerate(weights)), "weight")
    assert sum(weights[vertex] for vertex in chosen) == nx.max_weight_clique(opposite)[1]


def test_annealing_keeps_the_vectors_independent():
    search = annealing(Schedule(1000, 40, 80), Random(0), np.array([0b01, 0b10, 0b11, 0, 0], np.int64))
    chosen = search(graph_of(nx.empty_graph(5), [1] * 5), NOTHING)
    assert (chosen[:3].sum(), chosen[3:].sum()) == (2, 2)


@pytest.mark.parametrize("goods", [6, 7])
def test_the_seed_reproduces_the_stored_tables(goods):
    assert search_entry(goods, stored_entries()[goods]["seed"]) == stored_entries()[goods]


def test_the_search_for_codes_finds_the_largest_of_length_8():
    rng = Random(0)
    codes = symmetric_codes(8, (2, 4), 8, rng) + plain_codes(8, 1, rng)
    assert len(SpeckledFamily(8, polished(WordGraph(8, range(2, 8)), codes, rng)).specks) == 34


def test_partitioning_gives_a_code_that_beats_the_group_code():
    pairs = partitioned_code(12, 8, 400, 1)
    specks = SpeckledFamily(12, specks_of(partitioned_entry(12, 8, pairs))).specks
    none, two, four = (joined_size(*pair) for pair in pairs)
    # The weights 6 and 8 mirror 2 and 0. The empty and the full word are no specks.
    assert len(specks) == 2 * none + 2 * two + four - 2 > len(constantin_rao(12))
