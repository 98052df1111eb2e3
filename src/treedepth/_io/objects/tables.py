"""Objects with columns: data frames of any library, records, and arrays or tuples in rows."""

from collections.abc import Sequence
from itertools import repeat
from typing import Any

import numpy as np
from numpy.typing import NDArray

from treedepth._io.options import ReadOptions
from treedepth._io.shapes import named_ends
from treedepth._io.table_rules.edges import edges_in
from treedepth._io.table_rules.ends import choose_ends
from treedepth._io.table_rules.graphs import doubt_labels
from treedepth._io.table_rules.model import OBJECT, SAMPLE_ROWS, Table, is_numeric
from treedepth._model.graph import Graph


def from_columns(
    names: Sequence[object] | None,
    columns: Sequence[Any],
    options: ReadOptions,
    kind: str,
    is_lenient: bool = False,
) -> Graph:
    """Arrays of integers keep their ids in ascending order, and all else in order of appearance."""
    if options.header is False and names:
        columns = [[_id(name), *listed(c)] for name, c in zip(names, columns, strict=True)]
        names = None
    elif options.header and not names and all(map(len, columns)):
        names = [column[0] for column in columns]
        columns = [column[1:] for column in columns]
    rows = zip(*(map(_text, listed(column[:SAMPLE_ROWS])) for column in columns), strict=True)
    table = Table(None if names is None else list(map(str, names)), [list(row) for row in rows])
    if not names and options.header is None and _may_head(table.rows):
        OBJECT.warn("the first row is read as an edge; choose with --header or --no-header")
    first, second, weight = choose_ends(table, options, OBJECT, is_lenient)
    if max(first, second) >= len(columns):
        raise ValueError(f"there is no column {max(first, second) + 1}")
    ends = columns[first], columns[second]
    if kind == "array" and not options.two_mode and options.no_edge is None:
        return Graph.from_edges(np.column_stack(ends))
    firsts, seconds = map(listed, ends)
    weights = repeat(None) if weight is None or options.no_edge is None else listed(columns[weight])
    edges = edges_in(
        zip(firsts, seconds, weights, strict=False), table.name(second), options, _lacks_end
    )
    edges = edges.in_two_modes() if options.two_mode else edges
    graph = Graph._from_ends(edges.ends, edges.in_order())
    doubt_labels(graph.labels, OBJECT)
    named = (str(table.name(first)), str(table.name(second))) if names else None
    return graph._read_as(kind, columns=named)


def is_header(rows: Sequence[Sequence[Any]]) -> bool:
    """Return whether the first row has names such as source and target, which never come again."""
    top = list(rows[0])
    return bool(named_ends(top, is_header=False)) and not any(
        cell in top for row in rows[1:] for cell in row if isinstance(cell, str)
    )


def _may_head(rows: list[list[str]]) -> bool:
    if len(rows) < 2 or is_numeric(rows[0]):
        return False
    are_words = not any(is_numeric([cell]) for cell in rows[0])
    return is_header(rows) or (are_words and len(rows) > 3 and all(map(is_numeric, rows[1:])))


def _lacks_end(row: int) -> Exception:
    return ValueError(f"row {row} lacks an end: neither None nor NaN can name a vertex")


def frame_parts(frame: Any) -> tuple[list[Any], list[Any], Any] | None:
    """Return the names, the columns and the index of whatever narwhals takes for a data frame."""
    if not any(
        hasattr(type(frame), mark) for mark in ("columns", "to_frame", "__arrow_c_stream__")
    ):
        return None
    import narwhals as nw

    if hasattr(frame, "set_axis") and not getattr(getattr(frame, "columns", 0), "is_unique", True):
        frame = frame.set_axis(range(frame.shape[1]), axis=1)  # narwhals takes no name twice
    found: Any = nw.from_native(frame, pass_through=True, allow_series=True)
    if isinstance(found, nw.Series):
        found = found.alias(found.name or "value").to_frame()
    if isinstance(found, nw.LazyFrame):
        found = found.collect()
    if not isinstance(found, nw.DataFrame):
        return None
    columns = [column.to_list() for column in found.iter_columns()]
    return list(found.columns), columns, nw.maybe_get_index(found)


def whole_numbers(array: NDArray[Any]) -> NDArray[Any]:
    """Return floats as integers if that loses nothing."""
    is_whole = array.dtype.kind == "f" and ((array == array.round()) & (abs(array) <= 2**53)).all()
    return array.astype(np.int64) if is_whole else array


def listed(column: Any) -> list[Any]:
    return list(column.tolist() if hasattr(column, "tolist") else column)


def _text(value: object) -> str:
    return "" if value is None else str(value)


def _id(name: object) -> object:
    return int(name) if isinstance(name, str) and name.isdecimal() else name
