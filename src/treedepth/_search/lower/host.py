"""A graph of moderate size, whose minors remember a floor for each branch set.

`_model/floors.py` says why that proves a bound. A plain minor loses two levels when it contracts a
long path to a quarter of its length. One with floors loses none.
"""

from dataclasses import dataclass

import numpy as np

from treedepth._model.floors import Floors
from treedepth._native import Csr, Ints, kernels
from treedepth._search.lower.sequence import ContractionSequence, Minor
from treedepth._work.parameters import Parameters
from treedepth._work.ticks import MOMENT, sweep_work
from treedepth._work.worker import Worker


@dataclass(frozen=True)
class HostParameters(Parameters):
    #: After this much work on one branch set, its floor is what has been proved by then.
    floor_work: float = MOMENT / 5
    #: The work of one round of moving vertices between the sets.
    shifting_sweeps: float = 20
    #: The costs of a contraction, in neighbours. `native/lower/even_merges.hpp` explains them.
    doubling_cost: float = 0.3
    shared_cost: float = 1.5
    partner_cost: float = 0.3


class Host:
    """Without floors its minors are plain, and so may stand alone as witnesses."""

    def __init__(self, graph: Csr, worker: Worker, with_floors: bool = True) -> None:
        self.graph = graph
        self._worker = worker
        self._tuned = HostParameters.current()
        self._floors: kernels.FloorSearch | None = None
        if with_floors and graph.size <= kernels.MAX_THIN_VERTICES:
            worker.charge(graph, 2)
            work = int(self._tuned.floor_work)
            self._floors = kernels.FloorSearch(graph, work, worker.budget.limits)

    def minor(self, merges: Ints) -> Minor:
        return self._with_floors(ContractionSequence(self.graph, merges).minor(self._worker))

    def _with_floors(self, plain: Minor) -> Minor:
        if not self._floors:
            return plain
        with self._worker.meter(self.graph) as meter:
            heights = self._floors.of_sets(plain.sets, meter)
        return Minor(plain.sets, plain.graph.with_floors(heights))

    def merges(self, sets: Ints | None = None) -> Ints:
        """Return contractions that lead to these branch sets, or else to a single one."""
        tuned = self._tuned
        with self._worker.meter(self.graph) as meter:
            merges = kernels.even_merges(
                self.graph,
                np.zeros(self.graph.size, dtype=np.int32) if sets is None else sets,
                meter,
                self._worker.seed(),
                doubling=tuned.doubling_cost,
                shared=tuned.shared_cost,
                partner=tuned.partner_cost,
            )
        return merges.reshape(-1, 2)

    def deepened(self, minor: Minor, work: float) -> Minor:
        """Move vertices between its sets, which keep their numbers, edges and floors."""
        if not self._floors:
            return minor
        work = min(work, self._tuned.shifting_sweeps * sweep_work(self.graph))
        with self._worker.meter(self.graph, work) as meter:
            sets = self._floors.shifted(minor.sets, self._worker.seed(), meter)
        return self._with_floors(Minor.of(self.graph, sets))

    def witness(self, minor: Minor) -> tuple[Ints, Floors | None]:
        """Return the branch sets of a plain minor that is as deep, and the floors that show it."""
        if not (self._floors and minor.graph.has_floors):
            return minor.sets, None
        with self._worker.meter(self.graph) as meter:
            goes_to = self._floors.cores(minor.sets, meter)
        kept, sets = np.unique(goes_to, return_inverse=True)
        return sets.astype(np.int32), Floors(minor.sets[kept], minor.graph.floors())
