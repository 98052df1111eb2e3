"""Files with a `p` line: PACE .gr, DIMACS .col and .clq, and DIMACS shortest-path .gr."""

import re
from collections.abc import Iterator

from treedepth._io.readers import fields
from treedepth._io.readers.options import ReadOptions
from treedepth._io.readers.source import Source
from treedepth._model.graph import Graph

HEADER = re.compile(r"^[ \t]*p[ \t]+(?:([a-z][^\s]*)[ \t]+)?(\d+)[ \t]+(\d+)(?!\S).*$", re.I | re.M)
_COMMENTS = "cC#%"
# Lines that give vertex weights, coordinates or parameters.
_OTHER_RECORDS = frozenset("nvdx")
_NOT_GRAPHS = {
    "cnf": "a SAT formula",
    "wcnf": "a SAT formula",
    "hs": "a hypergraph",
    "htd": "a hypergraph",
}


def read(source: Source, options: ReadOptions) -> Iterator[Graph]:
    yield _read(source)


def _read(source: Source) -> Graph:
    """Read all three dialects. They differ only in the letter that starts an edge."""
    header = _find_header(source)
    line = source.line_at(header.start())
    vertices = fields.number(source, header[2], "the number of vertices", line)
    edges = fields.number(source, header[3], "the number of edges", line)
    fields.check_declared_size(source, vertices, edges, line)
    labels, body = range(1, vertices + 1), source.text[header.end() :]
    for prefix, count in ("", 2), ("e ", 2), ("a ", 3):
        if (plain := fields.plain_positions(body, vertices, _COMMENTS, prefix, count)) is not None:
            fields.check_count(source, edges, len(plain) // 2, "edges", line)
            return Graph._from_positions(labels, plain)
    ends = _read_edges(source, header.end(), vertices)
    fields.check_count(source, edges, len(ends) // 2, "edges", line)
    return Graph._from_positions(labels, ends)


def _find_header(source: Source) -> re.Match[str]:
    header = HEADER.search(source.text)
    last = source.line_at(header.start()) if header else None
    for number, line in source.lines():
        if number == last:
            break
        if re.match(r"\s*([ea]\s+)?\d+\s+\d+(\s+\d+)?\s*$", line, re.I):
            raise source.error("an edge comes before any line 'p NAME VERTICES EDGES'", number)
        if not header and re.match(r"\s*p\s", line, re.I):
            raise source.error(
                f"expected 'p NAME VERTICES EDGES', found {fields.shown(line)}", number
            )
    if not header:
        raise source.error("there is no line 'p NAME VERTICES EDGES'")
    if kind := _NOT_GRAPHS.get((header[1] or "").lower()):
        raise source.error(f"this is {kind} ('p {header[1]}'), not a graph", last)
    return header


def _read_edges(source: Source, start: int, vertices: int) -> list[int]:
    ends = []
    for number, line in source.lines(start):
        words = line.split()
        if not words or words[0][0] in _COMMENTS or words[0].lower() in _OTHER_RECORDS:
            continue
        if words[0].lower() == "p":
            raise source.error("a second 'p' line: one file holds one graph", number)
        if words[0].lower() in ("e", "a"):
            del words[0]
        # A third field is a weight. More would be two edges run together, or a hyperedge.
        if not 2 <= len(words) <= 3:
            raise source.error(
                f"expected the two ends of an edge, found {fields.shown(line)}", number
            )
        ends += [fields.vertex(source, word, vertices, number) for word in words[:2]]
    return ends
