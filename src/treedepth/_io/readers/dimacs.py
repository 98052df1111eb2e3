"""Files with a `p` line: PACE .gr, and DIMACS graphs, shortest paths, flows and formulas."""

import re
from collections.abc import Iterator

import numpy as np

from treedepth._io.options import ReadOptions
from treedepth._io.readers import fields
from treedepth._io.readers.formula import primal_graph
from treedepth._io.readers.source import Source
from treedepth._model.graph import MAX_VERTICES, Graph

HEADER = re.compile(r"^[ \t]*p[ \t]+(?:([a-z][^\s]*)[ \t]+)?(\d+)[ \t]+(\d+)(?!\S).*$", re.I | re.M)
_COMMENTS = "cC#%"
# Lines that give vertex weights, coordinates, parameters, or the colours that a vertex may take.
_OTHER_RECORDS = frozenset("nvdxf")
_IS_VALUE = re.compile(r"-?[\d.]+").fullmatch
_NOT_GRAPHS = {
    "sat": "a formula that is not in CNF",
    "hgr": "a hypergraph",
    "hs": "a hypergraph",
    "htd": "a hypergraph",
}


def read(source: Source, options: ReadOptions) -> Iterator[Graph]:
    is_bare = has_only_edge_lines(source) and not HEADER.search(source.text)
    yield _read_bare(source) if is_bare else _read(source)


def has_only_edge_lines(source: Source) -> bool:
    """Return whether the lines are ``e 1 2``, though there may be no `p` line."""
    lines = [line for line in source.head_lines if line[0] not in _COMMENTS]
    return bool(lines) and all(
        re.fullmatch(r"e\s+\d+\s+\d+(\s+\S+)?|a(\s+\d+){2}\s+\S+", line, re.I) for line in lines
    )


def _read_bare(source: Source) -> Graph:
    lowest = 0 if re.search(r"(?mi)^[ \t]*+[ea][ \t]++(\d++[ \t]++)?0(?!\S)", source.text) else 1
    ends = np.array(_read_edges(source, 0, MAX_VERTICES, lowest), dtype=np.int64) + lowest
    return Graph.from_edges(ends.reshape(-1, 2))._read_as("dimacs")


def _read(source: Source) -> Graph:
    """Read all three dialects. They differ only in the letter that starts an edge."""
    header = _find_header(source)
    line = source.line_at(header.start())
    vertices = fields.number(source, header[2], "the number of vertices", line)
    edges = fields.number(source, header[3], "the number of edges", line)
    fields.check_declared_size(source, vertices, edges, line)
    kind = (header[1] or "").lower()
    if kind in ("cnf", "wcnf"):
        return primal_graph(source, header, vertices, edges)
    format = (
        "dimacs-sp" if kind == "sp" else "pace" if kind in ("tdp", "tw", "td", "ds") else "dimacs"
    )
    labels = range(1, vertices + 1)
    body = source.text[header.end() :]
    for prefix, count in ("", 2), ("e ", 2), ("a ", 3):
        if (plain := fields.plain_positions(body, vertices, _COMMENTS, prefix, count)) is not None:
            fields.check_count(source, edges, len(plain) // 2, "edges", line)
            return Graph._from_positions(labels, plain)._read_as(format)
    ends = _read_edges(source, header.end(), vertices)
    fields.check_count(source, edges, len(ends) // 2, "edges", line)
    return Graph._from_positions(labels, ends)._read_as(format)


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


def _read_edges(source: Source, start: int, vertices: int, lowest: int = 1) -> list[int]:
    ends = []
    for number, line in source.lines(start):
        words = line.split()
        if not words or words[0][0] in _COMMENTS or words[0].lower() in _OTHER_RECORDS:
            continue
        if words[0].lower() == "p":
            raise source.error("a second 'p' line: one file holds one graph", number)
        if words[0].lower() == "a" and all(map(_IS_VALUE, words[3:])):
            del words[4:]  # the bounds and the cost of an arc in a flow problem
        if words[0].lower() in ("e", "a"):
            del words[0]
        # A third field is a weight. More would be two edges run together, or a hyperedge.
        if not 2 <= len(words) <= 3:
            raise source.error(
                f"expected the two ends of an edge, found {fields.shown(line)}", number
            )
        ends += [
            fields.vertex(source, word, vertices, number) - lowest + 1
            if lowest or word != "0"
            else 0
            for word in words[:2]
        ]
    return ends
