"""The top-down search that learns obstacles, on the whole graph, depth after depth from below.

On a long graph, a depth multiplies its work by far less than the four of bottom-up.
"""

import math
from collections.abc import Generator
from dataclasses import dataclass

import numpy as np

from treedepth._model.arrays import spread
from treedepth._native import Csr, Ints, kernels
from treedepth._search.exact.decision import TOP_DOWN, WITH_OBSTACLES
from treedepth._search.exact.obstacles import ObstacleSearch
from treedepth._work.interval import Tree
from treedepth._work.parameters import Parameters
from treedepth._work.technique import Context, Steps, Technique
from treedepth._work.ticks import MOMENT, sweep_work
from treedepth._work.worker import Worker

# No run lasts for e to this power of ticks, and a much larger one would overflow.
_MOST_COST = 100


@dataclass(frozen=True)
class ThinParameters(Parameters):
    #: The growth of the work is measured over so many depths, since single ones vary widely.
    window: int = 4
    #: A depth is taken to multiply the work so far by at least this factor.
    least_growth: float = 1.1
    #: It leaves a deeper graph alone, since it would not finish there.
    most_depth: int = 100
    #: Its weight while others have proved more. Most graphs are not thin.
    weight_behind: float = 0.25
    #: It starts on a ball of so many vertices, in which a graph that is not thin will keep it.
    first_ball: int = 500
    #: A ball that has a tree gives way to one with this many times the vertices.
    ball_growth: int = 4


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
        self.weight = self._tuned.weight_behind
        #: The least depth that it has not refuted.
        self._k = 1
        #: All the work up to each refutation, from the first.
        self._totals: list[float] = []

    def steps(self) -> Steps:
        interval = self._interval
        is_too_deep = interval.target > self._tuned.most_depth
        if is_too_deep or interval.graph.size > kernels.MAX_THIN_VERTICES:
            return
        self.worker.charge(interval.graph)
        order = interval.graph.breadth_first_order()
        size = self._tuned.first_ball
        while size < len(order) / 2:
            yield from self._ascend(order[:size])
            size *= self._tuned.ball_growth
        tree_order = yield from self._ascend(order)
        interval.offer(Tree.from_order(interval.graph, tree_order), TOP_DOWN)

    def _ascend(self, ball: Ints) -> Generator[None, None, Ints]:
        """Go up to the depth of the ball, and return the order of such a tree."""
        graph = self._interval.graph.induced(ball)
        self.worker.charge(graph, 8)
        search = ObstacleSearch(graph, self._k, self._budget)
        while (is_refuted := refutes(search, graph, self.worker)) is not False:
            if is_refuted:
                self._note_refutation(ball[search.obstacle()])
                search.ask(self._k)
            self.to_finish = self._estimate()
            is_behind = self._k < self._interval.good_enough
            self.weight = self._tuned.weight_behind if is_behind else 1
            yield
        return ball[search.order()]

    def _note_refutation(self, obstacle: Ints) -> None:
        interval = self._interval
        self._k += 1
        self._totals.append(self.worker.work)
        self.answers += 1
        if self._k <= interval.good_enough:
            return
        self.worker.charge(interval.graph)
        sets = None
        if len(obstacle) < interval.graph.size:
            sets = spread(np.arange(len(obstacle), dtype=np.int32), obstacle, interval.graph.size)
        interval.prove(self._k, TOP_DOWN, sets)

    def _estimate(self) -> float:
        """Return the further work until the target is refuted."""
        tuned = self._tuned
        work = self.worker.work + sweep_work(self._interval.graph)
        earlier = self._totals[-tuned.window :]
        if not earlier:
            return math.inf
        slope = max(math.log(work / earlier[0]) / len(earlier), math.log(tuned.least_growth))
        depths = max(1, self._interval.target + 1 - self._k)
        return work * math.expm1(min(slope * depths, _MOST_COST))
