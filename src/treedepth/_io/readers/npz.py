"""A sparse matrix as `scipy.sparse.save_npz` writes it. No pickle is ever loaded."""

import io
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from treedepth._io.options import ReadOptions
from treedepth._io.readers import fields
from treedepth._io.readers.source import Source
from treedepth._model.graph import Graph, check_size

Array = NDArray[Any]


class _Entries(NamedTuple):
    size: int
    #: A row and a column for each.
    ends: Array
    is_zero: NDArray[np.bool_]


def read(source: Source, options: ReadOptions) -> Iterator[Graph]:
    """The graph is that of the same matrix in Matrix Market."""
    assert source.arrays is not None
    try:
        with np.load(io.BytesIO(source.arrays), allow_pickle=False) as arrays:
            entries = _entries(arrays, source.room)
    except MemoryError:
        raise
    except Exception as error:  # NumPy, zipfile and its codecs raise many kinds
        raise source.error(f"the sparse matrix cannot be read: {error}") from None
    source.arrays = None
    yield fields.with_stored_zeros(source, options, *entries)._read_as("mtx", is_mirrored=True)


def _entries(arrays: Mapping[str, Array], room: int | None) -> _Entries:
    layout = arrays["format"].astype(str).item()
    shape = _whole_numbers(arrays["shape"], "shape").tolist()
    if len(shape) != 2 or shape[0] != shape[1] or shape[0] < 0:
        raise ValueError(f"a matrix of shape {tuple(shape)} is not square, and so is no graph")
    size = shape[0]
    check_size(size, room=room)
    values = arrays["data"]
    if values.dtype.kind not in "biufc":
        raise ValueError("'data' holds no numbers")
    is_zero = values == 0
    del values
    if layout in ("csr", "csc", "bsr"):
        rows, columns = _compressed(arrays, len(is_zero))  # a transpose has the same graph
    elif layout == "coo":
        pair = arrays["coords"] if "coords" in arrays else (arrays["row"], arrays["col"])
        rows, columns = (_whole_numbers(each, "coords") for each in pair)
    elif layout == "dia":
        rows, columns = _of_diagonals(_whole_numbers(arrays["offsets"], "offsets"), is_zero, size)
    else:
        raise ValueError(f"the layout {fields.shown(layout)} is unknown")
    if layout == "bsr":
        rows, columns = _of_blocks(rows, columns, is_zero)
    if layout in ("bsr", "dia"):
        is_zero = np.zeros(len(rows), dtype=bool)  # their zeros are padding, and are left out
    if not rows.shape == columns.shape == is_zero.shape:
        raise ValueError("'data' does not fit the positions")
    ends = np.empty((len(rows), 2), dtype=np.int32)
    for side, positions in enumerate([rows, columns]):
        if len(positions) and not 0 <= positions.min() <= positions.max() < size:
            raise ValueError(f"an entry lies outside its {size} rows and columns")
        ends[:, side] = positions
    return _Entries(size, ends, is_zero)


def _whole_numbers(array: Array, name: str) -> Array:
    if array.ndim != 1 or array.dtype.kind not in "iu":
        raise ValueError(f"'{name}' is no list of whole numbers")
    return array


def _compressed(arrays: Mapping[str, Array], count: int) -> tuple[Array, Array]:
    starts = _whole_numbers(arrays["indptr"], "indptr").astype(np.int64)
    columns = _whole_numbers(arrays["indices"], "indices")
    lengths = np.diff(starts)
    if starts[0] or (lengths < 0).any() or not starts[-1] == len(columns) == count:
        raise ValueError("'indptr', 'indices' and 'data' do not fit each other")
    return np.repeat(np.arange(len(lengths), dtype=np.int32), lengths), columns


def _of_diagonals(offsets: Array, is_zero: Array, size: int) -> tuple[Array, Array]:
    if len(offsets) != len(is_zero):
        raise ValueError("'data' does not fit 'offsets'")
    rows, columns = [np.empty(0, np.int32)], [np.empty(0, np.int32)]
    for offset, zeros in zip(offsets.tolist(), is_zero, strict=True):
        if abs(offset) < size:
            first = max(0, offset)
            stored = np.flatnonzero(~zeros[first : min(size, size + offset)]).astype(np.int32)
            columns.append(stored + first)
            rows.append(stored + (first - offset))
    return np.concatenate(rows), np.concatenate(columns)


def _of_blocks(rows: Array, columns: Array, is_zero: Array) -> tuple[Array, Array]:
    _, height, width = is_zero.shape
    blocks, down, across = np.nonzero(~is_zero)
    down += rows[blocks].astype(np.int64) * height
    across += columns[blocks].astype(np.int64) * width
    return down, across
