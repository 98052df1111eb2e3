"""Turn what callers have into a `Graph`, without importing their libraries."""

import sys
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from treedepth._io.objects.arrays import from_array, from_matrix, from_sparse
from treedepth._io.objects.builtin import from_mapping, from_rows
from treedepth._io.objects.tables import frame_parts, from_columns
from treedepth._io.options import ReadOptions
from treedepth._io.shapes import named_ends
from treedepth._model.graph import Graph


def from_object(graph: object, options: ReadOptions) -> Graph:
    if _is(graph, "scipy.sparse", "sparray", "spmatrix"):
        return from_sparse(graph, options)
    if (converted := _from_graph_library(graph)) is not None:
        options.refuse_for("a graph of another library")
        return converted
    if isinstance(graph, np.ndarray):
        return from_array(graph, options)
    if isinstance(graph, Mapping):
        return from_mapping(graph, options)
    if parts := frame_parts(graph):
        return _from_frame(*parts, options)
    if hasattr(graph, "__array__") and len(getattr(graph, "shape", ())) == 2:
        return from_array(np.asarray(graph), options)
    if isinstance(graph, Iterable) and not isinstance(graph, bytes):
        return from_rows(list(graph), options)
    raise TypeError(f"cannot use an object of type {type(graph).__name__} as a graph")


def _from_frame(names: list[Any], columns: list[Any], index: Any, options: ReadOptions) -> Graph:
    """It is a matrix if its rows have the labels of its columns. Else its index is a column."""
    size = len(columns[0]) if columns else 0
    labels = list(range(size)) if index is None else index.tolist()
    levels = [] if index is None else [name for name in index.names if name is not None]
    is_plain = names in (list(range(len(names))), [f"column_{i}" for i in range(len(names))])
    if len(columns) == 1 and not (index is not None and index.nlevels > 1):
        if labels != list(range(size)) and all(isinstance(c, list | set) for c in columns[0]):
            return from_mapping(dict(zip(labels, columns[0], strict=True)), options)
        if not levels:
            return from_rows(columns[0], options)
    if index is None and len(names) == size + 1 and set(map(str, columns[0])) == set(names[1:]):
        labels = list(map(str, columns[0]))
        names = names[1:]
        columns = columns[1:]
    is_square = len(names) == len(set(names)) == size and not options.columns
    if (
        is_square
        and set(map(str, names)) == set(map(str, labels))
        and not (is_plain and names == labels)
    ):
        rows = {str(label): row for row, label in enumerate(labels)}
        values = np.array(columns, dtype=float).T[[rows[str(name)] for name in names]]
        return from_matrix(values, options, tuple(names))
    if (
        is_plain or (is_square and index is None and size > 3 and not named_ends(names))
    ) and not levels:
        if all(isinstance(value, int | float) for column in columns for value in column):
            return from_array(np.array(columns).T, options)
        return from_columns(
            None if is_plain else names, columns, options, "DataFrame", is_lenient=len(names) == 2
        )
    if has_index := index is not None and bool(levels or index.nlevels > 1):
        columns += [index.get_level_values(level).tolist() for level in range(index.nlevels)]
        names += [f"level_{i}" if name is None else name for i, name in enumerate(index.names)]
    return from_columns(names, columns, options, "DataFrame", is_lenient=has_index)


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
