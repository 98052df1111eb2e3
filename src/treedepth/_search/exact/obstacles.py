"""The top-down search that learns obstacles. `native/thin/thin_search.hpp` explains it."""

import numpy as np

from treedepth._native import Csr, Ints, Meter, kernels
from treedepth._work.budget import Budget


class ObstacleSearch:
    """It works on a connected graph, with one thread. What it learns serves every later depth."""

    #: It builds no blocks.
    heaviest = 0

    def __init__(self, graph: Csr, k: int, budget: Budget) -> None:
        self._names = _along_its_length(graph)
        self._search = kernels.ThinSearch(graph.induced(self._names), budget.limits)
        self.ask(k)

    def ask(self, k: int) -> None:
        self._search.ask(np.arange(len(self._names), dtype=np.int32), k)

    def advance(self, meter: Meter, threads: int = 1, /) -> bool | None:
        return self._search.advance(meter)

    def order(self) -> Ints:
        return self._names[self._search.order()]

    def obstacle(self) -> Ints:
        """After the answer no, return a connected set that has no such tree by itself."""
        return self._names[self._search.obstacle()]


def _along_its_length(graph: Csr) -> Ints:
    """Return the vertices breadth first from a far one. Like pieces of a strip then look alike."""
    order = np.arange(graph.size, dtype=np.int32)
    for _ in range(2):
        order = order[graph.induced(order).breadth_first_order()][::-1].copy()
    return order[graph.induced(order).breadth_first_order()]
