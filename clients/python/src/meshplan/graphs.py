"""Scenarios as networkx graphs. It needs the extra `meshplan[networkx]`."""

from typing import Any

import networkx as nx

from . import _records
from .v1.files_pb2 import File
from .v1.scenario_pb2 import Scenario

__all__ = ["as_file", "from_scenario", "to_scenario"]


def from_scenario(scenario: Scenario) -> "nx.MultiDiGraph[str]":
    """An edge for each listed link, with attributes named like its fields. The rest is in `graph.graph`.

    Links that a scenario leaves to be derived from distances are no edges.
    """
    graph: nx.MultiDiGraph[str] = nx.MultiDiGraph()
    graph.graph.update(_records.of(scenario))
    graph.graph.get("topology", {}).pop("nodes", None)
    for node in map(_records.of_node, scenario.topology.nodes):
        graph.add_node(node.pop("id", ""), **node)
    for link in graph.graph.get("topology", {}).pop("links", []):
        graph.add_edge(link.pop("source", ""), link.pop("target", ""), **link)
    return graph


def to_scenario(graph: "nx.Graph[Any]") -> Scenario:
    """The reverse of `from_scenario`. An undirected edge is a link each way."""
    nodes = [attributes | {"id": node} for node, attributes in graph.nodes(data=True)]
    edges = graph.to_directed(as_view=True).edges(data=True)
    links = [attributes | {"source": source, "target": target} for source, target, attributes in edges]
    return _records.scenario(graph.graph, nodes, links, graph.graph.get("demands", []))


def as_file(graph: "nx.Graph[Any]") -> File:
    """Any graph with plain attributes, for `Planner.import_map`, which adds the radios, channels and demands."""
    return File(name="graph.graphml", content="\n".join(nx.generate_graphml(graph)).encode())
