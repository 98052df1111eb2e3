"""METIS: a line ``n m [fmt [ncon]]``, then the neighbours of each vertex 1..n on a line."""

import re
from collections.abc import Iterator

import numpy as np

from treedepth._io.options import ReadOptions
from treedepth._io.readers import fields
from treedepth._io.readers.source import Source
from treedepth._model.errors import GraphFormatError
from treedepth._model.graph import Graph

_HEADER = re.compile(
    r"^[ \t]*+(\d++)[ \t]++(\d++)(?:[ \t]++([01]{1,3})(?:[ \t]++(\d++))?)?[ \t]*+$", re.M | re.A
)
_OR_ELSE = "if this is no METIS file, use --format"

Rows = list[tuple[int, list[str]]]


def read(source: Source, options: ReadOptions) -> Iterator[Graph]:
    yield _parse(source)[0]._read_as("metis", is_mirrored=True)


def fits(source: Source) -> bool:
    """Return whether a file with no telling name is METIS rather than an edge list."""
    header = _HEADER.search(source.head)
    if (
        not header
        or len(header[1]) > 12
        or re.search(r"(?m)^\s*+[^%\s]", source.head[: header.start()])
    ):
        return False
    vertices = int(header[1])
    lines = source.text.count("\n", header.end())
    if not 0 < vertices <= lines + 1 or lines > vertices + source.text.count("%") + 100:
        return False
    try:
        _, rows = _parse(source, strict=True)
    except GraphFormatError:
        return False
    if {len(words) for _, words in rows} == {len(header[0].split())}:
        raise source.error("this is valid both as METIS and as an edge list; choose with --format")
    return True


def _parse(source: Source, strict: bool = False) -> tuple[Graph, Rows]:
    header = _HEADER.search(source.text)
    line = source.line_at(header.start()) if header else None
    for number, text in source.lines():
        if number == line:
            break
        if text.strip()[:1].isdigit():
            raise source.error(
                f"expected METIS's 'VERTICES EDGES [FMT [NCON]]', found {fields.shown(text)}",
                number,
            )
    if not header or not line:
        raise source.error("there is no METIS header 'VERTICES EDGES [FMT [NCON]]'")
    vertices, edges, weights = (
        fields.number(source, header[i] or "1", "a count", line) for i in (1, 2, 4)
    )
    fields.check_declared_size(source, vertices, edges, line)
    has_size, has_weights, has_edge_weights = map(int, (header[3] or "").zfill(3))
    # A row starts with the vertex's size and its weights, and a weight may follow each neighbour.
    skip = 1 if has_size else 0
    if has_weights:
        skip += max(1, weights)
    stride = 2 if has_edge_weights else 1

    rows = _vertex_rows(source, header.end() + 1, vertices, line)
    targets = []
    degrees = []
    for number, words in rows:
        if len(words) < skip or (len(words) - skip) % stride:
            raise source.error(
                f"the line lacks a weight that the format {header[3]} promises", number
            )
        targets += [fields.vertex(source, word, vertices, number) for word in words[skip::stride]]
        degrees.append((len(words) - skip) // stride)
    ends = np.column_stack(
        [np.repeat(np.arange(vertices), degrees), np.array(targets, dtype=np.int64)]
    )
    # Every edge is listed at both ends, so a lost or a stray line shows here.
    lonely = ~np.isin(ends @ [vertices, 1], ends @ [1, vertices])
    if lonely.any():
        v, u = ends[lonely.argmax()].tolist()
        cause = f"vertex {v + 1} lists {u + 1}, but not the other way round; {_OR_ELSE}"
        raise source.error(cause, rows[v][0])
    graph = Graph._from_positions(range(1, vertices + 1), ends)
    if strict and graph.reading.loops:
        raise source.error("METIS has no loops", line)
    if edges not in (graph.num_edges, len(ends), len(ends) // 2):
        if strict:
            raise source.error("the number of edges is not as declared", line)
        fields.check_count(source, edges, len(ends) // 2, "edges", line)
    return graph, rows


def _vertex_rows(source: Source, start: int, vertices: int, line: int) -> Rows:
    """A blank line is an isolated vertex, unless the count shows that it is only a blank line."""
    rows = [
        (n, text.split()) for n, text in source.lines(start) if not text.lstrip().startswith("%")
    ]
    filled = [row for row in rows if row[1]]
    if len(filled) == vertices:
        return filled
    if len(rows) == vertices - 1 and source.text.endswith("\n"):
        rows.append((line + len(rows) + 1, []))  # the last line is empty and has no line end
    if len(rows) < vertices:
        cause = (
            f"{vertices} vertices are declared but only {len(rows)} follow: the file looks cut off"
        )
        raise source.error(cause, line)
    if surplus := next((number for number, words in rows[vertices:] if words), None):
        cause = f"more than the {vertices} declared vertices; {_OR_ELSE}"
        raise source.error(cause, surplus)
    return rows[:vertices]
