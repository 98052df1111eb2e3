"""The graph that the heuristics search: each class of closed twins is one vertex with a weight.

`native/upper/twins.hpp` says why no tree is lost.
"""

from typing import NamedTuple

import numpy as np

from treedepth._model.arrays import stable_order
from treedepth._native import Csr, Ints, kernels
from treedepth._search.reductions.locality import largest_worth_lifting
from treedepth._search.upper.candidate import Candidate
from treedepth._work.interval import Tree
from treedepth._work.worker import Worker


class Quotient(NamedTuple):
    whole: Csr
    #: The vertex of `graph` for each of `whole`, or None if too few are twins.
    classes: Ints | None
    graph: Csr

    @classmethod
    def of(cls, whole: Csr, worker: Worker) -> "Quotient":
        worker.charge(whole)
        merged = kernels.merge_twins(whole, largest_worth_lifting(whole))
        return cls(whole, *merged) if merged else cls(whole, None, whole)

    def project(self, tree: Tree) -> Candidate:
        """Return the tree in which each class stands where its lowest vertex did."""
        if self.classes is None:
            return Candidate(self.graph, tree)
        levels = np.zeros(self.graph.size, dtype=np.int32)
        np.maximum.at(levels, self.classes, tree.levels)
        return Candidate(self.graph, Tree.from_ranks(self.graph, -levels))

    def lift(self, found: Candidate) -> Tree:
        if self.classes is None:
            return found.tree
        return Tree.from_order(self.whole, stable_order(-found.places[self.classes]))
