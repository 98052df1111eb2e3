"""Run the search for an order: by itself, as a solve's objective, or in the slack of a tree."""

from contextlib import suppress
from functools import partial
from random import Random

import numpy as np

from treedepth._model.options import BALANCED, FILL, MEAN_DEPTH
from treedepth._native import Csr, Ints
from treedepth._run.job import Job
from treedepth._search.lower.cheap import prove_cheap_bounds
from treedepth._search.orders.dissection import Dissection
from treedepth._search.orders.goal import Goal
from treedepth._search.orders.search import BYTES_PER_VERTEX, OrderSearch
from treedepth._work.budget import Budget, OutOfTime
from treedepth._work.bugs import despite_bugs, heuristic, noting_bugs
from treedepth._work.interval import Tree
from treedepth._work.ticks import is_a_whole_pass, sweep_work
from treedepth._work.worker import Worker

#: The measures that are not asked for only break ties.
GOALS = {
    BALANCED: Goal(depth=2, flops=1, mean=0.2),
    "depth": Goal(depth=1e9, flops=1, mean=2),
    MEAN_DEPTH: Goal(depth=1e-3, flops=1e-3, mean=1),
    FILL: Goal(depth=1e-3, flops=1, mean=1e-3),
}
#: Slack gets this share of a solve's work, if that pays for so many sweeps, and up to so many.
_SLACK_SHARE = 0.12
_LEAST_SWEEPS = 2
_MOST_SWEEPS = 100
_NAME = "orders of subtrees"


def find_order(graph: Csr, objective: str, last: Ints, budget: Budget, seed: int) -> Ints:
    """Return the best order by the end of the fixed work, or of the budget."""
    search = None
    budget.replan()

    def improve(search: OrderSearch) -> None:
        while budget.has_end and graph.edge_count and search.has_tree:
            budget.replan()
            search.improve()

    with suppress(OutOfTime), noting_bugs(budget):
        with heuristic(_NAME):
            search = OrderSearch(graph, GOALS[objective], _worker(graph, budget, seed), last)
        budget.replan()
        search.start()
        if budget.is_cramped and not search.has_tree:
            raise MemoryError
        # At the memory limit, the order so far is the answer.
        with suppress(MemoryError):
            despite_bugs(_NAME, budget, partial(improve, search))
    order = search.order() if search and search.has_tree else Tree.by_degree(graph).order()
    return (
        np.concatenate([order[~np.isin(order, last, kind="table")], last]) if len(last) else order
    )


def run_objective(job: Job) -> None:
    """The reductions keep only the depth, so this works on the whole graph."""
    if not job.interval.graph.edge_count:
        return
    search = _search_from_tree(job)
    search.start()
    prove_cheap_bounds(job.interval, job.budget)

    def improve() -> None:
        while job.budget.has_end or not is_a_whole_pass(search.work, job.interval.graph):
            job.budget.replan()
            search.improve()

    despite_bugs(_NAME, job.budget, improve)


def may_use_slack(job: Job) -> bool:
    graph = job.interval.graph
    is_affordable = _SLACK_SHARE * job.budget.allowance.left > _LEAST_SWEEPS * sweep_work(graph)
    return is_affordable and job.interval.at_most is None and graph.size > 2 * Dissection.leaf_size


def slack_work(job: Job) -> float:
    """Return the work at the end of a solve that goes to `use_slack`.

    Under a time limit it follows the pace. Otherwise a slow machine would give it a larger share.
    """
    most = _MOST_SWEEPS * sweep_work(job.interval.graph)
    return min(_SLACK_SHARE * job.budget.allowance.end, most) if job.budget.has_end else 0


def use_slack(job: Job) -> None:
    """Only the deepest paths decide the depth. All other subtrees can be ordered for the rest."""
    search = _search_from_tree(job)

    def improve() -> None:
        search.improve(job.interval.graph.size / 2)
        while job.budget.has_end:
            job.budget.replan()
            search.improve(job.interval.graph.size / 2)

    despite_bugs(_NAME, job.budget, improve)


@heuristic(_NAME)
def _search_from_tree(job: Job) -> OrderSearch:
    interval = job.interval
    graph = job.interval.graph
    search = OrderSearch(graph, GOALS[job.objective], _worker(graph, job.budget, job.seed))
    search.adopt(interval.tree)
    search.on_better = lambda source: interval.replace(search.tree(), source)
    return search


def _worker(graph: Csr, budget: Budget, seed: int) -> Worker:
    budget.require_room(BYTES_PER_VERTEX * graph.size)
    return Worker(budget, Random(seed), threads=budget.threads_for_trees(graph))
