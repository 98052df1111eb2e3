"""METIS, AMD and CHOLMOD in this process, from their shared libraries. Matrices are SciPy's CSR.

On Debian they are in libmetis-dev and libsuitesparse-dev.
"""

import ctypes
from ctypes import byref, c_int, c_size_t, c_void_p
from ctypes.util import find_library
from functools import cache
from typing import Any, NamedTuple

import numpy as np


class Factor(NamedTuple):
    height: int
    mean_depth: float
    entries: int
    flops: float


class _Pattern(ctypes.Structure):
    """A `cholmod_sparse` with 32-bit indices and no values."""

    _fields_ = [
        *((name, c_size_t) for name in ("rows", "columns", "entries")),
        *((name, c_void_p) for name in ("offsets", "indices", "counts", "x", "z")),
        *((name, c_int) for name in ("stype", "itype", "xtype", "dtype", "sorted", "packed")),
    ]

    @classmethod
    def of(cls, matrix: Any, triangle: int) -> "_Pattern":
        arrays = matrix.indptr.ctypes.data, matrix.indices.ctypes.data
        return cls(*matrix.shape, matrix.nnz, *arrays, stype=triangle, packed=1)


def metis(matrix: Any) -> np.ndarray:
    size = matrix.shape[0]
    (order, places) = np.empty((2, matrix.shape[0]), np.int32)
    arrays = _pointers(matrix.indptr, matrix.indices)
    _library("metis").METIS_NodeND(
        byref(c_int(size)), *arrays, None, None, *_pointers(order, places)
    )
    return order


def amd(matrix: Any) -> np.ndarray:
    order = np.empty(matrix.shape[0], np.int32)
    _library("amd").amd_order(
        len(order), *_pointers(matrix.indptr, matrix.indices, order), None, None
    )
    return order


def nesdis(matrix: Any) -> np.ndarray:
    arrays = np.empty((3, matrix.shape[0]), np.int32)
    _cholmod(
        "nested_dissection", byref(_Pattern.of(matrix, 1)), None, c_size_t(0), *_pointers(*arrays)
    )
    return arrays[0]


def analysed(matrix: Any, order: np.ndarray) -> Factor:
    """Return what CHOLMOD's symbolic analysis says of the factor."""
    if not np.array_equal(np.sort(order), np.arange(size := matrix.shape[0])):
        raise ValueError("the order is no permutation")
    matrix = matrix[order][:, order]
    matrix.indptr = matrix.indptr.astype(np.int32)
    matrix.indices = matrix.indices.astype(np.int32)
    parents, post, counts, first, levels = np.empty((5, size), np.int32)
    upper = byref(_Pattern.of(matrix, 1))
    lower = byref(_Pattern.of(matrix, -1))
    _cholmod("etree", upper, *_pointers(parents))
    _cholmod("postorder", *_pointers(parents), c_size_t(size), None, *_pointers(post))
    results = None, *_pointers(counts, first, levels)
    _cholmod("rowcolcounts", lower, None, c_size_t(0), *_pointers(parents, post), *results)
    counts = counts.astype(np.int64)
    return Factor(levels.max() + 1, levels.mean() + 1, counts.sum(), np.sum(counts**2.0))


def _cholmod(name: str, *arguments: object) -> None:
    # The layout of `cholmod_common` changes between releases, and it is far smaller than this.
    library = _library("cholmod")
    common = ctypes.create_string_buffer(1 << 16)
    library.cholmod_start(common)
    status = getattr(library, f"cholmod_{name}")(*arguments, common)
    library.cholmod_finish(common)
    if status <= 0:
        raise RuntimeError(f"cholmod_{name} has failed")


def _pointers(*arrays: np.ndarray) -> list[c_void_p]:
    assert all(array.dtype == np.int32 for array in arrays)
    return [c_void_p(array.ctypes.data) for array in arrays]


@cache
def _library(name: str) -> ctypes.CDLL:
    if not (path := find_library(name)):
        raise OSError(f"the library {name} is not installed")
    return ctypes.CDLL(path)
