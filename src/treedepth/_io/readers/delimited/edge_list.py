"""Edge lists: plain, SNAP, KONECT, CSV and TSV. Ids are labels, whatever they look like."""

import re
from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import NDArray

from treedepth._io.options import ReadOptions
from treedepth._io.readers import fields
from treedepth._io.readers.delimited.counts import (
    Counts,
    first_row_counts,
    opening_counts,
    with_counts,
)
from treedepth._io.readers.delimited.ids import numbers_of
from treedepth._io.readers.delimited.layout import Layout, find_layout
from treedepth._io.readers.rows import BLANKS, Row, rows
from treedepth._io.readers.source import Source
from treedepth._io.table_rules.edges import Edges, edges_in
from treedepth._io.table_rules.model import is_numeric
from treedepth._model.graph import Graph
from treedepth._native import kernels

_KONECT = re.compile(
    r"^%[ \t]*+(sym|asym|bip)\b.*(?:\s++%[ \t]*+(\d++)[ \t]++(\d++)[ \t]++(\d++))?", re.I | re.M
)
_SNAP = re.compile(r"^#[ \t]*+Nodes:[ \t]*+\d++[ \t,]++Edges:[ \t]*+(\d++)", re.I | re.M)


def declares_edges(source: Source) -> bool:
    return bool(_KONECT.search(source.head) or _SNAP.search(source.head))


def read_edge_list(
    source: Source, options: ReadOptions, sample: list[Row], delimiter: str
) -> Graph:
    konect = _KONECT.search(source.head)
    snap = _SNAP.search(source.head)
    if not sample and not konect and not snap:
        raise source.error("the file holds no edges")
    may_count = options.header is None and not options.two_mode and not konect and not snap
    counts = opening_counts(sample) if may_count else None
    if options.format == "counted" and not counts and sample:
        line, cells = sample[0]
        counts = Counts(line, [fields.number(source, cell, "a count", line) for cell in cells], 1)
    if (
        konect
        or counts
        or (options.header and all(map(fields.is_number, sample[0].cells if sample else "")))
    ):
        # What stands above such edges names no columns.
        sample = sample[counts.rows if counts else bool(options.header) :]
        options = replace(options, header=None if konect and not options.header else False)
    if (
        (konect or snap)
        and not options.columns
        and all(is_numeric(row.cells[:2]) for row in sample)
    ):
        options = replace(options, columns=(1, 2))
    layout = find_layout(source, sample, delimiter, options)
    first = next((row for row in sample if row.line == layout.first_line), None)
    is_plain = first and options.no_edge is None and not source.margin
    ends = _plain_ends(source, delimiter, layout, first) if first and is_plain else None
    lone: list[Any] = []
    if ends is None:
        is_sure = bool(konect or (options.columns and not snap))
        edges = _labelled_edges(source, delimiter, layout, is_sure, options)
        ends, lone = _as_array(source, delimiter, edges, bool(options.two_mode and not konect))
    elif options.two_mode and not konect:
        ends = np.array(Edges(ends.ravel().tolist()).in_two_modes().ends, object).reshape(-1, 2)
    if (
        first
        and may_count
        and not counts
        and not layout.header
        and layout.columns == (0, 1)
        and first_row_counts(source, first, ends)
    ):
        counts = Counts(first.line, [int(Decimal(cell)) for cell in first.cells], 1)
        ends = ends[1:]

    # A vertex without an edge is one all the same, which a loop keeps in the list.
    if lone:
        ends = np.concatenate([ends, np.array([lone, lone], dtype=ends.dtype).T])
    if snap:
        _check_declared(source, snap, 1, len(ends))
    if konect:
        graph = _konect_graph(source, konect, ends)
        format = "konect"
    elif counts:
        graph = with_counts(source, counts, ends)
        format = "counted"
    else:
        graph = Graph.from_edges(ends)
        format = "snap" if snap else {BLANKS: "edgelist", "\t": "tsv"}.get(delimiter, "csv")
    names = layout.header or []
    a, b = (names[i] if i < len(names) and names[i] else i + 1 for i in layout.columns)
    loops = max(0, graph.reading.loops - len(lone))
    return graph._read_as(format, columns=(a, b), header=bool(layout.header), loops=loops)


def _plain_ends(source: Source, delimiter: str, layout: Layout, first: Row) -> NDArray[Any] | None:
    if sorted(layout.columns) != [0, 1] or not delimiter.isascii():
        return None
    if len(first.cells) != len(layout.header or first.cells) or len(first.cells) < 2:
        return None
    body = source.text.split("\n", first.line - 1)[-1]
    comments = "#%" if delimiter == BLANKS else ""
    ends = kernels.scan_pairs(body, comments, "", delimiter, len(first.cells))
    if ends is None:
        return None
    return ends.reshape(-1, 2) if layout.columns == (0, 1) else ends.reshape(-1, 2)[:, ::-1]


