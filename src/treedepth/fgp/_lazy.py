"""Equation (2) on demand: which questions "is td*(S) at most k?" to ask, and in what order."""

import math
from collections.abc import Callable

from treedepth._native import Csr, Meter, kernels
from treedepth._work.budget import Budget, OutOfTime
from treedepth.fgp._sets import VertexSet, mask_of
from treedepth.fgp._states import Sizes


class LazyTables:
    """td and td* of a connected graph's sets, each worked out when it is first asked for."""

    def __init__(self, graph: Csr, sizes: Sizes, budget: Budget) -> None:
        self._table = kernels.LazyTable(graph, sizes.small, budget.limits)
        self._sizes = sizes
        self._budget = budget

    @property
    def states(self) -> int:
        return self._table.states

    def settle(
        self,
        state: VertexSet,
        work: float = math.inf,
        on_floor: Callable[[int], None] = lambda floor: None,
    ) -> bool:
        """Find td* of a state, unless that takes more than `work`. `on_floor` gets bounds on td."""
        with self._budget.charging(work) as meter:
            return self._settle(state, meter, on_floor)

    def _settle(self, state: VertexSet, meter: Meter, on_floor: Callable[[int], None]) -> bool:
        table = self._table
        mask = mask_of(state)
        while (lower := table.lower(mask)) <= (highest := min(len(state), table.upper(mask) - 1)):
            # Up to about t, each no costs several times the last, so we climb. Above t a no hardly
            # depends on k and a yes comes quickly, so we descend.
            k = lower if lower <= self._sizes.small + 1 else highest
            if table.at_most(mask, k, meter) is None:
                self._budget.check()
                return False
            on_floor(table.floor(mask))
        return True

    def pruned_depth(self, state: VertexSet) -> float:
        self.settle(state)
        value = self._table.upper(mask_of(state))
        return math.inf if value == kernels.INFINITE_DEPTH else value

    def order(self, state: VertexSet) -> list[int]:
        return [int(vertex) for vertex in self._table.order(mask_of(state))]

    def depth(self, part: VertexSet) -> float:
        with self._budget.charging() as meter:
            depth = self._table.depth(mask_of(part), len(part), meter)
        if depth is None:
            raise OutOfTime
        return depth

    def branch(
        self, sizes: kernels.BranchSizes, first: int, bound: int
    ) -> kernels.BranchingOutcome:
        with self._budget.charging() as meter:
            return self._table.branch(sizes, first, bound, meter)
