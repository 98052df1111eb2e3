"""Node-link JSON, as networkx and D3 write it: `nodes`, and `links` or `edges`."""

from collections.abc import Hashable, Iterator
from typing import Any

from treedepth._io.readers import fields
from treedepth._io.readers.json_text import load_json
from treedepth._io.readers.options import ReadOptions
from treedepth._io.readers.source import Source
from treedepth._model.graph import Graph

_MAX_ID_NESTING = 20


def read(source: Source, options: ReadOptions) -> Iterator[Graph]:
    document = _lowered(load_json(source))
    if "nodes" not in document and isinstance(document.get("graph"), dict):
        document = _lowered(document["graph"])
    if "format_version" in document and "parents" in document:
        raise source.error("this is a saved result, not a graph")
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
        yield Graph(zip(ends[::2], ends[1::2], strict=True))
        return

    records = [_lowered(node) if isinstance(node, dict) else {"id": node} for node in nodes]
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
        ends, by_position = [str(end) for end in ends], False
    lookup: dict[Hashable, int] = {i: i for i in range(len(nodes))} if by_position else position
    for index, end in enumerate(ends):
        if end not in lookup:
            raise source.error(
                f"link {index // 2 + 1} names {fields.shown(str(end))}, which is not a node"
            )
    yield Graph._from_positions(tuple(position), [lookup[end] for end in ends])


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
            return [end.get("id") if isinstance(end := record[key], dict) else end for key in keys]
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
