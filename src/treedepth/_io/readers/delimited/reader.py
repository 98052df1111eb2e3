"""Try each reading of a table. One is accepted only if the whole input fits it."""

from collections.abc import Iterator
from itertools import islice

from treedepth._io.options import ReadOptions
from treedepth._io.readers import fields
from treedepth._io.readers.delimited.edge_list import declares_edges, read_edge_list
from treedepth._io.readers.delimited.layout import HEADER_WORDS
from treedepth._io.readers.delimited.matrix import as_matrix
from treedepth._io.readers.neighbours import graph_of_lists
from treedepth._io.readers.rows import Row, choose_delimiter, rows
from treedepth._io.readers.source import Source
from treedepth._io.shapes import is_symmetric, named_ends
from treedepth._io.table_rules.model import SAMPLE_ROWS, is_numeric
from treedepth._model.graph import Graph


def read(source: Source, options: ReadOptions) -> Iterator[Graph]:
    delimiter = choose_delimiter(source, options, HEADER_WORDS)
    sample = list(islice(rows(source, delimiter), SAMPLE_ROWS))
    if sample and not options.columns:
        source.margin = min(next(i for i, cell in enumerate(row.cells) if cell) for row in sample)
        sample = [Row(line, cells[source.margin :]) for line, cells in sample]
    is_matrix = options.format == "matrix"
    is_open = (
        options.format in (None, "csv", "tsv") and not options.columns and not options.two_mode
    )
    if sample and (
        is_matrix
        or (is_open and not declares_edges(source) and _may_be_other(source, sample, delimiter))
    ):
        table = sample if len(sample) < SAMPLE_ROWS else list(rows(source, delimiter))
        if (graph := _other_reading(source, table, is_matrix, options)) is not None:
            yield graph
            return
        sample = table
    yield read_edge_list(source, options, sample, delimiter)


def _may_be_other(source: Source, sample: list[Row], delimiter: str) -> bool:
    """A matrix is as wide as it is long, and adjacency lists have one row for each vertex."""
    width = max(len(row.cells) for row in sample)
    if len(sample) < SAMPLE_ROWS or width >= SAMPLE_ROWS // 2:
        return True
    if width == 2:
        return False
    heads: set[str] = set()
    for _, cells in islice(rows(source, delimiter), 2, None):
        if cells[0] in heads:
            return len({len(row.cells) for row in sample[2:]}) > 1
        heads.add(cells[0])
    return True


def _other_reading(
    source: Source, table: list[Row], is_matrix: bool, options: ReadOptions
) -> Graph | None:
    first = table[0].cells
    header = options.header
    # Above the table may stand its size, a title, or the names of its columns.
    states_size = (
        len(first) <= 2 and first[0] == str(len(table) - 1) and all(map(fields.is_number, first))
    )
    is_title = len(table) > 3 and len(first) < len(table[1].cells) - 1 and not is_numeric(first)
    is_title &= not any(first[0] in row.cells for row in table[1:])
    rest = table[1:] if is_title or (states_size and len(table[1].cells) > 2) else table
    if (graph := as_matrix(source, rest, is_matrix, options)) is not None:
        return graph
    if named_ends(first, is_header=False):
        return None
    cells = [row.cells for row in table]
    has_header = header or first[0].lower() in ("node", "vertex", "id", "source")
    bodies = [] if header else [cells]
    if has_header or states_size or is_title:
        bodies.append(cells[1:])
    for body in bodies:
        if (graph := _as_neighbours(body)) is not None:
            return graph
    return _as_two_rows(source, table)


def _as_neighbours(cells: list[list[str]]) -> Graph | None:
    """Every neighbour has a row, and the lists agree with each other or are those of networkx."""
    if max(map(len, cells), default=0) < 3:
        return None
    lists = [(row[0], row[1:]) for row in cells]
    heads = {head for head, _ in lists}
    if len(heads) == len(lists) and all(other in heads for _, others in lists for other in others):
        is_simple = all(len({head, *others}) > len(others) for head, others in lists)
        if is_simple and (any(not others for _, others in lists) or is_symmetric(lists)):
            return graph_of_lists(lists, "adjlist", is_mirrored=True)
    for start in 0, 1:  # the number of a row is its vertex
        lists = [(str(number), row) for number, row in enumerate(cells, start)]
        if is_symmetric(lists):
            return graph_of_lists(lists, "adjlist", is_mirrored=True)
    return None


def _as_two_rows(source: Source, table: list[Row]) -> Graph | None:
    """Two long rows of ids are the sources and the targets."""
    if len(table) != 2 or len(table[0].cells) != len(table[1].cells) or len(table[0].cells) < 4:
        return None
    if not all(
        is_numeric(r.cells) and all(float(c.replace(",", ".")).is_integer() for c in r.cells)
        for r in table
    ):
        return None
    table = [
        Row(n, [c if fields.is_number(c) else f"{float(c.replace(',', '.')):.0f}" for c in cells])
        for n, cells in table
    ]
    if len(table[0].cells) == 4:
        cause = "these rows could be two edges, or the ends of four; name the ends with --columns"
        raise source.error(cause, table[0].line)
    return graph_of_lists(
        ((u, [v]) for u, v in zip(table[0].cells, table[1].cells, strict=True)), "two rows of ends"
    )
