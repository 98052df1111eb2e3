"""Trees as the heuristics compare and cut them."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from random import Random

import numpy as np

from treedepth._native import Csr, Ints, kernels
from treedepth._work.interval import Tree


@dataclass(frozen=True)
class Candidate:
    """An elimination forest with connected subtrees."""

    graph: Csr
    tree: Tree

    @classmethod
    def from_order(cls, graph: Csr, order: Ints) -> Candidate:
        return cls(graph, Tree.from_order(graph, order))

    @property
    def depth(self) -> int:
        return self.tree.depth

    @cached_property
    def score(self) -> float:
        """log2 of the sum of 2^level. Unlike the depth, it falls as deep vertices become few."""
        counts = np.bincount(self.tree.levels)[::-1][:64]
        return self.depth + math.log2((counts * 0.5 ** np.arange(len(counts))).sum())

    @cached_property
    def total_depth(self) -> int:
        return int(self.tree.levels.sum(dtype=np.int64))

    @property
    def key(self) -> tuple[int, float]:
        return self.depth, self.score

    @cached_property
    def preorder(self) -> Ints:
        return kernels.preorder(self.tree.parents)

    @cached_property
    def places(self) -> Ints:
        """Each vertex's place in `preorder`."""
        places = np.empty_like(self.preorder)
        places[self.preorder] = np.arange(len(places))
        return places

    @cached_property
    def sizes(self) -> Ints:
        return kernels.subtree_sizes(self.tree.parents)

    def a_deepest_path(self, random: Random) -> Ints:
        """Return the path from the root to one of the deepest leaves."""
        leaves = np.flatnonzero(self.tree.levels == self.depth)
        place = self.places[leaves[random.randrange(len(leaves))]]
        before = self.preorder[: place + 1]
        return before[np.flatnonzero(self.places[before] + self.sizes[before] > place)]

    def a_deep_root(self, wanted_size: float, random: Random) -> int:
        """Return a vertex on a deepest path whose subtree has about the wanted size."""
        path = self.a_deepest_path(random)[1:]
        # The first vertex below a branching: the subtree then includes its whole separator.
        tops = path[self.sizes[path] < 0.9 * self.sizes[self.tree.parents[path]]]
        tops = tops if len(tops) else path
        return int(tops[np.abs(np.log(self.sizes[tops] / wanted_size)).argmin()])

    def subtree(self, root: int) -> tuple[Ints, Candidate]:
        """Return the vertices under `root`, and the tree that they form by themselves."""
        first = self.places[root]
        vertices = self.preorder[first : first + self.sizes[root]]
        parents = self.places[self.tree.parents[vertices]] - first
        parents[0] = -1
        return vertices, Candidate(self.graph.induced(vertices), Tree.of(parents))

    def roots_of_size(self, size: float) -> Ints:
        """Return the roots of the largest subtrees of at most this size that are whole parts.

        Such a root lies just below a branching, so its subtree includes its own top separator.
        """
        parents, sizes = self.tree.parents, self.sizes
        is_top = (parents < 0) | (sizes < 0.9 * sizes[parents])
        tops = np.flatnonzero(is_top & (sizes <= size) & (sizes > size / 50))
        tops = tops[np.argsort(self.places[tops])]
        ends = np.maximum.accumulate(self.places[tops] + sizes[tops])
        return tops[self.places[tops] >= np.append(0, ends[:-1])].astype(np.int32)

    def deepest_roots(self, size: float, share: float) -> list[int]:
        """Return the deepest of those subtrees, up to about this share of the vertices."""
        roots = self.roots_of_size(size)
        bottoms = self.tree.levels[roots] + kernels.heights(self.tree.parents)[roots]
        roots = roots[np.argsort(-bottoms, kind="stable")]
        count = np.searchsorted(np.cumsum(self.sizes[roots]), share * self.graph.size) + 1
        return [int(root) for root in roots[:count]]

    def with_subtrees(self, subtrees: Iterable[tuple[Ints, Candidate]]) -> Candidate:
        """Return this tree with the vertices of each subtree in its order, in their old places."""
        order = self.preorder.copy()
        for vertices, subtree in subtrees:
            order[np.sort(self.places[vertices])] = vertices[subtree.preorder]
        return Candidate.from_order(self.graph, order[::-1].copy())
