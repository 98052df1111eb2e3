"""Trees as the heuristics compare and cut them."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from random import Random

import numpy as np
from numpy.typing import NDArray

from treedepth._native import Csr, Ints, kernels
from treedepth._work.interval import Tree, reaches

#: A subtree with less than this share of its parent's has more than a few leaves beside it.
_BRANCHING = 0.9


@dataclass(frozen=True)
class Candidate:
    """An elimination forest with connected subtrees."""

    graph: Csr
    tree: Tree

    @classmethod
    def from_order(cls, graph: Csr, order: Ints) -> Candidate:
        return cls(graph, Tree.from_order(graph, order))

    def verify(self) -> None:
        """A false tree must not take the place of the best one, which would then be lost."""
        if edge := kernels.uncovered_edge(self.graph, self.tree.parents):
            raise ValueError(f"the tree does not cover the edge {edge}")

    @property
    def depth(self) -> int:
        return self.tree.depth

    @cached_property
    def _reaches(self) -> Ints:
        return reaches(self.tree.levels, self.graph)

    @cached_property
    def score(self) -> float:
        """log2 of the sum of 2^level. Unlike the depth, it falls as deep vertices become few."""
        counts = np.bincount(self._reaches)[::-1]
        levels_above_deepest = np.arange(len(counts), dtype=np.int32)
        return self.depth + math.log2(np.ldexp(counts, -levels_above_deepest).sum())

    @property
    def key(self) -> tuple[int, float]:
        return self.depth, self.score

    @cached_property
    def preorder(self) -> Ints:
        return kernels.preorder(self.tree.parents)

    @property
    def upwards(self) -> Ints:
        """The vertices with children first, and each subtree in one run."""
        return self.preorder[::-1]

    @cached_property
    def places(self) -> Ints:
        """Each vertex's place in `preorder`."""
        places = np.empty_like(self.preorder)
        places[self.preorder] = np.arange(len(places))
        return places

    @cached_property
    def sizes(self) -> Ints:
        return kernels.subtree_sizes(self.tree.parents)

    @cached_property
    def is_top(self) -> NDArray[np.bool_]:
        """Which vertices lie just below a branching, and so on top of a whole separator."""
        return (self.tree.parents < 0) | (self.sizes < _BRANCHING * self.sizes[self.tree.parents])

    def a_deepest_path(self, random: Random) -> Ints:
        """Return the path from the root to one of the deepest leaves."""
        leaves = np.flatnonzero(self._reaches == self.depth)
        place = self.places[leaves[random.randrange(len(leaves))]]
        before = self.preorder[: place + 1]
        return before[np.flatnonzero(self.places[before] + self.sizes[before] > place)]

    def a_deep_root(self, wanted_size: float, random: Random) -> int:
        """Return a vertex on a deepest path whose subtree has about the wanted size."""
        path = self.a_deepest_path(random)[1:]
        tops = path[self.is_top[path]]
        tops = tops if len(tops) else path
        return int(tops[np.abs(np.log(self.sizes[tops] / wanted_size)).argmin()])
