"""Lists, dicts and other plain collections."""

from collections.abc import Collection, Iterable, Mapping, Sequence, Set
from dataclasses import replace
from itertools import zip_longest
from numbers import Real
from typing import Any

import numpy as np

from treedepth._io.objects.arrays import SETTLE, from_array, from_matrix, refuse_unless_weights
from treedepth._io.objects.tables import from_columns, is_header, listed
from treedepth._io.options import ReadOptions
from treedepth._io.shapes import could_list_edges, is_symmetric, named_ends
from treedepth._io.table_rules.model import OBJECT, is_numeric
from treedepth._model.graph import Graph, check_size
from treedepth._model.printable import brief

_COUNTS = "n", "num_nodes", "num_vertices", "numNodes", "nodes", "vertices"


def from_mapping(mapping: Mapping[Any, Any], options: ReadOptions) -> Graph:
    """Columns by name, nodes and edges, edges with data, a matrix, or neighbours by vertex."""
    keys = list(mapping)
    values = list(mapping.values())
    if keys and all(map(_is_pair, keys)) and all(_is_edge_data(v, mapping) for v in values):
        return _from_tuples([(*key, value) for key, value in mapping.items()], options, (1, 2))
    if len(keys) < 100 and all(isinstance(key, str) for key in keys):
        for convert in _from_columns, _from_nodes_and_edges:
            if (graph := convert(mapping, options)) is not None:
                return graph
    for vertex, others in mapping.items():
        if not _is_collection(others):
            raise TypeError(
                f"the neighbours of {vertex!r} must be a collection, not {brief(others)}"
            )
    is_square = all(isinstance(v, Mapping) and v.keys() == mapping.keys() for v in values)
    if is_square and len(keys) > 1 and _are_numbers(rows := [[v[k] for k in keys] for v in values]):
        return from_matrix(np.array(rows), options, tuple(keys))
    if _are_records(mapping):
        if options.columns or named_ends(list(values[0])):
            return from_rows(values, options)
        OBJECT.warn("the keys are taken for vertices; if they name rows, choose with --columns")
    options.refuse_for("a dict of neighbours")
    arcs = [(vertex, other) for vertex, others in mapping.items() for other in others]
    if _have_weights(mapping, [other for _, other in arcs]):
        arcs = [(vertex, other[0]) for vertex, other in arcs]
    graph = Graph._from_pairs(arcs, keys)._read_as("neighbours", is_mirrored=True)
    are_names = all(isinstance(key, str) for key in keys) and 1 < len(keys) < len(arcs) / 3
    if are_names and not any(other in mapping for _, other in arcs):
        OBJECT.warn("the keys are taken for vertices; if they name columns, choose with --columns")
    return graph


def _from_columns(mapping: Mapping[str, Any], options: ReadOptions) -> Graph | None:
    if not (ends := named_ends(list(mapping))) and not options.columns:
        return None
    # pandas writes each column as a dict by row, and a flow network has its vertices there.
    named = {k: v for k, v in mapping.items() if hasattr(v, "__len__") and _is_collection(v)}
    held = (value for other in named.values() if not hasattr(other, "dtype") for value in other)
    if any(isinstance(value, str) and value in mapping for value in held) and not options.columns:
        return None
    given = [mapping[list(mapping)[end]] for end in ends] if ends else list(named.values())[:2]
    if not all(isinstance(c, Collection) and not isinstance(c, Set | str) for c in given):
        return None
    if (
        len(set(map(len, given))) != 1
        or len({tuple(c) for c in given if isinstance(c, Mapping)}) > 1
    ):
        return None
    named = {name: column for name, column in named.items() if len(column) == len(given[0])}
    columns = [listed(c.values() if isinstance(c, Mapping) else c) for c in named.values()]
    return from_columns(list(named), columns, options, "columns")


