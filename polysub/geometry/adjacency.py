"""Which maximal polyhedra share a facet."""

from collections import defaultdict
from itertools import combinations

import networkx as nx

from polysub.geometry import symmetry
from polysub.geometry.classification import Classification
from polysub.geometry.cone import Cone
from polysub.geometry.triples import evaluate, signature_of, triples


def adjacency_graph(classification: Classification) -> "nx.Graph[str]":
    """See ``Classification.adjacency_graph``.

    Two polyhedra meet in the polyhedron of a signature, where monotonicity and submodularity are strict
    somewhere. So only facets that tie a triple can be shared.
    """
    goods, level = classification.goods, classification.through_level
    graph: nx.Graph[str] = nx.Graph()
    for polyhedron in classification.polyhedra:
        case = polyhedron.case
        graph.add_node(
            polyhedron.signature, **({"case": case.number, "subcase": case.subcase} if case else {})
        )
    around = defaultdict(set)
    for number, orbit in enumerate(classification.orbits):
        relabelled = symmetry.images(goods, orbit.signature)
        graph.add_nodes_from(relabelled, orbit=number, dimension=orbit.dimension)
        cone = Cone.of_signature(goods, level, orbit.signature)
        for form in cone.facets:
            tight = [ray for ray in cone.rays if not evaluate(form, ray)]
            inside = [sum(ray[bundle] for ray in tight) for bundle in range(1 << goods)]
            facets = symmetry.images(goods, signature_of(inside, triples(goods, level)))
            for facet, signature in zip(facets, relabelled, strict=True):
                around[facet].add(signature)
    for facet in sorted(around):
        graph.add_edges_from(combinations(sorted(around[facet]), 2), facet=facet)
    return graph
