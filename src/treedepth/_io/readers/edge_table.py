"""Edge lists: plain, SNAP, KONECT, CSV and TSV. Ids are labels, whatever they look like."""

import re
from collections.abc import Iterator
from decimal import Decimal
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from treedepth._io.readers import fields
from treedepth._io.readers.options import ReadOptions
from treedepth._io.readers.source import Source
from treedepth._io.readers.table_layout import HEADER_WORDS, Layout, find_layout
from treedepth._io.readers.table_rows import BLANKS, SAMPLE_ROWS, Row, choose_delimiter, rows
from treedepth._model.graph import Graph
from treedepth._native import kernels

_KONECT = re.compile(
    r"^%[ \t]*+(sym|asym|bip)\b.*(?:\s++%[ \t]*+(\d++)[ \t]++(\d++)[ \t]++(\d++))?", re.I | re.M
)
_SNAP = re.compile(r"^#[ \t]*+Nodes:[ \t]*+\d++[ \t,]++Edges:[ \t]*+(\d++)", re.I | re.M)
# A spreadsheet or numpy.savetxt may write the id 12 as 12.0 or 1.2e+01.
_WHOLE = re.compile(r"-?(0|[1-9]\d{0,17})(\.0*)?|-?\d(\.\d{1,18})?[eE]\+(0?\d|1[0-5])", re.A)


def read(source: Source, options: ReadOptions) -> Iterator[Graph]:
    konect = _KONECT.search(source.head)
    delimiter = choose_delimiter(source, options, HEADER_WORDS)
    sample = list(islice(rows(source, delimiter), SAMPLE_ROWS))
    if not sample and not konect and not _SNAP.search(source.head):
        raise source.error("the file holds no edges")
    layout = find_layout(source, sample, delimiter, options)
    first = next((row for row in sample if row.line == layout.first_line), None)
    ends = _plain_ends(source, delimiter, layout, first) if first else None
    if ends is None:
        is_sure = bool(konect or options.columns)
        ends = _as_numbers(source, _labelled_ends(source, delimiter, layout, is_sure))

    if snap := _SNAP.search(source.head):
        _check_declared(source, snap, 1, len(ends))
    if konect:
        yield _konect_graph(source, konect, ends)
        return
    if first and options.header is None and not layout.header and not snap:
        _refuse_count_line(source, first, ends)
    yield Graph.from_edges(ends)


def _plain_ends(source: Source, delimiter: str, layout: Layout, first: Row) -> NDArray[Any] | None:
    if sorted(layout.columns) != [0, 1] or not delimiter.isascii():
        return None
    if len(first.cells) != len(layout.header or first.cells) or len(first.cells) < 2:
        return None
    body = source.text.split("\n", first.line - 1)[-1]
    comments = "#%" if delimiter == BLANKS else ""
    ends = kernels.scan_pairs(body, comments, "", delimiter, len(first.cells))
    return None if ends is None else ends.reshape(-1, 2)


def _labelled_ends(source: Source, delimiter: str, layout: Layout, is_sure: bool) -> list[str]:
    """Unless the caller `is_sure` of the columns, a row of another width is a sign of trouble."""
    ends: list[str] = []
    width, line = len(layout.header or []), 0
    for line, cells in rows(source, delimiter):
        if line < layout.first_line or cells == layout.header:
            continue
        pair = [cells[column] if column < len(cells) else "" for column in layout.columns]
        if not all(pair):
            found = fields.shown(delimiter.join(cells))
            raise source.error(f"expected the two ends of an edge, found {found}", line)
        width = width or len(cells)
        if len(cells) != width and not is_sure and _is_misshapen(cells, width, delimiter, layout):
            raise source.error(
                f"this row has {len(cells)} fields and the first has {width}. Adjacency lists are "
                "not supported; if the ends keep their columns, name them with --columns",
                line,
            )
        ends += pair
    if (
        len(ends) > 2
        and not is_sure
        and ends[-2].lower().rstrip(":") in ("total", "totals", "sum")
        and ends.count(ends[-2]) == 1
    ):
        raise source.error(
            "this looks like a row of totals; remove it, or confirm the ends with --columns", line
        )
    return ends


def _is_misshapen(cells: list[str], width: int, delimiter: str, layout: Layout) -> bool:
    if delimiter != BLANKS and layout.header:
        return len(cells) > width  # a short row only lacks its last attributes
    # A weight on some rows is fine, as long as it cannot be a further neighbour.
    return len(cells) > 2 and not re.fullmatch(r"-?\d*[.,]\d+", cells[2]) if width == 2 else True


def _as_numbers(source: Source, ends: list[str]) -> NDArray[Any]:
    """Return the edges as an m x 2 array: of integers if every label is a whole number."""
    labels = set(ends)
    words = [label for label in labels if not _WHOLE.fullmatch(label)]
    if 0 < 20 * len(words) < len(labels):
        source.warn(f"the ids are numbers, but {fields.shown(min(words))} is read as a vertex too")
    if not words:
        values = {label: Decimal(label) for label in labels}
        if all(value == int(value) for value in values.values()):
            number = {label: int(value) for label, value in values.items()}
            return np.array([number[end] for end in ends], dtype=np.int64).reshape(-1, 2)
    return np.array(ends, dtype=object).reshape(-1, 2)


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
            ids, position = np.arange(1, size + 1), column - 1
        else:
            ids, position = np.unique(column, return_inverse=True)
        positions.append(position + len(labels))
        labels += [f"{prefix}{name}" for name in ids.tolist()] if is_bipartite else ids.tolist()
    return Graph._from_positions(tuple(labels), np.column_stack(positions))


def _refuse_count_line(source: Source, first: Row, ends: NDArray[Any]) -> None:
    if ends.dtype == object or len(ends) < 5 or ends[0, 1] != len(ends) - 1:
        return
    if ends[0, 0] - ends[1:].max() in (0, 1):
        cause = "this row could be an edge, or the numbers of vertices and edges"
        raise source.error(f"{cause}; choose with --no-header or --header", first.line)
