"""GML. networkx's reader refuses common files: nodes without labels, and repeated edges."""

import html
import re
from collections.abc import Iterator

from treedepth._io.options import ReadOptions
from treedepth._io.readers import fields
from treedepth._io.readers.source import Source
from treedepth._model.graph import Graph

_TOKEN = re.compile(r'#[^\n]*+|"[^"]*+"|[\[\]"]|[^\s\[\]"]++')
_START = re.compile(r"(?:^|(?<=\s))graph\s*+\[", re.I)

#: The values in one node or edge, and where it starts.
Record = tuple[dict[str, str], int]


def read(source: Source, options: ReadOptions) -> Iterator[Graph]:
    path: list[str] = []
    records: dict[str, list[Record]] = {"node": [], "edge": []}
    key: str | None = None
    for match in _tokens(source):
        token = match[0]
        fault = None
        if token == '"':
            fault = "a string is never closed"
        elif key is None and token == "]" and path:
            if path.pop() == "graph" and not path:
                yield _build(source, records["node"], records["edge"])
                records = {"node": [], "edge": []}
        elif key is None:
            key = token.lower()
            fault = (
                None
                if token[0].isalpha() or token[0] == "_"
                else f"expected a key, found {fields.shown(token)}"
            )
        elif token == "]":
            fault = f"the key {fields.shown(key)} has no value"
        elif token == "[":
            if key in records and path != ["graph"] and path[-1:] == ["graph"]:
                fault = "nested graphs are not supported"
            elif key in records and path == ["graph"]:
                records[key].append(({}, match.start()))
            elif len(path) == fields.MAX_NESTING:
                fault = f"lists are nested more than {fields.MAX_NESTING} deep"
            path.append(key)
            key = None
        else:
            if len(path) == 2 and path[0] == "graph" and path[1] in records:
                records[path[1]][-1][0][key] = fields.label(html.unescape(token.strip('"')))
            key = None
        if fault:
            raise source.error(fault, source.line_at(match.start()))
    if path:
        raise source.error(
            f"'{path[-1]} [' is never closed: the file looks cut off",
            source.line_at(len(source.text) - 1),
        )


def _tokens(source: Source) -> Iterator[re.Match[str]]:
    """Start at the first line that opens a graph. What is above it is a title or a creator."""
    text = source.text
    for start in _START.finditer(text):
        before = text[text.rfind("\n", 0, start.start()) + 1 : start.start()]
        if not before.lstrip().startswith("#") and before.count('"') % 2 == 0:
            return (match for match in _TOKEN.finditer(text, start.start()) if match[0][0] != "#")
    raise source.error("there is no 'graph [' in this GML")


def _build(source: Source, nodes: list[Record], edges: list[Record]) -> Graph:
    def value(record: Record, key: str) -> str:
        if key not in record[0]:
            raise source.error(f"this record has no {key!r}", source.line_at(record[1]))
        return record[0][key]

    position: dict[str, int] = {}
    for index, node in enumerate(nodes):
        if position.setdefault(name := value(node, "id"), index) != index:
            raise source.error(
                f"two nodes have the id {fields.shown(name)}", source.line_at(node[1])
            )
    ends = []
    for edge in edges:
        for name in value(edge, "source"), value(edge, "target"):
            if name not in position:
                raise source.error(
                    f"no node has the id {fields.shown(name)}", source.line_at(edge[1])
                )
            ends.append(position[name])
    labels = list(dict.fromkeys(values["label"] for values, _ in nodes if "label" in values))
    # Labels name the vertices only if they tell them all apart.
    names = labels if len(labels) == len(nodes) else list(position)
    return Graph._from_positions(tuple(fields.as_integers(names)), ends)._read_as("gml")
