"""Turn the graph objects that callers have into a `Graph`, without importing their libraries."""

import os
import sys
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from treedepth._model.graph import Graph, check_size


def as_graph(graph: object) -> Graph:
    """Return `graph` as a `Graph`. Direction, weights, loops and parallel edges are ignored."""
    if isinstance(graph, Graph):
        return graph
    for module, names, convert in _FOREIGN_TYPES:
        # A library that has not been imported cannot have made the object.
        library = sys.modules.get(module)
        if any(isinstance(graph, getattr(library, name, ())) for name in names):
            return convert(graph)
    if isinstance(graph, Mapping):
        return _from_neighbours(graph)
    if isinstance(graph, str | bytes | os.PathLike):
        raise TypeError("expected a graph, not a file name; read it with treedepth.read_graph")
    if isinstance(graph, Iterable):
        return Graph(graph)
    raise TypeError(f"cannot use an object of type {type(graph).__name__} as a graph")


def _from_neighbours(neighbours: Mapping[Any, Any]) -> Graph:
    for vertex, others in neighbours.items():
        if isinstance(others, str | bytes) or not isinstance(others, Iterable):
            raise TypeError(f"the neighbours of {vertex!r} must be a collection, not {others!r}")
    return Graph(((v, u) for v, others in neighbours.items() for u in others), neighbours)


def _from_igraph(graph: Any) -> Graph:
    return Graph._from_positions(range(graph.vcount()), graph.get_edgelist())


def _require_square(shape: tuple[int, ...]) -> int:
    if len(shape) != 2 or shape[0] != shape[1]:
        raise ValueError(
            f"an adjacency matrix is square, but this one has shape {shape}; "
            "for an m x 2 array of edges use treedepth.Graph.from_edges"
        )
    check_size(shape[0])
    return shape[0]


def _from_dense(matrix: Any) -> Graph:
    size = _require_square(matrix.shape)
    if matrix.dtype.kind not in "biufc":
        raise TypeError(f"an adjacency matrix holds numbers, not {matrix.dtype}")
    entries = np.asarray(matrix.filled(0) if hasattr(matrix, "filled") else matrix)
    if np.isnan(entries).any():
        raise ValueError("the adjacency matrix holds NaN, which is neither an edge nor a non-edge")
    return Graph._from_positions(range(size), np.argwhere(entries))


def _from_sparse(matrix: Any) -> Graph:
    size = _require_square(matrix.shape)
    stored = matrix.tocoo()
    return Graph._from_positions(range(size), np.column_stack([stored.row, stored.col]))


_FOREIGN_TYPES = (
    ("numpy", ["ndarray"], _from_dense),
    ("networkx", ["Graph"], lambda graph: Graph(graph.edges(), graph)),
    ("scipy.sparse", ["sparray", "spmatrix"], _from_sparse),
    ("igraph", ["Graph"], _from_igraph),
    ("rustworkx", ["PyGraph", "PyDiGraph"], lambda g: Graph(g.edge_list(), g.node_indices())),
)
