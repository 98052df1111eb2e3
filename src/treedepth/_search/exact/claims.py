"""What goes with a claim to the independent checker: its symmetries, and the search to use.

Neither needs trust. The checker checks the first, and both its searches are proofs.
"""

from contextlib import suppress
from random import Random

import numpy as np

from treedepth._native import Csr, Ints, kernels
from treedepth._search.exact.decision import WITH_OBSTACLES, Decision
from treedepth._search.exact.group import Symmetries
from treedepth._search.exact.symmetry import generators
from treedepth._work.budget import Budget, OutOfTime
from treedepth._work.ticks import MOMENT
from treedepth._work.worker import Worker

# Where bottom-up needs less work than this, the checker's is quick too.
_EASY = 10 * MOMENT


def symmetries_of(graph: Csr, budget: Budget) -> Ints | None:
    """Return generators as rows, or None if a graph that the checker takes shows none in time."""
    if not 1 < graph.size <= kernels.MAX_REFUTER_VERTICES or graph.component_numbers().any():
        return None
    with suppress(OutOfTime):
        if rows := generators(graph, np.zeros(graph.size, np.int32), Worker(budget, Random(0))):
            return np.array(rows, dtype=np.int32)
    return None


def is_quicker_from_top(graph: Csr, k: int, budget: Budget) -> bool:
    """Let our own two searches race on a connected graph. If neither ends in time, say no."""
    worker = Worker(budget, Random(0))
    with suppress(OutOfTime, MemoryError):
        bottom_up = Decision(graph, k, worker)
        if bottom_up.is_open and not graph.has_floors:
            bottom_up.use_group(Symmetries(worker).of(bottom_up.graph))
        if bottom_up.advance(_EASY) is not None:
            return False
        top_down = Decision(graph, k, worker, WITH_OBSTACLES)
        while bottom_up.is_open and top_down.is_open:
            min(bottom_up, top_down, key=lambda search: search.work).advance(MOMENT)
        return top_down.answer is not None
    return False
