"""The core: a smaller graph with the same small cuts, on which the top of a tree is found sooner.

It is no exact reduction: the subtrees that were eliminated come back a few levels below its leaves.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from treedepth._native import Csr, Ints, kernels
from treedepth._search.upper.annealing import Annealing
from treedepth._search.upper.candidate import Candidate
from treedepth._search.upper.evolution import SMALLEST_SUBTREE, Evolution
from treedepth._search.upper.subtrees import OnSubtrees
from treedepth._search.upper.tree_search import TreeSearch
from treedepth._work.interval import Tree
from treedepth._work.technique import Steps
from treedepth._work.ticks import sweep_work
from treedepth._work.worker import Worker

#: Higher subtrees and larger degrees take out little more. A subtree also stays within one part in
#: so many of the whole depth.
_LIMIT = 10
#: Lifting only harms the leaves, so annealing the deepest subtrees of about this size mends as much
#: as annealing the whole tree.
_MENDED_SUBTREE = 2000
#: That saves little on a graph of up to this size.
_MENDED_WHOLE = 20_000
#: About the work of mending, until it has been measured.
_MENDING_SWEEPS = 1 / 3
# What users see as the source of its trees.
_SOURCE = "skeleton"


class Core(NamedTuple):
    whole: Csr
    eliminated: Ints
    kept: Ints
    graph: Csr
    #: Empty, unless it was made `with_tree`.
    ranks: Ints

    @classmethod
    def of(cls, best: Candidate, worker: Worker, with_tree: bool = False) -> Core:
        parents = best.tree.parents if with_tree else None
        return cls.of_graph(best.graph, worker, min(_LIMIT, best.depth // _LIMIT), parents)

    @classmethod
    def of_graph(
        cls, graph: Csr, worker: Worker, height: int = _LIMIT, parents: Ints | None = None
    ) -> Core:
        parents = np.empty(0, np.int32) if parents is None else parents
        with worker.meter(graph) as meter:
            gone, smaller, ranks = kernels.core(
                graph, parents, meter, height, _LIMIT, worker.lanes, worker.threads
            )
        is_kept = np.ones(graph.size, dtype=bool)
        is_kept[gone] = False
        return cls(graph, gone, np.flatnonzero(is_kept).astype(np.int32), smaller, ranks)

    def tree(self) -> Candidate:
        """Return a tree of the core that is like the one from which it was made."""
        return Candidate(self.graph, Tree.from_ranks(self.graph, self.ranks))

    def lift(self, found: Candidate) -> Candidate:
        """Return the tree of the whole graph that has a tree of the core on top."""
        return Candidate.from_order(self.whole, self.order_with(found))

    def order_with(self, found: Candidate) -> Ints:
        return np.concatenate([self.eliminated, self.kept[found.preorder[::-1]]])


class CoreSearch(TreeSearch):
    """Searches the core, and mends its better trees on the whole graph."""

    name = "trees of the core"

    def steps(self) -> Steps:
        yield from self._wait_for(sweep_work(self._interval.graph))
        interval = self._interval
        worker = self.worker
        core = Core.of(self._quotient().project(interval.tree), worker, with_tree=True)
        speed_up = sweep_work(core.whole) / sweep_work(core.graph)
        if core.graph.size < SMALLEST_SUBTREE or speed_up <= 1:
            return
        self.weight = math.log2(speed_up)
        search = Evolution(core.tree(), lambda found, source: None)
        mended = search.best
        mended_at = worker.work
        mending_work = _MENDING_SWEEPS * sweep_work(core.whole)
        while True:
            lifted = None  # a tree of the whole graph is too large to keep between turns
            self.next_step = search.next_step
            yield
            depth_before = search.best.depth
            resumed_at = worker.work
            work = max(worker.left, search.next_step)
            search.advance(worker, work, lambda: self._target() if interval.settled else 0)
            if search.best.depth < min(depth_before, interval.upper):
                worker.charge(core.whole)
                lifted = core.lift(search.best)
                self._offer(lifted, _SOURCE)
            # The next step counts too, since a long one may be the last.
            unmended = worker.work - mended_at + search.next_step
            is_due = unmended > min(2 * mending_work, worker.prospect - mending_work)
            if is_due and math.floor(2 * search.best.score) < math.floor(2 * mended.score):
                mended = search.best
                began = worker.work
                yield from self._mend(lifted or core.lift(mended), began - resumed_at)
                mended_at = worker.work
                mending_work = mended_at - began

    def _mend(self, lifted: Candidate, unpaused: float) -> Steps:
        """Pause only for steps beyond `unpaused` work: after a long turn, the next may not come."""
        interval = self._interval
        self.worker.charge(lifted.graph)
        if lifted.graph.size > _MENDED_WHOLE:
            leaves = OnSubtrees(Annealing(), _MENDED_SUBTREE / lifted.graph.size)
            stages = leaves(lifted, self.worker, 0, interval.good_enough)
        else:
            rival = self._quotient().project(interval.tree)
            stages = Annealing().polish(lifted, rival, self.worker, 0, interval.good_enough)
        for found, self.next_step in stages:
            self._offer(found, _SOURCE)
            unpaused -= self.next_step
            if unpaused < 0:
                yield
