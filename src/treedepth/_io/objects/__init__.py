"""Turn what callers have into a `Graph`, without importing their libraries."""

import sys
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from treedepth._io.objects.arrays import from_array, from_sparse
from treedepth._io.objects.builtin import from_mapping, from_rows
from treedepth._io.objects.frames import from_frame
from treedepth._model.graph import Graph


def from_object(graph: object, stored_zeros: bool | None) -> Graph:
    if _is(graph, "scipy.sparse", "sparray", "spmatrix"):
        return from_sparse(graph, stored_zeros)
    if _is(graph, "pandas", "DataFrame"):
        return from_frame(graph)
    if (converted := _from_graph_library(graph)) is not None:
        return converted
    if isinstance(graph, np.ndarray):
        return from_array(graph)
    if isinstance(graph, Mapping):
        return from_mapping(graph)
    if hasattr(graph, "__array__") and len(getattr(graph, "shape", ())) == 2:
        return from_array(np.asarray(graph))
    if isinstance(graph, Iterable) and not isinstance(graph, bytes):
        return from_rows(list(graph))
    raise TypeError(f"cannot use an object of type {type(graph).__name__} as a graph")


def _is(graph: object, module: str, *names: str) -> bool:
    # A library that has not been imported cannot have made the object.
    library = sys.modules.get(module)
    return any(isinstance(graph, getattr(library, name, ())) for name in names)


def _from_graph_library(graph: Any) -> Graph | None:
    if _is(graph, "networkx", "Graph"):
        return Graph._from_pairs(graph.edges(), graph)._read_as("networkx")
    views = "networkx.classes.reportviews"
    if _is(graph, views, "OutEdgeView", "OutEdgeDataView"):
        return Graph._from_pairs(edge[:2] for edge in graph)._read_as("networkx edges")
    if _is(graph, views, "NodeView", "NodeDataView", "DiDegreeView"):
        raise TypeError(f"a {type(graph).__name__} has no edges; pass the graph itself")
    if _is(graph, "igraph", "Graph"):
        return Graph._from_positions(range(graph.vcount()), graph.get_edgelist())._read_as("igraph")
    if _is(graph, "rustworkx", "PyGraph", "PyDiGraph"):
        return Graph._from_pairs(graph.edge_list(), graph.node_indices())._read_as("rustworkx")
    return None
