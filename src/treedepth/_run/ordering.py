"""Search for an order: for `order`, or for a solve whose objective is not the depth.

It goes the way of any solve: a first tree, and then a portfolio. Only the reductions are left out,
since they keep nothing but the depth.
"""

from contextlib import suppress
from functools import partial
from random import Random

import numpy as np

from treedepth._model.options import DEFAULT_EPSILON
from treedepth._native import Csr, Ints
from treedepth._run.job import Job
from treedepth._run.portfolio import portfolio_steps
from treedepth._search.lower.cheap import prove_cheap_bounds
from treedepth._search.orders.first_order import FirstOrder
from treedepth._search.orders.goal import GoodFactor
from treedepth._search.orders.objective import OBJECTIVES
from treedepth._search.orders.pattern import Pattern
from treedepth._search.orders.search import OrderSearch
from treedepth._search.orders.top import Top
from treedepth._search.upper.candidate import Candidate
from treedepth._work.budget import Budget, OutOfTime
from treedepth._work.bugs import heuristic, noting_bugs
from treedepth._work.interval import Interval, Tree
from treedepth._work.worker import Worker

_NOBODY = np.empty(0, dtype=np.int32)


def find_order(graph: Csr, objective: str, last: Ints, budget: Budget, seed: int) -> Ints:
    """Return the best order by the end of the fixed work, or of the budget."""
    ordering = None
    budget.replan()
    with suppress(OutOfTime), noting_bugs(budget):
        ordering = _Ordering(graph, objective, last, budget, seed)
        ordering.start()
        if budget.is_cramped and not ordering.best:
            raise MemoryError
        if budget.has_end:
            with suppress(MemoryError):  # the order so far is the answer
                ordering.improve()
    if ordering and ordering.best:
        order = ordering.pattern.order(ordering.best)
    else:
        order = Tree.by_degree(graph).order()
    if not len(last):
        return order
    return np.concatenate([order[~np.isin(order, last, kind="table")], last])


def run_objective(job: Job) -> None:
    whole = job.interval
    if not whole.graph.edge_count:
        return
    ordering = _Ordering(whole.graph, job.objective, _NOBODY, job.budget, job.seed)
    ordering.go_on_from(whole)
    ordering.start()
    prove_cheap_bounds(whole, job.budget)
    ordering.improve()


class _Ordering:
    """`best` is a tree of the pattern's graph."""

    @heuristic("orders")
    def __init__(self, graph: Csr, objective: str, last: Ints, budget: Budget, seed: int) -> None:
        self._worker = Worker(budget, Random(seed), threads=budget.threads_for_trees(graph))
        self.pattern = Pattern.of(graph, self._worker)
        self._worker.fixed_lanes = self.pattern.lanes()
        top = Top.of(self.pattern.graph, self.pattern.classes[last])
        self._goal = GoodFactor(OBJECTIVES[objective], top)
        self._first = FirstOrder(self._goal, self._worker, self._keep)
        self._whole: Interval | None = None
        self.best: Candidate | None = None

    @heuristic("orders")
    def go_on_from(self, whole: Interval) -> None:
        """Start with the tree of this interval, and hand it every better one."""
        self._first.offer(self.pattern.project(whole.tree, self._worker), "")
        self._whole = whole

    def start(self) -> None:
        self._worker.budget.replan()
        self._first.find()

    def improve(self) -> None:
        """Search until a limit, or for one pass."""
        graph = self.pattern.graph
        if not self.best or not graph.edge_count:
            return
        # It has no lower bound, so a tree of the least depth does not end the search.
        interval = Interval(graph, self.best.tree)
        interval.on_change = lambda source: self._keep(Candidate(graph, interval.tree), source)
        self.best = Candidate(graph, interval.tree)  # lets go of the arrays around the tree
        lineup = [partial(OrderSearch, goal=self._goal, lanes=self._worker.lanes)]
        job = Job("heuristic", interval, self._worker.budget, self._worker.seed(), DEFAULT_EPSILON)
        job.budget.replan()
        for _ in portfolio_steps(lineup, job, interval, work_before=self._worker.work):
            job.budget.replan()

    def _keep(self, found: Candidate, source: str) -> None:
        self.best = found
        if self._whole:
            self._whole.replace(self.pattern.lift(found, self._worker), source)
