"""JSON: node-link as networkx and D3 write it, Cytoscape, adjacency lists, and bare lists."""

import json
import re
from collections.abc import Hashable, Iterator
from typing import Any

from treedepth._io.options import ReadOptions
from treedepth._io.readers import fields
from treedepth._io.readers.json_text import load_json
from treedepth._io.readers.literals import graph_in
from treedepth._io.readers.neighbours import graph_of_lists
from treedepth._io.readers.source import Source
from treedepth._io.shapes import named_ends
from treedepth._model.graph import Graph

_MAX_ID_NESTING = 20
_LINES = re.compile(r"\s*+[\[{][^\n]*[\]}][ \t]*+\n\s*+[\[{]")


def read(source: Source, options: ReadOptions) -> Iterator[Graph]:
    if _LINES.match(source.text):
        loaded: Any = _json_lines(source)
    else:
        loaded = load_json(source)
    yield _graph(source, loaded, options)._read_as(
        "json", is_mirrored=isinstance(loaded, dict) and "adjacency" in loaded
    )


def _json_lines(source: Source) -> list[Any]:
    values = []
    for number, line in source.lines():
        try:
            values += [json.loads(line)] if line.strip() else []
        except (ValueError, RecursionError):
            raise source.error("this line is not valid JSON", number) from None
    return values


def _graph(source: Source, loaded: Any, options: ReadOptions) -> Graph:
    if isinstance(loaded, list) and loaded and all("data" in _lowered(item) for item in loaded):
        loaded = {"elements": loaded}
    document = _lowered(loaded)
    if "nodes" not in document and isinstance(document.get("graph"), dict):
        document = _lowered(document["graph"])
    if "format_version" in document and "parents" in document:
        raise source.error("this is a saved result, not a graph")
    if "elements" in document:
        document = _from_cytoscape(source, document["elements"])
    elif "adjacency" in document and "nodes" in document:
        document = _from_adjacency(source, document["nodes"], document["adjacency"])
    elif not {"nodes", "links", "edges"} & set(document):
        return _bare(source, loaded, options)
    if isinstance(document.get("nodes"), dict):  # JSON Graph Format has them by id
        document["nodes"] = list(document["nodes"])
    elif isinstance(document.get("vertices"), list) and "nodes" not in document:
        document["nodes"] = document["vertices"]
    lists = [document[key] for key in ("links", "edges") if isinstance(document.get(key), list)]
    nodes = document.get("nodes", [])
    if not lists or not isinstance(nodes, list):
        raise source.error("node-link JSON needs the lists 'nodes', and 'links' or 'edges'")
    if len(lists) == 2 and all(lists) and lists[0] != lists[1]:
        raise source.error("there are both 'links' and 'edges', and they differ")
    ends = [
        _id(source, end)
        for i, link in enumerate(max(lists, key=len))
        for end in _ends(source, link, i)
    ]
    if "nodes" not in document:
        pairs = list(zip(ends[::2], ends[1::2], strict=True))
        counts = {key: value for key, value in document.items() if type(value) is int}
        return graph_in(source, counts | {"edges": pairs}, options)
    options.refuse_for("node-link JSON")

    records = [_lowered(node) if isinstance(node, dict) else {"id": node} for node in nodes]
    records = [{"id": r["key"]} | r if "key" in r else r for r in records]  # as Graphology has it
    has_ids = any("id" in record for record in records)
    names = [record.get("id" if has_ids else "name", record.get("label")) for record in records]
    position = {_id(source, name): i for i, name in enumerate(names) if name is not None}
    if len(position) < len(nodes):
        if has_ids:
            raise source.error("the nodes' ids are not all there, or not all different")
        position = {index: index for index in range(len(nodes))}
    # D3 and old networkx write positions in `nodes`. Ids win if they could be meant.
    could_be_ids = has_ids and any(isinstance(name, int | float) for name in position)
    by_position = not could_be_ids and all(type(end) is int for end in ends)
    if by_position and has_ids and all(str(end) in position for end in ends):
        ends = [str(end) for end in ends]
        by_position = False
    lookup: dict[Hashable, int] = {i: i for i in range(len(nodes))} if by_position else position
    for index, end in enumerate(ends):
        if end not in lookup:
            raise source.error(
                f"link {index // 2 + 1} names {fields.shown(str(end))}, which is not a node"
            )
    return Graph._from_positions(tuple(position), [lookup[end] for end in ends])


