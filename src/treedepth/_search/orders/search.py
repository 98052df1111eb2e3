"""The local search towards a good factor, as a technique: by itself, or in the slack of a tree."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from treedepth._search.orders.goal import GoodFactor
from treedepth._search.orders.objective import OBJECTIVES, Priced
from treedepth._search.orders.pattern import Pattern
from treedepth._search.orders.top import Top
from treedepth._search.upper.candidate import Candidate
from treedepth._search.upper.local_search import LocalSearch
from treedepth._search.upper.tree_search import TreeSearch
from treedepth._work.parameters import Parameters
from treedepth._work.technique import Context, Steps
from treedepth._work.ticks import SECOND, sweep_work


class _FactorSearch(TreeSearch):
    def _use_slice(self, search: LocalSearch) -> None:
        try:
            super()._use_slice(search)
        except MemoryError:
            if not search.can_go_on:
                raise

    def _target(self) -> int:
        """No depth is good enough, since the flops count too."""
        return 0


@dataclass(frozen=True)
class OrderParameters(Parameters):
    #: Dissections of the whole graph go first, for so many sweeps but at most this share of the
    #: work. Later, even a better top cut mostly loses to a tree with improved subtrees.
    head_start_sweeps: float = 70
    head_start_share: float = 0.2


class OrderSearch(_FactorSearch):
    """Its interval is on the graph of a `Pattern`, and takes any tree that the goal prefers."""

    name = "orders"

    def __init__(self, context: Context, goal: GoodFactor, lanes: int) -> None:
        super().__init__(context)
        self._goal = goal
        self.worker.fixed_lanes = lanes

    def steps(self) -> Steps:
        search = LocalSearch(self._best_of_interval(), self._offer, self._goal)
        search.give_head_start(self._head_start())
        while True:
            self._use_slice(search)
            yield

    def _head_start(self) -> float:
        tuned = OrderParameters.current()
        wanted = tuned.head_start_sweeps * sweep_work(self._interval.graph)
        return min(wanted, tuned.head_start_share * self.worker.prospect)

    def _best_of_interval(self) -> Candidate:
        self.worker.charge(self._interval.graph)
        return Priced.of(Candidate(self._interval.graph, self._interval.tree))

    def _offer(self, found: Candidate, source: str) -> None:
        self._interval.replace(found.tree, source)


@dataclass(frozen=True)
class SlackParameters(Parameters):
    #: More work than this gains little.
    sweeps: float = 60
    #: It gets at most this share of a run with a limit, or of the work that a proof took.
    most_share: float = 0.12
    #: Without a limit, the caller waits for it. It then goes through the scales about once, which
    #: takes so many sweeps for each doubling of the vertices, but it gets at most this much work.
    sweeps_per_doubling: float = 2
    most_without_limit: float = 4 * SECOND
    #: With less work than this it could not finish a step, and takes none.
    least_sweeps: float = 2
    #: A smaller graph is mostly solved in a moment, and its factor is small anyway.
    least_size: int = 400
    #: A fresh order of a subtree with a greater share of the vertices is nearly always too deep.
    largest_share: float = 1 / 2


class _Shared(NamedTuple):
    pattern: Pattern
    search: LocalSearch


class SlackSearch(_FactorSearch):
    """Only the deepest paths decide the depth. All other subtrees can be ordered for the flops.

    The reductions keep only the depth, so its context is that of the whole graph, even in the
    portfolio of a part. Every shallower tree undoes its work, so it waits for the end of the run.
    """

    name = "orders of subtrees"

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._tuned = SlackParameters.current()
        graph = self._interval.graph
        self._sweep = sweep_work(graph)
        self._work_to_proof = self._budget.allowance.spent if self._interval.settled else None
        is_affordable = self._wanted_work() > self._tuned.least_sweeps * self._sweep
        is_question = self._interval.at_most is not None
        self._is_wanted = is_affordable and not is_question and graph.size > self._tuned.least_size

    @property
    def closing_work(self) -> float:
        return self._wanted_work() if self._is_wanted else 0

    def steps(self) -> Steps:
        if not self._is_wanted:
            return
        pattern, search = self._shared()
        self.worker.fixed_lanes = pattern.lanes()
        while search.can_go_on and not self._has_had_enough(search):
            self._use_slice(search)
            yield

    def run_alone(self) -> None:
        """After a proof no portfolio is left to give it turns."""
        self.worker.threads = self._budget.threads_for_trees(self._interval.graph)
        self.worker.pause_at = self.closing_work
        for _ in self.steps():
            self._budget.check()
            self.worker.pause_at = max(self.closing_work, self.worker.work + self._sweep)

    def _wanted_work(self) -> float:
        """Under a time limit it follows the pace, or a slow machine would give it more."""
        tuned = self._tuned
        if self._work_to_proof is not None:
            return min(tuned.sweeps * self._sweep, tuned.most_share * self._work_to_proof)
        if self._budget.has_end:
            return min(tuned.sweeps * self._sweep, tuned.most_share * self._budget.allowance.end)
        sweeps = tuned.sweeps_per_doubling * math.log2(1 + self._interval.graph.size)
        return min(sweeps * self._sweep, tuned.most_without_limit)

    def _has_had_enough(self, search: LocalSearch) -> bool:
        """It starts early if the others end by themselves, and then does not wait for the limit."""
        work = self.closing_work
        return search.work >= work and self.worker.affordable > work

    def _shared(self) -> _Shared:
        """The portfolios of all parts go on with the same search."""
        return self._context.fact("slack", self._set_up)

    def _set_up(self) -> _Shared:
        pattern = Pattern.of(self._interval.graph, self.worker)
        top = Top.of(pattern.graph, last=np.empty(0, dtype=np.int32))
        goal = GoodFactor(OBJECTIVES["depth"], top, self._tuned.largest_share)
        start = pattern.project(self._interval.tree, self.worker)
        return _Shared(pattern, LocalSearch(start, self._offer, goal))

    def _best_of_interval(self) -> Candidate:
        return self._shared().pattern.project(self._interval.tree, self.worker)

    def _offer(self, found: Candidate, source: str) -> None:
        tree = self._shared().pattern.lift(found, self.worker)
        self._interval.offer(tree, source, may_tie=True)
