"""Which maximal polyhedra share a facet."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import combinations

import networkx as nx

from polysub.geometry.polyhedra.cone import Cone
from polysub.geometry.polyhedra.polyhedron import Polyhedron
from polysub.geometry.systems import symmetry
from polysub.geometry.systems.relations import evaluate, signature_of
from polysub.geometry.systems.system import System


def adjacency_graph(
    system: System, polyhedra: Iterable[Polyhedron], orbits: Iterable[tuple[str, int]]
) -> "nx.Graph[str]":
    """See ``Classification.adjacency_graph``. Each orbit is given by a signature and its dimension.

    Two polyhedra meet in the polyhedron of a signature, where monotonicity and submodularity are strict
    somewhere. So only facets that tie a relation can be shared.
    """
    graph: nx.Graph[str] = nx.Graph()
    for polyhedron in polyhedra:
        case = polyhedron.case
        graph.add_node(
            polyhedron.signature, **({"case": case.number, "subcase": case.subcase} if case else {})
        )
    around = defaultdict(set)
    for number, (least, dimension) in enumerate(orbits):
        relabelled = symmetry.images(system, least)
        graph.add_nodes_from(relabelled, orbit=number, dimension=dimension)
        cone = Cone.of_signature(system, least)
        for form in cone.facets:
            tight = [ray for ray in cone.rays if not evaluate(form, ray)]
            inside = [sum(ray[bundle] for ray in tight) for bundle in range(len(system.points))]
            facets = symmetry.images(system, signature_of(inside, system.relations))
            for facet, signature in zip(facets, relabelled, strict=True):
                around[facet].add(signature)
    for facet in sorted(around):
        graph.add_edges_from(combinations(sorted(around[facet]), 2), facet=facet)
    return graph
