"""The graph on which orders are searched: numbered for the cache, and with its twins merged."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from treedepth._model.arrays import stable_order
from treedepth._native import Csr, Ints
from treedepth._search.orders.objective import Priced
from treedepth._search.reductions.locality import RENUMBER_FROM, Renumbering
from treedepth._search.upper.candidate import Candidate
from treedepth._search.upper.twins import Quotient
from treedepth._work.interval import Tree
from treedepth._work.ticks import pass_work
from treedepth._work.worker import Worker

#: What a search for an order holds in arrays at most.
_BYTES_PER_VERTEX = 190
#: A kernel may cut a large graph into so many ranges, if at most this many edges for each vertex
#: cross its middle. Vertices with a neighbour in another range cannot move.
_LANES = 4
_MOST_CROSSING = 1 / 50


class Pattern(NamedTuple):
    whole: Csr
    #: The vertex of `graph` for each of `whole`.
    classes: Ints
    graph: Csr

    @classmethod
    def of(cls, whole: Csr, worker: Worker) -> Pattern:
        worker.budget.require_room(_BYTES_PER_VERTEX * whole.size)
        if whole.size < RENUMBER_FROM:
            graph = whole
            classes = np.arange(whole.size, dtype=np.int32)
        else:
            graph, _, classes = Renumbering.of(whole)
        quotient = Quotient.of(graph, worker)
        if quotient.classes is not None:
            classes = quotient.classes[classes]
        return cls(whole, classes, quotient.graph)

    def lanes(self) -> int:
        """Return a number that does not depend on the threads, so that no order does."""
        graph = self.graph
        if graph.size < 2 * RENUMBER_FROM:
            return 1
        middle = graph.size // 2
        crossing = np.count_nonzero(graph.targets[: graph.offsets[middle]] >= middle)
        return _LANES if crossing < _MOST_CROSSING * graph.size else 1

    def project(self, tree: Tree, worker: Worker) -> Priced:
        """Return the elimination forest of an order that is like a tree of the whole graph."""
        worker.spend(2 * pass_work(self.whole))
        return Priced.of(Quotient(self.whole, self.classes, self.graph).project(tree))

    def order(self, found: Candidate) -> Ints:
        """Return the vertices of the whole graph, each subtree in one run with its root last."""
        return stable_order(-found.places[self.classes])

    def lift(self, found: Candidate, worker: Worker) -> Tree:
        worker.spend(pass_work(self.whole))
        return Tree.from_order(self.whole, self.order(found))
