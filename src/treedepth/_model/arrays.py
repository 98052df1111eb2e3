"""Operations on arrays of positions that every layer needs."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from treedepth._native import Csr, Ints


def stable_order(keys: NDArray[Any]) -> Ints:
    """Return the positions that sort integer keys."""
    if keys.min(initial=0) >= -(2**15) and keys.max(initial=0) < 2**15:
        keys = keys.astype(np.int16)  # NumPy sorts these by radix, in linear time
    return np.argsort(keys, kind="stable").astype(np.int32)


def renumbered(parents: Ints, new_number: Ints) -> Ints:
    """Return the same forest with vertex v called ``new_number[v]``."""
    result = np.empty_like(parents)
    result[new_number] = np.where(parents < 0, -1, new_number[parents])
    return result


def spread(sets: Ints, vertices: Ints, size: int) -> Ints:
    """Return the branch sets of an induced subgraph as those of its graph, which has this size."""
    result = np.full(size, -1, dtype=np.int32)
    result[vertices] = sets
    return result


def neighbours_of(graph: Csr, vertices: Ints) -> Ints:
    """Return the rows of `vertices`, one after another."""
    starts = graph.offsets[vertices]
    lengths = graph.offsets[vertices + 1] - starts
    shifts = np.repeat(starts + lengths - np.cumsum(lengths, dtype=np.int64), lengths)
    rows: Ints = graph.targets[np.arange(len(shifts), dtype=np.int64) + shifts]
    return rows
