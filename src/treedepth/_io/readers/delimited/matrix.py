"""Adjacency matrices as rows of text, with or without labels."""

import re
from collections.abc import Sequence

import numpy as np

from treedepth._io.options import ReadOptions
from treedepth._io.readers import fields
from treedepth._io.readers.rows import Row
from treedepth._io.readers.source import Source
from treedepth._io.shapes import could_list_edges, named_ends
from treedepth._io.table_rules.graphs import graph_of_square
from treedepth._io.table_rules.model import NUMBER, counts_up, is_numeric
from treedepth._model.graph import Graph

_EITHER = "this could be an adjacency matrix or edges; choose with --format matrix or --columns"
_TRUTH = {"true": "1", "false": "0", "": "0"}


def as_matrix(
    source: Source, table: list[Row], is_asked: bool, options: ReadOptions
) -> Graph | None:
    """Return the graph if the table is a matrix. Raise if it might be, or if it is half of one."""
    first = table[0].cells
    if not is_asked and (len(table) < 2 or named_ends(first, is_header=False)):
        return None
    if (labelled := _labelled(source, table, is_asked, options)) is not None:
        return labelled
    size = len(table)
    labels: Sequence[str] | None = None
    if len(first) == size - 1 and (not is_numeric(first) or counts_up(first)):
        labels = first
        table = table[1:]
        size -= 1
    elif all(len(row.cells) == size + 1 for row in table):
        heads = [row.cells[0] for row in table]
        if not is_numeric(heads) or counts_up(heads):
            labels = heads
            table = [Row(line, cells[1:]) for line, cells in table]
    is_square = all(len(row.cells) == size for row in table)
    are_numbers = all(
        NUMBER.fullmatch(c) or c.lower() in _TRUTH for row in table for c in row.cells
    )
    if not (is_square and are_numbers and (labels is None or len(set(labels)) == size)):
        if is_asked:
            line = next((row.line for row in table if len(row.cells) != size), table[0].line)
            raise source.error(f"expected {size} numbers in each of {size} rows", line)
        return None
    values = np.array([_values(source, row) for row in table])
    if not is_asked and not _is_surely_matrix(source, values, table[0].line, labels is not None):
        return None
    names = range(size) if labels is None else tuple(fields.as_integers(list(labels)))
    return graph_of_square(values, names, options, source)


def _is_surely_matrix(source: Source, values: np.ndarray, line: int, has_labels: bool) -> bool:
    size = len(values)
    is_binary = np.isin(values, (0, 1)).all()
    is_symmetric = (values == values.T).all()
    is_hollow = not values.diagonal().any()
    if size < 3 or (size == 3 and has_labels and not (is_symmetric and is_hollow)):
        return bool(size == 2 and has_labels and is_binary and is_symmetric and is_hollow)
    if is_binary or ((is_symmetric or is_hollow) and (size > 3 or not could_list_edges(values))):
        return True
    if is_symmetric or is_hollow or size > 4:
        raise source.error(_EITHER, line)
    return False


def _labelled(
    source: Source, table: list[Row], is_asked: bool, options: ReadOptions
) -> Graph | None:
    """The same labels stand above the columns and before the rows, in any order."""
    heads = [row.cells[0] for row in table[1:]]
    names = table[0].cells[-len(heads) :]
    has_corner = len(table[0].cells) == len(heads) + 1
    if len(heads) < 2 or not (has_corner or len(table[0].cells) == len(heads)):
        return None
    # R puts a letter before the name of a column that is a number, and dots for other signs.
    if set(names) != set(heads):
        by_r = {spelling: head for head in heads for spelling in _spellings_by_r(head)}
        names = [by_r.get(name.lower(), name) for name in names]
    if len(by_word := {head.lower(): head for head in heads}) == len(heads):
        names = [by_word.get(name.lower(), name) for name in names]
    if set(names) != set(heads) or len(set(names)) < len(names):
        return None
    body = [Row(line, cells[1:]) for line, cells in table[1:]]
    # Rows of ids can look like this by chance, as in "1 2 3", "2 3 1", "3 1 2".
    is_blank = not table[0].cells[0] or (
        has_corner and not is_numeric(table[0].cells[:1]) and is_numeric(names)
    )
    if not is_blank and (
        not all(len(row.cells) == len(heads) and is_numeric(row.cells) for row in body)
        or (is_numeric(names) and (len(heads) < 3 or not any("0" in row.cells for row in body)))
    ):
        return None
    if not is_asked and counts_up(names) and len(names) < 4:  # pandas heads an edge list so too
        if not all(is_numeric(filter(None, row.cells)) for row in body):
            return None
        if all(len(row.cells) == len(names) for row in body) and could_list_edges(
            np.array([_values(source, row) for row in body])
        ):
            raise source.error(_EITHER, table[0].line)
    if has_corner and is_numeric(table[0].cells):
        # The first row and column of any symmetric matrix are alike.
        if counts_up(names) and all(set(row.cells) <= {"0", "1"} for row in body):
            cause = (
                "the first row and column could be labels or entries; empty the corner if labels"
            )
            raise source.error(cause, table[0].line)
        return None
    position = {name: i for i, name in enumerate(names)}
    values = np.zeros((len(names),) * 2)
    for head, row in zip(heads, body, strict=True):
        if len(row.cells) > len(names):
            raise source.error(
                f"this row of the matrix has more than {len(names)} entries", row.line
            )
        values[position[head], : len(row.cells)] = _values(source, row)
    graph = graph_of_square(values, tuple(fields.as_integers(names)), options, source)
    return graph._read_as("matrix", header=True)


def _spellings_by_r(label: str) -> list[str]:
    dotted = re.sub(r"[^\w.]", ".", label.lower())
    return [dotted] if label[:1].isalpha() else [f"x{dotted}", f"v{dotted}"]


def _values(source: Source, row: Row) -> list[float]:
    return [fields.value(source, _TRUTH.get(cell.lower(), cell), row.line) for cell in row.cells]


def refuse_broken_matrix(source: Source, body: list[Row]) -> None:
    """Rows that are wide or hold only 0 and 1 are no edges, though they are no square either."""
    width = min((len(row.cells) for row in body), default=0)
    cells = [cell for row in body for cell in row.cells[:width][not is_numeric(row.cells[:1]) :]]
    is_binary = is_numeric(cells) and all(float(c.replace(",", ".")) in (0, 1) for c in cells)
    if (is_binary and cells and len(body) + width > 5 and len(body) > 1) or (
        width > max(4, len(body)) and is_numeric(cells)
    ):
        cause = "these numbers are no edges, and as a matrix it is not square or its labels differ"
        raise source.error(
            f"{cause}; if it lists edges, name the ends with --columns", body[0].line
        )