def _from_nodes_and_edges(mapping: Mapping[Any, Any], options: ReadOptions) -> Graph | None:
    edges = next((mapping[key] for key in ("edges", "links", "edge_index") if key in mapping), None)
    if isinstance(edges, np.ndarray) and edges.ndim == 2:
        graph = from_array(edges, options)
    elif (
        isinstance(edges, Sequence | Set)
        and all(map(_is_collection, edges))
        and not any(isinstance(e, tuple) and e in mapping for e in edges)
    ):
        graph = from_rows(list(edges), options)
    else:
        return None
    nodes = next((mapping[key] for key in _COUNTS if key in mapping), ())
    if isinstance(nodes, int):
        check_size(nodes)
        first = int(nodes in graph.labels and 0 not in graph.labels)
        nodes = range(first, first + nodes) if set(graph.labels) <= set(range(nodes + 1)) else ()
    return graph._with_first(
        node.get("id") if isinstance(node, Mapping) else node for node in nodes
    )


def _are_records(mapping: Mapping[Any, Any]) -> bool:
    """Return whether each key could be a row, with a plain value for each of the same names."""
    rows = list(mapping.values())
    if len(rows) < 2 or not all(isinstance(row, Mapping) for row in rows) or len(rows[0]) < 2:
        return False
    return all(isinstance(name, str) and name not in mapping for name in rows[0]) and all(
        row.keys() == rows[0].keys() and not any(isinstance(v, Mapping) for v in row.values())
        for row in rows
    )


def _is_edge_data(value: object, mapping: Mapping[Any, Any]) -> bool:
    is_record = isinstance(value, Mapping) and all(isinstance(key, str) for key in value)
    return isinstance(value, Real) or (is_record and any(mapping.values()))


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


def from_rows(rows: list[Any], options: ReadOptions) -> Graph:
    """Edges with or without data, the rows of a matrix, lists of ends, or neighbour lists."""
    if rows and all(isinstance(row, Mapping) for row in rows):
        names = list(dict.fromkeys(name for row in rows for name in row))
        return from_columns(
            names, [[row.get(name) for row in rows] for name in names], options, "records"
        )
    for row in rows:
        if not isinstance(row, Collection) or isinstance(row, str | bytes | Mapping):
            raise TypeError(f"an edge is a pair of vertices, not {brief(row)}")
    if rows and (fields := getattr(rows[0], "_fields", None)):
        return from_columns(
            fields, list(zip(*rows, strict=False)), options, "edges", is_lenient=True
        )
    rows = [row.tolist() if isinstance(row, np.ndarray) else row for row in rows]
    if _takes_header(rows, options):
        return from_columns(rows[0], list(zip(*rows[1:], strict=True)), options, "edges")
    if options.columns:
        return _from_tuples(rows, options)
    if len(rows) in (2, 3) and (graph := _from_parts(rows, options)) is not None:
        return graph
    widths = set(map(len, rows))
    are_lists = all(isinstance(row, list) for row in rows)
    if widths <= {2}:
        return _from_pairs(rows, are_lists, options)
    if any(isinstance(row, Set) for row in rows) or (are_lists and widths != {len(rows)}):
        if _are_neighbour_lists(rows):
            return from_mapping(dict(enumerate(rows)), options)
        if not are_lists:
            raise ValueError(
                f"an edge is a pair of vertices, not {brief(next(r for r in rows if len(r) != 2))}"
            )
    if widths == {len(rows)} and _are_numbers(rows) and _is_matrix(np.array(rows), are_lists):
        return from_matrix(np.array(rows), options)
    if (
        len(rows) == 2
        and widths == {3}
        and are_lists
        and len({type(v) for r in rows for v in r}) == 1
    ):
        raise ValueError(
            "two lists of three could be two weighted edges, or the ends of three; pass pairs"
        )
    _require_data_after_ends(rows, are_lists)
    return _from_tuples(rows, options)


