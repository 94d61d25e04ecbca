from random import Random

import networkx as nx
import numpy as np
import pytest
from click.testing import CliRunner

from polysub.dimension.stored import partitioned_entry, specks_of, stored_entries
from polysub.speckled import SpeckledFamily, read_code
from polysub.speckled.group_codes import constantin_rao
from scripts.search import groups
from scripts.search.annealing import Graph, Schedule, annealing
from scripts.search.codes import find_code, main
from scripts.search.lower_bounds import search_entry
from scripts.search.orbits import NOTHING
from scripts.search.partitions import joined_size, partitioned_code, partitioned_level


def graph_of(network, weights):
    rows = [sorted(network[vertex]) for vertex in network]
    edges = np.array([other for row in rows for other in row], np.int32)
    return Graph(np.cumsum([0, *map(len, rows)]), edges, np.array(weights, np.int32))


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.slow
def test_annealing_finds_the_heaviest_independent_set_of_a_small_graph(seed):
    rng, network = Random(seed), nx.gnp_random_graph(20, 0.3, seed)
    weights = [rng.randint(1, 9) for _ in network]
    chosen = np.flatnonzero(annealing(Schedule(10**5, 20, 80), rng)(graph_of(network, weights), NOTHING))
    assert not network.subgraph(chosen).edges
    opposite = nx.complement(network)
    nx.set_node_attributes(opposite, dict(enumerate(weights)), "weight")
    assert sum(weights[vertex] for vertex in chosen) == nx.max_weight_clique(opposite)[1]


@pytest.mark.slow
def test_annealing_keeps_the_vectors_independent():
    search = annealing(Schedule(1000, 40, 80), Random(0), np.array([0b01, 0b10, 0b11, 0, 0], np.int64))
    chosen = search(graph_of(nx.empty_graph(5), [1] * 5), NOTHING)
    assert (chosen[:3].sum(), chosen[3:].sum()) == (2, 2)


@pytest.mark.parametrize("goods", [6, 7])
@pytest.mark.slow
def test_the_seed_reproduces_the_stored_tables(goods):
    assert search_entry(goods, stored_entries()[goods]["seed"]) == stored_entries()[goods]


@pytest.mark.slow
def test_the_search_for_codes_finds_the_largest_of_length_8():
    assert len(SpeckledFamily(8, find_code(8, 1, Random(0))).specks) == 34


def test_the_script_finds_the_steiner_quadruple_system_in_a_file_that_speckled_reads(tmp_path):
    run = CliRunner().invoke(main, ["8", str(tmp_path / "code.txt"), "--size", "4"])
    assert run.output == "Found 14 words. The built-in family has 14.\n"
    assert SpeckledFamily(8, read_code(tmp_path / "code.txt", 8)).levels == {4: 14}
    assert CliRunner().invoke(main, ["20", str(tmp_path / "other.txt"), "--size", "4"]).exit_code == 2


def test_partitioning_finds_it_too():
    assert SpeckledFamily(8, partitioned_level(4, 4, 100, 1)).levels == {4: 14}


@pytest.mark.parametrize(
    ("group", "order"), [(groups.symmetric(5), 120), (groups.affine(3), 1344), (groups.projective(23), 6072)]
)
def test_the_groups_have_their_orders(group, order):
    assert groups.order(group, 10**4) == order


def test_partitioning_gives_a_code_that_beats_the_group_code():
    pairs = partitioned_code(12, 8, 400, 1)
    specks = SpeckledFamily(12, specks_of(partitioned_entry(12, 8, pairs))).specks
    none, two, four = (joined_size(*pair) for pair in pairs)
    # The weights 6 and 8 mirror 2 and 0. The empty and the full word are no specks.
    assert len(specks) == 2 * none + 2 * two + four - 2 > len(constantin_rao(12))
