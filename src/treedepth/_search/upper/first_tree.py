"""The first good tree of a graph, which need not be connected."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from treedepth._search.upper.candidate import Candidate
from treedepth._search.upper.core import Core
from treedepth._search.upper.greedy import greedy_tree
from treedepth._search.upper.halving import halving_order
from treedepth._search.upper.multilevel_dissection import MultilevelDissection
from treedepth._search.upper.twins import Quotient
from treedepth._work.interval import Interval, Tree
from treedepth._work.worker import Worker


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
    graph, dissection = start.graph, MultilevelDissection(varies=False)
    is_small, degrees = graph.size <= 2 * dissection.cell_size, np.diff(graph.offsets)
    if is_small or degrees.std() > degrees.mean():
        yield (start := greedy_tree(graph, worker)), "greedy"
    if not is_small:
        worker.threads = worker.budget.threads_for_trees(graph)
        core = Core.of(start, worker)
        yield core.lift(dissection.tree(core.graph, worker)), "dissection"