def _labelled_edges(
    source: Source, delimiter: str, layout: Layout, is_sure: bool, options: ReadOptions
) -> Edges:
    """Unless the caller `is_sure` of the columns, a row of another width is a sign of trouble."""
    row = Row(0, [])
    first, second = layout.columns

    def cell(column: int | None) -> str:
        return row.cells[column] if column is not None and column < len(row.cells) else ""

    def body() -> Iterator[tuple[str | None, str | None, str]]:
        nonlocal row
        width = len(layout.header or [])
        for row in rows(source, delimiter):
            if row.line < layout.first_line or row.cells == layout.header:
                continue
            ends = cell(first) or None, cell(second) or None
            if all(ends) and not is_sure:
                width = width or len(row.cells)
                _require_width(source, row, width, delimiter, layout)
            yield *ends, cell(layout.weight)

    def lacks_end(number: int) -> Exception:
        found = fields.shown(delimiter.join(row.cells))
        return source.error(f"expected the two ends of an edge, found {found}", row.line)

    edges = edges_in(body(), "".join((layout.header or [])[second:][:1]), options, lacks_end)
    ends = edges.ends
    if (
        len(ends) > 2
        and not is_sure
        and ends[-2].lower().rstrip(":") in ("total", "totals", "sum")
        and ends.count(ends[-2]) == 1
    ):
        raise source.error(
            "this looks like a row of totals; remove it, or confirm the ends with --columns",
            row.line,
        )
    return edges


def _as_array(
    source: Source, delimiter: str, edges: Edges, is_two_mode: bool
) -> tuple[NDArray[Any], list[Any]]:
    """Return the edges, as integers if every id is a whole number, and the vertices without any."""
    numbers = numbers_of(source, delimiter, edges.in_order())
    if numbers is not None:
        edges = edges.renamed(lambda _, label: numbers[label])
    if is_two_mode:
        edges = edges.in_two_modes()
    kind = object if numbers is None or is_two_mode else np.int64
    return np.array(edges.ends, dtype=kind).reshape(-1, 2), edges.lone_vertices()


def _require_width(source: Source, row: Row, width: int, delimiter: str, layout: Layout) -> None:
    if len(row.cells) != width and _is_misshapen(row.cells, width, delimiter, layout):
        raise source.error(
            f"this row has {len(row.cells)} fields and the first has {width}. Blanks in "
            "names need quotes, and adjacency lists --format adjlist; if the ends keep "
            "their columns, name them with --columns",
            row.line,
        )


def _is_misshapen(cells: list[str], width: int, delimiter: str, layout: Layout) -> bool:
    if delimiter != BLANKS and layout.header:
        return len(cells) > width  # a short row only lacks its last attributes
    # A weight on some rows is fine, as long as it cannot be a further neighbour.
    return len(cells) > 2 and not re.fullmatch(r"-?\d*[.,]\d+", cells[2]) if width == 2 else True


def _check_declared(source: Source, header: re.Match[str], group: int, found: int) -> int:
    line = source.head.count("\n", 0, header.start(group)) + 1
    fields.check_count(
        source, fields.number(source, header[group], "a count", line), found, "edges", line
    )
    return line


def _konect_graph(source: Source, header: re.Match[str], ends: NDArray[Any]) -> Graph:
    """In a bipartite file each column has its own ids, which become L1, L2, ... and R1, R2, ..."""
    sizes = [0, 0]
    if header[2]:
        line = _check_declared(source, header, 2, len(ends))
        sizes = [fields.number(source, header[group], "a count", line) for group in (3, 4)]
        fields.check_declared_size(source, sum(sizes), 0, line)
    is_bipartite = header[1].lower() == "bip"
    labels: list[Any] = []
    positions = []
    for column, size, prefix in zip(
        ends.T if is_bipartite else [ends.ravel()], sizes, "LR", strict=False
    ):
        # Ids that run within the declared number leave the others as isolated vertices.
        if column.dtype != object and column.min(initial=1) >= 1 and column.max(initial=0) <= size:
            ids = np.arange(1, size + 1)
            position = column - 1
        else:
            ids, position = np.unique(column, return_inverse=True)
        positions.append(position + len(labels))
        labels += [f"{prefix}{name}" for name in ids.tolist()] if is_bipartite else ids.tolist()
    return Graph._from_positions(tuple(labels), np.column_stack(positions))
