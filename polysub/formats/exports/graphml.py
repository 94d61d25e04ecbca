"""Graphs as GraphML, for Gephi, yEd, igraph and networkx."""

from typing import TYPE_CHECKING, Any

import networkx as nx

from polysub.errors import InputError, shown
from polysub.formats.exports.delta_graph import delta_graph
from polysub.formats.writing.names import refuse_non_characters
from polysub.valuations import Buyer, Valuation, as_valuation
from polysub.valuations.bundles import BundleLike, bundle_text, good_text

if TYPE_CHECKING:
    from polysub.geometry import Classification


def to_graphml(subject: "Classification | Buyer", *, given: BundleLike | None = None) -> str:
    """A classification's adjacency graph, or a valuation's δ graph at the bundle ``given``.

    The δ graph's edges have ``delta``, as exact text, and ``violated``. For the default of ``given``, see
    ``plot_delta``.
    """
    graph: Any
    if isinstance(subject, Buyer):
        graph = _of_valuation(as_valuation(subject), given)
    elif hasattr(subject, "adjacency_graph"):
        # Below three goods the one polyhedron has the empty signature, which igraph refuses as an id.
        graph = nx.relabel_nodes(subject.adjacency_graph(), {"": "all"})
        graph.graph.update(format="polysub.adjacency/1", goods=subject.goods)
    else:
        raise InputError(f"GraphML is written for a Classification or a Valuation, not {shown(subject)}")
    lines = nx.generate_graphml(graph, named_key_ids=True)
    return '<?xml version="1.0" encoding="UTF-8"?>\n' + "\n".join(lines) + "\n"


def _of_valuation(valuation: Valuation, given: BundleLike | None) -> "nx.Graph[int]":
    refuse_non_characters(valuation.names)
    found = delta_graph(valuation, given)
    graph: nx.Graph[int] = nx.Graph(format="polysub.delta/1", given=bundle_text(found.given, valuation.names))
    for good in found.goods:
        graph.add_node(good, label=good_text(good, valuation.names))
    for pair, delta in found.deltas.items():
        graph.add_edge(*pair, delta=str(delta), violated=found.in_violation(pair))
    return graph
