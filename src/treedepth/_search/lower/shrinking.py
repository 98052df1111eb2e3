"""Contract a graph that has no tree of depth k to a small minor that has none either."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from random import Random
from typing import NamedTuple

import numpy as np

from treedepth._model.arrays import spread
from treedepth._model.floors import Floors
from treedepth._model.log import logger
from treedepth._native import Csr, Ints, kernels
from treedepth._search.exact.decision import Decision
from treedepth._search.lower.critical_minor import CriticalMinor
from treedepth._search.lower.host import Host
from treedepth._search.lower.lifting import Lifting
from treedepth._search.lower.sequence import Minor
from treedepth._search.upper.candidate import Candidate
from treedepth._search.upper.greedy import greedy_tree
from treedepth._work.budget import Budget
from treedepth._work.interval import Bound, Interval
from treedepth._work.parameters import Parameters
from treedepth._work.technique import Context
from treedepth._work.worker import Worker


@dataclass(frozen=True)
class ShrinkingParameters(Parameters):
    """A *miss* is a tree that the exact search finds where the heuristic had found none."""

    #: With more vertices, it is quicker to lift a small minor than to contract the graph.
    largest_contracted: int = 600
    #: After each miss, this much more of the way back to the last refuted minor is given up.
    margin_step: float = 0.12
    #: Up to this share of it, so that the next minor is still smaller.
    most_margin: float = 0.88
    #: The heuristic's runs after a miss are this many times as long.
    effort_after_miss: int = 4


class Smaller(NamedTuple):
    """A minor that an exact search has refuted, with the help of floors if it has any."""

    sets: Ints
    floors: Floors | None


def smaller_minors(graph: Csr, k: int, budget: Budget, with_floors: bool) -> Iterator[Smaller]:
    """Yield ever smaller minors. With floors, it is their parts that become fewer."""
    worker = Worker(budget, Random(0), threads=budget.threads)
    components = graph.component_numbers()
    depths = np.zeros(components.max(initial=0) + 1, dtype=np.int32)
    np.maximum.at(depths, components, greedy_tree(graph, worker).tree.levels)
    for component in np.argsort(-depths, kind="stable")[: (depths > k).sum()]:
        vertices = np.flatnonzero(components == component).astype(np.int32)
        found = None
        for found in _of_connected(graph.induced(vertices), k, worker, with_floors):
            yield found._replace(sets=spread(found.sets, vertices, graph.size))
        if found:
            return


def _of_connected(graph: Csr, k: int, worker: Worker, with_floors: bool) -> Iterator[Smaller]:
    sets = np.arange(graph.size, dtype=np.int32)
    if graph.size > ShrinkingParameters.current().largest_contracted:
        interval = Interval(graph, greedy_tree(graph, worker).tree)
        interval.at_most = k
        interval.bound = Bound(min(interval.lower, k))  # a bound by counting has no minor
        for _ in Lifting(Context(interval, worker.budget, worker.random), with_floors).steps():
            worker.budget.check()
        if interval.lower <= k or interval.bound.sets is None:
            return
        sets = interval.bound.sets
        yield Smaller(sets, interval.bound.floors)
        if interval.bound.floors:
            return
        graph = Minor.of(graph, sets).graph
    for smaller in _critical_minors(Host(graph, worker, with_floors), k, worker):
        yield smaller._replace(sets=smaller.sets[sets])


def _critical_minors(host: Host, k: int, worker: Worker) -> Iterator[Smaller]:
    ranks = kernels.heights(greedy_tree(host.graph, worker).tree.parents)
    tuned = ShrinkingParameters.current()
    no_contractions = np.empty((0, 2), dtype=np.int32)
    critical = CriticalMinor(host, no_contractions, ranks, worker)
    critical.aim_at(k)
    least = host.graph.size + 1
    margin = 0.0
    while True:
        for _ in critical.shrink(math.inf):
            worker.budget.check()
        if critical.trees.has_tree or critical.minor.graph.size >= least:
            return
        # After a miss, a part of the way is taken first, so that there is something to show.
        critical.undo(int(margin * (least - 1 - critical.minor.graph.size)))
        minor = critical.minor
        decision = Decision(minor.graph, k, worker)
        logger.debug("is there a tree of depth %d on %d vertices?", k, minor.graph.size)
        if decision.advance(math.inf) is False:
            least = minor.graph.size
            margin /= 2
            yield Smaller(*host.witness(minor))
        elif decision.tree:
            critical.trees.best = Candidate(minor.graph, decision.tree)
            critical.trees.remember()
            margin = min(tuned.most_margin, margin + tuned.margin_step)
            for _ in critical.grow(tuned.effort_after_miss):
                worker.budget.check()
        else:
            return