def _from_parts(parts: list[Any], options: ReadOptions) -> Graph | None:
    """Vertices and edges, compressed rows, or two or three lists that are columns."""
    first, second = list(parts[0]), list(parts[1])
    are_edges = len(parts) == 2 and len(first) > 2 and second and all(map(_is_pair, second))
    if are_edges and all(end in first for edge in second[:100] for end in edge):
        return from_rows(second, options)._with_first(first)
    are_offsets = all(type(number) is int for number in first) and first == sorted(first)
    if are_offsets and len(first) > 3 and (first[0], first[-1]) == (0, len(second)):
        if len(first) != len(second):
            return Graph.from_csr(first, second)
        OBJECT.warn("these are taken for two lists of ends; for compressed rows use Graph.from_csr")
    is_long = (
        len(set(map(len, parts))) == 1 and len(first) > 3 and not isinstance(first[-1], Mapping)
    )
    if is_long and not any(isinstance(part, Set) for part in parts):
        return from_columns(None, parts, options, "two lists of ends", is_lenient=True)
    if len(parts) == 2 and are_offsets and 4 < len(first) != len(second) > 4:
        raise ValueError(
            f"two lists of {len(first):,} and {len(second):,} items are not the ends of edges. As "
            f"compressed rows, the first would run from 0 to {len(second):,}, and not from "
            f"{first[0]:,} to {first[-1]:,}"
        )
    return None


def _takes_header(rows: list[Any], options: ReadOptions) -> bool:
    """Words above numbers are a header. Above names they may be an edge, and get a warning."""
    if options.header is not None:
        return options.header
    if len(rows) < 2 or not is_header(rows):
        return False
    if any(is_numeric(map(str, column)) for column in zip(*rows[1:], strict=False)):
        return True
    if all(isinstance(row, tuple) and len(row) == 2 for row in rows):
        return False
    OBJECT.warn("the first row is taken for a header; choose with --header or --no-header")
    return True


def _from_pairs(rows: list[Any], are_lists: bool, options: ReadOptions) -> Graph:
    if rows and all(isinstance(r, tuple) and isinstance(r[1], list | set | Mapping) for r in rows):
        return from_mapping(dict(rows), options)  # the items of a dict
    if rows and all(
        isinstance(r, tuple) and _is_pair(r[0]) and isinstance(r[1], Real) for r in rows
    ):
        OBJECT.warn(
            "each pair is taken for an edge and a number; if both are vertices, say --columns"
        )
        return _from_tuples([(*edge, weight) for edge, weight in rows], options, (1, 2))
    if are_lists and len(rows) > 3 and _are_neighbour_lists(rows):
        raise ValueError(
            "these lists could be edges, or the neighbours of 0, 1, ...; "
            "use treedepth.Graph.from_edges, or pass a dict of neighbours"
        )
    return _from_tuples(rows, options, (1, 2))


def _from_tuples(
    rows: list[Any], options: ReadOptions, ends: tuple[int, int] | None = None
) -> Graph:
    columns = list(zip_longest(*rows)) or [(), ()]
    options = replace(options, columns=options.columns or ends)
    return from_columns(None, columns, options, "edges", is_lenient=True)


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
            raise ValueError(
                f"an edge is a pair of vertices, perhaps with a weight, not {brief(row)}"
            )
    ends = {end for row in rows for end in row[:2]}
    triples = [row for row in rows if len(row) == 3]
    is_ragged = are_lists and len(triples) < len(rows)
    for row in triples:
        could_be_end = isinstance(row[2], str | tuple) or (is_ragged and isinstance(row[2], int))
        if could_be_end and row[2] in ends:
            raise ValueError(f"an edge is a pair of vertices, but {brief(row)} names three")
    if triples and len(triples) == len(rows):
        refuse_unless_weights(triples)


def _are_neighbour_lists(rows: list[Any]) -> bool:
    are_positions = all(type(other) is int for row in rows for other in row)
    return are_positions and is_symmetric(
        [(v, [u for u in row if u != v]) for v, row in enumerate(rows)]
    )


def _are_numbers(rows: list[Any]) -> bool:
    return all(isinstance(value, Real | np.bool_) for row in rows for value in row)


def _is_pair(value: object) -> bool:
    return isinstance(value, tuple | list) and len(value) == 2


def _is_collection(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes)
