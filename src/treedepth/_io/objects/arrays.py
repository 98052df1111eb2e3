"""NumPy arrays and SciPy sparse matrices."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from treedepth._io.objects.tables import from_columns, whole_numbers
from treedepth._io.options import ReadOptions
from treedepth._io.shapes import are_triangles, could_list_edges, is_symmetric
from treedepth._io.table_rules.graphs import graph_of_square
from treedepth._io.table_rules.model import OBJECT
from treedepth._model.graph import Graph, check_size
from treedepth._model.reading import Reading

SETTLE = "say which with treedepth.Graph.from_matrix or treedepth.Graph.from_edges"


def from_array(array: NDArray[Any], options: ReadOptions) -> Graph:
    """The shape decides: square is a matrix; (m, 2), (m, 3) with weights and (2, m) are edges."""
    if names := array.dtype.names:
        return from_columns(names, [array[name] for name in names], options, "records")
    if array.ndim != 2:
        raise ValueError(f"a matrix or an array of edges has two axes, not shape {array.shape}")
    rows, columns = array.shape
    is_numeric = array.dtype.kind in "biufc"
    if not options.columns and rows == columns and (is_numeric or rows > 3):
        if rows in (2, 3) and could_list_edges(np.asarray(array)):
            raise ValueError(
                f"this {rows} x {rows} array could be an adjacency matrix or {rows} edges; {SETTLE}"
            )
        return from_matrix(array, options)
    if np.ma.is_masked(array):
        raise ValueError("the array of edges has masked entries, which cannot name a vertex")
    array = np.asarray(array)
    if options.columns:
        return from_columns(None, list(map(whole_numbers, array.T)), options, "array")
    if columns == 2 or rows == 2:
        return _from_ends(array if columns == 2 else array.T, options)
    if columns == 3 and array.dtype.kind in "iuf":
        refuse_unless_weights(array.tolist())
        return _from_ends(array, options)
    raise ValueError(
        f"an adjacency matrix is square, and edges have shape (m, 2) or (2, m), not {array.shape}"
    )


def refuse_unless_weights(triples: Sequence[Sequence[Any]]) -> None:
    """Three whole numbers are not always an edge and its weight."""
    if not all(isinstance(triple[2], int) for triple in triples):
        return
    if are_triangles(triples) or is_symmetric(list(enumerate(triples))):
        raise ValueError(
            "these triples look like faces or neighbours, not like weighted edges; "
            "pass pairs, or a dict of neighbours"
        )


def _from_ends(table: NDArray[Any], options: ReadOptions) -> Graph:
    ends = whole_numbers(table[:, :2])
    if ends.dtype.kind == "b" or (
        len(ends) > 2 and ends.dtype.kind in "iu" and np.isin(ends, (0, 1)).all()
    ):
        raise ValueError(
            "an array of only 0 and 1 is no list of edges, and it is not square; "
            "if it does list edges, use treedepth.Graph.from_edges"
        )
    if ends.dtype.kind == "f" and not np.isnan(ends).any():
        raise ValueError(
            "the array holds fractions, which look like coordinates or weights; "
            "if they name vertices, use treedepth.Graph.from_edges"
        )
    columns = [*ends.T, *map(whole_numbers, table.T[2:])]
    return from_columns(None, columns, options, "array", is_lenient=True)


def from_matrix(
    matrix: Any, options: ReadOptions, labels: Sequence[Hashable] | None = None
) -> Graph:
    entries = np.asarray(matrix.filled(0) if hasattr(matrix, "filled") else matrix)
    size = _require_square(entries.shape)
    if entries.dtype.kind not in "biufc":
        raise TypeError(f"an adjacency matrix holds numbers, not {entries.dtype}")
    if np.isnan(entries).any() and str(options.no_edge) != "nan":
        raise ValueError("the adjacency matrix holds NaN, which is neither an edge nor a non-edge")
    if np.isinf(entries).any() and options.no_edge is None:
        OBJECT.warn("the matrix holds infinities, which count as edges; --no-edge inf drops them")
        options = ReadOptions(no_edge=0)
    return graph_of_square(entries, range(size) if labels is None else labels, options, OBJECT)


def from_sparse(matrix: Any, options: ReadOptions) -> Graph:
    options.refuse_for("a sparse matrix")
    size = _require_square(matrix.shape)
    stored_zeros = options.stored_zeros
    if matrix.format in ("csr", "csc") and (stored_zeros or matrix.data.all()):
        graph = Graph.from_csr(matrix.indptr, matrix.indices[: matrix.nnz])
        loops = np.count_nonzero(matrix.diagonal())
        repeats = matrix.nnz - loops - graph.num_edges
        graph._reading = Reading(format="", loops=int(loops), repeats=int(repeats))
        return graph._read_as("sparse matrix", is_mirrored=True)
    stored = matrix.tocoo()
    ends = np.column_stack([stored.row, stored.col])
    is_zero = stored.data == 0
    # The zeros in a block or a diagonal are padding that nobody put there.
    are_edges = stored_zeros is not False and matrix.format not in ("bsr", "dia")
    graph = Graph._from_positions(range(size), ends if are_edges else ends[~is_zero])
    if are_edges and stored_zeros is None and is_zero.any():
        decided = graph.num_edges - Graph._from_positions(range(size), ends[~is_zero]).num_edges
        if decided:
            OBJECT.warn(
                f"{decided} edges come from stored zeros; treedepth.Graph(matrix, "
                "stored_zeros=False) leaves them out, and stored_zeros=True keeps them"
            )
    return graph._read_as("sparse matrix", is_mirrored=True)


def _require_square(shape: tuple[int, ...]) -> int:
    if len(shape) != 2 or shape[0] != shape[1]:
        raise ValueError(
            f"an adjacency matrix is square, but this one has shape {shape}; "
            "for an m x 2 array of edges use treedepth.Graph.from_edges"
        )
    check_size(shape[0])
    return shape[0]
