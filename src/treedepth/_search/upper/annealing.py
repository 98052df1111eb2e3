"""Simulated annealing on the tree. It shifts all separators together, and polishes fresh trees."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import ClassVar

from treedepth._native import Csr, kernels
from treedepth._search.upper.candidate import Candidate
from treedepth._search.upper.improver import Stage
from treedepth._search.upper.top_path import reorder_top_path
from treedepth._work.parameters import Parameters
from treedepth._work.ticks import MOMENT, sweep_work
from treedepth._work.worker import Worker


@dataclass(frozen=True)
class Annealing(Parameters):
    """Heat and softness are in levels, for vertices of the mean weight."""

    name: ClassVar[str] = "annealing"
    #: It pays on a tree of any depth.
    least_depth: int = 0
    #: A shorter run on the best tree would only undo its own heat.
    least_sweeps: float = 3
    #: The first temperature after which one sweep for each edge of a vertex can cool.
    #: It grows with the root of the sweeps, up to `hottest`. Every run cools to 0, since any heat
    #: that is left keeps the tree deeper.
    heat: float = 0.022
    #: For a `barrier_height` of 1. It grows with the square of that, and so with the degree.
    hottest: float = 0.28
    #: The softness is drawn between one level and this share of the depth, or that many levels.
    #: With too little, only the deepest paths count, and a fresh tree is hardly improved.
    softest_share: float = 0.02
    softest_levels: float = 8
    #: In a tree of up to so many levels, each has about twice the vertices of the one above, and a
    #: soft maximum hardly sees the deepest. So this share of the runs has only that much softness.
    shallow_levels: int = 40
    sharp_share: float = 0.75
    sharp_softness: float = 0.4
    #: The first run on a fresh tree is short, since most fresh trees are given up.
    first_polish_sweeps: float = 3
    #: Each further run is this many times as long, so that the earlier ones waste little.
    polish_growth: float = 3
    #: A difference of this share of the depth is one that a good run may still make up.
    luck: float = 0.005

    def __call__(
        self, start: Candidate, worker: Worker, work: float, target: int
    ) -> Iterator[Stage]:
        run = self.least_sweeps * sweep_work(start.graph) + worker.about(work)
        yield Stage(start, run)
        yield Stage(self.run(start, worker, run, target))

    def run(self, start: Candidate, worker: Worker, work: float, target: int) -> Candidate:
        graph = start.graph
        work = min(work, max(worker.affordable, MOMENT))
        heat = self._drawn_heat(graph, work, worker)
        softness = self._drawn_softness(start, worker)
        with worker.meter(graph, work, scatter=2.1) as meter:
            order = kernels.annealed_order(
                graph,
                start.tree.parents,
                meter,
                worker.seed(),
                softness=softness,
                heat=heat,
                focus=worker.random.triangular(),
                target=target,
            )
        return Candidate.from_order(graph, order)

    def polish(
        self, fresh: Candidate, rival: Candidate, worker: Worker, work: float, target: int
    ) -> Iterator[Stage]:
        """Anneal a fresh tree in ever longer runs, while it may catch up with its rival.

        Together they stay within about `work`, since the next fresh tree may have a better top.
        Only a tree that is still behind, and gains fast, gets more.
        """
        run = self.first_polish_sweeps * sweep_work(fresh.graph)
        luck = self.luck * rival.depth
        while fresh.depth > target:
            yield Stage(fresh, run)
            before = fresh
            fresh = reorder_top_path(fresh, worker)
            fresh = self.run(fresh, worker, run, target)
            gap = fresh.score - rival.score
            gain = before.score - fresh.score
            run *= self.polish_growth
            is_hopeless = gap > 2 * gain + luck + 1 / 2
            is_racing = gap > 0 and gain > 2 * (luck + 1)
            is_too_long = run > (work + MOMENT) / 2
            if is_hopeless or (is_too_long and not is_racing):
                break
        yield Stage(fresh)

    def _drawn_heat(self, graph: Csr, work: float, worker: Worker) -> float:
        """The square of the heat is drawn, since that goes with the length of the run."""
        edge_sweeps = work / sweep_work(graph) * 2 * graph.edge_count / graph.size
        hottest = self.hottest * barrier_height(graph) ** 2
        square = min(hottest**2, self.heat**2 * (edge_sweeps + 1))
        return _mean_weight(graph) * math.sqrt(worker.about(square))

    def _drawn_softness(self, start: Candidate, worker: Worker) -> float:
        unit = _mean_weight(start.graph)
        softest = min(max(1, self.softest_share * start.depth / unit), self.softest_levels)
        hardest = unit * math.sqrt(worker.about(1))
        if start.depth <= self.shallow_levels * unit and worker.random.random() < self.sharp_share:
            return self.sharp_softness * hardest
        return hardest * math.pow(softest, worker.random.triangular(0.2, 1))


def barrier_height(graph: Csr) -> float:
    """Return 1 up to four neighbours. With more, a separator needs more heat to move."""
    return math.sqrt(max(1, graph.edge_count / (2 * graph.size + 1)))


def _mean_weight(graph: Csr) -> float:
    return graph.total_weight / graph.size
