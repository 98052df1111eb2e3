"""Lists, dicts and other plain collections."""

from collections.abc import Iterable, Mapping, Sequence, Set
from numbers import Real
from typing import Any

import numpy as np

from treedepth._io.objects.arrays import SETTLE, from_matrix, refuse_unless_weights
from treedepth._io.shapes import could_list_edges, is_symmetric, named_ends
from treedepth._model.graph import Graph


def from_mapping(mapping: Mapping[Any, Any]) -> Graph:
    """Columns by name, nodes and edges, edges with their weights, or neighbours by vertex."""
    keys = list(mapping)
    if keys and all(_is_pair(key) and isinstance(mapping[key], Real) for key in keys):
        return Graph._from_pairs(keys)._read_as("edges")
    if len(keys) < 100 and all(isinstance(key, str) for key in keys):
        for convert in _from_columns, _from_nodes_and_edges:
            if (graph := convert(mapping)) is not None:
                return graph
    for vertex, others in mapping.items():
        if not _is_collection(others):
            raise TypeError(f"the neighbours of {vertex!r} must be a collection, not {others!r}")
    arcs = [(vertex, other) for vertex, others in mapping.items() for other in others]
    if _have_weights(mapping, [other for _, other in arcs]):
        arcs = [(vertex, other[0]) for vertex, other in arcs]
    return Graph._from_pairs(arcs, keys)._read_as("neighbours", is_mirrored=True)


def _from_columns(mapping: Mapping[str, Any]) -> Graph | None:
    keys = list(mapping)
    if not (ends := named_ends(keys)):
        return None
    columns = [mapping[keys[end]] for end in ends]
    if not all(hasattr(column, "__len__") and _is_collection(column) for column in columns):
        return None
    if any(isinstance(column, Mapping | Set) for column in columns):
        return None
    first, second = (c.tolist() if hasattr(c, "tolist") else list(c) for c in columns)
    # In a flow network, "source" and "target" are vertices, and are neighbours of others.
    values = (
        value for other in mapping.values() if isinstance(other, list | tuple) for value in other
    )
    if len(first) != len(second) or any(isinstance(v, str) and v in mapping for v in values):
        return None
    graph = Graph._from_pairs(zip(first, second, strict=True))
    return graph._read_as("columns", columns=(keys[ends[0]], keys[ends[1]]))


def _from_nodes_and_edges(mapping: Mapping[str, Any]) -> Graph | None:
    edges = mapping.get("edges", mapping.get("links"))
    if not isinstance(edges, Sequence) or not all(map(_is_collection, edges)):
        return None
    nodes = mapping.get("nodes", mapping.get("vertices", ()))
    labels = (node.get("id") if isinstance(node, Mapping) else node for node in nodes)
    graph = from_rows(list(edges))
    return graph._with_first(labels)


def _have_weights(mapping: Mapping[Any, Any], neighbours: list[Any]) -> bool:
    """Return whether the neighbours are (vertex, weight), and not vertices that are pairs."""
    if not neighbours or not all(
        _is_pair(n) and isinstance(n[1], Real | Mapping) for n in neighbours
    ):
        return False
    if any(isinstance(n, list) or isinstance(n[1], Mapping) for n in neighbours):
        return True  # these could not be labels
    if any(n in mapping for n in neighbours):
        return False
    if any(n[0] in mapping for n in neighbours) or any(isinstance(n[1], float) for n in neighbours):
        return not all(map(_is_pair, mapping)) or all(_is_pair(n[0]) for n in neighbours)
    return False


