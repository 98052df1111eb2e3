"""Edge lists that open with the number of vertices, of edges, or both."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from treedepth._io.readers import fields
from treedepth._io.readers.rows import Row
from treedepth._io.readers.source import Source
from treedepth._model.graph import Graph

# In a longer list, a first edge that equals both counts by chance is not to be expected.
_SURE_FROM = 20
_SETTLE = "choose with --format counted or --no-header"


class Counts(NamedTuple):
    line: int
    numbers: list[int]
    rows: int


def opening_counts(sample: list[Row]) -> Counts | None:
    """Return the numbers on top, if they cannot be an edge: alone, or narrower than the rows."""
    widths = [len(row.cells) for row in sample[:4]] + [0] * 4
    rows = 2 if widths[:2] == [1, 1] else 1
    cells = [cell for row in sample[:rows] for cell in row.cells]
    is_apart = widths[0] == 1 or (widths[:3] in ([2, 3, 3], [2, 3, 0], [3, 2, 2]))
    if is_apart and widths[rows] != 1 and all(fields.is_number(c) and len(c) < 19 for c in cells):
        ids = [
            int(c)
            for row in sample[1:]
            for c in row.cells[:2]
            if fields.is_number(c) and len(c) < 19
        ]
        if widths[0] == 1 or int(cells[0]) >= max(ids, default=0):
            return Counts(sample[0].line, [int(cell) for cell in cells], rows)
    return None


def with_counts(source: Source, counts: Counts, ends: NDArray[Any]) -> Graph:
    numbers = counts.numbers
    line = counts.line
    if len(numbers) == 3 and numbers[0] == numbers[1]:
        numbers = numbers[1:]  # the size line of a square matrix
    if len(numbers) > 2:
        raise source.error("expected 'VERTICES EDGES'; skip this row with --header", line)
    graph = Graph.from_edges(ends)
    vertices = numbers[0]
    fields.check_declared_size(source, vertices, 0, line)
    first = _first_id(vertices, ends)
    # Two equal numbers above more entries than that are the rows and columns of a matrix.
    is_shape = len(counts.numbers) == 2 and numbers[0] == numbers[1] < len(ends)
    if len(numbers) == 2 and not is_shape:
        fields.check_count(source, numbers[1], len(ends), "edges", line)
    elif len(numbers) == 1 and vertices == len(ends) != len(graph):
        if first is not None:
            cause = f"{vertices} could count the vertices or the edges; skip this row with --header"
            raise source.error(cause, line)
        return graph
    if first is not None:
        return Graph._from_positions(range(first, first + vertices), ends - first)
    if len(graph) != vertices:
        cause = f"{vertices} vertices are declared, and the ids do not fit that"
        raise source.error(f"{cause}; skip this row with --header", line)
    return graph


def _first_id(vertices: int, ends: NDArray[Any]) -> int | None:
    """Return 1 or 0 if the ids are among that many from there."""
    if ends.dtype == object:
        return None
    least, most = int(ends.min(initial=1)), int(ends.max(initial=0))
    return next((first for first in (1, 0) if least >= first and most < first + vertices), None)


def first_row_counts(source: Source, first: Row, ends: NDArray[Any]) -> bool:
    """Return whether a first row that is shaped like an edge holds counts. Raise if in doubt."""
    if ends.dtype == object or len(ends) < 2:
        return False
    (vertices, edges) = ends[0].tolist()
    rest = ends[1:]
    if len(first.cells) == 3:
        return bool(
            vertices == edges >= rest.max() and first.cells[2] == str(len(rest)) and len(rest) > 3
        )
    if len(first.cells) > 3 or _first_id(vertices, rest) is None:
        return False
    if edges == len(rest) or (2 * edges == len(rest) and _lists_both_ways(rest)):
        goes_on = rest[0, 0] in (vertices, edges)
        if edges > vertices + 1 or (len(rest) >= _SURE_FROM and not goes_on):
            return True
        cause = "this row could be an edge, or the numbers of vertices and edges"
    elif len(rest) >= 5 and edges > vertices + 1 and vertices <= 2 * rest.max():
        cause = f"if this row holds counts, {edges} edges should follow and not {len(rest)}"
    else:
        return False
    raise source.error(f"{cause}; {_SETTLE}, or skip it with --header", first.line)


def _lists_both_ways(ends: NDArray[Any]) -> bool:
    return np.array_equal(np.unique(ends, axis=0), np.unique(ends[:, ::-1], axis=0))