def _from_cytoscape(source: Source, elements: Any) -> dict[str, Any]:
    groups = (
        [elements]
        if isinstance(elements, list)
        else [_lowered(elements).get(key, []) for key in ("nodes", "edges")]
    )
    if not isinstance(elements, list | dict) or not all(
        isinstance(group, list) for group in groups
    ):
        raise source.error("Cytoscape's 'elements' is a list, or has the lists 'nodes' and 'edges'")
    records = [_lowered(_lowered(element).get("data")) for group in groups for element in group]
    edges = [record for record in records if "source" in record and "target" in record]
    nodes = [record for record in records if not ("source" in record and "target" in record)]
    # Cytoscape's ids are text, and networkx writes the ends of an edge as they were.
    for record, key in [
        *((n, "id") for n in nodes),
        *((e, k) for e in edges for k in ("source", "target")),
    ]:
        if key in record:
            end = record[key]
            record[key] = str(tuple(end) if isinstance(end, list) else end)
    return {"edges": edges} | ({"nodes": nodes} if nodes else {})


def _from_adjacency(source: Source, nodes: Any, lists: Any) -> dict[str, Any]:
    if not (isinstance(nodes, list) and isinstance(lists, list) and len(nodes) == len(lists)):
        raise source.error("'nodes' and 'adjacency' must be lists of the same length")
    if not all(
        isinstance(row, list) and all(isinstance(item, dict) for item in row) for row in lists
    ):
        raise source.error("each entry of 'adjacency' is a list of objects with an 'id'")
    heads = (_lowered(node).get("id") for node in nodes)
    edges = [
        [head, other.get("id")] for head, row in zip(heads, lists, strict=True) for other in row
    ]
    return {"nodes": nodes, "edges": edges}


def _bare(source: Source, loaded: Any, options: ReadOptions) -> Graph:
    """Lists of edges, a matrix, columns, or neighbours by vertex."""
    if not isinstance(loaded, list | dict) or loaded == {}:
        raise source.error("this JSON holds no graph: it needs 'nodes', and 'links' or 'edges'")
    if isinstance(loaded, list) or named_ends(list(loaded)) or options.columns:
        return graph_in(source, loaded, options)
    if all(isinstance(row, dict) and row.keys() == loaded.keys() for row in loaded.values()):
        return graph_in(source, loaded, options)  # a matrix, as pandas writes it
    # Keys are text in JSON, also where the same vertices are numbers in the lists.
    lists = []
    for head, others in loaded.items():
        if not isinstance(others, list | dict):
            raise source.error(
                f"the neighbours of {fields.shown(head)} are no list, and 'nodes' is missing"
            )
        names = [_id(source, other) for other in others]
        if any(isinstance(name, tuple | float) for name in names):
            raise source.error(f"the neighbours of {fields.shown(head)} are not plain ids")
        lists.append((fields.label(head), [str(name) for name in names]))
    neighbours = {name for _, names in lists for name in names}
    if neighbours and neighbours.isdisjoint(head for head, _ in lists):
        raise source.error("no value is a key too, so this JSON does not look like adjacency lists")
    return graph_of_lists(lists, "json", is_mirrored=True)


def _lowered(record: Any) -> dict[str, Any]:
    if not isinstance(record, dict):
        return {}
    return {key.strip().lower(): value for key, value in record.items()} | record


def _ends(source: Source, link: Any, index: int) -> list[Any]:
    if isinstance(link, list) and len(link) in (2, 3):
        return link[:2]
    record = _lowered(link)
    for keys in ("source", "target"), ("from", "to"):
        if all(key in record for key in keys):
            # D3 replaces an end by its node once a simulation has run.
            ends = (record[key] for key in keys)
            return [end.get("id") if isinstance(end, dict) else end for end in ends]
    raise source.error(f"link {index + 1} has no 'source' and 'target'")


def _id(source: Source, value: Any, nesting: int = 0) -> Hashable:
    if isinstance(value, list) and nesting < _MAX_ID_NESTING:
        return tuple(_id(source, item, nesting + 1) for item in value)
    if isinstance(value, str):
        return fields.label(value)
    if isinstance(value, int | float) and not isinstance(value, bool) and value == value:
        return value
    raise source.error(
        f"a node's id is text, a number or a list of them, not {type(value).__name__}"
    )
