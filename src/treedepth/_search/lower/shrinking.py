"""Contract a graph that has no tree of depth k to a small minor that has none either."""

import math
from collections.abc import Iterator
from random import Random

import numpy as np

from treedepth._model.arrays import spread
from treedepth._model.log import logger
from treedepth._native import Csr, Ints, kernels
from treedepth._search.exact.decision import Decision
from treedepth._search.lower.critical_minor import FIRST_MARGIN, MOST_EFFORT, CriticalMinor
from treedepth._search.lower.lifting import Lifting
from treedepth._search.lower.sequence import SMALL_MINOR, ContractionSequence, Minor
from treedepth._search.upper.candidate import Candidate
from treedepth._search.upper.greedy import greedy_tree
from treedepth._work.budget import Budget
from treedepth._work.interval import Bound, Interval
from treedepth._work.technique import Setting
from treedepth._work.worker import Worker


def smaller_minors(graph: Csr, k: int, budget: Budget) -> Iterator[Ints]:
    """Yield the branch sets of ever smaller minors, each refuted by an exact search."""
    worker = Worker(budget, Random(0), threads=budget.threads)
    components = graph.component_numbers()
    depths = np.zeros(components.max(initial=0) + 1, dtype=np.int32)
    np.maximum.at(depths, components, greedy_tree(graph, worker).tree.levels)
    for component in np.argsort(-depths, kind="stable")[: (depths > k).sum()]:
        vertices = np.flatnonzero(components == component).astype(np.int32)
        sets = None
        for sets in _of_connected(graph.induced(vertices), k, worker):
            yield spread(sets, vertices, graph.size)
        if sets is not None:
            return


def _of_connected(graph: Csr, k: int, worker: Worker) -> Iterator[Ints]:
    sets = np.arange(graph.size, dtype=np.int32)
    if graph.size > SMALL_MINOR:
        interval = Interval(graph, greedy_tree(graph, worker).tree)
        interval.at_most = k
        interval.bound = Bound(min(interval.lower, k))  # a bound by counting has no minor
        for _ in Lifting(Setting(interval, worker.budget, worker.random)).steps():
            worker.budget.check()
        if interval.lower <= k or interval.bound.sets is None:
            return
        yield (sets := interval.bound.sets)
        graph = Minor.of(graph, sets).graph
    yield from (smaller[sets] for smaller in _critical_minors(graph, k, worker))


def _critical_minors(graph: Csr, k: int, worker: Worker) -> Iterator[Ints]:
    ranks = kernels.heights(greedy_tree(graph, worker).tree.parents)
    critical = CriticalMinor(
        ContractionSequence(graph, np.empty((0, 2), dtype=np.int32)), graph.size, ranks, worker
    )
    critical.aim_at(k)
    least = graph.size + 1
    margin = 0.0
    while True:
        for _ in critical.shrink(math.inf):
            worker.budget.check()
        if critical.best.depth <= k or critical.minor.graph.size >= least:
            return
        # After a miss, a part of the way is taken first, so that there is something to show.
        critical.undo(int(margin * (least - 1 - critical.minor.graph.size)))
        minor = critical.minor
        decision = Decision(minor.graph, k, worker)
        logger.debug("is there a tree of depth %d on %d vertices?", k, minor.graph.size)
        if decision.advance(math.inf) is False:
            least = minor.graph.size
            margin = margin / 2
            yield minor.sets
        elif decision.tree:
            critical.best = Candidate(minor.graph, decision.tree)
            margin = min(1 - FIRST_MARGIN, margin + FIRST_MARGIN)
            for _ in critical.grow(MOST_EFFORT):
                worker.budget.check()
        else:
            return
