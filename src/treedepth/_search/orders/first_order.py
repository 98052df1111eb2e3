"""The first good order of a graph. Without a limit, its work is fixed and its seed decides it."""

import math
from collections.abc import Callable

from treedepth._search.orders.dissection import FactorDissection, induced
from treedepth._search.orders.goal import GoodFactor
from treedepth._search.orders.minimum_fill import MinimumFill, polished_by_fill
from treedepth._search.orders.objective import Priced
from treedepth._search.upper.halving import halving_order
from treedepth._work.bugs import despite_bugs
from treedepth._work.worker import Worker


class FirstOrder:
    """`on_better` is given each tree that is better than all before, and what found it."""

    def __init__(
        self, goal: GoodFactor, worker: Worker, on_better: Callable[[Priced, str], None]
    ) -> None:
        self._objective = goal.objective
        self._top = goal.top
        self._worker = worker
        self._budget = worker.budget
        self._on_better = on_better
        self._cost = math.inf

    def offer(self, found: Priced, source: str) -> None:
        cost = self._objective.cost(found)
        if cost < self._cost:
            self._cost = cost
            self._on_better(found, source)

    def find(self) -> None:
        """One dissection, with minimum fill wherever that is better. Leaner ways may stand in."""
        has_end = self._budget.has_end
        # A dissection that is cut off is worth nothing.
        if has_end:
            self._tried("minimum fill", self._fill)
        if self._tried("dissection", self._dissect):
            return
        self._tried("halving", self._halve)
        if not has_end:
            self._tried("minimum fill", self._fill)

    def _tried(self, name: str, work: Callable[[], None]) -> bool:
        """Return whether it came to its end."""
        try:
            return despite_bugs(name, self._budget, work)
        except MemoryError:
            self._budget.is_cramped = True
            return False

    def _fill(self) -> None:
        top = self._top
        unordered = top.above(top.free)
        if self._budget.has_end and self._cost == math.inf:
            self.offer(unordered, "the given order")
        fill = MinimumFill.current()
        found = fill.mixed_in(unordered, math.inf, top.is_movable, self._objective, self._worker)
        self.offer(found, "minimum fill")

    def _dissect(self) -> None:
        top = self._top
        free = top.free
        graph = induced(top.graph, free, self._worker) if len(top.vertices) else top.graph
        order = FactorDissection.current().order(graph, self._objective, self._worker)
        del graph
        self.offer(self._polished(top.above(free[order])), "dissection")

    def _halve(self) -> None:
        top = self._top
        order = halving_order(top.graph, self._worker)
        self.offer(self._polished(top.above(order[top.is_free[order]])), "halving")

    def _polished(self, tree: Priced) -> Priced:
        return polished_by_fill(tree, math.inf, self._top.is_movable, self._objective, self._worker)
