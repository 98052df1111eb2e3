"""Apply the rules that depend on k until none does, and remember the way back."""

import numpy as np

from treedepth._model.arrays import stable_order
from treedepth._native import Csr, Ints, kernels
from treedepth._search.reductions.disjoint_paths import add_forced_edges
from treedepth._search.reductions.simplicial import removable_simplicial
from treedepth._search.reductions.twins import surplus_twins
from treedepth._work.interval import Tree
from treedepth._work.ticks import MOMENT, sweep_work
from treedepth._work.worker import Worker

# The rules are Python loops, and never bring more edges down to what a search holds.
_MOST_EDGES = 100_000


class Reduced:
    """A connected `graph` whose tree-depth is at most k >= 1 exactly if the original's is.

    Its vertices are numbered by falling degree, as the searches like them.
    """

    def __init__(self, original: Csr, k: int, worker: Worker) -> None:
        self._original = original
        self.graph = original
        self._names = np.arange(original.size, dtype=np.int32)
        self._removed: list[Ints] = []
        if original.size > kernels.MAX_SEARCH_VERTICES and original.edge_count > _MOST_EDGES:
            return
        # They run before every question, so they must stay cheap beside an easy one.
        with worker.meter(original, 2 * MOMENT) as meter:
            self._remove(surplus_twins(self.graph, k))
            while True:
                self.graph = add_forced_edges(self.graph, k, meter)
                removable = removable_simplicial(self.graph, k)
                self._remove(removable)
                meter.spend(sweep_work(self.graph))
                if not removable or meter.exhausted:
                    break
        self._keep(stable_order(-np.diff(self.graph.offsets)))

    def lift(self, order: Ints) -> Tree:
        """Return a tree of depth at most k for the original, given the order of one for `graph`."""
        return Tree.from_order(self._original, np.concatenate([*self._removed, self._names[order]]))

    def _remove(self, vertices: list[int]) -> None:
        if vertices:
            self._removed.append(self._names[vertices])
            self._keep(np.delete(np.arange(self.graph.size, dtype=np.int32), vertices))

    def _keep(self, vertices: Ints) -> None:
        self.graph = self.graph.induced(vertices)
        self._names = self._names[vertices]
