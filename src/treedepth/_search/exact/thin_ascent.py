"""The top-down search that learns obstacles, on the whole graph, depth after depth from below.

On a long graph, a depth multiplies its work by far less than the four of bottom-up.
"""

import math
from dataclasses import dataclass

import numpy as np

from treedepth._model.arrays import spread
from treedepth._native import Csr, Ints
from treedepth._search.exact.decision import TOP_DOWN, WITH_OBSTACLES
from treedepth._search.exact.obstacles import ObstacleSearch
from treedepth._work.interval import Tree
from treedepth._work.parameters import Parameters
from treedepth._work.technique import Context, Steps, Technique
from treedepth._work.ticks import MOMENT, pass_work, sweep_work
from treedepth._work.worker import Worker

# No run lasts for e to this power of ticks, and a much larger one would overflow.
_MOST_COST = 100


@dataclass(frozen=True)
class ThinParameters(Parameters):
    #: The growth of the work is measured over so many depths, since single ones vary widely.
    window: int = 4
    #: A depth is taken to multiply the work so far by at least this factor.
    least_growth: float = 1.1
    #: It stays out of a graph with more vertices, in which it could not finish.
    most_vertices: int = 20_000


def refutes(search: ObstacleSearch, graph: Csr, worker: Worker) -> bool | None:
    """Work on its question for a moment, or until the worker is to pause."""
    with worker.meter(graph, min(worker.left, MOMENT), scatter=0, passes=0) as meter:
        answer = search.advance(meter)
    return None if answer is None else not answer


class ThinAscent(Technique):
    name = WITH_OBSTACLES
    is_serial = True

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._tuned = ThinParameters.current()
        #: All the work up to each refutation, from the first.
        self._totals: list[float] = []

    def steps(self) -> Steps:
        interval = self._interval
        if interval.graph.size > self._tuned.most_vertices:
            return
        yield from self._wait_for(8 * pass_work(interval.graph))
        self.worker.charge(interval.graph, 8)
        k = 1
        search = ObstacleSearch(interval.graph, k, self._budget)
        while True:
            is_refuted = refutes(search, interval.graph, self.worker)
            if is_refuted is False:
                interval.offer(Tree.from_order(interval.graph, search.order()), TOP_DOWN)
                return
            if is_refuted:
                self._note_refutation(k, search.obstacle())
                k += 1
                search.ask(k)
            self.to_finish = self._estimate(k)
            yield

    def _note_refutation(self, k: int, obstacle: Ints) -> None:
        interval = self._interval
        self.worker.charge(interval.graph)
        self._totals.append(self.worker.work)
        self.answers += 1
        sets = None
        if len(obstacle) < interval.graph.size:
            sets = spread(np.arange(len(obstacle), dtype=np.int32), obstacle, interval.graph.size)
        interval.prove(k + 1, TOP_DOWN, sets)

    def _estimate(self, k: int) -> float:
        """Return the further work until the target is refuted, with the depth k still open."""
        tuned = self._tuned
        work = self.worker.work + sweep_work(self._interval.graph)
        earlier = self._totals[-tuned.window :]
        if not earlier:
            return math.inf
        slope = max(math.log(work / earlier[0]) / len(earlier), math.log(tuned.least_growth))
        depths = max(1, self._interval.target + 1 - k)
        return work * math.expm1(min(slope * depths, _MOST_COST))
