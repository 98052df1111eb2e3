"""The first good tree of a graph, which need not be connected."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from treedepth._native import Csr
from treedepth._search.upper.candidate import Candidate
from treedepth._search.upper.greedy import greedy_tree
from treedepth._search.upper.halving import halving_order
from treedepth._search.upper.multilevel_dissection import MultilevelDissection
from treedepth._search.upper.skeleton import Skeleton
from treedepth._search.upper.twins import Quotient
from treedepth._work.interval import Interval, Tree
from treedepth._work.parameters import Parameters
from treedepth._work.ticks import SECOND, sweep_work
from treedepth._work.worker import Worker


@dataclass(frozen=True)
class FirstTreeParameters(Parameters):
    #: Up to this many vertices, greedy elimination is as good as a dissection.
    greedy_up_to: int = 200
    #: Later improvements seldom move the top separators of a large tree, so the first dissection
    #: gets this many sweeps beyond its least. They are at most this share of the work that is left.
    care_sweeps: float = 10
    care_share: float = 0.15
    #: Someone waits for it, so it gets no care that would make it take more work than this.
    longest_with_care: float = SECOND


def offer_first_tree(interval: Interval, worker: Worker) -> None:
    with suppress(MemoryError):
        quotient = Quotient.of(interval.graph, worker)
        for found, source in first_trees(quotient.project(interval.tree), worker):
            if found.depth < interval.upper:
                interval.offer(quotient.lift(found), source)
            if interval.settled:
                break
        return
    offer_lean_trees(interval, worker)


def offer_lean_trees(interval: Interval, worker: Worker) -> None:
    """Try what needs the least memory: one way for long graphs, and one for those with hubs."""
    graph = interval.graph
    interval.offer(Tree.from_order(graph, halving_order(graph, worker)), "halving")
    with suppress(MemoryError):
        worker.budget.threads_for_trees(graph)  # raises if there is no room
        interval.offer(greedy_tree(graph, worker).tree, "greedy")


def first_trees(start: Candidate, worker: Worker) -> Iterator[tuple[Candidate, str]]:
    """A dissection that is cut off is worth nothing, and where there are hubs it is slow."""
    graph = start.graph
    dissection = replace(MultilevelDissection.current(), varies=False)
    is_small = graph.size <= FirstTreeParameters.current().greedy_up_to
    degrees = np.diff(graph.offsets)
    has_hubs = degrees.std() > degrees.mean()
    if is_small or has_hubs:
        start = greedy_tree(graph, worker)
        yield start, "greedy"
    if not is_small:
        worker.threads = worker.budget.threads_for_trees(graph)
        skeleton = Skeleton.of(start, worker)
        care = 0 if has_hubs else _care(skeleton.graph, dissection, worker)
        yield skeleton.lift(dissection.tree(skeleton.graph, worker, care)), "dissection"


def _care(graph: Csr, dissection: MultilevelDissection, worker: Worker) -> float:
    tuned = FirstTreeParameters.current()
    sweep = sweep_work(graph)
    until_too_long = max(0, tuned.longest_with_care - worker.work - dissection.least_sweeps * sweep)
    return min(tuned.care_sweeps * sweep, tuned.care_share * worker.affordable, until_too_long)