def from_rows(rows: list[Any]) -> Graph:
    """Edges with or without data, the rows of a matrix, two lists of ends, or neighbour lists."""
    if rows and all(isinstance(row, Mapping) for row in rows):
        return _from_records(rows)
    for row in rows:
        if not isinstance(row, Sequence | Set | np.ndarray) or isinstance(row, str | bytes):
            raise TypeError(f"an edge is a pair of vertices, not {row!r}")
    rows = [row.tolist() if isinstance(row, np.ndarray) else row for row in rows]
    widths, are_lists = set(map(len, rows)), all(isinstance(row, list) for row in rows)
    if widths <= {2}:
        return _from_pairs(rows, are_lists)
    if any(isinstance(row, Set) for row in rows) or (are_lists and widths != {len(rows)}):
        if _are_neighbour_lists(rows):
            return from_mapping(dict(enumerate(rows)))
        if not are_lists:
            raise ValueError(
                f"an edge is a pair of vertices, not {next(r for r in rows if len(r) != 2)!r}"
            )
    if widths == {len(rows)} and _are_numbers(rows) and _is_matrix(np.array(rows), are_lists):
        return from_matrix(np.array(rows))
    if (
        len(rows) == 2
        and len(widths) == 1
        and not any(isinstance(r[-1], Mapping) for r in rows if r)
    ):
        if widths != {3}:
            return Graph._from_pairs(zip(*rows, strict=True))._read_as("two lists of ends")
        if are_lists and len({type(value) for row in rows for value in row}) == 1:
            raise ValueError(
                "two lists of three could be two weighted edges, or the ends of three; pass pairs"
            )
    _require_data_after_ends(rows, are_lists)
    return Graph._from_pairs(row[:2] for row in rows)._read_as("edges")


def _from_pairs(rows: list[Any], are_lists: bool) -> Graph:
    if rows and all(isinstance(r, tuple) and isinstance(r[1], list | set | Mapping) for r in rows):
        return from_mapping(dict(rows))  # the items of a dict of neighbours
    if are_lists and len(rows) > 3 and _are_neighbour_lists(rows):
        raise ValueError(
            "these lists could be edges, or the neighbours of 0, 1, ...; "
            "use treedepth.Graph.from_edges, or pass a dict of neighbours"
        )
    return Graph._from_pairs(rows)._read_as("edges")


def _from_records(records: list[Mapping[Any, Any]]) -> Graph:
    keys = list(records[0])
    ends = named_ends(keys)
    if not ends or not all(keys[end] in record for record in records for end in ends):
        raise TypeError(
            f"an edge is a pair, or a dict with 'source' and 'target', not {records[0]!r}"
        )
    first, second = keys[ends[0]], keys[ends[1]]
    graph = Graph._from_pairs((record[first], record[second]) for record in records)
    return graph._read_as("records", columns=(str(first), str(second)))


def _is_matrix(table: Any, are_lists: bool) -> bool:
    """Three rows of three numbers could be weighted edges too. As tuples they usually are."""
    if len(table) != 3:
        return True
    if not could_list_edges(table):
        return are_lists or bool((table == table.T).all() or np.isin(table, (0, 1)).all())
    if are_lists:
        raise ValueError(f"these rows could be an adjacency matrix or 3 weighted edges; {SETTLE}")
    return False


def _require_data_after_ends(rows: list[Any], are_lists: bool) -> None:
    """What follows the ends must be a weight, a dict, a key and a dict, or a label of its own."""
    for row in rows:
        if len(row) not in (2, 3) and not (len(row) == 4 and isinstance(row[3], Mapping)):
            raise ValueError(f"an edge is a pair of vertices, perhaps with a weight, not {row!r}")
    ends = {end for row in rows for end in row[:2]}
    triples = [row for row in rows if len(row) == 3]
    is_ragged = are_lists and len(triples) < len(rows)
    for row in triples:
        could_be_end = isinstance(row[2], str | tuple) or (is_ragged and isinstance(row[2], int))
        if could_be_end and row[2] in ends:
            raise ValueError(f"an edge is a pair of vertices, but {row!r} names three")
    if triples and len(triples) == len(rows):
        refuse_unless_weights(triples)


def _are_neighbour_lists(rows: list[Any]) -> bool:
    are_positions = all(type(other) is int for row in rows for other in row)
    return are_positions and is_symmetric(list(enumerate(rows)))


def _are_numbers(rows: list[Any]) -> bool:
    return all(isinstance(value, Real | np.bool_) for row in rows for value in row)


def _is_pair(value: object) -> bool:
    return isinstance(value, tuple | list) and len(value) == 2


def _is_collection(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes)
