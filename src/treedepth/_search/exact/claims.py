"""The symmetries that go with a claim to the independent checker, which checks them first."""

from contextlib import suppress
from random import Random

import numpy as np

from treedepth._native import Csr, Ints, kernels
from treedepth._search.exact.symmetry import generators
from treedepth._work.budget import Budget, OutOfTime
from treedepth._work.worker import Worker


def symmetries_of(graph: Csr, budget: Budget) -> Ints | None:
    """Return generators as rows, or None if a graph that the checker takes shows none in time."""
    if not 1 < graph.size <= kernels.MAX_REFUTER_VERTICES or graph.component_numbers().any():
        return None
    with suppress(OutOfTime):
        if rows := generators(graph, np.zeros(graph.size, np.int32), Worker(budget, Random(0))):
            return np.array(rows, dtype=np.int32)
    return None
