"""The skeleton: a smaller graph with the same small cuts, where the top of a tree is found sooner.

It is no exact reduction: the subtrees that were eliminated come back a few levels below its leaves.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from treedepth._native import Csr, Ints, kernels
from treedepth._search.upper.candidate import Candidate
from treedepth._work.interval import Tree
from treedepth._work.parameters import Parameters
from treedepth._work.worker import Worker


@dataclass(frozen=True)
class SkeletonParameters(Parameters):
    #: An eliminated vertex has a subtree of at most this many levels. More take out little more.
    most_height: int = 10
    #: Those levels may add to the depth, so it must be this many times as great.
    depth_per_height: int = 10
    #: An eliminated vertex has at most this many neighbours. Few with more are dispensable.
    most_degree: int = 10


class Skeleton(NamedTuple):
    whole: Csr
    eliminated: Ints
    kept: Ints
    graph: Csr
    #: Empty, unless it was made `with_tree`.
    ranks: Ints

    @classmethod
    def of(cls, best: Candidate, worker: Worker, with_tree: bool = False) -> Skeleton:
        height = best.depth // SkeletonParameters.current().depth_per_height
        parents = best.tree.parents if with_tree else None
        return cls.of_graph(best.graph, worker, height, parents)

    @classmethod
    def of_graph(
        cls, graph: Csr, worker: Worker, height: float = math.inf, parents: Ints | None = None
    ) -> Skeleton:
        tuned = SkeletonParameters.current()
        with worker.meter(graph) as meter:
            eliminated, smaller, ranks = kernels.skeleton(
                graph,
                np.empty(0, np.int32) if parents is None else parents,
                meter,
                max_height=int(min(height, tuned.most_height)),
                max_degree=tuned.most_degree,
                lanes=worker.lanes,
                threads=worker.threads,
            )
        is_kept = np.ones(graph.size, dtype=bool)
        is_kept[eliminated] = False
        return cls(graph, eliminated, np.flatnonzero(is_kept).astype(np.int32), smaller, ranks)

    def tree(self) -> Candidate:
        """Return a tree of the skeleton that is like the one from which it was made."""
        return Candidate(self.graph, Tree.from_ranks(self.graph, self.ranks))

    def lift(self, found: Candidate) -> Candidate:
        """Return the tree of the whole graph that has a tree of the skeleton on top."""
        return Candidate.from_order(self.whole, self.order_with(found))

    def order_with(self, found: Candidate) -> Ints:
        return np.concatenate([self.eliminated, self.kept[found.upwards]])
