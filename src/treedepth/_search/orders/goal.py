"""The goal of a good factor, and the ways to improve one."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Protocol

from treedepth._search.orders.dissection import FactorDissection
from treedepth._search.orders.minimum_fill import FillWithinSeparators, MinimumFill
from treedepth._search.orders.objective import Objective, Priced
from treedepth._search.orders.top import Top
from treedepth._search.upper.candidate import Candidate
from treedepth._search.upper.goal import Goal
from treedepth._search.upper.improver import Improver, Stage
from treedepth._work.ticks import sweep_work
from treedepth._work.worker import Worker

#: Each works on all the subtrees of a scale at once, since every one of them adds to the flops.
#: The first, on the whole graph, is the one that a head start goes to.
IMPROVERS: list[type[FactorDissection | MinimumFill]] = [FactorDissection, MinimumFill]
#: The arrays that come and go with each step.
_STEP_BYTES_PER_VERTEX = 110
#: A level that is gained by luck says nothing about the next step, so a gain counts up to this.
_MOST_GAIN = 0.1


class Reordering(Protocol):
    """A way to give all the subtrees up to some size a new order."""

    @property
    def name(self) -> str: ...

    def weight_at(self, size: float, is_whole: bool) -> float:
        """Return its share of the work on this scale, or 0 if it has nothing to gain there."""

    def sweeps_at(self, size: float, spare_sweeps: float = 0) -> float:
        """Return about the work of one step, which may use some that is spare."""

    def improved(
        self, tree: Priced, size: float, top: Top, objective: Objective, worker: Worker, work: float
    ) -> Priced:
        """Return the best mix of the old orders and the new."""


@dataclass(frozen=True)
class GoodFactor(Goal):
    objective: Objective
    top: Top
    #: Subtrees with more than this share of the vertices keep their cuts.
    largest_share: float = 1

    gains_steadily = True

    def key(self, tree: Candidate) -> tuple[float, ...]:
        return (self.objective.cost(Priced.of(tree)),)

    def gain(self, before: Candidate, after: Candidate) -> float:
        return min(self.key(before)[0] - self.key(after)[0], _MOST_GAIN)

    def improvers(
        self, tree: Candidate, shares: Sequence[float]
    ) -> Iterator[tuple[Improver, float]]:
        for share in shares:
            size = share * self.largest_share * tree.graph.size
            ways: list[Reordering] = [kind.current() for kind in IMPROVERS]
            if share == 1:
                ways.append(FillWithinSeparators.current())
            for way in ways:
                if weight := way.weight_at(size, is_whole=size == tree.graph.size):
                    yield _OnAllSubtrees(way, size, self), weight


@dataclass(frozen=True)
class _OnAllSubtrees:
    way: Reordering
    #: About the vertices in one subtree.
    size: float
    goal: GoodFactor

    @property
    def name(self) -> str:
        return self.way.name

    @property
    def least_sweeps(self) -> float:
        return self.way.sweeps_at(self.size)

    def __call__(
        self, start: Candidate, worker: Worker, work: float, target: int
    ) -> Iterator[Stage]:
        graph = start.graph
        goal = self.goal
        sweep = sweep_work(graph)
        size = worker.about(self.size) if self.size < graph.size else math.inf
        size = min(size, goal.largest_share * graph.size)
        yield Stage(start, self.way.sweeps_at(size, work / sweep) * sweep)
        worker.budget.require_room(_STEP_BYTES_PER_VERTEX * graph.size)
        worker.budget.check()
        tree = Priced.of(start)
        found = self.way.improved(tree, size, goal.top, goal.objective, worker, work)
        if found is tree:
            # No subtree could move, but looking for one has taken a pass over the graph.
            worker.charge(graph)
        yield Stage(found)
